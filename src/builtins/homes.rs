//! Which procedure a clause or a head belongs to, and whether the program may change it.

use crate::engine::{
    Action, Arg, Callee, Fault, Formal, MAX_PROCEDURE_ARITY, Machine, Module, Object, Representation,
};
use crate::term::{Cell, Functor, atoms, functors};

/// A clause taken apart, with its head checked.
pub(super) struct ClauseParts {
    pub functor: Functor,
    /// The module that was written in front of the head, or of the clause.
    pub written: Option<Module>,
    /// The module of the body.
    pub module: Module,
    pub head: Arg,
    pub body: Arg,
}

/// Whether ISO's language keeps a kind of procedure in `user`, unless a module is written in front of it.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Sharing {
    Own,
    Shared,
}

impl Machine {
    pub(super) fn clause_parts(&self, clause: Arg, context: Module) -> Result<ClauseParts, Fault> {
        let (outer, plain) = self.heap.unqualified(*clause);
        let [head, body] = self.heap.matching(plain, functors::RULE).unwrap_or([plain, atoms::TRUE.into()]);
        let (inner, head) = self.heap.unqualified(head);
        let (head, body, module) = (clause.part(head), clause.part(body), outer.map_or(context, Module));
        Ok(ClauseParts {
            functor: self.head_functor(head)?,
            written: inner.or(outer).map(Module),
            module,
            head,
            body,
        })
    }

    /// The procedure that a change by some module is to, whether or not there is one yet.
    #[inline]
    pub(super) fn home(
        &self,
        functor: Functor,
        written: Option<Module>,
        context: Module,
        sharing: Sharing,
    ) -> Callee {
        let callee = Callee::new(functor, written.unwrap_or(context));
        if self.database.procedure(callee).is_some() {
            callee
        } else {
            self.distant_home(callee, written.is_some(), sharing)
        }
    }

    fn distant_home(&self, callee: Callee, is_written: bool, sharing: Sharing) -> Callee {
        let (database, in_user) = (&self.database, Callee { module: Module::USER, ..callee });
        let is_open = |&callee: &Callee| {
            database
                .procedure(callee)
                .is_some_and(|known| sharing == Sharing::Shared || known.dynamic || known.multifile)
        };
        let mut imported =
            std::iter::successors(Some(callee), |&callee| database.modules().import(callee)).take(16);
        let is_shared = !is_written
            && !callee.module.is_library()
            && !database.conventions_of(callee.module).modules.own_predicates;
        match imported.find(is_open) {
            Some(home) => home,
            None if is_shared && (sharing == Sharing::Shared || is_open(&in_user)) => in_user,
            None => callee,
        }
    }

    /// The procedure whose clauses a module sees under a name, or else the one that it would make.
    #[inline]
    pub(super) fn seen_home(&self, functor: Functor, written: Option<Module>) -> Callee {
        let context = self.context();
        let seen = self.database.visible(Callee::new(functor, written.unwrap_or(context)));
        seen.map_or_else(|| self.home(functor, written, context, Sharing::Shared), |(home, _)| home)
    }

    /// A head that is still qualified has something in front that is no module.
    #[inline]
    fn head_functor(&self, head: Arg) -> Result<Functor, Fault> {
        if self.heap.is_qualified(*head) && self.conventions().modules.checked_declarations {
            head.part(self.heap.arg(*head, 0)).atom()?;
        }
        self.callable(head)
    }

    /// The functor of a head, and the module in front of it.
    pub(super) fn head(&self, arg: Arg) -> Result<(Functor, Option<Module>, Arg), Fault> {
        let (written, head) = self.heap.unqualified(*arg);
        Ok((self.head_functor(arg.part(head))?, written.map(Module), arg.part(head)))
    }

    /// The body as it is stored: converted, and in `call/1` if it is a variable.
    pub(super) fn clause_body(&mut self, body: Arg) -> Result<Cell, Fault> {
        if body.is_var() { Ok(self.heap.compound(atoms::CALL, &[*body])) } else { self.body(body) }
    }

    /// Checks that a program may have a procedure of its own with this functor.
    pub(super) fn check_definable(&mut self, callee: Callee, arg: Arg) -> Result<(), Fault> {
        if callee.functor.arity() > MAX_PROCEDURE_ARITY {
            return Err(arg.fault(Formal::Representation(Representation::MaxProcedureArity)));
        }
        // Compiled code counts on what the library's own modules have.
        let is_librarys = callee.module.is_library()
            && !self
                .database
                .builtin(callee.functor, callee.module)
                .is_some_and(|builtin| builtin.is_placeholder());
        if is_librarys || self.database.is_protected(callee.functor) {
            Err(self.is_static(callee, arg))
        } else {
            Ok(())
        }
    }

    pub(super) fn is_static(&mut self, callee: Callee, arg: Arg) -> Fault {
        let indicator = if self.conventions().modules.qualified_terms {
            callee.indicator(&mut self.heap)
        } else {
            self.heap.indicator(callee.functor)
        };
        arg.fault(Formal::Permission(Action::Modify, Object::StaticProcedure, indicator))
    }

    /// Checks that a procedure is not static, and says whether it exists.
    pub(super) fn check_modifiable(&mut self, callee: Callee, arg: Arg) -> Result<bool, Fault> {
        match self.database.procedure(callee) {
            Some(procedure) if procedure.dynamic => Ok(true),
            Some(procedure)
                if procedure.clauses.len() == 0 && self.conventions().built_ins.open_static_code =>
            {
                Ok(false)
            }
            None if !self.database.is_standard(callee.functor) => Ok(false),
            _ => Err(self.is_static(callee, arg)),
        }
    }

    pub(super) fn ensure_dynamic(&mut self, callee: Callee, arg: Arg) -> Result<(), Fault> {
        if !self.check_modifiable(callee, arg)? {
            self.check_definable(callee, arg)?;
            self.update(|database| database.declare(callee).dynamic = true);
        }
        Ok(())
    }
}
