//! Files and their names.

use std::io::{self, SeekFrom};
use std::path::{Component, Path, PathBuf};

use super::Registry;
use super::io::file_fault;
use super::spelling::Form;
use crate::engine::{Arg, Fault, Flow, Formal, Machine, Object, OpenMode, Step};

pub(super) fn install(registry: &mut Registry) {
    registry.library("exists_file", 1, |m| test(m, |m, path| m.host.identify(path).is_some()));
    registry.library("exists_directory", 1, |m| test(m, |m, path| m.host.is_directory(path)));
    registry.library("is_absolute_file_name", 1, |m| test(m, |_, path| path.is_absolute()));
    registry.library("delete_file", 1, |m| {
        let [file] = m.args();
        let name = m.text(file)?;
        m.host.remove(Path::new(&*name)).map_err(|error| fault_over(m, file, &error))?;
        Ok(Flow::Succeed)
    });
    registry.library("size_file", 2, size_file);
    registry.library("tmp_file", 2, tmp_file);
    registry.library("file_base_name", 2, |m| rename(m, |name| split(name).1.to_owned()));
    registry.library("file_directory_name", 2, |m| rename(m, |name| split(name).0.to_owned()));
    registry.library("absolute_file_name", 2, |m| rename(m, absolute));
    registry.library("file_name_extension", 3, file_name_extension);
}

fn test(m: &mut Machine, holds: fn(&Machine, &Path) -> bool) -> Step {
    let [file] = m.args();
    Ok(holds(m, Path::new(&*m.text(file)?)).into())
}

fn fault_over(m: &Machine, file: Arg, error: &io::Error) -> Fault {
    if error.kind() == io::ErrorKind::NotFound && m.conventions().built_ins.extended_streams {
        file.fault(Formal::Existence(Object::File, *file))
    } else {
        file_fault(file, error)
    }
}

fn size_file(m: &mut Machine) -> Step {
    let [file, size] = m.args();
    m.limit_waiting();
    let name = m.text(file)?;
    let found = m.host.open(Path::new(&*name), OpenMode::Read).and_then(|handle| {
        let end = m.host.seek(handle, SeekFrom::End(0));
        m.host.close(handle).and(end)
    });
    let found = m.heap.new_int(found.map_err(|error| fault_over(m, file, &error))? as i64);
    m.unify(size, found)
}

/// The name is not drawn from the program's generator, whose seed the program may have fixed.
fn tmp_file(m: &mut Machine) -> Step {
    let [base, file] = m.args();
    let base = m.text(base)?;
    let name = format!("catchpole_{base}_{:016x}", m.host.temporary_number());
    let path = m.new_atom(&crate::host::temporary_folder().join(name).to_string_lossy());
    m.unify(file, path)
}

fn rename(m: &mut Machine, change: fn(&str) -> String) -> Step {
    let [name, changed] = m.args();
    m.unify_text(changed, &change(&m.text(name)?), Form::Atom)
}

/// The directory and the base name.
fn split(name: &str) -> (&str, &str) {
    let trimmed = name.trim_end_matches('/');
    match trimmed.rsplit_once('/') {
        Some((directory, base)) => {
            (Some(directory.trim_end_matches('/')).filter(|name| !name.is_empty()).unwrap_or("/"), base)
        }
        None if trimmed.is_empty() && !name.is_empty() => ("/", "/"),
        None => (".", trimmed),
    }
}

/// It goes by the text alone, and follows no link.
fn absolute(name: &str) -> String {
    let whole = std::path::absolute(if name.is_empty() { "." } else { name }).unwrap_or_else(|_| name.into());
    let mut path = PathBuf::new();
    for component in whole.components() {
        match component {
            Component::ParentDir => drop(path.pop()),
            _ => path.push(component),
        }
    }
    path.extend(name.ends_with('/').then_some(""));
    path.to_string_lossy().into_owned()
}

fn file_name_extension(m: &mut Machine) -> Step {
    let [base, extension, whole] = m.args();
    let wanted = extension.given().map(|extension| m.text(extension)).transpose()?;
    let wanted = wanted.as_deref().map(|text| text.strip_prefix('.').unwrap_or(text));
    if whole.is_var() {
        let (base, wanted) = (m.text(base)?, wanted.ok_or_else(|| extension.fault(Formal::Instantiation))?);
        let has_it = wanted.is_empty() || base.ends_with(&format!(".{wanted}"));
        return m.unify_text(
            whole,
            &if has_it { base.into_owned() } else { format!("{base}.{wanted}") },
            Form::Atom,
        );
    }
    let name = m.text(whole)?;
    let (stem, own) = name.rsplit_once('.').filter(|(_, own)| !own.contains('/')).unwrap_or((&name, ""));
    let own_atom = m.new_atom(own);
    if wanted.map_or_else(|| m.heap.unify(*extension, own_atom), |wanted| wanted == own) {
        m.unify_text(base, stem, Form::Atom)
    } else {
        Ok(Flow::Fail)
    }
}
