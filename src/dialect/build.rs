//! From a definition to the parts of a machine.

use std::sync::{Arc, OnceLock};

use super::file::{ErrorRule, Handler, Indicator, Portable, Raiser};
use super::resolve::Definition;
use super::{Dialect, PORTABLE_ROLES, Parts};
use crate::builtins::{add_prelude, standard_library};
use crate::engine::{
    Arg, Channel, Database, HandlerPolicy, Kept, LIBRARY_CONSTRUCTS, MetaArguments, Module, Predicate,
    Response, Shapes, to_body,
};
use crate::policy::{
    self, Bindings, Choices, Construct, ControlFlow, Definitions, ERROR_CLASSES, Fallback, Marks, Match,
    OwnFrame, Properties, Raisers, Role, Scoped,
};
use crate::syntax::settings::{Placed, Text};
use crate::syntax::{Diagnostic, Parsed, Syntax, SyntaxError, parse_text};
use crate::term::{Atom, Cell, Functor, Heap};

/// SWI-Prolog's `catch/3`, which libraries have under every dialect.
const LIBRARY_CATCH: Properties = Properties {
    control: ControlFlow::Unwind,
    matching: Match::Raise,
    bindings: Bindings::Undo,
    choices: Choices::Drop,
    own_frame: OwnFrame::Skip,
};

pub fn build(definition: Definition) -> Result<Dialect, Diagnostic> {
    let mut library = standard_library();
    for prelude in &definition.preludes {
        add_prelude(&mut library, &prelude.value).map_err(|error| prelude.locate(error))?;
    }
    if let Some(portable) = &definition.portable {
        link_portable(portable, &definition, &mut library)?;
    }
    let mut shapes = Shapes::default();
    definition.errors.iter().try_for_each(|rule| add_shape(&mut shapes, rule))?;
    let mut heap = Heap::default();
    let urgency =
        definition.urgency.iter().map(|text| read(text, &mut heap, &[]).map(|ball| heap.store(&[ball.term])));
    (shapes.urgency, shapes.abort) =
        (urgency.collect::<Result<_, _>>()?, definition.abort.as_deref().map(Atom::new));
    shapes.wakes_late = definition.wakes_late;
    definition.vocabulary.goals.iter().try_for_each(check_form)?;
    let policies = policies(&definition)?;
    Ok(Dialect(Arc::new(Parts {
        policies,
        is_extended: false,
        own_language: definition.language,
        definition,
        library,
        shapes,
        as_portable: false,
        names: OnceLock::new(),
    })))
}

fn predicate<const LEAST: u8, const MOST: u8>(
    Indicator { name, arity }: &Indicator<LEAST, MOST>,
) -> Predicate {
    let predicate = Predicate::new(name, *arity);
    // Like any other library predicate, a construct gives way to a program's own, unless it is ISO's.
    if matches!((name.as_str(), arity), ("catch", 3) | ("throw", 1)) {
        predicate.protected()
    } else {
        predicate
    }
}

impl Definition {
    /// The construct that `handle/3` stands for, unless it stands for a predicate of the prelude.
    pub(super) fn portable_handler(&self) -> Option<&Handler> {
        let Indicator { name, arity } = self.portable.as_ref()?.value.handle.clone();
        self.handlers.get(&Indicator { name, arity })
    }

    fn portable_raiser(&self) -> Option<&Raiser<Text>> {
        let Indicator { name, arity } = self.portable.as_ref()?.value.raise.clone();
        self.raises.get(&Indicator { name, arity })
    }
}

