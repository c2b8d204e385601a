//! The state that built-ins keep, and the goals that prepare it and observe it.

use super::grammar::Purpose;
use super::grammar::TableRow;
use crate::builtins::standard_flags;
use crate::syntax::{indicator, quote_atom};
use crate::term::Functor;

/// A piece of state.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum State {
    /// A predicate, and the text of one of its heads if a law has one.
    Predicate(Functor, Option<String>),
    /// The index of a [`Family`], and the text of a key.
    Keyed(usize, String),
}

/// Built-ins that keep state under a key. In its goals, `@` is the key.
struct Family {
    /// Each with the position of its key.
    members: &'static [(&'static str, usize, usize)],
    prepare: &'static [TableRow],
    observe: &'static [TableRow],
}

const GLOBALS: usize = 0;
const FLAGS: usize = 1;

const FAMILIES: [Family; 9] = [
    Family {
        members: &[
            ("nb_setval", 2, 0),
            ("b_setval", 2, 0),
            ("nb_getval", 2, 0),
            ("b_getval", 2, 0),
            ("nb_current", 2, 0),
        ],
        prepare: &[(1, 3, "nb_setval(@, Constant)"), (1, 2, "b_setval(@, Constant)")],
        observe: &[(1, 4, "nb_getval(@, Variable)")],
    },
    Family {
        members: &[("set_prolog_flag", 2, 0), ("current_prolog_flag", 2, 0)],
        prepare: &[],
        observe: &[(1, 4, "current_prolog_flag(@, Variable)")],
    },
    Family {
        members: &[("flag", 3, 0)],
        prepare: &[(1, 2, "flag(@, _, 7)"), (2, 1, "flag(@, _, Constant)")],
        observe: &[(1, 4, "flag(@, Variable, 0)")],
    },
    Family {
        members: &[
            ("recorda", 2, 0),
            ("recorda", 3, 0),
            ("recordz", 2, 0),
            ("recordz", 3, 0),
            ("recorded", 2, 0),
            ("recorded", 3, 0),
        ],
        prepare: &[(1, 3, "recordz(@, Constant)"), (2, 1, "recorded(@, _, _Reference), erase(_Reference)")],
        observe: &[(1, 4, "recorded(@, Variable)")],
    },
    Family {
        members: &[("op", 3, 2), ("current_op", 3, 2)],
        prepare: &[(1, 1, "op(200, xfy, @)"), (1, 1, "op(200, fy, @)"), (2, 1, "op(0, xfy, @)")],
        observe: &[(1, 4, "current_op(X, Y, @)")],
    },
    Family {
        members: &[
            ("open", 3, 0),
            ("open", 4, 0),
            ("tell", 1, 0),
            ("append", 1, 0),
            ("see", 1, 0),
            ("exists_file", 1, 0),
            ("delete_file", 1, 0),
        ],
        prepare: &[
            (1, 3, "open(@, write, _Stream), write(_Stream, 'u.\\n'), close(_Stream)"),
            (2, 1, "delete_file(@)"),
        ],
        observe: &[(1, 4, "read_file_to_string(@, Variable, [])")],
    },
    Family {
        members: &[("gensym", 2, 0), ("reset_gensym", 1, 0)],
        prepare: &[(1, 2, "gensym(@, _)")],
        observe: &[(1, 4, "gensym(@, Variable)")],
    },
    Family {
        members: &[("char_conversion", 2, 0), ("current_char_conversion", 2, 0)],
        prepare: &[(1, 2, "char_conversion(@, z)")],
        observe: &[(1, 4, "current_char_conversion(@, Variable)")],
    },
    Family {
        members: &[("debug", 1, 0), ("nodebug", 1, 0), ("debugging", 1, 0)],
        prepare: &[(1, 2, "debug(@)")],
        observe: &[(1, 4, "debugging(@)")],
    },
];

impl State {
    /// The family of a built-in, and the position of its key.
    pub fn family_of(builtin: Functor) -> Option<(usize, usize)> {
        FAMILIES.iter().enumerate().find_map(|(family, Family { members, .. })| {
            let (_, _, key) =
                members.iter().find(|&&(name, arity, _)| (name, arity) == builtin.spelling())?;
            Some((family, *key))
        })
    }

    /// A predicate and a global variable, for a search that knows of none.
    pub fn stock(predicate: &str, key: String) -> [State; 2] {
        [State::Predicate(Functor::named(predicate, 1), None), State::Keyed(GLOBALS, key)]
    }

    pub fn is_like(&self, other: &State) -> bool {
        match (self, other) {
            (State::Keyed(family, _), State::Keyed(others, _)) => family == others,
            _ => matches!((self, other), (State::Predicate(..), State::Predicate(..))),
        }
    }

    pub fn goals(&self, shows_terms: bool) -> Vec<(Purpose, (usize, u32, String))> {
        match self {
            State::Predicate(_, Some(head)) => vec![(Purpose::Prepare, (1, 2, format!("assertz({head})")))],
            State::Predicate(functor, None) => predicate_goals(*functor, shows_terms),
            State::Keyed(family, key) => {
                let Family { prepare, observe, .. } = FAMILIES[*family];
                let goals = [(Purpose::Prepare, prepare), (Purpose::Observe, observe)].into_iter().flat_map(
                    |(purpose, entries)| {
                        entries.iter().map(move |&(cost, weight, text)| {
                            (purpose, (cost, weight, text.replace('@', key)))
                        })
                    },
                );
                let values = standard_flags().filter(|(name, _)| *family == FLAGS && name == key);
                let settings = values.flat_map(|(_, values)| values);
                goals
                    .chain(
                        settings.map(|value| {
                            (Purpose::Prepare, (1, 2, format!("set_prolog_flag({key}, {value})")))
                        }),
                    )
                    .collect()
            }
        }
    }
}

fn predicate_goals(functor: Functor, shows_terms: bool) -> Vec<(Purpose, (usize, u32, String))> {
    let fact = call_text(functor, &["Constant1", "Constant2"], "Constant1");
    let (query, any) = (call_text(functor, &["Variable"], "_"), call_text(functor, &[], "_"));
    let mut goals = vec![
        (Purpose::Prepare, (1, 3, format!("assertz({fact})"))),
        (Purpose::Observe, (1, 3, query.clone())),
        (Purpose::Both, (1, 1, format!("retract({query})"))),
        (Purpose::Prepare, (2, 1, format!("retractall({any})"))),
        (Purpose::Prepare, (2, 1, format!("assertz(({any} :- write(w)))"))),
    ];
    goals.extend(shows_terms.then(|| (Purpose::Observe, (2, 3, format!("listing({})", indicator(functor))))));
    goals
}

/// A call of a predicate with these first arguments, and another for all the rest.
pub fn call_text(functor: Functor, first: &[&str], rest: &str) -> String {
    let args = Vec::from_iter((0..functor.arity()).map(|index| first.get(index).copied().unwrap_or(rest)));
    let name = quote_atom(functor.name());
    if args.is_empty() { format!("({name})") } else { format!("{name}({})", args.join(", ")) }
}
