//! The test cases by name, as the files that `invert` and `compare` read.

use geophys::forward::prisms::{MainField, Prism};
use geophys::forward::resistivity::Spacing;
use geophys::invert::trend::{Surface, Term};
use geophys::io::{self, Csv, Unit};
use geophys::synth::slab::Slab;
use geophys::synth::{basin, density, dispersion, joint, magnetic, resistivity, trend};

use super::Synthetic;
use crate::failure::{At, Result};

/// Makes a case from a seed.
type Maker = fn(u64) -> Result<Synthetic>;

pub const ALL: &[(&str, &str, Maker)] = &[
    ("model-a", "dispersion: one layer over a half-space", |_| {
        layered(&dispersion::Case::model_a())
    }),
    ("model-b", "dispersion: three layers over a half-space", |_| {
        layered(&dispersion::Case::model_b())
    }),
    ("tabriz", "dispersion: a published profile with a soft layer under a stiffer one", |_| {
        layered(&dispersion::Case::tabriz())
    }),
    ("random-earth", "dispersion: two to five layers, by the seed", |seed| {
        layered(&dispersion::Case::random(seed))
    }),
    ("dike", "magnetic: a dike 10 m deep", |_| body(&magnetic::Case::dike())),
    ("cylinder", "magnetic: a cylinder 14 m deep", |_| body(&magnetic::Case::cylinder())),
    ("sphere", "magnetic: a sphere 8 m deep, in total field", |_| body(&magnetic::Case::sphere())),
    ("random-body", "magnetic: any body, by the seed", |seed| body(&magnetic::Case::random(seed))),
    ("trend", "trend: a quadratic regional with an anomaly in one corner", |_| {
        regional(&trend::Case::published())
    }),
    ("basin", "basin: four depressions, at -250 kg/m³, after the description in a study", |_| {
        fill(&basin::Case::published())
    }),
    ("fine-basin", "basin: the same, made of prisms 8 times as narrow", |_| {
        fill(&basin::Case::published().with_subdivision(8))
    }),
    ("random-basin", "basin: 2 to 5 km deep, with an exponential contrast, by the seed", |seed| {
        fill(&basin::Case::random(seed).with_subdivision(5))
    }),
    ("t-and-l", "density: a T and an L, after Mohammadzadeh Shadmehri and others", |_| {
        blocks(&density::Case::letters())
    }),
    ("random-boxes", "density: three boxes, by the seed", |seed| {
        blocks(&density::Case::random(seed))
    }),
    ("cavities", "density: four cavities off the mesh, at field size", |_| {
        blocks(&density::Case::cavities())
    }),
    ("slab", "density: a slab that dips 45°, under level ground", |_| slab(0.0, false)),
    ("hilly-slab", "density: the same under 40 m of relief", |_| slab(40.0, false)),
    ("magnetic-slab", "susceptibility: that slab at 25° inclination", |_| slab(0.0, true)),
    ("hilly-magnetic-slab", "susceptibility: the same under 40 m of relief", |_| slab(40.0, true)),
    ("aquifer", "resistivity: a wet layer between soil and rock, by Schlumberger's array", |_| {
        Ok(sounding(&resistivity::Case::aquifer()))
    }),
    ("aquifer-wenner", "resistivity: the same, by Wenner's array", |_| {
        Ok(sounding(&resistivity::Case::aquifer().with_wenner()))
    }),
    ("random-sounding", "resistivity: three layers of type H, K, A or Q, by the seed", |seed| {
        Ok(sounding(&resistivity::Case::random(seed)))
    }),
    (
        "valley",
        "joint: the curve of sand and clay on rock, and with --out its sounding.csv",
        |_| site(&joint::Case::valley()),
    ),
    ("random-site", "joint: the same for three layers, by the seed", |seed| {
        site(&joint::Case::random(seed))
    }),
];

fn layered(case: &dispersion::Case) -> Result<Synthetic> {
    let mut bounds = Csv::new([
        "thickness_min",
        "thickness_max",
        "vs_min",
        "vs_max",
        "vp_min",
        "vp_max",
        "density",
        "units: m m/s kg/m3",
    ]);
    for ((thickness, vs), layer) in case.bounds().into_iter().zip(case.earth().layers()) {
        bounds.number(thickness.map(|range| range[0])).number(thickness.map(|range| range[1]));
        bounds
            .number(vs[0])
            .number(vs[1])
            .number(layer.vp())
            .number(layer.vp())
            .number(layer.density())
            .number(None)
            .end_row();
    }
    Ok(Synthetic {
        places: vec![("frequency_hz", case.frequencies())],
        values: ("velocity_m_s", case.velocities()),
        sigma: Some("sigma_m_s"),
        sounding: None,
        files: vec![
            ("model.csv", io::dispersion::write_model(case.earth()).into()),
            ("bounds.csv", bounds.into()),
        ],
    })
}

