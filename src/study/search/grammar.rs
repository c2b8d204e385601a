//! The language of generated programs: sorts, and the forms that each can take.
//!
//! A form is a piece of Prolog whose variables stand for smaller pieces. The vocabulary is tiny on
//! purpose. With two atoms and two variables, a pattern, a ball and a binding meet by chance.

use rustc_hash::FxHashMap;

use crate::dialect::{Dialect, Usage};
use crate::policy::Role;
use crate::syntax::{Syntax, parse_text, quote_atom};
use crate::term::{Atom, Cell, Functor, Heap, StoredTerm};

/// An index into a grammar. A form that costs nothing may use only earlier sorts, or parts that cost something.
pub type Sort = usize;

pub const ATOM: Sort = 0;
const VARIABLE: Sort = 1;
pub const BALL: Sort = 2;
pub const PATTERN: Sort = 3;
/// Goals that have no variables, and neither raise nor handle.
pub const GROUND: Sort = 4;
/// Goals that neither raise nor handle.
pub const QUIET: Sort = 5;
pub const GOAL: Sort = 6;
const CONTEXT: Sort = 7;
/// A context, perhaps with something that shows when each answer is reached.
pub const QUERY: Sort = 8;

/// A place in a form for a smaller piece.
#[derive(Clone, Copy)]
pub struct Part {
    pub sort: Sort,
    /// The least that it is worth putting there. Only `true` and the bare hole cost nothing among goals.
    pub least: usize,
    /// Whether a cut in it must stay in it.
    pub opaque: bool,
}

impl Part {
    pub const fn of(sort: Sort) -> Part {
        Part { sort, least: 0, opaque: false }
    }
}

pub struct Form {
    /// Its term, the list of its clauses, the [shared](Grammar::shared) variables, and one for each part.
    pub template: StoredTerm,
    pub parts: Vec<Part>,
    /// What it adds to the size by which programs are ordered.
    pub cost: usize,
    /// How likely it is to be drawn.
    pub weight: u32,
}

pub struct Grammar {
    pub sorts: Vec<Vec<Form>>,
    /// The variables that are the same throughout a program: the hole, and then those that answers report.
    pub shared: Vec<Atom>,
    /// The names to give to the predicates that forms call `p`.
    pub predicates: Vec<Atom>,
}

/// A cost, a weight, and a text. In that, `Hole`, `X` and `Y` are shared. Other variables are parts,
/// by their first letters: a **G**oal of the same sort, **S**ome such goal other than `true`, a
/// conte**K**t, an **A**tom, a **V**ariable, a **B**all or a **P**attern. Clauses follow `where`.
type Row<'a> = (usize, u32, &'a str);

const ATOMS: &[Row] = &[(0, 3, "a"), (0, 2, "b")];
const VARIABLES: &[Row] = &[(0, 3, "X"), (1, 1, "Y")];
const BALLS: &[Row] = &[(0, 10, "A"), (1, 2, "V"), (1, 1, "f(V)"), (2, 1, "f(A)")];
const PATTERNS: &[Row] = &[(0, 8, "A"), (0, 4, "V"), (1, 4, "_"), (2, 1, "f(A)"), (2, 1, "f(V)")];

const GROUND_GOALS: &[Row] = &[
    (0, 6, "true"),
    (1, 3, "fail"),
    (1, 5, "write(u)"),
    (2, 3, "write(v)"),
    (2, 2, "!"),
    (0, 22, "S1, S2"),
    (1, 12, "G1 ; G2"),
    (2, 2, r"\+ S"),
    (2, 3, "S -> G1 ; G2"),
    (2, 1, "call(S)"),
    (2, 1, "once(S)"),
    (3, 1, "p where [(p :- G1), (p :- G2)]"),
];

const QUIET_GOALS: &[Row] = &[
    (1, 12, "V = A"),
    (2, 1, "X = Y"),
    (2, 2, "var(V)"),
    (2, 2, "member(V, [a, b])"),
    (3, 1, "findall(X, S, _)"),
    (3, 1, "findall(X, S, [Y|_])"),
    (3, 2, "p(V) where [(p(P1) :- G1), (p(P2) :- G2)]"),
    (4, 1, "p([a, b]) where [p([]), (p([X|_Rest]) :- S, p(_Rest))]"),
];

