//! Files of goals and their results. Each line is `Goal  ==>  Result`, in the words of the folder's `driver.pl`.

use std::process::Command;

use super::{Workspace, feed};

pub struct Results {
    /// A folder of `tests/data`.
    pub folder: &'static str,
    /// What the driver expects after each goal.
    pub terminator: &'static str,
}

impl Results {
    /// Runs the goals of a file in order, in one process and an empty directory.
    pub fn check(&self, name: &str, command: impl Fn(&Workspace) -> Command) {
        let read =
            |file: &str| std::fs::read_to_string(format!("tests/data/{}/{file}", self.folder)).unwrap();
        let text = read(&format!("{name}.txt"));
        let cases: Vec<(&str, &str)> = text.lines().map(|line| line.split_once("  ==>  ").unwrap()).collect();
        let goals: String = cases.iter().map(|(goal, _)| format!("{goal}{}", self.terminator)).collect();
        let workspace = Workspace::with(&[("driver.pl", &read("driver.pl"))]);
        let finished = feed(&mut command(&workspace), goals.as_bytes());
        let results: Vec<&str> = finished.stdout.lines().collect();
        let wrong: Vec<String> = cases
            .iter()
            .zip(&results)
            // To leave fewer choice points is no fault.
            .filter(|&(&(_, expected), &found)| {
                found != expected && Some(found) != expected.strip_suffix(" ; false")
            })
            .map(|((goal, expected), found)| format!("{goal}\n  expected {expected}\n     found {found}\n"))
            .collect();
        assert!(wrong.is_empty(), "in {name}:\n{}", wrong.concat());
        assert_eq!(results.len(), cases.len(), "in {name}: {}", finished.stderr);
    }
}
