//! Tokens to terms (ISO 6.3): operator precedence parsing on an explicit stack.

use std::ops::Range;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::lexer::{Kind, Sentence, Token};
use super::{
    BackQuotes, DoubleQuotes, Fixity, Operator, Specifier, Syntax, SyntaxError, is_alphanumeric, quote_atom,
    scan_text,
};
use crate::term::{Addr, Atom, Cell, Functor, Heap, MAX_ARITY, atoms, functors};

/// A term, and what the text said beyond it.
pub struct Parsed {
    pub term: Cell,
    /// The named variables, in order of appearance.
    pub variables: IndexMap<Atom, Variable, FxBuildHasher>,
    /// Where each argument that could be a goal starts in the text.
    pub places: Vec<Place>,
    /// The first construction that other Prologs accept and ISO does not.
    pub extension: Option<SyntaxError>,
}

impl Parsed {
    /// A term that no text gave.
    pub fn of(term: Cell) -> Parsed {
        Parsed { term, variables: IndexMap::default(), places: Vec::new(), extension: None }
    }

    /// The list of `Name = Variable`, for the variables whose number of occurrences passes a test.
    pub fn variable_names(&self, heap: &mut Heap, wanted: impl Fn(usize) -> bool) -> Cell {
        let named = self.variables.iter().filter(|(_, variable)| wanted(variable.occurrences));
        let pairs: Vec<Cell> =
            named.map(|(&name, variable)| heap.pair(functors::UNIFY, name.into(), variable.cell)).collect();
        heap.list(&pairs)
    }
}

pub struct Variable {
    pub cell: Cell,
    pub occurrences: usize,
    pub span: Range<usize>,
}

pub struct Place {
    pub term: Cell,
    pub parent: Cell,
    pub index: usize,
    pub offset: usize,
}

const ARGUMENT: u16 = 999;
const TERM: u16 = 1200;
/// The priority of an operator that stands alone as an atom.
const BARE_OPERATOR: u16 = 1201;

/// What `as` is in an import list, whatever the operators.
const RENAMING: Operator = Operator { priority: 700, specifier: Specifier::Xfx };

#[derive(Clone, Copy)]
struct ParsedOperand {
    term: Cell,
    priority: u16,
    start: usize,
    end: usize,
}

/// Where each argument stands in a text, with its brackets, by the address of its cell. A term that is written as
/// `name(...)` is there too, by its own address.
pub type Extents = Vec<(Addr, Range<usize>)>;

/// A construction that waits for the term being read.
enum Waiting {
    Sentence,
    Parenthesis,
    Curly,
    /// The earlier arguments lie on the operand stack from `base`.
    Argument {
        name: Atom,
        base: usize,
    },
    Element {
        base: usize,
    },
    Tail {
        base: usize,
    },
    StringTail {
        base: usize,
    },
    Prefix {
        name: Atom,
        priority: u16,
    },
    Infix {
        name: Atom,
        priority: u16,
        left: ParsedOperand,
    },
}

struct Context {
    waiting: Waiting,
    start: usize,
    /// The highest priority that the awaited term may have.
    limit: u16,
    /// The marks that separate here, and are not operators.
    separators: &'static [char],
}

/// What the parser needs next.
enum Need {
    Operand,
    OperatorAfter(ParsedOperand),
    Nothing(Cell),
}

/// Reads a whole text as one term, whose full stop is optional.
pub fn parse_text(text: &str, heap: &mut Heap, syntax: &Syntax) -> Result<Parsed, SyntaxError> {
    parse(scan_text(text, syntax), heap, syntax)
}

pub fn parse(sentence: Sentence, heap: &mut Heap, syntax: &Syntax) -> Result<Parsed, SyntaxError> {
    parse_noting(sentence, heap, syntax, None)
}

/// The same, adding to some extents.
pub fn parse_noting(
    sentence: Sentence,
    heap: &mut Heap,
    syntax: &Syntax,
    extents: Option<&mut Extents>,
) -> Result<Parsed, SyntaxError> {
    if let Some(error) = sentence.error {
        return Err(error);
    }
    let mut parser = Parser {
        tokens: &sentence.tokens,
        names: &sentence.names,
        last_end: 0,
        is_import: is_import(&sentence.tokens),
        heap,
        syntax,
        context: Context { waiting: Waiting::Sentence, start: 0, limit: TERM, separators: &[] },
        outer: Vec::new(),
        operands: Vec::new(),
        extents,
        nameless: (!sentence.keeps_names).then(FxHashMap::default),
        parsed: Parsed { extension: sentence.extension, ..Parsed::of(Cell::NIL) },
    };
    let mut need = Need::Operand;
    loop {
        need = match need {
            Need::Operand => parser.operand()?,
            Need::OperatorAfter(left) => parser.operator_after(left)?,
            Need::Nothing(term) => {
                return match sentence.excess {
                    Some(excess) => Err(SyntaxError::new("text follows the full stop", excess)),
                    None if !syntax.conventions().reading.notes_extensions => {
                        Ok(Parsed { term, extension: None, ..parser.parsed })
                    }
                    None => Ok(Parsed { term, ..parser.parsed }),
                };
            }
        };
    }
}

