//! The language of generated programs: sorts, and the forms that each can take.
//!
//! A form is a piece of Prolog whose variables stand for smaller pieces. A derivation is a form
//! with a derivation for each of them.

use std::sync::Arc;

use super::features::{Feature, Features};
use super::sort::{
    BALL, BySort, CONSTANT, CONTEXT, GOAL, GROUND, LABEL, OPERAND, PATTERN, QUERY, Sort, TRIO, VARIABLE,
};
use crate::syntax::{Diagnostic, Source, Syntax, parse_text};
use crate::term::{Addr, Atom, Cell, Heap, StoredTerm};

/// The position of the hole among the variables that are the same throughout a program. The reported ones follow it.
pub const HOLE: usize = 0;

/// A cost, a weight, and the text of a [`Row`]. Its clauses follow `where`.
pub type TableRow = (usize, u32, &'static str);

/// What a goal is good for in a context.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Purpose {
    None,
    /// It changes something, and most often succeeds.
    Prepare,
    /// It shows something.
    Observe,
    Both,
}

/// A place in a form for a smaller piece.
#[derive(Clone, Copy)]
pub struct Part {
    pub sort: Sort,
    /// The least that it is worth putting there. Only `true` and the bare hole cost nothing among goals.
    pub least: usize,
    /// Whether a cut in it must stay in it.
    pub opaque: bool,
    /// What is most often drawn for it.
    pub purpose: Purpose,
}

impl Part {
    pub const fn of(sort: Sort) -> Part {
        Part { sort, least: 0, opaque: false, purpose: Purpose::None }
    }

    /// The part that a variable of a dialect's form stands for. `docs/dialect-files.md` lists them.
    fn named(name: &str, goal: Sort) -> Part {
        Part::of(match name {
            "Goal" | "Handler" | "G" | "H" => goal,
            "Ball" => BALL,
            "Label" => LABEL,
            "Constant" => CONSTANT,
            "Variable" => VARIABLE,
            _ => PATTERN,
        })
    }

    /// Our own forms have more.
    fn named_in_full(name: &str, goal: Sort) -> Part {
        let step = Part { least: 1, ..Part::of(goal) };
        match name {
            "Step" => step,
            "Before" => Part { purpose: Purpose::Prepare, ..step },
            "After" => Part { purpose: Purpose::Observe, ..step },
            "Else" => Part { purpose: Purpose::Observe, ..Part::of(goal) },
            "Context" => Part::of(CONTEXT),
            "Operand" => Part::of(OPERAND),
            "Trio" => Part::of(TRIO),
            _ => Part::named(name, goal),
        }
    }
}

/// A form as it is written. In its text, `Hole`, `X`, `Y`, `Shared3` and so on are the same throughout a
/// program, and other variables are [parts](Part::named_in_full), whose names may end in a number.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Row {
    pub sort: Sort,
    pub feature: Feature,
    pub purpose: Purpose,
    /// What it adds to the size by which programs are ordered.
    pub cost: usize,
    /// How likely it is to be drawn, beside the others of its sort and feature.
    pub weight: u32,
    pub text: String,
    /// The list of the clauses that it brings, for a predicate that it calls `p`.
    pub clauses: String,
}

#[derive(Clone)]
pub struct Form {
    /// Its roots are as [`FormRoots`] has them.
    pub template: StoredTerm,
    pub parts: Vec<Part>,
    pub feature: Feature,
    pub purpose: Purpose,
    pub cost: usize,
    pub weight: u32,
}

impl Form {
    pub fn has_clauses(&self) -> bool {
        self.template.cells()[FormRoots::CLAUSES] != Cell::NIL
    }
}

/// The template of a form on a heap: its term, the list of its clauses, the shared variables, and a variable for each part.
pub struct FormRoots {
    pub base: Addr,
    /// How many shared variables there are.
    pub shared: usize,
}

