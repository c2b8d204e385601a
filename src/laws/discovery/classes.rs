//! One schema of each behaviour, in a decision tree. A new one runs only the trials on its way down.

use rustc_hash::FxHashMap;

use super::schema::Schema;

enum Node {
    /// A trial, and the node for each digest of its outcome.
    Fork(usize, FxHashMap<u64, usize>),
    /// No trial tells these apart. There are several only if a harder search did.
    Alike(Vec<Schema>),
}

pub struct Classes(Vec<Node>);

/// Where a schema belongs.
#[derive(Clone, Copy)]
pub struct Leaf(usize);

impl Default for Classes {
    fn default() -> Classes {
        Classes(vec![Node::Alike(Vec::new())])
    }
}

impl Classes {
    /// `digest` runs the schema in a trial.
    pub fn descend(&mut self, mut digest: impl FnMut(usize) -> u64) -> Leaf {
        let (mut here, fresh) = (0, self.0.len());
        while let Some(Node::Fork(trial, children)) = self.0.get_mut(here) {
            here = *children.entry(digest(*trial)).or_insert(fresh);
        }
        self.0.extend((here == fresh).then_some(Node::Alike(Vec::new())));
        Leaf(here)
    }

    pub fn members(&self, leaf: Leaf) -> &[Schema] {
        if let Node::Alike(members) = &self.0[leaf.0] { members } else { &[] }
    }

    pub fn join(&mut self, leaf: Leaf, schema: Schema) {
        if let Node::Alike(members) = &mut self.0[leaf.0] {
            members.push(schema);
        }
    }

    /// Parts a schema from the members of its leaf, by a trial in which it has the first digest and they the second.
    pub fn split(&mut self, leaf: Leaf, schema: Schema, trial: usize, digests: [u64; 2]) {
        let fork = Node::Fork(trial, digests.into_iter().zip(self.0.len()..).collect());
        let members = std::mem::replace(&mut self.0[leaf.0], fork);
        self.0.extend([Node::Alike(vec![schema]), members]);
    }
}
