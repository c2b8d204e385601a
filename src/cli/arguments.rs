//! The commands and their flags.

use std::ffi::OsStr;
use std::num::NonZero;
use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::builder::{ArgPredicate, PossibleValue, PossibleValuesParser, StringValueParser, TypedValueParser};
use clap::{Args, Parser, Subcommand, ValueEnum};
use indexmap::IndexSet;

use super::formats::{
    CompareFormat, DiscoverFormat, LawsFormat, PortFormat, ReduceFormat, TableFormat, TextOrJson, TreeFormat,
};
use super::output::Output;
use crate::compare::RealSystem;
use crate::dialect::{Borrowed, Dialect};
use crate::engine::Limits;
use crate::laws::{Discovery, Feature};
use crate::port::Mistake;
use crate::run::{Aspect, Experiment, Program, Rejected};
use crate::syntax::{Diagnostic, Encoding, Language, LanguageDefinition};

/// A Prolog for studying what exceptions mean.
#[derive(Parser)]
#[command(name = "catchpole", version, max_term_width = 100, args_conflicts_with_subcommands = true)]
#[command(after_help = "Example:\n  catchpole compare p.pl -g \"handle(p(0), E, write(E)), fail\"")]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Option<Command>,
    /// With no command, it starts the top level.
    #[command(flatten)]
    pub repl: Repl,
}

// Only the flags of the command that is given are built. A doc comment on a group of flags would then replace its summary.
#[derive(Subcommand)]
#[command(defer = true)]
pub enum Command {
    /// Load a program, run its directives, and prove a goal
    #[command(after_help = "Example:\n  catchpole run family.pl -g \"parent(X, Y)\" --all")]
    Run(Run),
    /// Run a goal to all its answers in several dialects, and explain where they part
    #[command(after_help = "Example:\n  catchpole compare p.pl -g \"handle(p(0), E, write(E))\" -d iso,ciao")]
    Compare(Compare),
    /// Shrink a program and its goal while two dialects still differ on them for the same reason
    #[command(
        after_help = "Example:\n  catchpole reduce big.pl -g main --as-portable -d iso,ciao -o small.pl"
    )]
    Reduce(Reduce),
    /// Draw the search for a goal, or the proof of an answer, with its raises and handlers
    #[command(
        after_help = "Example:\n  catchpole tree p.pl -g \"handle(p(0), E, write(E))\" -d ciao -o p.svg"
    )]
    Tree(Tree),
    /// Print the ports of the box model, with raises and handlers
    #[command(after_help = "Example:\n  catchpole trace p.pl -g \"handle(p(0), E, write(E))\" -d ciao")]
    Trace(Trace),
    /// Step through a run, forwards and backwards
    #[command(after_help = "Example:\n  printf 'raise\\nwhatif ciao\\n' | catchpole debug p.pl -g main")]
    Debug(Debug),
    /// Prove laws of exceptions, or find small counterexamples
    #[command(after_help = "Example:\n  catchpole laws --law reraise-is-identity -d iso,swi")]
    Laws(Laws),
    /// Print a dialect's inference rules, or derive a goal by them
    #[command(
        after_help = "Example:\n  catchpole rules -d iso --against swi\n  catchpole rules p.pl -g \"handle(p(0), E, write(E))\" -d ciao"
    )]
    Rules(Rules),
    /// Find the smallest program on which two dialects differ
    #[command(
        after_help = "Example:\n  catchpole distinguish iso swi\n  catchpole distinguish --all -d iso,swi,ciao,vip"
    )]
    Distinguish(Distinguish),
    /// Find the laws of exceptions that hold in a dialect
    #[command(after_help = "Example:\n  catchpole discover -d iso --against ciao")]
    Discover(Discover),
    /// Report mistakes in a program's exceptions, without running it
    #[command(after_help = "Example:\n  catchpole check bank.pl -d vip --list")]
    Check(Check),
    /// Rewrite a program's exceptions for another dialect
    #[command(
        after_help = "Example:\n  catchpole port stock.pl --from sicstus-4 --to swi-9 -g main --real swipl"
    )]
    Port(Port),
    /// List the dialects, or print the definition of one
    #[command(after_help = "Example:\n  catchpole dialects ciao")]
    Dialects(Dialects),
    /// Start the top level, which is also what no command does
    #[command(after_help = "Example:\n  catchpole repl family.pl -d ciao")]
    Repl(Repl),
    /// Print a script that completes commands and flags in a shell
    #[command(after_help = "Example:\n  source <(catchpole completions bash)")]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

