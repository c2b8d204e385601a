//! `catchpole completions`.

use clap::builder::PossibleValuesParser;
use clap::{Arg, CommandFactory};
use clap_complete::Shell;

use super::arguments::Arguments;
use super::output::print;
use super::status::{Status, exit};
use crate::dialect::Dialect;
use crate::laws::Laws;

pub fn completions(shell: Shell) -> Status {
    let mut command = Arguments::command();
    command.build();
    let mut command = command.mut_args(offer).mut_subcommands(|command| command.mut_args(offer));
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut command, "catchpole", &mut script);
    print(&String::from_utf8_lossy(&script))?;
    Ok(exit::SUCCESS)
}

/// These arguments take other values too, so only the completions list the shipped ones.
fn offer(argument: Arg) -> Arg {
    let names: Vec<String> = match argument.get_id().as_str() {
        "dialect" | "dialects" | "name" | "a" | "b" | "against" => {
            Dialect::shipped_names().map(str::to_owned).collect()
        }
        "names" => {
            let sets = Vec::from_iter(Laws::shipped_names().flat_map(Laws::shipped));
            sets.iter().flat_map(Laws::statements).map(|(name, _)| name.to_owned()).collect()
        }
        _ => return argument,
    };
    argument.value_parser(PossibleValuesParser::new(names))
}
