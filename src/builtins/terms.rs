//! Unifying, testing, comparing, building and taking apart terms (ISO 8.2 to 8.5).

use super::Registry;
use crate::engine::arith::Relation;
use crate::engine::{
    Alternative, Arg, Domain, Fault, Flow, Formal, Inline, Machine, Module, Primitive, Projection,
    Representation, Step, Test, Type, TypeTest,
};
use crate::term::{Cell, Functor, Heap, ListEnd, MAX_ARITY, atoms, functors};

pub(super) fn install(registry: &mut Registry) {
    macro_rules! tests {
        ($($name:literal / $arity:literal => $test:expr,)*) => {
            $(registry.iso_inline($name, $arity, |m| test(m, $test), Inline::Primitive(Primitive::Test($test)));)*
        };
    }
    tests! {
        "var" / 1 => Test::Type(TypeTest::Var),
        "nonvar" / 1 => Test::Type(TypeTest::Nonvar),
        "atom" / 1 => Test::Type(TypeTest::Atom),
        "number" / 1 => Test::Type(TypeTest::Number),
        "integer" / 1 => Test::Type(TypeTest::Integer),
        "float" / 1 => Test::Type(TypeTest::Float),
        "atomic" / 1 => Test::Type(TypeTest::Atomic),
        "compound" / 1 => Test::Type(TypeTest::Compound),
        "callable" / 1 => Test::Type(TypeTest::Callable),
        "\\=" / 2 => Test::NotUnifiable,
        "==" / 2 => Test::Order(Relation::EQUAL),
        "\\==" / 2 => Test::Order(Relation::UNEQUAL),
        "@<" / 2 => Test::Order(Relation::LESS),
        "@>" / 2 => Test::Order(Relation::GREATER),
        "@=<" / 2 => Test::Order(Relation::AT_MOST),
        "@>=" / 2 => Test::Order(Relation::AT_LEAST),
    }
    registry.iso_inline("=", 2, |m| relation(m, Heap::unify), Inline::Primitive(Primitive::Unify));
    registry.iso("unify_with_occurs_check", 2, |m| relation(m, Heap::unify_with_occurs_check));
    registry.iso("subsumes_term", 2, subsumes_term);
    registry.library("=@=", 2, |m| relation(m, are_variants));
    registry.library("\\=@=", 2, |m| relation(m, |heap, left, right| !are_variants(heap, left, right)));
    registry.iso("ground", 1, |m| property(m, Heap::is_ground));
    registry.iso("acyclic_term", 1, |m| property(m, Heap::is_acyclic));
    registry.library("cyclic_term", 1, |m| property(m, |heap, term| !heap.is_acyclic(term)));
    registry.library("is_list", 1, |m| property(m, |heap, term| heap.list_length(term).1 == ListEnd::Nil));
    registry.hidden("is_partial_list", 1, |m| {
        property(m, |heap, term| heap.list_length(term).1 != ListEnd::Improper)
    });
    registry.iso_inline("compare", 3, compare, Inline::Primitive(Primitive::Order));
    registry.iso_inline("functor", 3, functor, Inline::Primitive(Primitive::Functor));
    registry.iso_inline("arg", 3, arg, Inline::Primitive(Primitive::Arg));
    registry.iso("=..", 2, univ);
    registry.iso("copy_term", 2, copy_term);
    registry.iso("term_variables", 2, term_variables);
    registry.library("numbervars", 3, numbervars);
    registry.library("setarg", 3, setarg);
}

fn test(m: &mut Machine, test: Test) -> Step {
    let ([first], (_, [last])) = (m.saved(), m.last_args());
    if let Some(holds) = test.holds(&mut m.heap, first, *last) {
        return Ok(holds.into());
    }
    // Only the goals that it wakes can say whether the terms unify.
    let goal = m.heap.pair(functors::UNIFY, first, *last);
    m.negate();
    Ok(m.call_body_in(goal, Module::LIBRARY))
}

fn subsumes_term(m: &mut Machine) -> Step {
    let [general, specific] = m.saved();
    if m.heap.uses_attributes() && m.heap.surely_unifiable(general, specific).is_none() {
        return Ok(m.call_library("terms", "subsumes_waking", &[general, specific]));
    }
    relation(m, Heap::subsumes)
}

/// The attributes of variables count too.
fn are_variants(heap: &mut Heap, left: Cell, right: Cell) -> bool {
    if !heap.uses_attributes() {
        return heap.are_variants(left, right);
    }
    let [left, right] = [left, right].map(|term| {
        let attributed = heap.attributed_variables(term);
        let chains = attributed.iter().filter_map(|&var| heap.attributes(var));
        let parts = Vec::from_iter(std::iter::once(term).chain(chains).chain(attributed.iter().copied()));
        let whole = heap.list(&parts);
        heap.store_plain(&[whole], |_| ()).0
    });
    left.is_variant_of(&right)
}

fn property(m: &mut Machine, holds: fn(&Heap, Cell) -> bool) -> Step {
    let [term] = m.saved();
    Ok(holds(&m.heap, term).into())
}

fn relation(m: &mut Machine, holds: fn(&mut Heap, Cell, Cell) -> bool) -> Step {
    let [left, right] = m.saved();
    Ok(holds(&mut m.heap, left, right).into())
}

fn compare(m: &mut Machine) -> Step {
    let [order, left, right] = m.args();
    if !order.is_var() && ![atoms::LESS, atoms::EQUALS, atoms::GREATER].contains(&order.atom()?) {
        return Err(order.outside(Domain::Order));
    }
    Projection::Order.of(&m.heap, *left, *right).map_or(Ok(Flow::Fail), |found| m.unify(order, found))
}

