//! How a batch's time and memory grow with its sites and threads: the table in docs/clusters.md.

use std::process::Stdio;
use std::time::{Duration, Instant};
use std::{fs, thread};

use crate::Result;
use crate::shell::{Desk, build_release};

pub fn print() -> Result {
    build_release()?;
    let desk = Desk::new("scaling")?;
    for (folder, sites) in [("100", 100), ("1000", 1000)] {
        fs::create_dir(desk.path(folder))?;
        for seed in 0..sites {
            let curve = desk.run(&format!("synth model-b --noise 2% --seed {seed}"))?;
            fs::write(desk.path(&format!("{folder}/{seed}.csv")), curve)?;
        }
    }
    println!("| Sites | Threads | Seconds | Milliseconds for a site | Peak memory (MB) |");
    println!("|---|---|---|---|---|");
    for (sites, threads) in [(100, 1), (100, 2), (1000, 2)] {
        let mut command = desk.command(&format!(
            "batch dispersion {sites} --layers 4 --evaluations 10000 --threads {threads} --out {sites}-on-{threads}"
        ));
        let (start, mut peak) = (Instant::now(), None);
        let mut batch = command.stdout(Stdio::null()).spawn()?;
        while batch.try_wait()?.is_none() {
            peak = peak_megabytes(batch.id()).or(peak);
            thread::sleep(Duration::from_millis(10));
        }
        if !batch.wait()?.success() {
            return Err("the batch failed".into());
        }
        let seconds = start.elapsed().as_secs_f64();
        let memory = peak.map_or("not known".to_owned(), |peak| peak.to_string());
        println!(
            "| {sites} | {threads} | {seconds:.1} | {:.0} | {memory} |",
            1e3 * seconds / f64::from(sites)
        );
    }
    Ok(())
}

/// Linux alone says.
fn peak_megabytes(process: u32) -> Option<u64> {
    let status = fs::read_to_string(format!("/proc/{process}/status")).ok()?;
    let kibibytes: u64 = status.split("VmHWM:").nth(1)?.split_whitespace().next()?.parse().ok()?;
    Some(kibibytes * 1024 / 1_000_000)
}
