//! Damaged programs, dialect files and law files: each is refused with a message, or else it runs.

use std::path::Path;

use catchpole::{Dialect, Experiment, Laws, Limits, Overlay, Program, Search};
use proptest::prelude::*;
use proptest::sample::{Index, select};

use crate::common::{self, generate::runner};

#[rustfmt::skip]
const PIECES: &[&str] = &[
    "(", ")", "[", "]", "{", "}", ",", "|", ".", ". ", "'", "\"", "`", "\\", "\\x", "\\\n", "%", "/*", "*/", "0'", "0x", "1.0e",
    "-", "- 1", ":-", "-->", "_", "X", "!", "\n", "\r", "\0", "\u{a0}", "\u{feff}", "é", "“", "😀", "99999999999999999999", "/0",
    "/255", "=", "\"\"", "[[", "#", "true", "\"goal\"", "\"iso\"", ":- op(200, xfy, a).", ":- if(fail).", ":- endif.",
];

fn texts(directories: &[&str], extension: &str) -> Vec<String> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let files = directories.iter().flat_map(|directory| std::fs::read_dir(root.join(directory)).unwrap());
    let mut paths: Vec<_> = files
        .map(|file| file.unwrap().path())
        .filter(|path| path.extension().is_some_and(|own| own == extension))
        .collect();
    paths.sort();
    paths.iter().map(|path| std::fs::read_to_string(path).unwrap()).collect()
}

/// One of the texts, with a few of its words or lines replaced by others of any text, or by odd pieces.
fn damaged(texts: Vec<String>) -> impl Strategy<Value = String> {
    let split = |text: &str, by_line: bool| -> Vec<String> {
        let ends_piece = |c: char| c == '\n' || (!by_line && !c.is_alphanumeric());
        let pieces = text
            .split_inclusive(ends_piece)
            .map(|piece| piece.split_at(if by_line { 0 } else { piece.trim_end_matches(ends_piece).len() }));
        pieces
            .flat_map(|(word, mark)| [word, mark])
            .filter(|piece| !piece.is_empty())
            .map(str::to_owned)
            .collect()
    };
    let donors = [false, true].map(|by_line| split(&texts.concat(), by_line));
    let edit = (
        any::<bool>(),
        any::<Index>(),
        0..3usize,
        any::<Index>(),
        prop::option::weighted(0.3, select(PIECES)),
    );
    (select(texts), prop::collection::vec(edit, 1..4)).prop_map(move |(text, edits)| {
        edits.into_iter().fold(text, |text, (by_line, place, removed, donor, odd)| {
            let mut pieces = split(&text, by_line);
            let start = place.index(pieces.len() + 1);
            let piece = odd.unwrap_or(donor.get::<String>(&donors[usize::from(by_line)])).to_owned();
            pieces.splice(start..pieces.len().min(start + removed), [piece]);
            pieces.concat()
        })
    })
}

fn limited(experiment: Experiment) -> Experiment {
    let mut limits = Limits::default();
    (limits.steps, limits.memory) = (Some(3000), 8 << 20);
    experiment.with_limits(limits)
}

#[test]
fn programs() {
    let soup = prop::collection::vec(select(PIECES), 0..24).prop_map(|pieces| pieces.concat());
    let text = prop_oneof![damaged(texts(&["examples", "tests/data/programs"], "pl")), soup, any::<String>()];
    let iso = common::dialect("iso");
    let check = |text: String| {
        let experiment = limited(
            Experiment::new(Program::new().with_text("p.pl", &text).keeping_going()).with_goal("main"),
        );
        for diagnostic in experiment
            .run(&iso, Overlay::new())
            .map_or_else(|rejected| rejected.errors, |outcome| outcome.warnings)
        {
            prop_assert!(!diagnostic.render(false).is_empty());
        }
        // The same text as a goal, and as data.
        drop(limited(common::experiment("", &text)).run(&iso, Overlay::new()));
        let reading =
            limited(common::experiment("", "repeat, catch(read(_T), _, fail), _T == end_of_file, !"));
        prop_assert_eq!(
            reading.run(&iso, Overlay::reading(std::io::Cursor::new(text))).unwrap().answers.len(),
            1
        );
        Ok(())
    };
    runner(400).run(&text, check).unwrap();
}

#[test]
fn dialect_files() {
    let mut files = texts(&["dialects"], "toml");
    files.push(include_str!("../examples/trap.toml").to_owned());
    let experiment =
        limited(common::experiment("", "handle((raise(a) ; atom_length(_, _)), E, write(E)), nonesuch"));
    let check = |text: String| {
        match Dialect::from_toml("<mine>", &text) {
            Ok(dialect) => prop_assert!(experiment.run(&dialect, Overlay::new()).is_ok()),
            Err(error) => prop_assert!(error.location.is_some(), "{} names no place", error.render(false)),
        }
        Ok(())
    };
    runner(1000).run(&damaged(files), check).unwrap();
}

#[test]
fn law_files() {
    let (dialects, mut search) = ([common::dialect("ciao")], Search::default());
    (search.cases, search.features) = (8, vec![catchpole::Feature::Core]);
    let files = vec![
        include_str!("../laws/unwinding.toml").to_owned(),
        include_str!("../examples/laws.toml").to_owned(),
    ];
    let check = |text: String| {
        match Laws::from_toml("laws.toml", &text) {
            Ok(laws) => drop(laws.test(&dialects, &search)),
            Err(error) => prop_assert!(
                error.render(false).contains("laws.toml"),
                "{} names no place",
                error.render(false)
            ),
        }
        Ok(())
    };
    runner(150).run(&damaged(files), check).unwrap();
}
