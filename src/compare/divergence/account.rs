//! What two dialects did where they part, as one sentence or among those of several pairs.

use indexmap::{IndexMap, IndexSet};

use super::Divergence;
use crate::compare::excerpt::abridge_together;
use crate::run::transcript::shared_turns;
use crate::run::{Aspect, Outcome, Turn};

/// What each of two dialects did, without its name.
#[derive(Clone, Debug)]
pub struct Contrast {
    deeds: [String; 2],
    joiner: &'static str,
    /// What kinds of deed they were, in words that no other program would change.
    gist: String,
}

impl Contrast {
    pub fn new(deeds: [String; 2]) -> Contrast {
        Contrast { deeds: abridge_together(deeds), joiner: ", while ", gist: String::new() }
    }

    /// The first thing that a user would see differ in two runs.
    pub fn of_outcomes(outcomes @ [left, right]: [&Outcome; 2], ignored: &[Aspect]) -> Contrast {
        let is_real = outcomes.iter().any(|outcome| outcome.markings.output("").is_guessed());
        let ignored = [ignored, is_real.then_some(Aspect::Stderr).as_slice()].concat();
        let turns = outcomes.map(|outcome| outcome.turns(&ignored));
        let shared = if is_real {
            left.resembling_turns(right, [&turns[0], &turns[1]])
        } else {
            let alike = &turns[0][..shared_turns([&turns[0], &turns[1]], &mut Default::default())];
            alike
                .iter()
                .take_while(
                    |turn| !matches!(turn, &&Turn::Answer(index) if !left.has_same_answer(right, index)),
                )
                .count()
        };
        Contrast::new([0, 1].map(|side| match turns[side].get(shared) {
            Some(Turn::Output(written)) => format!("wrote {:?}", written.text),
            Some(Turn::Errors(written)) => format!("wrote {:?} to standard error", written.text),
            Some(&Turn::Answer(index)) => format!("answered {}", outcomes[side].answers[index]),
            None => format!("ended ({})", outcomes[side].end),
        }))
    }

    /// Of two deeds of one kind.
    pub fn parallel(deeds: [String; 2]) -> Contrast {
        Contrast { joiner: " and ", ..Contrast::new(deeds) }
    }

    pub fn about(self, gist: impl Into<String>) -> Contrast {
        Contrast { gist: gist.into(), ..self }
    }

    pub fn clause(&self, [left, right]: [&str; 2]) -> String {
        format!("{left} {}{}{right} {}", self.deeds[0], self.joiner, self.deeds[1])
    }
}

/// Why two dialects did different things.
#[derive(Clone, Debug)]
pub enum Ground {
    /// A rule of theirs: what it is about, whichever dialects have it, and the words for it.
    Rule(String, String),
    /// One of them, by its name, has a trait: the words that follow "in iso".
    Trait(String, String),
    /// One of them, by its name, has no such predicate.
    Lack(String, String),
    /// Something else that they did differently.
    Deeds(Contrast),
}

#[derive(Clone, Debug)]
pub struct Account {
    contrast: Contrast,
    ground: Option<Ground>,
    /// How they were next seen to differ, if that was not seen at once.
    later: Option<Contrast>,
    ending: &'static str,
    /// The name of the ball whose raise is to blame.
    ball: Option<String>,
}

impl Account {
    pub fn of(contrast: Contrast) -> Account {
        Account { contrast, ground: None, later: None, ending: "", ball: None }
    }

    pub fn because(self, ground: Ground) -> Account {
        Account { ground: Some(ground), ..self }
    }

    pub fn leading_to(self, later: Contrast) -> Account {
        Account { later: Some(later), ..self }
    }

    pub fn ending(self, ending: &'static str) -> Account {
        Account { ending, ..self }
    }

    pub fn blaming(self, ball: Option<&str>) -> Account {
        Account { ball: ball.map(|ball| name_of_ball(ball).to_owned()), ..self }
    }

