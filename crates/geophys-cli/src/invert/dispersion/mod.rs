//! `geophys invert dispersion`

mod figures;
mod findings;

use std::path::PathBuf;

use geophys::invert::dispersion::{Bounds, Curve, Density, Problem};
use geophys::io::Source;
use geophys::io::dispersion::{read_bounds, read_curve};
use geophys::metaheur::Outcome;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::{Data, Findings, Method, Search, Settings};
use crate::failure::{At, Failure, Result};
use crate::values::{self, Range};

pub const AFTER_HELP: &str = "\
DATA is a table, Dinver text, SURF96 or gpdc. A table's roles are one of frequency, period and
wavelength; velocity or slowness; and optionally sigma (or cov, or lower and upper), mode, wave and kind.

Examples:
  geophys invert dispersion site.csv --out site
  geophys invert dispersion site.csv --layers 4 --increasing --sigma 3%";

#[derive(clap::Args, Default, Serialize, Deserialize)]
#[serde(default)]
#[command(next_help_heading = "Model")]
pub struct Flags {
    /// Layers, the half-space included [default: by the span of wavelengths]
    #[arg(long, value_name = "N")]
    layers: Option<usize>,
    /// A row for each layer: thickness_min, thickness_max, vs_min, vs_max, then poisson_min and
    /// poisson_max or vp_min and vp_max, and density [default: from the curve]
    #[arg(long, value_name = "FILE", value_parser = |path: &str| Ok::<_, String>(Value::from(path)))]
    // A path, or in a settings file the bounds themselves.
    bounds: Option<Value>,
    /// Every layer's Vp/Vs, as low:high or one number [default: 1.6:5, and 1.65:1.9 for the crust]
    #[arg(long, value_name = "RANGE", allow_hyphen_values = true)]
    vp_vs: Option<Range>,
    /// Every layer's density: a number in kg/m³, or a law of Vp, soil or gardner [default: soil, and
    /// gardner for the crust]
    #[arg(long, value_name = "RULE", allow_hyphen_values = true, value_parser = density)]
    density: Option<Density>,
    /// Vs may not fall with depth
    #[arg(long)]
    increasing: bool,
    /// With bounds from the curve, minimise the misfit alone, with no leaning toward plausible profiles
    #[arg(long)]
    no_prior: bool,
}

fn density(text: &str) -> std::result::Result<Density, &'static str> {
    values::as_setting(text).map_err(|_| "give soil, gardner, or a number in kg/m³")
}

impl Method for Flags {
    const NAME: &str = "dispersion";
    const DEFAULT_OPTIMIZER: &str = "pso";
    type Problem = Problem;

    fn prepare(&mut self, source: &Source, settings: &Settings) -> Result<(Problem, Data)> {
        let loaded = read_curve(source, &settings.reading_options())?;
        let mut data = Data {
            extent: findings::extent(loaded.value()),
            reading: loaded.reading().to_owned(),
            warnings: loaded.warnings().to_vec(),
            files: Vec::new(),
        };
        let mut curve = loaded.into_value();
        if let Some(sigma) = settings.sigma {
            curve = Curve::new(curve.data().iter().map(|d| d.with_sigma(sigma.of(d.velocity()))))
                .at("--sigma")?;
        }
        let mut bounds = self.bounds(&curve, &mut data)?;
        if let Some(Range(range)) = self.vp_vs {
            bounds = bounds.map(|layer| layer.with_vp_vs(range)).at("--vp-vs")?;
        }
        if let Some(density) = self.density {
            bounds = bounds.map(|layer| layer.with_density(density)).at("--density")?;
        }
        let (increasing, prior) =
            (self.increasing || bounds.is_increasing(), bounds.has_prior() && !self.no_prior);
        let problem = Problem::new(curve, bounds.with_increasing(increasing).with_prior(prior));
        Ok((problem.at("--increasing")?, data))
    }

    fn solve(problem: &Problem, search: &mut Search) -> Result<Outcome> {
        search.solve(problem)
    }

    fn findings(problem: &Problem, outcome: &Outcome) -> Result<Findings> {
        Ok(findings::of(problem, &problem.fit(outcome.point())?))
    }
}

impl Flags {
    fn bounds(&mut self, curve: &Curve, data: &mut Data) -> Result<Bounds> {
        let bounds = match self.bounds.take() {
            None => {
                let bounds = Bounds::from_curve(curve, self.layers).at("--layers")?;
                self.layers = Some(bounds.layers().len());
                return Ok(bounds);
            }
            Some(Value::String(path)) => {
                let loaded = read_bounds(&Source::read(&path)?)?;
                data.files.push(PathBuf::from(path));
                data.warnings.extend_from_slice(loaded.warnings());
                loaded.into_value()
            }
            Some(inline) => serde_json::from_value(inline).at("the settings' bounds")?,
        };
        let count = bounds.layers().len();
        if let Some(layers) = self.layers.filter(|&layers| layers != count) {
            let cause = format!("--layers is {layers}, but the bounds have {count} rows");
            return Err(Failure::input(cause, "leave --layers out; the bounds set the layers"));
        }
        self.bounds = Some(serde_json::to_value(&bounds)?);
        Ok(bounds)
    }
}
