//! Writing clauses for people to read: `portray_clause/1,2` and `listing/0,1`.

use rustc_hash::FxHashMap;

use super::access::Unit;
use crate::builtins::Registry;
use crate::engine::{Arg, Callee, Fault, Machine, Step};
use crate::syntax::{Operators, Syntax, WriteOptions, is_graphic, variable_name};
use crate::term::{Cell, Functor, Heap, atoms, functors};

pub(super) fn install(registry: &mut Registry) {
    for extra in 0..=1 {
        registry.library("portray_clause", 1 + extra, portray_clause);
        registry.library("listing", extra, listing);
    }
}

fn portray_clause(m: &mut Machine) -> Step {
    let (stream, [clause]) = m.last_args();
    let opened = m.output(stream, Unit::Text)?;
    let text = clause_text(m, *clause, Use::Portrayal)?;
    m.emit(opened, text.as_bytes())
}

fn listing(m: &mut Machine) -> Step {
    let opened = m.output(None, Unit::Text)?;
    let all = m.database.own_procedures().map(|(callee, _)| callee);
    let callees = match m.optional_arg(0) {
        Some(wanted) => selected(m, wanted, &all.collect::<Vec<_>>())?,
        // The libraries keep their own facts under such names.
        None => all.filter(|callee| !callee.functor.name().text().starts_with('$')).collect(),
    };
    let mut text = String::new();
    for callee in callees {
        let Some(procedure) = m.database.procedure(callee).cloned() else { continue };
        if procedure.dynamic {
            let indicator = callee.indicator(&mut m.heap);
            let declaration = m.heap.build("dynamic", &[indicator]);
            let directive = m.heap.compound(atoms::NECK, &[declaration]);
            text += &(clause_text(m, directive, Use::Listing)? + "\n");
        }
        for clause in procedure.clauses.iter() {
            let level = m.heap.checkpoint();
            let [head, body] = m.heap.instantiate(&clause.term);
            let clause = m.heap.pair(functors::RULE, head, body);
            text += &clause_text(m, clause, Use::Listing)?;
            m.heap.undo_to(level);
            m.reserve(text.len())?;
        }
        text.push('\n');
    }
    m.emit(opened, text.as_bytes())
}

/// The procedures for a name, an indicator, or a list of either.
fn selected(m: &Machine, wanted: Arg, all: &[Callee]) -> Result<Vec<Callee>, Fault> {
    let is_list = m.heap.matching::<2>(*wanted, functors::CONS).is_some();
    let mut found = Vec::new();
    for one in if is_list { m.options(wanted)? } else { vec![wanted] } {
        for (written, name) in m.members(one)? {
            let functors = match name.as_atom() {
                Some(name) => {
                    all.iter().map(|callee| callee.functor).filter(|functor| functor.name() == name).collect()
                }
                None => vec![m.any_indicator(name)?],
            };
            let module = written.unwrap_or(m.context());
            found.extend(
                functors
                    .into_iter()
                    .filter_map(|functor| Some(m.database.visible(Callee::new(functor, module))?.0)),
            );
        }
    }
    found.dedup();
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
    /// An argument that is no goal.
    Term(Cell),
}

/// Past this, the layout would be mostly spaces, so a goal is written on one line.
const MAX_INDENT: usize = 128;

#[derive(Clone, Copy, PartialEq)]
enum Use {
    /// `'$VAR'(1)` is written as a variable.
    Portrayal,
    /// Clauses are as they were stored, and a declaration has no brackets.
    Listing,
}

/// Names the variables of a term `A`, `B` and so on, and those that occur once `_`.
pub(super) fn lettering(heap: &Heap, term: Cell) -> impl Fn(Cell) -> Option<String> + use<> {
    let singletons =
        if heap.is_smaller_than(term, heap.top()) { heap.singletons(term) } else { Default::default() };
    let named = heap.variables(term).into_iter().filter(|var| !singletons.contains(var));
    let names: FxHashMap<Cell, usize> = named.zip(0..).collect();
    move |var| Some(names.get(&var).map_or("_".to_owned(), |&index| variable_name(index).split_off(1)))
}