#[derive(Args)]
pub struct Repl {
    #[command(flatten)]
    pub input: Input,
    /// A dialect's name, or the path of its TOML file
    #[arg(short, long, default_value = "iso")]
    pub dialect: String,
}

#[derive(Args)]
pub struct Run {
    #[command(flatten)]
    pub input: Input,
    /// The goal to prove; its full stop is optional
    #[arg(short, long, allow_hyphen_values = true)]
    pub goal: Option<String>,
    /// A dialect's name, or the path of its TOML file
    #[arg(short, long, default_value = "iso")]
    pub dialect: String,
    /// Find every answer
    #[arg(long)]
    pub all: bool,
    /// Stop after this many answers [default: 1]
    #[arg(long, value_name = "N")]
    pub max_answers: Option<NonZero<usize>>,
    #[command(flatten)]
    pub output: Output<TextOrJson>,
}

#[derive(Args)]
pub struct Compare {
    #[command(flatten)]
    pub study: Study,
    #[command(flatten)]
    pub dialects: DialectList,
    /// The files of a port. The first dialect runs the original and the rest run these, each in its own system's language
    #[arg(long, value_name = "FILE", num_args = 1..)]
    pub port: Vec<PathBuf>,
    /// Also run it on these installed Prologs, separated by commas. They have no overlay
    #[arg(long, value_name = "SYSTEMS", value_parser = NameOrPath::of(RealSystem::shipped_names()), value_delimiter = ',')]
    pub real: Vec<String>,
    /// Leave these out of the comparison, separated by commas
    #[arg(long, value_name = "LIST", value_delimiter = ',', value_parser = one_of(&Aspect::ALL, Aspect::name))]
    pub ignore: Vec<Aspect>,
    /// Exit with 1 if the dialects differ
    #[arg(long)]
    pub check: bool,
    #[command(flatten)]
    pub output: Output<CompareFormat>,
}

#[derive(Args)]
pub struct Reduce {
    #[command(flatten)]
    pub study: Study,
    /// Two names or paths of dialects, separated by a comma; one with --real
    #[arg(short, long = "dialect", value_name = "A,B", value_delimiter = ',', required = true)]
    pub dialects: Vec<String>,
    /// Set the dialect against this installed Prolog. It has no overlay, and runs each draft
    #[arg(long, value_name = "SYSTEM", value_parser = NameOrPath::of(RealSystem::shipped_names()))]
    pub real: Option<String>,
    /// Leave these out of the comparison, separated by commas
    #[arg(long, value_name = "LIST", value_delimiter = ',', value_parser = one_of(&Aspect::ALL, Aspect::name))]
    pub ignore: Vec<Aspect>,
    #[command(flatten)]
    pub output: Output<ReduceFormat>,
}

#[derive(Args)]
pub struct DialectList {
    /// Names or paths of dialects, separated by commas, or `all`
    #[arg(
        short,
        long = "dialect",
        value_name = "DIALECTS",
        value_delimiter = ',',
        default_value = "iso,sicstus,ciao,vip"
    )]
    dialects: Vec<String>,
}

#[derive(Args)]
pub struct LanguageFlag {
    /// The Prolog that programs are written in: a name, the path of a language file, or `native` for
    /// that of each dialect's system [default: each dialect's own, or eclipse for a .ecl file]
    #[arg(long, value_parser = NameOrPath::of(Language::ALL.map(Language::name).into_iter().chain(["native"])))]
    language: Option<String>,
}

