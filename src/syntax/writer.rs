//! Terms to text (ISO 7.10.5), on an explicit stack.

mod cycles;
mod names;

use std::borrow::Cow;

use dashu_base::BitTest;
use rustc_hash::FxHashSet;

use super::Escapes;
use super::chars::{is_alphanumeric, is_graphic};
use super::quoting::{quote, quote_name};
use super::{Fixity, LanguageDefinition, Operator, Operators, Syntax};
use crate::term::{Atom, Cell, Heap, ListEnd, Number, atoms, functors};
use cycles::{CycleNodes, knots};
pub use names::{float_text, is_variable_name, names_in_order, variable_name};

/// Wraps the text that `portray/1` wrote for a subterm.
const PORTRAYED: &str = "$portrayed";

/// Gives a variable a name, or leaves it to be written as `_G123`.
pub type VariableNames<'a> = &'a dyn Fn(Cell) -> Option<String>;

/// Lets a limit cut writing short.
pub trait Pace {
    /// Asked before each piece of the text.
    fn goes_on(&self) -> bool;
    /// Writes a number, which for a long one may be given up.
    fn numeral(&self, number: Number) -> Option<String>;
}

#[derive(Clone, Copy)]
pub struct WriteOptions<'a> {
    pub quoted: bool,
    pub ignore_ops: bool,
    pub numbervars: bool,
    /// Whether lists are written as other compound terms are. In ISO, `ignore_ops` implies it.
    pub dotlists: bool,
    /// Whether `{a}` is written so in spite of `ignore_ops`.
    pub brace_terms: bool,
    /// Whether a term that `'$portrayed'/1` wraps is written as it is.
    pub portrayed: bool,
    /// None for the language's usual ones.
    pub escapes: Option<Escapes>,
    /// Whether a space follows each comma between arguments or elements.
    pub spacing: bool,
    /// Whether spaces surround the operators of clauses and comparisons, as people write programs.
    pub loose: bool,
    /// Whether the codes of a template of `format/1,2,3` are shown as they were typed, in double quotes.
    pub templates: bool,
    /// The priority that the term may have without brackets.
    pub priority: u16,
    /// Deeper subterms, and later list elements, are written as `...`.
    pub max_depth: usize,
    /// A text longer than this many bytes is cut there, and dots that make it longer again are added.
    pub max_length: usize,
    pub names: Option<VariableNames<'a>>,
    pub pace: Option<&'a dyn Pace>,
}

impl WriteOptions<'_> {
    /// What `write_term/2` does when given no options.
    pub const PLAIN: Self = WriteOptions {
        quoted: false,
        ignore_ops: false,
        numbervars: false,
        dotlists: false,
        brace_terms: false,
        portrayed: false,
        escapes: None,
        spacing: false,
        loose: false,
        templates: false,
        priority: 1200,
        max_depth: usize::MAX,
        max_length: usize::MAX,
        names: None,
        pace: None,
    };
    pub const WRITE: Self = WriteOptions { numbervars: true, ..Self::PLAIN };
    pub const WRITEQ: Self = WriteOptions { quoted: true, ..Self::WRITE };
    /// For messages and labels.
    pub const ABRIDGED: Self =
        WriteOptions { templates: true, max_depth: 12, max_length: 240, ..Self::WRITEQ };
    /// For programs that people will read.
    pub const SOURCE: Self = WriteOptions { quoted: true, spacing: true, loose: true, ..Self::PLAIN };
    pub const CANONICAL: Self = WriteOptions { quoted: true, ignore_ops: true, ..Self::PLAIN };
}