fn functor(m: &mut Machine) -> Step {
    let [term, name, arity] = m.args();
    if !term.is_var() {
        let (own_name, own_arity) =
            m.heap.functor(*term).map_or((*term, 0), |functor| (functor.name().into(), functor.arity()));
        return m.unify_all([(name, own_name), (arity, Cell::count(own_arity))]);
    }
    arity.bound()?;
    if !name.is_atomic() {
        return Err(name.expected(Type::Atomic));
    }
    let count = m.arity(arity)?;
    if count == 0 {
        return m.unify(term, name);
    }
    let functor = Functor::new(name.atom()?, count);
    m.reserve_cells(count)?;
    let skeleton = m.heap.skeleton(functor);
    m.unify(term, skeleton)
}

/// The address of the argument that the first two arguments of the built-in select.
fn selected_argument(m: &Machine) -> Result<Option<usize>, Fault> {
    let [index, term] = m.args();
    m.integer(index)?;
    if !term.is_compound() {
        return Err(term.expected(Type::Compound));
    }
    let index = m.natural(index)?;
    Ok((1..=m.heap.header(*term).arity()).contains(&index).then(|| term.addr() + index))
}

fn arg(m: &mut Machine) -> Step {
    let [index, term, argument] = m.args();
    if index.is_var() && term.is_compound() && m.conventions().built_ins.extended_modes {
        return Ok(next_argument(m, [*index, *term, *argument, Cell::count(0)]));
    }
    selected_argument(m)?.map_or(Ok(Flow::Fail), |addr| m.unify(argument, m.heap.get(addr)))
}

static NEXT_ARGUMENT: Alternative = Alternative::new(|m| next_argument(m, m.saved()));

fn next_argument(m: &mut Machine, [index, term, argument, passed]: [Cell; 4]) -> Flow {
    let (own, position) = (m.heap.arg(term, passed.addr()), Cell::count(passed.addr() + 1));
    if position.addr() < m.heap.header(term).arity() {
        m.or_else(&NEXT_ARGUMENT, &[index, term, argument, position]);
    }
    (m.heap.unify(index, position) && m.heap.unify(argument, own)).into()
}

fn setarg(m: &mut Machine) -> Step {
    let [_, _, value] = m.saved();
    let Some(addr) = selected_argument(m)? else { return Ok(Flow::Fail) };
    // An unbound argument is a variable that other terms may share, so it is bound, not replaced.
    if m.heap.get(addr) == Cell::var(addr) {
        return m.unify(Cell::var(addr), value);
    }
    m.heap.assign(addr, value);
    Ok(Flow::Succeed)
}

fn take_apart(m: &mut Machine, term: Cell, list: Arg) -> Step {
    let (name, mut parts) =
        (if term.is_compound() { m.heap.header(term).name().into() } else { term }, Cell::NIL);
    for index in (0..m.heap.args(term).len()).rev() {
        parts = m.heap.pair(functors::CONS, m.heap.arg(term, index), parts);
    }
    let (parts, trial) = (m.heap.pair(functors::CONS, name, parts), m.heap.begin_trial());
    if m.heap.unify(*list, parts) {
        m.heap.keep_trial(trial);
        return Ok(Flow::Succeed);
    }
    // Only a list that does not unify can be at fault.
    m.heap.undo_trial(trial);
    m.partial_list(list)?;
    match m.heap.matching(*list, functors::CONS).filter(|_| !m.conventions().built_ins.extended_modes) {
        Some([name, Cell::NIL]) if name.is_compound() => Err(list.part(name).expected(Type::Atomic)),
        Some([name, rest]) if rest.is_compound() && !name.is_var() => {
            list.part(name).atom().map(|_| Flow::Fail)
        }
        _ => Ok(Flow::Fail),
    }
}

fn univ(m: &mut Machine) -> Step {
    let [term, list] = m.args();
    if !term.is_var() {
        return take_apart(m, *term, list);
    }
    let mut parts = smallvec::SmallVec::<[Cell; 8]>::new();
    m.each_element(list, |part| parts.push(part))?;
    let built = match parts[..] {
        [] => return Err(list.outside(Domain::NonEmptyList)),
        [only] if only.is_atomic() => only,
        [only] => return Err(list.part(only).expected(Type::Atomic)),
        [_, ref args @ ..] if args.len() > MAX_ARITY => {
            return Err(list.fault(Formal::Representation(Representation::MaxArity)));
        }
        [name, ref args @ ..] => m.heap.compound(list.part(name).atom()?, args),
    };
    m.unify(term, built)
}

fn copy_term(m: &mut Machine) -> Step {
    let [term, copy] = m.args();
    let fresh = m.heap.copy(*term);
    m.unify(copy, fresh)
}

fn term_variables(m: &mut Machine) -> Step {
    let [term, list] = m.args();
    m.result_list(list)?;
    let variables = m.heap.variables(*term);
    let variables = m.heap.list(&variables);
    m.unify(list, variables)
}

fn numbervars(m: &mut Machine) -> Step {
    let [term, start, end] = m.args();
    let mut next = m.integer(start)?;
    let variables = m.heap.variables(*term);
    if m.conventions().built_ins.extended_modes
        && variables.iter().any(|&var| m.heap.attributes(var).is_some())
    {
        return Err(term.expected(Type::FreeOfAttvar));
    }
    for var in variables {
        let number = m.heap.new_int(next);
        let name = m.heap.compound(functors::VAR.name(), &[number]);
        m.heap.bind(var, name);
        next = next.saturating_add(1);
    }
    let next = m.heap.new_int(next);
    m.unify(end, next)
}
