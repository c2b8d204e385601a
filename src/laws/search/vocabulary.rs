//! The forms that programs are built from: those that every search has, a dialect's, and a law's.
//!
//! Only two constants and one variable cost nothing, so that a pattern, a ball and a binding meet by chance.

use indexmap::IndexSet;

use super::features::Feature;
use super::grammar::{Purpose, Row, TableRow, Vocabulary};
use super::lexicon::{Lexicon, Rank};
use super::runner::Subject;
use super::sort::{
    ATOM, BALL, CONSTANT, CONTEXT, GOAL, GROUND, LABEL, OPERAND, PATTERN, PROBE, QUERY, QUIET, Sort, TRIO,
    VARIABLE,
};
use super::state::State;
use crate::dialect::Dialect;

const ATOMS: &[TableRow] = &[(0, 3, "a"), (0, 2, "b")];
const VARIABLES: &[TableRow] = &[(0, 3, "X"), (1, 1, "Y")];
/// One of each type, for a law that tests the type of a ball.
const SPECIMENS: &[TableRow] = &[
    (2, 30, "f(Constant)"),
    (3, 6, "0"),
    (3, 4, "1"),
    (3, 4, "-1"),
    (3, 4, "0.5"),
    (3, 4, "[]"),
    (3, 4, "[Constant]"),
    (3, 4, "Constant1-Constant2"),
];
/// For a law that computes on its variables: terms that tell built-ins apart, a line for each type.
const OPERANDS: &str = r"
    0 1 2 3 -1 -2 7 10 97 256 9007199254740993 100000000000000000000
    0.0 -0.0 1.0 2.0 0.1 0.5 0.7 1.5 2.5 -0.5 -1.2 1.0e20
    a b ab aa 'A' '' 'a\x20\b' '12' '1.5' '\n' 'é' (+) {} true pi
    [] [a] [a,b] [b,a] [a,a] [a,b,a] [1] [2,1] [1,1.0] [1,2,3] [97,98] ['1'] [[a],[]] [b-1,a-2,b-0] [a|b]
    f(a) f(b) g(a,b) f(f(a)) 1+2 1/2 -(1) a-b (a,b) (a:-b) {a} '$VAR'(1)";
/// There are too many ways to take three of those, so three are taken from one of these.
const KINDRED: [[&str; 4]; 4] = [
    ["1", "2", "3", "-1"],
    ["0.1", "0.2", "0.3", "1.0e20"],
    ["a", "b", "ab", "''"],
    ["[]", "[a]", "[b]", "[a,b]"],
];
const LABELS: &[TableRow] = &[(1, 100, "_"), (0, 250, "Variable")];
const BALLS: &[TableRow] = &[(0, 120, "Constant"), (1, 16, "Variable"), (1, 10, "f(Variable)")];
const PATTERNS: &[TableRow] =
    &[(0, 90, "Constant"), (0, 40, "Variable"), (1, 40, "_"), (2, 8, "f(Variable)")];

const GROUND_GOALS: &[TableRow] = &[
    (0, 6, "true"),
    (1, 4, "fail"),
    (2, 2, "!"),
    (0, 2, "Step1, Step2"),
    (2, 2, r"\+ Step"),
    (2, 3, "Step -> Goal1 ; Goal2"),
    (2, 1, "call(Step)"),
    (2, 1, "once(Step)"),
    (3, 1, "p where [(p :- Goal1), (p :- Goal2)]"),
];

const STEPS: &[TableRow] = &[(1, 6, "write(u)"), (2, 3, "write(v)"), (1, 10, "Goal1 ; Goal2")];
const BINDINGS: &[TableRow] = &[(1, 12, "Variable = Constant"), (2, 2, "X = Y")];
const QUIET_GOALS: &[TableRow] = &[
    (2, 2, "var(Variable)"),
    (2, 2, "member(Variable, [a, b])"),
    (3, 1, "Variable = f(_)"),
    (3, 1, "findall(X, Step, _)"),
    (3, 1, "findall(X, Step, [Y|_])"),
    (3, 2, "p(Variable) where [(p(Pattern1) :- Goal1), (p(Pattern2) :- Goal2)]"),
    (4, 1, "p([a, b]) where [p([]), (p([X|_Rest]) :- Step, p(_Rest))]"),
];
const RAISES: &[TableRow] = &[(1, 22, "raise(Ball)")];
const HANDLERS: &[TableRow] = &[(1, 18, "handle(Step, Pattern, Handler)")];
/// Goals that show a term, which may be an error's.
const REVEALING_GOALS: &[TableRow] = &[(2, 4, "writeq(Variable)")];

