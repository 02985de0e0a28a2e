//! Derivatives against central differences, closed forms and Euler's identities.

use approx::{assert_abs_diff_eq, assert_relative_eq};
use geophys_forward::dispersion::{Earth, Kind, Layer, Point, SensitivitySolver, Solver, Wave};
use geophys_forward::magnetic::Body;
use geophys_forward::resistivity::{self, Spacing};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use synth::strategies::{ElasticEarths, MagneticBodies, ResistivityEarths};

/// For what is taken from the solver's group velocities. Those of a mode in a thick buried layer are
/// good only to some parts in 100,000.
const GROUP_TOLERANCE: f64 = 1e-3;

fn points(kind: Kind) -> Vec<Point> {
    let modes =
        |frequency| [0, 1, 3].map(|mode| Point::new(frequency).with_mode(mode).with_kind(kind));
    let rayleigh = [0.7, 4.0, 23.0, 130.0].map(modes).concat();
    rayleigh.iter().flat_map(|&point| [point, point.with_wave(Wave::Love)]).collect()
}

fn properties(layer: &Layer) -> [f64; 4] {
    [layer.thickness().unwrap_or(0.0), layer.vp(), layer.vs(), layer.density()]
}

/// For each point, each layer's derivatives with respect to the logarithms of its properties.
fn logarithmic_kernels(earth: &Earth, points: &[Point]) -> Vec<Option<Vec<[f64; 4]>>> {
    let mut solver = SensitivitySolver::new(points.iter().copied()).unwrap();
    let rows = solver.sensitivities(earth).unwrap().map(|row| {
        let layers = row?.iter().zip(earth.layers()).map(|(by, layer)| {
            let [h, vp, vs, density] = properties(layer);
            [h * by.thickness(), vp * by.vp(), vs * by.vs(), density * by.density()]
        });
        Some(layers.collect())
    });
    rows.collect()
}

/// The solver's phase velocities, and then the group velocities `c² / Σ v·∂c/∂v`. The solver's own have too
/// few digits to be differenced.
fn phases_and_groups(earth: &Earth) -> Vec<Option<f64>> {
    let points = points(Kind::Phase);
    let phases = Solver::new(points.clone()).unwrap().velocities(earth).to_vec();
    let groups =
        logarithmic_kernels(earth, &points).into_iter().zip(&phases).map(|(kernel, &phase)| {
            Some(phase?.powi(2) / kernel?.iter().map(|[_, vp, vs, _]| vp + vs).sum::<f64>())
        });
    phases.iter().copied().chain(groups).collect()
}

/// The hard cases, short of the thin fast plates that cost the solver digits.
fn earths() -> impl Strategy<Value = Earth> {
    ElasticEarths::default().with_vs(100.0..=1400.0).strategy().unwrap()
}

