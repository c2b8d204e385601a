//! `format/1,2,3`.

use std::iter::Peekable;
use std::str::Chars;

use dashu_base::BitTest;

use super::access::{OpenStream, Unit};
use super::terms::canonical;
use crate::builtins::Registry;
use crate::builtins::spelling::{Form, Spelling};
use crate::engine::{Arg, Callee, Domain, Fault, Formal, Machine, Object, Step, Type};
use crate::syntax::WriteOptions;
use crate::term::{Cell, Functor, ListEnd, Number, functors};

pub(super) fn install(registry: &mut Registry) {
    for arity in 1..=3 {
        registry.library("format", arity, format);
    }
}

fn format(m: &mut Machine) -> Step {
    let (sink, [template, values]) = match m.callee.arity() {
        1 => (None, [m.args::<1>()[0], Arg::new(Cell::NIL, 0)]),
        _ => m.last_args(),
    };
    let target = match (sink.and_then(|sink| text_sink(m, sink)), sink) {
        (Some(target), _) => target,
        (_, Some(sink))
            if m.conventions().writing.checked_format
                && sink.is_compound()
                && m.stream_number(*sink).is_none() =>
        {
            return Err(sink.expected(Type::Output));
        }
        _ => Target::Stream(m.output(sink, Unit::Text)?),
    };
    let column = if let Target::Stream(opened) = target { m.streams.get_mut(opened.id).column } else { 0 };
    let mut items = match m.heap.list_items(*values) {
        (items, ListEnd::Nil) => items,
        _ => vec![*values],
    };
    let (text, lasting_columns) = (String::with_capacity(80), m.conventions().writing.lasting_columns);
    let page = Page { text, column, lasting_columns, ..Page::default() };
    let mut formatter = Formatter { m, template, values, items: &items, used: 0, page, goals: Vec::new() };
    let rendered = formatter.render();
    let Formatter { page: Page { text, fills, .. }, goals, .. } = formatter;
    // SWI-Prolog has by then written all that was not waiting for a column stop.
    if let (Err(_), Target::Stream(opened), true) =
        (&rendered, target, goals.is_empty() && m.conventions().writing.checked_format)
    {
        m.emit(opened, &text.as_bytes()[..fills.first().map_or(text.len(), |&(offset, _)| offset)])?;
    }
    rendered?;
    if !goals.is_empty() {
        // A built-in cannot run a goal, so the library runs them, and comes back with what they wrote.
        let mut jobs = Vec::new();
        for (index, goal) in goals {
            let output = m.heap.new_var();
            items[index] = m.heap.build(WRITTEN, &[output]);
            let goal = m.context().qualify(&mut m.heap, goal);
            jobs.push(m.heap.pair(functors::PAIR, goal, output));
        }
        let sink = sink.map_or_else(|| m.stream_term(m.streams.output), Cell::from);
        let arguments = [m.heap.list(&jobs), sink, *template, m.heap.list(&items)];
        return Ok(m.call_library("system", "format_after", &arguments));
    }
    match target {
        Target::Stream(opened) => m.emit(opened, text.as_bytes()),
        Target::Text(form, result) => {
            let made = m.new_text(&text, form);
            m.unify(result, made)
        }
        Target::List(spelling, result, tail) => {
            let list = m.spell(&text, spelling)?;
            let list = m.heap.list_with_tail(m.heap.list_items(list).0, tail);
            m.unify(result, list)
        }
    }
}

/// Wraps the text that the goal of a directive wrote.
const WRITTEN: &str = "$written";

/// Each kilobyte of text counts as a step's work, so that the limits stop a huge output.
const WORK_PER_KILOBYTE: u64 = 256;
const KILOBYTE: usize = 1 << 10;
/// The radix of `~r` with no argument, in a language that allows that.
const DEFAULT_RADIX: usize = 8;
/// There are ten digits and twenty-six letters.
const MAX_RADIX: usize = 36;

#[derive(Clone, Copy)]
enum Target {
    Stream(OpenStream),
    Text(Form, Cell),
    /// A list, and its tail.
    List(Spelling, Cell, Cell),
}

fn text_sink(m: &Machine, sink: Arg) -> Option<Target> {
    let functor = m.heap.functor(*sink).filter(|functor| matches!(functor.arity(), 1 | 2))?;
    let (result, tail) = (m.heap.arg(*sink, 0), (functor.arity() == 2).then(|| m.heap.arg(*sink, 1)));
    match (functor.name().text(), tail) {
        ("atom", None) => Some(Target::Text(Form::Atom, result)),
        ("string", None) => Some(Target::Text(Form::String, result)),
        ("codes", _) => Some(Target::List(Spelling::Codes, result, tail.unwrap_or(Cell::NIL))),
        ("chars", _) => Some(Target::List(Spelling::Chars, result, tail.unwrap_or(Cell::NIL))),
        _ => None,
    }
}

