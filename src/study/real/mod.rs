//! Running programs on the Prologs that are installed.
//!
//! Each run is a process in a temporary folder. The program, the goals and a driver reach it as
//! files, and its answers come back as terms, which are then written as ours are.

mod resemblance;

use std::fs::{self, File};
use std::io;
use std::path::Path;
use std::process::{Command, ExitStatus};
use std::time::{Duration, Instant};

use super::{End, Experiment, Outcome, Rejected};
use crate::dialect::Dialect;
use crate::engine::{Limit, Machine, Stop};
use crate::host::Overlay;
use crate::syntax::{Diagnostic, Syntax, parse_text};
use crate::term::{Cell, functors};
pub use resemblance::{same_output, same_terms};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, clap::ValueEnum)]
pub enum RealSystem {
    /// SWI-Prolog
    Swipl,
    /// GNU Prolog
    Gprolog,
}

/// A goal, and clauses that are there only while it runs. Neither has its full stop.
pub struct Case {
    pub clauses: Vec<String>,
    pub goal: String,
}

const TIME_LIMIT: Duration = Duration::from_secs(10);
/// A process that has written this much is stopped as if its time had run out.
const OUTPUT_LIMIT: u64 = 64 << 20;
const SEPARATOR: char = '\x1e';

const PORTABLE: [((&str, usize), &str); 2] = [
    (("handle", 3), "handle(Goal, Pattern, Handler) :- catch(Goal, Pattern, Handler).\n"),
    (("raise", 1), "raise(Ball) :- throw(Ball).\n"),
];

struct Job<'a> {
    /// What the system needs beside the driver.
    library: String,
    program: String,
    cases: &'a [Case],
    input: &'a [u8],
    max_answers: usize,
    time: Duration,
}

/// What a process left behind. Without a status, it was stopped.
struct Remains {
    status: Option<ExitStatus>,
    output: String,
    results: String,
    messages: String,
}

impl Experiment {
    /// Runs it on a real system, for no longer than its time limit, or else ten seconds.
    pub(super) fn run_on_real(&self, system: RealSystem, input: &[u8]) -> Result<Outcome, Rejected> {
        // The answers are written with the program's operators.
        let mut machine = iso_machine()?;
        let own = machine.survey(&self.program, None)?;
        let missing =
            PORTABLE.iter().filter(|(name, _)| own.iter().all(|clause| clause.functor().spelling() != *name));
        let goal = self.goal_text().trim_end();
        let job = Job {
            library: missing.map(|&(_, clause)| clause).collect(),
            program: self.program.sources.iter().flat_map(|source| [&source.text, "\n"]).collect(),
            cases: &[Case { clauses: Vec::new(), goal: goal.strip_suffix('.').unwrap_or(goal).to_owned() }],
            input,
            max_answers: self.max_answers,
            time: self.limits.time.unwrap_or(TIME_LIMIT),
        };
        Ok(system.run(&job, &mut machine)?.swap_remove(0))
    }
}

fn iso_machine() -> Result<Machine, Diagnostic> {
    Ok(Machine::new(&Dialect::find("iso")?, Overlay::new()))
}

