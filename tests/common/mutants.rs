//! Dialects that each have one thing wrong: a changed property, or a fault planted in a policy.
//! The benchmark of power uses them too.

use catchpole::{
    Anchor, Channel, Control, Dialect, HandlerPolicy, Kept, Next, Predicate, Raise, Term, Transfer,
};

pub struct Mutant {
    pub name: String,
    pub original: Dialect,
    pub dialect: Dialect,
    /// Whether it differs only in the terms that built-ins raise.
    pub is_in_terms: bool,
}

pub fn all() -> Vec<Mutant> {
    changed_properties().into_iter().chain(planted_faults()).collect()
}

/// The properties of each valid construct: control, match, bindings and choices.
const MIXES: [[&str; 4]; 7] = [
    ["unwind", "entry", "undo", "drop"],
    ["unwind", "raise", "undo", "drop"],
    ["unwind", "raise", "keep", "drop"],
    ["resume", "entry", "keep", "drop"],
    ["resume", "raise", "keep", "drop"],
    ["resume", "entry", "keep", "keep"],
    ["resume", "raise", "keep", "keep"],
];

const CLASSES: [&str; 10] = [
    "instantiation_error",
    "uninstantiation_error(_)",
    "type_error(_, _)",
    "domain_error(_, _)",
    "existence_error(_, _)",
    "permission_error(_, _, _)",
    "representation_error(_)",
    "evaluation_error(_)",
    "syntax_error(_)",
    "consistency_error(_, _, _)",
];

fn changed_properties() -> Vec<Mutant> {
    let mut mutants = Vec::new();
    for original in Dialect::shipped() {
        let mut add = |change: String, toml: String, is_in_terms| {
            let text = format!("name = 'mutant'\nextends = '{}'\n{toml}", original.name());
            let dialect = Dialect::from_toml("mutant.toml", &text).unwrap();
            mutants.push(Mutant {
                name: format!("{} with {change}", original.name()),
                original: original.clone(),
                dialect,
                is_in_terms,
            });
        };
        let own = serde_json::to_value(&original).unwrap();
        for (name, handler) in own["handlers"].as_object().unwrap() {
            let table = |[control, matching, bindings, choices]: [&str; 4], channel: &str| {
                format!(
                    "[handlers.'{name}']\narguments = {}\nchannel = {channel}\ncontrol = '{control}'\n\
                    match = '{matching}'\nbindings = '{bindings}'\nchoices = '{choices}'",
                    handler["arguments"]
                )
            };
            let mix = ["control", "match", "bindings", "choices"].map(|key| handler[key].as_str().unwrap());
            // With no pattern and nothing copied, it cannot matter when the pattern is looked at.
            let is_equivalent =
                |other: [&str; 4]| handler["arguments"].as_array().unwrap().len() == 2 && other == MIXES[1];
            for other in MIXES.into_iter().filter(|&other| other != mix && !is_equivalent(other)) {
                add(
                    format!("{name} as {}", other.join("-")),
                    table(other, &handler["channel"].to_string()),
                    false,
                );
            }
            add(format!("{name} on another channel"), table(mix, "'elsewhere'"), false);
        }
        for name in own["raises"].as_object().unwrap().keys() {
            add(
                format!("{name} on another channel"),
                format!("raises.'{name}'.channel = 'elsewhere'"),
                false,
            );
        }
        if own.get("fallback").is_some() {
            add(
                "a fallback that succeeds".to_owned(),
                "fallback = { channel = 'throw', run = 'true' }".to_owned(),
                false,
            );
        }
        for class in CLASSES.iter().filter(|_| original.name() == "iso") {
            add(format!("{class} failing"), format!("[[errors]]\nformal = '{class}'\nrun = 'fail'"), false);
            add(format!("{class} bare"), format!("[[errors]]\nformal = '{class}'\nball = 'Formal'"), true);
        }
    }
    mutants
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Fault {
    None,
    // Of frames.
    OutermostFirst,
    InnermostOnly,
    ThirdFrameUnseen,
    MatchesByName,
    PatternLeftUnbound,
    HandlerRunsOnce,
    HandlerRunsTwice,
    HandlerCannotFail,
    ChangesBindings,
    OwnFrameActive,
    HandlerNotCopied,
    TakesOneBallOnly,
    // Of definitions and marks.
    OldestDefinitionFirst,
    DefinitionUsedUp,
    RevokesOldest,
    RevokesAll,
    AsksOldestFirst,
    OldestMarkFirst,
    AnyMarkWillDo,
    LabelLeftUnbound,
    MarkSeenAsBoundNow,
}

/// `iso`'s `handle/3`, or `ciao-classic`'s.
#[derive(Clone)]
struct Frames {
    resumes: bool,
    fault: Fault,
    taken: usize,
}

impl Frames {
    fn takes<'a>(&self, frame: Anchor<'a>, ball: Term<'a>, control: &mut Control<'_, 'a>) -> bool {
        let [_, _, as_on_entry] = control.terms(frame);
        let have_one_name =
            [as_on_entry, ball].iter().all(|&term| control.destructure::<1>(term, "f").is_some());
        control.unifiable(as_on_entry, ball) || (self.fault == Fault::MatchesByName && have_one_name)
    }
}