/// Writes a term. Where a cyclic term comes back to itself, the text has `...`, but SWI-Prolog writes
/// the whole of one, as `@(S_1,[S_1=f(S_1)])`.
pub fn write_term(heap: &Heap, syntax: &Syntax, term: Cell, options: &WriteOptions) -> String {
    // A short text must not cost a walk over the whole term.
    let is_short = options.max_length < 1 << 16;
    let may_be_cyclic =
        !if is_short { heap.is_smaller_than(term, options.max_length) } else { heap.is_acyclic(term) };
    let (language, is_whole) = (syntax.language, !is_short && options.max_depth == usize::MAX);
    let mut writer = Writer {
        heap,
        operators: &syntax.operators,
        language,
        escapes: options.escapes.unwrap_or(language.conventions().writing.escapes),
        options,
        text: String::with_capacity(if term.is_compound() { 64 } else { 0 }),
        prefix_operator: None,
        tasks: Vec::with_capacity(if term.is_compound() { 16 } else { 0 }),
        enclosing: (may_be_cyclic && (!language.conventions().writing.whole_cycles || is_short))
            .then(FxHashSet::default),
        knots: if may_be_cyclic && language.conventions().writing.whole_cycles && is_whole {
            knots(heap, term)
        } else {
            CycleNodes::default()
        },
    };
    if writer.knots.is_empty() {
        let is_operand = options.priority < 999 && !language.conventions().writing.spaced_operators;
        let position = if is_operand { Position::Operand } else { Position::Alone };
        writer.term(Subterm { term, limit: options.priority, depth: 1, position });
    } else {
        writer.token("@(");
        writer.tasks.extend([Task::Equations(0), Task::Term(Subterm::argument(term, 0))]);
    }
    while let Some(task) = writer.tasks.pop() {
        if writer.text.len() > options.max_length || options.pace.is_some_and(|pace| !pace.goes_on()) {
            break;
        }
        writer.perform(task);
    }
    if writer.text.len() > options.max_length {
        writer.text.truncate(writer.text.floor_char_boundary(options.max_length));
        writer.text.push_str("....");
    }
    writer.text
}

#[derive(Clone, Copy, PartialEq)]
enum Position {
    /// An argument, an element, or all that is between brackets.
    Alone,
    Operand,
}

#[derive(Clone, Copy)]
struct Subterm {
    term: Cell,
    limit: u16,
    depth: usize,
    position: Position,
}

impl Subterm {
    fn argument(term: Cell, depth: usize) -> Subterm {
        Subterm { term, limit: 999, depth: depth + 1, position: Position::Alone }
    }

    fn operand(term: Cell, limit: u16, depth: usize) -> Subterm {
        Subterm { term, limit, depth: depth + 1, position: Position::Operand }
    }
}

enum Task {
    Term(Subterm),
    Punctuation(&'static str),
    Infix(Atom),
    Postfix(Atom),
    /// The arguments from `index` on.
    Arguments {
        compound: Cell,
        index: usize,
        depth: usize,
    },
    /// What follows an element of a list.
    Tail {
        tail: Cell,
        depth: usize,
    },
    Leave(Cell),
    /// What the knots stand for, from this one on.
    Equations(usize),
}

struct Writer<'a> {
    heap: &'a Heap,
    operators: &'a Operators,
    language: LanguageDefinition,
    escapes: Escapes,
    options: &'a WriteOptions<'a>,
    text: String,
    /// The last token, if it was one.
    prefix_operator: Option<Atom>,
    tasks: Vec<Task>,
    /// The compounds being written, kept only when the term may be cyclic.
    enclosing: Option<FxHashSet<Cell>>,
    /// The compounds that are written as `S_1`, `S_2` and so on.
    knots: CycleNodes,
}

