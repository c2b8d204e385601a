//! The `catchpole` command.

fn main() -> std::process::ExitCode {
    catchpole::cli::main()
}
