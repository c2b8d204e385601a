//! What a language is: each way in which languages differ, and each language's choices.
//!
//! Other code asks for the convention that it depends on, and never which language it has.

use super::operators::Specifier::{self, Fx, Xfx, Yfx};
use super::{DoubleQuotes, Escapes, Language};
use crate::term::TermConventions;

/// The choices that make a language. Unless it says otherwise, a switch that is off gives ISO's behaviour.
pub struct Conventions {
    pub terms: TermConventions,
    pub reading: Reading,
    pub writing: Writing,
    pub text: Text,
    pub modules: Modules,
    pub loading: Loading,
    pub built_ins: BuiltIns,
}

/// How text becomes terms.
pub struct Reading {
    /// Where its operators depart from the predefined ones: a priority, a specifier and some names.
    pub operators: &'static [(u16, Specifier, &'static str)],
    pub double_quotes: DoubleQuotes,
    pub nested_comments: bool,
    /// Any sign beyond ASCII can be part of a name such as `=..`.
    pub unicode_symbols: bool,
    /// `1 000`, `0xFF_FF`, `1.0Inf` and `0''` are numbers, and so is `1e9` even where `e9` is an operator.
    pub extended_numbers: bool,
    /// Quoted text may span lines, and `\c` passes over layout.
    pub extended_quotes: bool,
    /// A quoted name is no prefix operator, `- 1` is no number, and a bar does not end an argument.
    /// A name may be both an infix and a postfix operator.
    pub extended_operators: bool,
    /// What goes beyond the standard is noted, so that the flag `iso` can refuse it.
    pub notes_extensions: bool,
    /// Dicts, quasi-quotations, rationals and `f()` are recognised, to be refused by name.
    pub names_unsupported_syntax: bool,
}

/// How terms become text.
pub struct Writing {
    /// What comes before the number of a variable that has no name.
    pub variable_prefix: &'static str,
    /// `'$VAR'('X')` is written as `X`, and `write_canonical/1` gives variables letters.
    pub named_variables: bool,
    /// Exponents have a sign, and there are `1.0Inf` and `1.5NaN`.
    pub extended_floats: bool,
    pub escapes: Escapes,
    /// The escapes of `write_term/2`, `print/1` and listings, if they are others.
    pub display_escapes: Option<Escapes>,
    /// Spaces keep operators apart where the standard has brackets, and lists keep their notation under
    /// `ignore_ops`.
    pub spaced_operators: bool,
    /// A cyclic term is written whole, as `@(S_1,[S_1=f(S_1)])`, and not cut off with `...`.
    pub whole_cycles: bool,
    /// A listing also lays out grammar rules, bare control constructs and long goals.
    pub extended_listing: bool,
    /// `format/2` keeps its column stops past the end of a line, and pads from the middle.
    pub lasting_columns: bool,
    /// `format/2` checks each value against its directive, and has errors of its own, such as
    /// `format(Message)`.
    pub checked_format: bool,
}

/// What the built-ins take for text, and give.
pub struct Text {
    /// The built-ins for strings give strings, and not atoms.
    pub strings: bool,
    /// Most built-ins take any kind of text for any other, and their errors say so.
    pub interchangeable: bool,
    /// `char_type/2` has all its classes, over all of Unicode, and case changes one character at a time.
    pub unicode_classes: bool,
}

/// What a module keeps to itself.
pub struct Modules {
    /// A module sees only what it defines, imports or inherits. Otherwise modules are another system's markup
    /// on one program, in which a name with a sole definition can be called from anywhere.
    pub own_predicates: bool,
    /// Operators and the flag `unknown` belong to a module, and a file's changes to syntax end with it.
    pub own_syntax: bool,
    /// Meta-arguments, clause bodies and the indicators in errors say which module they belong to.
    pub qualified_terms: bool,
    /// A bad header, import list or qualifier is an error. Otherwise it is taken for another system's.
    pub checked_declarations: bool,
}

/// What a program's text may have.
pub struct Loading {
    /// `Head => Body`, `$/0` and `det/1` check that a predicate is deterministic.
    pub determinism_checks: bool,
    /// A grammar rule may push back any body, and have a partial list of terminals.
    pub extended_grammar_rules: bool,
    /// The program's `exception/3` and `file_search_path/2` are asked, hooks are multifile from the start,
    /// and `end_of_file` is expanded.
    pub hooks: bool,
    /// A program counts on an installed system's libraries, so `main/0` is supplied and what is missing is
    /// named.
    pub system_libraries: bool,
}

