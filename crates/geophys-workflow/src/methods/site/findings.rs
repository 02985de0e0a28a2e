//! A site's answer in words, keys and tables.

use geophys_figure::span;
use geophys_invert::dispersion::{BuildingCode, SiteClass};
use geophys_invert::site::Posterior;
use geophys_io::Unit;
use geophys_io::dispersion::write_model;
use serde_json::{Value, json};

use super::band::Band;
use super::measures::{Measures, length};
use super::shots::ShotFits;
use super::{Study, fit, profile};
use crate::answer::Answer;
use crate::error::Result;
use crate::findings::{Findings, Model, Trace};
use crate::keys::Keys;
use crate::methods::dispersion::findings::{extent, layer_table, model_down_to, model_keys};
use crate::methods::dispersion::modes;
use crate::methods::site_classes::Site as Classes;
use crate::text::Text;
use crate::uncertainty::{Chains, Kind, Spread};
use crate::warning::{Code, Warning};

/// The warnings that put the whole answer in doubt, as the headline and the figures' titles give them.
const CAUTIONS: [(Code, &str); 2] = [
    (Code::PoorFit, "the data are not fitted to their errors"),
    (Code::Unconverged, "the sampling has not converged"),
];

pub fn of(study: &Study, posterior: &Posterior) -> Result<Findings> {
    let earth = posterior.earth();
    let resolved = posterior.depth_resolved();
    let classes =
        Classes::new(earth, [study.thinnest(), resolved]).with_samples(posterior.profiles());
    let measures = Measures::new(study, posterior)?;
    let band = Band::table(posterior);
    let picks = fit::Picks::new(study, posterior);

    let answer = Answer::Dispersion(earth.clone());
    let model = Model {
        parameters: measures.parameters(),
        ..model_down_to(study.problem.depth_reached(), earth)
    };
    let measure = "RMS of the decorrelated residuals (sigmas)".to_owned();
    let trace = Trace::direct(
        Vec::new(),
        posterior.evaluations(),
        posterior.stop(),
        posterior.misfit(),
        measure,
    );
    let mut findings = Findings {
        unit: Some(Unit::new("m/s")),
        keys: Keys::default()
            .with("chi", picks.chi())
            .with("model", model_keys(earth))
            .with("depth_resolved_m", resolved),
        setup: setup(study),
        warnings: warnings(study, posterior),
        files: vec![
            ("model.csv", write_model(earth).into()),
            ("profile.csv", band.csv(resolved).into()),
        ],
        figures: vec![(
            "profile",
            profile::figure(study, posterior, title(&classes, posterior), band.bottom()),
        )],
        posterior: Some(spread(posterior, &measures)),
        ..Findings::new(answer, model, trace, picks.rms(), picks.chi())
    };
    classes.add_to(&mut findings);
    if classes.is_too_coarse() {
        let thinnest = length(study.thinnest());
        let line = format!("none, and no class: the data see nothing thinner than {thinnest}");
        findings.headline = Text::default().answer("Vs30", line);
    } else {
        findings.cells = class_cells(posterior);
    }
    add_cautions(&mut findings);
    measures.add_to(&mut findings);
    findings.text.append(
        Text::default().table("The representative profile", layer_table(earth)).note(
            "These layers are one sample of many that fit. Take the uncertainty from the band.",
        ),
    );
    modes::add_to(&mut findings, &study.problem.branch_modes(posterior));
    findings.keys.add("profile", band);
    picks.add_to(&mut findings);
    if let Some(shots) = ShotFits::new(&study.shots, posterior) {
        shots.add_to(&mut findings, !study.files.is_empty())?;
    }
    Ok(findings)
}

fn spread(posterior: &Posterior, measures: &Measures<'_>) -> Spread {
    let chains = Chains {
        r_hat: posterior.r_hat(),
        effective_size: posterior.effective_size(),
        converged: posterior.is_converged(),
        evaluations: posterior.evaluations(),
        stop: posterior.stop(),
    };
    let mut spread = Spread::of_chains(Kind::Profiles, measures.ensemble.clone(), &chains);
    spread.keys["noise_factor"] = posterior.noise_factor().into();
    // The trace has counted them.
    spread.evaluations = 0;
    spread
}

