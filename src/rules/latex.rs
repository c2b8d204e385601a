//! Rules as a figure for a paper. It needs no package, and is a document of its own unless it stands in one.

use std::fmt::Write;

use super::listing::{PrintedRule, RuleListing, symbol, words};
use crate::syntax::latex::escape;

/// A conclusion or some premises with more characters than this take two lines, and fewer do in a column.
const LINE: usize = 96;
const COLUMN: usize = 60;

impl RuleListing {
    /// The rules as a figure, in the largest type that fits the page.
    pub fn latex(&self) -> String {
        let mut body = format!("\\catchpoleheading{{The rules of {}}}\n", escape(&self.dialect));
        for section in self.rules.chunk_by(|own, next| own.section == next.section) {
            let _ = writeln!(body, r"\catchpolesection{{{}}}", section[0].section);
            body.extend(section.iter().map(|rule| inference(rule, LINE) + "\n"));
        }
        let notes =
            self.functions.iter().map(|(call, meaning)| format!(r"{}: {}.", prose(call), prose(meaning)));
        let beyond = (!self.left_out.is_empty())
            .then(|| escape(&format!("Not covered: {}.", self.left_out.join(", "))));
        figure(&body, notes.chain(beyond))
    }

    /// The same for the rules in which it differs from another, side by side.
    pub fn latex_against(&self, other: &RuleListing) -> String {
        let [left, right] = [self, other].map(|own| escape(&own.dialect));
        let mut body = format!("\\catchpolepair{{\\textbf{{{left}}}}}{{\\textbf{{{right}}}}}\n");
        let differences = self.differences(other);
        for both in &differences {
            let [left, right] = both.map(|rule| rule.map_or(String::new(), |rule| inference(rule, COLUMN)));
            let _ = writeln!(body, "\\catchpolepair{{{left}}}{{{right}}}");
        }
        figure(&body, differences.is_empty().then(|| "The two have the same rules.".to_owned()).into_iter())
    }
}

fn figure(body: &str, notes: impl Iterator<Item = String>) -> String {
    let key = r"A state is $\langle K, \theta, S\rangle$: the goals that are left, the bindings, and the choices, youngest first. \
        A rule that shows only goals leaves $\theta$ and $S$ alone. The first rule that applies is taken. \
        \textsf{Sans-serif} items are the machine's own, and a variable that appears only on the right is new.";
    let notes = Vec::from_iter([key.replace("\\\n        ", "\n")].into_iter().chain(notes)).join("\n");
    include_str!("figure.tex").replacen("RULES\n", &format!("{body}\\catchpolenotes\n{notes}\n"), 1)
}

fn inference(
    PrintedRule { name, premises, from, to, latex: (above, before, after), .. }: &PrintedRule,
    width: usize,
) -> String {
    let length = |text: &String| text.chars().count();
    let stacked = |align, lines: &[String]| {
        format!(r"\begin{{array}}{{@{{}}{align}@{{}}}}{}\end{{array}}", lines.join(r"\\ "))
    };
    let mut conclusion = vec![format!(r"{before} \rightarrow {after}")];
    if length(from) + length(to) > width {
        conclusion = vec![before.clone(), format!(r"\quad\rightarrow {after}")];
    }
    let per_line = if premises.iter().map(length).sum::<usize>() > width { 2 } else { premises.len().max(1) };
    let above = Vec::from_iter(above.chunks(per_line).map(|line| line.join(r"\quad ")));
    format!(
        r"\catchpolerule{{{}}}{{{}}}{{{}}}",
        escape(name),
        stacked('c', &above),
        stacked('l', &conclusion)
    )
}

/// A text with its variables as mathematics.
fn prose(text: &str) -> String {
    let word = |(word, is_variable): (&str, bool)| match word {
        _ if is_variable => format!("${}$", symbol(&word.replace('θ', "T"), true)),
        _ => escape(word).replace(r"\mbox{\ }", " "),
    };
    words(text).map(word).collect()
}
