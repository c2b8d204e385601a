//! Changing how text is read: operators and character conversions (ISO 8.14.3 to 8.14.6).

use super::Registry;
use super::arguments::{character, each_row, optional};
use crate::engine::{
    Action, Arg, Domain, Fault, Flow, Formal, Loading, Machine, Module, Object, Representation, Step,
};
use crate::syntax::{Fixity, LanguageDefinition, Operator, Operators, Specifier};
use crate::term::{Atom, Cell, atoms};

pub(super) fn install(registry: &mut Registry) {
    registry.iso("op", 3, op);
    registry.iso("current_op", 3, current_op);
    registry.iso("char_conversion", 2, char_conversion);
    registry.iso("current_char_conversion", 2, current_char_conversion);
}

fn priority(arg: Arg) -> Result<u16, Fault> {
    let priority = arg.as_int().filter(|priority| (0..=1200).contains(priority));
    priority.map(|priority| priority as u16).ok_or_else(|| arg.outside(Domain::OperatorPriority))
}

fn specifier(arg: Arg) -> Result<Specifier, Fault> {
    arg.as_atom()
        .and_then(|name| Specifier::from_name(name.text()))
        .ok_or_else(|| arg.outside(Domain::OperatorSpecifier))
}

fn op(m: &mut Machine) -> Step {
    define_operators(m, m.args())
}

pub(super) fn define_operators(m: &mut Machine, [level, kind, names]: [Arg; 3]) -> Step {
    m.integer(level)?;
    kind.atom()?;
    let (module, names) = (m.heap.unqualified(*names).0, m.unqualified(names));
    let names = if names.is_atom() && *names != Cell::NIL { vec![names] } else { m.options(names)? };
    let operator = Operator { priority: priority(level)?, specifier: specifier(kind)? };
    let checked: Vec<Atom> =
        names.into_iter().map(|name| check_operator(m, name, operator)).collect::<Result<_, _>>()?;
    let module = module.map_or(m.loader.source_module(), Module);
    checked.into_iter().for_each(|name| m.define_operator(module, name, operator));
    Ok(Flow::Succeed)
}

/// The machine's syntax has the operators of the source module. Those of any other are put together on demand.
impl Machine {
    pub(super) fn define_operator(&mut self, module: Module, name: Atom, operator: Operator) {
        let is_shared = matches!(module, Module::USER | Module::SYSTEM);
        if is_shared
            || !self.syntax.conventions().modules.own_syntax
            || self.database.modules().lineage(self.loader.source_module()).any(|seen| seen == module)
        {
            self.syntax.operators.define(name, operator);
        }
        if is_shared {
            // It outlasts the modules that are being loaded.
            let outer = self.loader.stack.iter_mut().filter_map(|loading| loading.outer_syntax.as_mut());
            outer.for_each(|syntax| syntax.operators.define(name, operator));
        } else if self.syntax.conventions().modules.own_syntax {
            let key = (name, operator.specifier.fixity() as u8);
            if self.loader.operators.entry(module).or_default().insert(key, operator).is_none() {
                self.meter.keep(8 * size_of_val(&(key, operator)));
            }
        }
    }

    /// Those of `user`, unless the module stands apart from that, and then what it and its bases have defined.
    pub(super) fn inherited_operators(&self, module: Module) -> Operators {
        let lineage = Vec::from_iter(self.database.modules().lineage(module));
        let is_apart = |loading: &&Loading| loading.declared.is_some() || loading.is_installed;
        let outermost = self.loader.stack.iter().filter(is_apart).find_map(|own| own.outer_syntax.as_ref());
        let mut operators = match outermost.unwrap_or(&self.syntax) {
            users if users.language.conventions().modules.own_syntax && lineage.contains(&Module::USER) => {
                users.operators.clone()
            }
            _ if self.database.conventions_of(module).modules.own_syntax => {
                self.database.language_of(module).parts().operators.clone()
            }
            _ => LanguageDefinition::of_libraries().parts().operators.clone(),
        };
        let own = lineage.iter().rev().filter_map(|module| self.loader.operators.get(module));
        own.flatten().for_each(|(&(name, _), &operator)| operators.define(name, operator));
        operators
    }