    /// What two accounts have in common if they give the same reason.
    fn gist(&self) -> String {
        let ground = self.ground.as_ref().map(|ground| match ground {
            Ground::Rule(words, _) | Ground::Trait(_, words) | Ground::Lack(_, words) => words,
            Ground::Deeds(deeds) => &deeds.gist,
        });
        format!("{:?}", (ground.unwrap_or(&self.contrast.gist), &self.ball))
    }

    pub fn sentence(&self, names: [&str; 2]) -> String {
        let ground = self.ground.as_ref().map(|ground| match ground {
            Ground::Rule(_, words) => format!(", because {words}"),
            Ground::Trait(name, words) => format!(", because in {name} {words}"),
            Ground::Lack(name, predicate) => format!(", because {name} has no {predicate}"),
            Ground::Deeds(deeds) => format!(", because {}", deeds.clause(names)),
        });
        let later = self.later.as_ref().map(|later| format!("; later {}", later.clause(names)));
        format!(
            "{}{}{}{}.",
            self.contrast.clause(names),
            ground.unwrap_or_default(),
            later.unwrap_or_default(),
            self.ending
        )
    }
}

/// The text of a ball up to its arguments, or up to those of its formal term.
pub fn name_of_ball(ball: &str) -> &str {
    let start = if ball.starts_with("error(") { "error(".len() } else { 0 };
    &ball[..ball[start..].find(['(', ',']).map_or(ball.len(), |end| start + end)]
}

/// `a`, `a and b`, `a, b and c`.
pub fn list(mut parts: Vec<String>) -> String {
    match parts.pop() {
        Some(last) if !parts.is_empty() => format!("{} and {last}", parts.join(", ")),
        last => last.unwrap_or_default(),
    }
}

impl Divergence {
    /// The same for the same reason, whatever the program.
    pub(crate) fn gist(&self) -> String {
        self.account.gist()
    }

    /// Sentences about the pairs that part at one place, which say each deed and each rule once.
    pub(crate) fn summarise(all: &[&Divergence]) -> Vec<String> {
        if let [only] = all {
            return vec![only.reason.clone()];
        }
        let (mut deeds, mut rules) = (IndexSet::<(&String, &String)>::new(), IndexMap::new());
        let [mut traits, mut lacks] = <[IndexMap<&String, IndexSet<String>>; 2]>::default();
        for Divergence { between, account, .. } in all {
            match &account.ground {
                Some(Ground::Rule(subject, words)) => drop(rules.entry(subject).or_insert(words.clone())),
                Some(Ground::Trait(name, words)) => {
                    traits.entry(words).or_default().insert(name.clone());
                }
                Some(Ground::Lack(name, predicate)) => {
                    lacks.entry(predicate).or_default().insert(name.clone());
                }
                Some(Ground::Deeds(earlier)) => deeds.extend(between.iter().zip(&earlier.deeds)),
                None => {}
            }
        }
        deeds.extend(all.iter().flat_map(|own| own.between.iter().zip(&own.account.contrast.deeds)));
        rules.extend(
            traits
                .into_iter()
                .map(|(words, names)| (words, format!("in {} {words}", list(Vec::from_iter(names))))),
        );
        rules.extend(lacks.into_iter().map(|(predicate, names)| {
            let verb = if names.len() == 1 { "has" } else { "have" };
            (predicate, format!("{} {verb} no {predicate}", list(Vec::from_iter(names))))
        }));
        // Beside one dialect a deed is told in full, and beside another only in the part that differs.
        let is_told = |&(name, deed): &(&String, &String)| {
            deeds
                .iter()
                .any(|&(other, whole)| other == name && whole != deed && whole.contains(deed.as_str()))
        };
        let mut doers: IndexMap<&String, Vec<String>> = IndexMap::new();
        for (name, deed) in deeds.iter().filter(|deed| !is_told(deed)) {
            doers.entry(deed).or_default().push(name.to_string());
        }
        let deeds = doers.into_iter().map(|(deed, names)| format!("{} {deed}.", list(names)));
        deeds.chain(rules.values().map(|words| format!("They differ because {words}."))).collect()
    }
}
