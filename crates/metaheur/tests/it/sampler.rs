//! The sampler, held to distributions whose quantiles are known.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};

use metaheur::{Error, Objective, Run, Sampler, Samples, Space, Stop, Variable, from_fn};
use proptest::prelude::*;

/// The normal distribution's 95% point.
const Z: f64 = 1.644_853_6;

fn sample(objective: &impl Objective, seed: u64) -> Samples {
    let sampler = Sampler::default().with_effective_size(3000);
    let samples = sampler.sample(objective, &Run::new().with_seed(seed)).unwrap();
    assert!(
        samples.is_converged() && samples.r_hat() <= 1.05 && samples.effective_size() >= 3000.0
    );
    samples
}

/// Holds the share of the points that `below` is true of to four standard errors.
#[track_caller]
fn assert_share(samples: &Samples, expected: f64, below: impl Fn(&[f64]) -> bool) {
    let found = samples.points().filter(|point| below(point)).count() as f64
        / samples.points().len() as f64;
    let error = (expected * (1.0 - expected) / 3000.0).sqrt();
    assert!((found - expected).abs() < 4.0 * error, "{found} for {expected}");
}

#[track_caller]
fn assert_normal(samples: &Samples, score: impl Fn(&[f64]) -> f64) {
    for (share, z) in [(0.05, -Z), (0.5, 0.0), (0.95, Z)] {
        assert_share(samples, share, |x| score(x) < z);
    }
}

#[test]
fn a_correlated_gaussian_gives_its_quantiles_along_and_across_its_ridge() {
    // Each variable is 0.99 of the one before plus noise, so each is standard normal.
    let fresh = |x: &[f64], i: usize| (x[i] - 0.99 * x[i - 1]) / (1.0 - 0.99_f64.powi(2)).sqrt();
    let cost = |x: &[f64]| 0.5 * (x[0] * x[0] + (1..8).map(|i| fresh(x, i).powi(2)).sum::<f64>());
    for seed in 0..3 {
        let samples =
            sample(&from_fn(Space::new([Variable::linear(-30.0, 50.0); 8]).unwrap(), cost), seed);
        (0..8).for_each(|i| assert_normal(&samples, |x| x[i]));
        (1..8).for_each(|i| assert_normal(&samples, |x| fresh(x, i)));
        assert!(samples.quantile(0.95).iter().all(|value| (value - Z).abs() < 0.16));
    }
}

#[test]
fn a_banana_gives_its_quantiles_out_to_its_tips() {
    let across = |x: &[f64]| (x[1] - x[0] * x[0]) / 0.05;
    let space = Space::new([Variable::linear(-8.0, 8.0), Variable::linear(-5.0, 70.0)]).unwrap();
    let banana = from_fn(space, |x: &[f64]| 0.5 * (x[0] * x[0] + across(x).powi(2)));
    for seed in 0..3 {
        let samples = sample(&banana, seed);
        assert_normal(&samples, |x| x[0]);
        assert_normal(&samples, across);
        // Chi-squared with one degree of freedom.
        assert_share(&samples, 0.95, |x| x[1] < 3.8415);
    }
}

#[test]
fn two_far_modes_of_unlike_widths_get_their_weights() {
    let ln_density = |x: &[f64], centre: f64, width: f64| {
        x.iter().map(|x| -0.5 * ((x - centre) / width).powi(2) - width.ln()).sum::<f64>()
    };
    let modes = from_fn(Space::new([Variable::linear(-20.0, 20.0); 5]).unwrap(), |x: &[f64]| {
        let [left, right] =
            [0.3_f64.ln() + ln_density(x, -8.0, 0.5), 0.7_f64.ln() + ln_density(x, 8.0, 0.25)];
        -left.max(right) - (-(left - right).abs()).exp().ln_1p()
    });
    for seed in 0..3 {
        let samples = sample(&modes, seed);
        assert_share(&samples, 0.3, |x| x[0] < 0.0);
        assert_share(&samples, 0.3 * 0.05, |x| x[1] < -8.0 - 0.5 * Z);
        assert_share(&samples, 0.3 + 0.7 * 0.95, |x| x[2] < 8.0 + 0.25 * Z);
    }
}

/// Chains that learn from their own points agree on tails of a third of the weight.
#[test]
fn the_defaults_keep_the_ends_of_a_thin_helix_in_ten_dimensions() {
    let across = |x: &[f64], i: usize| (x[i] - (1.5 * x[0] + i as f64).sin()) / 0.1;
    let helix = from_fn(Space::new([Variable::linear(-5.0, 5.0); 10]).unwrap(), |x: &[f64]| {
        0.5 * (x[0] * x[0] + (1..10).map(|i| across(x, i).powi(2)).sum::<f64>())
    });
    let shares = (0..8).map(|seed| {
        let samples = Sampler::default().sample(&helix, &Run::new().with_seed(seed)).unwrap();
        samples.points().filter(|x| x[0].abs() > Z).count() as f64 / samples.points().len() as f64
    });
    let share = shares.sum::<f64>() / 8.0;
    assert!((share - 0.1).abs() < 0.025, "{share}");
}

