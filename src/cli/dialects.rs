//! `catchpole dialects`.

use std::fmt::Write;

use super::arguments::{Dialects, TextOrJson};
use super::{Status, exit};
use crate::dialect::Dialect;

pub fn dialects(arguments: &Dialects) -> Status {
    let format = arguments.output.format()?;
    let chosen = arguments.name.as_deref().or(arguments.dialect.as_deref()).map(Dialect::find).transpose()?;
    match (format, chosen) {
        (TextOrJson::Text, Some(dialect)) => arguments.output.write(dialect.source())?,
        (TextOrJson::Text, None) => {
            arguments.output.write(Dialect::shipped().iter().map(describe).collect::<Vec<_>>().join("\n"))?
        }
        (TextOrJson::Json, chosen) => {
            let dialects = chosen.map_or_else(Dialect::shipped, |dialect| vec![dialect]);
            let dialects =
                Vec::from_iter(dialects.into_iter().map(|dialect| arguments.language.apply(dialect)));
            arguments.output.write_json(&std::collections::BTreeMap::from([("dialects", dialects)]))?;
        }
    }
    Ok(exit::SUCCESS)
}

fn describe(dialect: &Dialect) -> String {
    let mut text = format!("{}: {}\n", dialect.name(), dialect.summary());
    for (construct, properties) in dialect.constructs() {
        let _ = writeln!(text, "  {construct:<20}{properties}");
    }
    text
}
