//! A discrimination tree, to find among many terms the few that may unify with another.

use rustc_hash::FxHashMap;

use crate::term::{Cell, Heap, Tag};

/// The most symbols of a term that are looked at. What lies beyond them may be anything.
const MAX_DEPTH: usize = 24;
/// The most nodes that one search visits.
const MAX_VISITS: usize = 512;

/// A constant or a functor, and its arity. There is none for a variable, or for a term that takes several
/// cells to compare.
type Symbol = Option<(Cell, usize)>;

#[derive(Default)]
struct TrieNode {
    children: Vec<(Symbol, usize)>,
    entries: Vec<usize>,
}

pub struct TermIndex {
    nodes: Vec<TrieNode>,
    edges: FxHashMap<(usize, Symbol), usize>,
}

/// In prefix order.
fn symbols(heap: &Heap, term: Cell) -> Vec<Symbol> {
    let (mut symbols, mut pending) = (Vec::new(), vec![term]);
    while let Some(term) = pending.pop().map(|term| heap.resolve(term)) {
        let args = heap.args(term);
        let is_open =
            term.is_var() || term.is(Tag::Boxed) || symbols.len() + pending.len() + args.len() > MAX_DEPTH;
        symbols.push(
            (!is_open).then(|| (if args.is_empty() { term } else { heap.header(term).header() }, args.len())),
        );
        pending.extend(args.iter().rev().filter(|_| !is_open));
    }
    symbols
}

fn arity(symbol: Symbol) -> usize {
    symbol.map_or(0, |(_, arity)| arity)
}

impl TermIndex {
    /// The terms are known by their positions.
    pub fn new(heap: &Heap, terms: impl IntoIterator<Item = Cell>) -> TermIndex {
        let mut index = TermIndex { nodes: vec![TrieNode::default()], edges: FxHashMap::default() };
        for (entry, term) in terms.into_iter().enumerate() {
            let leaf = symbols(heap, term).into_iter().fold(0, |node, symbol| {
                *index.edges.entry((node, symbol)).or_insert_with(|| {
                    let child = index.nodes.len();
                    index.nodes.push(TrieNode::default());
                    index.nodes[node].children.push((symbol, child));
                    child
                })
            });
            index.nodes[leaf].entries.push(entry);
        }
        index
    }

    /// All that may unify with a term, or nothing if those are too many to list.
    pub fn candidates(&self, heap: &Heap, term: Cell) -> Option<Vec<usize>> {
        let (symbols, mut found, mut work) = (symbols(heap, term), Vec::new(), 0);
        let beyond = |start: usize| {
            let (mut end, mut open) = (start, 1);
            while open > 0 {
                (open, end) = (open + arity(symbols[end]) - 1, end + 1);
            }
            end
        };
        // A node, the next symbol, and how many of the tree's terms a variable has yet to pass over.
        let mut pending = vec![(0, 0, 0)];
        while let Some((node, next, skipped)) = pending.pop() {
            let TrieNode { children, entries } = &self.nodes[node];
            work += 1 + entries.len() + if skipped > 0 { children.len() } else { 0 };
            match symbols.get(next) {
                _ if work > MAX_VISITS => return None,
                _ if skipped > 0 => pending
                    .extend(children.iter().map(|&(own, child)| (child, next, skipped + arity(own) - 1))),
                None => found.extend(entries),
                Some(None) => pending.push((node, next + 1, 1)),
                Some(&symbol) => {
                    pending.extend(self.edges.get(&(node, symbol)).map(|&child| (child, next + 1, 0)));
                    pending.extend(self.edges.get(&(node, None)).map(|&child| (child, beyond(next), 0)));
                }
            }
        }
        Some(found)
    }
}