#[derive(Args)]
#[command(mut_arg("dialects", |list| list.default_value_if("proof", ArgPredicate::IsPresent, "iso")))]
pub struct Laws {
    /// A law file; `-` is standard input [default: the built-in laws]
    pub file: Option<PathBuf>,
    /// A set of built-in laws [default: unwinding]
    #[arg(long, conflicts_with = "file", value_parser = PossibleValuesParser::new(crate::laws::Laws::shipped_names()))]
    pub set: Option<String>,
    #[command(flatten)]
    pub dialects: DialectList,
    #[command(flatten)]
    pub language: LanguageFlag,
    /// Test only the laws with these names, separated by commas
    #[arg(long = "law", value_name = "NAME", value_delimiter = ',')]
    pub names: Vec<String>,
    /// Print the laws, and do not test them
    #[arg(long, conflicts_with_all = ["check", "format"])]
    pub list: bool,
    /// Exit with 1 if a verdict is not as its law expects, or if a law that expects nothing has a counterexample
    #[arg(long)]
    pub check: bool,
    /// Play against these installed Prologs too, separated by commas
    #[arg(long, value_parser = NameOrPath::of(RealSystem::shipped_names()), value_name = "SYSTEM", value_delimiter = ',')]
    pub real: Vec<String>,
    /// Show each law's equation beside its name in the table
    #[arg(long)]
    pub equations: bool,
    /// Say under what conditions on its goals each false law is proved
    #[arg(long)]
    pub conditions: bool,
    /// Show the proof of one law in one dialect, which is iso unless -d names another
    #[arg(long, value_name = "NAME", conflicts_with_all = ["list", "check", "real", "conditions", "equations"])]
    pub proof: Option<String>,
    /// Check a proof that was saved as JSON, and exit with 1 if it is none
    #[arg(long, value_name = "FILE", conflicts_with_all = ["list", "check", "real", "conditions", "equations", "proof", "names"])]
    pub verify: Option<PathBuf>,
    #[command(flatten)]
    pub effort: Effort,
    #[command(flatten)]
    pub output: Output<LawsFormat>,
}

#[derive(Args)]
#[command(mut_arg("files", |files| files.requires("goal")))]
#[command(mut_arg("max_steps", |steps| steps.help("End a derivation after this many uses of a rule [default: 5000]")))]
pub struct Rules {
    #[command(flatten)]
    pub input: Input,
    /// Derive this goal, to all its answers, and print each step with its rule
    #[arg(short, long, allow_hyphen_values = true)]
    pub goal: Option<String>,
    /// A dialect's name, or the path of its TOML file
    #[arg(short, long, default_value = "iso")]
    pub dialect: String,
    /// Print only the rules in which this dialect differs, side by side
    #[arg(long, value_name = "OTHER", conflicts_with = "goal")]
    pub against: Option<String>,
    #[command(flatten)]
    pub output: Output<TableFormat>,
}

#[derive(Args)]
#[command(mut_arg("dialects", |list| list.default_value("all").help("With --all: names or paths of dialects, separated by commas")))]
pub struct Distinguish {
    /// A dialect's name, the path of its TOML file, or one of the installed Prologs swipl and gprolog
    #[arg(required_unless_present = "all", conflicts_with_all = ["all", "dialects"])]
    pub a: Option<String>,
    /// Another
    #[arg(required_unless_present = "all")]
    pub b: Option<String>,
    /// Tell each pair of the dialects apart
    #[arg(long)]
    pub all: bool,
    #[command(flatten)]
    pub dialects: DialectList,
    #[command(flatten)]
    pub language: LanguageFlag,
    /// Count a difference in the terms that built-ins raise, too
    #[arg(long)]
    pub errors: bool,
    /// Use no construct but handle/3 and raise/1, as to test an encoding; only the core, unless --features says more
    #[arg(long)]
    pub portable: bool,
    #[command(flatten)]
    pub effort: Effort,
    #[command(flatten)]
    pub output: Output<TableFormat>,
}

#[derive(Args)]
pub struct Discover {
    /// A dialect's name, or the path of its TOML file
    #[arg(short, long, default_value = "iso")]
    pub dialect: String,
    /// List only the laws that fail in this dialect, each with a counterexample
    #[arg(long, value_name = "OTHER")]
    pub against: Option<String>,
    /// The most goals and constructs in a side of a law
    #[arg(long, value_name = "N", default_value_t = Discovery::DEFAULT_SIZE as u8)]
    #[arg(value_parser = clap::value_parser!(u8).range(1..=Discovery::MAX_SIZE as i64))]
    pub size: u8,
    #[command(flatten)]
    pub language: LanguageFlag,
    #[command(flatten)]
    pub effort: Effort,
    #[command(flatten)]
    pub output: Output<DiscoverFormat>,
}

