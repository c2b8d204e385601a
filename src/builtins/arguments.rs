//! Reading the arguments of built-ins, with the faults that ISO 8.1.3 gives for each kind.

use crate::engine::{Arg, Domain, Fault, Formal, Machine, Module, Representation, Step, Type};
use crate::term::{Atom, Cell, Functor, ListEnd, MAX_ARITY, Number, atoms, functors};

/// Applies a check to an argument that may also be unbound.
pub fn optional<T>(arg: Arg, check: impl FnOnce(Arg) -> Result<T, Fault>) -> Result<Option<T>, Fault> {
    arg.given().map(check).transpose()
}

/// What a table gives for a name.
pub fn named<T: Copy>(table: &[(&str, T)], name: Cell) -> Option<T> {
    table.iter().find(|(known, _)| name == (*known).into()).map(|&(_, value)| value)
}

pub fn boolean(value: Cell) -> Option<bool> {
    named(&[("true", true), ("false", false)], value)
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

    /// The term without any `Module:` in front.
    pub(super) fn unqualified(&self, arg: Arg) -> Arg {
        arg.part(self.heap.unqualified(*arg).1)
    }

    /// The same, and its module: the one in front, or else the caller's.
    #[inline]
    pub(super) fn in_module(&self, arg: Arg) -> (Module, Arg) {
        let (module, term) = self.heap.unqualified(*arg);
        (module.map_or_else(|| self.context(), Module), arg.part(term))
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

    /// The same, or `Name//Arity` for a non-terminal.
    pub(super) fn any_indicator(&self, arg: Arg) -> Result<Functor, Fault> {
        match self.heap.matching(*self.unqualified(arg), functors::GRAMMAR_INDICATOR) {
            Some([name, arity]) => Ok(Functor::new(arg.part(name).atom()?, self.arity(arg.part(arity))? + 2)),
            None => self.predicate_indicator(arg),
        }
    }

    /// The members of a sequence or a list, each with the module that was written in front of it or around it.
    pub(super) fn members(&self, arg: Arg) -> Result<Vec<(Option<Module>, Arg)>, Fault> {
        self.members_through(arg, None)
    }

    /// The subjects of a declaration. The options after `as` matter only to tabling and threads.
    pub(super) fn declared(&self, arg: Arg) -> Result<Vec<(Option<Module>, Arg)>, Fault> {
        self.members_through(arg, Some(Functor::named("as", 2)))
    }

    fn members_through(
        &self,
        arg: Arg,
        wrapper: Option<Functor>,
    ) -> Result<Vec<(Option<Module>, Arg)>, Fault> {
        if !self.heap.is_acyclic(*arg) {
            return Err(arg.expected(Type::PredicateIndicator));
        }
        let (mut found, mut pending) = (Vec::new(), vec![(None, *arg)]);
        while let Some((outer, term)) = pending.pop() {
            self.charge_steps(1)?;
            let (module, term) = self.heap.unqualified(term);
            let module = module.map(Module).or(outer);
            match self.heap.functor(term) {
                Some(functors::AND | functors::CONS) => {
                    pending.extend([1, 0].map(|side| (module, self.heap.arg(term, side))))
                }
                Some(functor) if Some(functor) == wrapper => pending.push((module, self.heap.arg(term, 0))),
                _ if term == Cell::NIL => {}
                _ => found.push((module, arg.part(term))),
            }
        }
        Ok(found)
    }

    /// The elements of a proper list.
    pub(super) fn list(&self, arg: Arg) -> Result<Vec<Cell>, Fault> {
        let mut items = Vec::new();
        self.each_element(arg, |item| items.push(item))?;
        Ok(items)
    }

    #[inline]
    pub(super) fn each_element(&self, list: Arg, visit: impl FnMut(Cell)) -> Result<(), Fault> {
        match self.heap.walk_list(*list, visit) {
            ListEnd::Nil => Ok(()),
            ListEnd::Var(_) => Err(list.fault(Formal::Instantiation)),
            ListEnd::Improper => Err(list.expected(Type::List)),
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
    #[inline]
    pub(super) fn partial_list(&self, arg: Arg) -> Result<(), Fault> {
        if !arg.is_var() && self.heap.walk_list(*arg, |_| ()) == ListEnd::Improper {
            Err(arg.expected(Type::List))
        } else {
            Ok(())
        }
    }

    /// The same, where SWI-Prolog does not look.
    pub(super) fn result_list(&self, arg: Arg) -> Result<(), Fault> {
        self.partial_list(arg)
            .or_else(|fault| if self.conventions().built_ins.extended_modes { Ok(()) } else { Err(fault) })
    }

    /// The name and the value of an option as SWI-Prolog takes them: also `quoted = true`, and any
    /// of `switches` by itself.
    pub(super) fn lenient_option(
        &self,
        option: Arg,
        switches: &[&str],
    ) -> Result<(&'static str, Arg), Fault> {
        let found = match (self.heap.matching(*option, functors::UNIFY), option.as_atom().map(Atom::text)) {
            (Some([name, value]), _) => name.as_atom().map(|name| (name.text(), option.part(value))),
            (_, Some(name)) if switches.contains(&name) => Some((name, option.part(atoms::TRUE.into()))),
            _ => self.option(option).or_else(|| option.is_compound().then_some(("", option))),
        };
        found.ok_or_else(|| option.expected(Type::Option))
    }
}

/// The value of a Boolean option in SWI-Prolog.
pub fn switch(value: Arg) -> Result<bool, Fault> {
    match (value.as_atom().map(Atom::text), value.as_int()) {
        (Some("true" | "on"), _) | (_, Some(1)) => Ok(true),
        (Some("false" | "off"), _) | (_, Some(0)) => Ok(false),
        _ => Err(value.expected(Type::Bool)),
    }
}
