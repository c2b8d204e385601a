//! Starting a query, and taking its answers one at a time.

use std::sync::Arc;

use super::isolate::Isolated;
use crate::engine::argument::Arg;
use crate::engine::clause::{Clause, Origin};
use crate::engine::control::{Root, to_body};
use crate::engine::machine::{Alternative, Flow, Machine, NativeContinuation, QueryState, Stop};
use crate::engine::module::Module;
use crate::engine::observer::Event;
use crate::term::{Atom, Cell, Heap, StoredTerm, atoms};

/// A goal, as a clause whose one argument is the list of the variables to report.
pub struct Query {
    pub clause: Arc<Clause>,
    pub variables: Arc<[Atom]>,
}

/// Whether an answer has the value of the variable with this name.
pub fn is_shown(name: Atom) -> bool {
    !name.text().starts_with('_')
}

impl Query {
    pub fn new(heap: &mut Heap, goal: Cell, variables: &[(Atom, Cell)], origin: Option<Origin>) -> Query {
        // A goal that is no body gets its error from `call/1`, when it runs.
        let body = to_body(heap, Arg::new(goal, 1));
        let body = body.unwrap_or_else(|_| heap.compound(atoms::CALL, &[goal]));
        let shown = variables.iter().filter(|&&(name, _)| is_shown(name));
        let list = heap.list_with_tail(shown.map(|&(_, var)| var), Cell::NIL);
        let head = heap.compound(atoms::QUERY, &[list]);
        let clause = Arc::new(Clause::new(heap, head, body, Module::USER, origin));
        Query { clause, variables: variables.iter().map(|&(name, _)| name).collect() }
    }
}

static NO_MORE: Alternative = Alternative::new(|machine| {
    machine.exclude_step_from_skip();
    Flow::Stop(Stop::Exhausted)
});

pub(super) static ANSWER: NativeContinuation<1> = NativeContinuation::new(|machine| {
    let [values] = machine.saved();
    machine.notify(|_| Event::Answer);
    if machine.heap.attributed_variables(values).is_empty() {
        return Flow::Stop(Stop::Answer(values));
    }
    let (copies, goals) = (machine.heap.new_var(), machine.heap.new_var());
    machine.then(&ANSWER_WITH_GOALS, [copies, goals]);
    machine.then_commit();
    machine.call_library("coroutines", "answer_goals", &[values, copies, goals])
});

static ANSWER_WITH_GOALS: NativeContinuation<2> = NativeContinuation::new(|machine| {
    let [values, goals] = machine.saved();
    Flow::Stop(Stop::Answer(machine.heap.list_with_tail(machine.heap.list_items(values).0, goals)))
});

static FINISHED: NativeContinuation<0> = NativeContinuation::new(|_| Flow::Stop(Stop::Exhausted));

/// Control comes here only by unwinding the whole query.
static UNWOUND: NativeContinuation<1> = NativeContinuation::new(|machine| {
    let [result] = machine.saved();
    Flow::Stop(match Isolated::read(&machine.heap, result) {
        Isolated::Raised(ball) => Stop::Uncaught(ball),
        _ => Stop::Aborted,
    })
});

impl Machine {
    /// Abandons any query that is under way, and prepares this one.
    pub(crate) fn start(&mut self, query: &Query) {
        self.control.registers[0] = self.open();
        (self.query_variables, self.backtrace) = (Arc::clone(&query.variables), Some(Box::default()));
        self.control.set_barrier();
        self.query_state = QueryState::Ready(self.enter_clause(&query.clause));
    }

    /// Prepares a query that is too short-lived to compile: a goal, and the list that each answer reports. It has no backtrace.
    pub(crate) fn start_interpreting(&mut self, query: &StoredTerm) {
        let reported = self.open();
        let [goal, list] = self.heap.instantiate(query);
        self.heap.bind(reported, list);
        self.query_state = QueryState::Ready(self.call_goal(goal));
    }

    /// Prepares a query that is a native continuation, and has no variables.
    pub(crate) fn start_with<const N: usize>(
        &mut self,
        continuation: &'static NativeContinuation<N>,
        saved: [Cell; N],
    ) {
        self.open();
        self.backtrace = Some(Box::default());
        self.then(continuation, saved);
        self.query_state = QueryState::Ready(Flow::Succeed);
    }

    /// Lays out the bottom of the heap, and returns the variable that each answer reports.
    fn open(&mut self) -> Cell {
        self.reset();
        self.heap.append([Cell::NIL; Root::COUNT]);
        self.or_else(&NO_MORE, &[]);
        let result = self.heap.new_var();
        self.then(&UNWOUND, [result]);
        self.open_query(result);
        let values = self.heap.new_var();
        self.then(&ANSWER, [values]);
        values
    }

    /// Drops the query, without running its cleanups, and keeps the program.
    pub(crate) fn reset(&mut self) {
        self.control.clear();
        (self.backtrace, self.culprit) = (None, None);
        self.globals.evacuate(&mut self.heap);
        self.heap.clear();
        self.collector.reset();
        self.linker.release();
        self.loader.abandon(0, &mut self.syntax);
        if std::mem::take(&mut self.meter.has_alarms) {
            self.host.set_deadline(self.meter.deadline);
        }
        if let Some(program) = std::mem::take(&mut self.loader.shelved).into_iter().next() {
            self.update(|database| database.unshelve(program));
        }
        self.after_undo();
        self.query_state = QueryState::Idle;
    }

    /// Runs to the next answer, or to the end of the query.
    pub(crate) fn next_answer(&mut self) -> Stop {
        let QueryState::Ready(flow) = self.query_state else { return Stop::Exhausted };
        self.meter.unpause();
        let stop = self.run(flow);
        self.meter.pause();
        if !matches!(stop, Stop::Answer(_)) {
            self.globals.synchronise(&mut self.heap);
        }
        self.query_state = match stop {
            Stop::Answer(_) => QueryState::Ready(Flow::Fail),
            _ => QueryState::Idle,
        };
        stop
    }

    /// Whether backtracking could find anything but the end of the query.
    pub(crate) fn has_choices(&self) -> bool {
        self.control.choices.len() > 1
    }

    /// Gives up the answers that remain. Their cleanups run, and may end the query in any way.
    pub(crate) fn commit(&mut self) -> Stop {
        if let QueryState::Ready(_) = self.query_state {
            self.then(&FINISHED, []);
            self.query_state = QueryState::Ready(self.cut_query());
        }
        self.next_answer()
    }
}
