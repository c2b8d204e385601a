//! Characters to tokens (ISO 6.4), one sentence at a time.

mod literals;
mod numeral;

use std::ops::Range;

use super::chars::{is_alphanumeric, is_layout, starts_name, starts_variable, typographic};
use super::{BackQuotes, Fixity, LanguageDefinition, Operators, Syntax, SyntaxError};
use crate::term::{Atom, Functor, SharedMap, atoms};
pub use numeral::Numeral;

/// UTF-8 text that may still be arriving. The lexer asks for no more of it than it needs.
pub trait Input {
    fn byte(&mut self, offset: usize) -> Option<u8>;
}

impl Input for &str {
    #[inline]
    fn byte(&mut self, offset: usize) -> Option<u8> {
        self.as_bytes().get(offset).copied()
    }
}

/// The character at an offset, if the bytes there are one, and the offset after it.
#[inline(always)]
pub fn char_at(input: &mut impl Input, offset: usize) -> Option<(Option<char>, usize)> {
    let first = input.byte(offset)?;
    Some(if first.is_ascii() {
        (Some(char::from(first)), offset + 1)
    } else {
        wide_char_at(input, offset, first)
    })
}

#[inline(never)]
fn wide_char_at(input: &mut impl Input, offset: usize, first: u8) -> (Option<char>, usize) {
    let length = (first.leading_ones() as usize).clamp(1, 4);
    let mut bytes = [first, 0, 0, 0];
    for (index, byte) in bytes.iter_mut().enumerate().take(length).skip(1) {
        *byte = input.byte(offset + index).unwrap_or(0);
    }
    std::str::from_utf8(&bytes[..length])
        .map_or((None, offset + 1), |text| (text.chars().next(), offset + length))
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Kind {
    Name(Atom),
    /// Where its name lies in the `names` of its sentence.
    Variable(Range<usize>),
    Number(Numeral),
    DoubleQuoted(String),
    BackQuoted(String),
    /// A `(` that touches the token before it.
    OpenArguments,
    /// One of `( ) [ ] { } , |`.
    Punctuation(char),
    /// The full stop.
    End,
    EndOfInput,
}

#[derive(Clone, Debug)]
pub(super) struct Token {
    pub kind: Kind,
    pub span: Range<usize>,
    /// Whether it is a name whose quotes keep it from being a prefix operator, as they do in SWI-Prolog.
    pub is_plain_atom: bool,
}

/// The tokens up to a full stop, or up to the end of the input.
pub struct Sentence {
    /// Never empty: the last token is `End` or `EndOfInput`.
    pub(super) tokens: Vec<Token>,
    /// The first text that is no token.
    pub(super) error: Option<SyntaxError>,
    /// The first text that is a token in other Prologs but not in ISO's.
    pub(super) extension: Option<SyntaxError>,
    /// What follows the full stop, where nothing should.
    pub(super) excess: Option<Range<usize>>,
    /// Those of its variables, end to end, so that a token needs no allocation.
    pub(super) names: String,
    /// Whether parsing it lists its variables by name.
    pub(super) keeps_names: bool,
}

impl Sentence {
    /// Whether there was nothing but layout and comments.
    pub fn is_end_of_input(&self) -> bool {
        self.error.is_none() && self.tokens[0].kind == Kind::EndOfInput
    }

    pub fn has_full_stop(&self) -> bool {
        self.last().kind == Kind::End
    }

    /// From the first token to the last. The next sentence starts at its end.
    pub fn span(&self) -> Range<usize> {
        self.tokens[0].span.start..self.last().span.end
    }

    /// Lets the end of the input stand for a full stop.
    pub fn with_optional_full_stop(mut self) -> Sentence {
        if let Some(last) = self.tokens.last_mut() {
            last.kind = Kind::End;
        }
        self
    }

    /// A variable's name is an atom that lasts, and data may have new names in every term.
    pub fn keeping_names(self, keeps_names: bool) -> Sentence {
        Sentence { keeps_names, ..self }
    }

    /// The integers that parsing would have to convert.
    pub fn long_numerals(&mut self) -> impl Iterator<Item = (&mut Numeral, Range<usize>)> {
        self.tokens.iter_mut().filter_map(|token| match &mut token.kind {
            Kind::Number(numeral @ Numeral::Long(_)) => Some((numeral, token.span.clone())),
            _ => None,
        })
    }

    /// The module and the functor of the head that it starts with, for a clause that cannot be parsed.
    pub fn head(&self) -> Option<(Option<Atom>, Functor)> {
        let kinds = Vec::from_iter(self.tokens.iter().map(|token| &token.kind));
        let (module, name, rest) = match kinds[..] {
            [&Kind::Name(module), Kind::Name(atoms::COLON), &Kind::Name(name), ref rest @ ..] => {
                (Some(module), name, rest)
            }
            [&Kind::Name(name), ref rest @ ..] if name != atoms::NECK => (None, name, rest),
            _ => return None,
        };
        let (mut depth, mut arity, mut is_in_head) = (0usize, 0, true);
        for kind in rest {
            match kind {
                Kind::OpenArguments if depth == 0 && is_in_head => (depth, arity) = (1, 1),
                Kind::OpenArguments | Kind::Punctuation('(' | '[' | '{') => depth += 1,
                Kind::Punctuation(')' | ']' | '}') => depth = depth.saturating_sub(1),
                Kind::Punctuation(',') if depth == 1 && is_in_head => arity += 1,
                Kind::Name(atoms::RULE_ARROW) if depth == 0 => arity += 2,
                _ => {}
            }
            is_in_head &= depth > 0;
        }
        Some((module, Functor::new(name, arity)))
    }

    fn last(&self) -> &Token {
        &self.tokens[self.tokens.len() - 1]
    }
}

/// Scans the sentence at `start`. After an error it goes on to the full stop, so that the caller
/// can carry on from there.
pub fn scan(input: &mut impl Input, start: usize, syntax: &Syntax) -> Sentence {
    scan_within(input, start, syntax, usize::MAX, || true)
}

/// The same for a sentence of at most so many tokens. Over a long one it asks now and then whether to go on,
/// and if not it ends that there, with an error.
pub fn scan_within(
    input: &mut impl Input,
    start: usize,
    syntax: &Syntax,
    most: usize,
    goes_on: impl Fn() -> bool,
) -> Sentence {
    let conversions =
        Some(&syntax.conversions).filter(|table| !syntax.ignore_conversions && !table.is_empty());
    let mut lexer = Lexer {
        operators: Some(&syntax.operators),
        keeps_unknown_escapes: syntax.keeps_unknown_escapes,
        language: syntax.language,
        back_quote_is_symbol: syntax.back_quotes == BackQuotes::SymbolChar,
        ..Lexer::new(input, start, conversions)
    };
    let (mut tokens, mut count) = (Vec::<Token>::with_capacity(32), 0_usize);
    loop {
        let Some(token) = lexer.token() else { continue };
        count += 1;
        let is_cut_short = count % 4096 == 0 && !goes_on();
        let last = is_cut_short || matches!(token.kind, Kind::End | Kind::EndOfInput);
        if count > most || is_cut_short {
            tokens.truncate(1);
            lexer.names.clear();
            let message =
                || format!("this clause has more than {most} tokens, which the memory limit does not allow");
            lexer.error.get_or_insert_with(|| SyntaxError::new(message(), tokens[0].span.clone()));
        }
        tokens.push(token);
        if last {
            return Sentence {
                tokens,
                error: lexer.error,
                extension: lexer.extension,
                excess: None,
                names: lexer.names,
                keeps_names: true,
            };
        }
    }
}

/// Scans a whole text as one sentence, whose full stop is optional.
pub fn scan_text(mut text: &str, syntax: &Syntax) -> Sentence {
    let sentence = scan(&mut text, 0, syntax);
    let rest = scan(&mut text, sentence.span().end, syntax);
    Sentence { excess: (!rest.is_end_of_input()).then(|| rest.span()), ..sentence.with_optional_full_stop() }
}

/// Reads a whole text as a number, as `number_chars/2` does.
pub fn parse_number(mut text: &str) -> Result<Numeral, SyntaxError> {
    let length = text.len();
    let mut lexer = Lexer::new(&mut text, 0, None);
    let mut next = || lexer.token().map(|token| token.kind);
    let number = match next() {
        Some(Kind::Number(number)) => Some(number),
        Some(Kind::Name(atoms::MINUS)) => match next() {
            Some(Kind::Number(number)) => Some(number.negated()),
            _ => None,
        },
        _ => None,
    };
    let whole = lexer.at == length && lexer.error.is_none() && lexer.extension.is_none();
    number.filter(|_| whole).ok_or_else(|| SyntaxError::new("illegal_number", 0..length))
}

/// Reads a whole text as a language's number: a sign may touch it, and there is no layout.
pub fn parse_bare_number(text: &str, language: LanguageDefinition) -> Option<Numeral> {
    let mut digits = text.strip_prefix(['-', '+']).unwrap_or(text);
    let length = digits.starts_with(|c: char| c.is_ascii_digit()).then_some(digits.len())?;
    let mut lexer = Lexer { language, ..Lexer::new(&mut digits, 0, None) };
    let Kind::Number(number) = lexer.token()?.kind else { return None };
    (lexer.at == length && lexer.error.is_none())
        .then(|| if text.starts_with('-') { number.negated() } else { number })
}

struct Lexer<'a, I> {
    input: &'a mut I,
    at: usize,
    conversions: Option<&'a SharedMap<char, char>>,
    operators: Option<&'a Operators>,
    keeps_unknown_escapes: bool,
    language: LanguageDefinition,
    back_quote_is_symbol: bool,
    text: String,
    names: String,
    error: Option<SyntaxError>,
    extension: Option<SyntaxError>,
}

