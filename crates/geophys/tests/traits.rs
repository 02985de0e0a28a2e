//! The traits that the public types promise. Losing one would break a dependent crate.

#![cfg(all(feature = "io", feature = "synth"))]

use std::fmt::Debug;

use geophys::process::{potential, waves};
use geophys::{forward, invert, io, metaheur, pareto, synth};

fn shared<T: Send + Sync + Debug>() {}
fn cloned<T: Send + Sync + Debug + Clone>() {}
fn stored<T: Send + Sync + Debug + Clone + serde::Serialize + serde::de::DeserializeOwned>() {}
fn error<T: Send + Sync + Clone + std::error::Error + 'static>() {}

macro_rules! each {
    ($promise:ident: $($type:ty),* $(,)?) => {
        $($promise::<$type>();)*
    };
}

#[test]
fn settings_models_and_results_can_be_stored() {
    use invert::{basin, density, dispersion, joint, magnetic, resistivity, trend};
    each!(stored: forward::dispersion::Earth, forward::resistivity::Earth, forward::magnetic::Body);
    each!(stored: forward::basin::Basin, forward::basin::Contrast, forward::prisms::Model);
    each!(stored: metaheur::Run, metaheur::Study, metaheur::Space, metaheur::Outcome);
    each!(stored: metaheur::Summary, metaheur::Sampler, metaheur::Samples, metaheur::PsoGa);
    each!(stored: metaheur::Annealing, metaheur::AntColony, metaheur::CmaEs);
    each!(stored: metaheur::Auto, metaheur::NelderMead, metaheur::QuasiNewton, pareto::Nsga3);
    each!(stored: metaheur::Checkpoint, invert::Checkpoint);
    each!(stored: metaheur::DifferentialEvolution, pareto::Nsga2, pareto::Front, pareto::Topsis);
    each!(stored: synth::Noise, synth::records::Line, invert::Inversion, invert::Posterior);
    each!(stored: invert::Survey, dispersion::Curve, resistivity::Sounding, trend::Norm);
    each!(stored: basin::Bounds, density::Bounds, dispersion::Bounds, magnetic::Bounds);
    each!(stored: resistivity::Bounds, basin::Search, density::Colony, joint::Search);
    each!(stored: basin::Fit, density::Fit, dispersion::Fit, joint::Fit, magnetic::Fit);
    each!(stored: resistivity::Fit, trend::Fit, magnetic::Ranking, joint::TradeOff);
    each!(stored: potential::MinimumCurvature, potential::ReductionToPole, potential::Section);
    each!(stored: potential::Gridded, potential::Reduced, potential::Profile);
    each!(stored: potential::Euler, potential::Sources, waves::Picker, waves::Picking);
    each!(stored: io::Options, io::SurveyKind, io::records::Acquisition, io::Loaded<waves::Record>);
}

#[test]
fn problems_and_solvers_can_be_cloned_and_shared_among_threads() {
    use invert::{basin, density, dispersion, joint, magnetic, resistivity, trend};
    each!(cloned: basin::Problem, density::Problem, dispersion::Problem, joint::Problem);
    each!(cloned: magnetic::Problem, resistivity::Problem, trend::Problem);
    each!(cloned: forward::basin::Solver, forward::dispersion::Solver, forward::prisms::Solver);
    each!(cloned: forward::resistivity::Solver, metaheur::Random, metaheur::Pheromone);
    each!(cloned: io::Source, io::Bytes, io::Csv);
    each!(shared: metaheur::Session, metaheur::Budget, metaheur::Tally, pareto::Session);
}

#[test]
fn errors_can_be_boxed_and_sent() {
    each!(error: forward::basin::Error, forward::dispersion::Error, forward::magnetic::Error);
    each!(error: forward::prisms::Error, forward::resistivity::Error, invert::Error, io::Error);
    each!(error: metaheur::Error, pareto::Error, potential::Error, waves::Error);
    each!(error: synth::NoiseError, synth::records::Error);
}