/// Goals that must run before the text is complete, each with the index of the value that it writes.
type PendingGoals = Vec<(usize, Cell)>;

/// Text that is being laid out in columns.
#[derive(Default)]
struct Page {
    text: String,
    column: usize,
    /// The column of the last stop on this line.
    stop: usize,
    /// Where padding may go since then, and with what.
    fills: Vec<(usize, char)>,
    /// Whether the stop and the fills are kept past the end of a line.
    lasting_columns: bool,
}

impl Page {
    fn push(&mut self, text: &str) {
        self.text.push_str(text);
        for c in text.chars() {
            match c {
                '\n' if self.lasting_columns => self.column = 0,
                '\n' => (self.column, self.stop, self.fills) = (0, 0, Vec::new()),
                '\t' => self.column = (self.column | 7) + 1,
                _ => self.column += 1,
            }
        }
    }

    /// Pads the text since the last stop so that it ends at a column.
    fn stop_at(&mut self, column: usize) {
        let mut fills = std::mem::take(&mut self.fills);
        if fills.is_empty() {
            fills.push((self.text.len(), ' '));
        }
        let padding = column.saturating_sub(self.column);
        let (start, mut copied) = (fills[0].0, 0);
        let unpadded = self.text.split_off(start);
        for (index, &(offset, fill)) in fills.iter().enumerate() {
            let width = padding / fills.len() + usize::from(self.gets_spare(index, fills.len(), padding));
            self.text.push_str(&unpadded[std::mem::replace(&mut copied, offset - start)..offset - start]);
            self.text.push_str(&fill.to_string().repeat(width));
        }
        self.text.push_str(&unpadded[copied..]);
        // SWI-Prolog goes on counting from a stop, even if the text has passed it.
        self.column = if self.lasting_columns { column } else { self.column + padding };
        self.stop = self.column;
    }

    /// What does not divide evenly goes to the last fills, or in SWI-Prolog to those around the middle.
    fn gets_spare(&self, index: usize, fills: usize, padding: usize) -> bool {
        let middle = fills / 2;
        match padding % fills {
            spare @ 1..=3 if self.lasting_columns => {
                [middle, middle + 1, middle.saturating_sub(2)][..spare].contains(&index)
            }
            spare => index + spare >= fills,
        }
    }
}

struct Formatter<'a> {
    m: &'a mut Machine,
    template: Arg,
    values: Arg,
    items: &'a [Cell],
    used: usize,
    goals: PendingGoals,
    page: Page,
}

