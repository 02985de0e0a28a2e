//! What the kernel refuses, and that what it accepts cannot break it.

use geophys_forward::dispersion::{Earth, Kind, Layer, Point, Solver, Wave};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

#[test]
fn an_impossible_layer_is_named_with_the_cause() {
    let (soil, rock) =
        (Layer::new(2.0, 400.0, 200.0, 1800.0), Layer::half_space(1800.0, 900.0, 2200.0));
    for (layer, cause) in [
        (Layer::new(0.008, 0.4, 0.2, 1.9), "vs is 0.2, too slow for m/s"),
        (Layer::new(8.0, 400.0, 200.0, 1.9), "density is 1.9, too light for kg/m³"),
        (Layer::new(8.0, 200.0, 400.0, 1900.0), "vp is 200 and vs is 400"),
        (Layer::new(-8.0, 400.0, 200.0, 1900.0), "thickness is -8"),
        (Layer::new(8.0, f64::NAN, 200.0, 1900.0), "vp is NaN"),
        (Layer::new(8.0, 1500.0, 0.0, 1000.0), "water can only lie on top"),
        (rock, "the last layer, and no other"),
    ] {
        let message = Earth::new([soil, layer, rock]).unwrap_err().to_string();
        assert!(message.starts_with("layer 2: ") && message.contains(cause), "{message}");
    }
    assert!(Earth::new([]).is_err());
    assert!(Earth::new([soil]).is_err());
    assert!(Earth::new(std::iter::repeat(soil)).is_err());
}

#[test]
fn a_bad_frequency_is_named() {
    for frequency in [0.0, -1.0, f64::NAN, f64::INFINITY] {
        let error = Solver::new([5.0, frequency].map(Point::new)).unwrap_err();
        assert!(error.to_string().starts_with("point 2: the frequency is"));
    }
    assert!(Solver::new(std::iter::repeat(Point::new(1.0))).is_err());
}

#[test]
fn a_stored_model_is_checked_as_it_is_read() {
    let earth = Earth::new([Layer::half_space(1800.0, 900.0, 2200.0)]).unwrap();
    let text = serde_json::to_string(&earth).unwrap();
    assert_eq!(
        text,
        r#"[{"thickness_m":null,"vp_m_s":1800.0,"vs_m_s":900.0,"density_kg_m3":2200.0}]"#
    );
    assert_eq!(serde_json::from_str::<Earth>(&text).unwrap(), earth);
    assert!(serde_json::from_str::<Earth>(&text.replace("900.0", "0.9")).is_err());
}

#[test]
fn extreme_but_valid_input_gives_finite_velocities() {
    let mut rng = ChaCha8Rng::seed_from_u64(5);
    for _ in 0..3000 {
        let mut between = |low: f64, high: f64| low * (high / low).powf(rng.random());
        let count = between(1.0, 30.0) as usize;
        let earth = Earth::new((1..=count).map(|layer| {
            let (vs, h) =
                (between(15.0, 8000.0), if layer < count { between(1e-4, 1e6) } else { 0.0 });
            Layer::new(h, vs * between(1.16, 100.0), vs, between(100.0, 2e4))
        }))
        .unwrap();
        let points: Vec<Point> = (0..24)
            .map(|i| {
                let wave = [Wave::Rayleigh, Wave::Love][i % 2];
                let point = Point::new(between(1e-4, 1e5)).with_wave(wave);
                point.with_mode([0, 0, 7][i % 3]).with_kind([Kind::Phase, Kind::Group][i / 12])
            })
            .collect();
        let mut solver = Solver::new(points.clone()).unwrap();
        for (velocity, point) in solver.velocities(&earth).iter().zip(points) {
            assert!(velocity.is_none_or(f64::is_finite), "{velocity:?} at {point:?} in {earth:?}");
        }
    }
}