#[test]
fn with_no_data_the_points_are_uniform_in_each_variables_own_scale() {
    let variables = [
        Variable::linear(2.0, 6.0),
        Variable::log(1.0, 1e4),
        Variable::linear(7.0, 7.0),
        Variable::stepped(0.0, 30.0, 10.0),
    ];
    // NaN is a probability of 0.
    let flat = from_fn(
        Space::new(variables).unwrap(),
        |x: &[f64]| if x[0] > 4.0 { f64::NAN } else { 5.0 },
    );
    let samples = sample(&flat, 0);
    assert_share(&samples, 0.1, |x| x[0] < 2.2);
    assert_share(&samples, 0.25, |x| x[1] < 10.0);
    assert_share(&samples, 0.25, |x| x[3] == 30.0);
    assert!(samples.points().all(|x| x[0] <= 4.0 && x[2] == 7.0 && x[3] % 10.0 == 0.0));
}

#[test]
fn a_start_reveals_a_mode_too_narrow_to_be_found() {
    // The needle holds all but a billionth of the probability.
    let needle = from_fn(Space::new([Variable::linear(0.0, 1.0); 3]).unwrap(), |x: &[f64]| {
        (0.5 * x.iter().map(|x| ((x - 0.3) / 1e-4).powi(2)).sum::<f64>()).min(50.0)
    });
    let samples = Sampler::default().sample(&needle, &Run::new().with_start([0.3; 3])).unwrap();
    assert!(samples.is_converged());
    assert!(samples.quantile(0.95).iter().all(|x| ((x - 0.3) / 1e-4 - Z).abs() < 0.45));
}

fn bowl(size: usize) -> impl Objective {
    from_fn(Space::new(vec![Variable::linear(-9.0, 9.0); size]).unwrap(), |x: &[f64]| {
        x.iter().map(|x| x * x).sum()
    })
}

#[test]
fn the_threads_change_nothing_and_the_result_survives_being_stored() {
    let [one, two] = [1, 2].map(|threads| {
        Sampler::default().sample(&bowl(3), &Run::new().with_threads(threads)).unwrap()
    });
    assert_eq!(one, two);
    let mut stored = serde_json::to_value(&one).unwrap();
    assert_eq!(serde_json::from_value::<Samples>(stored.clone()).unwrap(), one);
    stored["costs"] = serde_json::json!([]);
    assert!(serde_json::from_value::<Samples>(stored).is_err());
}

#[test]
fn a_cancelled_run_and_one_with_no_cost_say_so() {
    let cancelled = Run::new().with_cancel(Arc::new(AtomicBool::new(true)));
    let samples = Sampler::default().sample(&bowl(3), &cancelled).unwrap();
    assert_eq!((samples.stop(), samples.is_converged()), (Stop::Cancelled, false));
    let nothing = from_fn(bowl(2).space().clone(), |_: &[f64]| f64::NAN);
    let refusal = Sampler::default().sample(&nothing, &Run::new().with_evaluations(500));
    assert!(matches!(refusal, Err(Error::NoCost { .. })));
    assert!(Sampler::default().with_chains(1).sample(&bowl(1), &Run::new()).is_err());
    let fixed = from_fn(Space::new([Variable::linear(2.0, 2.0)]).unwrap(), |x: &[f64]| x[0]);
    assert_eq!(Sampler::default().sample(&fixed, &Run::new()).unwrap().quantile(0.3), [2.0]);
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 60, rng_seed: proptest::test_runner::RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn a_small_budget_is_kept_to_and_is_not_called_converged(
        budget in prop_oneof![1..40_u64, 40..900_u64],
        size in 1..7_usize,
        starts in 0..3_usize,
        tempering: bool,
        seed: u64,
    ) {
        let (calls, bowl) = (AtomicU64::new(0), bowl(size));
        let counted = from_fn(bowl.space().clone(), |x: &[f64]| {
            calls.fetch_add(1, Ordering::Relaxed);
            assert!(x.iter().all(|x| x.abs() <= 9.0));
            bowl.cost(x)
        });
        let run = (0..starts).fold(Run::new(), |run, _| run.with_start(vec![0.5; size]));
        let sampler = Sampler::default().with_tempering(tempering).with_effective_size(2000);
        let samples = sampler.sample(&counted, &run.with_seed(seed).with_evaluations(budget)).unwrap();
        prop_assert_eq!(samples.evaluations(), calls.load(Ordering::Relaxed));
        prop_assert!(samples.evaluations() <= budget && !samples.is_converged());
        prop_assert!(samples.points().zip(samples.costs()).all(|(x, &cost)| bowl.cost(x) == cost));
    }
}