impl Formatter<'_> {
    fn render(&mut self) -> Result<(), Fault> {
        let text = self.m.proper_text(self.template)?;
        let mut chars = text.chars().peekable();
        while let Some(c) = chars.next() {
            let kilobytes = self.page.text.len() / KILOBYTE;
            if c == '~' {
                self.directive(&mut chars)?
            } else {
                self.page.push(c.encode_utf8(&mut [0; 4]))
            }
            self.m.charge_steps(WORK_PER_KILOBYTE * (self.page.text.len() / KILOBYTE - kilobytes) as u64)?;
        }
        if self.used < self.items.len() { Err(self.mismatch("too many arguments")) } else { Ok(()) }
    }

    fn mismatch(&mut self, message: &str) -> Fault {
        let formal = match self.m.conventions().writing.checked_format {
            true => self.m.heap.build("format", &[message.into()]),
            false => self.m.heap.build("consistency_error", &[*self.template, *self.values, message.into()]),
        };
        self.values.fault(Formal::Term(formal))
    }

    /// What SWI-Prolog checks of a value before it writes it, and evaluates if it is to be an integer.
    fn admit(&mut self, letter: char, value: Arg) -> Result<Arg, Fault> {
        let m = &mut *self.m;
        let (value, fits) = match letter {
            'a' => (value, value.is_atomic()),
            's' => (value, m.proper_text(value).is_ok()),
            'c' => (value, m.character_code(value).is_ok()),
            'd' | 'D' | 'I' | 'r' | 'R' => match m.evaluate(value)? {
                Number::Float(_) => (value, false),
                number => (value.part(m.heap.new_number(&number)), true),
            },
            _ => (value, true),
        };
        if fits {
            return Ok(value);
        }
        Err(value.fault(Formal::Term(m.heap.build("format_argument_type", &[letter.into(), *value]))))
    }

    fn next(&mut self) -> Result<Arg, Fault> {
        let lack = if self.m.conventions().writing.checked_format {
            "not enough arguments"
        } else {
            "too few arguments"
        };
        let item = self.items.get(self.used).ok_or_else(|| self.mismatch(lack))?;
        self.used += 1;
        Ok(self.values.part(*item))
    }

    /// `~@`, `~W` and `~p`, whose text is what a goal writes.
    fn by_goal(&mut self, letter: char) -> Result<String, Fault> {
        let (index, value) = (self.used, self.next()?);
        let options = (letter == 'W').then(|| self.next()).transpose()?;
        let m = &mut *self.m;
        if let Some([text]) = m.heap.matching(*value, Functor::named(WRITTEN, 1)) {
            return Ok(m.atomic_text(value.part(text))?.into_owned());
        }
        let goal = match options {
            Some(options) => m.heap.build("write_term", &[*value, *options]),
            None if letter == '@' => m.callable(value).map(|_| *value)?,
            None if m.database.visible(Callee::named("portray", 1)).is_some() => {
                m.heap.build("print", &[*value])
            }
            None => {
                let writing = &m.conventions().writing;
                let (escapes, quoted) = (writing.display_escapes, writing.quoted_print);
                return m.write_in_full(*value, WriteOptions { escapes, quoted, ..WriteOptions::WRITE });
            }
        };
        self.goals.push((index, goal));
        Ok(String::new())
    }

    /// The number between `~` and the letter.
    fn count(&mut self, chars: &mut Peekable<Chars>) -> Result<Option<usize>, Fault> {
        Ok(if chars.next_if_eq(&'*').is_some() {
            let count = self.next()?;
            match self.m.natural(count) {
                Err(_) if self.m.conventions().writing.checked_format => {
                    return Err(self.mismatch("no or negative integer for `*' argument"));
                }
                count => Some(count?),
            }
        } else if chars.next_if_eq(&'`').is_some() {
            chars.next().map(|c| c as usize)
        } else {
            let digits = std::iter::from_fn(|| chars.next_if(char::is_ascii_digit)?.to_digit(10));
            digits
                .map(|digit| digit as usize)
                .reduce(|number, digit| number.saturating_mul(10).saturating_add(digit))
        })
    }

    fn directive(&mut self, chars: &mut Peekable<Chars>) -> Result<(), Fault> {
        let count = self.count(chars)?;
        // A colon asks for the locale's way with numbers, and there is no locale.
        chars.next_if_eq(&':');
        let letter =
            chars.next().unwrap_or(if self.m.conventions().writing.checked_format { '\0' } else { ' ' });
        if letter != 't' {
            self.m.reserve(count.unwrap_or(0).saturating_mul(8).saturating_add(self.page.text.len()))?;
        }
        let text = match letter {
            '~' => "~".to_owned(),
            'n' => "\n".repeat(count.unwrap_or(1)),
            'N' => "\n".repeat((self.page.column > 0).into()),
            't' | '|' | '+' => {
                let page = &mut self.page;
                let fill = count.and_then(|code| char::from_u32(code.try_into().ok()?)).unwrap_or(' ');
                match letter {
                    't' => page.fills.push((page.text.len(), fill)),
                    '|' => page.stop_at(count.unwrap_or(page.column)),
                    _ => page.stop_at(page.stop + count.unwrap_or(8)),
                }
                return Ok(());
            }
            '@' | 'W' | 'p' => self.by_goal(letter)?,
            'w' | 'q' | 'k' | 'a' | 's' | 'c' | 'i' | 'd' | 'D' | 'I' | 'r' | 'R' | 'f' | 'e' | 'g' => {
                let value = self.next()?;
                let value = if self.m.conventions().writing.checked_format {
                    self.admit(letter, value)?
                } else {
                    value
                };
                self.value(letter, count, value)?
            }
            _ if self.m.conventions().writing.checked_format => {
                return Err(self.template.fault(Formal::Existence(Object::FormatCharacter, letter.into())));
            }
            _ => return Err(self.template.part(letter.into()).outside(Domain::FormatDirective)),
        };
        self.page.push(&text);
        Ok(())
    }

    fn value(&mut self, letter: char, count: Option<usize>, value: Arg) -> Result<String, Fault> {
        let m = &mut *self.m;
        Ok(match letter {
            'w' => m.write_in_full(*value, WriteOptions::WRITE)?,
            'q' => m.write_in_full(*value, WriteOptions::WRITEQ)?,
            'k' => canonical(m, *value)?,
            'a' if !value.is_compound() => m.atomic_text(value)?.into_owned(),
            'a' | 's' => m.text(value)?.into_owned(),
            'c' => m.character_code(value)?.to_string().repeat(count.unwrap_or(1)),
            'i' => String::new(),
            'd' | 'D' => {
                m.integer(value)?;
                decimal(&m.atomic_text(value)?, count.unwrap_or(0), (letter == 'D').then_some((3, ',')))
            }
            'I' => {
                m.integer(value)?;
                decimal(&m.atomic_text(value)?, 0, Some((count.unwrap_or(3).max(1), '_')))
            }
            'r' | 'R' => {
                m.integer(value)?;
                let radix = match count {
                    Some(radix @ 2..=MAX_RADIX) => radix,
                    None if m.conventions().writing.checked_format => DEFAULT_RADIX,
                    Some(radix) if m.conventions().writing.checked_format => {
                        return Err(self.template.part(Cell::count(radix)).outside(Domain::Radix));
                    }
                    _ => return Err(self.template.part(letter.into()).outside(Domain::FormatDirective)),
                };
                let digits = m.heap.number(*value).and_then(|number| number.to_integer()).unwrap_or_default();
                let digits =
                    m.on_integers(digits.bit_len(), move || digits.in_radix(radix as _).to_string())?;
                if letter == 'R' { digits.to_uppercase() } else { digits }
            }
            _ => match (m.evaluate(value)?, count.unwrap_or(6)) {
                (number, places) if letter == 'f' && !number.is_float() => {
                    decimal(&(m.numeral(number)? + &"0".repeat(places)), places, None)
                }
                (Number::Float(value), _) if !value.is_finite() && m.conventions().writing.checked_format => {
                    Number::Float(value).to_string()
                }
                (number, places) => float(letter, places, number.to_f64()),
            },
        })
    }
}