impl HandlerPolicy for Frames {
    fn predicates(&self) -> Vec<Predicate> {
        vec![Predicate::new("trap", 3).scoping(0), Predicate::new("signal", 1)]
    }

    fn call<'a>(&mut self, _: usize, args: &[Term<'a>], control: &mut Control<'_, 'a>) -> Next<'a> {
        match control.is_variable(args[0]) {
            true => Next::Fault(1, control.compound("instantiation_error", &[])),
            false => Next::Raise(Channel::new("own"), args[0]),
        }
    }

    fn open<'a>(&mut self, _: usize, args: &[Term<'a>], control: &mut Control<'_, 'a>) {
        let [pattern, handler] = control.copy_together([args[0], args[1]]);
        let is_copied = self.resumes && self.fault != Fault::HandlerNotCopied;
        control.open_frame(
            0,
            &if is_copied { [pattern, handler, pattern] } else { [args[0], args[1], pattern] },
        );
    }

    fn raise<'a>(&mut self, raise: Raise<'a>, control: &mut Control<'_, 'a>) -> Option<Transfer<'a>> {
        let mut frames =
            Vec::from_iter(std::iter::successors(control.innermost_frame(), |&frame| control.beyond(frame)));
        match self.fault {
            _ if raise.channel != Channel::new("own") => return None,
            Fault::OutermostFirst => frames.reverse(),
            Fault::InnermostOnly => frames.truncate(1),
            Fault::ThirdFrameUnseen => frames.truncate(2),
            Fault::TakesOneBallOnly if self.taken > 0 => return None,
            _ => {}
        }
        let frame = frames.into_iter().find(|&frame| self.takes(frame, raise.ball, control))?;
        self.taken += 1;
        let terms = control.terms(frame);
        let is_copied = self.resumes && self.fault != Fault::HandlerNotCopied;
        let [pattern, handler] = if is_copied { control.copy_together(terms) } else { terms };
        let called = control.compound("call", &[handler]);
        let handler = match self.fault {
            Fault::HandlerRunsOnce => control.compound("once", &[handler]),
            Fault::HandlerRunsTwice => control.compound(",", &[called, called]),
            Fault::HandlerCannotFail => control.compound("ignore", &[handler]),
            _ => handler,
        };
        let transfer = match self.fault {
            Fault::OwnFrameActive => Transfer::resume(),
            _ if self.resumes => Transfer::resume_outside(frame, false),
            fault => Transfer::unwind(frame, fault != Fault::ChangesBindings),
        };
        let transfer = transfer.calling(handler);
        Some(if self.fault == Fault::PatternLeftUnbound {
            transfer
        } else {
            transfer.matching(pattern, raise.ball)
        })
    }

    fn vocabulary(&self) -> Vec<String> {
        vec!["trap(Goal, Pattern, Handler)".to_owned(), "signal(Ball)".to_owned()]
    }

    fn fork(&self) -> Box<dyn HandlerPolicy> {
        Box::new(self.clone())
    }
}

/// Definitions and marks in the manner of VIP.
#[derive(Clone)]
struct Vip {
    fault: Fault,
    /// Newest first.
    definitions: Vec<Kept<2>>,
}

impl Vip {
    fn named<'a>(&self, name: Term<'a>, oldest_first: Fault, control: &mut Control<'_, 'a>) -> Vec<usize> {
        let mut found = Vec::from_iter(
            (0..self.definitions.len()).filter(|&index| control.recognises(&self.definitions[index], name)),
        );
        if self.fault == oldest_first {
            found.reverse();
        }
        found
    }

    fn resume<'a>(&self, [label, how]: [Term<'a>; 2], control: &mut Control<'_, 'a>) -> Next<'a> {
        let mut marks =
            Vec::from_iter(std::iter::successors(control.youngest_mark(), |&mark| control.beyond(mark)));
        if self.fault == Fault::OldestMarkFirst {
            marks.reverse();
        }
        for mark in marks {
            let [own, as_set] = control.terms(mark);
            let tested = if self.fault == Fault::MarkSeenAsBoundNow { control.copy(own) } else { as_set };
            if control.unifiable(tested, label) || self.fault == Fault::AnyMarkWillDo {
                let jump = Transfer::jump(mark).calling(how);
                return Next::Transfer(if self.fault == Fault::LabelLeftUnbound {
                    jump
                } else {
                    jump.matching(own, label)
                });
            }
        }
        let kind = control.compound("mark", &[]);
        Next::Fault(1, control.compound("existence_error", &[kind, label]))
    }
}