fn spacings() -> [Spacing; 4] {
    [(0.5, 0.0), (6.0, 2.0), (80.0, 0.01), (1500.0, 100.0)].map(|(ab2, mn2)| Spacing::new(ab2, mn2))
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 110,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        max_shrink_iters: 0,
        ..ProptestConfig::default()
    })]

    #[test]
    fn velocities_change_as_their_kernels_say(earth in earths()) {
        let points = [points(Kind::Phase), points(Kind::Group)].concat();
        let velocities = phases_and_groups(&earth);
        let kernels = logarithmic_kernels(&earth, &points);
        for (layer, property) in (0..4 * earth.layers().len()).map(|n| (n / 4, n % 4)) {
            let scaled = |factor: f64| {
                let mut layers = earth.layers().to_vec();
                let mut values = properties(&layers[layer]);
                values[property] *= factor;
                layers[layer] = Layer::new(values[0], values[1], values[2], values[3]);
                phases_and_groups(&Earth::new(layers).unwrap())
            };
            // A long step blurs two modes that nearly touch, and a short one magnifies rounding.
            let pairs = [1e-2, 1e-3, 1e-4, 1e-5, 1e-6, 1e-7].map(|step| (step, scaled(1.0 - step), scaled(1.0 + step)));
            for (i, kernel) in kernels.iter().enumerate() {
                prop_assert_eq!(kernel.is_some(), velocities[i].is_some());
                let Some(kernel) = kernel else { continue };
                let found = kernel[layer][property];
                let errors = pairs.iter().filter_map(|(step, lower, upper)| {
                    let difference = (upper[i]? - lower[i]?) / (2.0 * step);
                    Some((found - difference).abs() / (velocities[i]?.abs() + found.abs()))
                });
                let error = errors.reduce(f64::min).unwrap_or(0.0);
                prop_assert!(error < 1e-4, "{:?}, layer {layer}, property {property}: {found}, {error}", points[i]);
            }
        }
    }

    /// Scaling all densities changes nothing, scaling lengths and speeds together scales the velocity,
    /// and scaling lengths alone is scaling frequency.
    #[test]
    fn dispersion_kernels_obey_eulers_identities(earth in earths()) {
        let solve = |kind| Solver::new(points(kind)).unwrap().velocities(&earth).to_vec();
        let (phases, groups) = (solve(Kind::Phase), solve(Kind::Group));
        for (kind, velocities) in [(Kind::Phase, &phases), (Kind::Group, &groups)] {
            for (i, kernel) in logarithmic_kernels(&earth, &points(kind)).iter().enumerate() {
                let Some(kernel) = kernel else { continue };
                let [h, vp, vs, density] = [0, 1, 2, 3].map(|p| kernel.iter().map(|layer| layer[p]).sum::<f64>());
                let tolerance = 1e-5 * kernel.as_flattened().iter().map(|term| term.abs()).sum::<f64>();
                assert_abs_diff_eq!(density, 0.0, epsilon = tolerance);
                let loose = tolerance.max(GROUP_TOLERANCE * phases[i].unwrap());
                assert_abs_diff_eq!(h + vp + vs, velocities[i].unwrap(), epsilon = loose);
                if kind == Kind::Phase {
                    assert_abs_diff_eq!(h + vp + vs, phases[i].unwrap(), epsilon = tolerance);
                    let expected = phases[i].unwrap().powi(2) / groups[i].unwrap();
                    assert_abs_diff_eq!(vp + vs, expected, epsilon = loose);
                }
            }
        }
    }

    /// With `x = c²/Vs²` and `g = Vs²/Vp²`, `x³ − 8x² + (24 − 16g)·x − 16·(1 − g) = 0`.
    #[test]
    fn a_uniform_earth_has_the_derivatives_of_rayleighs_cubic(ratio in 1.2..12.0_f64, layers in 0..400_usize) {
        let cover = vec![Layer::new(0.5, 300.0 * ratio, 300.0, 2000.0); layers];
        let earth = Earth::new(cover.into_iter().chain([Layer::half_space(300.0 * ratio, 300.0, 2000.0)])).unwrap();
        let points = [Point::new(9.0), Point::new(9.0).with_kind(Kind::Group), Point::new(1e5)];
        let c = Solver::new(points).unwrap().velocities(&earth)[0].unwrap();
        let (x, g) = ((c / 300.0).powi(2), ratio.powi(-2));
        let by_vp = c * g / x * 16.0 * (1.0 - x) / (3.0 * x * x - 16.0 * x + 24.0 - 16.0 * g);
        for kernel in logarithmic_kernels(&earth, &points) {
            let kernel = kernel.unwrap();
            let sums = [0, 1, 2, 3].map(|p| kernel.iter().map(|layer| layer[p]).sum::<f64>());
            assert_abs_diff_eq!(sums[..], [0.0, by_vp, c - by_vp, 0.0], epsilon = 1e-6 * c);
        }
    }

    /// On a half-space, Euler's identity is the closed form: a derivative of 1.
    #[test]
    fn soundings_change_as_their_kernels_say(earth in ResistivityEarths::default().strategy().unwrap()) {
        let mut solver = resistivity::Solver::new(spacings()).unwrap();
        let apparent = solver.apparent_resistivities(&earth).to_vec();
        let mut derivatives = resistivity::SensitivitySolver::new(spacings()).unwrap();
        for (i, kernel) in derivatives.sensitivities(&earth).unwrap().enumerate() {
            let mut sum = 0.0;
            for (index, (by, layer)) in kernel.iter().zip(earth.layers()).enumerate() {
                let (h, rho) = (layer.thickness().unwrap_or(0.0), layer.resistivity());
                let mut at = |h, rho| {
                    let mut layers = earth.layers().to_vec();
                    layers[index] = resistivity::Layer::new(h, rho);
                    solver.apparent_resistivities(&resistivity::Earth::new(layers).unwrap())[i]
                };
                let differences = [at(h * 1.0001, rho) - at(h * 0.9999, rho), at(h, rho * 1.0001) - at(h, rho * 0.9999)];
                let found = [h * by.thickness(), rho * by.resistivity()];
                assert_abs_diff_eq!(found[..], differences.map(|d| d / 2e-4)[..], epsilon = 1e-5 * apparent[i]);
                sum += found[1];
            }
            assert_relative_eq!(sum, apparent[i], max_relative = 1e-8);
        }
    }

    #[test]
    fn anomalies_change_as_their_kernels_say(body in MagneticBodies::default().strategy().unwrap()) {
        // Clear of the ends of the shape factor's range, so that it can be varied.
        let body = body.with_shape_factor(body.shape_factor().clamp(0.2, 5.9)).unwrap();
        let stations = [-4.0, -0.7, 0.0, 0.3, 1.0, 9.0].map(|u| body.position() + u * body.depth());
        let values = [body.amplitude(), body.depth(), body.angle(), body.shape_factor(), body.position()];
        let units = [body.amplitude(), body.depth(), 50.0, 0.1, body.depth()];
        let peak = body.anomalies(&stations).iter().fold(0.0, |peak, value| value.abs().max(peak));
        for (parameter, unit) in units.into_iter().enumerate() {
            let [lower, upper] = [-1e-4, 1e-4].map(|step| {
                let mut values = values;
                values[parameter] += step * unit;
                let [amplitude, depth, angle, factor, position] = values;
                let moved = Body::new(body.shape(), amplitude, depth, angle).unwrap();
                moved.with_shape_factor(factor).unwrap().with_position(position).unwrap().anomalies(&stations)
            });
            for (i, by) in body.sensitivities(&stations).enumerate() {
                let found = [by.amplitude(), by.depth(), by.angle(), by.shape_factor(), by.position()][parameter];
                assert_relative_eq!(found * unit, (upper[i] - lower[i]) / 2e-4, epsilon = 1e-5 * peak, max_relative = 1e-5);
            }
        }
    }
}

