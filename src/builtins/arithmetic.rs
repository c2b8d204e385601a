//! Arithmetic evaluation and comparison (ISO 8.6 and 8.7), and relations over the integers.

use dashu_base::BitTest;

use super::Registry;
use super::arguments::{each_row, optional};
use crate::engine::arith::{Binary, Evaluable, Relation};
use crate::engine::{
    Alternative, Arg, Domain, Evaluation, Fault, Flow, Formal, Inline, Machine, Native, Primitive, Step, Type,
};
use crate::term::{Cell, Number};

pub(super) fn install(registry: &mut Registry) {
    registry.iso_inline("is", 2, is, Inline::Primitive(Primitive::Is));
    let comparisons: [(&str, Relation, Native); 6] = [
        ("=:=", Relation::EQUAL, |m| compare(m, Relation::EQUAL)),
        ("=\\=", Relation::UNEQUAL, |m| compare(m, Relation::UNEQUAL)),
        ("<", Relation::LESS, |m| compare(m, Relation::LESS)),
        (">", Relation::GREATER, |m| compare(m, Relation::GREATER)),
        ("=<", Relation::AT_MOST, |m| compare(m, Relation::AT_MOST)),
        (">=", Relation::AT_LEAST, |m| compare(m, Relation::AT_LEAST)),
    ];
    for (name, comparison, run) in comparisons {
        registry.iso_inline(name, 2, run, Inline::Primitive(Primitive::Compare(comparison)));
    }
    registry.hidden("is_expression", 1, |m| Ok(m.evaluate(m.args::<1>()[0]).is_ok().into()));
    registry.hidden("is_standard_function", 1, |m| {
        let functor = m.heap.functor(*m.args::<1>()[0]);
        Ok(functor.is_some_and(|own| m.conventions().built_ins.standard_functions.0.contains(&own)).into())
    });
    // Gives the value of an expression, or else the formal term of its error, and raises nothing.
    registry.hidden("value_or_error", 2, |m| {
        let [expression, result] = m.args();
        match m.evaluate(expression) {
            Ok(value) => unify_number(m, result, &value),
            Err(fault)
                if matches!(fault.formal, Formal::Evaluation(_) | Formal::Type(..) | Formal::Domain(..)) =>
            {
                let formal = fault.formal.to_term(&mut m.heap);
                m.unify(result, formal)
            }
            Err(fault) => Err(fault),
        }
    });
    registry.library("succ", 2, succ);
    registry.library("plus", 3, plus);
    registry.library("between", 3, between);
    registry.library("nth_integer_root_and_remainder", 4, root_and_remainder);
    registry.hidden("evaluable_indicator", 2, |m| {
        let mut all = Vec::from_iter(Evaluable::table().keys().map(|functor| functor.spelling()));
        all.sort_unstable();
        each_row(m, &Vec::from_iter(all.into_iter().map(|(name, arity)| [name.into(), Cell::count(arity)])))
    });
}

fn is(m: &mut Machine) -> Step {
    let [result, expression] = m.args();
    let value = m.evaluate(expression)?;
    unify_number(m, result, &value)
}

fn unify_number(m: &mut Machine, arg: Arg, value: &Number) -> Step {
    let value = m.heap.new_number(value);
    m.unify(arg, value)
}

fn compare(m: &mut Machine, comparison: Relation) -> Step {
    let [left, right] = m.args();
    Ok(comparison.holds(&m.evaluate(left)?, &m.evaluate(right)?).into())
}

fn whole_number(m: &Machine, arg: Arg) -> Result<Number, Fault> {
    m.heap.number(*arg).filter(|number| !number.is_float()).ok_or_else(|| arg.expected(Type::Integer))
}

fn combine(op: Binary, left: Number, right: Number) -> Number {
    op.apply(left, right, usize::MAX).expect("integers always add and subtract")
}

fn succ(m: &mut Machine) -> Step {
    let [before, after] = m.args();
    let natural = |arg: Arg| match whole_number(m, arg)? {
        number if number.is_negative() => Err(arg.outside(Domain::NotLessThanZero)),
        number => Ok(number),
    };
    match (optional(before, natural)?, optional(after, natural)?) {
        (Some(value), _) => unify_number(m, after, &combine(Binary::Add, value, Number::Int(1))),
        (None, Some(Number::Int(0))) => Ok(Flow::Fail),
        (None, Some(value)) => unify_number(m, before, &combine(Binary::Subtract, value, Number::Int(1))),
        (None, None) => Err(before.fault(Formal::Instantiation)),
    }
}

fn plus(m: &mut Machine) -> Step {
    let [left, right, sum] = m.args();
    let number = |arg| optional(arg, |arg| whole_number(m, arg));
    match (number(left)?, number(right)?, number(sum)?) {
        (Some(left), Some(right), _) => unify_number(m, sum, &combine(Binary::Add, left, right)),
        (Some(left), None, Some(sum)) => unify_number(m, right, &combine(Binary::Subtract, sum, left)),
        (None, Some(right), Some(sum)) => unify_number(m, left, &combine(Binary::Subtract, sum, right)),
        _ => Err(Formal::Instantiation.into()),
    }
}

fn root_and_remainder(m: &mut Machine) -> Step {
    let [degree, radicand, root, remainder] = m.args();
    let times = usize::try_from(m.integer(degree)?).ok().filter(|&times| times > 0);
    let times = times.ok_or_else(|| degree.outside(Domain::NotLessThanOne))?;
    let whole = whole_number(m, radicand)?;
    if whole.is_negative() && times % 2 == 0 {
        return Err(radicand.fault(Formal::Evaluation(Evaluation::Undefined)));
    }
    let whole = whole.to_integer().unwrap_or_default();
    let parts = m.on_integers(whole.bit_len(), move || {
        if times > whole.bit_len() {
            return [whole.signum(), &whole - whole.signum()];
        }
        let found = whole.nth_root(times);
        [found.clone(), whole - found.pow(times)]
    })?;
    let [found, rest] = parts.map(|part| m.heap.new_number(&part.into()));
    m.unify_all([(root, found), (remainder, rest)])
}

fn between(m: &mut Machine) -> Step {
    let [low, high, value] = m.args();
    whole_number(m, low)?;
    if !high.as_atom().is_some_and(|name| matches!(name.text(), "inf" | "infinite")) {
        whole_number(m, high)?;
    }
    // In the standard order, either name for no bound comes after every integer.
    let at_most = |left: Arg, right: Arg| m.heap.compare(*left, *right).is_le();
    if optional(value, |value| whole_number(m, value))?.is_some() {
        return Ok((at_most(low, value) && at_most(value, high)).into());
    }
    Ok(if at_most(low, high) { count_from(m) } else { Flow::Fail })
}

static NEXT_INTEGER: Alternative = Alternative::new(count_from);

fn count_from(m: &mut Machine) -> Flow {
    let [low, high, value] = m.saved();
    if m.heap.compare(low, high).is_lt() {
        let small = low.as_int().and_then(|low| Cell::checked_int(low + 1));
        let next = small.or_else(|| {
            let next = combine(Binary::Add, m.heap.number(low)?, Number::Int(1));
            Some(m.heap.new_number(&next))
        });
        m.or_else(&NEXT_INTEGER, &[next.unwrap_or(high), high, value]);
    }
    m.heap.bind(value, low);
    Flow::Succeed
}
