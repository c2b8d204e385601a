//! Time stamps and dates. Local time is UTC, so that a run does not depend on where it is made.

use jiff::SignedDuration;
use jiff::civil::{DateTime, datetime};

use super::Registry;
use super::spelling::Form;
use crate::engine::{Arg, Domain, Fault, Flow, Formal, Machine, Object, Step, Type};
use crate::term::{Cell, Functor, atoms};

pub(super) fn install(registry: &mut Registry) {
    registry.library("stamp_date_time", 3, stamp_date_time);
    registry.library("date_time_stamp", 2, date_time_stamp);
    registry.hidden("time_text", 3, time_text);
}

const EPOCH: DateTime = datetime(1970, 1, 1, 0, 0, 0, 0);

/// A time, and how many seconds west of Greenwich the clock is that shows it.
struct LocalTime {
    stamp: f64,
    offset: i64,
}

impl LocalTime {
    /// What that clock shows, to the second. The argument is to blame if that is beyond the calendar.
    fn civil(&self, arg: Arg) -> Result<DateTime, Fault> {
        let seconds = (self.stamp.floor() as i64).saturating_sub(self.offset);
        let civil =
            EPOCH.checked_add(SignedDuration::from_secs(seconds)).ok().filter(|_| self.stamp.is_finite());
        civil.ok_or_else(|| beyond_calendar(arg))
    }
}

fn beyond_calendar(arg: Arg) -> Fault {
    arg.fault(Formal::Unsupported("years_beyond_9999"))
}

fn seconds(m: &Machine, arg: Arg) -> Result<f64, Fault> {
    Ok(m.heap.number(*arg).ok_or_else(|| arg.expected(Type::Float))?.to_f64())
}

/// A `date/3` or a `date/9`. A field that is out of its range carries over into the one before.
fn moment_of(m: &Machine, date: Arg) -> Result<LocalTime, Fault> {
    let Some(("date", arity @ (3 | 9))) = m.heap.functor(*date).map(Functor::spelling) else {
        return Err(date.expected(Type::Time));
    };
    let field = |index: usize| date.part(if index < arity { m.heap.arg(*date, index) } else { Cell::int(0) });
    let [year, month, day, hour, minute] =
        [0, 1, 2, 3, 4].map(|index| m.integer(field(index)).map(i128::from));
    let months = year? * 12 + month? - 1;
    let first = i16::try_from(months.div_euclid(12))
        .ok()
        .and_then(|year| DateTime::new(year, months.rem_euclid(12) as i8 + 1, 1, 0, 0, 0, 0).ok());
    let start = first.ok_or_else(|| beyond_calendar(date))?.duration_since(EPOCH).as_secs();
    let offset = field(6).given().map_or(Ok(0), |offset| m.integer(offset))?;
    let whole = i128::from(start) + (((day? - 1) * 24 + hour?) * 60 + minute?) * 60 + i128::from(offset);
    Ok(LocalTime { stamp: whole as f64 + seconds(m, field(5))?, offset })
}

fn date_time_stamp(m: &mut Machine) -> Step {
    let [date, stamp] = m.args();
    let found = m.heap.new_float(moment_of(m, date)?.stamp);
    if m.heap.args(*date).len() == 9 && m.heap.arg(*date, 6).is_var() {
        for (index, local) in [(6, Cell::int(0)), (7, "UTC".into()), (8, atoms::FALSE.into())] {
            let field = m.heap.arg(*date, index);
            if field.is_var() && !m.heap.unify(field, local) {
                return Ok(Flow::Fail);
            }
        }
    }
    m.unify(stamp, found)
}

fn stamp_date_time(m: &mut Machine) -> Step {
    let [stamp, date, zone] = m.args();
    let (given, unknown) = (seconds(m, stamp)?, Cell::from(atoms::MINUS));
    let (offset, name, daylight_saving) = match (zone.as_int(), zone.as_atom().map(|name| name.text())) {
        (Some(offset), _) => (offset, unknown, unknown),
        (_, Some("UTC")) => (0, *zone, unknown),
        (_, Some("local")) => (0, "UTC".into(), atoms::FALSE.into()),
        _ => return Err(zone.outside(Domain::Timezone)),
    };
    let civil = LocalTime { stamp: given, offset }.civil(stamp)?;
    let mut fields = vec![Cell::int(civil.year().into())];
    fields.extend(
        [civil.month(), civil.day(), civil.hour(), civil.minute()].map(|field| Cell::int(field.into())),
    );
    let second = m.heap.new_float(f64::from(civil.second()) + (given - given.floor()));
    fields.extend([second, Cell::int(offset), name, daylight_saving]);
    let found = m.heap.build("date", &fields);
    m.unify(date, found)
}

/// The text of `format_time/3`, in the POSIX locale.
fn time_text(m: &mut Machine) -> Step {
    let [template, time, result] = m.args();
    let moment = match m.heap.number(*time) {
        Some(stamp) => LocalTime { stamp: stamp.to_f64(), offset: 0 },
        None => moment_of(m, time)?,
    };
    let (civil, pattern, mut text) = (moment.civil(time)?, m.text(template)?, String::new());
    let mut rest = &*pattern;
    while let Some((plain, directive)) = rest.split_once('%') {
        let (modifiers, tail) = directive.split_at(
            directive.find(|c: char| !matches!(c, '0'..='9' | ':' | 'E' | 'O')).unwrap_or(directive.len()),
        );
        let letter = tail.chars().next().unwrap_or_default();
        let unknown =
            || template.fault(Formal::Existence(Object::Format, format!("%{letter}").as_str().into()));
        text += plain;
        text += &field_text(&moment, civil, modifiers, letter).ok_or_else(unknown)?;
        rest = &tail[letter.len_utf8()..];
    }
    m.unify_text(result, &(text + rest), Form::String)
}

fn field_text(moment: &LocalTime, civil: DateTime, modifiers: &str, letter: char) -> Option<String> {
    let by_calendar = |template: &str| jiff::fmt::strtime::format(template, civil).ok();
    match letter {
        'c' | '+' => by_calendar("%a %b %e %T %Y"),
        'r' => by_calendar("%I:%M:%S %p"),
        'x' => by_calendar("%D"),
        'X' => by_calendar("%T"),
        'f' => {
            let places = modifiers.parse().unwrap_or(6).clamp(1, 18);
            Some(format!("{:.places$}", moment.stamp - moment.stamp.floor()).split_off(2))
        }
        's' => Some(moment.stamp.floor().to_string()),
        'z' => {
            let (sign, minutes) =
                (if moment.offset > 0 { '-' } else { '+' }, moment.offset.unsigned_abs() / 60);
            let colon = if modifiers == ":" { ":" } else { "" };
            Some(format!("{sign}{:02}{colon}{:02}", minutes / 60, minutes % 60))
        }
        'Z' => Some("UTC".to_owned()),
        _ if "aAbBCdDeFgGhHIjklmMnpPRStTuUVwWyY%".contains(letter) => by_calendar(&format!("%{letter}")),
        _ => None,
    }
}
