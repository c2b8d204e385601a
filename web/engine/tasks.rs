//! Checking, comparing, drawing and searching.

use catchpole::{Laws, Overlay, TreeOptions, TreeView};
use protocol::{
    Comparison, Counterexample, Distinction, Drawing, Finding, Group, LawReport, Parting, Ruling, Setup,
    Side, TestedLaw, View,
};

use crate::notices::{Failure, notices, place};
use crate::setup::{dialects, experiment, search};

/// As many as a reader can take, and safe for pdflatex.
const MAX_NODES: usize = 500;

/// Each finding once, with the dialects that have it.
pub fn check(setup: &Setup) -> Result<Vec<Finding>, Failure> {
    let (experiment, mut findings) = (experiment(setup), Vec::<Finding>::new());
    for dialect in dialects(setup)? {
        let diagnostics = match experiment.check(&dialect) {
            Ok(audit) => audit.findings.iter().map(catchpole::Finding::diagnostic).collect(),
            Err(rejected) => rejected.errors,
        };
        for notice in notices(&diagnostics) {
            match findings.iter_mut().find(|known| known.notice == notice) {
                Some(known) => known.dialects.push(dialect.name().to_owned()),
                None => findings.push(Finding { notice, dialects: vec![dialect.name().to_owned()] }),
            }
        }
    }
    Ok(findings)
}

pub fn compare(setup: &Setup) -> Result<Comparison, Failure> {
    if setup.goal.trim().is_empty() {
        return Err(Failure::because("there is no goal to run"));
    }
    let comparison = experiment(setup).compare(&dialects(setup)?, &Overlay::new())?;
    let summary = comparison.summary();
    let group = |own: catchpole::Group| Group { dialects: own.dialects, fields: Vec::from_iter(own.fields) };
    let parting =
        |own: catchpole::Parting| Parting { at: place(&own.at), heading: own.place, reasons: own.reasons };
    Ok(Comparison {
        headline: summary.headline,
        groups: summary.groups.into_iter().map(group).collect(),
        partings: summary.partings.into_iter().map(parting).collect(),
        reservations: summary.reservations,
        warnings: notices(&summary.warnings),
        json: serde_json::to_string(&comparison).map_err(Failure::because)?,
    })
}

pub fn draw(setup: &Setup, view: View) -> Result<Drawing, Failure> {
    let mut options = TreeOptions::default();
    options.max_nodes = MAX_NODES;
    options.view = match view {
        View::Search => TreeView::Search,
        View::Proof => TreeView::Proof,
        View::Sld => TreeView::Sld,
    };
    let tree = match &dialects(setup)?[..] {
        [dialect] => experiment(setup).draw(dialect, Overlay::new(), &options)?.tree,
        dialects => experiment(setup).draw_together(dialects, &Overlay::new(), &options)?.tree,
    };
    Ok(Drawing {
        svg: tree.svg().to_string(),
        dot: tree.dot().to_string(),
        tikz: tree.tikz().to_string(),
        html: tree.html(),
        text: tree.text().to_string(),
    })
}

pub fn test_laws(setup: &Setup, laws: &str) -> Result<LawReport, Failure> {
    let report = Laws::from_toml("laws.toml", laws)?.test(&dialects(setup)?, &search())?;
    let law = |law: &catchpole::TestedLaw| TestedLaw {
        name: law.name.clone(),
        rulings: law.verdicts.iter().map(|(dialect, own)| ruling(dialect, own)).collect(),
    };
    Ok(LawReport {
        laws: report.laws.iter().map(law).collect(),
        notes: report.notes(),
        warnings: notices(&report.warnings),
    })
}

fn ruling(dialect: &str, ruling: &catchpole::Ruling) -> Ruling {
    let counterexample = |found: &catchpole::Counterexample| Counterexample {
        program: found.program.clone(),
        sides: [(&found.left, &found.left_outcome), (&found.right, &found.right_outcome)]
            .map(|(goal, outcome)| Side { goal: goal.clone(), outcome: outcome.summary() }),
    };
    Ruling {
        dialect: dialect.to_owned(),
        verdict: serde_json::json!(ruling.verdict).as_str().unwrap_or_default().to_owned(),
        text: ruling.to_string(),
        counterexample: ruling.counterexample.as_ref().map(counterexample),
    }
}

pub fn distinguish(setup: &Setup) -> Result<Distinction, Failure> {
    let [first, second] = &dialects(setup)?[..] else { return Err(Failure::because("choose two dialects")) };
    let distinction = search().distinguish([first, second], true)?;
    Ok(match distinction.difference {
        Some(difference) => Distinction::Difference { program: difference.program, goal: difference.goal },
        None => {
            let names = format!("{} and {}", first.name(), second.name());
            Distinction::Agreement { agreement: distinction.agreement(&names, true) }
        }
    })
}
