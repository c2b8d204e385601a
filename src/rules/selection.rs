//! Choosing a dialect's rules from those of `rules.pl`.

use std::sync::LazyLock;

use rustc_hash::{FxHashMap, FxHashSet};

use super::properties::{PatternTest, Properties, Role};
use super::schema::{Premise, Rule, Schema, name_of, parse_schemas};
use super::semantics::{Construct, Raiser, Semantics};
use super::term::{Sort, Term};
use crate::term::{Functor, atoms};

pub fn select(semantics: &Semantics, first: &[Schema]) -> Vec<Rule> {
    static SCHEMAS: LazyLock<Vec<Schema>> = LazyLock::new(|| parse_schemas(include_str!("rules.pl")));
    let mut rules = Vec::new();
    for Schema { rule, choice } in first.iter().chain(&*SCHEMAS) {
        let narrow = |rules: Vec<Rule>, choice| {
            rules.into_iter().flat_map(|rule| choose(rule, choice, semantics)).collect()
        };
        rules.extend(choice.iter().fold(vec![rule.clone()], narrow));
    }
    let goal = |rule: &Rule| rule.from[0].split()?.0.functor();
    rules.retain(|rule| goal(rule).is_none_or(|own| !semantics.replaced.contains(&own)));
    // A construct of the dialect takes the place of any library predicate of its name.
    let own = Vec::from_iter(rules.iter().filter(|rule| rule.section.contains("raises")).filter_map(goal));
    rules
        .retain(|rule| rule.section.contains("raises") || goal(rule).is_none_or(|goal| !own.contains(&goal)));
    // A construct may have the name of another rule.
    let mut names = FxHashSet::default();
    for rule in &mut rules {
        while !names.insert(rule.name.clone()) {
            rule.name.push('′');
        }
    }
    rules
}

/// The forms that a dialect has of a rule, given one part of its choice.
fn choose(rule: Rule, choice: &Term, semantics: &Semantics) -> Vec<Rule> {
    let has = |what: &Term| match name_of(what) {
        "abort" => semantics.abort.is_some(),
        "urgency" => !semantics.urgency.is_empty(),
        "marks" => semantics.marks.is_some(),
        _ => semantics.raisers.iter().any(|own| own.functor.arity() == 2),
    };
    let fits = |properties: Properties| {
        choice
            .args()
            .iter()
            .all(|own| properties.words().contains(&(name_of(&own.args()[0]), name_of(&own.args()[1]))))
    };
    let only_if = |is_chosen: bool, rule: Rule| Vec::from_iter(is_chosen.then_some(rule));
    let (constructs, definitions) = (semantics.constructs.iter(), semantics.definitions.as_ref());
    match choice.as_callable().unwrap_or_default() {
        ("has", [what]) => only_if(has(what), semantics.abort.iter().fold(rule, Rule::for_abort)),
        ("lacks", [what]) => only_if(!has(what), rule),
        ("some", wanted) => {
            let global = definitions.filter(|_| !wanted.is_empty()).map(|_| Properties::OF_DEFINITIONS);
            only_if(constructs.map(|own| own.properties).chain(global).any(fits), rule)
        }
        ("construct", _) => constructs
            .filter(|own| semantics.covers(own) && original(own, semantics).is_none() && fits(own.properties))
            .map(|own| {
                rule.clone()
                    .for_construct(own)
                    .with("Channels", Term::empty().after(own.seen_channels(semantics.abort.is_some())))
            })
            .collect(),
        ("raiser", [arity]) => (semantics.raisers.iter())
            .filter(|own| {
                Some(own.functor.arity()) == arity.as_number() && original_raiser(own, semantics).is_none()
            })
            .map(|own| rule.clone().for_raiser(own))
            .collect(),
        ("spelling", [kind]) => {
            spellings(&Rule { is_spelling: true, ..rule }, name_of(kind) == "raiser", semantics)
        }
        ("definitions", which) => Vec::from_iter(definitions.and_then(|own| {
            let (placeholder, functor) = match which.first().map(name_of) {
                Some("revoke") => ("Revoke", own.revoke?),
                Some(_) => ("Ask", own.ask?),
                None => ("Define", own.define),
            };
            let rule = rule.with("Channel", Term::Atomic(own.channel.into()));
            Some(if rule.name.is_empty() { rule.for_goal(placeholder, functor, &["P", "H"]) } else { rule })
        })),
        (_, which) => {
            Vec::from_iter(semantics.marks.map(|[set, resume, current]| match which.first().map(name_of) {
                Some("set") => rule.for_goal("Mark", set, &["L"]),
                Some("resume") => rule.for_goal("Resume", resume, &["L", "G"]),
                _ => rule.for_goal("Current", current, &["L"]),
            }))
        }
    }
}

/// An earlier construct of which this one is only another spelling.
fn original<'a>(construct: &Construct, semantics: &'a Semantics) -> Option<&'a Construct> {
    let earlier = semantics.constructs.iter().take_while(|own| own.functor != construct.functor);
    earlier.filter(|own| semantics.covers(own) && !semantics.replaced.contains(&own.functor)).find(|own| {
        (own.properties.words(), &own.channels) == (construct.properties.words(), &construct.channels)
            && own.roles.contains(&Role::Pattern)
    })
}

