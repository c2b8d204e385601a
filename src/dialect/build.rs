//! From a definition to the parts of a machine.

use std::sync::Arc;

use super::file::{Indicator, Portable};
use super::resolve::{Definition, ErrorRule, Placed};
use super::{Dialect, Parts};
use crate::builtins::{add_library, standard_library};
use crate::engine::{Channel, Database, HandlerPolicy, Namespace, Predicate, Shapes};
use crate::policy::{Construct, Definitions, Marks, Raisers, Role, Scoped};
use crate::syntax::{Diagnostic, Syntax, SyntaxError, parse_text};
use crate::term::{Atom, Functor, Heap};

pub fn build(definition: Definition) -> Result<Dialect, Diagnostic> {
    let mut library = standard_library();
    for prelude in &definition.preludes {
        add_library(&mut library, &prelude.value).map_err(|error| prelude.locate(error))?;
    }
    if let Some(portable) = &definition.portable {
        link_portable(portable, &definition, &mut library)?;
    }
    let mut shapes = Shapes::default();
    definition.errors.iter().try_for_each(|rule| add_shape(&mut shapes, rule))?;
    Ok(Dialect(Arc::new(Parts { policies: policies(&definition), definition, library, shapes })))
}

fn predicate<const ARITY: u8>(Indicator(name): &Indicator<ARITY>) -> Predicate {
    let predicate = Predicate::new(name, ARITY);
    // Like any other library predicate, a construct gives way to a program's own, unless it is ISO's.
    if matches!((name.as_str(), ARITY), ("catch", 3) | ("throw", 1)) {
        predicate.protected()
    } else {
        predicate
    }
}

fn policies(definition: &Definition) -> Vec<Box<dyn HandlerPolicy>> {
    let portable = definition.portable.as_ref().map(|portable| &portable.value);

    let raise = portable
        .and_then(|portable| definition.raises.get(&portable.raise))
        .map(|raiser| (Predicate::new("raise", 1), raiser));
    let raisers = definition.raises.iter().map(|(name, raiser)| (predicate(name), raiser)).chain(raise);
    let raisers = raisers.map(|(predicate, raiser)| (predicate, Channel::new(&raiser.channel)));
    let mut policies: Vec<Box<dyn HandlerPolicy>> = vec![Box::new(Raisers(raisers.collect()))];

    if let Some(marks) = &definition.marks {
        policies.push(Box::new(Marks(
            [predicate(&marks.set), predicate(&marks.resume), predicate(&marks.current)].into(),
        )));
    }

    let handle = portable.and_then(|portable| definition.handlers.get(&portable.handle)).map(|handler| {
        Construct::new(
            Predicate::new("handle", 3),
            [Role::Goal, Role::Pattern, Role::Handler],
            handler.properties(),
        )
    });
    let constructs = definition
        .handlers
        .iter()
        .map(|(name, handler)| Construct::new(predicate(name), handler.arguments, handler.properties()));
    policies.push(Box::new(Scoped(constructs.chain(handle).collect())));

    if let Some(names) = &definition.definitions {
        let predicates = [&names.define, &names.revoke, &names.ask].map(predicate);
        policies.push(Box::new(Definitions::new(predicates, Channel::new(&names.channel))));
    }
    policies
}

/// Where `handle/3` or `raise/1` stands for a predicate of the prelude, gives that the second name.
fn link_portable(
    portable: &Placed<Portable>,
    definition: &Definition,
    library: &mut Database,
) -> Result<(), Diagnostic> {
    let Portable { handle, raise } = &portable.value;
    let names = [
        ("handle", 3, &handle.0, definition.handlers.contains_key(handle), "[handlers]"),
        ("raise", 1, &raise.0, definition.raises.contains_key(raise), "[raises]"),
    ];
    for (alias, arity, name, _, table) in names.into_iter().filter(|&(.., is_construct, _)| !is_construct) {
        let builtin =
            library.builtin(Functor::named(name, arity), Namespace::Library).cloned().ok_or_else(|| {
                let message =
                    format!("{alias} names {name}/{arity}, which is neither in {table} nor in the prelude");
                Diagnostic::error(message).at(portable.location.clone())
            })?;
        library.add_builtin(Functor::named(alias, arity), builtin);
    }
    Ok(())
}

fn add_shape(shapes: &mut Shapes, rule: &ErrorRule) -> Result<(), Diagnostic> {
    let (mut heap, syntax) = (Heap::default(), Syntax::default());
    let mut read = |text: &Placed<String>| {
        parse_text(&text.value, &mut heap, &syntax).map_err(|error| text.locate(error))
    };
    let (formal, ball) = (rule.formal.as_ref().map(&mut read).transpose()?, read(&rule.ball)?);
    for (name, variable) in &ball.variables {
        match formal.as_ref().and_then(|formal| formal.variables.get(name)) {
            Some(shared) if !Shapes::PARAMETERS.contains(&name.text()) => {
                heap.unify(variable.cell, shared.cell);
            }
            None if !Shapes::PARAMETERS.contains(&name.text()) && !name.text().starts_with('_') => {
                let error = rule.ball.locate(SyntaxError::new(
                    format!("unknown variable {}", name.text()),
                    variable.span.clone(),
                ));
                return Err(error.with_help(format!(
                    "a ball can use {}, and the variables of `formal`",
                    Shapes::PARAMETERS.join(", ")
                )));
            }
            _ => {}
        }
    }
    let pattern = formal.map_or_else(|| heap.new_var(), |formal| formal.term);
    let parameters = Shapes::PARAMETERS
        .map(|name| ball.variables.get(&Atom::new(name)).map_or_else(|| heap.new_var(), |known| known.cell));
    if ball.term.is_var()
        && heap.resolve(ball.term) != heap.resolve(pattern)
        && !parameters.contains(&ball.term)
    {
        return Err(Diagnostic::error("a ball cannot be an unbound variable").at(rule.ball.location.clone()));
    }
    shapes.add(&mut heap, pattern, ball.term, parameters);
    Ok(())
}
