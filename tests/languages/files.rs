//! Language files.

use catchpole::{Language, LanguageDefinition};

use crate::common::{self, Workspace};

const MINE: &str = r#"format = 1
name = "mine"
extends = "iso"
prelude = ["prelude.pl"]
refused_libraries = "solver*"

[libraries]
twins = "twins.pl"

[operators]
"700 xfx" = "likes"

[reading]
double_quotes = "atom"

[flags]
dialect = "mine"

[unsupported]
windows = "open_window/1"
"#;

fn workspace(language: &str) -> Workspace {
    Workspace::with(&[
        ("own/mine.toml", language),
        ("own/prelude.pl", ":- module(prelude, [backwards/2 as append]).\nbackwards(X, [X])."),
        ("own/twins.pl", ":- module(twins, [twin/2]).\ntwin(X, X-X)."),
    ])
}

fn run(workspace: &Workspace, goal: &str) -> common::Finished {
    workspace.catchpole(&["run", "--language", "own/mine.toml", "-g", goal])
}

#[test]
fn a_user_s_language_has_its_own_syntax_flags_and_predicates() {
    let workspace = workspace(MINE);
    let goal = "X = (a likes \"b\"), current_prolog_flag(dialect, D), append(1, L), use_module(library(twins)), twin(a, T)";
    assert_eq!(run(&workspace, goal).stdout, "X = (a likes b), D = mine, L = [1], T = a-a\n");
    assert!(run(&workspace, "open_window(a)").stderr.contains("does not support windows"));
    assert!(run(&workspace, "use_module(library(solver2))").stderr.contains("library(solver2)"));
}

#[test]
fn a_mistake_is_named_with_its_place() {
    for (right, wrong, cause, place) in [
        ("format = 1", "format = 2", "format", "mine.toml:1:"),
        ("extends = \"iso\"", "extends = \"yap\"", "unknown language `yap`", "mine.toml:3:"),
        ("extends = \"iso\"", "extends = \"mine.toml\"", "circle", "mine.toml:"),
        ("prelude.pl", "absent.pl", "absent.pl", "mine.toml:4:"),
        ("700 xfx", "700 xyz", "xyz", "mine.toml:11:"),
        ("double_quotes", "double_quote", "double_quote", "mine.toml:14:"),
        ("\"atom\"", "\"text\"", "text", "mine.toml:14:"),
    ] {
        let finished = run(&workspace(&MINE.replacen(right, wrong, 1)), "true");
        let is_named = finished.stderr.contains(cause) && finished.stderr.contains(place);
        assert!(finished.code == 2 && is_named, "{wrong}: {}", finished.stderr);
    }
    let broken = workspace(MINE);
    broken.write("own/twins.pl", b":- module(twins, [twin/2]).\ntwin(X, X-.");
    assert!(run(&broken, "true").stderr.contains("twins.pl:2:"));
}

/// A user's file is checked whole, with what it inherits.
#[test]
fn all_the_prolog_of_the_shipped_languages_is_valid() {
    for language in [Language::Swi, Language::Sicstus, Language::Ciao, Language::Eclipse] {
        let text = format!("format = 1\nname = \"own\"\nextends = \"{}\"", language.name());
        assert_eq!(LanguageDefinition::from_toml("own.toml", &text).unwrap().name(), "own");
    }
    assert_eq!(LanguageDefinition::from(Language::Ciao).name(), "ciao");
}

#[test]
fn the_manual_has_every_convention() {
    let manual = std::fs::read_to_string("docs/language-files.md").unwrap();
    let iso: toml::Table = std::fs::read_to_string("languages/iso.toml").unwrap().parse().unwrap();
    let tables = iso.iter().filter(|(name, _)| *name != "operators").filter_map(|(_, own)| own.as_table());
    for key in tables.flat_map(toml::Table::keys) {
        assert!(manual.contains(&format!("`{key}`")), "{key}");
    }
}