/// A bad call for each class of error that a call can be sure to have.
const BAD_CALLS: &[TableRow] = &[
    (2, 3, "atom_length(_, _)"),
    (2, 1, "_ is a"),
    (2, 1, "_ is 1 / 0"),
    (2, 1, "no_such_procedure"),
    (2, 1, "assertz(atom(_))"),
    (2, 1, "char_code(_, -1)"),
    (2, 1, "number_codes(_, [97])"),
    (2, 1, "open(f, mode, _)"),
    (2, 1, "open(f, read, stream)"),
];
/// Those that a real system may take for good ones.
const LENIENT_CALLS: &[TableRow] = &[(2, 1, "atom_length(f(a), _)"), (2, 1, "atom_length(a, -1)")];
/// Those of classes that a real system does not have, or does not survive.
const RARE_CALLS: &[TableRow] = &[(2, 1, "format('~w', [])"), (3, 1, "_ is 1 << (1 << 40)")];

const CLEANUPS: &[TableRow] = &[
    (1, 4, "setup_call_cleanup(true, Goal, write(c))"),
    (1, 10, "setup_call_cleanup(true, Goal, After)"),
    (2, 2, "setup_call_cleanup(Step1, Goal, Step2)"),
];

/// A frozen goal is never a dialect's own: it could set a mark in the middle of a law that counts on its label.
const COROUTINES: &[TableRow] = &[
    (2, 3, "freeze(Variable, raise(Ball))"),
    (2, 1, "freeze(Variable, write(w))"),
    (3, 1, "dif(Variable, Constant)"),
    (3, 1, "dif(X, Y)"),
];

/// A handler's pattern can be the variable, so that matching a ball wakes the goal.
const COROUTINE_CONTEXTS: &[TableRow] = &[
    (2, 6, "freeze(X, fail), Context"),
    (2, 3, "freeze(X, raise(Constant)), Context"),
    (2, 3, "freeze(X, write(w)), Context"),
];

/// For a dialect that wakes goals late, which shows what a handler starts with.
const LATE_CONTEXTS: &[TableRow] = &[
    (1, 3, "freeze(X, write(w)), handle(raise(a), X, (Hole, write(u)))"),
    (1, 1, "freeze(X, write(w)), catch(throw(a), X, (Hole, write(u)))"),
];

const SHIFTS: &[TableRow] =
    &[(2, 10, "shift(Constant)"), (3, 4, "shift(Constant), raise(Ball)"), (3, 2, "shift(Variable)")];
/// Each has a cost, a weight, and what follows the reset. The continuation `_K` stays in a clause, since its
/// insides would tell any two goals apart.
const RESETS: &[TableRow] = &[
    (2, 4, ""),
    (2, 6, ", (_K == 0 -> true ; write(k), call(_K))"),
    (3, 2, ", (_K == 0 -> true ; call(_K) ; call(_K))"),
    (3, 2, ", (_K == 0 -> true ; handle(_K, _, write(h)))"),
];

const HOLE: &[TableRow] = &[(0, 1, "Hole")];
const CONTEXTS: &[TableRow] = &[
    (0, 10, "Context, After"),
    (0, 10, "Before, Context"),
    (1, 4, "Context ; Else"),
    (1, 1, "Goal ; Context"),
    (1, 10, "handle(Context, Pattern, Else)"),
    (2, 1, "handle((raise(Ball), Goal), Pattern, Context)"),
    (2, 1, "handle(Step, Pattern, Context)"),
    (3, 1, r"\+ Context"),
    (3, 1, "findall(Variable, Context, _List), writeq(_List)"),
];
const CLEANUP_CONTEXTS: &[TableRow] = &[
    (1, 6, "setup_call_cleanup(true, Context, write(c))"),
    (2, 3, "setup_call_cleanup(true, Context, After)"),
    (3, 1, "setup_call_cleanup(true, Goal, Context)"),
];
const QUERIES: &[TableRow] = &[(0, 1, "Context"), (2, 9, "Context, nl")];

