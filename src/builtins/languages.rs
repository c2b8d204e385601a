//! The predicates of a language: its prelude and its libraries. Each file is read when it is first needed.

use std::sync::{LazyLock, OnceLock, PoisonError, RwLock};

use rustc_hash::FxHashMap;

use super::library::{self, reading};
use crate::engine::{Builtin, Callee, Database, Inline, LanguagePredicates, Module, Primitive, Visibility};
use crate::syntax::{Diagnostic, LanguageDefinition, Source, SyntaxError, indicator};
use crate::term::Functor;
use reading::{Contents, Predicates};

struct File {
    language: LanguageDefinition,
    name: &'static str,
    contents: OnceLock<Result<Contents, SyntaxError>>,
    /// What it exports, under the names that it gives them.
    interface: OnceLock<Predicates>,
}

/// The files of each language that has been used, under both of their modules.
static FILES: LazyLock<RwLock<FxHashMap<Module, &File>>> = LazyLock::new(RwLock::default);
static STANDARD: OnceLock<Database> = OnceLock::new();

/// Says which library the languages draw on.
pub(super) fn build_on(standard: Database) {
    STANDARD.get_or_init(|| standard);
}

fn standard(functor: Functor) -> Option<&'static Builtin> {
    STANDARD.get()?.builtin(functor, Module::LIBRARY)
}

fn registered(module: Module) -> Option<&'static File> {
    FILES.read().unwrap_or_else(PoisonError::into_inner).get(&module).copied()
}

/// A predicate of a library in Prolog, whether that is a standard one or a language's.
pub(super) fn find(callee @ Callee { functor, module }: Callee) -> Option<&'static Builtin> {
    match library::find(callee).ok_or_else(|| registered(module)) {
        Ok(builtin) => Some(builtin),
        Err(file) if module.is_interface() => file?.interface().get(&functor),
        Err(file) => file?.meaning(functor),
    }
}

fn file(language: LanguageDefinition, name: &str) -> Option<&'static File> {
    registered(Module::of_file(language, name))
}

impl File {
    fn contents(&self) -> Result<&Contents, &SyntaxError> {
        let (text, module) =
            (&self.language.parts().files[self.name].text, Module::of_file(self.language, self.name));
        self.contents.get_or_init(|| reading::read(text, module, &reading::library_syntax())).as_ref()
    }

    /// Its own predicate, or else one that a file which it uses defines and exports under that name.
    fn meaning(&'static self, functor: Functor) -> Option<&'static Builtin> {
        let contents = self.contents().ok()?;
        let imported = |other: &'static File| {
            let contents = other.contents().ok()?;
            contents.predicates.get(&functor).filter(|own| own.is_visible())
        };
        let mut used = contents.imports.iter().filter_map(|(name, _)| file(self.language, name.text()));
        contents.predicates.get(&functor).or_else(|| used.find_map(imported))
    }

    fn export(&'static self, own: Functor, name: Functor) -> Option<Builtin> {
        let mut builtin = self.meaning(own).or_else(|| standard(own))?.clone();
        builtin.visibility = Visibility::Library;
        // An instruction does the common cases of arithmetic, and leaves the others to whatever the name means.
        let is_arithmetic =
            |own: &Inline| matches!(own, Inline::Primitive(Primitive::Is | Primitive::Compare(_)));
        builtin.inline = builtin.inline.or(standard(name).and_then(|own| own.inline).filter(is_arithmetic));
        Some(builtin)
    }

    fn interface(&'static self) -> &'static Predicates {
        let exports = self.contents().into_iter().flat_map(|contents| &contents.exports);
        self.interface.get_or_init(|| {
            exports.filter_map(|&(own, name)| Some((name, self.export(own, name)?))).collect()
        })
    }

    fn check(&'static self) -> Result<(), SyntaxError> {
        let contents = self.contents().map_err(Clone::clone)?;
        if let Some((name, span)) =
            contents.imports.iter().find(|(name, _)| file(self.language, name.text()).is_none())
        {
            return Err(SyntaxError::new(
                format!("the language has no file named {}", name.text()),
                span.clone(),
            ));
        }
        let undefined = contents.exports.iter().find(|&&(own, name)| self.export(own, name).is_none());
        undefined.map_or(Ok(()), |&(own, _)| {
            Err(SyntaxError::new(format!("{} is exported but not defined", indicator(own)), 0..0))
        })
    }
}

fn register(language: LanguageDefinition) {
    let mut all = FILES.write().unwrap_or_else(PoisonError::into_inner);
    for name in language.parts().files.keys() {
        let new = || {
            &*Box::leak(Box::new(File {
                language,
                name,
                contents: OnceLock::new(),
                interface: OnceLock::new(),
            }))
        };
        let file = *all.entry(Module::of_file(language, name)).or_insert_with(new);
        all.insert(Module::interface(language, name), file);
    }
}

/// Reads all the Prolog of a user's language, so that a fault in it is reported at once.
pub fn check(language: LanguageDefinition) -> Result<(), Diagnostic> {
    register(language);
    language.parts().files.iter().try_for_each(|(name, own)| {
        file(language, name)
            .map_or(Ok(()), File::check)
            .map_err(|error| error.within(&Source::new(&own.path, &*own.text)))
    })
}

/// What one of a language's files exports.
pub(super) fn exports_of(language: LanguageDefinition, name: &str) -> impl Iterator<Item = Functor> + use<> {
    register(language);
    file(language, name).into_iter().flat_map(|file| file.interface().keys().copied())
}

/// Those of its prelude, unless it has none and hides nothing.
pub fn language_predicates(language: LanguageDefinition) -> Option<&'static LanguagePredicates> {
    static MADE: RwLock<Vec<(LanguageDefinition, &LanguagePredicates)>> = RwLock::new(Vec::new());
    let is_closed = language.conventions().built_ins.own_library;
    (is_closed || !language.parts().files.is_empty()).then_some(())?;
    let mut made = MADE.write().unwrap_or_else(PoisonError::into_inner);
    if let Some(&(_, known)) = made.iter().find(|(own, _)| *own == language) {
        return Some(known);
    }
    register(language);
    let library = STANDARD.get()?;
    let hidden = library.builtins().filter(|&functor| is_closed && !library.is_standard(functor));
    let own =
        language.parts().prelude.iter().filter_map(|name| file(language, name)).flat_map(File::interface);
    let all = hidden
        .map(|functor| (functor, None))
        .chain(own.map(|(&functor, builtin)| (functor, Some(builtin.clone()))));
    made.push((language, Box::leak(Box::new(all.collect()))));
    made.last().map(|&(_, all)| all)
}

/// The predicates of its prelude that are not the standard library's of the same name.
pub fn own_predicates_of(language: LanguageDefinition) -> impl Iterator<Item = Functor> {
    register(language);
    language.parts().prelude.iter().filter_map(move |name| file(language, name)).flat_map(|file| {
        let exports = file.contents().into_iter().flat_map(|contents| &contents.exports);
        exports.filter(|&&(own, name)| own != name || file.meaning(own).is_some()).map(|&(_, name)| name)
    })
}