fn clause_text(m: &mut Machine, whole: Cell, usage: Use) -> Result<String, Fault> {
    let numbervars = usage == Use::Portrayal;
    let is_tree = m.heap.is_smaller_than(whole, m.heap.top());
    let (name, is_extended) = (lettering(&m.heap, whole), m.conventions().writing.extended_listing);
    let escapes = m.conventions().writing.display_escapes;
    let write = |term: Cell, priority| {
        // An operator by itself is written in brackets only as an operand.
        let is_operator = term.as_atom().is_some_and(|name| m.syntax.operators.contains(name));
        let priority = if is_operator { 0 } else { priority };
        m.write_in_full(
            term,
            WriteOptions {
                spacing: true,
                priority,
                numbervars,
                escapes,
                names: Some(&name),
                ..WriteOptions::WRITEQ
            },
        )
    };

    let is_clause = |term| matches!(m.heap.functor(term), Some(functors::RULE | functors::DIRECTIVE));
    let (mut text, mut pieces) =
        match (m.heap.matching(whole, functors::RULE), m.heap.matching(whole, functors::DIRECTIVE)) {
            (Some([head, body]), _) if body == atoms::TRUE.into() && !is_clause(head) => {
                (write(head, 1200)?, Vec::new())
            }
            _ if !has_standard_constructs(&m.syntax.operators) => (write(whole, 1200)?, Vec::new()),
            _ if is_extended
                && matches!(m.heap.functor(whole).map(Functor::spelling), Some(("-->" | "=>", 2))) =>
            {
                let ([head, body], neck) = (m.heap.unpack(whole), m.heap.header(whole).name().text());
                let body = Piece::Goal { goal: body, indent: 4, limit: 1000 };
                (format!("{} {neck}", write(head, 1199)?), vec![body, Piece::Line(4, "")])
            }
            (Some([head, body]), _) => (
                write(head, 1199)? + " :-",
                vec![Piece::Goal { goal: body, indent: 4, limit: 1000 }, Piece::Line(4, "")],
            ),
            (_, Some([goal])) if usage == Use::Listing => (format!(":- {}", write(goal, 1199)?), Vec::new()),
            (_, Some([goal])) => (":- ".to_owned(), vec![Piece::Goal { goal, indent: 3, limit: 1000 }]),
            _ if is_extended
                && (construct(m, whole).is_some() || m.heap.functor(whole) == Some(functors::NOT)) =>
            {
                (String::new(), vec![Piece::Goal { goal: whole, indent: 0, limit: 1000 }])
            }
            _ => (write(whole, if is_extended { 999 } else { 1200 })?, Vec::new()),
        };
    while let Some(piece) = pieces.pop() {
        match piece {
            Piece::Text(mark) => text.push_str(mark),
            Piece::Term(term) => text += &write(term, 999)?,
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
                    None => {
                        let line = write(goal, limit.min(999))?;
                        match (is_extended && is_laid_out).then(|| spread(m, goal, indent, &line)).flatten() {
                            Some((opening, rest)) => {
                                text += opening;
                                pieces.extend(rest.into_iter().rev());
                            }
                            None => text += &line,
                        }
                    }
                    Some((1000, _)) if is_extended && limit == 999 => pieces.extend([
                        Piece::Line(indent, ")"),
                        Piece::Goal { goal, indent: indent + 2, limit: 1000 },
                        Piece::Text("( "),
                    ]),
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
    let glued = text.ends_with(|c| is_graphic(c) || m.syntax.language.is_symbol(c));
    Ok(text + if glued { " .\n" } else { ".\n" })
}

/// The predicates whose arguments SWI-Prolog lays out as goals.
const META_PREDICATES: [&str; 14] = [
    "aggregate_all",
    "bagof",
    "call",
    "call_cleanup",
    "catch",
    "findall",
    "forall",
    "freeze",
    "ignore",
    "not",
    "once",
    "setof",
    "setup_call_cleanup",
    "with_output_to",
];

/// SWI-Prolog gives each argument a line if a goal is too long for one, or has control constructs in it.
/// This takes the goal's text on one line, and gives the start of that and the pieces for the rest.
fn spread<'a>(m: &Machine, goal: Cell, indent: usize, line: &'a str) -> Option<(&'a str, Vec<Piece>)> {
    const MARGIN: usize = 72;
    if let Some([goal]) = m.heap.matching(goal, functors::CURLY) {
        return Some((
            "{ ",
            vec![Piece::Goal { goal, indent: indent + 2, limit: 1000 }, Piece::Line(indent, "}")],
        ));
    }
    let functor = m.heap.functor(goal).filter(|&functor| functor != functors::CONS)?;
    let (bracket, _) = line.match_indices('(').nth(functor.name().text().matches('(').count())?;
    let opening = (!m.syntax.operators.contains(functor.name())).then(|| &line[..=bracket])?;
    let arguments = m.heap.args(goal).iter().map(|&argument| m.heap.resolve(argument));
    let is_goal =
        |argument| META_PREDICATES.contains(&functor.name().text()) && construct(m, argument).is_some();
    (functor.arity() > 0 && (indent + line.chars().count() > MARGIN || arguments.clone().any(is_goal)))
        .then_some(())?;
    let indent = indent + opening.chars().count();
    let mut pieces = Vec::new();
    for argument in arguments {
        if !pieces.is_empty() {
            pieces.extend([Piece::Text(","), Piece::Line(indent, "")]);
        }
        pieces.push(if is_goal(argument) {
            Piece::Goal { goal: argument, indent, limit: 999 }
        } else {
            Piece::Term(argument)
        });
    }
    pieces.push(Piece::Text(")"));
    Some((opening, pieces))
}

/// Whether the operators that the layout writes for itself are as ISO has them.
fn has_standard_constructs(operators: &Operators) -> bool {
    let standard = Syntax::default().operators;
    let names = [atoms::NECK, atoms::SEMICOLON, atoms::ARROW, atoms::SOFT_ARROW, atoms::NOT];
    names.into_iter().all(|name| operators.defines_as(&standard, name))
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
