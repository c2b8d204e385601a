//! Programs that are given as atoms, as tuProlog's theories are.

use super::reader::READ_ON;
use crate::builtins::syntax::define_operators;
use crate::builtins::{Registry, explain};
use crate::engine::{Arg, Fault, Flow, Isolated, Loading, Machine, NativeContinuation, Step};
use crate::syntax::{Source, SyntaxError, scan};
use crate::term::{Cell, Functor, functors};

pub(super) fn install(registry: &mut Registry) {
    // It is visible because `apart/1` calls its goal as the program would.
    registry.library("$load_text", 1, load_text);
    registry.hidden("first_syntax_error", 4, first_syntax_error);
    registry.hidden("clear_program", 0, clear_program);
    registry.hidden("apart", 1, apart);
}

fn load_text(m: &mut Machine) -> Step {
    let [text] = m.args();
    let source = Source::new("<theory>", text.atom()?.text());
    super::files::check_nesting(m, text)?;
    m.then(&READ_ON, [Cell::count(m.loader.stack.len())]);
    m.loader.loads += 1;
    m.loader.stack.push(Loading { appends: true, ..Loading::new(source, None, m.loader.loads) });
    Ok(Flow::Succeed)
}

fn first_syntax_error(m: &mut Machine) -> Step {
    let [text, line, column, message] = m.args();
    let (source, syntax) = (Source::new("<theory>", text.atom()?.text()), m.syntax.clone());
    let found = read_all(m, &source.text);
    m.syntax = syntax;
    let Some(error) = found? else { return Ok(Flow::Fail) };
    let (place, text) = (source.at(error.span), m.new_atom(&error.message));
    m.unify_all([(line, Cell::count(place.line())), (column, Cell::count(place.column())), (message, text)])
}

/// Reads a text up to its first error, and obeys nothing in it but `op/3`.
fn read_all(m: &mut Machine, mut text: &str) -> Result<Option<SyntaxError>, Fault> {
    let mut offset = 0;
    loop {
        let sentence = scan(&mut text, offset, &m.syntax);
        if sentence.is_end_of_input() {
            return Ok(None);
        }
        offset = sentence.span().end;
        let term = match m.parse(sentence)? {
            Ok(parsed) => parsed.term,
            Err(error) => return Ok(Some(error)),
        };
        let directive = m.heap.matching(term, functors::DIRECTIVE);
        if let Some(args) = directive.and_then(|[goal]| m.heap.matching(goal, Functor::named("op", 3))) {
            // Loading will report a bad one.
            let _ = define_operators(m, args.map(|arg| Arg::new(arg, 0)));
        }
    }
}

fn clear_program(m: &mut Machine) -> Step {
    let own = Vec::from_iter(m.database.own_procedures().map(|(callee, _)| callee));
    m.update(|database| own.into_iter().for_each(|callee| database.remove_procedure(callee)));
    Ok(Flow::Succeed)
}

static TOGETHER_AGAIN: NativeContinuation<2> = NativeContinuation::new(|m| {
    let [result, depth] = m.saved();
    m.loader.abandon(depth.addr(), &mut m.syntax);
    if let Some(program) = m.loader.shelved.pop() {
        m.update(|database| database.unshelve(program));
    }
    if let Isolated::Raised(ball) = Isolated::read(&m.heap, result) {
        m.report(explain(m, "an agent raised an exception", ball));
    }
    Flow::Succeed
});

/// Runs a goal as a query of its own on an empty program, and succeeds however that ends.
fn apart(m: &mut Machine) -> Step {
    let ([goal], result) = (m.saved(), m.heap.new_var());
    let program = m.update(|database| database.shelve());
    m.loader.shelved.push(program);
    m.then(&TOGETHER_AGAIN, [result, Cell::count(m.loader.stack.len())]);
    Ok(m.isolate(goal, result))
}
