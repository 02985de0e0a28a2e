//! The strategies reach the hard cases, and there splitting a model changes none of its data.

use approx::{assert_abs_diff_eq, assert_relative_eq};
use geophys_forward::basin::{self, Basin, Contrast};
use geophys_forward::dispersion::{Earth, Layer, Point, Solver, Wave};
use geophys_forward::prisms::{self, Prism};
use geophys_forward::resistivity::{self, Spacing};
use proptest::prelude::*;
use proptest::strategy::ValueTree;
use proptest::test_runner::TestRunner;
use synth::strategies::{
    Basins, ElasticEarths, MagneticBodies, Meshes, Prisms, RangeError, ResistivityEarths,
};

fn draws<S: Strategy>(strategy: Result<S, RangeError>) -> Vec<S::Value> {
    let (strategy, mut runner) = (strategy.unwrap(), TestRunner::deterministic());
    (0..400).map(|_| strategy.new_tree(&mut runner).unwrap().current()).collect()
}

/// The largest of the values over the smallest.
fn spread(values: impl Iterator<Item = f64> + Clone) -> f64 {
    values.clone().fold(0.0, f64::max) / values.fold(f64::INFINITY, f64::min)
}

#[test]
fn layered_strategies_reach_each_hard_case() {
    let earths = draws(ElasticEarths::default().strategy());
    let layers = || earths.iter().flat_map(Earth::layers);
    assert!(earths.iter().any(|earth| earth.layers().len() == 1));
    assert!(earths.iter().any(|earth| earth.layers().len() == 2 && earth.layers()[0].is_water()));
    assert!(earths.iter().any(|earth| earth.vs30() > 2.0 * earth.half_space().vs()));
    assert!(earths.iter().any(|earth| spread(earth.solid_layers().iter().map(Layer::vs)) > 50.0));
    assert_relative_eq!(spread(layers().filter_map(Layer::thickness)), 200.0 / 0.05);

    let earths = draws(ResistivityEarths::default().strategy());
    assert!(earths.iter().any(|earth| earth.layers().len() == 1));
    assert!(
        earths.iter().any(|earth| spread(earth.layers().iter().map(|l| l.resistivity())) > 9e4)
    );
    assert!(
        earths
            .iter()
            .any(|earth| spread(earth.layers().iter().filter_map(|l| l.thickness())) > 9e5)
    );
}

#[test]
fn potential_field_strategies_reach_each_hard_case() {
    let bodies = draws(MagneticBodies::default().strategy());
    assert!(spread(bodies.iter().map(|body| body.depth())) > 4e5);
    assert!(
        bodies.iter().any(|body| body.shape().derivative_order() == 2 && body.amplitude() < 0.0)
    );
    assert!(bodies.iter().any(|body| body.shape_factor() > 5.0));

    let basins = draws(Basins::default().strategy());
    assert!(basins.iter().any(|basin| basin.depths().len() == 1));
    assert!(basins.iter().any(|basin| basin.depths().contains(&0.0) && basin.ground()[0] != 0.0));
    assert!(
        basins.iter().any(|basin| basin.depths()[0] > 1e3 * (basin.edges()[1] - basin.edges()[0]))
    );

    let prisms = draws(Prisms::default().strategy());
    let sides = |p: &Prism| [p.easting(), p.northing(), p.elevation()].map(|[a, b]| b - a);
    assert!(prisms.iter().any(|prism| prism.mass() == 0.0));
    assert!(prisms.iter().map(sides).any(|[x, y, z]| x * y > 0.0 && z > 1e3 * x.max(y)));
    assert!(prisms.iter().map(sides).any(|[x, y, z]| z > 0.0 && 1e3 * z < x.min(y)));
    assert!(
        draws(Prisms::default().magnetic_strategy()).iter().any(|p| p.magnetisation()[2] < 0.0)
    );

    let models = draws(Meshes::default().density_strategy());
    assert!(models.iter().any(|model| model.mesh().cell_count() == 1));
    assert!(models.iter().any(|model| spread(model.mesh().widths()[2].iter().copied()) > 1e3));
    assert!(models.iter().any(|model| model.mesh().edges()[1][0] > 5e6));
    assert!(
        draws(Meshes::default().magnetic_strategy())
            .iter()
            .any(|m| m.susceptibilities().contains(&None))
    );
}