// How hard to search.
#[derive(Args)]
#[command(next_help_heading = "Search")]
pub struct Effort {
    /// How hard to search, in programs [default: 30000 for each law and dialect, or up to 120000 if there are few; 300000 to distinguish, or 10000 from a real system]
    #[arg(long, value_name = "N")]
    pub cases: Option<NonZero<u64>>,
    /// What the programs may use, separated by commas; the core is always on [default: all]
    #[arg(long, value_name = "LIST", value_delimiter = ',', value_parser = one_of(&Feature::ALL, Feature::name))]
    pub features: Vec<Feature>,
    /// Decides the random programs
    #[arg(long, value_name = "N", default_value = "0")]
    pub seed: u64,
    /// End each program after this many inferences
    #[arg(long, value_name = "N", default_value = "2000")]
    pub max_steps: u64,
    /// End the search after this long, and print what is known
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    pub timeout: Option<Duration>,
    /// Raise resource_error(memory) in a program past this size
    #[arg(long, value_name = "SIZE", default_value = "2G", value_parser = size)]
    pub max_memory: usize,
}

#[derive(Args)]
pub struct Tree {
    #[command(flatten)]
    pub study: Study,
    /// A dialect's name, or the path of its TOML file; several, separated by commas, share one picture
    #[arg(short, long, default_value = "iso")]
    pub dialect: String,
    /// What to draw
    #[arg(long, value_enum, default_value = "search")]
    pub view: ViewName,
    /// Which answer to draw the proof of
    #[arg(long, value_name = "N", default_value = "1")]
    pub answer: NonZero<usize>,
    /// Draw the insides of library predicates too
    #[arg(long)]
    pub library: bool,
    /// Leave out the legend
    #[arg(long)]
    pub no_legend: bool,
    /// Keep the calls of this predicate in view when the run is folded
    #[arg(long, value_name = "NAME/ARITY")]
    pub focus: Vec<String>,
    /// Fold a run that needs more nodes than this [default: 2000, or 500 for TikZ]
    #[arg(long, value_name = "N")]
    pub max_nodes: Option<NonZero<usize>>,
    /// Wrap labels so that the picture fits a column this wide, such as 240pt, 8.5cm or 3.3in
    #[arg(long, value_name = "LENGTH", value_parser = points)]
    pub width: Option<NonZero<u16>>,
    #[command(flatten)]
    pub output: Output<TreeFormat>,
}

#[derive(Args)]
pub struct Trace {
    #[command(flatten)]
    pub study: Study,
    /// A dialect's name, or the path of its TOML file
    #[arg(short, long, default_value = "iso")]
    pub dialect: String,
    /// Show the insides of library predicates too
    #[arg(long)]
    pub library: bool,
    #[command(flatten)]
    pub output: Output<TextOrJson>,
}

#[derive(Args)]
pub struct Debug {
    #[command(flatten)]
    pub study: Study,
    /// A dialect's name, or the path of its TOML file
    #[arg(short, long, default_value = "iso")]
    pub dialect: String,
    /// A file that the program reads as its standard input
    #[arg(long, value_name = "FILE")]
    pub input: Option<PathBuf>,
}

#[derive(Args)]
#[command(mut_arg("files", |files| files.required_unless_present("goal")))]
pub struct Check {
    #[command(flatten)]
    pub input: Input,
    /// A goal to check with the program, whose handlers count too
    #[arg(short, long, allow_hyphen_values = true)]
    pub goal: Option<String>,
    /// A dialect's name, or the path of its TOML file
    #[arg(short, long, default_value = "iso")]
    pub dialect: String,
    /// List the exceptions that the program declares and raises
    #[arg(long)]
    pub list: bool,
    /// Also report swallowed balls and unprotected resources
    #[arg(long)]
    pub pedantic: bool,
    /// Also report the libraries and predicates that the dialect and its language lack
    #[arg(long)]
    pub portability: bool,
    /// The dialect that the program was written for, to report what means something else now. Each is in its own system's language
    #[arg(long, value_name = "DIALECT", requires = "portability")]
    pub from: Option<String>,
    /// Do not report these kinds of mistake, separated by commas
    #[arg(long, value_name = "KIND", value_delimiter = ',', value_parser = one_of(Mistake::ALL, Mistake::name))]
    pub allow: Vec<Mistake>,
    #[command(flatten)]
    pub output: Output<TextOrJson>,
}

