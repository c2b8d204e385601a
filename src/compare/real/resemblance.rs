//! Comparing with a real system, which names variables and streams, and fills the second argument of
//! an `error/2` ball, in its own way. Nothing else is overlooked.

use crate::policy::ERROR_CLASSES;
use crate::run::transcript::{count_digits, variable_length};
use crate::run::{Aspect, Numbering, Outcome, Transcript, Turn};
use crate::term::{Cell, Heap, StoredTerm, Tag, atoms, functors};

impl Outcome {
    pub(crate) fn resembles(&self, other: &Outcome, ignored: &[Aspect]) -> bool {
        let same_end = match self.ball.as_ref().zip(other.ball.as_ref()) {
            Some((ball, other)) => same_ball(ball, other),
            None => self.end == other.end,
        };
        let turns = [self, other].map(|outcome| outcome.turns(&[ignored, &[Aspect::Stderr]].concat()));
        same_end && turns.iter().all(|own| own.len() == self.resembling_turns(other, [&turns[0], &turns[1]]))
    }

    pub(crate) fn has_resembling_output(&self, other: &Outcome) -> bool {
        same_output([self, other].map(|outcome| outcome.log.output(&outcome.output)))
    }

    /// How many of the first turns of two outcomes resemble each other.
    pub(crate) fn resembling_turns(&self, other: &Outcome, turns: [&[Turn]; 2]) -> usize {
        resembling_turns(turns, |index| {
            same_values(self.answers[index].whole(), other.answers[index].whole())
        })
    }
}

pub fn resembling_turns([left, right]: [&[Turn]; 2], same_answer: impl Fn(usize) -> bool) -> usize {
    let resemble = |pair: &(&Turn, &Turn)| match *pair {
        (&Turn::Output(own), &Turn::Output(other)) => same_output([own, other]),
        (&Turn::Answer(index), Turn::Answer(_)) => same_answer(index),
        _ => false,
    };
    left.iter().zip(right).take_while(resemble).count()
}

/// Among values, an `error/2` term is taken for a ball only if its class is one that built-ins raise.
pub fn same_values(left: &StoredTerm, right: &StoredTerm) -> bool {
    same_terms([left, right], false)
}

pub fn same_ball(left: &StoredTerm, right: &StoredTerm) -> bool {
    same_terms([left, right], true)
}

fn same_terms(terms: [&StoredTerm; 2], is_ball: bool) -> bool {
    let mut heap = Heap::default();
    let [left, right] = terms.map(|term| load_plainly(term, is_ball, &mut heap));
    heap.are_variants(left, right)
}

/// Loads a term without the contexts of its errors, or the numbers of its streams, which a system may use
/// again.
fn load_plainly(term: &StoredTerm, is_ball: bool, heap: &mut Heap) -> Cell {
    let root = heap.load_block(term.cells());
    let (mut addr, end) = (root, heap.top());
    let mut replacements = Vec::new();
    while addr < end {
        let cell = heap.get(addr);
        if cell.is_compound() && heap.header(cell) == functors::ERROR {
            let class = heap.functor(heap.arg(cell, 0)).map(|class| class.spelling());
            if (is_ball && addr == root) || class.is_some_and(|class| ERROR_CLASSES.contains(&class)) {
                replacements.push((addr, heap.pair(functors::ERROR, Cell::var(cell.addr() + 1), Cell::NIL)));
            }
        } else if cell.is_compound() && heap.header(cell) == functors::STREAM {
            replacements.push((addr, heap.compound(atoms::STREAM, &[Cell::NIL])));
        }
        addr += 1 + if cell.is(Tag::Blob) { cell.blob_len() } else { 0 };
    }
    replacements.into_iter().for_each(|(addr, term)| heap.assign(addr, term));
    heap.resolve(Cell::var(root))
}

/// A dialect knows where it wrote a variable, so its text is the pattern that the other must fit.
fn same_output([left, right]: [Transcript; 2]) -> bool {
    let (pattern, text) = if left.is_guessed() { (right, left.text) } else { (left, right.text) };
    pattern.text == text || fits(pattern, text).is_some()
}

fn fits(pattern: Transcript, mut text: &str) -> Option<()> {
    let (mut at, mut last_variable) = (0, 0);
    // They hold only within one write: between two, a real system can move a variable and give its name to
    // another.
    let mut numberings = <[Numbering; 2]>::default();
    // The offsets of the commas before the contexts that are still to come.
    let mut contexts = Vec::new();
    while let Some(next) = pattern.text[at..].chars().next() {
        let rest = &pattern.text[at..];
        let [own, other] = if let Some(name) = pattern.variable_at(at) {
            // The digits that follow it are not part of its name.
            let digits = count_digits(&rest[name.len()..]);
            let other = variable_length(text)?.checked_sub(digits).filter(|&length| length > 1)?;
            if (last_variable..=at).any(|offset| pattern.starts_write(offset)) {
                numberings = Default::default();
            }
            last_variable = at + name.len();
            (numberings[0].number(name) == numberings[1].number(&text[..other]))
                .then_some([name.len(), other])?
        } else if let Some(lengths) = stream(rest).zip(stream(text)) {
            lengths.into()
        } else if contexts.pop_if(|comma| *comma == at).is_some() {
            [last_argument(rest)?, last_argument(text)?]
        } else {
            contexts.extend(context_of_error(pattern, at));
            text.starts_with(next).then_some([next.len_utf8(); 2])?
        };
        (at, text) = (at + own, &text[other..]);
    }
    text.is_empty().then_some(())
}

/// The length of a stream at the start of a text.
fn stream(text: &str) -> Option<usize> {
    let number =
        ["'$stream'(", "$stream(", "<stream>(0x"].iter().find_map(|start| text.strip_prefix(start))?;
    let digits = number.bytes().take_while(u8::is_ascii_hexdigit).count();
    number[digits..].starts_with(')').then_some(text.len() - number.len() + digits + 1)
}

/// If a built-in's `error/2` is written at an offset, that of the comma before its context.
fn context_of_error(pattern: Transcript, at: usize) -> Option<usize> {
    let is_word = |c: char| c.is_alphanumeric() || c == '_';
    let arguments = pattern.text[at..].strip_prefix("error(")?;
    let class = &arguments[..arguments.find(|c| !is_word(c))?];
    let is_whole = pattern.starts_write(at) || !pattern.text[..at].ends_with(is_word);
    (is_whole && ERROR_CLASSES.iter().any(|&(name, _)| name == class)).then_some(())?;
    let comma = at + "error(".len() + argument(arguments)?;
    last_argument(&pattern.text[comma..]).map(|_| comma)
}

/// The length of a comma and the argument after it, if that is the last.
fn last_argument(text: &str) -> Option<usize> {
    let length = 1 + argument(text.strip_prefix(',')?)?;
    text[length..].starts_with(')').then_some(length)
}

/// The length of a text up to the first comma or closing bracket that is not within brackets.
fn argument(text: &str) -> Option<usize> {
    const LONGEST: usize = 1 << 14;
    let mut depth = 0usize;
    text.bytes().take(LONGEST).take_while(|&byte| byte != b'\n').position(|byte| match byte {
        b'(' | b'[' | b'{' => {
            depth += 1;
            false
        }
        b')' | b']' | b'}' => depth.checked_sub(1).map(|outer| depth = outer).is_none(),
        _ => byte == b',' && depth == 0,
    })
}