/// Contexts that bring out what a goal does, and goals that bring out what a context does. `@1` and `@2` are
/// the two constants that cost nothing.
const PROBES: [&str; 2] = [
    "[(Goal, nl ; write(v)), (X = @1, Y = @2, Goal, nl), (X = @2, Goal, nl),
      (handle((Goal, nl), _Ball, writeq(e(_Ball, X, Y))), nl),
      handle(Goal, X, write(h)), handle(Goal, Y, write(h)),
      (handle(true, _, true), (Goal, fail ; raise(@1), fail ; raise(@2))),
      (setup_call_cleanup(true, Goal, write(c)), nl), Hole]",
    "[writeq(e(X, Y)), fail, (write(i) ; write(j)), (write(i), !), (X = @1, nl), (X = @2, Y = @1, nl),
      (raise(@1), write(i) ; write(j)), (X = @1, raise(@2), write(i) ; write(j)), (raise(@2), nl),
      (X = @2, Y = @2, raise(@1)), handle(true, _, write(h)), Context]",
];

impl Vocabulary {
    /// The goals and the contexts of a law, which has so many variables of its own.
    pub fn for_law(lexicon: &Lexicon, variables: usize, dialect: &Dialect) -> Vocabulary {
        let mut all = Vocabulary { wakes_late: dialect.wakes_late(), ..Vocabulary::common(lexicon, true) };
        for index in 3..=variables {
            all.add(VARIABLE, Feature::Core, Purpose::None, [(1, 1, format!("Shared{index}"))]);
        }
        for sort in [QUIET, GOAL].into_iter().filter(|_| variables > 2) {
            all.table(sort, Feature::Core, Purpose::Prepare, &[(1, 4, "Variable1 = Variable2")]);
        }
        all.table(GOAL, Feature::Errors, Purpose::None, &[LENIENT_CALLS, RARE_CALLS].concat());
        all.table(GOAL, Feature::Cleanup, Purpose::None, CLEANUPS);
        all.table(GOAL, Feature::Coroutines, Purpose::Prepare, COROUTINES);
        all.add_continuations(&[GOAL, CONTEXT]);
        all.table(CONTEXT, Feature::Core, Purpose::None, CONTEXTS);
        all.table(CONTEXT, Feature::Coroutines, Purpose::None, COROUTINE_CONTEXTS);
        all.table(
            CONTEXT,
            Feature::Coroutines,
            Purpose::None,
            if dialect.wakes_late() { LATE_CONTEXTS } else { &[] },
        );
        all.table(CONTEXT, Feature::Cleanup, Purpose::None, CLEANUP_CONTEXTS);
        if lexicon.computes {
            all.add_operands(lexicon, variables);
        }
        all.add_native(dialect.vocabulary());
        for (feature, goal) in &lexicon.goals {
            all.add(GOAL, *feature, Purpose::Both, [(2, 4, goal.clone())]);
        }
        lexicon.states.iter().for_each(|state| all.add_state(state, 0, 4, true));
        let lacking = stock(lexicon).into_iter();
        lacking.filter(|stock| !lexicon.states.iter().any(|own| own.is_like(stock))).for_each(|stock| {
            all.add_state(&stock, 1, 1, true);
        });
        all
    }

    /// Whole programs, which use only what both sides have. With `errors`, they show error terms.
    pub fn for_programs(subjects: &[Subject; 2], errors: bool) -> Vocabulary {
        let lexicon = Lexicon::default();
        let mut all = Vocabulary::common(&lexicon, errors);
        match subjects.each_ref().map(Subject::dialect) {
            [Some(left), Some(right)] => {
                all.table(GOAL, Feature::Errors, Purpose::None, &[LENIENT_CALLS, RARE_CALLS].concat());
                all.table(GOAL, Feature::Coroutines, Purpose::Prepare, COROUTINES);
                all.add_continuations(&[GOAL]);
                let shared = left.vocabulary_shared_with(right);
                all.add_namesakes(&shared);
                all.add_native(shared);
                stock(&lexicon).iter().for_each(|state| all.add_state(state, 1, 1, false));
            }
            // A real system runs many programs in one process, so none may leave any state.
            _ => all.table(GOAL, Feature::Errors, Purpose::None, if errors { LENIENT_CALLS } else { &[] }),
        }
        if subjects.iter().all(|subject| subject.has(Feature::Cleanup)) {
            all.table(GOAL, Feature::Cleanup, Purpose::None, CLEANUPS);
        }
        all
    }

