//! Terms: one-word cells in a flat heap, and the operations that every other layer needs on them.
//!
//! Nothing here recurses beyond a small fixed depth, and a walk ends on a cyclic term unless it says otherwise.

mod atom;
mod atom_table;
mod attributes;
mod cell;
mod heap;
mod limbs;
mod list;
mod number;
mod order;
mod short;
mod stored;
mod string;
mod transient;
mod unify;
mod walk;

pub use atom::{Atom, atoms};
pub use cell::{Addr, Cell, Functor, MAX_ARITY, Tag, functors};
pub use heap::{
    Heap, Level, Matched, TermConventions, TrailEntry, Trial, args_in, has_attributes_in, resolve_in,
};
pub use list::{ListBuffer, ListEnd};
pub use number::Number;
pub use short::for_each_index;
pub use stored::StoredTerm;
pub use transient::TransientAtoms;

/// A hash map that forks share.
pub type SharedMap<K, V> =
    im::GenericHashMap<K, V, rustc_hash::FxBuildHasher, im::shared_ptr::DefaultSharedPtr>;

/// A hash that stands in for its value, and so has 64 bits on every target.
pub fn digest(value: impl std::hash::Hash) -> u64 {
    use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
    if usize::BITS < 64 {
        BuildHasherDefault::<DefaultHasher>::new().hash_one(value)
    } else {
        rustc_hash::FxBuildHasher.hash_one(value)
    }
}
