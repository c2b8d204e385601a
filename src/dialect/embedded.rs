//! The files in `dialects/`, which are embedded in the binary.

use std::path::Path;
use std::sync::Arc;

use crate::syntax::Source;

macro_rules! embed {
    ($extension:literal: $($name:literal)*) => {
        &[$(($name, include_str!(concat!("../../dialects/", $name, $extension)))),*]
    };
}

const FILES: &[(&str, &str)] = embed!(".toml":
    "iso" "swi" "sicstus" "sicstus-4" "jtrolog" "tuprolog" "tuprolog-classic" "ciao" "ciao-classic" "ciao-1.25"
    "vip" "mprolog" "prolog-1" "prolog-2" "swi-9" "swi-intercept" "eclipse" "swi-10"
);

const PRELUDES: &[(&str, &str)] = embed!("":
    "eclipse.pl" "prolog-1.pl" "prolog-2.pl" "swi-signals.pl" "tuprolog-errors.pl" "tuprolog-java.pl" "tuprolog-library.pl"
);

pub const COUNT: usize = FILES.len();

pub fn names<'a>() -> impl Iterator<Item = &'a str> {
    FILES.iter().map(|&(name, _)| name)
}

/// The name that a dialect has, if this is it in any letter case and is not the path of a file.
pub fn name_for(given: &str) -> Option<&'static str> {
    names().find(|&name| name == given || (name.eq_ignore_ascii_case(given) && !Path::new(given).is_file()))
}

/// A dialect's file, or a prelude that one includes. Its name is in angle brackets.
fn embedded(files: &[(&str, &str)], name: &str) -> Option<Arc<Source>> {
    files
        .iter()
        .find(|&&(known, _)| known == name)
        .map(|&(name, text)| Source::new(format!("<{name}>"), text))
}

pub fn source(name: &str) -> Option<Arc<Source>> {
    embedded(FILES, name_for(name)?)
}

pub fn prelude(name: &str) -> Option<Arc<Source>> {
    embedded(PRELUDES, name)
}
