//! Written text, in which the names that variables happened to get do not count, and the order of its parts
//! does.

use std::borrow::Cow;
use std::fmt::Write;
use std::ops::Range;

use fixedbitset::FixedBitSet;
use indexmap::IndexSet;

use crate::engine::{Captured, Machine, Writes};
use crate::syntax::VariablePrefix;

/// What a run knows about its texts, and they do not show.
#[derive(Clone, Debug, Default)]
pub struct OutputLog {
    /// The keys of the names that variables were written with. Any other `_G101` is plain text.
    variables: FixedBitSet,
    writes: Writes,
    /// How much had been written when each answer was found.
    pub answers: Vec<Captured>,
    is_guessed: bool,
}

/// One of the things that a user sees of a run, one after another.
#[derive(Clone, Copy)]
pub enum Turn<'a> {
    Output(Transcript<'a>),
    Errors(Transcript<'a>),
    /// With its place among the answers.
    Answer(usize),
}

impl OutputLog {
    /// For a real system, which does not tell its variables. Any word such as `_12` is taken for one.
    pub fn guessed() -> OutputLog {
        OutputLog::default().guessing()
    }

    pub fn guessing(self) -> OutputLog {
        OutputLog { is_guessed: true, ..self }
    }

    pub fn output<'a>(&'a self, text: &'a str) -> Transcript<'a> {
        let variables = (!self.is_guessed).then_some(&self.variables);
        Transcript { text, variables, starts: variables.and(Some(&self.writes.starts)), offset: 0 }
    }

    /// For any text of the run other than its standard output.
    pub fn text<'a>(&'a self, text: &'a str) -> Transcript<'a> {
        Transcript::new(text, &self.variables)
    }

    /// The run's standard output, standard error and answers, in order. A stream is left out by giving it no
    /// text.
    pub fn turns<'a>(&'a self, output: &'a str, errors: &'a str) -> Vec<Turn<'a>> {
        let answers = self.answers.iter().copied().zip((0..).map(Some));
        let mut moments = Vec::from_iter(answers.chain(self.writes.returns.iter().map(|&at| (at, None))));
        moments.sort_by_key(|&(at, _)| at);
        moments.push((Captured { output: output.len(), errors: errors.len() }, None));

        let (output, errors) = (self.output(output), self.text(errors));
        let (mut turns, mut from) = (Vec::new(), Captured::default());
        for (to, answer) in moments {
            // Two turns of one stream are one, if what came between them is left out.
            if let Some(Turn::Output(last)) = turns.pop_if(|last| matches!(last, Turn::Output(_))) {
                from.output = last.offset;
            }
            turns.extend(output.part(from.output..to.output).map(Turn::Output));
            if let Some(Turn::Errors(last)) = turns.pop_if(|last| matches!(last, Turn::Errors(_))) {
                from.errors = last.offset;
            }
            turns.extend(errors.part(from.errors..to.errors).map(Turn::Errors));
            turns.extend(answer.map(Turn::Answer));
            from = to;
        }
        turns
    }
}

impl Machine {
    /// `answers` has how much had been written at each answer.
    pub(crate) fn take_logged_output(&mut self, answers: Vec<Captured>) -> (String, OutputLog) {
        let variables = std::mem::take(&mut self.written_variables.get_mut().names);
        let log = OutputLog { variables, writes: self.host.writes(), answers, is_guessed: false };
        (self.take_output(), log)
    }
}

/// The names of the variables that one run has written, in order of appearance.
#[derive(Default)]
pub struct Numbering(IndexSet<Box<str>, rustc_hash::FxBuildHasher>);

impl Numbering {
    /// How many other names appeared before this one first did.
    pub fn number(&mut self, name: &str) -> usize {
        self.0.get_index_of(name).unwrap_or_else(|| self.0.insert_full(name.into()).0)
    }
}

/// How many of their first turns two runs share, up to the names of variables. The answers' values are not
/// looked at.
pub fn shared_turns([left, right]: [&[Turn]; 2], numberings: &mut [Numbering; 2]) -> usize {
    let is_shared = |pair: &(&Turn, &Turn)| match *pair {
        (Turn::Output(own), Turn::Output(other)) | (Turn::Errors(own), Turn::Errors(other)) => {
            own.matches(*other, numberings)
        }
        (own, other) => matches!((own, other), (Turn::Answer(_), Turn::Answer(_))),
    };
    left.iter().zip(right).take_while(is_shared).count()
}