impl<'a, I: Input> Lexer<'a, I> {
    fn new(input: &'a mut I, at: usize, conversions: Option<&'a SharedMap<char, char>>) -> Self {
        Lexer {
            input,
            at,
            conversions,
            operators: None,
            keeps_unknown_escapes: false,
            language: LanguageDefinition::default(),
            back_quote_is_symbol: false,
            names: String::new(),
            text: String::new(),
            error: None,
            extension: None,
        }
    }

    /// The character at an offset as it was written, and the offset after it.
    #[inline]
    fn raw_at(&mut self, offset: usize) -> Option<(char, usize)> {
        char_at(self.input, offset).map(|(c, next)| (c.unwrap_or(char::REPLACEMENT_CHARACTER), next))
    }

    /// The same, outside quotes, where `char_conversion/2` applies.
    #[inline]
    fn char_at(&mut self, offset: usize) -> Option<(char, usize)> {
        let (c, next) = self.raw_at(offset)?;
        Some((self.conversions.and_then(|table| table.get(&c).copied()).unwrap_or(c), next))
    }

    #[inline]
    fn peek(&mut self) -> Option<char> {
        self.char_at(self.at).map(|(c, _)| c)
    }

    #[inline]
    fn eat_if(&mut self, test: impl FnOnce(char) -> bool) -> Option<char> {
        let (c, next) = self.char_at(self.at).filter(|&(c, _)| test(c))?;
        self.at = next;
        Some(c)
    }