struct Parser<'a> {
    /// The tokens still to read. The last one is never taken.
    tokens: &'a [Token],
    names: &'a str,
    /// Where the last token that was taken ends.
    last_end: usize,
    is_import: bool,
    heap: &'a mut Heap,
    syntax: &'a Syntax,
    context: Context,
    outer: Vec<Context>,
    operands: Vec<ParsedOperand>,
    extents: Option<&'a mut Extents>,
    /// The variables so far, if they are not to go in `parsed`.
    nameless: Option<FxHashMap<&'a str, Cell>>,
    parsed: Parsed,
}

impl<'a> Parser<'a> {
    fn peek(&self) -> &'a Token {
        &self.tokens[0]
    }

    fn advance(&mut self) -> &'a Token {
        let token = self.peek();
        self.last_end = token.span.end;
        if self.tokens.len() > 1 {
            self.tokens = &self.tokens[1..];
        }
        token
    }

    /// Whether no layout comes before the next token.
    fn is_touched(&self) -> bool {
        self.peek().span.start == self.last_end
    }

    fn eat(&mut self, kind: &Kind) -> bool {
        let found = self.peek().kind == *kind;
        if found {
            self.advance();
        }
        found
    }

    fn eat_double_bar(&mut self) -> bool {
        let is_bar =
            |index| self.tokens.get(index).is_some_and(|token: &Token| token.kind == Kind::Punctuation('|'));
        self.syntax.conventions().reading.string_tails
            && is_bar(0)
            && is_bar(1)
            && (0..2).all(|_| self.eat(&Kind::Punctuation('|')))
    }

    fn tolerate(&mut self, start: usize, message: &str) {
        let span = start..self.peek().span.start.max(start);
        self.parsed.extension.get_or_insert_with(|| SyntaxError::new(message, span));
    }

    fn wait(&mut self, waiting: Waiting, start: usize, limit: u16) -> Need {
        let separators: &[char] = match waiting {
            Waiting::Argument { .. } if self.syntax.conventions().reading.extended_operators => &[','],
            Waiting::Argument { .. } | Waiting::Element { .. } | Waiting::Tail { .. } => &[',', '|'],
            Waiting::Prefix { .. } | Waiting::Infix { .. } | Waiting::StringTail { .. } => {
                self.context.separators
            }
            _ => &[],
        };
        let inner = Context { waiting, start, limit, separators };
        self.outer.push(std::mem::replace(&mut self.context, inner));
        Need::Operand
    }

    fn ending_here(&self, term: Cell, priority: u16, start: usize) -> ParsedOperand {
        ParsedOperand { term, priority, start, end: self.last_end }
    }

    /// Ends the innermost construction.
    fn finish(&mut self, term: Cell, priority: u16) -> Need {
        let start = self.context.start;
        if let Some(outer) = self.outer.pop() {
            self.context = outer;
        }
        Need::OperatorAfter(self.ending_here(term, priority, start))
    }

    fn operand(&mut self) -> Result<Need, SyntaxError> {
        let token = self.advance();
        let start = token.span.start;
        let term = match &token.kind {
            Kind::Name(name) if token.is_plain_atom && self.peek().kind != Kind::OpenArguments => {
                (*name).into()
            }
            Kind::Name(name) => return Ok(self.after_name(*name, start)),
            Kind::Variable(name) => {
                let term = self.variable(&self.names[name.clone()], &token.span);
                if self.syntax.conventions().reading.variable_calls && self.eat(&Kind::OpenArguments) {
                    self.operands.push(self.ending_here(term, 0, start));
                    return Ok(self.wait(
                        Waiting::Argument { name: atoms::CALL, base: self.operands.len() - 1 },
                        start,
                        TERM,
                    ));
                }
                term
            }
            Kind::Number(numeral) => self.heap.new_number(&numeral.value()),
            Kind::BackQuoted(text) => match self.syntax.back_quotes {
                BackQuotes::Codes | BackQuotes::SymbolChar => self.heap.codes(text),
                BackQuotes::Chars => self.heap.chars(text),
                BackQuotes::String => self.heap.new_string(text),
            },
            Kind::DoubleQuoted(text) if self.eat_double_bar() => {
                let codes = text.chars().map(|c| ParsedOperand {
                    term: Cell::int(c as i64),
                    priority: 0,
                    start,
                    end: start,
                });
                let base = self.operands.len();
                self.operands.extend(codes);
                return Ok(self.wait(Waiting::StringTail { base }, start, 0));
            }
            Kind::DoubleQuoted(text) => match self.syntax.double_quotes {
                DoubleQuotes::Codes => self.heap.codes(text),
                DoubleQuotes::Chars => self.heap.chars(text),
                DoubleQuotes::String => self.heap.new_string(text),
                DoubleQuotes::Atom => return Ok(self.after_name(Atom::new(text), start)),
            },
            Kind::OpenArguments | Kind::Punctuation('(') => {
                return Ok(self.wait(Waiting::Parenthesis, start, TERM));
            }
            Kind::Punctuation('[') if self.eat(&Kind::Punctuation(']')) => {
                return Ok(self.after_name(atoms::NIL, start));
            }
            Kind::Punctuation('{') if self.eat(&Kind::Punctuation('}')) => {
                return Ok(self.after_name(atoms::CURLY, start));
            }
            Kind::Punctuation('[') => {
                return Ok(self.wait(Waiting::Element { base: self.operands.len() }, start, TERM));
            }
            Kind::Punctuation('{') => return Ok(self.wait(Waiting::Curly, start, TERM)),
            Kind::Punctuation(')')
                if self.syntax.conventions().reading.names_unsupported_syntax
                    && self.has_no_arguments_yet() =>
            {
                let message = "compound terms with no arguments, such as `f()`, are not supported";
                return Err(SyntaxError::new(message, self.context.start..token.span.end));
            }
            Kind::Punctuation(_) | Kind::End | Kind::EndOfInput => {
                return Err(expected("a term", token, self.names));
            }
        };
        Ok(Need::OperatorAfter(self.ending_here(term, 0, start)))
    }

    fn has_no_arguments_yet(&self) -> bool {
        matches!(self.context.waiting, Waiting::Argument { base, .. } if base == self.operands.len())
    }

    fn variable(&mut self, name: &'a str, span: &Range<usize>) -> Cell {
        if name == "_" {
            return self.heap.new_var();
        } else if let Some(nameless) = &mut self.nameless {
            return *nameless.entry(name).or_insert_with(|| self.heap.new_var());
        }
        let fresh = || Variable { cell: self.heap.new_var(), occurrences: 0, span: span.clone() };
        let variable = self.parsed.variables.entry(Atom::new(name)).or_insert_with(fresh);
        variable.occurrences += 1;
        variable.cell
    }

    fn after_name(&mut self, name: Atom, start: usize) -> Need {
        if self.eat(&Kind::OpenArguments) {
            return self.wait(Waiting::Argument { name, base: self.operands.len() }, start, TERM);
        }
        if let (atoms::MINUS, Kind::Number(numeral)) = (name, &self.peek().kind)
            && (!self.syntax.conventions().reading.extended_operators || self.is_touched())
        {
            self.advance();
            let term = self.heap.new_number(&numeral.value().negated());
            return Need::OperatorAfter(self.ending_here(term, 0, start));
        }
        let has_fields = self.syntax.conventions().reading.subscripts
            && name.text().starts_with(is_alphanumeric)
            && self.peek().kind == Kind::Punctuation('{')
            && self.is_touched();
        let prefix = self.syntax.operators.get(name, Fixity::Prefix).filter(|_| !has_fields);
        if let Some(operator) = prefix.filter(|_| self.operand_follows()) {
            let limit = self.context.limit;
            if operator.priority > limit {
                self.tolerate(start, "this prefix operator and its operand need brackets here");
            }
            let waiting = Waiting::Prefix { name, priority: operator.priority.min(limit) };
            return self.wait(waiting, start, operator.right().min(limit));
        }
        let priority = if self.syntax.operators.contains(name) { BARE_OPERATOR } else { 0 };
        Need::OperatorAfter(self.ending_here(name.into(), priority, start))
    }

    /// Whether the prefix operator just read has an operand, and so is not an atom.
    fn operand_follows(&self) -> bool {
        match self.peek().kind {
            Kind::Name(name) if !self.peek().is_plain_atom => {
                let operators = &self.syntax.operators;
                !operators.contains(name)
                    || operators.get(name, Fixity::Prefix).is_some()
                    || self.tokens[1].kind == Kind::OpenArguments
                    || !can_start_term(&self.tokens[1].kind)
            }
            ref kind => can_start_term(kind),
        }
    }

    /// The infix or postfix operator that comes next.
    fn next_operator(&self) -> Option<(Atom, Operator)> {
        let name = match &self.peek().kind {
            Kind::Name(name) => *name,
            Kind::DoubleQuoted(text) if self.syntax.double_quotes == DoubleQuotes::Atom => Atom::new(text),
            Kind::Punctuation(mark @ (',' | '|')) if !self.context.separators.contains(mark) => {
                Atom::from_char(*mark)
            }
            _ => return None,
        };
        let operators = &self.syntax.operators;
        // One that is both is postfix if no term follows it.
        let is_last = self.tokens.get(1).is_none_or(|next| !can_start_term(&next.kind));
        let own = match operators.get(name, Fixity::Infix) {
            Some(infix) if !is_last => Some(infix),
            infix => operators.get(name, Fixity::Postfix).or(infix),
        };
        Some((name, own.or_else(|| (self.is_import && name.text() == "as").then_some(RENAMING))?))
    }

    /// The name of the term that a subscript, or a structure's fields, make of the term that they touch.
    fn suffix_after(&self, ParsedOperand { term, priority, .. }: ParsedOperand) -> Option<&'static str> {
        (self.syntax.conventions().reading.subscripts && self.is_touched()).then_some(())?;
        let is_array = || {
            term.is_var() || (priority == 0 && term.is_compound() && self.heap.header(term) != functors::CONS)
        };
        match self.peek().kind {
            Kind::Punctuation('[') if is_array() => Some("subscript"),
            Kind::Punctuation('{') if term.as_atom().is_some() => Some("with"),
            _ => None,
        }
    }

    fn operator_after(&mut self, left: ParsedOperand) -> Result<Need, SyntaxError> {
        if let Some(name) = self.suffix_after(left) {
            let left = ParsedOperand { priority: 0, ..left };
            return Ok(self.wait(Waiting::Infix { name: Atom::new(name), priority: 0, left }, left.start, 0));
        }
        let fits = |&(_, operator): &(Atom, Operator)| {
            operator.priority <= self.context.limit
                && (left.priority <= operator.left() || left.priority == BARE_OPERATOR)
        };
        let Some((name, operator)) = self.next_operator().filter(fits) else { return self.reduce(left) };
        self.check_operand(left);
        self.advance();
        let Operator { priority, specifier } = operator;
        Ok(if specifier.fixity() == Fixity::Infix {
            self.wait(Waiting::Infix { name, priority, left }, left.start, operator.right())
        } else {
            let term = self.compound(name, &[left]);
            Need::OperatorAfter(self.ending_here(term, priority, left.start))
        })
    }

    fn check_operand(&mut self, operand: ParsedOperand) {
        if operand.priority == BARE_OPERATOR {
            self.tolerate(operand.start, "an operator needs brackets when it is an operand");
        }
    }

    /// Hands a complete term to the construction that waits for it.
    fn reduce(&mut self, last: ParsedOperand) -> Result<Need, SyntaxError> {
        match self.context.waiting {
            Waiting::Prefix { name, priority } => {
                self.check_operand(last);
                let term = self.compound(name, &[last]);
                Ok(self.finish(term, priority))
            }
            Waiting::Infix { name, priority, left } => {
                self.check_operand(last);
                let term = self.compound(name, &[left, last]);
                Ok(self.finish(term, priority))
            }
            Waiting::Sentence => {
                self.close(&Kind::End, "an operator or a full stop")?;
                Ok(Need::Nothing(last.term))
            }
            Waiting::Parenthesis => {
                self.close(&Kind::Punctuation(')'), "an operator or `)`")?;
                Ok(self.finish(last.term, 0))
            }
            Waiting::Curly => {
                self.close(&Kind::Punctuation('}'), "an operator or `}`")?;
                let term = self.compound(atoms::CURLY, &[last]);
                Ok(self.finish(term, 0))
            }
            Waiting::Argument { name, base } => {
                if self.push_argument(last) {
                    return Ok(Need::Operand);
                }
                let closing = self.peek().span.clone();
                self.close(&Kind::Punctuation(')'), "an operator, `,` or `)`")?;
                if self.operands.len() - base > MAX_ARITY {
                    return Err(SyntaxError::new("too many arguments", closing));
                }
                let mut operands = std::mem::take(&mut self.operands);
                let term = self.compound(name, &operands[base..]);
                operands.truncate(base);
                self.operands = operands;
                self.extents
                    .iter_mut()
                    .for_each(|own| own.push((term.addr(), self.context.start..self.last_end)));
                Ok(self.finish(term, 0))
            }
            Waiting::Element { base } => {
                if self.push_argument(last) {
                    return Ok(Need::Operand);
                }
                if self.eat(&Kind::Punctuation('|')) {
                    self.context.waiting = Waiting::Tail { base };
                    return Ok(Need::Operand);
                }
                self.close(&Kind::Punctuation(']'), "an operator, `,`, `|` or `]`")?;
                Ok(self.finish_list(base, Cell::NIL))
            }
            Waiting::StringTail { base } => Ok(self.finish_list(base, last.term)),
            Waiting::Tail { base } => {
                self.check_argument(last);
                self.close(&Kind::Punctuation(']'), "an operator or `]`")?;
                Ok(self.finish_list(base, last.term))
            }
        }
    }

    fn check_argument(&mut self, argument: ParsedOperand) {
        if (ARGUMENT + 1..=TERM).contains(&argument.priority) {
            self.tolerate(argument.start, "an argument with a priority above 999 needs brackets");
        }
    }

    /// Keeps an argument or an element, and says whether another follows.
    fn push_argument(&mut self, argument: ParsedOperand) -> bool {
        self.check_argument(argument);
        self.operands.push(argument);
        self.eat(&Kind::Punctuation(','))
    }

    fn finish_list(&mut self, base: usize, tail: Cell) -> Need {
        let list = self.heap.list_with_tail(self.operands.drain(base..).map(|item| item.term), tail);
        self.finish(list, 0)
    }

    fn close(&mut self, closer: &Kind, wanted: &str) -> Result<(), SyntaxError> {
        if self.eat(closer) {
            return Ok(());
        }
        Err(match self.next_operator() {
            Some((name, _)) => {
                let message = format!("operator priority clash at `{}`; add brackets", name.text());
                SyntaxError::new(message, self.peek().span.clone())
            }
            None if self.is_before_dict() => {
                SyntaxError::new("dicts are not supported", self.peek().span.clone())
            }
            None => expected(wanted, self.peek(), self.names),
        })
    }

    /// Whether the term just read goes on as in `tag{key: 1}` or `Dict.key`.
    fn is_before_dict(&self) -> bool {
        let goes_on = matches!(self.peek().kind, Kind::Punctuation('{') | Kind::Name(atoms::DOT));
        goes_on && self.is_touched() && self.syntax.conventions().reading.names_unsupported_syntax
    }

    fn compound(&mut self, name: Atom, args: &[ParsedOperand]) -> Cell {
        let parent = Cell::structure(self.heap.append([Functor::new(name, args.len()).header()]));
        self.heap.extend(args.iter().map(|arg| arg.term));
        if let Some(extents) = &mut self.extents {
            extents.extend((parent.addr() + 1..).zip(args.iter().map(|arg| arg.start..arg.end)));
        }
        let callable = args.iter().enumerate().filter(|(_, arg)| !arg.term.is_literal());
        self.parsed.places.extend(callable.map(|(index, arg)| Place {
            term: arg.term,
            parent,
            index,
            offset: arg.start,
        }));
        parent
    }
}