/// The library knows the curves and the shots only by their numbers.
fn warnings(study: &Study, posterior: &Posterior) -> Vec<Warning> {
    let curves =
        (1..).zip(&study.files).map(|(number, file)| format!("curve {number} is {}", file.name));
    let legend: Vec<String> = curves.chain(study.shots.legend()).collect();
    let named = |warning: Warning| match warning.code() {
        code @ (Code::PoorFit | Code::Data) if legend.len() > 1 => {
            Warning::new(code, format_args!("{warning} ({})", legend.join(", ")))
        }
        _ => warning,
    };
    Warning::all(posterior.warnings()).into_iter().map(named).collect()
}

/// A figure or a headline may be passed on without the warnings.
fn add_cautions(findings: &mut Findings) {
    let is_warned = |code: Code| findings.warnings.iter().any(|warning| warning.code() == code);
    let cautions: Vec<&str> =
        CAUTIONS.iter().filter(|(code, _)| is_warned(*code)).map(|(_, phrase)| *phrase).collect();
    if cautions.is_empty() {
        return;
    }
    let caution = cautions.join(", and ");
    let mut headline = Text::default().answer("Caution", format!("{caution}; see the warnings"));
    headline.append(std::mem::take(&mut findings.headline));
    findings.headline = headline;
    findings.proviso = Some(match findings.proviso.take() {
        Some(reach) => format!("{reach}; {caution}"),
        None => caution,
    });
}

fn title(classes: &Classes<'_>, posterior: &Posterior) -> String {
    if classes.is_too_coarse() {
        return "Shear-velocity profile".to_owned();
    }
    let class = |code: &BuildingCode| format!("{} under {code}", code.class(posterior.earth()));
    let each: Vec<_> = BuildingCode::ALL.iter().map(class).collect();
    format!("Vs30 {}; class {}", classes.vs30(), each.join(", "))
}

fn class_cells(posterior: &Posterior) -> Vec<(&'static str, Value)> {
    let earth = posterior.earth();
    let mut cells = vec![("site_class", json!(SiteClass::from_vs30(earth.vs30())))];
    cells.extend(BuildingCode::ALL.iter().map(|code| (code.key(), json!(code.class(earth)))));
    cells
}

/// The report itself describes the first file.
fn setup(study: &Study) -> Vec<(&'static str, String)> {
    let curves = study.problem.curves();
    let mut lines = Vec::new();
    let described = usize::from(study.starts_with_a_curve);
    if let Some(file) = study.shots.files.first().filter(|_| study.starts_with_a_curve) {
        lines.push(("Data", format!("{}: {}", file.name, study.shots.extent())));
        lines.push(("Read as", file.reading.clone()));
    }
    for (number, (file, curve)) in (1..).zip(study.files.iter().zip(curves)).skip(described) {
        lines.push(("Data", format!("{}: {} (curve {number})", file.name, extent(curve))));
        lines.push(("Read as", file.reading.clone()));
    }
    if let Some((file, _)) = &study.borehole {
        lines.push((
            "Log",
            format!("{}, which is shown and not fitted: {}", file.name, file.reading),
        ));
    }
    lines.push((
        "Model",
        "any number of layers, with a prior fitted to measured profiles".to_owned(),
    ));
    let water = match study.water_table {
        Some(range) => format!("its table is at {} m", span(range.ends())),
        None => "its table is an unknown (--water-table gives it)".to_owned(),
    };
    lines.push(("Water", water));
    let mut errors = "relative, and partly shared between neighbouring picks".to_owned();
    if curves.iter().any(|curve| curve.data()[0].sigma().is_none()) {
        errors += "; 2% where there are no sigmas";
    }
    if !curves.is_empty() {
        lines.push(("Errors", errors));
    }
    if !study.shots.is_empty() {
        let errors = "of the shots' phases, as large as their misfit at each frequency shows";
        lines.push(("Errors", errors.to_owned()));
    }
    lines
}
