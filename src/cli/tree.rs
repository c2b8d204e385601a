//! `catchpole tree`.

use super::arguments::{Tree, ViewName};
use super::formats::TreeFormat;
use super::outcomes::report_once;
use super::{Status, exit};
use crate::host::Overlay;
use crate::tree::{TreeOptions, TreeView};

pub fn tree(arguments: &Tree) -> Status {
    let (format, dialect) = (arguments.output.format()?, arguments.study.input.dialect(&arguments.dialect)?);
    let options = TreeOptions {
        view: if arguments.view == ViewName::Proof { TreeView::Proof } else { TreeView::Search },
        answer: arguments.answer.get(),
        max_nodes: arguments.max_nodes.get(),
        library: arguments.library,
        legend: !arguments.no_legend,
    };
    let drawing =
        arguments.study.experiment()?.draw(&dialect, Overlay::reading(std::io::stdin()), &options)?;
    report_once([&drawing.outcome].into_iter());
    match format {
        TreeFormat::Dot => arguments.output.write(drawing.tree.dot()),
        TreeFormat::Json => arguments.output.write_json(&drawing),
        TreeFormat::Svg => arguments.output.write(drawing.tree.svg()),
        TreeFormat::Html => arguments.output.write(drawing.tree.html()),
        TreeFormat::Text => arguments.output.write(drawing.tree.text()),
    }?;
    Ok(exit::SUCCESS)
}