#[derive(Args)]
#[command(mut_arg("files", |files| files.required(true)))]
pub struct Port {
    #[command(flatten)]
    pub input: Input,
    /// The dialect that the program is written for. It is read in that system's language, unless --language names another
    #[arg(long, value_name = "DIALECT")]
    pub from: String,
    /// The dialect to port it to, in its own system's language
    #[arg(long, value_name = "DIALECT")]
    pub to: String,
    /// Write the ported files into this folder
    #[arg(long, value_name = "DIR")]
    pub into: Option<PathBuf>,
    /// Then compare the original with the port on this goal
    #[arg(short, long, allow_hyphen_values = true)]
    pub goal: Option<String>,
    /// Also run the port on these installed Prologs, separated by commas
    #[arg(long, value_name = "SYSTEMS", requires = "goal", value_parser = NameOrPath::of(RealSystem::shipped_names()), value_delimiter = ',')]
    pub real: Vec<String>,
    /// Leave these out of the comparison, separated by commas
    #[arg(long, value_name = "LIST", requires = "goal", value_delimiter = ',', value_parser = one_of(&Aspect::ALL, Aspect::name))]
    pub ignore: Vec<Aspect>,
    #[command(flatten)]
    pub output: Output<PortFormat>,
}

#[derive(Args)]
pub struct Dialects {
    /// A dialect's name, or the path of its TOML file
    pub name: Option<String>,
    /// The same as NAME
    #[arg(short, long, conflicts_with = "name")]
    pub dialect: Option<String>,
    #[command(flatten)]
    pub language: LanguageFlag,
    #[command(flatten)]
    pub output: Output<TableFormat>,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum ViewName {
    /// The whole search, with its failures
    Search,
    /// The proof of one answer
    Proof,
    /// The textbook's SLD tree, with the whole resolvent in each node
    Sld,
}

// A program, and the limits on running it.
#[derive(Args)]
pub struct Input {
    /// Prolog source files; `-` is standard input
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    #[command(flatten)]
    language: LanguageFlag,
    /// The encoding of the files that do not name their own [default: UTF-8]
    #[arg(long, value_name = "NAME", help_heading = "Loading")]
    encoding: Option<Encoding>,
    /// Run in spite of syntax errors, without the clauses that have them
    #[arg(long, help_heading = "Loading")]
    keep_going: bool,
    /// Read the program's and the goal's catch/3 and throw/1 as handle/3 and raise/1
    #[arg(long, help_heading = "Loading")]
    as_portable: bool,
    /// Add another dialect's scoped construct under a new name, as in iso_catch=iso:catch/3
    #[arg(long, value_name = "NAME=DIALECT:CONSTRUCT")]
    borrow: Vec<String>,
    /// Directories and jar files with Java classes, separated as in CLASSPATH [default: that, or .]
    #[arg(long, value_name = "PATHS", help_heading = "Loading")]
    classpath: Vec<std::ffi::OsString>,
    /// A folder with the libraries that are not built in, such as an installed SWI-Prolog's; may be repeated
    #[arg(long, value_name = "DIR", help_heading = "Loading")]
    library_path: Vec<PathBuf>,
    /// End the run after this many inferences [default: none to run, 10000000 to compare or draw]
    #[arg(long, value_name = "N", help_heading = "Limits")]
    max_steps: Option<u64>,
    /// End the run after this long
    #[arg(long, value_name = "SECONDS", value_parser = seconds, help_heading = "Limits")]
    timeout: Option<Duration>,
    /// Raise resource_error(memory) past this size
    #[arg(long, value_name = "SIZE", default_value = "2G", value_parser = size, help_heading = "Limits")]
    max_memory: usize,
}

// What the commands that look at all of a goal's answers have in common.
#[derive(Args)]
pub struct Study {
    #[command(flatten)]
    pub input: Input,
    /// The goal; its full stop is optional
    #[arg(short, long, allow_hyphen_values = true)]
    goal: String,
    /// Stop after this many answers [default: 1000]
    #[arg(long, value_name = "N", help_heading = "Limits")]
    max_answers: Option<NonZero<usize>>,
}

/// Takes the name of one of some values of the library's.
fn one_of<T: Copy + Send + Sync>(
    all: &'static [T],
    name: fn(T) -> &'static str,
) -> impl TypedValueParser<Value = T> {
    let find =
        move |text: String| all.iter().copied().find(|&value| name(value) == text).ok_or("unknown name");
    PossibleValuesParser::new(all.iter().copied().map(name)).try_map(find)
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    text.parse()
        .ok()
        .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok())
        .ok_or("expected a number of seconds, such as 2.5")
}

