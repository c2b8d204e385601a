//! What was written for a release keeps working. No change edits the files in `tests/released/`. Those at its top are
//! from commit `9df0ee5`, and each later release has a folder there.

use std::collections::{BTreeMap, BTreeSet};
use std::process::Command;

use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::Value;

use crate::common::{Finished, feed};

#[allow(dead_code, reason = "it has a `main`")]
#[path = "released/retry.rs"]
#[rustfmt::skip]
mod retry;

#[allow(dead_code, reason = "it has a `main`")]
#[path = "released/7b8a69d/retry.rs"]
#[rustfmt::skip]
mod second_retry;

const RELEASES: [&str; 2] = ["tests/released", "tests/released/7b8a69d"];

/// The entries of a JSON file of each release, each with its release.
fn in_each<All: DeserializeOwned + IntoIterator>(
    file: &str,
) -> impl Iterator<Item = (&'static str, All::Item)> {
    RELEASES.into_iter().flat_map(move |release| {
        let all: All = serde_json::from_slice(&std::fs::read(format!("{release}/{file}")).unwrap()).unwrap();
        all.into_iter().map(move |entry| (release, entry))
    })
}

fn catchpole(release: &str, arguments: &str) -> Finished {
    let mut command = Command::new(env!("CARGO_BIN_EXE_catchpole"));
    feed(command.args(shlex::split(arguments).unwrap()).current_dir(release), b"")
}

#[test]
fn the_rust_example_runs() {
    assert!(retry::report().unwrap().contains("cake"));
    assert!(second_retry::report().unwrap().contains("cake"));
}

#[test]
fn dialect_files_run_as_they_did() {
    for (release, (path, released)) in in_each::<BTreeMap<String, Value>>("outcomes.json") {
        let outcome =
            catchpole(release, &format!("run program.pl -g main(X) --all -d {path} --format json")).json();
        released
            .as_object()
            .unwrap()
            .iter()
            .for_each(|(key, value)| assert_eq!(&outcome[key], value, "{path}"));
    }
}

#[test]
fn law_files_open_whole() {
    let files = |release| {
        std::fs::read_dir(format!("{release}/laws")).unwrap().map(move |file| (release, file.unwrap()))
    };
    for (release, file) in RELEASES.into_iter().flat_map(files) {
        let (path, text) =
            (format!("laws/{}", file.file_name().display()), std::fs::read_to_string(file.path()).unwrap());
        let report = catchpole(release, &format!("laws {path} -d iso --cases 100 --format json")).json();
        assert_eq!(report["laws"].as_array().unwrap().len(), text.matches("[[law]]").count(), "{path}");
    }
}

#[test]
fn flags_and_their_values_remain() {
    for (release, (command, flags)) in
        in_each::<BTreeMap<String, BTreeMap<String, Vec<String>>>>("flags.json")
    {
        let help = catchpole(release, &format!("{command} --help")).stdout;
        let words = Vec::from_iter(help.split(|c: char| !c.is_alphanumeric() && c != '-'));
        for (names, values) in flags {
            let after = |name| words.iter().position(|&word| word == name).map(|index| &words[index..]);
            for name in names.split(' ') {
                let rest = after(name).unwrap_or_else(|| panic!("{command} has lost {name}"));
                assert!(
                    values.iter().all(|value| rest.contains(&value.as_str())),
                    "{command} {name} {values:?}"
                );
            }
        }
    }
}

/// The path and the type of each value. `*` is any item of an array, or any dialect that has a verdict.
fn fields(value: &Value, path: &str, all: &mut BTreeSet<String>) {
    let kind = match value {
        Value::Null => return,
        Value::Bool(_) => "boolean",
        Value::Number(_) => "number",
        Value::String(_) => "string",
        Value::Array(items) => {
            items.iter().for_each(|item| fields(item, &format!("{path}/*"), all));
            "array"
        }
        Value::Object(entries) => {
            for (key, item) in entries {
                fields(item, &format!("{path}/{}", if path.ends_with("/verdicts") { "*" } else { key }), all);
            }
            "object"
        }
    };
    all.insert(format!("{path}: {kind}"));
}

#[test]
fn exit_codes_and_json_fields_remain() {
    #[derive(Deserialize)]
    struct Released {
        command: String,
        code: i32,
        fields: BTreeSet<String>,
    }
    for (release, released) in in_each::<Vec<Released>>("commands.json") {
        let (finished, mut found) = (catchpole(release, &released.command), BTreeSet::new());
        let values = serde_json::Deserializer::from_str(&finished.stdout).into_iter().map_while(Result::ok);
        values.for_each(|value| fields(&value, "", &mut found));
        // Which counterexample is found may change, and one side of it or both may have no answer.
        let is_promised = |field: &&String| !field.contains("_outcome/answers/*");
        let lost = Vec::from_iter(released.fields.difference(&found).filter(is_promised));
        assert_eq!((finished.code, lost), (released.code, vec![]), "{}", released.command);
    }
}
