//! A proof in words: each pair of states, the move that both sides make there, and where each reply leads.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::arena::{Arena, FIRST_VARIABLE, PRIVATE_TO_OPPONENT};
use super::canonical::canonical;
use super::checker::{Relation, Row};
use super::opponent::{ANY, Opponent, Role, VARIABLES};
use super::pair::{Pair, move_of};
use super::replies::{Act, Reply};
use super::symbolic::YES;
use crate::rules::{Bindings, Notation, Sort, State, Stop, Store, Term};
use crate::syntax::Syntax;

/// One pair of related states. The first of a proof is its start, where each side has yet to run.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ProofState {
    /// What both sides do there, such as `each calls G`.
    #[serde(rename = "move")]
    pub side: String,
    /// What the left has still to do, and then its choices.
    pub left: String,
    /// The same for the right.
    pub right: String,
    /// Where the replies lead. There are none once the play is over.
    pub next: Vec<ProofEdge>,
}

/// Some replies, and the state that they lead to.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ProofEdge {
    /// Such as `exits, leaving a choice`.
    pub replies: Vec<String>,
    /// The number of that state. There is none if the sides go back to choices that are out of view.
    pub to: Option<usize>,
}

pub fn table(arena: &Arena, relation: &Relation) -> Result<Vec<ProofState>, Stop> {
    let numbers = FxHashMap::from_iter(
        relation.rows.iter().enumerate().filter_map(|(number, row)| Some((row.pair.as_ref()?, number))),
    );
    let target = |result: &Pair| match result.is_waiting() {
        true => Ok(None),
        false => Ok(numbers
            .get(&canonical(&Relation::in_view(relation.hides, result, arena)?, arena.fixed()).0)
            .copied()),
    };
    let (syntax, short) =
        (Syntax::default(), |term: &Term, notation: &Notation| short_form(term, notation, arena));
    let notation = Notation::new(false, &syntax, &short);
    let state = |Row { pair, results }: &Row| {
        let (floor, mut next) =
            (arena.floor(pair.as_ref()), IndexMap::<Option<usize>, IndexSet<String>>::new());
        for (reply, outcome) in arena.successors(pair.as_ref())? {
            let words = reply.map_or("starts".to_owned(), |reply| words(&reply, &notation, arena));
            let answers = outcome.answers.iter().filter_map(|fact| answer(fact, &notation, arena));
            let words = answers.fold(words, |words, own| format!("{words}, and {own}"));
            next.entry(target(&canonical(&outcome.pair, floor).0)?).or_default().insert(words);
        }
        for result in results {
            next.entry(target(result)?).or_insert_with(|| IndexSet::from(["is come back to".to_owned()]));
        }
        let starts = arena.starts();
        let shown = pair.as_ref().or(starts.first()).ok_or_else(Stop::malformed)?;
        let [left, right] = shown.sides.each_ref().map(|side| {
            let rest =
                side.goals.split().filter(|_| pair.is_some()).map_or(&side.goals, |(_, rest)| rest).clone();
            notation.state(&State { goals: rest, ..side.clone() }).join("  |  ")
        });
        let next = next
            .into_iter()
            .map(|(to, replies)| ProofEdge { replies: replies.into_iter().collect(), to })
            .collect();
        let side = pair.as_ref().map_or(Ok("start".to_owned()), |own| move_words(own, &notation, arena))?;
        let is_alike = pair.as_ref().is_some_and(Pair::is_alike);
        Ok(ProofState { side: if is_alike { side + ", in the same state" } else { side }, left, right, next })
    };
    relation.rows.iter().map(state).collect()
}

fn name_of(who: &Term, arena: &Arena) -> Option<String> {
    let opponent = Opponent::of(who).ok()?;
    let name = &arena.goal(opponent.goal).ok()?.name;
    Some(if matches!(opponent.role, Role::Cleanup | Role::CleanupApart) {
        format!("{name}'s cleanup")
    } else {
        name.clone()
    })
}