/// Later policies are asked about a raise first.
fn policies(definition: &Definition) -> Result<Vec<Arc<dyn HandlerPolicy>>, Diagnostic> {
    let raise = definition.portable_raiser().map(|raiser| (Predicate::new("raise", 1), raiser));
    let raisers = definition.raises.iter().map(|(name, raiser)| (predicate(name), raiser)).chain(raise);
    let raisers = raisers.map(|(predicate, Raiser { channel, unhandled })| {
        let unhandled = unhandled.as_ref().map(|goal| goal_template(goal, &["Ball"])).transpose()?;
        Ok(policy::Raiser { predicate, channel: Channel::new(channel), unhandled })
    });
    let [catch, throw] =
        LIBRARY_CONSTRUCTS.map(|(_, arity, name)| Predicate::new(name, arity as u8).hidden());
    // Where definitions are all that a dialect has, they must not take what a library means to catch itself.
    let is_private = definition.definitions.is_some() && definition.handlers.is_empty();
    let channel = if is_private { Channel::new("library") } else { Channel::THROW };
    let unhandled = is_private.then(|| {
        let mut heap = Heap::default();
        let ball = heap.new_var();
        let goal = heap.build("raise", &[ball]);
        let goal = Module::PRELUDE.qualify(&mut heap, goal);
        Kept::new(&mut heap, [goal, ball])
    });
    let raisers = raisers.chain([Ok(policy::Raiser { predicate: throw, channel, unhandled })]);
    let mut policies: Vec<Arc<dyn HandlerPolicy>> =
        vec![Arc::new(Raisers(raisers.collect::<Result<_, Diagnostic>>()?))];

    if let Some(fallback) = &definition.fallback {
        policies.push(Arc::new(Fallback {
            channel: Channel::new(&fallback.channel),
            when: fallback.when.iter().map(|(name, value)| (name.clone(), value.value.clone())).collect(),
            run: goal_template(&fallback.run, &["Ball", "Goal"])?,
        }));
    }
    if let Some(marks) = &definition.marks {
        let predicates = [predicate(&marks.set), predicate(&marks.resume), predicate(&marks.current)];
        policies.push(Arc::new(Marks(predicates.into())));
    }

    let construct = |predicate, roles: &[Role], handler: &Handler| {
        Construct::new(predicate, roles, handler.channels(), handler.properties())
    };
    let handle = definition.portable_handler();
    let handle = handle.map(|handler| construct(Predicate::new("handle", 3), &PORTABLE_ROLES, handler));
    let constructs = definition
        .handlers
        .iter()
        .map(|(name, handler)| construct(predicate(name), &handler.arguments, handler));
    let catch = Construct::new(catch, &PORTABLE_ROLES, vec![Channel::THROW, channel], LIBRARY_CATCH);
    policies.push(Arc::new(Scoped(constructs.chain(handle).chain([catch]).collect())));

    if let Some(names) = &definition.definitions {
        let [revoke, ask] = [&names.revoke, &names.ask].map(|name| name.as_ref().map(predicate));
        let channel = Channel::new(&names.channel);
        policies.push(Arc::new(Definitions::new(predicate(&names.define), revoke, ask, channel)));
    }
    Ok(policies)
}

/// Where `handle/3` or `raise/1` stands for a predicate of the prelude, gives that the second name.
fn link_portable(
    portable: &Placed<Portable>,
    definition: &Definition,
    library: &mut Database,
) -> Result<(), Diagnostic> {
    let Portable { handle, raise } = &portable.value;
    let complain = |message| Diagnostic::error(message).at(portable.location.clone());
    let handler = definition.portable_handler();
    if handler.is_some_and(|handler| !PORTABLE_ROLES.iter().all(|role| handler.arguments.contains(role))) {
        return Err(complain(format!("handle names {handle}, which takes no goal, pattern and handler")));
    }
    for (alias, functor, is_construct, table) in [
        ("handle", handle.functor(), handler.is_some(), "[handlers]"),
        ("raise", raise.functor(), definition.portable_raiser().is_some(), "[raises]"),
    ] {
        if !is_construct {
            let builtin = library.builtin(functor, Module::PRELUDE).cloned().ok_or_else(|| {
                complain(format!("{alias} names {functor:?}, which is neither in {table} nor in the prelude"))
            })?;
            let builtin = if alias == "handle" {
                builtin.calling(MetaArguments::NONE.with(0).with(2))
            } else {
                builtin
            };
            library.add_to_prelude(Functor::named(alias, functor.arity()), builtin);
        }
    }
    Ok(())
}

/// Reads a term whose variables are among `known`, or start with `_`.
fn read(text: &Text, heap: &mut Heap, known: &[&str]) -> Result<Parsed, Diagnostic> {
    let parsed = parse_text(&text.value, heap, &Syntax::default()).map_err(|error| text.locate(error))?;
    let is_unknown = |name: &str| !name.starts_with('_') && !known.contains(&name);
    match parsed.variables.iter().find(|(name, _)| is_unknown(name.text())) {
        None => Ok(parsed),
        Some((name, variable)) => Err(text
            .locate(SyntaxError::new(format!("unknown variable {}", name.text()), variable.span.clone()))
            .with_help(format!("this can use {}, and any variable that starts with _", known.join(", ")))),
    }
}