const ANY_GOALS: &[Row] = &[(1, 22, "raise(B)"), (1, 18, "handle(S, P, G)"), (2, 1, "atom_length(_, _)")];

/// Goals that show a term, which may be an error's.
const REVEALING_GOALS: &[Row] = &[(2, 3, "writeq(V)")];

/// A bad call for each class of error that dialects shape in their own ways.
const BAD_CALLS: &[Row] = &[
    (2, 1, "_ is a"),
    (2, 1, "_ is 1 / 0"),
    (2, 1, "atom_length(f(a), _)"),
    (2, 1, "atom_length(a, -1)"),
    (2, 1, "undefined"),
    (2, 1, "assertz(atom(_))"),
    (2, 1, "char_code(_, -1)"),
    (2, 1, "number_codes(_, [97])"),
];

const HOLE: &[Row] = &[(0, 6, "Hole")];
const CONTEXTS: &[Row] = &[
    (0, 3, "K, S"),
    (0, 3, "S, K"),
    (1, 2, "K ; G"),
    (1, 1, "G ; K"),
    (1, 10, "handle(K, P, G)"),
    (1, 1, "handle((raise(a), G), P, K)"),
    (2, 1, "handle(S, P, K)"),
];
const QUERIES: &[Row] = &[(0, 1, "K"), (2, 9, "K, nl")];

impl Grammar {
    /// The goals and the contexts of a law, which share the law's own variables. No predicate gets a
    /// name that is `taken`.
    pub fn for_law(variables: &[Atom], taken: impl Fn(&str) -> bool) -> Grammar {
        Grammar::new(variables, &taken, REVEALING_GOALS, CONTEXTS)
    }

    /// Whole programs, which use only the constructs that all these dialects have. With `errors`, they
    /// show error terms.
    pub fn for_programs(dialects: &[Dialect], errors: bool) -> Grammar {
        let constructs = common_constructs(dialects);
        let constructs = constructs.iter().map(|text| (1, 4, text.as_str()));
        let revealing = REVEALING_GOALS.iter().chain(BAD_CALLS).copied().filter(|_| errors);
        let mut grammar = Grammar::new(&[], &|_| false, &Vec::from_iter(constructs.chain(revealing)), &[]);
        let root =
            grammar.form((0, 1, "[G, Query]"), |name| Part::of(if name == "G" { GOAL } else { QUERY }));
        grammar.add_sort(vec![root]);
        grammar
    }

    fn new(
        variables: &[Atom],
        taken: &dyn Fn(&str) -> bool,
        more_goals: &[Row],
        contexts: &[Row],
    ) -> Grammar {
        let spare = ["X", "Y", "Z"].into_iter().filter(|name| !taken(name));
        let spare =
            spare.map(str::to_owned).chain((1..).map(|n| format!("X{n}")).filter(|name| !taken(name)));
        let spare = spare.map(|name| Atom::new(&name)).take(2usize.saturating_sub(variables.len()));
        let shared = [Atom::new("$hole")].into_iter().chain(variables.iter().copied()).chain(spare).collect();
        let names = ["p", "q", "r", "s"].map(str::to_owned).into_iter().chain((1..).map(|n| format!("p{n}")));
        let predicates = names.filter(|name| !taken(name)).take(256).map(|name| Atom::new(&name)).collect();
        let mut grammar = Grammar { sorts: Vec::new(), shared, predicates };
        let tables: [&[&[Row]]; QUERY + 1] = [
            &[ATOMS],
            &[VARIABLES],
            &[BALLS],
            &[PATTERNS],
            &[GROUND_GOALS],
            &[GROUND_GOALS, QUIET_GOALS],
            &[GROUND_GOALS, QUIET_GOALS, ANY_GOALS, more_goals],
            &[HOLE, contexts],
            &[QUERIES],
        ];
        for (sort, tables) in tables.into_iter().enumerate() {
            let forms =
                tables.concat().into_iter().map(|row| grammar.form(row, |name| part(name, sort.min(GOAL))));
            grammar.add_sort(forms.collect());
        }
        grammar
    }