fn size(text: &str) -> Result<usize, &'static str> {
    let bytes =
        parse_size::Config::new().with_binary().parse_size(text).ok().filter(|&bytes| bytes >= 1 << 20);
    bytes.and_then(|bytes| bytes.try_into().ok()).ok_or("expected a size of at least 1M, such as 512M or 2G")
}

impl Command {
    /// Whether the program's own output is the command's, and the command's time limit.
    pub fn manner(&self) -> (bool, Option<Duration>) {
        match self {
            Command::Run(run) => {
                (run.output.is_standard_output() && run.output.is_default_format(), run.input.timeout)
            }
            Command::Repl(Repl { input, .. }) => (true, input.timeout),
            Command::Compare(Compare { study, .. })
            | Command::Reduce(Reduce { study, .. })
            | Command::Tree(Tree { study, .. })
            | Command::Trace(Trace { study, .. })
            | Command::Debug(Debug { study, .. }) => (false, study.input.timeout),
            Command::Rules(Rules { input, .. }) | Command::Port(Port { input, .. }) => (false, input.timeout),
            Command::Laws(Laws { effort, .. })
            | Command::Discover(Discover { effort, .. })
            | Command::Distinguish(Distinguish { effort, .. }) => (false, effort.timeout),
            Command::Check(_) | Command::Dialects(_) | Command::Completions { .. } => (false, None),
        }
    }
}

impl DialectList {
    /// For a port: the name of the original's dialect, and the rest, which may have that too.
    pub fn original_and_rest(&self) -> (&str, impl Iterator<Item = &str>) {
        (self.dialects[0].trim(), self.dialects[1..].iter().map(String::as_str))
    }

    /// `all` stands for the shipped ones.
    pub fn find(
        &self,
        find: impl Fn(&str) -> Result<Dialect, Diagnostic>,
    ) -> Result<Vec<Dialect>, Diagnostic> {
        DialectList::named(self.dialects.iter().map(String::as_str), find)
    }

    pub fn named<'a>(
        names: impl IntoIterator<Item = &'a str>,
        find: impl Fn(&str) -> Result<Dialect, Diagnostic>,
    ) -> Result<Vec<Dialect>, Diagnostic> {
        let names = rejoined(&Vec::from_iter(names));
        let names = names.iter().map(|name| name.trim()).flat_map(|name| match name {
            _ if name.eq_ignore_ascii_case("all") => Dialect::shipped_names().map(str::to_owned).collect(),
            name => vec![Dialect::shipped_name(name).unwrap_or(name).to_owned()],
        });
        names.collect::<IndexSet<_>>().iter().map(|name| find(name)).collect()
    }
}

/// The parts of a list that was split at its commas, with the paths that have commas of their own put together again.
fn rejoined(mut parts: &[&str]) -> Vec<String> {
    let is_file = |name: &str| Path::new(name.trim()).is_file();
    let is_dialect = |name: &&str| Dialect::shipped_name(name.trim()).is_some() || is_file(name);
    let mut names = Vec::new();
    while !parts.is_empty() {
        let is_path =
            |&count: &usize| is_file(&parts[..count].join(",")) && !parts[..count].iter().all(is_dialect);
        let (name, rest) = parts.split_at((2..=parts.len()).find(is_path).unwrap_or(1));
        names.push(name.join(","));
        parts = rest;
    }
    names
}

/// Takes any text, and offers some names in the help and to a shell's completion.
#[derive(Clone)]
struct NameOrPath(Vec<&'static str>);

impl NameOrPath {
    fn of(names: impl Iterator<Item = &'static str>) -> NameOrPath {
        NameOrPath(names.collect())
    }
}

impl TypedValueParser for NameOrPath {
    type Value = String;

    fn parse_ref(
        &self,
        command: &clap::Command,
        argument: Option<&clap::Arg>,
        value: &OsStr,
    ) -> Result<String, clap::Error> {
        StringValueParser::new().parse_ref(command, argument, value)
    }

    fn possible_values(&self) -> Option<Box<dyn Iterator<Item = PossibleValue> + '_>> {
        Some(Box::new(self.0.iter().map(PossibleValue::new)))
    }
}

impl LanguageFlag {
    pub fn apply(&self, dialect: Dialect) -> Result<Dialect, Diagnostic> {
        match self.language.as_deref() {
            None => Ok(dialect),
            Some("native") => dialect.with_native_language(),
            Some(name) => Ok(dialect.with_language_definition(LanguageDefinition::find(name)?)),
        }
    }

