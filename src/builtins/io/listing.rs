//! Writing clauses for people to read: `portray_clause/1,2` and `listing/0,1`.

use rustc_hash::FxHashMap;

use super::Unit;
use crate::builtins::Registry;
use crate::builtins::database::named_procedures;
use crate::engine::{Fault, Machine, Step};
use crate::syntax::{WriteOptions, quote_atom, variable_name};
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
    let mut functors: Vec<Functor> =
        m.database.procedures().into_iter().map(|(functor, _)| functor).collect();
    match m.optional_arg(0) {
        Some(name) if name.as_atom().is_some() => functors.retain(|functor| *name == functor.name().into()),
        Some(indicators) => functors = named_procedures(m, indicators)?,
        None => {}
    }
    let mut text = String::new();
    for functor in functors {
        let Some(procedure) = m.database.procedure(functor).cloned() else { continue };
        if procedure.dynamic {
            text += &format!(":- dynamic {}/{}.\n\n", quote_atom(functor.name()), functor.arity());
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

/// What is still to be written of a body.
enum Piece {
    Goal {
        goal: Cell,
        depth: usize,
        limit: u16,
    },
    /// Punctuation at the start of a new line, indented to a depth.
    Line(usize, &'static str),
    Text(&'static str),
}

/// Past this, the layout would be mostly spaces, so a goal is written on one line.
const MAX_DEPTH: usize = 32;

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

    let (mut text, mut pieces) =
        (write(head, if body == atoms::TRUE.into() { 1200 } else { 1199 })?, Vec::new());
    if body != atoms::TRUE.into() {
        text.push_str(" :-");
        pieces.extend([Piece::Goal { goal: body, depth: 1, limit: 1000 }, Piece::Line(1, "")]);
    }
    while let Some(piece) = pieces.pop() {
        match piece {
            Piece::Text(mark) => text.push_str(mark),
            Piece::Line(depth, mark) => text += &format!("\n{}{mark}", "    ".repeat(depth)),
            Piece::Goal { goal, depth, limit } => {
                match construct(m, goal).filter(|_| is_tree && depth < MAX_DEPTH) {
                    None => text += &write(goal, 999)?,
                    Some((priority, _)) if priority > limit => pieces.extend([
                        Piece::Line(depth, ")"),
                        Piece::Goal { goal, depth: depth + 1, limit: 1200 },
                        Piece::Text("(   "),
                    ]),
                    Some((priority, mark)) => {
                        let [left, right] = m.heap.unpack(goal);
                        pieces.push(Piece::Goal { goal: right, depth, limit: priority });
                        if mark.is_empty() {
                            pieces.extend([Piece::Line(depth, ""), Piece::Text(",")])
                        } else {
                            pieces.push(Piece::Line(depth - 1, mark))
                        }
                        pieces.push(Piece::Goal { goal: left, depth, limit: priority - 1 });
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
