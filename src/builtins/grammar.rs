//! Grammar rules (ISO/IEC TS 13211-3).

use super::Registry;
use crate::engine::{Arg, Fault, Formal, Machine, Representation, Step, Type, to_body};
use crate::syntax::LanguageDefinition;
use crate::term::{Cell, Functor, Heap, ListEnd, MAX_ARITY, atoms, functors};

pub(super) fn install(registry: &mut Registry) {
    registry.library("phrase", 2, phrase);
    registry.meta_predicate("phrase", "//, ?");
    registry.library("phrase", 3, phrase);
    registry.meta_predicate("phrase", "//, ?, ?");
    registry.library("dcg_translate_rule", 2, |m| {
        let [term, expanded] = m.args();
        let language = m.language();
        let clause = expand(&mut m.heap, term, language)?;
        m.unify(expanded, clause)
    });
}

fn phrase(m: &mut Machine) -> Step {
    let [grammar, list] = m.args();
    let (module, grammar) = m.in_module(grammar);
    if !m.heap.is_string(*grammar) {
        m.callable(grammar)?;
    }
    let rest = m.optional_arg(2);
    for arg in [Some(list), rest].into_iter().flatten() {
        // Otherwise only the first cell is checked, so that `phrase/3` in a loop stays linear.
        if rest.is_none() || m.flags.iso {
            m.partial_list(arg)?;
        } else if !arg.is_var() && *arg != Cell::NIL && m.heap.functor(*arg) != Some(functors::CONS) {
            return Err(arg.expected(Type::List));
        }
    }
    let (end, language) = (rest.map_or(Cell::NIL, Cell::from), m.language());
    let goal = translate(&mut m.heap, grammar, *list, end, language)?;
    let body = m.body(grammar.part(goal)).map_err(|_| grammar.expected(Type::Callable))?;
    Ok(m.call_body_in(body, module))
}

/// The clause for a grammar rule. Any other term is left as it is.
pub fn expand(heap: &mut Heap, term: Arg, language: LanguageDefinition) -> Result<Cell, Fault> {
    if let (Some(module), rule) = heap.unqualified(*term)
        && heap.functor(rule) == Some(functors::GRAMMAR_RULE)
    {
        let clause = expand(heap, term.part(rule), language)?;
        return Ok(heap.pair(functors::QUALIFIED, module.into(), clause));
    }
    let Some([head, body]) = heap.matching(*term, functors::GRAMMAR_RULE) else { return Ok(*term) };
    let (start, end) = (heap.new_var(), heap.new_var());
    let (head, body) = match heap.matching(head, functors::AND) {
        None => (head, translate(heap, term.part(body), start, end, language)?),
        Some([head, pushback]) => {
            let middle = heap.new_var();
            let body = translate(heap, term.part(body), start, middle, language)?;
            // SWI-Prolog pushes back whatever a body describes, and the standard only a list.
            let push =
                if language.conventions().loading.extended_grammar_rules { translate } else { terminals };
            let pushed = push(heap, term.part(pushback), end, middle, language)?;
            (head, heap.pair(functors::AND, body, pushed))
        }
    };
    if head == Cell::NIL || heap.functor(head) == Some(functors::CONS) {
        return Err(term.part(head).expected(Type::Callable));
    }
    let (module, head) = heap.unqualified(head);
    let head = non_terminal(heap, term.part(head), start, end)?;
    let head = module.map_or(head, |module| heap.pair(functors::QUALIFIED, module.into(), head));
    Ok(heap.pair(functors::RULE, head, body))
}

fn is_construct(functor: Functor) -> bool {
    use functors::{AND, BAR, IF, NOT, OR, QUALIFIED, SOFT_IF};
    matches!(functor, AND | OR | BAR | IF | SOFT_IF | NOT | QUALIFIED)
}