/// Whether they share all their turns.
pub fn same_turns(turns: [&[Turn]; 2]) -> bool {
    turns[0].len() == turns[1].len() && shared_turns(turns, &mut Default::default()) == turns[0].len()
}

/// A hash that is the same for [the same turns](same_turns) of output and answers.
pub fn digest(turns: &[Turn]) -> u64 {
    let mut numbering = Numbering::default();
    let text = |turn: &Turn<'_>| match *turn {
        Turn::Output(text) | Turn::Errors(text) => crate::term::digest(text.canonical(&mut numbering)),
        Turn::Answer(_) => 0,
    };
    crate::term::digest(Vec::from_iter(turns.iter().map(text)))
}

#[derive(Clone, Copy)]
pub struct Transcript<'a> {
    pub text: &'a str,
    variables: Option<&'a FixedBitSet>,
    /// Where the writes began in the whole of which it is a part, and where it begins there.
    starts: Option<&'a FixedBitSet>,
    offset: usize,
}

impl<'a> Transcript<'a> {
    pub fn new(text: &'a str, variables: &'a FixedBitSet) -> Self {
        Transcript { text, variables: Some(variables), starts: None, offset: 0 }
    }

    /// None if it is empty. Bytes that were not UTF-8 may have moved the offsets.
    fn part(self, Range { start, end }: Range<usize>) -> Option<Self> {
        let [start, end] = [start, end].map(|offset| self.text.floor_char_boundary(offset));
        (start < end).then(|| Transcript { text: &self.text[start..end], offset: start, ..self })
    }

    pub fn is_guessed(self) -> bool {
        self.variables.is_none()
    }

    /// Whether a built-in began to write at an offset.
    pub fn starts_write(self, offset: usize) -> bool {
        self.starts.is_some_and(|starts| starts.contains(self.offset + offset))
    }

    /// The name of the variable that was written at an offset, if one was. A digit may follow it.
    pub fn variable_at(self, offset: usize) -> Option<&'a str> {
        const LONGEST: usize = 12;
        let Some(variables) = self.variables else {
            let is_word = !self.text[..offset].ends_with(|c: char| c.is_alphanumeric() || c == '_');
            return Some(
                &self.text[offset..offset + variable_length(&self.text[offset..]).filter(|_| is_word)?],
            );
        };
        VariablePrefix::ALL.into_iter().find_map(|prefix| {
            let start = prefix.text().len();
            let digits = self.text[offset..].strip_prefix(prefix.text())?.bytes().take(LONGEST);
            let is_own = |(index, byte): &(usize, u8)| {
                byte.is_ascii_digit() && !self.starts_write(offset + start + index)
            };
            let longest = digits.enumerate().take_while(is_own).count();
            let mut names = (1..=longest).rev().map(|length| &self.text[offset..offset + start + length]);
            names
                .find(|name| name[start..].parse().is_ok_and(|number| variables.contains(prefix.key(number))))
        })
    }

    /// The text with a number for each variable, which is the same in any run that has written the same so
    /// far.
    pub fn canonical(self, numbering: &mut Numbering) -> Cow<'a, str> {
        let (mut canonical, mut from) = (String::new(), 0);
        // A real system's `_12` may be an atom. Only `resembles` takes it for a variable.
        for (at, _) in self.text.match_indices(if self.is_guessed() { "_G" } else { "_" }) {
            let Some(name) = self.variable_at(at) else { continue };
            let _ = write!(canonical, "{}\0{}\0", &self.text[from..at], numbering.number(name));
            from = at + name.len();
        }
        if from == 0 { self.text.into() } else { (canonical + &self.text[from..]).into() }
    }

    /// Whether the texts are equal up to the names of variables, which each run has numbered so far.
    pub fn matches(self, other: Transcript, [own, others]: &mut [Numbering; 2]) -> bool {
        self.canonical(own) == other.canonical(others)
    }
}

pub fn count_digits(text: &str) -> usize {
    text.bytes().take_while(u8::is_ascii_digit).count()
}

/// The length of what may be any Prolog's name for a variable, at the start of a text.
pub fn variable_length(text: &str) -> Option<usize> {
    let number = text.strip_prefix("_G").or_else(|| text.strip_prefix('_'))?;
    Some(count_digits(number)).filter(|&digits| digits > 0).map(|digits| text.len() - number.len() + digits)
}