/// A running opponent is `<G>`, and an unknown term is `?` with its number. A prime marks a copy.
fn short_form(term: &Term, notation: &Notation, arena: &Arena) -> Option<String> {
    Some(match (term, term.as_item()) {
        (&Term::Name(Sort::Stamp, stamp), _) => stamp.to_string(),
        (&Term::Name(sort, number), _) => {
            match number.checked_sub(FIRST_VARIABLE).and_then(|own| arena.names.get(own as usize)) {
                Some(name) => (*name).to_owned(),
                None => format!("{}{number}", if sort == Sort::Variable { "_" } else { "?" }),
            }
        }
        (_, Some(("goal", [index, text]))) => match index.as_number()? {
            index @ VARIABLES.. => {
                arena.goal(index).ok()?.name.clone()
                    + if matches!(text.as_item(), Some(("copy", _))) { "′" } else { "" }
            }
            _ => notation.term(text),
        },
        (_, Some(("cutting" | "body" | "other", [_, shown]) | ("ball", [shown, _]))) => notation.term(shown),
        (_, Some(("copy", [_, _, identity]))) if *identity == PRIVATE_TO_OPPONENT => "?".to_owned(),
        (_, Some(("copy", [snapshot, place, _]))) => {
            let original = snapshot.args().get(1).and_then(|all| all.elements().nth(place.as_number()?));
            original.map_or("?".to_owned(), |own| notation.term(own)) + "′"
        }
        (_, Some(("variable", _))) => "_".to_owned(),
        (_, Some(("frame", [_, who, _]))) => format!("<{}>", name_of(who, arena)?),
        (_, Some(("clean", [_, who]))) => format!("{}'s cleanup", name_of(who, arena)?),
        (_, Some(("exit", [stamp, _]))) => notation.call("#exit", [stamp]),
        (_, Some(("rest", _))) => "...".to_owned(),
        (_, Some(("choice" | "watched", [stamp, goals, _])))
            if goals.split()?.0.as_item().is_some_and(|(name, _)| name == "move") =>
        {
            let who = goals.elements().nth(1)?.args().get(1)?;
            if Opponent::of(who).ok()?.name == Term::atom("bottom") {
                "ε".to_owned()
            } else {
                format!("#choices({}, {})", notation.term(stamp), name_of(who, arena)?)
            }
        }
        _ => return notation.abridged(term),
    })
}

fn move_words(pair: &Pair, notation: &Notation, arena: &Arena) -> Result<String, Stop> {
    let side = &pair.sides[0];
    let (kind, term) = move_of(side).ok_or_else(Stop::malformed)?;
    let Some(who) = side.goals.elements().nth(1).and_then(|frame| frame.args().get(1)) else {
        return Ok("each aborts".to_owned());
    };
    let (opponent, shown) = (Opponent::of(who)?, notation.term(&Store::of(&side.store)?.resolve(term)?));
    let (name, has_ball) =
        (name_of(who, arena).ok_or_else(Stop::malformed)?, term.args().first() != Some(&Term::empty()));
    Ok(match (kind, opponent.role == Role::Context) {
        ("calls", _) => format!("each calls {shown}"),
        ("redoes", true) if opponent.name == Term::atom("bottom") => "each fails".to_owned(),
        ("redoes", _) => format!("each redoes {name}"),
        ("returns", true) => "each exits".to_owned(),
        ("cuts" | "drops", _) => format!("each {kind} the choices of {name}"),
        ("takes", _) if has_ball => format!("each raises {shown} to {name}"),
        ("takes", _) => format!("each has lost its choices to {name}"),
        ("handles", _) => format!("each has {shown} handled in place"),
        ("declines", _) => format!("each leaves the ball of {name} untaken"),
        _ => format!("each goes back into {name}"),
    })
}

fn words(reply: &Reply, notation: &Notation, arena: &Arena) -> String {
    let act = match &reply.act {
        Act::Exit => "exits".to_owned(),
        Act::Fail if reply.opponent.role == Role::Context => "redoes".to_owned(),
        Act::Fail => "fails".to_owned(),
        Act::Raise { channel, shape, .. } => {
            let has_others = arena.channels.iter().any(|own| own.name == *channel && !own.shapes.is_empty());
            let ball = shape.as_ref().map(|own| notation.term(&own.map(|_| Term::item("variable", []))));
            let channel =
                Some(notation.term(channel)).filter(|own| own != "throw").map(|own| format!(" on {own}"));
            format!(
                "raises {}{}",
                ball.unwrap_or(if has_others { "another ball" } else { "a ball" }.to_owned()),
                channel.unwrap_or_default()
            )
        }
        Act::Abort => "aborts".to_owned(),
        Act::CutClause => "cuts its clause".to_owned(),
        Act::CutChoices => "cuts".to_owned(),
        Act::DropChoices(Bindings::Undo) => "unwinds".to_owned(),
        Act::DropChoices(Bindings::Keep) => "drops the choices".to_owned(),
    };
    act + if reply.leaves_choices || reply.is_running { ", leaving a choice" } else { "" }
}

fn answer([question, answer]: &[Term; 2], notation: &Notation, arena: &Arena) -> Option<String> {
    let (question, not) = (
        if let Some(("now", [own])) = question.as_item() { own } else { question },
        if *answer == YES { "" } else { "not " },
    );
    Some(match question.as_item()? {
        ("holds", [goal]) => format!(
            "{} {}",
            notation.term(goal).replace('′', ""),
            if *answer == YES { "succeeds" } else { "fails" }
        ),
        ("unifies", [ball, pattern]) => {
            format!("{} is {not}unifiable with {}", notation.term(ball), notation.term(pattern))
        }
        ("subsumes", [ball, pattern]) => {
            format!("{} is {not}an instance of {}", notation.term(ball), notation.term(pattern))
        }
        ("nonvar", [term]) => format!("{} is {not}bound", notation.term(term)),
        ("way", [who, ..]) => {
            let name = name_of(who, arena).unwrap_or(arena.goals[ANY].name.clone());
            format!(
                "{name} {}",
                answer.as_item().map_or("lets it pass".to_owned(), |(way, how)| notation.call(way, how))
            )
        }
        _ => return None,
    })
}