    fn common(lexicon: &Lexicon, shows_terms: bool) -> Vocabulary {
        use Feature::Core;
        let mut all = Vocabulary::default();
        all.table(ATOM, Core, Purpose::None, ATOMS);
        all.table(VARIABLE, Core, Purpose::None, VARIABLES);
        all.table(BALL, Core, Purpose::None, BALLS);
        all.table(PATTERN, Core, Purpose::None, PATTERNS);
        for sort in [GROUND, QUIET, GOAL] {
            all.table(sort, Core, Purpose::None, GROUND_GOALS);
            all.table(sort, Core, Purpose::Both, STEPS);
        }
        for sort in [QUIET, GOAL] {
            all.table(sort, Core, Purpose::Prepare, BINDINGS);
            all.table(sort, Core, Purpose::None, QUIET_GOALS);
        }
        all.table(GOAL, Core, Purpose::Observe, RAISES);
        all.table(GOAL, Core, Purpose::Prepare, HANDLERS);
        all.table(GOAL, Core, Purpose::Observe, if shows_terms { REVEALING_GOALS } else { &[] });
        all.table(GOAL, Feature::Errors, Purpose::None, BAD_CALLS);
        all.table(CONTEXT, Core, Purpose::None, HOLE);
        all.table(QUERY, Core, Purpose::None, QUERIES);
        all.add_terms(lexicon);
        all.table(CONSTANT, Core, Purpose::None, SPECIMENS);
        all.table(LABEL, Core, Purpose::None, LABELS);
        all
    }

    fn add_terms(&mut self, lexicon: &Lexicon) {
        let [first, second] = lexicon.principal_constants();
        let probe = |text: &str| {
            let pieces = text.split("@1").map(|piece| piece.replace("@2", &format!("({second})")));
            (0, 0, Vec::from_iter(pieces).join(&format!("({first})")))
        };
        self.add(PROBE, Feature::Core, Purpose::None, PROBES.map(probe));

        let mut constants = vec![(0, 300, first), (0, 200, second)];
        constants.push((
            2,
            20,
            lexicon.unmentioned(["c", "e"], |name| constants.iter().any(|known| known.2 == name)),
        ));
        // Each rank has a share of the weight, however many terms it has.
        for (rank, cost, share) in [(Rank::Raised, 1, 300), (Rank::Written, 1, 150), (Rank::Derived, 2, 150)]
        {
            let is_new = |text: &&String| constants.iter().all(|known| known.2 != **text);
            let new = Vec::from_iter(lexicon.constants[rank as usize].iter().filter(is_new));
            let weight = (share / new.len().max(3) as u32).max(1);
            constants.extend(Vec::from_iter(new.into_iter().map(|text| (cost, weight, text.clone()))));
        }
        let labels = constants.iter().filter(|(_, _, text)| !lexicon.is_label(text)).take(8).cloned();
        self.add(LABEL, Feature::Core, Purpose::None, Vec::from_iter(labels));
        self.add(CONSTANT, Feature::Core, Purpose::None, constants);

        let weight = (30 / lexicon.shapes.len().max(2) as u32).max(1);
        for shape in &lexicon.shapes {
            for sort in [BALL, PATTERN] {
                self.add(sort, Feature::Core, Purpose::None, [(1, weight, shape.clone())]);
            }
        }
        for shape in lexicon.shapes.iter().filter(|shape| !shape.contains("Variable")).take(4) {
            for sort in [QUIET, GOAL] {
                self.add(sort, Feature::Core, Purpose::Prepare, [(2, 1, format!("Variable = {shape}"))]);
            }
        }
    }

