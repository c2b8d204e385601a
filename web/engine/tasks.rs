//! Checking, comparing, drawing and searching.

use catchpole::{Counterexample, Finding, Laws, Overlay, Parting, TestedLaw, TreeOptions, TreeView};
use serde_json::{Value, json};

use crate::notices::{Failure, notices, place};
use crate::setup::{Setup, search};

/// As many as a reader can take, and safe for pdflatex.
const MAX_NODES: usize = 500;

/// Each finding once, with the dialects that have it.
pub fn check(setup: &Setup) -> Result<Value, Failure> {
    let (experiment, mut all) = (setup.experiment(), Vec::<(Value, Vec<String>)>::new());
    for dialect in setup.dialects()? {
        let found = match experiment.check(&dialect) {
            Ok(audit) => notices(&Vec::from_iter(audit.findings.iter().map(Finding::diagnostic))),
            Err(rejected) => notices(&rejected.errors),
        };
        for found in found {
            match all.iter_mut().find(|(known, _)| *known == found) {
                Some((_, dialects)) => dialects.push(dialect.name().to_owned()),
                None => all.push((found, vec![dialect.name().to_owned()])),
            }
        }
    }
    Ok(all.iter().map(|(notice, dialects)| json!({ "notice": notice, "dialects": dialects })).collect())
}

pub fn compare(setup: &Setup) -> Result<Value, Failure> {
    if setup.goal.trim().is_empty() {
        return Err(Failure::because("there is no goal to run"));
    }
    let comparison = setup.experiment().compare(&setup.dialects()?, &Overlay::new())?;
    let summary = comparison.summary();
    let parting = |Parting { at, place: heading, reasons, .. }: &Parting| json!({ "at": place(at), "heading": heading, "reasons": reasons });
    let group = |group: &catchpole::Group| json!({ "dialects": group.dialects, "fields": Vec::from_iter(&group.fields) });
    Ok(json!({
        "headline": summary.headline,
        "groups": Vec::from_iter(summary.groups.iter().map(group)),
        "partings": Vec::from_iter(summary.partings.iter().map(parting)),
        "reservations": summary.reservations,
        "warnings": notices(&summary.warnings),
        "json": serde_json::to_string(&comparison).map_err(Failure::because)?,
    }))
}

pub fn draw(setup: &Setup, view: &str) -> Result<Value, Failure> {
    let mut options = TreeOptions::default();
    options.max_nodes = MAX_NODES;
    options.view = match view {
        "search" => TreeView::Search,
        "proof" => TreeView::Proof,
        "sld" => TreeView::Sld,
        _ => return Err(Failure::because(format_args!("unknown view `{view}`"))),
    };
    let tree = match &setup.dialects()?[..] {
        [dialect] => setup.experiment().draw(dialect, Overlay::new(), &options)?.tree,
        dialects => setup.experiment().draw_together(dialects, &Overlay::new(), &options)?.tree,
    };
    Ok(json!({
        "svg": tree.svg().to_string(),
        "dot": tree.dot().to_string(),
        "tikz": tree.tikz().to_string(),
        "html": tree.html(),
        "text": tree.text().to_string(),
    }))
}

pub fn test_laws(setup: &Setup, laws: &str) -> Result<Value, Failure> {
    let report = Laws::from_toml("laws.toml", laws)?.test(&setup.dialects()?, &search())?;
    let counterexample = |found: &Counterexample| {
        let sides = [(&found.left, &found.left_outcome), (&found.right, &found.right_outcome)];
        let sides = sides.map(|(goal, outcome)| json!({ "goal": goal, "outcome": outcome.summary() }));
        json!({ "program": found.program, "sides": sides })
    };
    let law = |law: &TestedLaw| {
        let rulings = law.verdicts.iter().map(|(dialect, ruling)| {
            json!({
                "dialect": dialect,
                "verdict": ruling.verdict,
                "text": ruling.to_string(),
                "counterexample": ruling.counterexample.as_ref().map(counterexample),
            })
        });
        json!({ "name": law.name, "rulings": Vec::from_iter(rulings) })
    };
    Ok(json!({
        "laws": Vec::from_iter(report.laws.iter().map(law)),
        "notes": report.notes(),
        "warnings": notices(&report.warnings),
    }))
}

/// The smallest program on which two dialects differ, or how far the search went.
pub fn distinguish(setup: &Setup) -> Result<Value, Failure> {
    let [first, second] = &setup.dialects()?[..] else { return Err(Failure::because("choose two dialects")) };
    let distinction = search().distinguish([first, second], true)?;
    Ok(match &distinction.difference {
        Some(difference) => json!({ "program": difference.program, "goal": difference.goal }),
        None => {
            json!({ "agreement": distinction.agreement(&format!("{} and {}", first.name(), second.name()), true) })
        }
    })
}
