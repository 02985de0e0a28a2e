//! The time and memory of minimum-curvature gridding: the table in docs/grids.md.
//!
//! The arguments are the nodes along each side, in rising order since the memory is the peak so far.

use std::time::Instant;

use geophys_process::potential::MinimumCurvature;
use synth::Noise;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let sides: Vec<u32> =
        std::env::args().skip(1).map(|side| side.parse()).collect::<Result<_, _>>()?;
    println!("| Stations | Nodes | Scattered (s) | On lines (s) | Peak memory (MB) |");
    println!("|---|---|---|---|---|");
    for side in if sides.is_empty() { vec![250, 500, 1000, 2000] } else { sides } {
        let (count, length) = (side.pow(2) as usize, f64::from(side - 1));
        let mut draws = vec![0.0; 3 * count];
        "1".parse::<Noise>()?.add_to(&mut draws, 1);
        let seconds = |on_lines: bool| -> Result<f64, Box<dyn std::error::Error>> {
            let station = |&[a, b, noise]: &[f64; 3]| {
                // A Gaussian draw's later digits are uniform.
                let [east, north] = [a, b].map(|draw| (1e3 * draw).rem_euclid(1.0) * length);
                let wander = 0.5 + 0.5 * (east / 20.0).sin();
                let north =
                    if on_lines { (north - north % 4.0 + wander).min(length) } else { north };
                [east, north, 100.0 * (east / 30.0).sin() * (north / 40.0).cos() + noise]
            };
            let stations: Vec<_> = draws.as_chunks().0.iter().map(station).collect();
            let start = Instant::now();
            MinimumCurvature::default().with_spacing(1.0)?.grid(&stations)?;
            Ok(start.elapsed().as_secs_f64())
        };
        let (scattered, lines) = (seconds(false)?, seconds(true)?);
        let memory = peak_megabytes().map_or("not known".to_owned(), |peak| peak.to_string());
        println!("| {count} | {side} × {side} | {scattered:.2} | {lines:.2} | {memory} |");
    }
    Ok(())
}

/// Linux alone says.
fn peak_megabytes() -> Option<u64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let kibibytes: u64 = status.split("VmHWM:").nth(1)?.split_whitespace().next()?.parse().ok()?;
    Some(kibibytes * 1024 / 1_000_000)
}