    /// Operands as constants, and contexts that give them to one, two or three of the first few variables.
    fn add_operands(&mut self, lexicon: &Lexicon, variables: usize) {
        let mut add = |sort, entries: Vec<_>| self.add(sort, Feature::Core, Purpose::None, entries);
        let operands = OPERANDS.split_whitespace().map(str::to_owned).chain(lexicon.operands());
        add(OPERAND, IndexSet::<String>::from_iter(operands).into_iter().map(|text| (0, 1, text)).collect());
        add(CONSTANT, vec![(2, 100, "Operand".to_owned())]);
        let trios = KINDRED.iter().flat_map(|kin| {
            (0..64).map(|n| (0, 1, format!("[{}, {}, {}]", kin[n / 16], kin[n / 4 % 4], kin[n % 4])))
        });
        add(TRIO, trios.collect());

        let single = [(15, "Variable = Operand"), (2, "Variable1 = f(Variable2)"), (2, "Variable = [a|_]")];
        let mut bindings = Vec::from(single.map(|(weight, text)| (1, weight, text.to_owned())));
        let names = &["X", "Y", "Shared3", "Shared4", "Shared5"][..variables.min(5)];
        for (index, first) in names.iter().enumerate() {
            for (index, second) in names.iter().enumerate().skip(index + 1) {
                bindings.push((2, 5, format!("{first} = Operand1, {second} = Operand2")));
                let thirds = names[index + 1..].iter();
                bindings.extend(thirds.map(|third| (1, 5, format!("[{first}, {second}, {third}] = Trio"))));
            }
        }
        add(
            CONTEXT,
            bindings.into_iter().map(|(cost, weight, text)| (cost, weight, text + ", Context")).collect(),
        );
    }

    fn add_continuations(&mut self, sorts: &[Sort]) {
        self.table(GOAL, Feature::Continuations, Purpose::Both, SHIFTS);
        for &sort in sorts {
            let inner = if sort == CONTEXT { "Context" } else { "Step" };
            let form = |&(cost, weight, then): &TableRow| {
                (
                    cost,
                    weight,
                    format!("p({inner}, Pattern) where [(p(_Goal, _Ball) :- reset(_Goal, _Ball, _K){then})]"),
                )
            };
            self.table(sort, Feature::Continuations, Purpose::None, &Vec::from_iter(RESETS.iter().map(form)));
        }
    }

    /// Which of two marks with one label counts takes four goals to show, and chance would seldom bring them together.
    fn add_namesakes(&mut self, forms: &[String]) {
        let mut labelled = forms.iter().filter(|form| form.contains("Label"));
        let Some(mark) = labelled.next() else { return };
        let rows = labelled.map(|jump| (2, 3, format!("({mark}), Goal, ({mark}), ({jump})")));
        self.add(GOAL, Feature::Native, Purpose::None, rows);
    }

    fn add_native(&mut self, forms: Vec<String>) {
        self.add(GOAL, Feature::Native, Purpose::Both, forms.into_iter().map(|text| (1, 10, text)));
    }

    fn add_state(&mut self, state: &State, surcharge: usize, emphasis: u32, shows_terms: bool) {
        for (purpose, (cost, weight, text)) in state.goals(shows_terms) {
            self.add(GOAL, Feature::Database, purpose, [(cost + surcharge, weight * emphasis, text)]);
        }
    }

    fn add(
        &mut self,
        sort: Sort,
        feature: Feature,
        purpose: Purpose,
        entries: impl IntoIterator<Item = (usize, u32, String)>,
    ) {
        let row =
            |(cost, weight, text)| Row { sort, feature, purpose, cost, weight, text, clauses: String::new() };
        self.rows.extend(entries.into_iter().map(row));
    }

    fn table(
        &mut self,
        sort: Sort,
        feature: Feature,
        purpose: Purpose,
        entries: &[(usize, u32, impl AsRef<str>)],
    ) {
        self.rows.extend(entries.iter().map(|&(cost, weight, ref text)| {
            let (text, clauses) = text.as_ref().split_once(" where ").unwrap_or((text.as_ref(), ""));
            Row { sort, feature, purpose, cost, weight, text: text.to_owned(), clauses: clauses.to_owned() }
        }));
    }
}

/// A predicate and a global that the law does not mention.
fn stock(lexicon: &Lexicon) -> [State; 2] {
    let [predicate, key] = ["d", "k"].map(|name| lexicon.unmentioned([name], |_| false));
    State::stock(&predicate, key)
}