impl RealSystem {
    pub fn name(self) -> &'static str {
        match self {
            RealSystem::Swipl => "swipl",
            RealSystem::Gprolog => "gprolog",
        }
    }

    /// An outcome for each case, from as few processes as will do.
    pub(super) fn run_cases(self, cases: &[Case]) -> Result<Vec<Outcome>, Diagnostic> {
        let (mut outcomes, mut machine) = (Vec::new(), iso_machine()?);
        while outcomes.len() < cases.len() {
            let job = Job {
                library: PORTABLE.map(|(_, clause)| clause).concat(),
                program: String::new(),
                cases: &cases[outcomes.len()..],
                input: b"",
                max_answers: Experiment::DEFAULT_ANSWERS,
                time: TIME_LIMIT,
            };
            outcomes.extend(self.run(&job, &mut machine)?);
        }
        Ok(outcomes)
    }

    /// The outcomes of the cases, up to the one in which the process ended.
    fn run(self, job: &Job, machine: &mut Machine) -> Result<Vec<Outcome>, Diagnostic> {
        let remains = tempfile::tempdir().and_then(|folder| self.execute(job, folder.path()));
        let Remains { status, output, results, messages } = remains.map_err(|error| self.failure(&error))?;
        let (mut outputs, mut results) = (output.splitn(job.cases.len() + 1, SEPARATOR), results.lines());
        let mut outcomes = Vec::new();
        while outcomes.len() < job.cases.len() {
            let mut answers = Vec::new();
            let end = results.by_ref().find_map(|line| match read_result(machine, line) {
                Some(Stop::Answer(list)) => {
                    answers.push(machine.answer(list));
                    None
                }
                stop => stop.map_or(Some(End::Stopped), |stop| machine.end(stop)),
            });
            let is_last = end.is_none();
            let end = end.unwrap_or_else(|| match status {
                Some(status) => status.code().map_or(End::Aborted, |code| End::Halted { code }),
                None => End::Limit { limit: Limit::Time },
            });
            let warnings = Some(messages.trim()).filter(|text| !text.is_empty() && job.cases.len() == 1);
            outcomes.push(Outcome {
                dialect: self.name().to_owned(),
                output: outputs.next().unwrap_or_default().to_owned(),
                answers,
                end,
                warnings: warnings
                    .map(|text| Diagnostic::warning(String::from_iter(text.chars().take(2000))))
                    .into_iter()
                    .collect(),
                first_raise: None,
            });
            if is_last {
                break;
            }
        }
        Ok(outcomes)
    }

    fn failure(self, error: &io::Error) -> Diagnostic {
        let (title, package) = match self {
            RealSystem::Swipl => ("SWI-Prolog", "swi-prolog-nox"),
            RealSystem::Gprolog => ("GNU Prolog", "gprolog"),
        };
        match error.kind() {
            io::ErrorKind::NotFound => {
                Diagnostic::error(format!("{} is not installed, or not on the path", self.name()))
                    .with_help(format!("install {title}; on Debian, that is the package {package}"))
            }
            _ => Diagnostic::error(format!("cannot run {}: {error}", self.name())),
        }
    }

    fn execute(self, job: &Job, folder: &Path) -> io::Result<Remains> {
        let case = |Case { clauses, goal }: &Case| {
            format!(
                "[{}].\n{goal}\n.\n",
                Vec::from_iter(clauses.iter().map(|clause| format!("({clause})"))).join(", ")
            )
        };
        fs::write(folder.join("driver.pl"), [include_str!("driver.pl"), &job.library].concat())?;
        fs::write(folder.join("program.pl"), &job.program)?;
        fs::write(folder.join("cases.pl"), String::from_iter(job.cases.iter().map(case)))?;
        fs::write(folder.join("input"), job.input)?;

        let load = if job.program.trim().is_empty() { "" } else { "consult('program.pl'), " };
        let goal = format!("consult('driver.pl'), {load}'$catchpole'({})", job.max_answers);
        let flags: &[&str] = match self {
            RealSystem::Swipl => &["-q", "-f", "none", "--no-tty", "-t", "halt(1)", "-g", &goal],
            RealSystem::Gprolog => &["--init-goal", &goal, "--init-goal", "halt(1)"],
        };
        let mut child = Command::new(self.name())
            .args(flags)
            .current_dir(folder)
            .env("LC_ALL", "C.UTF-8")
            .stdin(File::open(folder.join("input"))?)
            .stdout(File::create(folder.join("output"))?)
            .stderr(File::create(folder.join("messages"))?)
            .spawn()?;

        const WRITTEN: [&str; 3] = ["output", "results.pl", "messages"];
        let is_too_long = |name| fs::metadata(folder.join(name)).is_ok_and(|file| file.len() > OUTPUT_LIMIT);
        let started = Instant::now();
        let status = loop {
            if let Some(status) = child.try_wait()? {
                break Some(status);
            }
            if started.elapsed() > job.time || WRITTEN.into_iter().any(is_too_long) {
                child.kill().and_then(|()| child.wait())?;
                break None;
            }
            std::thread::sleep(Duration::from_millis(2));
        };
        let [mut output, results, mut messages] = WRITTEN.map(|name| {
            String::from_utf8_lossy(&fs::read(folder.join(name)).unwrap_or_default()).into_owned()
        });
        if self == RealSystem::Gprolog {
            messages.insert_str(0, &take_compiler_messages(&mut output));
        }
        Ok(Remains { status, output, results, messages })
    }
}

/// GNU Prolog reports on each file that it compiles, on standard output. This keeps the warnings.
fn take_compiler_messages(output: &mut String) -> String {
    let (mut messages, mut length, mut is_compiling) = (String::new(), 0, false);
    for line in output.split_inclusive('\n') {
        if line.starts_with("compiling ") && line.ends_with(" for byte code...\n") {
            is_compiling = true;
        } else if !is_compiling {
            break;
        } else if line.contains(".pl compiled, ") || line.starts_with("compilation failed") {
            is_compiling = false;
        } else {
            messages.push_str(
                line.split_once("/program.pl").map_or(line, |(_, rest)| rest.trim_start_matches(':')),
            );
        }
        length += line.len();
    }
    output.drain(..length);
    messages
}

/// A line of the driver's; none if the answers were enough.
fn read_result(machine: &mut Machine, line: &str) -> Option<Stop> {
    let heap = &mut machine.heap;
    let Ok(parsed) = parse_text(line, heap, &Syntax::default()) else {
        // A stream, a cyclic term or a half-written line is no term of ours, so it stays text.
        let text =
            Cell::from(line.split_once('(').map_or(line, |(_, rest)| rest.strip_suffix(')').unwrap_or(rest)));
        machine.query_variables = [crate::term::Atom::new("Bindings")].into();
        return Some(if line.starts_with("answer") {
            Stop::Answer(heap.list(&[text]))
        } else {
            Stop::Uncaught(text)
        });
    };
    match heap.functor(parsed.term)?.spelling() {
        ("answer", 1) => {
            let pairs = heap.list_items(heap.arg(parsed.term, 0)).0;
            let pairs = pairs.into_iter().filter_map(|pair| heap.matching(pair, functors::UNIFY));
            let pairs = pairs.filter_map(|[name, value]| Some((name.as_atom()?, value)));
            let (names, values): (Vec<_>, Vec<_>) =
                pairs.filter(|(name, _)| !name.text().starts_with('_')).unzip();
            machine.query_variables = names.into();
            Some(Stop::Answer(heap.list(&values)))
        }
        ("uncaught", 1) if heap.arg(parsed.term, 0) == "$aborted".into() => Some(Stop::Aborted),
        ("uncaught", 1) => Some(Stop::Uncaught(heap.arg(parsed.term, 0))),
        ("exhausted", 0) => Some(Stop::Exhausted),
        _ => None,
    }
}