    pub fn add_sort(&mut self, forms: Vec<Form>) -> Sort {
        self.sorts.push(forms);
        self.root()
    }

    /// The last sort. Its terms are lists of the goals to put in the hole, and then a query.
    pub fn root(&self) -> Sort {
        self.sorts.len() - 1
    }

    fn form(&self, (cost, weight, text): Row, part: impl Fn(&str) -> Part) -> Form {
        let (term, clauses) = text.split_once(" where ").unwrap_or((text, "[]"));
        let mut heap = Heap::default();
        let parsed = parse_text(&format!("({term})-{clauses}"), &mut heap, &Syntax::default());
        let parsed = parsed.expect("the forms are terms");
        let mut variables = FxHashMap::default();
        let mut parts = Vec::new();
        for (name, variable) in &parsed.variables {
            match ["Hole", "X", "Y"].iter().position(|shared| *shared == name.text()) {
                Some(index) => drop(variables.insert(self.shared[index], variable.cell)),
                None if name.text().starts_with('_') => {}
                None => parts.push((variable.cell, part(name.text()))),
            }
        }
        Form { cost, weight, ..self.template(heap.unpack(parsed.term), &mut heap, &variables, &parts) }
    }

    /// A form that costs nothing, from its term and clauses, the shared variables that it has, and its parts.
    pub fn template(
        &self,
        [term, clauses]: [Cell; 2],
        heap: &mut Heap,
        shared: &FxHashMap<Atom, Cell>,
        parts: &[(Cell, Part)],
    ) -> Form {
        let mut roots = vec![term, clauses];
        roots.extend(
            self.shared.iter().map(|name| shared.get(name).copied().unwrap_or_else(|| heap.new_var())),
        );
        roots.extend(parts.iter().map(|&(variable, _)| variable));
        Form {
            template: heap.store(&roots),
            parts: parts.iter().map(|&(_, part)| part).collect(),
            cost: 0,
            weight: 1,
        }
    }
}

fn part(name: &str, goal: Sort) -> Part {
    match name.as_bytes()[0] {
        b'S' => Part { least: 1, ..Part::of(goal) },
        b'K' => Part::of(CONTEXT),
        b'A' => Part::of(ATOM),
        b'V' => Part::of(VARIABLE),
        b'B' => Part::of(BALL),
        b'P' => Part::of(PATTERN),
        _ => Part::of(goal),
    }
}

/// The forms of the constructs that all the dialects have, beyond the portable pair.
fn common_constructs(dialects: &[Dialect]) -> Vec<String> {
    let usages: Vec<_> = dialects.iter().map(Dialect::usages).collect();
    let is_common = |functor: &Functor| {
        !matches!(functor.spelling(), ("handle", 3) | ("raise", 1))
            && usages.iter().all(|usages| usages.contains_key(functor))
    };
    let mut forms = Vec::new();
    for (functor, usage) in usages.iter().take(1).flatten().filter(|(functor, _)| is_common(functor)) {
        let argument = |role: &Role| match role {
            Role::Goal => "S",
            Role::Pattern => "P",
            Role::Handler => "G",
            Role::Catchers => "[(P, G)]",
            Role::Finally => "G2",
        };
        let mut add =
            |args: &[&str]| forms.push(format!("{}({})", quote_atom(functor.name()), args.join(", ")));
        match usage {
            Usage::Frame { roles, .. } | Usage::Define { roles, .. } => {
                add(&Vec::from_iter(roles.iter().map(argument)))
            }
            Usage::Revoke => add(&["P", "_"]),
            Usage::Raise { .. } => add(&["B", "V"][..functor.arity()]),
            Usage::Mark => add(&["B"]),
            Usage::Resume => ["true", "fail"].into_iter().for_each(|how| add(&["B", how])),
        }
    }
    forms.sort();
    forms
}