    pub fn dialect(&self, name: &str) -> Result<Dialect, Diagnostic> {
        self.apply(Dialect::find(name)?)
    }
}

impl Input {
    pub fn program(&self) -> Result<Program, Rejected> {
        self.program_of(&self.files)
    }

    /// Other files, with the same settings.
    pub fn program_of(&self, files: &[PathBuf]) -> Result<Program, Rejected> {
        let mut program = self.encoding.into_iter().fold(Program::new(), Program::with_encoding);
        program =
            self.classpath.iter().flat_map(std::env::split_paths).fold(program, Program::with_classpath);
        program = self.library_path.iter().fold(program, Program::with_library_path);
        if self.keep_going {
            program = program.keeping_going();
        }
        Ok(files.iter().try_fold(program, |program, path| self.add_file(program, path))?)
    }

    /// Standard input or a pipe may never end.
    fn add_file(&self, program: Program, path: &Path) -> Result<Program, Diagnostic> {
        let Some(timeout) = self.timeout.filter(|_| path == "-" || path.exists() && !path.is_file()) else {
            return program.with_file(path);
        };
        let (started, own) = (std::time::Instant::now(), path.to_owned());
        crate::engine::wait_unless(|| started.elapsed() > timeout, move || program.with_file(own))
            .unwrap_or_else(|| {
                let name = if path == "-" { "<stdin>".into() } else { path.to_string_lossy() };
                Err(Diagnostic::error(format!("cannot read {name}: it did not end in time (--timeout)")))
            })
    }

    pub fn dialect(&self, name: &str) -> Result<Dialect, Diagnostic> {
        let borrowed = self.borrow.iter().map(|text| Borrowed::parse(text)).collect::<Result<Vec<_>, _>>()?;
        let of_file = self
            .files
            .iter()
            .find_map(|path| Language::of_file(path))
            .filter(|_| self.language.language.is_none());
        let dialect =
            of_file.into_iter().fold(self.language.dialect(name)?, |dialect, own| dialect.with_language(own));
        let dialect = dialect.borrowing(&borrowed);
        Ok(if self.as_portable { dialect.portable() } else { dialect })
    }

    /// The same in its own system's language, unless the flag or the name of a file says another.
    pub fn native_dialect(&self, name: &str) -> Result<Dialect, Diagnostic> {
        let is_named = self.language.language.is_some()
            || self.files.iter().any(|path| Language::of_file(path).is_some());
        self.dialect(name)
            .and_then(|dialect| if is_named { Ok(dialect) } else { dialect.with_native_language() })
    }

    /// The same, whatever the files' names say: those are of the program's old language.
    pub fn target_dialect(&self, name: &str) -> Result<Dialect, Diagnostic> {
        self.language.apply(Dialect::find(name)?.with_native_language()?)
    }

    /// An experiment on the program that does not run for ever.
    pub fn experiment(&self) -> Result<Experiment, Rejected> {
        let limits = self.limits();
        Ok(Experiment::new(self.program()?)
            .with_limits(Limits { steps: limits.steps.or(Some(Experiment::DEFAULT_STEPS)), ..limits }))
    }

    pub fn limits(&self) -> Limits {
        Limits { steps: self.max_steps, time: self.timeout, memory: self.max_memory, ..Limits::default() }
    }
}

impl Study {
    pub fn experiment(&self) -> Result<Experiment, Rejected> {
        Ok(self
            .input
            .experiment()?
            .with_goal(&self.goal)
            .with_max_answers(self.max_answers.map_or(Experiment::DEFAULT_ANSWERS, NonZero::get)))
    }
}

/// A length in whole points. A bare number is in points already.
fn points(length: &str) -> Result<NonZero<u16>, String> {
    let units = [("pt", 1.0), ("mm", 72.0 / 25.4), ("cm", 72.0 / 2.54), ("in", 72.0), ("", 1.0)];
    let read = |(unit, points): (&str, f64)| Some(length.strip_suffix(unit)?.parse::<f64>().ok()? * points);
    let points = units.into_iter().find_map(read).filter(|points| (72.0..=14_000.0).contains(points));
    points
        .and_then(|points| NonZero::new(points as u16))
        .ok_or_else(|| "it must be from 72pt to 14000pt, in pt, mm, cm or in".to_owned())
}
