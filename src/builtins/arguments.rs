//! Reading the arguments of built-ins, with the faults that ISO 8.1.3 gives for each kind.

use crate::engine::{Arg, Domain, Fault, Formal, Machine, Representation, Step, Type};
use crate::term::{Cell, Functor, ListEnd, MAX_ARITY, Number, atoms, functors};

/// Applies a check to an argument that may also be unbound.
pub fn optional<T>(arg: Arg, check: impl FnOnce(Arg) -> Result<T, Fault>) -> Result<Option<T>, Fault> {
    arg.given().map(check).transpose()
}

pub fn character(arg: Arg) -> Result<char, Fault> {
    arg.as_atom().and_then(|atom| atom.as_char()).ok_or_else(|| arg.expected(Type::Character))
}

/// Unifies the arguments of the running built-in with each row in turn.
pub fn each_row<const N: usize>(m: &mut Machine, rows: &[[Cell; N]]) -> Step {
    let wanted = m.heap.compound(atoms::MINUS, &m.saved::<N>());
    let rows: Vec<Cell> = rows.iter().map(|row| m.heap.compound(atoms::MINUS, row)).collect();
    let rows = m.heap.list(&rows);
    Ok(m.unify_each(wanted, rows))
}

/// How a list spells a text.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Spelling {
    Chars,
    Codes,
}

impl Machine {
    /// An integer. One beyond 64 bits is as good as the nearest that is not, for a count or an index.
    #[inline]
    pub(super) fn integer(&self, arg: Arg) -> Result<i64, Fault> {
        arg.as_int().map_or_else(|| self.boxed_integer(arg), Ok)
    }

    #[cold]
    fn boxed_integer(&self, arg: Arg) -> Result<i64, Fault> {
        match self.heap.number(*arg) {
            Some(Number::Int(value)) => Ok(value),
            Some(big @ Number::Big(_)) => Ok(if big.is_negative() { i64::MIN } else { i64::MAX }),
            _ => Err(arg.expected(Type::Integer)),
        }
    }

    pub(super) fn natural(&self, arg: Arg) -> Result<usize, Fault> {
        match self.integer(arg)? {
            ..0 => Err(arg.outside(Domain::NotLessThanZero)),
            value => Ok(value.try_into().unwrap_or(usize::MAX)),
        }
    }

    pub(super) fn arity(&self, arg: Arg) -> Result<usize, Fault> {
        let arity = self.natural(arg)?;
        if arity > MAX_ARITY {
            Err(arg.fault(Formal::Representation(Representation::MaxArity)))
        } else {
            Ok(arity)
        }
    }

    pub(super) fn character_code(&self, arg: Arg) -> Result<char, Fault> {
        let code = u32::try_from(self.integer(arg)?).ok().and_then(char::from_u32);
        code.ok_or_else(|| arg.fault(Formal::Representation(Representation::CharacterCode)))
    }

    pub(super) fn callable(&self, arg: Arg) -> Result<Functor, Fault> {
        self.heap.functor(*arg).ok_or_else(|| arg.expected(Type::Callable))
    }

    /// The term without any `Module:` in front. There is one module, whatever its name.
    pub(super) fn unqualified(&self, arg: Arg) -> Arg {
        let inner = |&term: &Cell| match self.heap.matching(term, functors::QUALIFIED) {
            Some([module, inner]) if module.as_atom().is_some() => Some(inner),
            _ => None,
        };
        // The bound is for a cyclic term.
        arg.part((0..16).try_fold(*arg, |term, _| inner(&term).ok_or(term)).unwrap_or_else(|term| term))
    }

    /// `Name/Arity`.
    pub(super) fn predicate_indicator(&self, arg: Arg) -> Result<Functor, Fault> {
        let arg = self.unqualified(arg);
        let parts = self
            .heap
            .matching(*arg, functors::INDICATOR)
            .ok_or_else(|| arg.expected(Type::PredicateIndicator))?;
        let [name, arity] = parts.map(|part| arg.part(part));
        arity.bound()?;
        Ok(Functor::new(name.atom()?, self.arity(arity)?))
    }

    /// The elements of a proper list.
    pub(super) fn list(&self, arg: Arg) -> Result<Vec<Cell>, Fault> {
        match self.heap.list_items(*arg) {
            (items, ListEnd::Nil) => Ok(items),
            (_, ListEnd::Var(_)) => Err(arg.fault(Formal::Instantiation)),
            (_, ListEnd::Improper) => Err(arg.expected(Type::List)),
        }
    }

    /// The elements of a proper list, none of which is unbound.
    pub(super) fn options(&self, arg: Arg) -> Result<Vec<Arg>, Fault> {
        self.list(arg)?.into_iter().map(|option| arg.part(option).bound()).collect()
    }

    /// The name and the argument of an option such as `quoted(true)`.
    pub(super) fn option(&self, option: Arg) -> Option<(&'static str, Arg)> {
        let functor = self.heap.functor(*option).filter(|functor| functor.arity() == 1)?;
        Some((functor.name().text(), option.part(self.heap.arg(*option, 0))))
    }

    /// Checks that an output argument is a list or a partial list.
    pub(super) fn partial_list(&self, arg: Arg) -> Result<(), Fault> {
        if self.heap.walk_list(*arg, |_| ()) == ListEnd::Improper {
            Err(arg.expected(Type::List))
        } else {
            Ok(())
        }
    }

    /// The text that a list spells, or none if it is partial or has an unbound element.
    pub(super) fn spelt(&self, arg: Arg, spelling: Spelling) -> Result<Option<String>, Fault> {
        let (mut text, mut is_whole, mut fault) = (String::new(), true, None);
        let end = self.heap.walk_list(*arg, |item| match (arg.part(item), spelling) {
            (item, _) if item.is_var() || fault.is_some() => is_whole = false,
            (item, Spelling::Chars) => fault = character(item).map(|c| text.push(c)).err(),
            (item, Spelling::Codes) => fault = self.character_code(item).map(|c| text.push(c)).err(),
        });
        if end == ListEnd::Improper {
            return Err(arg.expected(Type::List));
        }
        fault.map_or(Ok((is_whole && end == ListEnd::Nil).then_some(text)), Err)
    }

    pub(super) fn spell(&mut self, text: &str, spelling: Spelling) -> Result<Cell, Fault> {
        self.reserve_cells(3 * text.len())?;
        Ok(if spelling == Spelling::Chars { self.heap.chars(text) } else { self.heap.codes(text) })
    }

    /// The text of an atom, a string or a number.
    pub(super) fn atomic_text(&self, arg: Arg) -> Result<std::borrow::Cow<'static, str>, Fault> {
        match (arg.as_atom(), self.heap.string(*arg)) {
            (Some(atom), _) => Ok(atom.text().into()),
            (_, Some(string)) => Ok(string.text().into()),
            _ => Ok(self.numeral(self.heap.number(*arg).ok_or_else(|| arg.expected(Type::Atomic))?)?.into()),
        }
    }

    /// The text of an atomic term, or of a list of characters or codes. `[]` is the empty text.
    pub(super) fn text(&self, arg: Arg) -> Result<std::borrow::Cow<'static, str>, Fault> {
        let spelling = match self.heap.matching(*arg, functors::CONS) {
            Some([first, _]) if first.is_literal() => Spelling::Codes,
            None if *arg != Cell::NIL => return self.atomic_text(arg),
            _ => Spelling::Chars,
        };
        self.spelt(arg, spelling)?.map(Into::into).ok_or_else(|| arg.fault(Formal::Instantiation))
    }
}