    /// Works with the operators of a module, or else with those of the source module.
    pub(super) fn with_operators_of<T>(
        &mut self,
        module: Option<Module>,
        work: impl FnOnce(&mut Machine) -> T,
    ) -> T {
        let other = module.filter(|&own| {
            own != self.loader.source_module() && self.syntax.conventions().modules.own_syntax
        });
        let Some(operators) = other.map(|module| self.inherited_operators(module)) else { return work(self) };
        let usual = std::mem::replace(&mut self.syntax.operators, operators);
        let result = work(self);
        self.syntax.operators = usual;
        result
    }
}

fn check_operator(m: &Machine, name: Arg, Operator { priority, specifier }: Operator) -> Result<Atom, Fault> {
    let (atom, fixity) = (name.atom()?, specifier.fixity());
    let clashes = |one, other| {
        !m.syntax.conventions().reading.extended_operators
            && fixity == one
            && priority > 0
            && m.syntax.operators.get(atom, other).is_some()
    };
    let refused = match atom {
        atoms::COMMA => Action::Modify,
        atoms::NIL | atoms::CURLY => Action::Create,
        atoms::BAR if fixity != Fixity::Infix || (1..=1000).contains(&priority) => Action::Create,
        _ if clashes(Fixity::Infix, Fixity::Postfix) || clashes(Fixity::Postfix, Fixity::Infix) => {
            Action::Create
        }
        _ => return Ok(atom),
    };
    Err(name.fault(Formal::Permission(refused, Object::Operator, *name)))
}

fn current_op(m: &mut Machine) -> Step {
    let [level, kind, name] = m.args();
    optional(level, priority)?;
    optional(kind, specifier)?;
    let (written, name) = (m.heap.unqualified(*name).0, m.unqualified(name));
    let wanted = optional(name, Arg::atom)?;
    let operators = m.with_operators_of(written.map(Module), |m| m.syntax.operators.clone());
    let mut found: Vec<_> =
        operators.iter().filter(|&(name, _)| wanted.is_none_or(|wanted| wanted == name)).collect();
    found.sort_by_key(|(name, operator)| (std::cmp::Reverse(operator.priority), name.text()));
    let row = |(name, operator): (Atom, Operator)| {
        let name = written.map_or(name.into(), |module| Module(module).qualify(&mut m.heap, name.into()));
        [Cell::int(operator.priority.into()), operator.specifier.name().into(), name]
    };
    let rows: Vec<_> = found.into_iter().map(row).collect();
    each_row(m, &rows)
}

fn char_conversion(m: &mut Machine) -> Step {
    let [from, to] = m.args();
    let character = |arg: Arg| {
        let c = arg.bound()?.as_atom().and_then(Atom::as_char);
        c.ok_or_else(|| arg.fault(Formal::Representation(Representation::Character)))
    };
    to.bound()?;
    let (from, to) = (character(from)?, character(to)?);
    if from == to {
        m.syntax.conversions.remove(&from)
    } else {
        m.syntax.conversions.insert(from, to)
    };
    Ok(Flow::Succeed)
}

/// Every character converts to something, most to themselves. Only the changed ones are enumerated.
fn current_char_conversion(m: &mut Machine) -> Step {
    let [from, to] = m.args();
    let known = [optional(from, character)?, optional(to, character)?];
    let mut sources: Vec<char> =
        m.syntax.conversions.keys().copied().chain(known.into_iter().flatten()).collect();
    sources.sort_unstable();
    sources.dedup();
    let row = |c: char| [c.into(), m.syntax.conversions.get(&c).copied().unwrap_or(c).into()];
    each_row(m, &sources.into_iter().map(row).collect::<Vec<_>>())
}
