//! Calls that the linker has no entry for: first calls, procedures that are changing, and unknown ones.

use std::sync::Arc;

use super::determinism::Claim;
use crate::engine::clause::{Clause, Mode};
use crate::engine::code::Slot;
use crate::engine::control::Attachment;
use crate::engine::fault::{Formal, Object};
use crate::engine::flags::Unknown;
use crate::engine::machine::{Alternative, Flow, Machine};
use crate::engine::module::{Callee, MetaArguments, Module};
use crate::engine::registers::Arguments;
use crate::engine::store::{Cursor, Database, Procedure, Target};
use crate::syntax::Diagnostic;
use crate::term::{Cell, Matched};

static NEXT_CLAUSE: Alternative = Alternative::new(|machine| {
    let cursor = machine.detach_cursor();
    machine.try_clause(cursor)
});

impl Machine {
    /// Changes the database. Every change that a call could notice must go through here.
    #[inline]
    pub(crate) fn update<T>(&mut self, change: impl FnOnce(&mut Database) -> T) -> T {
        let before = self.database.bytes();
        let result = change(&mut self.database);
        self.linker.follow(self.database.version);
        self.charge(self.database.bytes().saturating_sub(before));
        result
    }

    #[inline(never)]
    pub(super) fn call_unlinked(&mut self, slot: Slot) -> Flow {
        match self.linker.counted_entry(slot) {
            Some(code) if self.count_call(slot) => Flow::Goto(code),
            _ => self.link_and_call(slot),
        }
    }

    #[inline(never)]
    fn link_and_call(&mut self, slot: Slot) -> Flow {
        let callee @ Callee { functor, module: caller } = slot.callee();
        let is_announced = self.is_observed() && self.announce(slot);
        // A call that is checked is never linked, so no other pays for that.
        let checked = self.database.declared_deterministic(callee);
        if let Some(home) = checked {
            let predicate = home.indicator(&mut self.heap);
            self.expect_one_answer(predicate, Claim::Property);
        }
        let code = match self.database.resolve(callee) {
            Some(Target::Procedure(home, Procedure { transparent: true, .. })) if home.module != caller => {
                let goal = self.current_goal(functor);
                return self.raise_fault(&Formal::Unsupported("module_transparent").into(), goal);
            }
            Some(Target::Procedure(home, procedure)) => {
                // A program in ISO's language that has no modules sees its goals as it wrote them.
                let qualifies = self.database.language.conventions().modules.qualified_terms
                    || [caller.context(), home.module] != [Module::USER; 2];
                if procedure.dynamic && !self.linker.has_settled(home, procedure) {
                    let (meta, args) = (procedure.meta, self.control.registers.arguments(functor.arity()));
                    let is_plain = meta == MetaArguments::NONE || !qualifies;
                    let cursor = is_plain.then(|| procedure.clauses.search(&self.heap, args).ok()).flatten();
                    if !is_plain {
                        self.qualify(meta);
                    }
                    let args = self.control.registers.arguments(functor.arity());
                    let cursor = cursor.or_else(|| self.database.search(home, &self.heap, args));
                    return self.try_clause(cursor);
                }
                self.linker.pin_selector(procedure);
                procedure.entry(self.mode(self.database.author(home)), qualifies, &self.database)
            }
            Some(Target::Builtin(builtin)) => {
                builtin.entry(self.mode(Module::LIBRARY), caller, &self.database)
            }
            None => {
                let goal = self.current_goal(functor);
                return self.call_unknown(callee, goal);
            }
        };
        if checked.is_none() && (!is_announced || self.may_only_count(functor)) {
            self.linker.link(slot, code, is_announced);
        }
        Flow::Goto(code)
    }

    /// Calls the built-in that the program has overridden, and fails if there is none.
    pub(crate) fn call_overridden(&mut self, goal: Cell) -> Flow {
        let found = self.heap.functor(goal).and_then(|functor| self.database.overridable(functor));
        let Some(builtin) = found else { return Flow::Fail };
        let code = builtin.entry(self.mode(Module::LIBRARY), Module::USER, &self.database);
        self.slot = Slot::CALL;
        self.control.registers.load(self.heap.args(goal));
        Flow::Goto(code)
    }

    pub(super) fn call_unknown(&mut self, callee: Callee, goal: Cell) -> Flow {
        (self.hooks.on_unknown_procedure)(self, callee, goal).unwrap_or_else(|| self.give_up_on(callee, goal))
    }

    /// The flag `unknown`, as a module has it.
    pub(crate) fn unknown_in(&self, module: Module) -> Unknown {
        let modules = self.database.modules();
        modules.lineage(module).find_map(|module| modules.get(module)?.unknown).unwrap_or(self.flags.unknown)
    }

    /// Does what that flag says about a procedure that nothing could supply.
    pub(crate) fn give_up_on(&mut self, callee: Callee, goal: Cell) -> Flow {
        self.fault_log.note(&Formal::Existence(Object::Procedure, goal), Some(callee.functor));
        let is_qualified = self.database.conventions_of(callee.module).modules.qualified_terms;
        let indicator =
            if is_qualified { callee.indicator(&mut self.heap) } else { self.heap.indicator(callee.functor) };
        match self.unknown_in(callee.module) {
            Unknown::Error => {
                return self.raise_fault(&Formal::Existence(Object::Procedure, indicator).into(), goal);
            }
            Unknown::Warning => {
                let warning = Diagnostic::warning(format!("unknown procedure {}", self.show(indicator)));
                self.host.report(warning);
            }
            Unknown::Fail => {}
        }
        Flow::Fail
    }

    fn try_clause(&mut self, cursor: Option<Cursor>) -> Flow {
        let Some(mut cursor) = cursor else { return Flow::Fail };
        let Some(clause) = cursor.next() else { return Flow::Fail };
        if !cursor.is_finished() {
            self.linker.note_use(clause.callee());
            self.control.push_choice(
                &mut self.heap,
                NEXT_CLAUSE.entry(),
                &Arguments(clause.functor().arity() as u8),
            );
            self.attach(Attachment::Clauses(cursor));
        }
        match clause.constants() {
            _ if self.is_worth_compiling(&clause) => self.enter_clause(&clause),
            Some(constants) => (self.get_constants(constants) != Matched::No).into(),
            None => self.interpret(&clause.term, clause.module),
        }
    }

    /// Dynamic facts come and go too fast, and so may the rules of a program that makes many. The choice for a rule
    /// changes the count of steps, and so is the same in every mode.
    #[inline]
    fn is_worth_compiling(&mut self, clause: &Clause) -> bool {
        if clause.is_fact() {
            return self.mode(clause.module) != Mode::Fast;
        }
        // Only compiled code knows its place and its predicate, which an error term may name.
        clause.source.is_some()
            || self.error_templates.has_contexts()
            || !self.linker.is_one_of_many_new(clause)
    }

    /// Runs a clause that no selector keeps alive.
    pub(super) fn enter_clause(&mut self, clause: &Arc<Clause>) -> Flow {
        self.linker.pin_clause(clause);
        Flow::Goto(clause.code(self.mode(clause.module), &self.database).entry())
    }

    /// The clauses that may match a callable term, as they are now.
    pub(crate) fn clauses_for(&mut self, home: Callee, head: Cell) -> Option<Cursor> {
        self.database.search(home, &self.heap, self.heap.args(head))
    }

    /// Takes the cursor of the choice point whose alternative is running.
    pub(crate) fn detach_cursor(&mut self) -> Option<Cursor> {
        match self.detach()? {
            Attachment::Clauses(cursor) => Some(cursor),
            _ => None,
        }
    }
}