/// The goal that holds when `body` describes the list from `start` to `end`.
fn translate(
    heap: &mut Heap,
    body: Arg,
    start: Cell,
    end: Cell,
    language: LanguageDefinition,
) -> Result<Cell, Fault> {
    if !heap.is_acyclic_through(*body, |term| is_construct(heap.header(term))) {
        return Err(body.expected(Type::Callable));
    }
    // Each hole is a variable that is bound to its part of the goal, so nothing recurses.
    let whole = heap.new_var();
    let mut holes = vec![(whole, *body, start, end)];
    while let Some((hole, part, start, end)) = holes.pop() {
        let then_nothing = |heap: &mut Heap, goal| {
            let same = heap.pair(functors::UNIFY, start, end);
            heap.pair(functors::AND, goal, same)
        };
        let goal = match heap.functor(part) {
            None if part.is_var() => heap.build("phrase", &[part, start, end]),
            None if heap.is_string(part) => terminals(heap, body.part(part), start, end, language)?,
            Some(functors::QUALIFIED) => {
                let inner = heap.new_var();
                holes.push((inner, heap.arg(part, 1), start, end));
                heap.pair(functors::QUALIFIED, heap.arg(part, 0), inner)
            }
            None => return Err(body.part(part).expected(Type::Callable)),
            Some(functors::CUT) => then_nothing(heap, part),
            Some(functors::CURLY) => {
                let goal = heap.arg(part, 0);
                if !goal.is_var() {
                    to_body(heap, body.part(goal))?;
                }
                then_nothing(heap, goal)
            }
            Some(functors::NOT) => {
                let negation = heap.skeleton(functors::NOT);
                holes.push((heap.arg(negation, 0), heap.arg(part, 0), start, heap.new_var()));
                then_nothing(heap, negation)
            }
            Some(functor) if is_construct(functor) => {
                let is_choice = matches!(functor, functors::OR | functors::BAR);
                let middle = heap.new_var();
                let (left_end, right_start) = if is_choice { (end, start) } else { (middle, middle) };
                let construct = heap.skeleton(if is_choice { functors::OR } else { functor });
                holes.push((heap.arg(construct, 1), heap.arg(part, 1), right_start, end));
                holes.push((heap.arg(construct, 0), heap.arg(part, 0), start, left_end));
                construct
            }
            Some(functor) if functor == functors::CONS || part == Cell::NIL => {
                terminals(heap, body.part(part), start, end, language)?
            }
            Some(functor) if functor == Functor::new(atoms::CURLY, 0) => {
                heap.pair(functors::UNIFY, start, end)
            }
            Some(_) => non_terminal(heap, body.part(part), start, end)?,
        };
        heap.bind(hole, goal);
    }
    Ok(heap.resolve(whole))
}

fn terminals(
    heap: &mut Heap,
    list: Arg,
    start: Cell,
    end: Cell,
    language: LanguageDefinition,
) -> Result<Cell, Fault> {
    let spelt = heap.string(*list).map(|string| string.text()).map(|text| heap.codes(&text));
    match heap.list_items(spelt.unwrap_or(*list)) {
        (items, ListEnd::Nil) => {
            let expected = heap.list_with_tail(items, end);
            Ok(heap.pair(functors::UNIFY, start, expected))
        }
        (_, ListEnd::Var(_)) if language.conventions().loading.extended_grammar_rules => {
            Ok(heap.build("$append", &[*list, end, start]))
        }
        (_, ListEnd::Var(_)) => Err(list.fault(Formal::Instantiation)),
        (_, ListEnd::Improper) => Err(list.expected(Type::List)),
    }
}

fn non_terminal(heap: &mut Heap, term: Arg, start: Cell, end: Cell) -> Result<Cell, Fault> {
    let functor = heap.functor(*term).ok_or_else(|| term.expected(Type::Callable))?;
    if functor.arity() + 2 > MAX_ARITY {
        return Err(term.fault(Formal::Representation(Representation::MaxArity)));
    }
    let args = [heap.args(*term), &[start, end]].concat();
    Ok(heap.compound(functor.name(), &args))
}
