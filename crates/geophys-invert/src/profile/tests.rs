//! The sampler against posteriors that are known by other means.

use metaheur::{Random, Run, Sampler, Stop};

use super::{Prior, Profile, StepKind, Target, sample};

/// Two data: the Vs-like value at one place, and a curved function of a deeper one and a nuisance.
struct Toy {
    prior: Prior,
    /// Of both data. An infinite one leaves the prior.
    sigma: f64,
}

impl Toy {
    fn new(sigma: f64) -> Self {
        let kinds = vec![
            StepKind { share: 0.7, mean: 0.0, drift: 0.4, deviation: 0.2 },
            StepKind { share: 0.3, mean: 0.5, drift: 0.0, deviation: 0.6 },
        ];
        let (surface, limits) = ([0.0, 0.5], [-9.0, 9.0]);
        let prior = Prior {
            scale_depth: 1.0,
            deepest: 6.0,
            rate: 1.5,
            dispersion: 3.0,
            kinds,
            surface,
            limits,
            nuisances: 3,
        };
        Self { prior, sigma }
    }
}

impl Target for Toy {
    fn prior(&self) -> &Prior {
        &self.prior
    }

    /// The rest are 0, which keeps the estimate of the noise at the sigma.
    fn residual_count(&self) -> usize {
        20
    }

    fn residuals(&self, profile: &Profile, residuals: &mut [f64]) -> f64 {
        let curved = profile.value_at(1.5).exp() * (1.0 + profile.layering.nuisances[0].powi(2));
        residuals[0] = (profile.value_at(0.4) - 0.3) / self.sigma;
        residuals[1] = 0.2 * (curved - 5.0) / self.sigma;
        0.0
    }

    fn monitored(&self, profile: &Profile) -> Vec<f64> {
        let layers = profile.values.len() as f64;
        vec![layers, profile.value_at(0.1), profile.value_at(1.0), profile.layering.nuisances[0]]
    }
}

/// The means and the mean squares of the monitored quantities.
fn moments<'a>(toy: &Toy, weighted: impl Iterator<Item = (&'a Profile, f64)>) -> [[f64; 2]; 4] {
    let mut sums = [[0.0; 2]; 4];
    let mut total = 0.0;
    for (profile, weight) in weighted {
        total += weight;
        for (sum, value) in sums.iter_mut().zip(toy.monitored(profile)) {
            *sum = [sum[0] + weight * value, sum[1] + weight * value * value];
        }
    }
    sums.map(|sum| sum.map(|sum| sum / total))
}

#[test]
fn the_chains_agree_with_importance_sampling_from_the_prior() {
    for sigma in [f64::INFINITY, 0.1] {
        let toy = Toy::new(sigma);
        let mut random = Random::new(1);
        let from_the_prior: Vec<_> =
            (0..300_000).filter_map(|_| toy.prior.draw(&mut random)).collect();
        let likelihood = |profile: &Profile| {
            let mut residuals = [0.0; 2];
            toy.residuals(profile, &mut residuals);
            (-0.5 * (residuals[0].powi(2) + residuals[1].powi(2))).exp()
        };
        let expected = moments(&toy, from_the_prior.iter().map(|own| (own, likelihood(own))));

        let drawn =
            sample(&toy, &Sampler::default().with_effective_size(6000), &Run::new()).unwrap();
        assert_eq!((drawn.stop, drawn.level), (Stop::Finished, 1.0));
        let found = moments(&toy, drawn.draws.iter().map(|draw| (&draw.profile, 1.0)));
        for ([mean, square], [own_mean, own_square]) in expected.into_iter().zip(found) {
            let deviation = (square - mean * mean).sqrt();
            let own_deviation = (own_square - own_mean * own_mean).sqrt();
            assert!((own_mean - mean).abs() < 0.06 * deviation, "{sigma}: {found:?} {expected:?}");
            assert!(
                (own_deviation / deviation - 1.0).abs() < 0.06,
                "{sigma}: {found:?} {expected:?}"
            );
        }
    }
}
