//! Picks from shots, against the curves published for their sites.

use geophys::forward::dispersion::Wave;
use geophys::io::dispersion::read_curve;
use geophys::io::{Options, Source};

use super::Field;
use crate::Result;

pub const WGHS: &str = "wghs/nz_wghs_rayleigh_0.txt";

pub fn check(field: &mut Field) -> Result {
    for (records, published, [low, high]) in [
        ("wghs/11.dat wghs/12.dat wghs/13.dat", WGHS, [10, 45]),
        ("wghs/11.dat wghs/12.dat wghs/13.dat wghs/31.dat", WGHS, [12, 45]),
        ("wghs/11.dat", WGHS, [12, 43]),
        ("wghs/12.dat", WGHS, [12, 43]),
        ("wghs/13.dat", WGHS, [12, 43]),
        ("wghs/31.dat", WGHS, [16, 45]),
        ("oysand/Oysand_dx_2m_x1_10m_forward.dat", "oysand/Oysand_dc.txt", [8, 48]),
        ("su-shot/46m_2m_-10m.su", "su-shot/mod1_dc.txt", [8, 34]),
    ] {
        let known = fundamental(field, published)?;
        let count = 2 * (high - low) + 1;
        let asked = picks(field, &format!("{records} --frequencies {low}:{high}:{count}"))?;
        let name = format!("{records} at {low}–{high} Hz");
        field.expect(&format!("{name}, picks"), asked.len() as f64, f64::from(count)..);
        let errors = asked.iter().map(|&[f, velocity, _]| (velocity / at(&known, f) - 1.0).abs());
        field.expect(&format!("{name}, worst error"), errors.fold(0.0, f64::max), ..0.04);

        let all = picks(field, records)?;
        let errors =
            all.iter().map(|&[f, velocity, sigma]| (velocity - at(&known, f)).abs() / sigma);
        let what = format!("{records} with no flags, worst error in sigmas");
        field.expect(&what, errors.fold(0.0, f64::max), ..3.0);
    }
    before_the_trigger(field)
}

/// In this shot, louder waves cross the line the other way for half a second before the blow.
fn before_the_trigger(field: &mut Field) -> Result {
    let known = fundamental(field, WGHS)?;
    for records in ["wghs/40.dat", "wghs/40.dat --offset 20", "wghs/36.dat wghs/40.dat"] {
        let found = picks(field, &format!("{records} --frequencies 22:40:10"))?;
        field.expect(&format!("{records} at 22–40 Hz, picks"), found.len() as f64, 10.0..);
        let errors = found.iter().map(|&[f, velocity, _]| (velocity / at(&known, f) - 1.0).abs());
        field.expect(&format!("{records}, worst error"), errors.fold(0.0, f64::max), ..0.05);
    }
    Ok(())
}

/// Each pick's frequency, velocity and sigma.
pub fn picks(field: &Field, arguments: &str) -> Result<Vec<[f64; 3]>> {
    let table = field.run(&format!("process pick {arguments}"))?;
    let cells = table.lines().skip(1).flat_map(|row| row.split(',')).map(str::parse);
    Ok(cells.collect::<std::result::Result<Vec<f64>, _>>()?.as_chunks().0.to_vec())
}

/// A curve's fundamental Rayleigh mode, as frequency and velocity, in order.
pub fn fundamental(field: &Field, name: &str) -> Result<Vec<[f64; 2]>> {
    let curve = read_curve(&Source::read(field.folder.join(name))?, &Options::default())?;
    let data = curve.value().data().iter();
    let data =
        data.filter(|datum| (datum.point().wave(), datum.point().mode()) == (Wave::Rayleigh, 0));
    let mut points: Vec<_> =
        data.map(|datum| [datum.point().frequency(), datum.velocity()]).collect();
    points.sort_by(|a, b| a[0].total_cmp(&b[0]));
    Ok(points)
}

/// The curve's velocity at a frequency, along a straight line through the two nearest points.
pub fn at(curve: &[[f64; 2]], frequency: f64) -> f64 {
    let above = curve.partition_point(|point| point[0] < frequency).clamp(1, curve.len() - 1);
    let ([f0, v0], [f1, v1]) = (curve[above - 1], curve[above]);
    v0 + (v1 - v0) * (frequency - f0) / (f1 - f0)
}
