//! Where names are looked up.

/// Where the goals of a clause are looked up. The library's calls never reach the program's
/// predicates, so a program can redefine `append/3` without breaking `flatten/2`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Namespace {
    Program,
    Library,
    /// A dialect's own clauses. A name that the library has means the library's, so that they can wrap it.
    Prelude,
}
