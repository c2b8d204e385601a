//! Which source files import which: there is no circle, and the layers are those of the architecture page.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use indexmap::IndexSet;
use petgraph::algo::tarjan_scc;
use petgraph::graph::DiGraph;

use crate::common::files;

/// The names that lead to a module from the crate's root, or to an item from where it is used.
type Names = Vec<String>;

/// The paths that a file has.
#[derive(Default)]
struct Paths {
    used: Vec<Names>,
    reexported: Vec<Names>,
}

fn module_of(file: &Path) -> Names {
    let path = file.strip_prefix("src").unwrap().with_extension("");
    let names = path.iter().map(|name| name.to_str().unwrap().to_owned());
    names.filter(|name| name != "mod" && name != "lib").collect()
}

fn code(text: &str) -> String {
    Vec::from_iter(text.lines().filter(|line| !line.trim_start().starts_with("//"))).join("\n")
}

fn is_in_name(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

/// Reads a path such as `a::{b, c::d}` from the start of a text, as one path for each leaf.
fn read_path(text: &mut &str, mut prefix: Names) -> Vec<Names> {
    if text.starts_with('{') {
        let mut paths = Vec::new();
        while let Some(rest) = text.strip_prefix(['{', ',']) {
            *text = rest.trim_start();
            paths.extend(read_path(text, prefix.clone()));
            *text = text.trim_start_matches(|c| c != ',' && c != '}');
        }
        *text = text.strip_prefix('}').unwrap_or(text);
        return paths;
    }
    let (name, rest) = text.split_at(text.find(|c| !is_in_name(c)).unwrap_or(text.len()));
    *text = rest.strip_prefix("::").unwrap_or(rest);
    prefix.extend((name != "self").then(|| name.to_owned()));
    match name {
        "" => Vec::new(),
        _ if rest.starts_with("::") && !text.starts_with(['*', '<']) => read_path(text, prefix),
        _ => vec![prefix],
    }
}

fn paths(code: &str) -> Paths {
    let mut paths = Paths::default();
    for mut statement in code.split(';') {
        let start = statement.trim_start().lines().find(|line| !line.starts_with('#')).unwrap_or_default();
        let is_reexport = start.starts_with("pub") && start.contains(" use ");
        while let Some(start) = statement.find(is_in_name) {
            statement = &statement[start..];
            let found = read_path(&mut statement, Names::new()).into_iter().filter(|path| path.len() > 1);
            if is_reexport { &mut paths.reexported } else { &mut paths.used }.extend(found);
        }
    }
    paths
}

struct Crate(BTreeMap<Names, Paths>);

impl Crate {
    fn new<P: AsRef<Path>>(files: impl IntoIterator<Item = (P, String)>) -> Crate {
        Crate(files.into_iter().map(|(file, text)| (module_of(file.as_ref()), paths(&code(&text)))).collect())
    }

    /// The module that defines what a path names. A path that leaves the crate stays where it began.
    fn resolve(&self, module: &[String], path: &[String]) -> Names {
        let Some((first, rest)) = path.split_first() else { return module.to_vec() };
        let child = [module, &path[..1]].concat();
        let mut reexported = self.0[module].reexported.iter();
        match first.as_str() {
            "crate" => self.resolve(&[], rest),
            "super" => self.resolve(&module[..module.len() - 1], rest),
            _ if self.0.contains_key(&child) => self.resolve(&child, rest),
            _ => reexported
                .find(|source| source.last() == Some(first))
                .map_or(module.to_vec(), |source| self.resolve(module, source)),
        }
    }

    /// Each file with another that it imports. A folder's `mod.rs` may share names with its own files.
    fn imports(&self) -> BTreeSet<(Names, Names)> {
        let all = self.0.iter().flat_map(|(module, paths)| {
            paths.used.iter().map(|path| (module.clone(), self.resolve(module, path)))
        });
        all.filter(|(from, to)| !from.starts_with(to)).collect()
    }

    /// The groups of modules that import each other, where a module counts as its first `depth` names.
    fn circles(&self, depth: usize) -> Vec<BTreeSet<String>> {
        let mut names = IndexSet::new();
        let mut node = |module: &Names| names.insert_full(module[..depth.min(module.len())].join("/")).0;
        let edges = Vec::from_iter(self.imports().iter().map(|(from, to)| (node(from), node(to))));
        let groups = tarjan_scc(&DiGraph::<(), (), usize>::from_edges(edges));
        let circles = groups.iter().filter(|group| group.len() > 1);
        circles
            .map(|circle| BTreeSet::from_iter(circle.iter().map(|node| names[node.index()].clone())))
            .collect()
    }
}

#[test]
fn a_circle_is_found_through_braces_and_reexports() {
    let files = [
        ("src/lib.rs", "mod a;\nmod b;"),
        ("src/a/mod.rs", "mod x;\nmod y;\npub use x::{X, Z};\nuse y::Y;\npub struct Shared;"),
        ("src/a/x.rs", "use super::{Shared, y::{self, Y}};"),
        ("src/a/y.rs", "use super::Shared;\n// use super::X;\nfn f() { crate::b::g::<u8>() }"),
        ("src/b.rs", "use crate::a::{\n    Z as Other,\n};"),
    ];
    let sample = Crate::new(files.map(|(file, text)| (file, text.to_owned())));
    let circle = |names: &str| BTreeSet::from_iter(names.split(' ').map(str::to_owned));
    assert_eq!(sample.circles(usize::MAX), [circle("a/x a/y b")]);
    assert_eq!(sample.circles(1), [circle("a b")]);
}

#[test]
fn no_files_import_each_other_in_a_circle() {
    assert_eq!(Crate::new(files("src", "rs")).circles(usize::MAX), []);
}

#[test]
fn no_parts_of_the_engine_import_each_other_in_a_circle() {
    let mut circles = Crate::new(files("src", "rs")).circles(2);
    circles.retain(|circle| circle.iter().any(|part| part.starts_with("engine")));
    assert_eq!(circles, []);
}

#[test]
fn imports_point_up_the_table_of_modules() {
    let page = include_str!("../docs/architecture.md");
    let table = page.lines().skip_while(|line| !line.starts_with("| `term` |"));
    let layers = Vec::from_iter(table.map_while(|line| Some(line.strip_prefix("| `")?.split_once("` |")?.0)));
    let layer = |module: &Names| {
        let row = layers.iter().position(|&name| name == module[0]);
        row.unwrap_or_else(|| panic!("the architecture page lacks `{}`", module[0]))
    };
    let imports = Crate::new(files("src", "rs")).imports();
    assert!(imports.len() > 500);
    let downward = imports.iter().filter(|(from, to)| !from.is_empty() && layer(from) < layer(to));
    let downward = downward.map(|(from, to)| format!("{} imports {}", from.join("/"), to.join("/")));
    assert_eq!(Vec::from_iter(downward), [""; 0]);
}

#[test]
fn only_two_parts_of_the_engine_know_the_machine() {
    let knows = |text: &str| code(text).split(|c| !is_in_name(c)).any(|name| name == "Machine");
    let knowing = files("src/engine", "rs").filter(|(_, text)| knows(text));
    let parts = BTreeSet::from_iter(knowing.filter_map(|(file, _)| module_of(&file).get(1).cloned()));
    assert_eq!(Vec::from_iter(parts), ["machine", "solver"]);
}
