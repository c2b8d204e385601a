//! `format/1,2,3`.

use std::iter::Peekable;
use std::str::Chars;

use super::Unit;
use crate::builtins::Registry;
use crate::engine::{Arg, Domain, Fault, Formal, Machine, Step};
use crate::syntax::WriteOptions;
use crate::term::{Cell, ListEnd, Number};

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
    let text_sink = sink
        .and_then(|sink| m.option(sink))
        .filter(|(kind, _)| matches!(*kind, "atom" | "string" | "codes" | "chars"));
    if let Some((kind, result)) = text_sink {
        let text = render(m, template, values, 0)?;
        let text = match kind {
            "codes" => m.heap.codes(&text),
            "chars" => m.heap.chars(&text),
            _ => m.new_atom(&text),
        };
        return m.unify(result, text);
    }
    let port = m.output(sink, Unit::Text)?;
    let column = m.streams.get_mut(port.id).column;
    let text = render(m, template, values, column)?;
    m.emit(port, text.as_bytes())
}

fn render(m: &mut Machine, template: Arg, values: Arg, column: usize) -> Result<String, Fault> {
    let text = m.text(template)?;
    let items = match m.heap.list_items(*values) {
        (items, ListEnd::Nil) => items,
        _ => vec![*values],
    };
    let mut formatter =
        Formatter { m, template, values, items: items.into_iter(), page: Page::starting_at(column) };
    let mut chars = text.chars().peekable();
    while let Some(c) = chars.next() {
        if c == '~' {
            formatter.directive(&mut chars)?
        } else {
            formatter.page.push(c.encode_utf8(&mut [0; 4]))
        }
    }
    if formatter.items.len() > 0 {
        Err(formatter.mismatch("too many arguments"))
    } else {
        Ok(formatter.page.text)
    }
}

/// Text that is being laid out in columns.
struct Page {
    text: String,
    column: usize,
    /// The column of the last stop on this line.
    stop: usize,
    /// Where padding may go since then, and with what.
    fills: Vec<(usize, char)>,
}

impl Page {
    fn starting_at(column: usize) -> Page {
        Page { text: String::new(), column, stop: column, fills: Vec::new() }
    }

    fn push(&mut self, text: &str) {
        self.text.push_str(text);
        match text.rsplit_once('\n') {
            Some((_, line)) => (self.column, self.stop, self.fills) = (line.chars().count(), 0, Vec::new()),
            None => self.column += text.chars().count(),
        }
    }

    /// Pads the text since the last stop so that it ends at a column.
    fn stop_at(&mut self, column: usize) {
        let mut fills = std::mem::take(&mut self.fills);
        if fills.is_empty() {
            fills.push((self.text.len(), ' '));
        }
        let padding = column.saturating_sub(self.column);
        // What does not divide evenly goes to the last fill.
        let mut remainder = padding % fills.len();
        for &(offset, fill) in fills.iter().rev() {
            let width = padding / fills.len() + std::mem::take(&mut remainder);
            self.text.insert_str(offset, &fill.to_string().repeat(width));
        }
        self.column += padding;
        self.stop = self.column;
    }
}

struct Formatter<'a> {
    m: &'a mut Machine,
    template: Arg,
    values: Arg,
    items: std::vec::IntoIter<Cell>,
    page: Page,
}

impl Formatter<'_> {
    fn mismatch(&mut self, message: &str) -> Fault {
        let formal = self.m.heap.build("consistency_error", &[*self.template, *self.values, message.into()]);
        self.values.fault(Formal::Term(formal))
    }

    fn next(&mut self) -> Result<Arg, Fault> {
        self.items.next().map(|item| self.values.part(item)).ok_or_else(|| self.mismatch("too few arguments"))
    }

    /// The number between `~` and the letter.
    fn count(&mut self, chars: &mut Peekable<Chars>) -> Result<Option<usize>, Fault> {
        Ok(if chars.next_if_eq(&'*').is_some() {
            let count = self.next()?;
            Some(self.m.natural(count)?)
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
        let letter = chars.next().unwrap_or(' ');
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
            'w' | 'p' | 'q' | 'k' | 'a' | 's' | 'c' | 'i' | 'd' | 'D' | 'r' | 'R' | 'f' | 'e' | 'g' => {
                let value = self.next()?;
                self.value(letter, count, value)?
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
            'p' | 'q' => m.write_in_full(*value, WriteOptions::WRITEQ)?,
            'k' => m.write_in_full(*value, WriteOptions::CANONICAL)?,
            'a' if !value.is_compound() => m.atomic_text(value)?.into_owned(),
            'a' | 's' => m.text(value)?.into_owned(),
            'c' => m.character_code(value)?.to_string().repeat(count.unwrap_or(1)),
            'i' => String::new(),
            'd' | 'D' => {
                m.integer(value)?;
                decimal(&m.atomic_text(value)?, count.unwrap_or(0), letter == 'D')
            }
            'r' | 'R' => {
                m.integer(value)?;
                let radix = count.filter(|radix| (2..=36).contains(radix));
                let radix = radix
                    .ok_or_else(|| self.template.part(letter.into()).outside(Domain::FormatDirective))?;
                let digits = m.heap.number(*value).and_then(|number| number.to_integer()).unwrap_or_default();
                let digits = digits.in_radix(radix as _).to_string();
                if letter == 'R' { digits.to_uppercase() } else { digits }
            }
            _ => float(letter, count.unwrap_or(6), &m.evaluate(value)?),
        })
    }
}

/// An integer's digits, with a point before the last `places` of them, and perhaps in threes.
fn decimal(integer: &str, places: usize, grouped: bool) -> String {
    let (sign, digits) = integer.split_at(integer.starts_with('-').into());
    let digits = "0".repeat((places + 1).saturating_sub(digits.len())) + digits;
    let (whole, fraction) = digits.split_at(digits.len() - places);
    let mut text = sign.to_owned();
    for (index, digit) in whole.chars().enumerate() {
        if grouped && index > 0 && (whole.len() - index) % 3 == 0 {
            text.push(',');
        }
        text.push(digit);
    }
    if places > 0 { format!("{text}.{fraction}") } else { text }
}

/// `~f`, `~e` and `~g`, as C's `printf` has them.
fn float(letter: char, places: usize, number: &Number) -> String {
    /// No float has more digits than this, and Rust's formatting takes only so many.
    const EXACT: usize = 1100;
    let (value, zeros) = (number.to_f64(), "0".repeat(places.saturating_sub(EXACT)));
    let scientific = |places: usize| {
        let text = format!("{value:.*e}", places.min(EXACT));
        let (digits, exponent) = text.split_once('e').unwrap_or((&text, "0"));
        let exponent: i64 = exponent.parse().unwrap_or(0);
        (format!("{digits}{zeros}e{exponent:+03}"), exponent)
    };
    let fixed = |places: usize| format!("{value:.*}{zeros}", places.min(EXACT));
    match letter {
        'f' if !number.is_float() => decimal(&format!("{number}{}", "0".repeat(places)), places, false),
        'f' => fixed(places),
        'e' => scientific(places).0,
        _ => match scientific(places.saturating_sub(1)) {
            (_, exponent) if (-4..places as i64).contains(&exponent) => {
                fixed((places as i64 - 1 - exponent) as usize)
            }
            (text, _) => text,
        },
    }
}
