//! Posteriors of problems that are linear, and so have intervals in closed form.

use approx::assert_relative_eq;
use geophys_forward::dispersion::Point;
use geophys_forward::magnetic::{Body, Shape};
use geophys_forward::resistivity::Spacing;
use geophys_invert::{Concern, Interval, Posterior, Station, Survey};
use geophys_invert::{Inversion, LeastSquares, dispersion, magnetic, resistivity};
use metaheur::{Pso, Random, Run, Sampler};

/// The 95% points of the normal distribution, and of Student's with 11 degrees of freedom.
const Z: f64 = 1.644_854;
const T_11: f64 = 1.795_885;

fn sampler() -> Sampler {
    Sampler::default().with_effective_size(6000)
}

fn best(problem: &impl LeastSquares) -> Vec<f64> {
    Inversion::new(Run::new()).solve(problem, &Pso::default()).unwrap().point().to_vec()
}

/// Each end must lie within 7% of the half-width, which is four standard errors.
#[track_caller]
fn assert_interval(found: Interval, middle: f64, half: f64) {
    for (found, side) in [(found.p05(), -1.0), (found.p50(), 0.0), (found.p95(), 1.0)] {
        assert_relative_eq!(found, middle + side * half, epsilon = 0.07 * half);
    }
}

/// Twelve readings over a half-space, which are 100 Ω·m times e^±0.1 in turn.
fn half_space(share: Option<f64>, run: &Run) -> Posterior {
    use resistivity::{Bounds, Datum, LayerBounds, Problem, Sounding};
    let data = (1..=12).map(|step| {
        let value = 100.0 * (0.1 * (-1.0_f64).powi(step)).exp();
        Datum::new(Spacing::wenner(f64::from(step)), value).with_sigma(share.map(|s| s * value))
    });
    let bounds = Bounds::new([LayerBounds::half_space([1.0, 1e4])]).unwrap();
    let problem = Problem::new(Sounding::new(data).unwrap(), bounds).unwrap();
    problem.sample(&best(&problem), &sampler(), run).unwrap()
}

fn logarithms(posterior: &Posterior) -> Interval {
    let column = posterior.ensemble().column("resistivity1_ohm_m").unwrap();
    Interval::of(column.into_iter().map(f64::ln)).unwrap()
}

#[test]
fn a_mean_with_known_noise_is_normal() {
    let posterior = half_space(Some(0.1), &Run::new());
    assert!(posterior.is_converged() && posterior.warnings().is_empty());
    assert_interval(logarithms(&posterior), 100.0_f64.ln(), Z * 0.1 / 12.0_f64.sqrt());
}

#[test]
fn a_mean_with_unknown_noise_is_students_and_the_noise_is_chi_squared() {
    let posterior = half_space(None, &Run::new());
    assert_interval(logarithms(&posterior), 100.0_f64.ln(), T_11 * 0.1 / 11.0_f64.sqrt());
    let noise = posterior.ensemble().interval("noise_log").unwrap();
    for (found, chi_squared) in [(noise.p05(), 19.675), (noise.p95(), 4.575)] {
        assert_relative_eq!(found, (0.12_f64 / chi_squared).sqrt(), max_relative = 0.04);
    }
}

#[test]
fn sigmas_that_are_too_small_and_a_budget_that_ends_each_get_a_warning() {
    let has = |posterior: &Posterior, concern| {
        posterior.warnings().iter().any(|warning| warning.concern() == concern)
    };
    assert!(has(&half_space(Some(0.01), &Run::new()), Concern::PoorFit));
    let short = half_space(Some(0.1), &Run::new().with_evaluations(800));
    assert!(!short.is_converged() && has(&short, Concern::Unconverged));
}

#[test]
fn the_vs30_of_a_half_space_is_as_certain_as_its_mean_rayleigh_velocity() {
    use dispersion::{Bounds, Curve, Datum, LayerBounds, Problem};
    // Of a Poisson solid.
    let ratio = (2.0 - 2.0 / 3.0_f64.sqrt()).sqrt();
    let data = (1..=16).map(|hz| Datum::new(Point::new(f64::from(hz)), 400.0).with_sigma(4.0));
    let layer = LayerBounds::half_space([100.0, 1000.0]).with_poisson([0.25; 2]);
    let problem = Problem::new(Curve::new(data).unwrap(), Bounds::new([layer]).unwrap()).unwrap();
    let posterior = problem.sample(&best(&problem), &sampler(), &Run::new()).unwrap();
    assert_interval(posterior.ensemble().interval("vs30_m_s").unwrap(), 400.0 / ratio, Z / ratio);
}

#[test]
fn a_layer_that_no_wave_reaches_keeps_its_prior() {
    use dispersion::{Bounds, Curve, Datum, LayerBounds, Problem};
    let data =
        (5..=12).map(|step| Datum::new(Point::new(f64::from(10 * step)), 185.0).with_sigma(3.0));
    let layers =
        [LayerBounds::new([40.0, 160.0], [100.0, 300.0]), LayerBounds::half_space([400.0, 1600.0])];
    let problem = Problem::new(Curve::new(data).unwrap(), Bounds::new(layers).unwrap()).unwrap();
    let posterior = problem.sample(&best(&problem), &sampler(), &Run::new()).unwrap();
    for (name, middle) in [("thickness1_m", 80.0_f64), ("vs2_m_s", 800.0)] {
        let column = posterior.ensemble().column(name).unwrap();
        let found = Interval::of(column.into_iter().map(f64::ln)).unwrap();
        assert_interval(found, middle.ln(), 0.9 * 2.0_f64.ln());
    }
}

#[test]
fn a_bodys_amplitude_has_the_spread_of_linear_least_squares() {
    let stations: Vec<f64> = (-40..=40).map(f64::from).collect();
    let field = Body::new(Shape::Dike, 1.0, 8.0, 0.0).unwrap().anomalies(&stations);
    let data =
        stations.iter().zip(&field).map(|(&x, f)| Station::on_line(x, 900.0 * f).with_sigma(2.0));
    let bounds = magnetic::Bounds::default()
        .with_depth([8.0; 2])
        .unwrap()
        .with_position([0.0; 2])
        .unwrap()
        .with_shape_factor([Shape::Dike.shape_factor(); 2])
        .unwrap()
        .with_background(magnetic::Background::None);
    let problem = magnetic::Problem::new(Survey::new(data).unwrap(), Shape::Dike, bounds).unwrap();
    let posterior = problem.sample(&best(&problem), &sampler(), &Run::new()).unwrap();
    // The angle adds an odd field to this even one, so it takes nothing from the amplitude.
    let deviation = 2.0 / field.iter().map(|f| f * f).sum::<f64>().sqrt();
    assert_interval(posterior.ensemble().interval("amplitude").unwrap(), 900.0, Z * deviation);
}

#[test]
fn an_interval_interpolates_between_ranks_in_any_order() {
    let mut values: Vec<f64> = (0..=50).map(f64::from).collect();
    Random::new(1).shuffle(&mut values);
    let interval = Interval::of(values).unwrap();
    assert_relative_eq!(
        [interval.p05(), interval.p50(), interval.p95()][..],
        [2.5, 25.0, 47.5][..]
    );
    assert_eq!(Interval::of([]), None);
}