impl HandlerPolicy for Vip {
    fn predicates(&self) -> Vec<Predicate> {
        [("define", 2), ("revoke", 1), ("ask", 1), ("signal", 1), ("set", 1), ("jump", 2)]
            .map(|(name, arity)| Predicate::new(name, arity))
            .into()
    }

    fn call<'a>(&mut self, predicate: usize, args: &[Term<'a>], control: &mut Control<'_, 'a>) -> Next<'a> {
        match predicate {
            0 => self.definitions.insert(0, control.keep([args[0], args[1]])),
            1 => {
                let found = self.named(args[0], Fault::RevokesOldest, control);
                let gone = if self.fault == Fault::RevokesAll { found.len() } else { 1 };
                found.iter().take(gone).rev().for_each(|&index| drop(self.definitions.remove(index)));
            }
            2 => {
                let found = self.named(args[0], Fault::AsksOldestFirst, control);
                return Next::Enumerate(
                    args[0],
                    found.into_iter().map(|index| control.recall(&self.definitions[index])[0]).collect(),
                );
            }
            3 => return Next::Raise(Channel::new("own"), args[0]),
            4 => {
                let as_set = control.copy(args[0]);
                control.set_mark(0, &[args[0], as_set]);
            }
            _ => return self.resume([args[0], args[1]], control),
        }
        Next::Succeed
    }

    fn raise<'a>(&mut self, raise: Raise<'a>, control: &mut Control<'_, 'a>) -> Option<Transfer<'a>> {
        let found = self.named(raise.ball, Fault::OldestDefinitionFirst, control);
        let index = *found.first().filter(|_| raise.channel == Channel::new("own"))?;
        let [name, action] = control.recall(&self.definitions[index]);
        if self.fault == Fault::DefinitionUsedUp {
            self.definitions.remove(index);
        }
        Some(Transfer::resume().matching(name, raise.ball).calling(action))
    }

    fn vocabulary(&self) -> Vec<String> {
        let forms =
            ["define(Pattern, Handler)", "revoke(Pattern)", "ask(Pattern)", "signal(Ball)", "set(Label)"];
        forms.into_iter().chain(["jump(Label, true)", "jump(Label, fail)"]).map(str::to_owned).collect()
    }

    fn fork(&self) -> Box<dyn HandlerPolicy> {
        Box::new(self.clone())
    }
}

fn with_frames(resumes: bool, fault: Fault) -> Dialect {
    Dialect::find("iso").unwrap().with_policy(&format!("{fault:?}"), Frames { resumes, fault, taken: 0 })
}

/// The faults are in predicates that only the policy's own vocabulary names, so they test that too.
fn planted_faults() -> Vec<Mutant> {
    use Fault::*;
    let either = [
        OutermostFirst,
        InnermostOnly,
        ThirdFrameUnseen,
        MatchesByName,
        PatternLeftUnbound,
        HandlerRunsOnce,
        HandlerRunsTwice,
        HandlerCannotFail,
        TakesOneBallOnly,
    ];
    let global = [
        OldestDefinitionFirst,
        DefinitionUsedUp,
        RevokesOldest,
        RevokesAll,
        AsksOldestFirst,
        OldestMarkFirst,
        AnyMarkWillDo,
        LabelLeftUnbound,
        MarkSeenAsBoundNow,
    ];
    type Build = fn(Fault) -> Dialect;
    let families: [(&str, Build, Vec<Fault>); 3] = [
        ("unwinding", |fault| with_frames(false, fault), [&either[..], &[ChangesBindings]].concat()),
        (
            "resuming",
            |fault| with_frames(true, fault),
            [&either[..], &[OwnFrameActive, HandlerNotCopied]].concat(),
        ),
        (
            "global",
            |fault| {
                Dialect::find("iso")
                    .unwrap()
                    .with_policy(&format!("{fault:?}"), Vip { fault, definitions: Vec::new() })
            },
            global.into(),
        ),
    ];
    let plant = |(family, build, faults): (&'static str, Build, Vec<Fault>)| {
        faults.into_iter().map(move |fault| Mutant {
            name: format!("{family} with {fault:?}"),
            original: build(None),
            dialect: build(fault),
            is_in_terms: false,
        })
    };
    families.into_iter().flat_map(plant).collect()
}

/// The policies for frames with no fault, each beside a dialect file that says the same.
pub fn sound() -> [(Dialect, Dialect); 2] {
    [(false, MIXES[0]), (true, MIXES[5])].map(|(resumes, [control, matching, bindings, choices])| {
        let text = format!(
            "name = 'file'\nextends = 'iso'\nraises.'signal/1'.channel = 'own'\n[handlers.'trap/3']\n\
            arguments = ['goal', 'pattern', 'handler']\nchannel = 'own'\ncontrol = '{control}'\n\
            match = '{matching}'\nbindings = '{bindings}'\nchoices = '{choices}'"
        );
        (Dialect::from_toml("file.toml", &text).unwrap(), with_frames(resumes, Fault::None))
    })
}
