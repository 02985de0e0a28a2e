//! Ridges that a picker could take for the fundamental mode, in other people's shots.

use super::Field;
use super::records::{WGHS, at, fundamental, picks};
use crate::Result;

const WGHS_SHOTS: [u32; 13] = [6, 7, 11, 12, 13, 16, 17, 26, 27, 31, 36, 37, 40];

pub fn check(field: &mut Field) -> Result {
    single_shots(field)?;
    split_spreads(field)?;
    simulated_shots(field)
}

/// The greatest error of the picks, as a share of the `known` velocity.
fn worst(picks: &[[f64; 3]], known: &[[f64; 2]]) -> f64 {
    picks.iter().map(|&[f, velocity, _]| (velocity / at(known, f) - 1.0).abs()).fold(0.0, f64::max)
}

fn single_shots(field: &mut Field) -> Result {
    let known = fundamental(field, WGHS)?;
    let mut sound = 0.0;
    for shot in WGHS_SHOTS {
        let error = worst(&picks(field, &format!("wghs/{shot}.dat"))?, &known);
        sound += f64::from(error < 0.1) / WGHS_SHOTS.len() as f64;
        if shot == 37 {
            field.expect("wghs/37.dat, with traffic below 18 Hz, worst error", error, ..0.1);
        }
    }
    field.expect("wghs, share of single shots with no pick 10% off", sound, 0.9..);
    Ok(())
}

/// The line has no true profile. Its end-on shot gives 225 m/s at 9 Hz, and a side lobe has 155.
fn split_spreads(field: &mut Field) -> Result {
    for shot in [3, 4, 5, 6, 8, 9, 10] {
        let name = format!("roll-along/{shot}.dat");
        let picks = picks(field, &format!("{name} --frequencies 9"))?;
        field.expect(&format!("{name} at 9 Hz"), picks[0][1], 200.0..245.0);
    }
    Ok(())
}

/// Model 2 has a stiff crust, and its energy leaves the fundamental at 28 Hz.
fn simulated_shots(field: &mut Field) -> Result {
    for (model, reach) in [(0, 45.0), (1, 32.0), (2, 22.0)] {
        let folder = format!("simulated-shots/model_{model}");
        let known = fundamental(field, &format!("{folder}/mod{model}_dc.txt"))?;
        for shot in ["46m_2m_-5m", "46m_2m_-20m", "60m_Xm_-10m"] {
            let name = format!("{folder}/{shot}.su");
            let picks = picks(field, &name)?;
            field.expect(&format!("{name}, worst error"), worst(&picks, &known), ..0.07);
            field.expect(&format!("{name}, highest pick"), picks[picks.len() - 1][0], reach..);
        }
    }
    Ok(())
}
