//! Has the linker put the functions of `startup.txt` side by side in an optimised executable.
//!
//! Linux maps 64 KB around each page that a process reads. A small run calls few functions, but if they lie
//! scattered it holds most of the executable.

use std::env;
use std::io::Result;
use std::path::{Path, PathBuf};
use std::process::Command;

fn main() -> Result<()> {
    println!("cargo::rerun-if-changed=link");
    if setting("PROFILE") != "release" || setting("CARGO_CFG_TARGET_OS") != "linux" || !cfg!(feature = "cli")
    {
        return Ok(());
    }
    let folder = PathBuf::from(setting("OUT_DIR"));
    let script = folder.join("startup.ld");
    let sections = String::from_iter(include_str!("startup.txt").lines().map(section_pattern));
    std::fs::write(
        &script,
        format!("SECTIONS {{ .text : {{\n{sections}*(.text .text.*) }} }} INSERT BEFORE .fini;\n"),
    )?;
    let argument = format!("-T{}", script.display());
    if linker_accepts(&argument, &folder)? {
        println!("cargo::rustc-link-arg-bins={argument}");
    }
    Ok(())
}

fn setting(name: &str) -> String {
    env::var(name).unwrap_or_default()
}

/// Each function has a section, whose mangled name has the same words in the same order.
fn section_pattern(function: &str) -> String {
    let words =
        function.split(|c: char| !c.is_ascii_alphanumeric() && c != '_').filter(|word| !word.is_empty());
    format!("*(.text.*{}*)\n", Vec::from_iter(words).join("*"))
}

/// Some linkers, such as `mold` and `gold`, cannot read the script. They go without.
fn linker_accepts(argument: &str, folder: &Path) -> Result<bool> {
    let empty_program = folder.join("probe.rs");
    std::fs::write(&empty_program, "fn main() {}")?;
    let mut rustc = Command::new(setting("RUSTC"));
    rustc.arg(empty_program).arg("--out-dir").arg(folder).args(["--target", &setting("TARGET")]);
    rustc.args(setting("CARGO_ENCODED_RUSTFLAGS").split('\x1f').filter(|flag| !flag.is_empty()));
    rustc.args(env::var("RUSTC_LINKER").map(|linker| format!("-Clinker={linker}")));
    Ok(rustc.arg(format!("-Clink-arg={argument}")).output()?.status.success())
}
