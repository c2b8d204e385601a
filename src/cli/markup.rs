//! Tables and paragraphs in Markdown, LaTeX and HTML, in which any text stays text.

use std::fmt::Write;

use crate::syntax::latex;
use crate::tree::escape;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Markup {
    Markdown,
    Latex,
    Html,
}

impl Markup {
    /// One line of plain text.
    pub fn text(self, line: &str) -> String {
        let markdown = |c: char| if "\\`*_[]<>|&~$#".contains(c) { format!("\\{c}") } else { c.to_string() };
        let visible = line.chars().map(|c| if c.is_control() { ' ' } else { c });
        match self {
            Markup::Markdown => visible.map(markdown).collect(),
            Markup::Latex => latex::escape(line),
            Markup::Html => escape(line),
        }
    }

    /// Lines of a program's text, to stand in a cell.
    pub fn code(self, lines: &[String]) -> String {
        let lines: Vec<String> = lines.iter().map(|line| self.text(line)).collect();
        match (self, lines.len()) {
            (Markup::Markdown | Markup::Html, _) => lines.join("<br>"),
            (Markup::Latex, ..=1) => format!(r"\texttt{{{}}}", lines.concat()),
            (Markup::Latex, _) => format!(
                r"{{\ttfamily\begin{{tabular}}[t]{{@{{}}l@{{}}}}{}\end{{tabular}}}}",
                lines.join(r"\\ ")
            ),
        }
    }

    /// A table whose cells are plain text.
    pub fn plain_table(self, rows: impl IntoIterator<Item = impl AsRef<[String]>>) -> String {
        let escape = |row: &[String]| Vec::from_iter(row.iter().map(|cell| self.text(cell)));
        self.table(&Vec::from_iter(rows.into_iter().map(|row| escape(row.as_ref()))))
    }

    /// The cells are in this markup already. The first row is the heading.
    pub fn table(self, rows: &[Vec<String>]) -> String {
        let (mut text, columns) = (String::new(), rows.first().map_or(0, Vec::len));
        for (index, row) in rows.iter().enumerate() {
            let _ = match (self, index) {
                (Markup::Markdown, 0) => {
                    writeln!(text, "| {} |\n|{}", row.join(" | "), " --- |".repeat(columns))
                }
                (Markup::Markdown, _) => writeln!(text, "| {} |", row.join(" | ")),
                (Markup::Latex, 0) => writeln!(text, "{} \\\\\n\\hline", row.join(" & ")),
                (Markup::Latex, _) => writeln!(text, "{} \\\\", row.join(" & ")),
                (Markup::Html, 0) => writeln!(text, "<tr><th>{}</th></tr>", row.join("</th><th>")),
                (Markup::Html, _) => writeln!(text, "<tr><td>{}</td></tr>", row.join("</td><td>")),
            };
        }
        match self {
            Markup::Markdown => text,
            Markup::Latex => format!(
                "\\begin{{tabular}}{{{}}}\n\\hline\n{text}\\hline\n\\end{{tabular}}\n",
                "l".repeat(columns)
            ),
            Markup::Html => format!("<table>\n{text}</table>\n"),
        }
    }

    /// A list of plain texts, after a blank line; nothing if there are none.
    pub fn list(self, items: impl IntoIterator<Item = String>) -> String {
        let (open, before, after, close) = match self {
            Markup::Markdown => ("", "- ", "", ""),
            Markup::Latex => ("\\begin{itemize}\n", r"\item ", "", "\\end{itemize}\n"),
            Markup::Html => ("<ul>\n", "<li>", "</li>", "</ul>\n"),
        };
        let items: String =
            items.into_iter().map(|item| format!("{before}{}{after}\n", self.text(&item))).collect();
        if items.is_empty() { items } else { format!("\n{open}{items}{close}") }
    }
}
