//! A shear-velocity profile from a dispersion curve.

pub(super) mod figures;
pub(super) mod findings;
pub(super) mod modes;

use geophys_forward::dispersion::Kind;
use geophys_invert::dispersion::{Bounds, Curve, Datum, Density, Problem};
use geophys_io::dispersion::{read_bounds, read_curve, read_models};
use geophys_io::{Options, Source};

use super::layers::check_layers;
use super::site_classes;
use crate::error::{At, Result};
use crate::findings::{Findings, Model};
use crate::input::Input;
use crate::recipe::Recipe;
use crate::search::Search;
use crate::settings::settings;
use crate::traits::Traits;
use crate::uncertainty::Spread;
use crate::unused::Unused;
use crate::values::{Given, Range, Sigma};
use crate::warning::Code;

/// No pick is known to a thousandth of its velocity, and a sigma in km/s is a thousand times too small.
const LEAST_CREDIBLE_SIGMA: f64 = 1e-3;

settings! {
    /// A shear-velocity profile and Vs30, from a surface-wave dispersion curve.
    Dispersion {
        /// Layers, the half-space included. By default they follow the span of wavelengths.
        layers, with_layers: Option<usize>,
        /// Each layer's bounds. By default they come from the curve.
        bounds, with_bounds: Option<Given<Bounds>>,
        /// Every layer's Vp/Vs.
        vp_vs, with_vp_vs: Option<Range>,
        /// The water table's depth in metres, below which Vp is that of saturated ground.
        water_table, with_water_table: Option<Range>,
        /// Every layer's density, or its law.
        density, with_density: Option<Density>,
        /// Keeps Vs from falling with depth.
        increasing, with_increasing: bool,
        /// Minimises the misfit alone, with no leaning toward plausible profiles.
        no_prior, with_no_prior: bool,
        /// Takes the curve for group velocities, where its file does not say.
        group, with_group: bool,
    }
}

/// The options for a curve, given `--group`.
pub(super) fn of_kind(options: Options, group: bool) -> Options {
    if group { options.with_kind(Kind::Group) } else { options }
}

/// A curve after `--noise` and `--sigma`.
pub(super) fn adjusted(curve: &Curve, input: &Input<'_>) -> Result<Curve> {
    let data = curve.data().iter();
    let values = input.adjusted(data.clone().map(|datum| (datum.velocity(), datum.sigma())));
    let datum = |(datum, (velocity, sigma)): (&Datum, _)| {
        let adjusted = Datum::new(datum.point(), velocity).with_sigma(sigma);
        datum.unknown_branch().map_or(adjusted, |label| adjusted.with_unknown_mode(label))
    };
    Ok(Curve::new(data.zip(values).map(datum))?)
}

/// Warns of a `--sigma` that seems to be in km/s.
pub(super) fn doubt_sigma(curve: &Curve, input: &mut Input<'_>) {
    if let Some(Sigma::Absolute(sigma @ ..1.0)) = input.settings.sigma
        && curve.data().iter().all(|datum| sigma < LEAST_CREDIBLE_SIGMA * datum.velocity())
    {
        let message = "--sigma is in m/s, whatever the file's unit, and this one looks like km/s";
        input.warn(Code::Setting, message);
    }
}

impl Recipe for Dispersion {
    type Problem = Problem;

    fn traits(&self) -> Traits {
        Traits::new("dispersion", "pso")
    }

    fn prepare(&mut self, input: &mut Input<'_>) -> Result<Problem> {
        input.refuse_region("a curve")?;
        let options = of_kind(input.settings.reading_options(), self.group);
        let curve = input.data(read_curve(input.source, &options)?);
        let curve = adjusted(&curve, input)?;
        doubt_sigma(&curve, input);
        input.extent = findings::extent(&curve);
        let mut bounds = self.bounds(&curve, input)?;
        if let Some(Range(range)) = self.vp_vs {
            bounds = bounds.map(|layer| layer.with_vp_vs(range)).at("--vp-vs")?;
        }
        if let Some(density) = self.density {
            bounds = bounds.map(|layer| layer.with_density(density)).at("--density")?;
        }
        if let Some(Range(depth)) = self.water_table {
            bounds = bounds.with_water_table(depth).at("--water-table")?;
        }
        if self.no_prior && !bounds.has_prior() {
            input.warnings.push(Unused::new("--no-prior", "these bounds have no prior").warning());
        }
        let increasing = self.increasing || bounds.is_increasing();
        let prior = bounds.has_prior() && !self.no_prior;
        Problem::new(curve, bounds.with_increasing(increasing).with_prior(prior)).at("--increasing")
    }

    fn solve(problem: &Problem, search: &mut Search) -> Result<Findings> {
        let outcome = search.solve(problem)?;
        Ok(findings::of(problem, &problem.fit(outcome.point())?, outcome))
    }

    fn sample(problem: &Problem, best: &Findings, search: &Search) -> Result<Spread> {
        Ok(problem.sample(&best.trace.point, &search.sampler, &search.sampling)?.into())
    }

    fn draw(problem: &Problem, best: &mut Findings, spread: &Spread) -> Result {
        let earth = problem.earth(&best.trace.point)?;
        let (metres, _) = figures::depth_unit(problem.curve(), &earth);
        for (index, stem) in ["vs", "vp"].into_iter().enumerate() {
            spread.draw_layers(best.panel("profile", index)?, [stem, "m_s"], metres);
        }
        if let Some(samples) = site_classes::profiles(spread) {
            let site = findings::site(problem.curve(), &earth).with_samples(&samples);
            site.add_to(best);
            best.retitle("profile", figures::title(&site));
        }
        Ok(())
    }

    fn hold(
        &mut self,
        problem: &Problem,
        _: Option<&Model>,
        _: &mut Search,
    ) -> Result<Option<String>> {
        Ok(Some(format!("{} layers", self.layers.insert(problem.bounds().layers().len()))))
    }

    fn truth(problem: &Problem, source: &Source, input: &mut Input<'_>) -> Result<Model> {
        let earth = input.noted(source, read_models(source, &Options::default())?).remove(0);
        let mut model = findings::model(problem.curve(), &earth);
        let bounds = problem.bounds();
        if earth.layers().len() != bounds.layers().len() || bounds.water_table().is_some() {
            // Layers compare only one for one, which leaves Vs30.
            model.parameters.truncate(1);
        }
        Ok(model)
    }
}

impl Dispersion {
    /// Leaves what a file held in `self.bounds`, so that a repeat needs no file.
    fn bounds(&mut self, curve: &Curve, input: &mut Input<'_>) -> Result<Bounds> {
        let Some(given) = &mut self.bounds else {
            return Bounds::from_curve(curve, self.layers).at("--layers");
        };
        let bounds = input.given(given, read_bounds)?;
        check_layers(self.layers, bounds.layers().len())?;
        Ok(bounds)
    }
}
