//! Reads the little of Prolog's syntax that the generated programs use.

use super::term::{Term, atom, compound, number};

/// Loosest first, so that `==` is looked for before `=`. All associate to the right.
const OPERATORS: [&str; 8] = [":-", ";", "->", ",", "=", "==", "is", "//"];
const ARGUMENT: usize = 4;

/// A term, and the name of each of its variables by number.
pub fn read(text: &str) -> (Term, Vec<String>) {
    let mut reader = Reader { rest: text, names: Vec::new() };
    let term = reader.term(0);
    assert!(matches!(reader.rest.trim(), "" | "."), "cannot read {text}");
    (term, reader.names)
}

struct Reader<'a> {
    rest: &'a str,
    names: Vec<String>,
}

impl Reader<'_> {
    fn take(&mut self, token: &str) -> bool {
        self.rest = self.rest.trim_start();
        self.rest.strip_prefix(token).map(|rest| self.rest = rest).is_some()
    }

    fn term(&mut self, level: usize) -> Term {
        let Some(operator) = OPERATORS.get(level) else { return self.primary() };
        let left = self.term(level + 1);
        if self.take(operator) { compound(operator, &[left, self.term(level)]) } else { left }
    }

    fn primary(&mut self) -> Term {
        if self.take("!") {
            return atom("!");
        }
        if self.take("\\+") {
            return compound("\\+", &[self.term(ARGUMENT)]);
        }
        if self.take("(") {
            let term = self.term(0);
            assert!(self.take(")"), "expected ) at {}", self.rest);
            return term;
        }
        let end = self.rest.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(self.rest.len());
        assert!(end > 0, "expected a term at {}", self.rest);
        let name;
        (name, self.rest) = self.rest.split_at(end);
        if name == "_" {
            self.names.push(name.to_owned());
            return Term::Variable(self.names.len() - 1);
        }
        if name.starts_with(char::is_uppercase) {
            return Term::Variable(number(&mut self.names, name.to_owned()));
        }
        let mut arguments = Vec::new();
        if self.take("(") {
            while !self.take(")") {
                arguments.push(self.term(ARGUMENT));
                self.take(",");
            }
        }
        compound(name, &arguments)
    }
}
