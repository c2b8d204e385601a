//! The HTML pages, in a real browser. A script at the end of the page acts as a user would.

use std::process::Command;

use serde_json::{Value, json};

use crate::common::{Workspace, feed, installed};
use crate::trees::HOSTILE;

/// What `tests/data/user.js` sees on the page that a command writes.
fn visit(program: &str, arguments: &[&str]) -> Value {
    let workspace = Workspace::with(&[("p.pl", program)]);
    let page = workspace.catchpole(&[arguments, &["p.pl", "--format", "html"]].concat()).stdout;
    assert!(
        !page.contains(" src=") && !page.contains(" href=") && !page.contains("@import"),
        "it must work offline"
    );
    let user = format!("<script>{}</script></body>", include_str!("data/user.js"));
    workspace.write("page.html", page.replace("</body>", &user).as_bytes());

    let mut browser = Command::new("chromium");
    browser.args([
        "--headless",
        "--disable-gpu",
        "--disable-quic",
        "--no-first-run",
        "--disable-background-networking",
    ]);
    browser.args(["--disable-component-update", "--disable-sync", "--window-size=1200,800", "--dump-dom"]);
    // As root it does not start with its sandbox.
    #[cfg(unix)]
    if std::os::unix::fs::MetadataExt::uid(&workspace.0.path().metadata().unwrap()) == 0 {
        browser.arg("--no-sandbox");
    }
    let folder = workspace.0.path().display();
    let dump = feed(
        browser.args([format!("--user-data-dir={folder}/profile"), format!("file://{folder}/page.html")]),
        b"",
    );
    let seen = dump.stdout.rsplit_once("<output>").and_then(|(_, rest)| rest.split_once("</output>"));
    serde_json::from_str(&html_escape::decode_html_entities(
        seen.unwrap_or_else(|| panic!("{}", dump.stderr)).0,
    ))
    .unwrap()
}

#[test]
fn a_tree_can_be_replayed_folded_panned_and_zoomed() {
    if !installed("chromium") {
        return;
    }
    let program = format!("main :- write(a), handle(q, E, write(E)).\nq :- p(X), raise(X). {HOSTILE}");
    let seen = visit(&program, &["tree", "-g", "main, true"]);
    let expected = json!({
        "title": "iso: 1 answer, exhausted", "viewers": 1, "marked": [[]], "panned": true, "zoomed": true,
        "source": "p.pl:1:9  main :- write(a), handle(q, E, write(E)).",
        "outputs": ["a\"}\\", "", "a", ""], "shown": [12, 1, 3, 2], "folded": 4,
        "lit": "main :- write(a), handle(q, E, write(E)).", "chosen": "p(X)", "above": "q",
    });
    assert_eq!(seen, expected);
}

#[test]
fn a_comparison_has_one_tree_with_the_parting_marked() {
    if !installed("chromium") {
        return;
    }
    let seen = visit(include_str!("../examples/resume.pl"), &["compare", "-g", "main"]);
    assert_eq!((&seen["viewers"], &seen["marked"]), (&json!(1), &json!([["raise error"]])));
}
