//! How fast laws are tested.

use crate::{Result, catchpole, is_wanted, time};

const DIALECTS: &str = "iso,swi,tuprolog,ciao,ciao-classic,ciao-1.25,vip";

pub fn report() -> Result<()> {
    if !is_wanted("laws") {
        return Ok(());
    }
    println!("\n{:<18}{:>10}{:>10}{:>12}", "laws", "instances", "time", "per second");
    for threads in ["1", "2"] {
        let mut command = catchpole();
        command.args(["laws", "-d", DIALECTS, "--format", "json"]).env("RAYON_NUM_THREADS", threads);
        let (seconds, output) = time(&mut command)?;
        let report: serde_json::Value = serde_json::from_slice(&output)?;
        let laws = report["laws"].as_array().ok_or("the report has no laws")?;
        let verdicts = laws.iter().filter_map(|law| law["verdicts"].as_object()).flat_map(|all| all.values());
        let instances: f64 = verdicts.filter_map(|verdict| verdict["cases"].as_f64()).sum();
        println!(
            "{:<18}{instances:>10}{seconds:>9.1}s{:>12.0}",
            format!("{threads} of the cores"),
            instances / seconds
        );
    }
    Ok(())
}
