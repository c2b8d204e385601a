//! Writing clauses for people to read: `portray_clause/1,2` and `listing/0,1`.

use rustc_hash::FxHashMap;

use super::Unit;
use crate::builtins::Registry;
use crate::builtins::database::named_procedures;
use crate::engine::{Arg, Fault, Machine, Step};
use crate::syntax::{WriteOptions, indicator, variable_name};
use crate::term::{Cell, Functor, atoms, functors};

pub(super) fn install(registry: &mut Registry) {
    for extra in 0..=1 {
        registry.library("portray_clause", 1 + extra, portray_clause);
        registry.library("listing", extra, listing);
    }
}

fn portray_clause(m: &mut Machine) -> Step {
    let (stream, [clause]) = m.last_args();
    let port = m.output(stream, Unit::Text)?;
    let [head, body] = m.heap.matching(*clause, functors::RULE).unwrap_or([*clause, atoms::TRUE.into()]);
    let text = clause_text(m, head, body)?;
    m.emit(port, text.as_bytes())
}

fn listing(m: &mut Machine) -> Step {
    let port = m.output(None, Unit::Text)?;
    let all = m.database.procedures().into_iter().map(|(functor, _)| functor);
    let functors = match m.optional_arg(0) {
        Some(wanted) => selected(m, wanted, &all.collect::<Vec<_>>())?,
        // The libraries keep their own facts under such names.
        None => all.filter(|functor| !functor.name().text().starts_with('$')).collect(),
    };
    let mut text = String::new();
    for functor in functors {
        let Some(procedure) = m.database.procedure(functor).cloned() else { continue };
        if procedure.dynamic {
            text += &format!(":- dynamic {}.\n\n", indicator(functor));
        }
        for clause in procedure.clauses.iter() {
            let level = m.heap.checkpoint();
            let [head, body] = m.heap.instantiate(&clause.term);
            text += &clause_text(m, head, body)?;
            m.heap.undo_to(level);
            m.reserve(text.len())?;
        }
        text.push('\n');
    }
    m.emit(port, text.as_bytes())
}

/// The procedures for a name, an indicator, or a list of either.
fn selected(m: &Machine, wanted: Arg, all: &[Functor]) -> Result<Vec<Functor>, Fault> {
    let is_list = m.heap.matching::<2>(*wanted, functors::CONS).is_some();
    let mut found = Vec::new();
    for one in if is_list { m.options(wanted)? } else { vec![wanted] } {
        match m.unqualified(one).as_atom() {
            Some(name) => found.extend(all.iter().filter(|functor| functor.name() == name)),
            None => found.extend(named_procedures(m, one)?),
        }
    }
    Ok(found)
}

/// What is still to be written of a body.
enum Piece {
    Goal {
        goal: Cell,
        indent: usize,
        limit: u16,
    },
    /// Punctuation at the start of a new line, after so many spaces.
    Line(usize, &'static str),
    Text(&'static str),
}

/// Past this, the layout would be mostly spaces, so a goal is written on one line.
const MAX_INDENT: usize = 128;

fn clause_text(m: &mut Machine, head: Cell, body: Cell) -> Result<String, Fault> {
    let whole = m.heap.pair(functors::RULE, head, body);
    let is_tree = m.heap.is_smaller_than(whole, m.heap.top());
    let singletons = if is_tree { m.heap.singletons(whole) } else { Default::default() };
    let named = m.heap.variables(whole).into_iter().filter(|var| !singletons.contains(var));
    let names: FxHashMap<Cell, usize> = named.zip(0..).collect();
    let name = |var| Some(names.get(&var).map_or("_".to_owned(), |&index| variable_name(index).split_off(1)));
    let write = |term, priority| {
        m.write_in_full(
            term,
            WriteOptions { spacing: true, priority, names: Some(&name), ..WriteOptions::WRITEQ },
        )
    };

    let (mut text, mut pieces) = if body != atoms::TRUE.into() {
        (
            write(head, 1199)? + " :-",
            vec![Piece::Goal { goal: body, indent: 4, limit: 1000 }, Piece::Line(4, "")],
        )
    } else if let Some([goal]) = m.heap.matching(head, functors::DIRECTIVE) {
        (":- ".to_owned(), vec![Piece::Goal { goal, indent: 3, limit: 1000 }])
    } else {
        (write(head, 1200)?, Vec::new())
    };
    while let Some(piece) = pieces.pop() {
        match piece {
            Piece::Text(mark) => text.push_str(mark),
            Piece::Line(indent, mark) => text += &format!("\n{}{mark}", " ".repeat(indent)),
            Piece::Goal { goal, indent, limit } => {
                let is_laid_out = is_tree && indent < MAX_INDENT;
                if let Some([goal]) = m.heap.matching(goal, Functor::named("\\+", 1)).filter(|_| is_laid_out)
                {
                    text.push_str("\\+ ");
                    if m.heap.functor(goal) == Some(functors::AND) {
                        let inside = Piece::Goal { goal, indent: indent + 5, limit: 1000 };
                        pieces.extend([Piece::Line(indent + 3, ")"), inside, Piece::Text("( ")]);
                    } else {
                        pieces.push(Piece::Goal { goal, indent: indent + 3, limit: 900 });
                    }
                    continue;
                }
                match construct(m, goal).filter(|_| is_laid_out) {
                    None => text += &write(goal, limit.min(999))?,
                    Some((priority, _)) if priority > limit => pieces.extend([
                        Piece::Line(indent, ")"),
                        Piece::Goal { goal, indent: indent + 4, limit: 1200 },
                        Piece::Text("(   "),
                    ]),
                    Some((priority, mark)) => {
                        let [left, right] = m.heap.unpack(goal);
                        pieces.push(Piece::Goal { goal: right, indent, limit: priority });
                        if mark.is_empty() {
                            pieces.extend([Piece::Line(indent, ""), Piece::Text(",")])
                        } else {
                            pieces.push(Piece::Line(indent - 4, mark))
                        }
                        pieces.push(Piece::Goal { goal: left, indent, limit: priority - 1 });
                    }
                }
            }
        }
    }
    let glued = text.ends_with(|c: char| c.is_ascii_punctuation() && !")]}'!;_".contains(c));
    Ok(text + if glued { " .\n" } else { ".\n" })
}

/// The priority of a control construct, and what starts the line of its second half.
fn construct(m: &Machine, goal: Cell) -> Option<(u16, &'static str)> {
    match m.heap.functor(goal)? {
        functors::AND => Some((1000, "")),
        functors::IF => Some((1050, "->  ")),
        functors::SOFT_IF => Some((1050, "*-> ")),
        functors::OR => Some((1100, ";   ")),
        _ => None,
    }
}
