//! The terms of a law, and the grammar of its instances.

use indexmap::IndexMap;

use super::plays::{Assignment, Expr, Var};
use super::range::{Conditions, Cut, Kind, Range};
use super::search::grammar::{Grammar, Part};
use super::search::{Lexicon, LexiconBuilder, Vocabulary};
use crate::engine::{Arg, Clause, to_body};
use crate::rules::Term;
use crate::syntax::settings::Text;
use crate::syntax::{Diagnostic, Syntax, parse_text};
use crate::term::{Atom, Cell, Heap};

/// The most arguments in a side, all told, and the most variables. A law is for people to read.
const MAX_SIZE: usize = 1000;
const MAX_VARIABLES: usize = 24;

/// By the name of the variable.
pub type Ranges = IndexMap<String, Range>;

#[derive(Clone)]
pub struct Statement {
    heap: Heap,
    pub sides: [Cell; 2],
    pub when: Option<Cell>,
    /// The variables that stand for themselves, in the order in which they were declared.
    pub plain: IndexMap<Atom, Cell>,
    pub generated: Vec<(Atom, Cell, Range<Cell>)>,
    /// The names of all its variables.
    pub names: Vec<Atom>,
    /// Their cells, in the same order.
    cells: Vec<Cell>,
}

struct StatementReader<'a> {
    heap: Heap,
    ranges: &'a Ranges,
    variables: IndexMap<Atom, Cell>,
}