impl FormRoots {
    const CLAUSES: usize = 1;
    const FIRST_SHARED: usize = 2;

    pub fn term(&self) -> Cell {
        Cell::var(self.base)
    }

    pub fn clauses(&self) -> Cell {
        Cell::var(self.base + FormRoots::CLAUSES)
    }

    pub fn shared(&self, index: usize) -> Cell {
        Cell::var(self.base + FormRoots::FIRST_SHARED + index)
    }

    pub fn part(&self, index: usize) -> Cell {
        self.shared(self.shared + index)
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Derivation {
    pub sort: Sort,
    pub form: usize,
    pub parts: Vec<Derivation>,
}

impl Derivation {
    /// Itself, and all its pieces.
    pub fn pieces(&self) -> impl Iterator<Item = &Derivation> {
        let mut pending = vec![self];
        std::iter::from_fn(move || pending.pop().inspect(|piece| pending.extend(piece.parts.iter().rev())))
    }
}

/// What a grammar is made from.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Vocabulary {
    pub rows: Vec<Row>,
    /// Whether a woken goal can tell a built-in at the start of a handler from the same under `call/1`.
    pub wakes_late: bool,
}

pub struct Grammar {
    pub sorts: BySort<Vec<Form>>,
    /// The variables that answers report. They and the hole are the same throughout a program.
    pub reported: Arc<[Atom]>,
    /// The names to give to the predicates that forms call `p`.
    pub predicates: Vec<Atom>,
    /// As its vocabulary's.
    pub wakes_late: bool,
}

/// The most subterms in a form. Building a goal recurses on them.
const MAX_SIZE: usize = 2000;

impl Grammar {
    /// Its programs share these variables, and more if there are not two. No name that it makes up is `taken`.
    pub fn new(
        &Vocabulary { ref rows, wakes_late }: &Vocabulary,
        variables: &[Atom],
        taken: impl Fn(&str) -> bool,
    ) -> Result<Grammar, Diagnostic> {
        let spare = ["X", "Y", "Z"].map(str::to_owned).into_iter().chain((1..).map(|n| format!("X{n}")));
        let spare = spare.filter(|name| !taken(name)).take(2usize.saturating_sub(variables.len()));
        let reported = variables.iter().copied().chain(spare.map(|name| Atom::new(&name))).collect();
        let names = ["p", "q", "r", "s"].map(str::to_owned).into_iter().chain((1..).map(|n| format!("p{n}")));
        let predicates = names.filter(|name| !taken(name)).take(256).map(|name| Atom::new(&name)).collect();

        let mut grammar = Grammar { sorts: BySort::new(Vec::new()), reported, predicates, wakes_late };
        for row in rows {
            let form = grammar.read(row)?;
            grammar.sorts[row.sort].push(form);
        }
        grammar.add_native_contexts();
        Ok(grammar)
    }

    fn read(&self, row: &Row) -> Result<Form, Diagnostic> {
        let (mut heap, syntax) = (Heap::default(), Syntax::default());
        let text =
            if row.clauses.is_empty() { &row.text } else { &format!("({})-{}", row.text, row.clauses) };
        let invalid = |error: crate::syntax::SyntaxError| error.within(&Source::new("<vocabulary>", text));
        let parsed = parse_text(text, &mut heap, &syntax).map_err(invalid)?;
        if !heap.is_smaller_than(parsed.term, MAX_SIZE) {
            return Err(Diagnostic::error(format!(
                "a form of a vocabulary can have {MAX_SIZE} subterms at most"
            )));
        }
        let is_ours = row.feature != Feature::Native;
        let (mut shared, mut parts) = (vec![None; 1 + self.reported.len()], Vec::new());
        for (name, variable) in parsed.variables.iter().filter(|(name, _)| !name.text().starts_with('_')) {
            let stem = name.text().trim_end_matches(|c: char| c.is_ascii_digit());
            let goal = row.sort.clamp(GROUND, GOAL);
            match (name.text(), name.text()[stem.len()..].parse::<usize>()) {
                ("X", _) => shared[HOLE + 1] = Some(variable.cell),
                ("Y", _) => shared[HOLE + 2] = Some(variable.cell),
                _ if !is_ours => parts.push((variable.cell, Part::named(stem, goal))),
                ("Hole", _) => shared[HOLE] = Some(variable.cell),
                (_, Ok(index)) if stem == "Shared" => shared[index] = Some(variable.cell),
                _ => parts.push((variable.cell, Part::named_in_full(stem, goal))),
            }
        }
        let terms = if row.clauses.is_empty() { [parsed.term, Cell::NIL] } else { heap.unpack(parsed.term) };
        let form = self.form_of(terms, &mut heap, |index| shared[index], &parts);
        Ok(Form { feature: row.feature, purpose: row.purpose, cost: row.cost, weight: row.weight, ..form })
    }