#[test]
fn a_second_model_of_the_same_size_allocates_nothing() {
    let cover = |vs| vec![Layer::new(6.0, 3.0 * vs, vs, 1800.0); 40];
    let [first, second] = [2000.0, 150.0].map(|vs| {
        Earth::new(cover(vs).into_iter().chain([Layer::half_space(1500.0, 700.0, 2000.0)])).unwrap()
    });
    let layers = [resistivity::Layer::new(2.0, 5.0), resistivity::Layer::half_space(9.0)];
    let conductor = resistivity::Earth::new(layers).unwrap();
    let mut waves = SensitivitySolver::new(points(Kind::Group)).unwrap();
    let mut soundings = resistivity::SensitivitySolver::new(spacings()).unwrap();
    assert!(waves.sensitivities(&first).is_ok() && soundings.sensitivities(&conductor).is_ok());
    let counts = allocation_counter::measure(|| {
        assert!(
            waves.sensitivities(&second).unwrap().all(|row| row.is_none_or(|row| row.len() == 41))
        );
        assert_eq!(soundings.sensitivities(&conductor).unwrap().len(), 4);
    });
    assert_eq!(counts.count_total, 0);
}

#[test]
fn too_many_sensitivities_are_refused() {
    let cover = vec![Layer::new(1.0, 400.0, 200.0, 1800.0); 9999];
    let earth = Earth::new(cover.into_iter().chain([Layer::half_space(900.0, 400.0, 2000.0)]));
    let mut solver = SensitivitySolver::new(vec![Point::new(1.0); 1001]).unwrap();
    let error = solver.sensitivities(&earth.unwrap()).err().unwrap();
    assert!(error.to_string().starts_with("1001 points and 10000 layers"));
}