    fn eat(&mut self, wanted: char) -> bool {
        self.eat_if(|c| c == wanted).is_some()
    }

    /// Runs `attempt`, and steps back if it finds nothing.
    fn look_for<T>(&mut self, attempt: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        let start = self.at;
        let found = attempt(self);
        if found.is_none() {
            self.at = start;
        }
        found
    }

    fn gather(&mut self, test: impl Fn(char) -> bool) {
        while let Some(c) = self.eat_if(&test) {
            self.text.push(c);
        }
    }

    fn complain(&mut self, start: usize, message: impl Into<String>) {
        self.error.get_or_insert_with(|| SyntaxError::new(message, start..self.at));
    }

    fn tolerate(&mut self, start: usize, message: impl Into<String>) {
        self.extension.get_or_insert_with(|| SyntaxError::new(message, start..self.at));
    }

    fn skip_layout(&mut self) {
        while let Some((c, next)) = self.char_at(self.at) {
            let start = self.at;
            match c {
                '%' => while self.eat_if(|c| c != '\n').is_some() {},
                '/' if self.look_for(|lexer| (lexer.eat('/') && lexer.eat('*')).then_some(())).is_some() => {
                    self.skip_block_comment(start)
                }
                _ if is_layout(c) => self.at = next,
                _ => return,
            }
        }
    }

    /// SWI-Prolog's comments nest.
    fn skip_block_comment(&mut self, start: usize) {
        let (mut depth, mut last) = (1usize, ' ');
        while let Some(c) = self.eat_if(|_| true) {
            match (std::mem::replace(&mut last, c), c) {
                ('*', '/') if depth == 1 => return,
                ('*', '/') => depth -= 1,
                ('/', '*') if self.language.conventions().reading.nested_comments => depth += 1,
                _ => {}
            }
        }
        self.complain(start, "this comment is never closed");
    }