impl Writer<'_> {
    fn perform(&mut self, task: Task) {
        match task {
            Task::Term(subterm) => self.term(subterm),
            Task::Punctuation(mark) => self.token(mark),
            Task::Infix(name) => self.infix(name),
            Task::Postfix(name) => self.name(name),
            Task::Arguments { compound, index, depth } => self.arguments(compound, index, depth),
            Task::Tail { tail, depth } => self.tail(self.heap.resolve(tail), depth),
            Task::Equations(index) => self.equations(index),
            Task::Leave(compound) => {
                self.enclosing.as_mut().map(|enclosing| enclosing.remove(&compound));
            }
        }
    }

    fn equations(&mut self, index: usize) {
        let Some(&knot) = self.knots.get_index(index) else { return self.token("])") };
        self.token(&format!(",{}S_{}=", if index == 0 { "[" } else { "" }, index + 1));
        self.tasks.push(Task::Equations(index + 1));
        self.compound(knot, 699, 1);
    }

    /// Appends a token, after a space if it would otherwise run into the one before.
    fn token(&mut self, token: &str) {
        if self.needs_space(token) {
            self.text.push(' ');
        }
        self.text.push_str(token);
        self.prefix_operator = None;
    }

    fn needs_space(&self, token: &str) -> bool {
        let (Some(last), Some(first)) = (self.text.chars().next_back(), token.chars().next()) else {
            return false;
        };
        let is_symbol = |c| is_graphic(c) || self.language.is_symbol(c);
        match first {
            ',' | ')' | '[' | ']' | '|' => false,
            '(' => self.prefix_operator.is_some(),
            '{' if self.language.conventions().writing.spaced_operators => self.prefix_operator.is_some(),
            '0'..='9'
                if self.language.conventions().writing.spaced_operators
                    && self.prefix_operator == Some(atoms::MINUS) =>
            {
                true
            }
            '\'' => last == '\'' || last.is_ascii_digit(),
            _ if matches!(last, ',' | '(' | '[' | '|') => false,
            _ => (is_alphanumeric(last) && is_alphanumeric(first)) || (is_symbol(last) && is_symbol(first)),
        }
    }

    fn spelling(&self, name: Atom) -> Cow<'static, str> {
        self.spelling_of(name.text().into())
    }

    fn spelling_of(&self, name: Cow<'static, str>) -> Cow<'static, str> {
        if self.options.quoted { quote_name(name, self.language, self.escapes) } else { name }
    }

    fn name(&mut self, name: Atom) {
        self.token(&self.spelling(name));
    }

    fn is_spaced(&self) -> bool {
        self.language.conventions().writing.spaced_terms
    }

    fn comma(&mut self) {
        self.token(if self.options.spacing || self.is_spaced() { ", " } else { "," });
    }

    fn infix(&mut self, name: Atom) {
        match name {
            atoms::COMMA => self.comma(),
            atoms::BAR if self.is_spaced() => self.token(" | "),
            _ if self.is_spaced()
                || self.options.loose
                    && self.operators.get(name, Fixity::Infix).is_some_and(|op| op.priority >= 700) =>
            {
                self.token(&format!(" {} ", self.spelling(name)));
            }
            atoms::BAR if self.language.conventions().writing.spaced_operators && self.options.spacing => {
                self.token("| ")
            }
            atoms::BAR => self.token("|"),
            _ => {
                let spelling = self.spelling(name);
                let spaced = (self.language.conventions().writing.spaced_operators
                    || spelling.starts_with(is_alphanumeric))
                    && self.needs_space(&spelling);
                self.token(&spelling);
                if spaced {
                    self.text.push(' ');
                }
            }
        }
    }

    fn open_bracket(&mut self) {
        self.token("(");
        self.tasks.push(Task::Punctuation(")"));
    }

    /// Notes that a compound is being written. False if it already is.
    fn enter(&mut self, compound: Cell) -> bool {
        let Some(enclosing) = &mut self.enclosing else { return true };
        let first = enclosing.insert(compound);
        if first {
            self.tasks.push(Task::Leave(compound));
        }
        first
    }

    fn term(&mut self, subterm: Subterm) {
        let term = self.heap.resolve(subterm.term);
        if subterm.depth > self.options.max_depth {
            self.token("...");
        } else if let Some(text) = term.atom_text() {
            let is_operator = || term.lasting_atom().is_some_and(|name| self.operators.contains(name));
            if subterm.position == Position::Operand && is_operator() {
                self.open_bracket();
            }
            self.token(&self.spelling_of(text));
        } else if let Some(number) = self.heap.number(term) {
            self.number(number);
        } else if let Some(string) = self.heap.string(term) {
            let text = string.slice(0..self.options.max_length.saturating_add(1));
            self.token(&if self.options.quoted { quote(&text, '"', self.escapes) } else { text });
        } else if term.is_var() {
            let name = self.options.names.and_then(|names| names(term));
            self.token(&name.unwrap_or_else(|| {
                format!("{}{}", self.language.conventions().writing.variable_prefix.text(), term.addr())
            }));
        } else if let Some(name) = self.stand_in(term) {
            self.token(&name);
        } else if self.enter(term) {
            self.compound(term, subterm.limit, subterm.depth);
        } else {
            self.token("...");
        }
    }

    fn number(&mut self, number: Number) {
        let numeral = match (self.options.pace, number) {
            (_, Number::Int(value)) => return self.token(itoa::Buffer::new().format(value)),
            // Finding the first digits of a number is as slow as finding them all.
            (_, Number::Big(value)) if value.bit_len() / 64 > self.options.max_length => None,
            (_, Number::Float(value)) => Some(float_text(value, self.language, self.options.quoted)),
            (Some(pace), number) => pace.numeral(number),
            (None, number) => Some(number.to_string()),
        };
        self.token(numeral.as_deref().unwrap_or("..."));
    }

    /// The text that is written in place of a compound term.
    fn stand_in(&self, term: Cell) -> Option<String> {
        if let Some(index) = self.knots.get_index_of(&term) {
            return Some(format!("S_{}", index + 1));
        }
        if self.options.portrayed && self.heap.functor(term)?.spelling() == (PORTRAYED, 1) {
            return self.heap.arg(term, 0).as_atom().map(|text| text.text().to_owned());
        }
        self.numbered_variable(term)
    }

    fn numbered_variable(&self, term: Cell) -> Option<String> {
        let [number] = self.heap.matching(term, functors::VAR).filter(|_| self.options.numbervars)?;
        match (number.as_atom(), number.as_int()) {
            _ if !self.language.conventions().writing.named_variables => {}
            (Some(name), _) => return is_variable_name(name.text()).then(|| name.text().to_owned()),
            (_, Some(negative @ ..0)) => return Some(format!("S_{}", -negative)),
            _ => {}
        }
        let number = self.heap.number(number).filter(|number| !number.is_negative())?.to_integer()?;
        let letter = char::from(b'A' + u8::try_from(&number % 26).ok()?);
        let round = number / 26u8;
        Some(if round.is_zero() { letter.into() } else { format!("{letter}{round}") })
    }

    /// The operator with which a term is written, if any.
    fn operator_of(&self, term: Cell) -> Option<Operator> {
        let functor = self.heap.functor(term).filter(|_| !self.options.ignore_ops)?;
        let get = |fixity| self.operators.get(functor.name(), fixity);
        match functor.arity() {
            _ if functor == functors::CONS || self.numbered_variable(term).is_some() => None,
            1 => get(Fixity::Postfix).or_else(|| get(Fixity::Prefix)),
            2 => get(Fixity::Infix),
            _ => None,
        }
    }

    fn compound(&mut self, term: Cell, limit: u16, depth: usize) {
        let functor = self.heap.header(term);
        let first = self.heap.arg(term, 0);
        if let Some(operator) = self.operator_of(term) {
            if operator.priority > limit {
                self.open_bracket();
            }
            self.operation(term, operator, depth);
        } else if functor == functors::CONS
            && !self.options.dotlists
            && (self.language.conventions().writing.spaced_operators || !self.options.ignore_ops)
        {
            self.token("[");
            self.element(term, depth);
        } else if functor == functors::CURLY && (self.options.brace_terms || !self.options.ignore_ops) {
            self.token("{");
            self.tasks.push(Task::Punctuation("}"));
            self.tasks.push(Task::Term(Subterm { limit: 1200, ..Subterm::argument(first, depth) }));
        } else if functor.name() == atoms::CONTINUATION {
            // Its insides depend on how the program was compiled, and no output may.
            self.token("<continuation>");
        } else {
            self.name(functor.name());
            self.open_bracket();
            self.arguments(term, 0, depth);
        }
    }

    fn operation(&mut self, term: Cell, operator: Operator, depth: usize) {
        let (name, first) = (self.heap.header(term).name(), self.heap.arg(term, 0));
        match operator.specifier.fixity() {
            Fixity::Prefix => {
                self.name(name);
                self.prefix_operator = Some(name);
                if self.is_spaced() || (self.options.loose && operator.priority >= 700) {
                    self.token(" ");
                }
                let mut operand = Subterm::operand(first, operator.right(), depth);
                if name == atoms::MINUS
                    && !self.language.conventions().writing.spaced_operators
                    && self.needs_bracket_after_minus(first, operand.limit)
                {
                    self.open_bracket();
                    operand.limit = 1200;
                }
                return self.tasks.push(Task::Term(operand));
            }
            Fixity::Infix => {
                let right = Subterm::operand(self.heap.arg(term, 1), operator.right(), depth);
                self.tasks.extend([Task::Term(right), Task::Infix(name)]);
            }
            Fixity::Postfix => self.tasks.push(Task::Postfix(name)),
        }
        // An open-ended left operand, as in `(fy 1) yf`, would take this operator into itself.
        let greedy = self.operator_of(first).is_some_and(|inner| {
            inner.specifier.fixity() != Fixity::Postfix && inner.right() >= operator.priority
        });
        let limit = if greedy { 0 } else { operator.left() };
        self.tasks.push(Task::Term(Subterm::operand(first, limit, depth)));
    }

    /// A minus sign before a digit would read as a negative number. ISO also brackets every
    /// infix and postfix operation there.
    fn needs_bracket_after_minus(&self, operand: Cell, limit: u16) -> bool {
        match self.heap.number(operand) {
            Some(number) => !number.is_negative(),
            None => self.operator_of(operand).is_some_and(|operator| {
                operator.priority <= limit && operator.specifier.fixity() != Fixity::Prefix
            }),
        }
    }

    fn arguments(&mut self, compound: Cell, index: usize, depth: usize) {
        if index > 0 {
            self.comma();
        }
        if index + 1 < self.heap.header(compound).arity() {
            self.tasks.push(Task::Arguments { compound, index: index + 1, depth });
        }
        match self.template(compound, index) {
            Some(text) => self.token(&quote(&text, '"', self.escapes)),
            None => self.tasks.push(Task::Term(Subterm::argument(self.heap.arg(compound, index), depth))),
        }
    }

    /// The text of an argument that is to be shown as a template.
    fn template(&self, compound: Cell, index: usize) -> Option<String> {
        let functor = self.options.templates.then(|| self.heap.header(compound))?;
        matches!((functor.spelling(), index), (("format", 1 | 2), 0) | (("format", 3), 1)).then_some(())?;
        let (codes, end) = self.heap.list_items(self.heap.arg(compound, index));
        let text = codes.iter().map(|code| char::from_u32(code.as_int()?.try_into().ok()?)).collect();
        (end == ListEnd::Nil && !codes.is_empty()).then_some(text)?
    }

    fn element(&mut self, list: Cell, depth: usize) {
        let [head, tail] = self.heap.unpack(list);
        self.tasks
            .extend([Task::Tail { tail, depth: depth + 1 }, Task::Term(Subterm::argument(head, depth))]);
    }

    fn tail(&mut self, tail: Cell, depth: usize) {
        if tail == Cell::NIL {
            self.token("]");
        } else if self.heap.functor(tail) != Some(functors::CONS) || self.knots.contains(&tail) {
            self.token("|");
            self.tasks.extend([Task::Punctuation("]"), Task::Term(Subterm::argument(tail, depth - 1))]);
        } else if depth < self.options.max_depth && self.enter(tail) {
            self.comma();
            self.element(tail, depth);
        } else {
            self.token("|...]");
        }
    }
}
