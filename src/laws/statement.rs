//! From the text of a law to the grammar of its instances.

use indexmap::IndexMap;

use super::file::{Meaning, Meanings};
use super::search::grammar::{self, Grammar, Part};
use super::search::{Lexicon, LexiconBuilder, Vocabulary};
use crate::engine::{Arg, Clause, to_body};
use crate::syntax::settings::Text;
use crate::syntax::{Diagnostic, Syntax, parse_text};
use crate::term::{Atom, Cell, Heap};

/// The most arguments in a side, all told, and the most variables. A law is for people to read.
const MAX_SIZE: usize = 1000;
const MAX_VARIABLES: usize = 24;

/// The terms of a law.
#[derive(Clone)]
pub struct Statement {
    heap: Heap,
    sides: [Cell; 2],
    /// Those that stand for themselves, in the order in which they were declared.
    plain: IndexMap<Atom, Cell>,
    generated: Vec<(Cell, Range)>,
    /// The names of all its variables.
    names: Vec<Atom>,
}

#[derive(Clone)]
enum Range {
    Part(Part),
    OneOf(Vec<Cell>),
}

struct Reader<'a> {
    heap: Heap,
    meanings: &'a Meanings,
    variables: IndexMap<Atom, Cell>,
}

impl Reader<'_> {
    /// Reads a side, or a term of a list. Its variables have meanings, or start with `_`.
    fn read(&mut self, text: &Text, is_side: bool) -> Result<Cell, Diagnostic> {
        let parsed = parse_text(&text.value, &mut self.heap, &Syntax::default())
            .map_err(|error| text.locate(error))?;
        if !self.heap.is_smaller_than(parsed.term, MAX_SIZE) || parsed.variables.len() > MAX_VARIABLES {
            let message =
                format!("a term in a law can have {MAX_SIZE} subterms and {MAX_VARIABLES} variables at most");
            return Err(Diagnostic::error(message).at(text.location.clone()));
        }
        for (&atom, variable) in &parsed.variables {
            let (name, place) = (atom.text(), text.place(variable.span.clone()));
            match self.meanings.get(name) {
                Some(Meaning::Generated(_) | Meaning::OneOf(_)) if !is_side => {
                    return Err(
                        Diagnostic::error(format!("{name} is generated, so a list cannot use it")).at(place)
                    );
                }
                None if !name.starts_with('_') => {
                    let help = format!(
                        r#"under [variables], write {name} = "goal" for any goal, or {name} = "variable" for a Prolog variable"#
                    );
                    return Err(Diagnostic::error(format!("nothing says what {name} ranges over"))
                        .at(place)
                        .with_help(help));
                }
                // Such a variable in a list is that term's own.
                None if !is_side => {}
                _ => {
                    self.heap.unify(variable.cell, *self.variables.entry(atom).or_insert(variable.cell));
                }
            }
        }
        Ok(parsed.term)
    }

    fn side(&mut self, text: &Text) -> Result<Cell, Diagnostic> {
        let side = self.read(text, true)?;
        if !side.is_var() && to_body(&mut self.heap, Arg::new(side, 1)).is_err() {
            return Err(Diagnostic::error("a side of a law must be a goal").at(text.location.clone()));
        }
        Ok(side)
    }
}

impl Statement {
    pub fn read([left, right]: &[Text; 2], meanings: &Meanings) -> Result<Statement, Diagnostic> {
        let mut reader = Reader { heap: Heap::default(), meanings, variables: IndexMap::new() };
        let (sides, mut generated) = ([reader.side(left)?, reader.side(right)?], Vec::new());
        for (name, variable) in reader.variables.clone() {
            match meanings.get(name.text()) {
                Some(Meaning::Generated(part)) => generated.push((variable, Range::Part(*part))),
                Some(Meaning::OneOf(texts)) => {
                    let terms = texts.iter().map(|text| reader.read(text, false));
                    generated.push((variable, Range::OneOf(terms.collect::<Result<_, _>>()?)));
                }
                Some(Meaning::Itself) | None => {}
            }
        }
        let Reader { heap, variables, .. } = reader;
        let plain = meanings.iter().filter(|(_, meaning)| matches!(meaning, Meaning::Itself));
        let plain =
            plain.map(|(name, _)| Atom::new(name)).filter_map(|name| Some((name, *variables.get(&name)?)));
        Ok(Statement {
            heap,
            sides,
            plain: plain.collect(),
            generated,
            names: variables.keys().copied().collect(),
        })
    }

    pub fn heap(&self) -> Heap {
        self.heap.clone()
    }

    pub fn variables(&self) -> usize {
        self.plain.len()
    }

    /// `builder` works on a copy of [the law's heap](Statement::heap).
    pub fn lexicon<'a>(
        &self,
        mut builder: LexiconBuilder,
        program: impl Iterator<Item = &'a Clause>,
    ) -> Lexicon {
        let atoms = [Cell::from("a"), Cell::from("b")];
        let choices = Vec::from_iter(self.generated.iter().map(|(variable, range)| match range {
            Range::OneOf(terms) => (*variable, terms.as_slice()),
            Range::Part(part) => (*variable, if part.sort == grammar::ATOM { &atoms[..] } else { &[] }),
        }));
        // Each term of a list is read where its variable stands.
        for round in 0..choices.iter().map(|(_, terms)| terms.len()).fold(1, usize::max) {
            let level = builder.heap().checkpoint();
            for (variable, terms) in choices.iter().filter(|(_, terms)| !terms.is_empty()) {
                builder.heap().unify(*variable, terms[round % terms.len()]);
            }
            builder.sides(self.sides);
            builder.heap().undo_to(level);
        }
        for clause in program {
            let clause = builder.heap().instantiate(&clause.term);
            builder.clause(clause);
        }
        builder.finish()
    }

    pub fn grammar(&self, vocabulary: &Vocabulary, lexicon: &Lexicon) -> Result<Grammar, Diagnostic> {
        let is_taken = |name: &str| lexicon.mentions(name) || self.names.iter().any(|own| own.text() == name);
        let mut grammar =
            Grammar::new(&vocabulary.rows, &Vec::from_iter(self.plain.keys().copied()), is_taken)?;
        let mut heap = self.heap();
        let shared = |index: usize| Some(*self.plain.get_index(index.checked_sub(1)?)?.1);
        let mut parts = Vec::new();
        for (variable, range) in &self.generated {
            let part = match range {
                Range::Part(part) => *part,
                Range::OneOf(terms) => {
                    let forms =
                        terms.iter().map(|&term| grammar.form_of([term, Cell::NIL], &mut heap, shared, &[]));
                    Part::of(grammar.add_sort(forms.collect()))
                }
            };
            parts.push((*variable, part));
        }
        grammar.add_root(&self.sides, &mut heap, shared, &parts);
        Ok(grammar)
    }
}
