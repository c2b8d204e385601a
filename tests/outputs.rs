//! What `-o` writes harms no input, and what `--format latex` writes compiles.

use std::process::Command;

use crate::common::{Workspace, feed, installed};

const LAW: &str = "[[law]]\nname = 'x'\nleft = 'true'\nright = 'true'";

#[test]
fn no_input_is_overwritten_by_any_name() {
    let files = [
        ("p.pl", "p. :- include(i)."),
        ("i.pl", "q."),
        ("d.toml", "name = 'd'\nextends = 'iso'\ninclude = ['prelude.pl']"),
        ("prelude.pl", "helper."),
        ("laws.toml", LAW),
    ];
    let workspace = Workspace::with(&files);
    let path = |name: &str| workspace.0.path().join(name);
    std::fs::hard_link(path("p.pl"), path("hard.pl")).unwrap();
    let mut commands = vec![
        "tree p.pl -g p --format dot -o p.pl",
        "tree p.pl -g p --format dot -o ./hard.pl",
        "trace p.pl -g p --format text -o i.pl",
        "check p.pl --format json -o i.pl",
        "tree -g consult(i) --format dot -o i.pl",
        "compare -g true -d iso,d.toml --format text -o d.toml",
        "compare -g true -d iso,d.toml --format text -o prelude.pl",
        "distinguish iso d.toml --cases 10 --format text -o d.toml",
        "laws laws.toml -d iso --cases 10 --format text -o laws.toml",
    ];
    #[cfg(unix)]
    {
        std::os::unix::fs::symlink("p.pl", path("soft.pl")).unwrap();
        commands.extend(["tree p.pl -g p --format dot -o soft.pl", "tree soft.pl -g p --format dot -o p.pl"]);
    }
    for command in commands {
        let finished = workspace.catchpole(&Vec::from_iter(command.split(' ')));
        assert!(finished.code == 2 && finished.stderr.contains("both an input and the output"), "{command}");
        files.iter().for_each(|&(name, text)| assert_eq!(workspace.read(name).as_deref(), Some(text)));
    }
}

#[test]
fn latex_is_ascii_and_compiles() {
    let hostile = r#"a   b \end{tabular} %$&#_^~ [x] * -- <|> "q" éßő λ→ Привет 中文 🙂"#;
    let atom = format!("'{}'", hostile.replace('\\', r"\\"));
    let law = format!(
        "[[law]]\nname = {hostile:?}\nsource = {hostile:?}\nleft = {:?}\nright = 'true'",
        format!("write({atom})")
    );
    let workspace = Workspace::with(&[("laws.toml", &law)]);
    let goal = format!("handle((X = {atom}, raise(e), write(X), nl, write(X)), e, true)");
    let parts =
        [&["compare", "-g", &goal, "-d", "iso,ciao,tuprolog"][..], &["laws", "laws.toml", "-d", "iso"]]
            .map(|arguments| workspace.catchpole(&[arguments, &["--format", "latex"]].concat()).stdout);
    for part in &parts {
        assert!(
            part.is_ascii() && part.contains(r"a \mbox{\ }\mbox{\ }b") && part.contains(r"\'{e}"),
            "{part}"
        );
    }
    if installed("pdflatex") {
        let document =
            format!("\\documentclass{{article}}\\begin{{document}}\n{}\\end{{document}}", parts.join("\n"));
        workspace.write("all.tex", document.as_bytes());
        let mut pdflatex = Command::new("pdflatex");
        let finished =
            feed(pdflatex.args(["-halt-on-error", "all.tex"]).current_dir(workspace.0.path()), b"");
        assert_eq!(finished.code, 0, "{}", finished.stdout);
        assert!(!workspace.read("all.log").unwrap().contains("Missing character"));
    }
}
