//! `catchpole tree`.

use super::arguments::{Tree, TreeFormat};
use super::compare::report_once;
use super::{Status, exit};
use crate::host::Overlay;

pub fn tree(arguments: &Tree) -> Status {
    let (format, dialect) = (arguments.output.format()?, arguments.study.input.dialect(&arguments.dialect)?);
    let world = Overlay::reading(std::io::stdin());
    let drawing = arguments.study.experiment()?.draw(&dialect, world, arguments.max_nodes.get())?;
    let outcome = &drawing.outcome;
    report_once([outcome].into_iter());
    match format {
        TreeFormat::Json => arguments.output.write_json(&drawing)?,
        TreeFormat::Dot => {
            let count = outcome.answers.len();
            let title = format!(
                "{}: {count} answer{}, {}",
                outcome.dialect,
                if count == 1 { "" } else { "s" },
                outcome.end
            );
            let title: String = title.chars().take(160).collect();
            arguments.output.write(&drawing.tree.dot(&title).to_string())?;
        }
    }
    Ok(exit::SUCCESS)
}
