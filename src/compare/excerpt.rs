//! Cutting long texts short, so that what is left shows how they differ.

use std::collections::BTreeSet;

/// How much of one field the text shows. JSON has it all.
const MAX_LINES: usize = 12;
const MAX_COLUMNS: usize = 200;
/// What is shown before a difference, when the start is left out.
const LINES_BEFORE: usize = 2;
const COLUMNS_BEFORE: usize = 30;

/// Some of the lines of one text, among them the first at which it differs from each of some others.
pub fn excerpt(own: &[String], all: &[Vec<String>]) -> Vec<String> {
    let differences = Vec::from_iter(all.iter().filter_map(|other| first_difference(own, other)));
    let hidden = differences.iter().map(|&(line, _)| line).filter(|&line| line >= MAX_LINES);
    let around = BTreeSet::from_iter(hidden.flat_map(|line| line - LINES_BEFORE..=line + LINES_BEFORE));
    let is_early = differences.iter().any(|&(line, _)| (LINES_BEFORE..MAX_LINES).contains(&line));
    let first = if around.is_empty() || is_early { MAX_LINES } else { LINES_BEFORE };

    let (mut shown, mut next) = (Vec::new(), 0);
    for line in BTreeSet::from_iter((0..first).chain(around).filter(|&line| line < own.len())) {
        shown.extend((line > next).then(|| format!("... {} more ...", line - next)));
        let columns = differences.iter().filter(|&&(at, _)| at == line).map(|&(_, column)| column);
        shown.push(abridge_around(&own[line], columns));
        next = line + 1;
    }
    match own.len() - next {
        0 if shown.is_empty() => shown.push("(none)".to_owned()),
        0 => {}
        more => shown.push(format!("... and {more} more; --format json has them all")),
    }
    shown
}

/// The lines of each text. They are quoted if two of the texts first differ in something that cannot be seen.
pub fn lines_of(texts: &[&str]) -> Vec<Vec<String>> {
    let whole = Vec::from_iter(
        texts.iter().map(|text| Vec::from_iter(text.split_inclusive('\n').map(str::to_owned))),
    );
    let ink = |lines: &[String], at: usize| {
        let line = lines.get(at).map_or(if at == 0 { "(none)" } else { "" }, String::as_str);
        String::from_iter(line.chars().filter(|c| c.escape_debug().len() <= 2 && !c.is_whitespace()))
    };
    let look_alike = |own: &[String], other: &[String]| {
        // Where one text stops in the middle of a line and the other has more lines, those show the
        // difference.
        let goes_on = |ended: &[String], longer: &[String], at: usize| {
            ended.get(at).is_some_and(|line| longer.get(at) == Some(&format!("{line}\n")))
                && !ink(longer, at + 1).is_empty()
        };
        first_difference(own, other).is_some_and(|(at, _)| {
            ink(own, at) == ink(other, at) && !goes_on(own, other, at) && !goes_on(other, own, at)
        })
    };
    if whole.iter().any(|own| whole.iter().any(|other| look_alike(own, other))) {
        return whole.iter().map(|lines| lines.iter().map(|line| format!("{line:?}")).collect()).collect();
    }
    texts.iter().map(|text| text.split_terminator('\n').map(str::to_owned).collect()).collect()
}

/// The line and the column. The two languages' names for a variable are not a difference.
fn first_difference(own: &[String], other: &[String]) -> Option<(usize, usize)> {
    let differs =
        |(own, other): (&String, &String)| own != other && own.replace("_G", "_") != other.replace("_G", "_");
    match own.iter().zip(other).position(differs) {
        Some(line) => Some((line, shared_columns(&own[line], &other[line]))),
        None => (own.len() != other.len()).then(|| (own.len().min(other.len()), 0)),
    }
}

fn shared_columns(own: &str, other: &str) -> usize {
    own.chars().zip(other.chars()).take_while(|(own, other)| own == other).count()
}

/// A line that is short enough to read, and has these columns.
pub fn abridge_around(line: &str, columns: impl Iterator<Item = usize>) -> String {
    let columns = BTreeSet::from_iter(columns);
    let hidden = columns.range(MAX_COLUMNS - COLUMNS_BEFORE..);
    let mut ranges =
        Vec::from_iter(hidden.map(|&column| column - COLUMNS_BEFORE..column + 2 * COLUMNS_BEFORE));
    let is_early = columns.first().is_some_and(|&first| first < MAX_COLUMNS - COLUMNS_BEFORE);
    ranges.insert(0, 0..if ranges.is_empty() || is_early { MAX_COLUMNS } else { COLUMNS_BEFORE });

    let (mut shown, mut next, length) = (String::new(), 0, line.chars().count());
    for range in ranges {
        let (start, end) = (range.start.clamp(next, length), range.end.clamp(next, length));
        if start > next {
            shown += &format!(" ... {} more characters ... ", start - next);
        }
        shown += &visible(&String::from_iter(line.chars().take(end).skip(start)));
        next = end;
    }
    match length - next {
        0 => shown,
        more => format!("{shown}... and {more} more characters"),
    }
}

/// Two lines, each short enough to read, and with the place where they differ.
pub fn abridge_together(lines: [String; 2]) -> [String; 2] {
    let column = shared_columns(&lines[0], &lines[1]);
    lines.map(
        |line| if line.len() > 2 * MAX_COLUMNS { abridge_around(&line, [column].into_iter()) } else { line },
    )
}

/// A text that cannot take over the terminal.
pub fn visible(text: &str) -> String {
    let escaped =
        |c: char| if c.is_control() && c != '\t' { c.escape_default().collect() } else { c.to_string() };
    text.chars().map(escaped).collect()
}