fn body(case: &magnetic::Case) -> Result<Synthetic> {
    let (shape, depth, factor) =
        (case.body().shape(), case.depth_bounds(), case.shape_factor_bounds());
    let bounds = format!(
        "body = \"{shape}\"\ndepth = {depth:?} # m\nshape_factor = {factor:?}\nposition = 0 # m\nbackground = \"none\"\n"
    );
    Ok(Synthetic {
        places: vec![("x_m", case.stations())],
        values: ("anomaly_nt", case.anomalies()),
        sigma: Some("sigma_nt"),
        sounding: None,
        files: vec![
            ("model.csv", io::magnetic::write_body(&case.body()).into()),
            ("bounds.toml", bounds.into_bytes()),
        ],
    })
}

fn fill(case: &basin::Case) -> Result<Synthetic> {
    Ok(Synthetic {
        places: vec![("x_m", case.stations())],
        values: ("gravity_mgal", case.gravity()),
        sigma: Some("sigma_mgal"),
        sounding: None,
        files: vec![
            ("model.csv", io::basin::write_basin(&case.basin()).into()),
            (
                "bounds.toml",
                format!("contrast = \"{}\" # kg/m3, and lengths in m\n", case.contrast())
                    .into_bytes(),
            ),
        ],
    })
}

fn regional(case: &trend::Case) -> Result<Synthetic> {
    let surface = Surface::new(
        [0.0; 2],
        [1e3; 2],
        case.terms().iter().map(|&(powers, value)| Term::new(powers, value)),
    )?;
    let column = |axis: usize| case.stations().iter().map(|station| station[axis]).collect();
    Ok(Synthetic {
        places: vec![("easting_m", column(0)), ("northing_m", column(1))],
        values: ("gravity_mgal", case.gravity()),
        sigma: None,
        sounding: None,
        files: vec![(
            "model.csv",
            io::trend::write_surface_in(&surface, Some(&Unit::new("mGal"))).into(),
        )],
    })
}

fn blocks(case: &density::Case) -> Result<Synthetic> {
    let (model, range, step) = (case.model(), case.density_bounds(), density::Case::STEP);
    let bounds =
        format!("mesh = \"mesh.msh\"\nrange = {range:?} # kg/m3\nstep = {step:?} # kg/m3\n");
    Ok(Synthetic {
        places: in_space(case.stations()),
        values: ("gravity_mgal", case.gravity()),
        sigma: Some("sigma_mgal"),
        sounding: None,
        files: vec![
            ("model.csv", io::density::write_prisms(case.prisms().iter().copied()).into()),
            ("model.den", io::density::write_model(&model).into()),
            ("mesh.msh", io::density::write_mesh(model.mesh()).into()),
            ("bounds.toml", bounds.into()),
        ],
    })
}

fn slab(relief: f64, is_magnetic: bool) -> Result<Synthetic> {
    let slab = Slab::default().with_relief(relief);
    let field = MainField::new(50_000.0, 25.0, 0.0).at("the main field")?;
    let (values, sigma, model, bounds) = if is_magnetic {
        let twin =
            |own: Prism| ([own.easting(), own.northing(), own.elevation()], Slab::SUSCEPTIBILITY);
        let model = io::susceptibility::write_prisms(slab.prisms().into_iter().map(twin));
        let bounds =
            "field = [50000, 25, 0] # nT, inclination, declination\nrange = [0, 0.1] # SI\n";
        (("anomaly_nt", slab.anomaly(field)), "sigma_nt", model, bounds)
    } else {
        let model = io::density::write_prisms(slab.prisms());
        (("gravity_mgal", slab.gravity()), "sigma_mgal", model, "range = [0, 1000] # kg/m3\n")
    };
    Ok(Synthetic {
        places: in_space(&slab.stations()),
        values,
        sigma: Some(sigma),
        sounding: None,
        files: vec![("model.csv", model.into()), ("bounds.toml", bounds.into())],
    })
}

fn in_space(stations: &[[f64; 3]]) -> Vec<(&'static str, Vec<f64>)> {
    let column =
        |(axis, name)| (name, stations.iter().map(|station: &[f64; 3]| station[axis]).collect());
    ["easting_m", "northing_m", "elevation_m"].into_iter().enumerate().map(column).collect()
}

fn sounding(case: &resistivity::Case) -> Synthetic {
    let column = |half: fn(&Spacing) -> f64| case.spacings().iter().map(half).collect();
    Synthetic {
        places: vec![("ab2_m", column(Spacing::ab2)), ("mn2_m", column(Spacing::mn2))],
        values: ("apparent_ohm_m", case.apparent_resistivities()),
        sigma: Some("sigma_ohm_m"),
        sounding: None,
        files: vec![("model.csv", io::resistivity::write_model(case.earth()).into())],
    }
}

fn site(case: &joint::Case) -> Result<Synthetic> {
    let model = io::joint::write_model(case.dispersion().earth(), case.resistivity().earth());
    Ok(Synthetic {
        sounding: Some(Box::new(sounding(case.resistivity()))),
        files: vec![("model.csv", model.into())],
        ..layered(case.dispersion())?
    })
}
