//! Reading the Prolog terms in a dialect file: its goals, its patterns and its rules for errors.

use super::file::ErrorRule;
use crate::engine::{Arg, Channel, ErrorTemplates, Kept, Response, to_body};
use crate::policy::ERROR_CLASSES;
use crate::syntax::settings::Text;
use crate::syntax::{Diagnostic, Parsed, Syntax, SyntaxError, parse_text};
use crate::term::{Atom, Cell, Functor, Heap};

/// Reads a term whose variables are among `known`, or start with `_`.
fn read(text: &Text, heap: &mut Heap, known: &[&str]) -> Result<Parsed, Diagnostic> {
    let parsed = parse_text(&text.value, heap, &Syntax::default()).map_err(|error| text.locate(error))?;
    let is_unknown = |name: &str| !name.starts_with('_') && !known.contains(&name);
    match parsed.variables.iter().find(|(name, _)| is_unknown(name.text())) {
        None => Ok(parsed),
        Some((name, variable)) => Err(text
            .locate(SyntaxError::new(format!("unknown variable {}", name.text()), variable.span.clone()))
            .with_help(format!(
                "this can use {}any variable that starts with _",
                String::from_iter(known.iter().map(|name| format!("{name}, ")))
                    + if known.is_empty() { "" } else { "and " }
            ))),
    }
}

fn variable(parsed: &Parsed, heap: &mut Heap, name: &str) -> Cell {
    parsed.variables.get(&Atom::new(name)).map_or_else(|| heap.new_var(), |known| known.cell)
}

fn require_goal(text: &Text, term: Cell) -> Result<(), Diagnostic> {
    term.is_callable()
        .then_some(())
        .ok_or_else(|| Diagnostic::error("expected a goal").at(text.location.clone()))
}

pub fn check_form(text: &Text) -> Result<(), Diagnostic> {
    let mut heap = Heap::default();
    let form =
        parse_text(&text.value, &mut heap, &Syntax::default()).map_err(|error| text.locate(error))?.term;
    require_goal(text, to_body(&mut heap, Arg::new(form, 1)).unwrap_or(Cell::int(0)))
}

pub fn pattern(text: &Text) -> Result<Kept<1>, Diagnostic> {
    let mut heap = Heap::default();
    let term = read(text, &mut heap, &[])?.term;
    Ok(Kept::new(&mut heap, [term]))
}

/// A ball with no variables, and its functor.
pub fn ground_ball(text: &Text) -> Result<(Kept<1>, Functor), Diagnostic> {
    let mut heap = Heap::default();
    let ball = read(text, &mut heap, &[])?.term;
    let functor = heap.functor(ball).filter(|_| heap.is_ground(ball) && heap.is_smaller_than(ball, 100));
    let invalid = || {
        Diagnostic::error("expected an atom, or a small compound term with no variables")
            .at(text.location.clone())
    };
    Ok((Kept::new(&mut heap, [ball]), functor.ok_or_else(invalid)?))
}

/// A goal, and then the variables for its parameters.
pub fn goal_template<const N: usize>(text: &Text, parameters: &[&str]) -> Result<Kept<N>, Diagnostic> {
    let mut heap = Heap::default();
    let parsed = read(text, &mut heap, parameters)?;
    require_goal(text, parsed.term)?;
    let terms = std::array::from_fn(|index| match index {
        0 => parsed.term,
        _ => variable(&parsed, &mut heap, parameters[index - 1]),
    });
    Ok(Kept::new(&mut heap, terms))
}

/// A prelude may have errors of any name, so only a near miss is taken for a slip.
fn read_formal(text: &Text, heap: &mut Heap) -> Result<Parsed, Diagnostic> {
    let parsed = parse_text(&text.value, heap, &Syntax::default()).map_err(|error| text.locate(error))?;
    let Some((name, _)) = heap.functor(parsed.term).map(Functor::spelling) else { return Ok(parsed) };
    let is_slip = |meant: &&str| strsim::osa_distance(name, meant) == 1;
    match ERROR_CLASSES.into_iter().map(|(class, _)| class).find(is_slip) {
        None => Ok(parsed),
        Some(meant) => Err(Diagnostic::error(format!("no built-in has the error `{name}`"))
            .at(text.location.clone())
            .with_help(format!("did you mean {meant}?"))),
    }
}

pub fn add_error_rule(
    error_templates: &mut ErrorTemplates,
    ErrorRule { formal, ball, channel, run }: &ErrorRule<Text>,
) -> Result<(), Diagnostic> {
    let Some(text) = ball.as_ref().or(run.as_ref()) else { return Ok(()) };
    let mut heap = Heap::default();
    let formal = formal.as_ref().map(|text| read_formal(text, &mut heap)).transpose()?;
    let shared = formal.iter().flat_map(|formal| &formal.variables);
    // The first six parameters hide a variable of the formal term, and the later ones give way to it.
    let shared: Vec<_> =
        shared.filter(|(name, _)| !ErrorTemplates::PARAMETERS[..6].contains(&name.text())).collect();
    let known: Vec<&str> =
        ErrorTemplates::PARAMETERS.into_iter().chain(shared.iter().map(|(name, _)| name.text())).collect();
    let result = read(text, &mut heap, &known)?;
    if run.is_some() {
        require_goal(text, result.term)?;
    }
    let is_shared = |parameter| shared.iter().any(|(name, _)| name.text() == parameter);
    let parameters = ErrorTemplates::PARAMETERS
        .map(|name| if is_shared(name) { heap.new_var() } else { variable(&result, &mut heap, name) });
    for (name, in_formal) in shared {
        let in_result = variable(&result, &mut heap, name.text());
        heap.unify(in_result, in_formal.cell);
    }
    let pattern = formal.map_or_else(|| heap.new_var(), |formal| formal.term);
    let term = heap.resolve(result.term);
    if term.is_var() && !heap.occurs(term, pattern) && !parameters.contains(&term) {
        return Err(Diagnostic::error("a ball cannot be an unbound variable").at(text.location.clone()));
    }
    let channel = channel.as_deref().map_or(Channel::THROW, Channel::new);
    let response = if run.is_some() { Response::Run } else { Response::Raise(channel) };
    error_templates.add(&mut heap, pattern, (response, term), parameters);
    Ok(())
}