/// How the other built-ins behave.
pub struct BuiltIns {
    /// Arithmetic follows `arith/extended.rs`, unless the flag `iso` is on.
    pub extended_arithmetic: bool,
    /// The built-ins for terms and lists have more modes, and leave their results unchecked.
    pub extended_modes: bool,
    /// An option may be written `Name = Value`, and an unknown one is ignored.
    pub lenient_options: bool,
    /// Any stream carries text or bytes, and streams have more aliases, modes and properties.
    pub extended_streams: bool,
    /// Static procedures can be inspected, abolished and made dynamic.
    pub open_static_code: bool,
    /// `current_predicate/1` sees built-ins, and `predicate_property/2` has more properties.
    pub extended_properties: bool,
    /// There are more flags, setting an unknown one creates it, and switches are `true` or `false`.
    pub open_flags: bool,
    /// A global variable gives its value itself, and not a copy.
    pub shared_globals: bool,
}

const ISO: Conventions = Conventions {
    terms: TermConventions { numbers_by_value: false, reserved_nil: false },
    reading: Reading {
        operators: &[],
        double_quotes: DoubleQuotes::Codes,
        nested_comments: false,
        unicode_symbols: false,
        extended_numbers: false,
        extended_quotes: false,
        extended_operators: false,
        notes_extensions: true,
        names_unsupported_syntax: false,
    },
    writing: Writing {
        variable_prefix: "_G",
        named_variables: false,
        extended_floats: false,
        escapes: Escapes::Octal,
        display_escapes: None,
        spaced_operators: false,
        whole_cycles: false,
        extended_listing: false,
        lasting_columns: false,
        checked_format: false,
    },
    text: Text { strings: false, interchangeable: false, unicode_classes: false },
    modules: Modules {
        own_predicates: false,
        own_syntax: false,
        qualified_terms: false,
        checked_declarations: false,
    },
    loading: Loading {
        determinism_checks: false,
        extended_grammar_rules: false,
        hooks: false,
        system_libraries: false,
    },
    built_ins: BuiltIns {
        extended_arithmetic: false,
        extended_modes: false,
        lenient_options: false,
        extended_streams: false,
        open_static_code: false,
        extended_properties: false,
        open_flags: false,
        shared_globals: false,
    },
};

const SWI: Conventions = Conventions {
    terms: TermConventions { numbers_by_value: true, reserved_nil: true },
    reading: Reading {
        operators: &[
            (1200, Xfx, "=>"),
            (1150, Fx, "module_transparent public table thread_initialization thread_local volatile"),
            (800, Xfx, ":="),
            (700, Xfx, "as :< >:<"),
            (400, Yfx, "rdiv xor"),
            (1, Fx, "$"),
        ],
        double_quotes: DoubleQuotes::String,
        nested_comments: true,
        unicode_symbols: true,
        extended_numbers: true,
        extended_quotes: true,
        extended_operators: true,
        notes_extensions: false,
        names_unsupported_syntax: true,
    },
    writing: Writing {
        variable_prefix: "_",
        named_variables: true,
        extended_floats: true,
        escapes: Escapes::Hexadecimal,
        display_escapes: Some(Escapes::Unicode),
        spaced_operators: true,
        whole_cycles: true,
        extended_listing: true,
        lasting_columns: true,
        checked_format: true,
    },
    text: Text { strings: true, interchangeable: true, unicode_classes: true },
    modules: Modules {
        own_predicates: true,
        own_syntax: true,
        qualified_terms: true,
        checked_declarations: true,
    },
    loading: Loading {
        determinism_checks: true,
        extended_grammar_rules: true,
        hooks: true,
        system_libraries: true,
    },
    built_ins: BuiltIns {
        extended_arithmetic: true,
        extended_modes: true,
        lenient_options: true,
        extended_streams: true,
        open_static_code: true,
        extended_properties: true,
        open_flags: true,
        shared_globals: true,
    },
};

impl Language {
    /// That of the libraries, both built in and installed.
    pub(crate) const OF_LIBRARIES: Language = Language::Swi;

    #[inline(always)]
    pub(crate) fn conventions(self) -> &'static Conventions {
        match self {
            Language::Iso => &ISO,
            Language::Swi => &SWI,
        }
    }
}
