//! Dialect files and law files for a reader to start from, and changes to them that keep the rest of their text.

use catchpole::Dialect;
use serde_json::{Value, json};
use toml_edit::{DocumentMut, Item, Table};

use crate::notices::Failure;
use crate::setup::own_dialect;

const LAW_FILES: [&str; 2] =
    [include_str!("../../laws/unwinding.toml"), include_str!("../../laws/control.toml")];

/// The keys of a handler that are a choice between two values.
const PROPERTIES: [(&str, [&str; 2]); 5] = [
    ("control", ["unwind", "resume"]),
    ("match", ["entry", "raise"]),
    ("bindings", ["undo", "keep"]),
    ("choices", ["drop", "keep"]),
    ("own_frame", ["skip", "see"]),
];

fn parse(file: &str) -> Result<DocumentMut, Failure> {
    file.parse().map_err(Failure::because)
}

/// The shipped dialects, and each shipped law as a file of its own.
pub fn catalogue() -> Result<Value, Failure> {
    let dialects =
        Dialect::shipped().into_iter().map(|own| json!({ "name": own.name(), "summary": own.summary() }));
    let mut laws = Vec::new();
    for file in LAW_FILES {
        let file = parse(file)?;
        let tables = file["law"].as_array_of_tables().into_iter().flatten();
        laws.extend(tables.map(|law| json!({ "name": law["name"].as_str(), "file": alone(law, &file) })));
    }
    Ok(json!({ "dialects": Vec::from_iter(dialects), "laws": laws, "properties": PROPERTIES }))
}

fn alone(law: &Table, file: &DocumentMut) -> String {
    let line = |(key, value): (&str, &Item)| format!("{key} ={value}\n");
    let variables = file["variables"].as_table().into_iter().flatten().map(line);
    let program = file.get("program").map(|program| line(("program", program)) + "\n").unwrap_or_default();
    format!(
        "{program}[[law]]\n{}\n[variables]\n{}",
        String::from_iter(law.iter().map(line)),
        String::from_iter(variables)
    )
}

/// All that a file's dialect has, with what it inherits.
pub fn describe(file: &str) -> Result<Value, Failure> {
    serde_json::to_value(own_dialect(file)?).map_err(Failure::because)
}

/// A dialect that acts as a shipped one, with the construct behind its `handle/3` written out.
pub fn derive(parent: &str) -> Result<Value, Failure> {
    let file = format!("name = \"mine\"\nextends = \"{}\"\n", Dialect::find(parent)?.name());
    let (dialect, mut document) = (describe(&file)?, parse(&file)?);
    if let Some(handler) = dialect["portable"]["handle"].as_str() {
        table_of(handler, &mut document, &dialect);
    }
    Ok(document.to_string().into())
}

pub fn set_property(file: &str, handler: &str, property: &str, value: &str) -> Result<Value, Failure> {
    // Two properties may have to change together, and between the two changes the file is no dialect.
    let (dialect, mut document) = (describe(file).unwrap_or_default(), parse(file)?);
    let table = table_of(handler, &mut document, &dialect);
    let table = table.ok_or_else(|| Failure::because(format_args!("own.toml has no table for {handler}")))?;
    let (item, mut value) = (&mut table[property], toml_edit::Value::from(value));
    if let Some(old) = item.as_value() {
        value.decor_mut().clone_from(old.decor());
    }
    *item = value.into();
    Ok(document.to_string().into())
}

/// A handler's table, which is written out if it is only inherited.
fn table_of<'a>(handler: &str, document: &'a mut DocumentMut, dialect: &Value) -> Option<&'a mut Item> {
    if document.get("handlers").and_then(|handlers| handlers.get(handler)).is_none() {
        let inherited = dialect["handlers"][handler].as_object()?;
        let keys = ["arguments", "channel"].into_iter().chain(PROPERTIES.map(|(key, _)| key));
        // These values are written alike in JSON and in TOML.
        let table: Table = keys
            .filter_map(|key| Some((key, inherited.get(key)?.to_string().parse::<toml_edit::Value>().ok()?)))
            .collect();
        let mut none = Table::new();
        none.set_implicit(true);
        document.entry("handlers").or_insert(none.into()).as_table_like_mut()?.insert(handler, table.into());
    }
    document.get_mut("handlers")?.get_mut(handler).filter(|table| table.is_table_like())
}
