//! The bindings of a state, and unification.

use std::sync::Arc;

use super::stop::Stop;
use super::term::{Bindings, Head, MAX_DEPTH, MAX_SIZE, Sort, Term};

/// All that backtracking takes back.
#[derive(Clone)]
pub struct Store {
    /// In a proof, the name of the bindings that opponents have made.
    pub name: Term,
    pub bindings: Arc<Bindings>,
    /// A sequence, the youngest first.
    pub marks: Term,
}

/// The equations that unification could not decide, since one side of each is an item or an unknown.
pub type Residue = Vec<[Term; 2]>;

impl Store {
    pub fn new(name: Term) -> Store {
        Store { name, bindings: Arc::default(), marks: Term::empty() }
    }

    pub fn of_item(term: &Term) -> Option<Store> {
        let Some(("θ", [name, Term::Bindings(bindings), marks])) = term.as_item() else { return None };
        Some(Store { name: name.clone(), bindings: bindings.clone(), marks: marks.clone() })
    }

    pub fn of(term: &Term) -> Result<Store, Stop> {
        Store::of_item(term).ok_or_else(Stop::malformed)
    }

    pub fn to_term(&self) -> Term {
        Term::item("θ", [self.name.clone(), Term::Bindings(self.bindings.clone()), self.marks.clone()])
    }

    pub fn bind(&mut self, variable: u32, value: Term) {
        Arc::make_mut(&mut self.bindings).insert(variable, value);
    }

    /// What a term is at its top.
    pub fn value<'a>(&'a self, mut term: &'a Term) -> Result<&'a Term, Stop> {
        for _ in 0..=self.bindings.values.len() {
            match term {
                Term::Name(Sort::Variable, own) if self.bindings.values.contains_key(own) => {
                    term = &self.bindings.values[own];
                }
                _ => return Ok(term),
            }
        }
        Err(Stop::malformed())
    }

    /// A term with its variables' values in their places.
    pub fn resolve(&self, term: &Term) -> Result<Term, Stop> {
        self.resolve_within(term, MAX_DEPTH, &mut { MAX_SIZE })
    }

    fn resolve_within(&self, term: &Term, depth: u32, size: &mut usize) -> Result<Term, Stop> {
        let term = self.value(term)?;
        if !term.has_names_from(0) && term.depth() < depth.min(4) {
            return Ok(term.clone());
        }
        let inner = depth.checked_sub(1).zip(size.checked_sub(1)).ok_or_else(Stop::too_large)?;
        *size = inner.1;
        term.try_map(|own| self.resolve_within(own, inner.0, size))
    }

    /// Unifies as far as it can. There is no residue if the terms clash.
    pub fn unify(&mut self, left: &Term, right: &Term) -> Result<Option<Residue>, Stop> {
        let (mut pending, mut residue) = (vec![[left.clone(), right.clone()]], Vec::new());
        for _ in 0..MAX_SIZE {
            let Some([left, right]) = pending.pop() else { return Ok(Some(residue)) };
            match [self.value(&left)?.clone(), self.value(&right)?.clone()] {
                [left, right] if left == right => {}
                [Term::Name(Sort::Variable, variable), value]
                | [value, Term::Name(Sort::Variable, variable)] => {
                    self.bind(variable, value.clone());
                    // This refuses a cyclic term.
                    self.resolve(&value)?;
                }
                both if !both.iter().all(is_known) => residue.push(both),
                [left, right]
                    if matches!(left.head(), Some(Head::Prolog(_))) && left.functor() == right.functor() =>
                {
                    pending.extend(
                        left.args()
                            .iter()
                            .zip(right.args())
                            .rev()
                            .map(|(own, other)| [own.clone(), other.clone()]),
                    );
                }
                _ => return Ok(None),
            }
        }
        Err(Stop::too_large())
    }

    /// Whether unifying a pattern with a term would leave that term as it is, and the residue on which that depends.
    pub fn subsumes(&self, pattern: &Term, term: &Term) -> Result<Option<Residue>, Stop> {
        let mut variables = Vec::new();
        self.resolve(term)?.visit_names(0, &mut |sort, number| variables.push(Term::Name(sort, number)));
        variables.retain(|own| matches!(own, Term::Name(Sort::Variable, _)));
        let mut unified = self.clone();
        let Some(mut residue) = unified.unify(pattern, term)? else { return Ok(None) };
        let mut images = rustc_hash::FxHashMap::default();
        for variable in &variables {
            match unified.value(variable)? {
                image @ Term::Name(Sort::Variable, _)
                    if *images.entry(image).or_insert(variable) == variable => {}
                image if is_known(image) || matches!(image, Term::Name(Sort::Variable, _)) => {
                    return Ok(None);
                }
                image => residue.push([variable.clone(), image.clone()]),
            }
        }
        Ok(Some(residue))
    }
}

fn is_known(term: &Term) -> bool {
    !matches!(term, Term::Name(..)) && term.as_item().is_none()
}