/// An integer's digits, with a point before the last `places` of them, and perhaps in groups of a
/// size, with a mark between them.
fn decimal(integer: &str, places: usize, groups: Option<(usize, char)>) -> String {
    if places == 0 && groups.is_none() {
        return integer.to_owned();
    }
    let (sign, digits) = integer.split_at(integer.starts_with('-').into());
    let digits = "0".repeat((places + 1).saturating_sub(digits.len())) + digits;
    let (whole, fraction) = digits.split_at(digits.len() - places);
    let mut text = sign.to_owned();
    for (index, digit) in whole.chars().enumerate() {
        let starts_group = |&(size, _): &(usize, char)| index > 0 && (whole.len() - index) % size == 0;
        text.extend(groups.filter(starts_group).map(|(_, mark)| mark));
        text.push(digit);
    }
    if places > 0 { format!("{text}.{fraction}") } else { text }
}

/// `~f`, `~e` and `~g`, as C's `printf` has them.
fn float(letter: char, places: usize, value: f64) -> String {
    /// No float has more digits than this, and Rust's formatting takes only so many.
    const MAX_FLOAT_DIGITS: usize = 1100;
    let zeros = "0".repeat(places.saturating_sub(MAX_FLOAT_DIGITS));
    let scientific = |places: usize| {
        let text = format!("{value:.*e}", places.min(MAX_FLOAT_DIGITS));
        let (digits, exponent) = text.split_once('e').unwrap_or((&text, "0"));
        let exponent: i64 = exponent.parse().unwrap_or(0);
        (format!("{digits}{zeros}e{exponent:+03}"), exponent)
    };
    let fixed = |places: usize| format!("{value:.*}{zeros}", places.min(MAX_FLOAT_DIGITS));
    match letter {
        'f' => fixed(places),
        'e' => scientific(places).0,
        _ => {
            let significant = places.max(1) as i64;
            let text = match scientific(significant as usize - 1) {
                (_, exponent) if (-4..significant).contains(&exponent) => {
                    fixed((significant - 1 - exponent) as usize)
                }
                (text, _) => text,
            };
            let (digits, exponent) = text.split_at(text.find('e').unwrap_or(text.len()));
            let digits = if digits.contains('.') {
                digits.trim_end_matches('0').trim_end_matches('.')
            } else {
                digits
            };
            format!("{digits}{exponent}")
        }
    }
}