fn original_raiser<'a>(raiser: &Raiser, semantics: &'a Semantics) -> Option<&'a Raiser> {
    let traits = |own: &Raiser| (own.functor.arity(), own.channel, own.unhandled.clone());
    let mut earlier = semantics.raisers.iter().take_while(|own| own.functor != raiser.functor);
    earlier.find(|own| traits(own) == traits(raiser) && !semantics.replaced.contains(&own.functor))
}

fn parameters(construct: &Construct) -> Vec<&'static str> {
    construct.roles.iter().map(|&role| ["G", "P", "H"][role as usize]).collect()
}

fn spellings(rule: &Rule, of_raisers: bool, semantics: &Semantics) -> Vec<Rule> {
    let spelling = |functor, own: &[&'static str], meaning: &dyn Fn(&mut Rule) -> Term| {
        let mut rule = rule.clone().for_goal("Spelling", functor, own);
        let meaning = meaning(&mut rule);
        rule.with("Meaning", meaning)
    };
    let constructs = semantics.constructs.iter().filter(|own| semantics.covers(own)).filter_map(|own| {
        let first = original(own, semantics)?;
        Some(spelling(own.functor, &parameters(own), &|rule| rule.call(first.functor, &parameters(first))))
    });
    let raisers = semantics.raisers.iter().filter_map(|own| {
        let first = original_raiser(own, semantics)?;
        Some(spelling(own.functor, &["B", "X"], &|rule| rule.call(first.functor, &["B", "X"])))
    });
    let handle = semantics.definitions.iter().filter(|own| own.has_handle).map(|own| {
        spelling(Functor::named("handle", 3), &["G", "P", "H"], &|rule| {
            let both = [rule.call(own.define, &["P", "H"]), rule.call(Functor::new(atoms::CALL, 1), &["G"])];
            Term::compound(atoms::COMMA, both)
        })
    });
    if of_raisers { raisers.collect() } else { constructs.chain(handle).collect() }
}

impl Rule {
    fn variable(&mut self, name: &'static str) -> Term {
        let index = self.names.iter().position(|&own| own == name && own != "_").unwrap_or_else(|| {
            self.names.push(name);
            self.names.len() - 1
        });
        Term::Name(Sort::Variable, index as u32)
    }

    fn call(&mut self, functor: Functor, parameters: &[&'static str]) -> Term {
        Term::compound(functor.name(), parameters[..functor.arity()].iter().map(|name| self.variable(name)))
    }

    /// Puts a term in the place of a variable.
    fn with(mut self, placeholder: &'static str, value: Term) -> Rule {
        let variable = self.variable(placeholder);
        let premises =
            self.premises.iter_mut().flat_map(|Premise { result, args, .. }| result.iter_mut().chain(args));
        for term in self.from.iter_mut().chain(&mut self.to).chain(premises) {
            *term = term.rewritten(&mut |own| (*own == variable).then(|| value.clone()));
        }
        self
    }

    /// It takes its name from the goal.
    fn for_goal(mut self, placeholder: &'static str, functor: Functor, parameters: &[&'static str]) -> Rule {
        let name = functor.name().text();
        self.name = if self.name.is_empty() { name.to_owned() } else { format!("{name}-{}", self.name) };
        let goal = self.call(functor, parameters);
        self.with(placeholder, goal)
    }

    fn for_abort(mut self, ball: &Term) -> Rule {
        let general = ball.map(|_| self.variable("_"));
        self.with("Abort", ball.clone()).with("Lasting", general)
    }

    fn for_construct(mut self, construct: &Construct) -> Rule {
        let test = if construct.properties.test == PatternTest::Unify { "unifies" } else { "subsumes" };
        self.premises.iter_mut().filter(|own| own.function == "test").for_each(|own| own.function = test);
        let [_, _, _, (_, choices), (_, own_frame), _] = construct.properties.words();
        (self.for_goal("Construct", construct.functor, &parameters(construct)))
            .with("Name", Term::Atomic(construct.functor.name().into()))
            .with("Choices", Term::atom(choices))
            .with("OwnFrame", Term::atom(own_frame))
    }

    fn for_raiser(mut self, raiser: &Raiser) -> Rule {
        let (ball, has_answer) = (self.variable("B"), raiser.functor.arity() == 2);
        let unhandled = match &raiser.unhandled {
            None if has_answer => Term::atom("true"),
            None => Term::item("uncaught", [ball]),
            Some([goal, own_ball]) => {
                let mut variables = FxHashMap::from_iter([(own_ball.clone(), ball)]);
                let mut variable =
                    |own: &Term| variables.entry(own.clone()).or_insert_with(|| self.variable("_")).clone();
                Term::compound(
                    atoms::CALL,
                    [goal.rewritten(&mut |own| matches!(own, Term::Name(..)).then(|| variable(own)))],
                )
            }
        };
        let mut rule = self.for_goal("Raiser", raiser.functor, &["B", "X"]);
        rule.name.extend(has_answer.then_some("/2"));
        rule.with("Channel", Term::Atomic(raiser.channel.into())).with("Unhandled", unhandled)
    }
}