    /// The next token, or none when the text there is an error.
    fn token(&mut self) -> Option<Token> {
        let before = self.at;
        self.skip_layout();
        let start = self.at;
        let Some(first) = self.eat_if(|_| true) else {
            // An error about the end is best shown just after the last token.
            return Some(Token { kind: Kind::EndOfInput, span: before..start, is_plain_atom: false });
        };
        self.text.clear();
        let (language, back_quote_is_symbol) = (self.language, self.back_quote_is_symbol);
        let is_symbol = |c| language.is_symbol(c) || (c == '`' && back_quote_is_symbol);
        let kind = match first {
            '{' if language.conventions().reading.names_unsupported_syntax && self.eat('|') => {
                self.complain(start, "quasi-quotations are not supported");
                while self.eat_if(|_| true).is_some_and(|c| c != '|' || !self.eat('}')) {}
                return None;
            }
            '(' if before == start => Kind::OpenArguments,
            '(' | ')' | '[' | ']' | '{' | '}' | ',' | '|' => Kind::Punctuation(first),
            '!' | ';' => Kind::Name(Atom::from_char(first)),
            '.' if self.peek().is_none_or(|c| is_layout(c) || c == '%')
                && !self.is_spaced_dot(before < start) =>
            {
                Kind::End
            }
            '0'..='9' => Kind::Number(self.number(first, start)?),
            '\'' => Kind::Name(Atom::new(self.quoted(first, start)?)),
            '"' => Kind::DoubleQuoted(self.quoted(first, start)?.to_owned()),
            '`' if !back_quote_is_symbol => {
                let text = self.quoted(first, start)?.to_owned();
                self.tolerate(start, "back-quoted text is not a term");
                Kind::BackQuoted(text)
            }
            _ if starts_variable(first) => Kind::Variable(self.variable(first)),
            _ if starts_name(first) => Kind::Name(Atom::new(self.word(first, is_alphanumeric))),
            _ if is_symbol(first) => Kind::Name(Atom::new(self.word(first, is_symbol))),
            _ => {
                let code = first as u32;
                let message = match typographic(first) {
                    Some((name, plain)) => format!("{name} {first} (U+{code:04X}); type {plain} instead"),
                    None if first.is_control() => format!("unexpected character U+{code:04X}"),
                    None => format!("unexpected character {first} (U+{code:04X}); put it in quotes"),
                };
                self.complain(start, message);
                return None;
            }
        };
        Some(Token {
            kind,
            span: start..self.at,
            is_plain_atom: first == '\'' && language.conventions().reading.extended_operators,
        })
    }

    /// Whether the name of an operator comes next. Only a letter or a quote may, or this would recurse.
    fn is_before_operator(&mut self) -> bool {
        let next = Lexer::new(self.input, self.at, self.conversions).token().map(|token| token.kind);
        matches!((next, self.operators), (Some(Kind::Name(name)), Some(operators)) if operators.contains(name))
    }

    /// Whether the dot just read is an operator, as in `Object . field <- get(X)`. Where `.` is one, it may
    /// stand between spaces, if a word and an operator that binds more loosely follow on its line.
    fn is_spaced_dot(&mut self, follows_layout: bool) -> bool {
        let Some(operators) = self.operators.filter(|_| follows_layout) else { return false };
        let Some(dot) = operators.get(atoms::DOT, Fixity::Infix) else { return false };
        let mut ahead = Lexer::new(self.input, self.at, self.conversions);
        let mut next = || {
            ahead.gather(|c| c == ' ' || c == '\t');
            ahead
                .peek()
                .filter(|&c| !is_layout(c) && c != '%')
                .and_then(|_| ahead.token())
                .map(|token| token.kind)
        };
        let is_looser = |name| {
            operators
                .get(name, Fixity::Infix)
                .is_some_and(|op| (dot.priority + 1..1000).contains(&op.priority))
        };
        matches!(next(), Some(Kind::Name(_) | Kind::Variable(_)))
            && matches!(next(), Some(Kind::Name(name)) if is_looser(name))
    }

    fn variable(&mut self, first: char) -> Range<usize> {
        let start = self.names.len();
        self.word(first, is_alphanumeric);
        self.names.push_str(&self.text);
        start..self.names.len()
    }

    fn word(&mut self, first: char, test: impl Fn(char) -> bool) -> &str {
        self.text.push(first);
        self.gather(test);
        &self.text
    }
}

/// The names in a text, as far as it can be cut into tokens.
pub fn names_in(mut text: &str) -> impl Iterator<Item = Atom> {
    let (syntax, mut offset) = (Syntax::default(), Some(0));
    let sentences = std::iter::from_fn(move || {
        let sentence = scan(&mut text, offset?, &syntax);
        offset = sentence.has_full_stop().then(|| sentence.span().end);
        Some(sentence.tokens)
    });
    sentences.flatten().filter_map(|token| if let Kind::Name(name) = token.kind { Some(name) } else { None })
}

/// The extent of the goal that starts at an offset of a clause, and its text on one line.
pub fn goal_at(mut text: &str, start: usize, syntax: &Syntax) -> (Range<usize>, String) {
    let (mut depth, mut end, mut line) = (0usize, start, String::new());
    for Token { kind, span, .. } in scan(&mut text, start, syntax).tokens {
        match kind {
            Kind::OpenArguments | Kind::Punctuation('(' | '[' | '{') => depth += 1,
            Kind::Punctuation(')' | ']' | '}') if depth > 0 => depth -= 1,
            Kind::Punctuation(_) | Kind::Name(atoms::SEMICOLON | atoms::ARROW | atoms::SOFT_ARROW)
                if depth == 0 =>
            {
                break;
            }
            Kind::End | Kind::EndOfInput => break,
            _ => {}
        }
        line.extend([if span.start > end && end > start { " " } else { "" }, &text[span.clone()]]);
        end = span.end;
    }
    (start..end, line)
}
