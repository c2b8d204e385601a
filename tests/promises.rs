//! What was written for a release keeps working. No change edits `tests/released/`, which is from commit `9df0ee5`.

use std::collections::{BTreeMap, BTreeSet};
use std::process::Command;

use serde::Deserialize;
use serde_json::Value;

use crate::common::{Finished, feed};

#[allow(dead_code, reason = "it has a `main`")]
#[path = "released/retry.rs"]
#[rustfmt::skip]
mod retry;

fn catchpole(arguments: &str) -> Finished {
    let mut command = Command::new(env!("CARGO_BIN_EXE_catchpole"));
    feed(command.args(shlex::split(arguments).unwrap()).current_dir("tests/released"), b"")
}

#[test]
fn the_rust_example_runs() {
    assert!(retry::report().unwrap().contains("cake"));
}

#[test]
fn dialect_files_run_as_they_did() {
    let outcomes: BTreeMap<String, Value> =
        serde_json::from_str(include_str!("released/outcomes.json")).unwrap();
    for (path, released) in outcomes {
        let outcome = catchpole(&format!("run program.pl -g main(X) --all -d {path} --format json")).json();
        released
            .as_object()
            .unwrap()
            .iter()
            .for_each(|(key, value)| assert_eq!(&outcome[key], value, "{path}"));
    }
}

#[test]
fn law_files_open_whole() {
    for path in ["laws/laws.toml", "laws/unwinding.toml"] {
        let text = std::fs::read_to_string(format!("tests/released/{path}")).unwrap();
        let report = catchpole(&format!("laws {path} -d iso --cases 100 --format json")).json();
        assert_eq!(report["laws"].as_array().unwrap().len(), text.matches("[[law]]").count(), "{path}");
    }
}

#[test]
fn flags_and_their_values_remain() {
    let commands: BTreeMap<String, BTreeMap<String, Vec<String>>> =
        serde_json::from_str(include_str!("released/flags.json")).unwrap();
    for (command, flags) in commands {
        let help = catchpole(&format!("{command} --help")).stdout;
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
    for released in serde_json::from_str::<Vec<Released>>(include_str!("released/commands.json")).unwrap() {
        let (finished, mut found) = (catchpole(&released.command), BTreeSet::new());
        let values = serde_json::Deserializer::from_str(&finished.stdout).into_iter().map_while(Result::ok);
        values.for_each(|value| fields(&value, "", &mut found));
        let lost = Vec::from_iter(released.fields.difference(&found));
        assert_eq!((finished.code, lost), (released.code, vec![]), "{}", released.command);
    }
}
