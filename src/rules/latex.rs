//! Rules as a figure for a paper. It needs no package, and is a document of its own unless it stands in one.

use std::fmt::Write;

use super::listing::{PrintedRule, RuleListing, symbol, words};
use crate::syntax::latex::escape;

impl RuleListing {
    /// The rules as a figure, in the largest type that fits the page.
    pub fn latex(&self) -> String {
        let mut body = format!("\\catchpoleheading{{The rules of {}}}\n", escape(&self.dialect));
        for section in self.rules.chunk_by(|own, next| own.section == next.section) {
            let _ = writeln!(body, r"\catchpolesection{{{}}}", section[0].section);
            body.extend(section.iter().map(|rule| line(&rule.name, rule)));
        }
        let notes =
            self.functions.iter().map(|(call, meaning)| format!(r"{}: {}.", prose(call), prose(meaning)));
        let beyond = (!self.left_out.is_empty())
            .then(|| escape(&format!("Not covered: {}.", self.left_out.join(", "))));
        figure(&body, notes.chain(beyond))
    }

    /// The same for the rules in which it differs from another. Under each name is the rule of each dialect that has one.
    pub fn latex_against(&self, other: &RuleListing) -> String {
        let names = [&self.dialect, &other.dialect];
        let mut body = format!("\\catchpoleheading{{{} against {}}}\n", escape(names[0]), escape(names[1]));
        let differences = self.differences(other);
        for both in &differences {
            let name = both.iter().flatten().next().map_or(String::new(), |rule| escape(&rule.name));
            let _ = writeln!(body, r"\catchpolesection{{{name}}}");
            body.extend(names.iter().zip(both).filter_map(|(name, rule)| Some(line(name, (*rule)?))));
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

fn line(label: &str, PrintedRule { latex: (premises, from, to), .. }: &PrintedRule) -> String {
    let premises = Vec::from_iter(premises.iter().map(|own| format!("${own}$"))).join(", ");
    format!("\\catchpolerule{{{}}}{{{from}}}{{{to}}}{{{premises}}}\n", escape(label))
}

/// A text with its variables as mathematics.
fn prose(text: &str) -> String {
    let word = |(word, is_variable): (&str, bool)| match word {
        _ if is_variable => format!("${}$", symbol(&word.replace('θ', "T"), true)),
        _ => escape(word).replace(r"\mbox{\ }", " "),
    };
    words(text).map(word).collect()
}