impl StatementReader<'_> {
    /// Reads a side, or a term of a list. Its variables have ranges, or start with `_`.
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
            match self.ranges.get(name) {
                Some(range) if !is_side && !matches!(range, Range::Named(Kind::Variable)) => {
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

    fn terms(&mut self, texts: &[Text]) -> Result<Vec<Cell>, Diagnostic> {
        texts.iter().map(|text| self.read(text, false)).collect()
    }

    /// It is run before the sides, when only the term variables have values.
    fn test(&mut self, text: &Text) -> Result<Cell, Diagnostic> {
        let test = self.read(text, true)?;
        let is_of_terms = |name: &Atom| match self.ranges.get(name.text()) {
            Some(Range::Named(kind)) => !kind.is_goal() && *kind != Kind::Variable,
            range => !matches!(range, Some(Range::Conditioned(_))),
        };
        match self
            .variables
            .iter()
            .find(|&(name, &cell)| !is_of_terms(name) && self.heap.occurs(self.heap.resolve(cell), test))
        {
            None if to_body(&mut self.heap, Arg::new(test, 1)).is_ok() => Ok(test),
            None => Err(Diagnostic::error("`when` must be a goal").at(text.location.clone())),
            Some((name, _)) => {
                let help = "its variables are balls, patterns, atoms or lists of terms".to_owned();
                Err(Diagnostic::error(format!("`when` cannot test {}", name.text()))
                    .at(text.location.clone())
                    .with_help(help))
            }
        }
    }
}

impl Statement {
    pub fn read(
        [left, right]: &[Text; 2],
        when: Option<&Text>,
        ranges: &Ranges,
    ) -> Result<Statement, Diagnostic> {
        let mut reader = StatementReader { heap: Heap::default(), ranges, variables: IndexMap::new() };
        let (sides, mut generated) = ([reader.side(left)?, reader.side(right)?], Vec::new());
        let when = when.map(|text| reader.test(text)).transpose()?;
        for (name, variable) in reader.variables.clone() {
            let range = match ranges.get(name.text()) {
                Some(Range::Named(Kind::Variable)) | None => continue,
                Some(Range::Named(kind)) => Range::Named(*kind),
                Some(Range::OneOf(texts)) => Range::OneOf(reader.terms(texts)?),
                Some(Range::Conditioned(own)) => {
                    Range::Conditioned(own.with_patterns(reader.terms(&own.never_raises)?))
                }
            };
            generated.push((name, reader.heap.resolve(variable), range));
        }
        let StatementReader { heap, variables, .. } = reader;
        let plain = ranges.iter().filter(|(_, range)| matches!(range, Range::Named(Kind::Variable)));
        let plain = plain
            .map(|(name, _)| Atom::new(name))
            .filter_map(|name| Some((name, heap.resolve(*variables.get(&name)?))));
        Ok(Statement {
            plain: plain.collect(),
            cells: variables.values().map(|&cell| heap.resolve(cell)).collect(),
            heap,
            sides,
            when,
            generated,
            names: variables.keys().copied().collect(),
        })
    }

    pub fn heap(&self) -> Heap {
        self.heap.clone()
    }

    /// Each with its name, and whether it is a side's own.
    pub fn named_variables(&self) -> impl Iterator<Item = (&'static str, Cell, bool)> {
        self.names
            .iter()
            .zip(&self.cells)
            .map(|(name, &cell)| (name.text(), cell, name.text().starts_with('_')))
    }

    /// The generated variables that are no goals.
    pub fn term_variables(&self) -> impl Iterator<Item = (Cell, &Range<Cell>)> {
        self.generated
            .iter()
            .filter(|(_, _, range)| !range.is_of_goals())
            .map(|(_, cell, range)| (*cell, range))
    }

    /// The same with other conditions on each goal variable.
    pub fn with_conditions(&self, all: &[Conditions<Term>]) -> Statement {
        let mut changed = self.clone();
        for ((_, _, range), own) in
            changed.generated.iter_mut().filter(|(_, _, range)| range.is_of_goals()).zip(all)
        {
            *range = Range::Conditioned(own.with_patterns(
                own.never_raises.iter().map(|term| term.build_apart(&mut changed.heap)).collect(),
            ));
        }
        changed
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
        let choices = Vec::from_iter(self.generated.iter().map(|(_, variable, range)| match range {
            Range::OneOf(terms) => (*variable, terms.as_slice()),
            Range::Named(Kind::Atom) => (*variable, &atoms[..]),
            _ => (*variable, &[][..]),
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

    /// Each assignment gives values to some of the generated variables, which are known by their addresses.
    pub fn grammar(
        &self,
        vocabulary: &Vocabulary,
        lexicon: &Lexicon,
        assignments: &[Assignment],
    ) -> Result<Grammar, Diagnostic> {
        let is_taken = |name: &str| lexicon.mentions(name) || self.names.iter().any(|own| own.text() == name);
        let mut grammar = Grammar::new(vocabulary, &Vec::from_iter(self.plain.keys().copied()), is_taken)?;
        let mut heap = self.heap();
        let shared = |index: usize| Some(*self.plain.get_index(index.checked_sub(1)?)?.1);
        let is_assigned =
            |variable: Cell| assignments[0].iter().any(|(own, _)| *own == Var::Law(variable.addr()));
        let mut parts = Vec::new();
        for (_, variable, range) in self.generated.iter().filter(|(_, variable, _)| !is_assigned(*variable)) {
            let terms = match range {
                Range::Named(kind) => {
                    parts.push((*variable, Part { opaque: kind.is_goal(), ..Part::of(kind.sort()) }));
                    continue;
                }
                Range::OneOf(terms) => terms.clone(),
                // A generated goal is not known to meet them.
                Range::Conditioned(conditions) => conditions
                    .examples()
                    .filter_map(|goal| Some(parse_text(goal, &mut heap, &Syntax::default()).ok()?.term))
                    .collect(),
            };
            let forms = terms.iter().map(|&term| grammar.form_of([term, Cell::NIL], &mut heap, shared, &[]));
            let opaque = matches!(range, Range::Conditioned(own) if own.cut == Cut::Opaque);
            parts.push((*variable, Part { opaque, ..Part::of(grammar.add_sort(forms.collect())) }));
        }
        let root = |values: &Assignment| {
            heap.tentatively(|heap| {
                let mut known =
                    Vec::from_iter(self.plain.values().map(|&cell| (Var::Law(cell.addr()), cell)));
                for (variable, value) in values {
                    let (&Var::Law(addr), value) = (variable, Expr::build(value, heap, &mut known)) else {
                        continue;
                    };
                    heap.unify(Cell::var(addr), value);
                }
                grammar.root_form(&self.sides, heap, shared, &parts)
            })
        };
        let roots = assignments.iter().map(root).collect();
        grammar.add_sort(roots);
        Ok(grammar)
    }
}