fn variable(parsed: &Parsed, heap: &mut Heap, name: &str) -> Cell {
    parsed.variables.get(&Atom::new(name)).map_or_else(|| heap.new_var(), |known| known.cell)
}

fn require_goal(text: &Text, term: Cell) -> Result<(), Diagnostic> {
    term.is_callable()
        .then_some(())
        .ok_or_else(|| Diagnostic::error("expected a goal").at(text.location.clone()))
}

fn check_form(text: &Text) -> Result<(), Diagnostic> {
    let mut heap = Heap::default();
    let form =
        parse_text(&text.value, &mut heap, &Syntax::default()).map_err(|error| text.locate(error))?.term;
    require_goal(text, to_body(&mut heap, Arg::new(form, 1)).unwrap_or(Cell::int(0)))
}

/// A goal, and then the variables for its parameters.
fn goal_template<const N: usize>(text: &Text, parameters: &[&str]) -> Result<Kept<N>, Diagnostic> {
    let mut heap = Heap::default();
    let parsed = read(text, &mut heap, parameters)?;
    require_goal(text, parsed.term)?;
    let terms = std::array::from_fn(|index| match index {
        0 => parsed.term,
        _ => variable(&parsed, &mut heap, parameters[index - 1]),
    });
    Ok(Kept::new(&mut heap, terms))
}

/// A prelude may have errors of any name, so only a near miss is taken for a slip.
fn read_formal(text: &Text, heap: &mut Heap) -> Result<Parsed, Diagnostic> {
    let parsed = parse_text(&text.value, heap, &Syntax::default()).map_err(|error| text.locate(error))?;
    let Some((name, _)) = heap.functor(parsed.term).map(Functor::spelling) else { return Ok(parsed) };
    let is_slip = |meant: &&str| strsim::osa_distance(name, meant) == 1;
    match ERROR_CLASSES.into_iter().map(|(class, _)| class).find(is_slip) {
        None => Ok(parsed),
        Some(meant) => Err(Diagnostic::error(format!("no built-in has the error `{name}`"))
            .at(text.location.clone())
            .with_help(format!("did you mean {meant}?"))),
    }
}

fn add_shape(
    shapes: &mut Shapes,
    ErrorRule { formal, ball, channel, run }: &ErrorRule<Text>,
) -> Result<(), Diagnostic> {
    let Some(text) = ball.as_ref().or(run.as_ref()) else { return Ok(()) };
    let mut heap = Heap::default();
    let formal = formal.as_ref().map(|text| read_formal(text, &mut heap)).transpose()?;
    let shared = formal.iter().flat_map(|formal| &formal.variables);
    // The first six parameters hide a variable of the formal term, and the later ones give way to it.
    let shared: Vec<_> = shared.filter(|(name, _)| !Shapes::PARAMETERS[..6].contains(&name.text())).collect();
    let known: Vec<&str> =
        Shapes::PARAMETERS.into_iter().chain(shared.iter().map(|(name, _)| name.text())).collect();
    let result = read(text, &mut heap, &known)?;
    if run.is_some() {
        require_goal(text, result.term)?;
    }
    let is_shared = |parameter| shared.iter().any(|(name, _)| name.text() == parameter);
    let parameters = Shapes::PARAMETERS
        .map(|name| if is_shared(name) { heap.new_var() } else { variable(&result, &mut heap, name) });
    for (name, in_formal) in shared {
        let in_result = variable(&result, &mut heap, name.text());
        heap.unify(in_result, in_formal.cell);
    }
    let pattern = formal.map_or_else(|| heap.new_var(), |formal| formal.term);
    let term = heap.resolve(result.term);
    if term.is_var() && !heap.occurs(term, pattern) && !parameters.contains(&term) {
        return Err(Diagnostic::error("a ball cannot be an unbound variable").at(text.location.clone()));
    }
    let channel = channel.as_deref().map_or(Channel::THROW, Channel::new);
    let response = if run.is_some() { Response::Run } else { Response::Raise(channel) };
    shapes.add(&mut heap, pattern, (response, term), parameters);
    Ok(())
}
