//! What is known of the built-ins in every language, without running them.

use crate::term::Functor;

/// It writes its last argument.
pub fn writes(functor: Functor) -> bool {
    matches!(functor.spelling(), ("write" | "writeq" | "writeln" | "print" | "write_canonical", 1 | 2))
}

/// If its first argument is a stream, a harmless call that needs that stream to be there.
pub fn use_of_stream(functor: Functor, stream: &str) -> Option<String> {
    match functor.spelling() {
        ("nl" | "flush" | "flush_output" | "set_output", 1)
        | ("write" | "writeq" | "writeln" | "print" | "write_canonical" | "put" | "put_char" | "tab", 2)
        | ("format" | "printf" | "write_term", 3) => Some(format!("write({stream}, '')")),
        ("set_input", 1) | ("read" | "get" | "get_char" | "peek_char", 2) | ("read_term", 3) => {
            Some(format!("read({stream}, _)"))
        }
        _ => None,
    }
}

/// It evaluates an argument or two.
pub fn evaluates(functor: Functor) -> bool {
    matches!(functor.spelling(), ("is" | "<" | ">" | "=<" | ">=" | "=:=" | "=\\=", 2))
}

fn only_looks(functor: Functor) -> bool {
    matches!(
        functor.spelling(),
        ("\\=" | "==" | "\\==" | "@<" | "@>" | "@=<" | "@>=", 2)
            | (
                "var"
                    | "nonvar"
                    | "atom"
                    | "number"
                    | "atomic"
                    | "compound"
                    | "callable"
                    | "integer"
                    | "float"
                    | "ground"
                    | "is_list",
                1
            )
            | ("nl" | "false" | "repeat" | "flush_output" | "halt" | "abort", 0)
    ) || (writes(functor) && functor.arity() == 1)
}

/// It changes the clauses of the predicate in its argument.
pub fn changes_clauses(functor: Functor) -> bool {
    matches!(functor.spelling(), ("assert" | "asserta" | "assertz" | "retract" | "retractall", 1))
}

/// It has no errors.
pub fn never_faults(functor: Functor) -> bool {
    only_looks(functor) || matches!(functor.spelling(), ("=" | "copy_term" | "member", 2) | ("append", 3))
}

pub fn never_binds(functor: Functor) -> bool {
    only_looks(functor)
        || writes(functor)
        || (evaluates(functor) && functor.name().text() != "is")
        || matches!(
            functor.spelling(),
            ("assert" | "asserta" | "assertz" | "retractall", 1) | ("format", 1 | 2)
        )
}

/// What it does depends on its arguments alone, and it changes nothing, so it can be tried.
pub fn is_pure(functor: Functor) -> bool {
    evaluates(functor)
        || matches!(
            functor.spelling(),
            ("functor" | "arg" | "atom_concat" | "compare", 3)
                | (
                    "=.."
                        | "atom_length"
                        | "atom_chars"
                        | "atom_codes"
                        | "char_code"
                        | "number_chars"
                        | "number_codes",
                    2
                )
                | ("atom_number" | "succ" | "sort" | "msort" | "keysort", 2)
                | ("sub_atom", 5)
        )
}