    /// Wherever one of the dialect's forms has a goal, the hole can be.
    fn add_native_contexts(&mut self) {
        let mut contexts = Vec::new();
        for form in self.sorts[GOAL].iter().filter(|form| form.feature == Feature::Native) {
            for index in (0..form.parts.len()).filter(|&index| form.parts[index].sort == GOAL) {
                let mut context = form.clone();
                context.parts[index] = Part::of(CONTEXT);
                contexts.push(context);
            }
        }
        if self.has_contexts() {
            self.sorts[CONTEXT].extend(contexts);
        }
    }

    /// A form that costs nothing, from its term and clauses, those of the shared variables that it has,
    /// and its parts.
    pub fn form_of(
        &self,
        [term, clauses]: [Cell; 2],
        heap: &mut Heap,
        shared: impl Fn(usize) -> Option<Cell>,
        parts: &[(Cell, Part)],
    ) -> Form {
        let mut roots = vec![term, clauses];
        roots.extend((0..=self.reported.len()).map(|index| shared(index).unwrap_or_else(|| heap.new_var())));
        roots.extend(parts.iter().map(|&(variable, _)| variable));
        Form {
            template: heap.store(&roots),
            parts: parts.iter().map(|&(_, part)| part).collect(),
            feature: Feature::Core,
            purpose: Purpose::None,
            cost: 0,
            weight: 1,
        }
    }

    pub fn add_sort(&mut self, forms: Vec<Form>) -> Sort {
        self.sorts.push(forms)
    }

    /// A form for the last sort, whose terms are lists of some goals to put in the hole, and then a query.
    pub fn root_form(
        &self,
        goals: &[Cell],
        heap: &mut Heap,
        shared: impl Fn(usize) -> Option<Cell>,
        parts: &[(Cell, Part)],
    ) -> Form {
        let query = heap.new_var();
        let terms = [heap.list(&[goals, &[query]].concat()), Cell::NIL];
        self.form_of(terms, heap, shared, &[parts, &[(query, Part::of(QUERY))]].concat())
    }

    /// Adds the last sort, with one form whose goals have no shared variable of their own.
    pub fn add_root(&mut self, goals: &[Cell], heap: &mut Heap, parts: &[(Cell, Part)]) {
        self.add_sort(vec![self.root_form(goals, heap, |_| None, parts)]);
    }

    /// A whole program has none but the bare hole.
    pub fn has_contexts(&self) -> bool {
        self.sorts[CONTEXT].len() > 1
    }

    pub fn root(&self) -> Sort {
        self.sorts.last()
    }

    pub fn form(&self, derivation: &Derivation) -> &Form {
        &self.sorts[derivation.sort][derivation.form]
    }

    pub fn features(&self, derivation: &Derivation) -> Features {
        derivation.pieces().map(|piece| self.form(piece).feature).collect()
    }

    pub fn cost(&self, derivation: &Derivation) -> usize {
        derivation.pieces().map(|piece| self.form(piece).cost).sum()
    }
}
