use geophys::forward::Instructions;
use geophys::forward::dispersion::Solver;
use geophys::invert::dispersion::Datum;
use geophys::io::dispersion::{read_curve, read_gpdc, read_models};
use geophys::io::{Options, Source};

use super::{Field, number};
use crate::Result;

pub fn check(field: &mut Field) -> Result {
    geopsy(field)?;
    for (site, file, best, vs30) in [
        ("oysand", "Oysand_dc.txt", 0.239, 184.0),
        ("wghs", "nz_wghs_rayleigh_0.txt", 3.392, 243.0),
    ] {
        let mut reached = 0.0;
        for seed in 0..10 {
            let result = field.invert(&format!(
                "dispersion {site}/{file} --bounds {site}/bounds.csv --unweighted --seed {seed}"
            ))?;
            reached += f64::from(number(&result["rms"]) <= 1.01 * best);
        }
        field.expect(&format!("{site}, seeds of 10 within 1% of {best} m/s"), reached, 9.0..);
        let result = field.invert(&format!("dispersion {site}/{file}"))?;
        field.expect(
            &format!("{site} with no flags, RMS (m/s)"),
            number(&result["rms"]),
            ..1.5 * best,
        );
        field.expect_near(
            &format!("{site} with no flags, Vs30 (m/s)"),
            &result["model"]["vs30_m_s"],
            vs30,
            0.05,
        );
        let result = field.invert(&format!("dispersion {site}/{file} --sample"))?;
        let (sampling, interval) = (&result["sampling"], &result["intervals"]["vs30_m_s"]);
        field.expect(&format!("{site} sampled, R-hat"), number(&sampling["r_hat"]), ..=1.05);
        field.expect(
            &format!("{site} sampled, effective size"),
            number(&sampling["effective_size"]),
            400.0..,
        );
        field.expect(
            &format!("{site}, the best known Vs30 against its interval"),
            vs30,
            number(&interval["p05"])..number(&interval["p95"]),
        );
    }
    let result = field.invert("dispersion crust/nnall.dsp")?;
    let layers = result["model"]["layers"].as_array().into_iter().flatten();
    let crust = layers
        .take_while(|layer| number(&layer["vs_m_s"]) < 4100.0)
        .map(|layer| number(&layer["thickness_m"]));
    field.expect("crust with no flags, depth of the mantle (m)", crust.sum(), 24e3..36e3);
    Ok(())
}

fn geopsy(field: &mut Field) -> Result {
    let source = |name: &str| Source::read(field.folder.join("geopsy").join(name));
    let models =
        read_models(&source("tar12_ln7_v342_m100_gm.txt")?, &Options::default())?.into_value();
    let curves = read_gpdc(&source("tar12_ln7_v342_m100_dc.txt")?)?.into_value();
    let mut forms = Vec::new();
    for name in ["example.csv", "example_dv2.txt", "example_dv3.txt"] {
        forms.push(read_curve(&source(name)?, &Options::default())?.into_value());
    }
    let difference = |found: Option<f64>, known: f64| {
        found.map_or(f64::INFINITY, |found| (found / known - 1.0).abs())
    };

    field.expect(
        "geopsy, models with their curves",
        models.len().min(curves.len()) as f64,
        100.0..=100.0,
    );
    for instructions in Instructions::available() {
        let mut worst = 0.0_f64;
        for (earth, curve) in models.iter().zip(&curves) {
            let mut solver =
                Solver::new(curve.data().iter().map(Datum::point))?.with_instructions(instructions);
            let pairs = solver.velocities(earth).iter().zip(curve.data());
            worst = pairs
                .map(|(&found, known)| difference(found, known.velocity()))
                .fold(worst, f64::max);
        }
        field.expect(
            &format!("geopsy on {}, worst relative error", instructions.name()),
            worst,
            ..1e-6,
        );
    }
    for (version, form) in (2..).zip(&forms[1..]) {
        let errors = form.data().iter().zip(forms[0].data()).map(|(found, known)| {
            difference(Some(found.velocity()), known.velocity())
                .max(difference(found.sigma(), known.sigma().unwrap_or(0.0)))
        });
        field.expect(
            &format!("Dinver {version} against the same curve as CSV"),
            errors.fold(0.0, f64::max),
            ..0.005,
        );
    }
    Ok(())
}