#[test]
fn parameters_are_obeyed_or_refused_by_name() {
    let earths = ElasticEarths::default().with_layers(2..=2).with_vs(200.0..=300.0);
    for earth in draws(earths.clone().with_water(0.0).with_slow_half_space(1.0).strategy()) {
        assert_eq!(earth.layers().len(), 3);
        assert!(earth.half_space().vs() >= 200.0);
        assert!(earth.layers().iter().all(|l| (earth.half_space().vs()..=300.0).contains(&l.vs())));
    }
    for (wrong, name) in [
        (earths.clone().with_vs(0.2..=0.9), "vs"),
        (earths.clone().with_thickness(9.0..=1.0), "thickness"),
        (earths.with_water(f64::NAN), "water"),
    ] {
        assert_eq!(wrong.strategy().err().unwrap().parameter(), name);
    }
}

#[test]
fn splitting_every_layer_changes_no_phase_velocity() {
    let modes = |frequency| [0, 1, 4].map(|mode| Point::new(frequency).with_mode(mode));
    let points = [0.3, 2.0, 11.0, 60.0, 400.0].map(modes).concat();
    let points: Vec<_> = points.iter().flat_map(|&p| [p, p.with_wave(Wave::Love)]).collect();
    let mut solver = Solver::new(points.clone()).unwrap();
    for earth in draws(ElasticEarths::default().strategy()) {
        let water = earth.layers().iter().copied().filter(Layer::is_water);
        let parts = earth.solid_layers().iter().flat_map(|layer| {
            let parts = layer.thickness().map_or([7.0, 0.0], |h| [0.3 * h, 0.7 * h]);
            parts.map(|h| Layer::new(h, layer.vp(), layer.vs(), layer.density()))
        });
        let split = solver.velocities(&Earth::new(water.chain(parts)).unwrap()).to_vec();
        // Thin fast plates cost digits, as the solver states.
        let tolerance = match spread(earth.solid_layers().iter().map(Layer::vs)) {
            ..10.0 => 2e-7,
            ..50.0 => 1e-4,
            _ => 2e-3,
        };
        for ((whole, split), point) in solver.velocities(&earth).iter().zip(split).zip(&points) {
            let error = (whole.unwrap_or(1.0) / split.unwrap_or(1.0) - 1.0).abs();
            assert!(error < tolerance, "{whole:?} and {split:?} at {point:?} in {earth:?}");
        }
    }
}

#[test]
fn splitting_every_layer_changes_no_sounding() {
    let mut solver = resistivity::Solver::new([0.1, 5.0, 3000.0].map(Spacing::wenner)).unwrap();
    for earth in draws(ResistivityEarths::default().strategy()) {
        let parts = earth.layers().iter().flat_map(|layer| {
            let parts = layer.thickness().map_or([7.0, 0.0], |h| [0.3 * h, 0.7 * h]);
            parts.map(|h| resistivity::Layer::new(h, layer.resistivity()))
        });
        let split =
            solver.apparent_resistivities(&resistivity::Earth::new(parts).unwrap()).to_vec();
        assert_relative_eq!(solver.apparent_resistivities(&earth), &split[..], max_relative = 1e-8);
    }
}

#[test]
fn a_basin_pulls_as_its_prisms_do_one_by_one() {
    for whole in draws(Basins::default().strategy()) {
        let stations = [[whole.edges()[0], whole.ground()[0]], [0.0, -3.0], [4e4, 300.0]];
        let mut solver = basin::Solver::new(stations, Contrast::constant(-300.0).unwrap()).unwrap();
        let mut rest = solver.gravity(&whole).to_vec();
        for (i, edges) in whole.edges().windows(2).enumerate() {
            let part = Basin::new(edges.to_vec(), [whole.depths()[i]]).unwrap();
            let part = part.with_ground([whole.ground()[i]]).unwrap();
            for (rest, gravity) in rest.iter_mut().zip(solver.gravity(&part)) {
                *rest -= gravity;
            }
        }
        assert_abs_diff_eq!(rest[..], [0.0; 3], epsilon = 1e-8);
    }
}

#[test]
fn a_prism_pulls_as_its_two_halves_do() {
    for whole in draws(Prisms::default().strategy()) {
        let ([west, east], y, z) = (whole.easting(), whole.northing(), whole.elevation());
        let cut = west + 0.3 * (east - west);
        let halves =
            [[west, cut], [cut, east]].map(|x| Prism::new(x, y, z, whole.density()).unwrap());
        let solver =
            prisms::Solver::new([[west, y[0], z[1]], [cut, y[1], z[0]], [0.0, 0.0, 5e3]]).unwrap();
        assert_relative_eq!(
            solver.gravity(&halves)[..],
            solver.gravity(&[whole])[..],
            epsilon = 1e-15,
            max_relative = 1e-6
        );
    }
}
