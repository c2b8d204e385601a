//! What a program can ask about the loading of it.

use std::path::Path;

use super::search::{Located, locate};
use crate::builtins::Registry;
use crate::builtins::arguments::each_row;
use crate::engine::{Flow, Loading, Machine, Step};
use crate::term::Cell;

pub(super) fn install(registry: &mut Registry) {
    registry.library("prolog_load_context", 2, prolog_load_context);
    registry.library("source_location", 2, |m| {
        let place = m
            .loader
            .reading()
            .and_then(|loading| Some([name(path(loading)), Cell::count(loading.directive.as_ref()?.line())]));
        each_row(m, place.as_slice())
    });
    registry.library("source_file", 1, |m| {
        each_row(m, &Vec::from_iter(m.loader.loaded.keys().map(|file| [name(file)])))
    });
    registry.library("exists_source", 1, |m| {
        Ok(locate(m, m.args::<1>()[0], None).is_ok_and(|found| !matches!(found, Located::Absent)).into())
    });
    registry.library("exists_source", 2, |m| match locate(m, m.args::<1>()[0], None) {
        Ok(Located::File(file)) => m.unify(m.args::<2>()[1], name(&file.identity)),
        _ => Ok(Flow::Fail),
    });
}

fn path(loading: &Loading) -> &Path {
    loading.path.as_deref().unwrap_or(loading.source.name.as_ref())
}

fn name(path: &Path) -> Cell {
    Cell::from(&*path.to_string_lossy())
}

fn prolog_load_context(m: &mut Machine) -> Step {
    let ([key, value], module) = (m.args(), m.loader.source_module());
    let Some(loading) = m.loader.reading().filter(|_| *key != "module".into()) else {
        return m.unify_all([(key, "module".into()), (value, module.into())]);
    };
    let source = m.loader.stack.iter().find(|outer| outer.load == loading.load).unwrap_or(loading);
    let rows = [
        ("module", module.into()),
        ("source", name(path(source))),
        ("file", name(path(loading))),
        ("directory", name(path(loading).parent().unwrap_or(Path::new(".")))),
        ("dialect", m.syntax.language.name().into()),
    ];
    each_row(m, &rows.map(|(key, value)| [key.into(), value]))
}
