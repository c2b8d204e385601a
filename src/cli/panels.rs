//! Tables for a terminal.

use std::fmt::Write;

use unicode_width::UnicodeWidthStr;

use super::outcomes::WIDTH;

/// A table in aligned columns. Those that do not fit go on below, with the first column again.
pub fn panels(rows: &[Vec<String>]) -> String {
    const WIDEST: usize = WIDTH / 2 - 2;
    let clip = |cell: &String| console::truncate_str(cell, WIDEST, "...").into_owned();
    let rows = Vec::from_iter(rows.iter().map(|row| Vec::from_iter(row.iter().map(clip))));
    let width = |column: usize| rows.iter().map(|row| row[column].width()).max().unwrap_or(0) + 2;
    let mut panels = vec![vec![0]];
    for column in 1..rows[0].len() {
        match panels
            .last_mut()
            .filter(|panel| panel.iter().chain([&column]).map(|&own| width(own)).sum::<usize>() <= WIDTH + 2)
        {
            Some(panel) => panel.push(column),
            None => panels.push(vec![0, column]),
        }
    }
    let mut text = String::new();
    for panel in panels {
        for row in &rows {
            let cells = panel
                .iter()
                .map(|&column| row[column].clone() + &" ".repeat(width(column) - row[column].width()));
            let _ = writeln!(text, "{}", String::from_iter(cells).trim_end());
        }
        text.push('\n');
    }
    text
}
