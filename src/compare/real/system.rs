//! The Prolog systems that can be run. Each is a file that says how to start it, and those in `systems/` are embedded.

use std::path::Path;
use std::sync::Arc;

use serde::Deserialize;
use toml::Spanned;

use crate::dialect::Dialect;
use crate::syntax::{Diagnostic, Source, settings};

const FORMAT: u32 = 1;

macro_rules! embed {
    ($($name:literal)*) => {
        [$((
            $name,
            include_str!(concat!("../../../systems/", $name, ".toml")),
            include_str!(concat!("../../../systems/", $name, ".pl")),
        )),*]
    };
}

/// Each with its file and its part of the driver.
const SHIPPED: [(&str, &str, &str); 4] = embed!("swipl" "gprolog" "ciao" "eclipse");

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct SystemFile {
    #[serde(rename = "format")]
    _format: Option<u32>,
    name: Spanned<String>,
    /// What to tell someone who lacks it.
    pub install: Option<String>,
    /// The dialect that is most like it.
    dialect: Spanned<String>,
    /// What laws may use on it, beyond the core and errors.
    #[serde(default)]
    pub features: Vec<String>,
    #[serde(default)]
    pub portable: PortableNames,
    driver: Spanned<String>,
    /// In it, `{driver}` and `{job}` stand for the quoted names of those files.
    pub command: Spanned<Vec<String>>,
    #[serde(default)]
    pub characters_are_bytes: bool,
    /// Whether it reports on each file that it compiles, as GNU Prolog does, among the program's output.
    #[serde(default)]
    pub reports_compiling: bool,
    /// What it writes there after `abort/0`.
    pub abort_notice: Option<String>,
}

/// What `handle/3` and `raise/1` stand for.
#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct PortableNames {
    pub handle: String,
    pub raise: String,
}

impl Default for PortableNames {
    fn default() -> PortableNames {
        PortableNames { handle: "catch".to_owned(), raise: "throw".to_owned() }
    }
}

#[derive(Clone, Debug)]
pub struct RealSystem {
    pub file: Arc<SystemFile>,
    /// What reports call it.
    name: String,
    /// What `--real` takes to mean it.
    argument: String,
    pub(super) driver: Arc<str>,
    model: Dialect,
}

impl RealSystem {
    pub fn shipped_names() -> impl Iterator<Item = &'static str> {
        SHIPPED.into_iter().map(|(name, ..)| name)
    }

    /// The shipped system with this name in any letter case, or else the one in the TOML file at this path.
    pub fn find(name: &str) -> Result<RealSystem, Diagnostic> {
        let shipped = SHIPPED.into_iter().find(|(own, ..)| own.eq_ignore_ascii_case(name));
        let source = match shipped {
            Some((own, text, _)) => Source::new(format!("<{own}>"), text),
            None if name.ends_with(".toml") || Path::new(name).is_file() => settings::read(Path::new(name))?,
            None => {
                let names = Vec::from_iter(RealSystem::shipped_names()).join(", ");
                let help = format!("the systems are {names}, or give the path of a .toml file");
                return Err(Diagnostic::error(format!("unknown system `{name}`")).with_help(help));
            }
        };
        let file: SystemFile = settings::parse(&source, "system files", FORMAT)?;
        if file.name.get_ref().trim().is_empty() {
            return Err(Diagnostic::error("a system needs a name").at(source.at(file.name.span())));
        }
        if file.command.get_ref().iter().all(|word| !word.contains("{job}")) {
            let message = "the command needs the program's name, and a goal that calls '$catchpole'({job})";
            return Err(Diagnostic::error(message).at(source.at(file.command.span())));
        }
        let beside = source.folder().join(file.driver.get_ref());
        let embedded =
            SHIPPED.into_iter().find(|(own, ..)| file.driver.get_ref().strip_suffix(".pl") == Some(own));
        let driver = match embedded.filter(|_| shipped.is_some() || !beside.exists()) {
            Some((.., text)) => text.into(),
            None => settings::read(&beside)
                .map_err(|error| error.or_at(&source.at(file.driver.span())))?
                .text
                .as_str()
                .into(),
        };
        let dialect = Some(source.folder().join(file.dialect.get_ref()))
            .filter(|path| shipped.is_none() && path.is_file());
        let model =
            Dialect::find(&dialect.map_or(file.dialect.get_ref().clone(), |path| path.display().to_string()))
                .map_err(|error| error.or_at(&source.at(file.dialect.span())))?;
        let argument = shipped.map_or(name, |(own, ..)| own).to_owned();
        Ok(RealSystem { name: file.name.get_ref().clone(), argument, driver, model, file: Arc::new(file) })
    }

    /// Those that some names mean, each once. One that has the name of one of the dialects is called `real-NAME`.
    pub fn beside<'a>(
        dialects: &[Dialect],
        names: impl IntoIterator<Item = &'a String>,
    ) -> Result<Vec<RealSystem>, Diagnostic> {
        let mut found = Vec::<RealSystem>::new();
        for name in names {
            let mut system = RealSystem::find(name)?;
            if dialects.iter().any(|dialect| dialect.name() == system.name) {
                system.name.insert_str(0, "real-");
            }
            found.extend(found.iter().all(|own| own.argument != system.argument).then_some(system));
        }
        Ok(found)
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    pub fn argument(&self) -> &str {
        &self.argument
    }

    /// The dialect that is most like it.
    pub fn model(&self) -> &Dialect {
        &self.model
    }
}
