//! What a play writes as it runs, and how those of two sides compare.
//!
//! Three marks stand among the law's own output, each a control character and then a number in brackets. A *move* says that
//! an opponent's slot was reached, and with what bindings. A *question* says that it has no reply yet, and ends the
//! transcript. A *place* says which occurrence of a goal variable is called, and is no part of what is compared.

use std::sync::LazyLock;

use super::expr::{Expr, Var};
use crate::laws::search::Observation;
use crate::run::End;
use crate::run::transcript::{Numbering, variable_length};
use crate::term::Atom;

const MOVE: char = '\u{1}';
const QUESTION: char = '\u{2}';
const PLACE: char = '\u{3}';

/// It names the stream, since a law may send the output of its goals elsewhere.
fn write(mark: Expr) -> Expr {
    static NAMES: LazyLock<[Atom; 2]> = LazyLock::new(|| ["write", "user_output"].map(Atom::new));
    Expr::compound(NAMES[0], [Expr::Atomic(NAMES[1].into()), mark])
}

pub fn announcement(slot: usize, with_bindings: bool) -> Expr {
    let (name, slot) = (Atom::from_char(MOVE), Expr::number(slot));
    write(if with_bindings {
        Expr::compound(name, [slot, Var::Bindings.into()])
    } else {
        Expr::compound(name, [slot])
    })
}

/// A real system has more plays to run, and so must not halt.
pub fn question(slot: usize, is_real: bool) -> Expr {
    static HALT: LazyLock<Expr> = LazyLock::new(|| Expr::atom("halt"));
    write(Expr::compound(Atom::from_char(QUESTION), [Expr::number(slot)])).and(if is_real {
        Expr::failure()
    } else {
        HALT.clone()
    })
}

/// A side in which each occurrence of some opponents writes its place, counted from 1.
pub fn with_places(side: &Expr, is_placed: impl Fn(usize) -> bool) -> Expr {
    let mut places = (1..).map(|place| write(Expr::compound(Atom::from_char(PLACE), [Expr::number(place)])));
    side.substituted(|var| match var {
        Var::Opponent(index) if is_placed(index) => Some(places.next()?.and(var.into())),
        _ => None,
    })
}

/// The name of a slot, which no law has.
pub fn key(slot: usize) -> Expr {
    static KEYS: LazyLock<Vec<Atom>> = LazyLock::new(|| (0..128).map(spelled).collect());
    fn spelled(slot: usize) -> Atom {
        Atom::new(&format!("{KEY}{slot}"))
    }
    Expr::Atomic(KEYS.get(slot).copied().unwrap_or_else(|| spelled(slot)).into())
}

pub const KEY: &str = "$slot ";

/// The number of the mark at the start of a text.
fn number(text: &str) -> Option<usize> {
    let digits = text.get(1..)?.strip_prefix('(')?;
    digits[..digits.find([',', ')'])?].parse().ok()
}

pub struct Transcript {
    /// Up to any question, without places, and with variables numbered in order.
    text: String,
    /// The slot that has no reply yet.
    pub question: Option<usize>,
    /// The last place.
    pub place: usize,
    /// Whether a limit, or a result that could not be read, cut it short.
    pub is_cut_short: bool,
}

impl Transcript {
    pub fn of(run: &Observation) -> Transcript {
        let whole = run.log.output(&run.output);
        let canonical = if whole.is_guessed() {
            anonymous(&run.output).into()
        } else {
            whole.canonical(&mut Numbering::default())
        };
        let (before, question) = canonical
            .find(QUESTION)
            .map_or((&*canonical, None), |at| (&canonical[..at], number(&canonical[at..])));
        let (mut text, mut place, mut rest) = (String::with_capacity(before.len()), 0, before);
        while let Some(at) = rest.find(PLACE) {
            text += &rest[..at];
            place = number(&rest[at..]).unwrap_or(place);
            rest = rest[at..].split_once(')').map_or("", |(_, rest)| rest);
        }
        let is_cut_short =
            question.is_none() && matches!(run.end, Some(End::Limit { .. } | End::Unreadable { .. }));
        Transcript { text: text + rest, question, place, is_cut_short }
    }

    fn is_over(&self) -> bool {
        self.question.is_none() && !self.is_cut_short
    }

    /// Whether the two have made different moves, whatever comes of any reply.
    pub fn conflicts_with(&self, other: &Transcript) -> bool {
        let may_lead_to =
            |own: &Transcript, other: &Transcript| !own.is_over() && other.text.starts_with(&own.text);
        self.text != other.text && !may_lead_to(self, other) && !may_lead_to(other, self)
    }

    /// Of two that do not conflict, the question to answer first.
    pub fn first_question(both: &[Transcript; 2]) -> Option<usize> {
        both.iter().filter(|own| own.question.is_some()).min_by_key(|own| own.text.len())?.question
    }

    /// For each, the slot of the first move in which they differ, if it has one there.
    pub fn parting(both: &[Transcript; 2]) -> [Option<usize>; 2] {
        let [left, right] = both.each_ref().map(|own| own.text.split(MOVE));
        let shared = left.zip(right).take_while(|(own, other)| own == other).count();
        both.each_ref()
            .map(|own| number(&own.text[own.text.match_indices(MOVE).nth(shared.checked_sub(1)?)?.0..]))
    }
}

/// A real system may give a variable another name at each write.
fn anonymous(mut text: &str) -> String {
    let mut plain = String::new();
    while let Some(at) = text.find('_') {
        plain += &text[..=at];
        text = &text[at + variable_length(&text[at..]).unwrap_or(1)..];
    }
    plain + text
}