/// Whether a sentence is a directive that may have an import list.
fn is_import(tokens: &[Token]) -> bool {
    let [neck, name, open, ..] = tokens else { return false };
    neck.kind == Kind::Name(atoms::NECK)
        && matches!(name.kind, Kind::Name(name) if matches!(name.text(), "use_module" | "reexport"))
        && open.kind == Kind::OpenArguments
}

fn can_start_term(kind: &Kind) -> bool {
    !matches!(kind, Kind::End | Kind::EndOfInput | Kind::Punctuation(')' | ']' | '}' | ',' | '|'))
}

fn expected(wanted: &str, token: &Token, names: &str) -> SyntaxError {
    let mut span = token.span.clone();
    let found = match &token.kind {
        Kind::Name(name) => format!("`{}`", quote_atom(*name)),
        Kind::Variable(name) => format!("the variable {}", &names[name.clone()]),
        Kind::Number(_) => "a number".to_owned(),
        Kind::DoubleQuoted(_) | Kind::BackQuoted(_) => "quoted text".to_owned(),
        Kind::OpenArguments => "`(`".to_owned(),
        Kind::Punctuation('(') => "`(`; no space may come between a name and its arguments".to_owned(),
        Kind::Punctuation(mark) => format!("`{mark}`"),
        Kind::End => "the end of the clause".to_owned(),
        Kind::EndOfInput => {
            span.end = span.start;
            "the end of the text".to_owned()
        }
    };
    SyntaxError::new(format!("expected {wanted}, found {found}"), span)
}
