use std::f64::consts::TAU;

use fearless_simd::{f32x16, f64x8, prelude::*};

use super::medium::{CUT_OFF, Medium};
use super::number::{WIDEST, Whole};
use super::pool::{Pool, Roots};
use super::schedule::Schedule;
use super::{Earth, Error, Kind, Point, Wave, confirm, folds, group};
use crate::Instructions;
use crate::instructions::{LANES, dispatch};

/// Computes phase and group velocities at a fixed list of [`Point`]s, for one model after another.
///
/// The points may mix waves, modes and kinds, in any order and with repeats. Reordering them changes
/// no bit of any velocity, and neither does what the solver computed before. Phase velocities are
/// good to 1e-7, relative, and typically to 1e-10. A thin plate more than 10 times as fast as the
/// wave costs digits: concrete on peat is good to a few parts in 100,000, and centimetres of rock 50
/// to 60 times as fast as the soil have cost 2 parts in 1,000.
///
/// A solver allocates only when it meets a model with more layers than any before it. Clone it to
/// give each thread its own.
#[derive(Clone, Debug)]
pub struct Solver {
    instructions: Instructions,
    branches: Vec<Branch>,
    medium: Medium,
    work: Work,
    velocities: Vec<Option<f64>>,
}

/// The searches and what they found: the scouts', and then those in double precision.
#[derive(Clone, Debug)]
struct Work {
    scouts: Pool<f32>,
    scouted: Roots<f32>,
    pool: Pool<f64>,
    roots: Roots<f64>,
    /// The phase velocity at each root.
    phases: Vec<f64>,
}

/// All that is wanted of one mode of one wave.
#[derive(Clone, Debug)]
struct Branch {
    wave: Wave,
    mode: u32,
    /// The distinct angular frequencies, highest first.
    omegas: Vec<f64>,
    /// For double precision, and for single.
    schedules: [Schedule; 2],
    phase: Vec<Wanted>,
    group: Vec<Wanted>,
}

/// Which root serves which point.
#[derive(Clone, Copy, Debug)]
struct Wanted {
    slot: usize,
    point: usize,
}

impl Solver {
    /// The most points in one solver.
    pub const MAX_POINTS: usize = super::MAX_POINTS;

    /// Plans the work for these points.
    ///
    /// # Errors
    ///
    /// If a frequency is outside [`Point::FREQUENCIES`], or there are too many points.
    pub fn new(points: impl IntoIterator<Item = Point>) -> Result<Self, Error> {
        let mut points: Vec<_> =
            points.into_iter().take(Self::MAX_POINTS + 1).enumerate().collect();
        if points.len() > Self::MAX_POINTS {
            return Err(Error::TooManyPoints);
        }
        let invalid = points.iter().find(|(_, p)| !Point::FREQUENCIES.contains(&p.frequency()));
        if let Some(&(point, invalid)) = invalid {
            return Err(Error::Frequency { point, value: invalid.frequency() });
        }
        let branch = |point: &Point| (point.wave(), point.mode());
        points.sort_by(|(_, a), (_, b)| {
            branch(a).cmp(&branch(b)).then(b.frequency().total_cmp(&a.frequency()))
        });
        let branches: Vec<Branch> =
            points.chunk_by(|(_, a), (_, b)| branch(a) == branch(b)).map(Branch::new).collect();
        let longest = branches.iter().map(|branch| branch.omegas.len()).max().unwrap_or(0);
        Ok(Self {
            instructions: Instructions::best(),
            branches,
            medium: Medium::default(),
            work: Work {
                scouts: Pool::new(longest),
                scouted: Roots::new(longest),
                pool: Pool::new(longest),
                roots: Roots::new(longest),
                phases: vec![0.0; longest],
            },
            velocities: vec![None; points.len()],
        })
    }

    /// Runs on these instructions in place of the best ones.
    #[must_use]
    pub fn with_instructions(self, instructions: Instructions) -> Self {
        Self { instructions, ..self }
    }

    /// The velocity at each point in m/s, in the order given; `None` where the mode does not exist.
    pub fn velocities(&mut self, earth: &Earth) -> &[Option<f64>] {
        self.medium.load(earth);
        let Self { branches, medium, work, velocities, .. } = self;
        for branch in branches {
            dispatch!(self.instructions.level(), simd => {
                branch.find_roots(simd, medium, work);
                branch.write_velocities(simd, medium, work, velocities);
            });
        }
        &self.velocities
    }
}

impl Branch {
    /// `points` are of one branch, by descending frequency, each with its place in the output.
    fn new(points: &[(usize, Point)]) -> Self {
        let (mut omegas, mut phase, mut group) = (Vec::new(), Vec::new(), Vec::new());
        for &(index, point) in points {
            let omega = TAU * point.frequency();
            if omegas.last() != Some(&omega) {
                omegas.push(omega);
            }
            let wanted = Wanted { slot: omegas.len() - 1, point: index };
            match point.kind() {
                Kind::Phase => phase.push(wanted),
                Kind::Group => group.push(wanted),
            }
        }
        let (first, schedules) =
            (points[0].1, [LANES, WIDEST].map(|lanes| Schedule::new(&omegas, lanes)));
        Self { wave: first.wave(), mode: first.mode(), omegas, schedules, phase, group }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn find_roots<S: Simd>(&self, simd: S, medium: &Medium, work: &mut Work) {
        let (Work { scouts, scouted, pool, roots, phases }, branch) =
            (work, (self.wave, self.mode));
        if medium.suits_scouts() {
            self.search::<S, f32x16<S>>(simd, medium, scouts, scouted);
            confirm::confirm(simd, medium, branch, &self.omegas, scouted, pool, &mut roots.t);
            pool.solve::<S, f64x8<S>>(simd, medium, branch, false, roots);
        } else {
            self.search::<S, f64x8<S>>(simd, medium, pool, roots);
        }
        for (phase, &t) in phases[..self.omegas.len()].iter_mut().zip(&roots.t) {
            *phase = medium.velocity(t);
        }
        // A Love wave's group velocity is always positive, so its branches never fold.
        if self.wave == Wave::Rayleigh {
            folds::take_slowest(simd, medium, self.mode, &self.omegas, pool, roots, phases);
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn search<S: Simd, V: Whole<S>>(
        &self,
        simd: S,
        medium: &Medium,
        pool: &mut Pool<V::Element>,
        roots: &mut Roots<V::Element>,
    ) {
        let Schedule { anchors, stages } = &self.schedules[usize::from(V::SINGLE)];
        let branch = (self.wave, self.mode);
        pool.add(
            &anchors.cold_start::<S, V>(simd, medium, self.mode),
            V::first(simd, anchors.count),
        );
        for stage in stages {
            pool.solve::<S, V>(simd, medium, branch, true, roots);
            for steps in stage {
                pool.add(
                    &steps.start::<S, V>(simd, medium, &roots.t),
                    V::first(simd, steps.group.count),
                );
            }
        }
        pool.solve::<S, V>(simd, medium, branch, false, roots);
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn write_velocities<S: Simd>(
        &self,
        simd: S,
        medium: &Medium,
        work: &Work,
        velocities: &mut [Option<f64>],
    ) {
        let roots = &work.roots.t;
        for wanted in &self.phase {
            velocities[wanted.point] =
                (roots[wanted.slot] <= CUT_OFF).then_some(work.phases[wanted.slot]);
        }
        // Vectors are filled by distinct root, so that a repeated point changes no other's bits.
        let mut repeats = self.group.chunk_by(|a, b| a.slot == b.slot).peekable();
        while let Some(&first) = repeats.peek() {
            let mut lanes = [first; LANES];
            for (lane, next) in lanes.iter_mut().zip(repeats.by_ref()) {
                *lane = next;
            }
            let omega = f64x8::from_fn(simd, |lane| self.omegas[lanes[lane][0].slot]);
            let t = f64x8::from_fn(simd, |lane| roots[lanes[lane][0].slot]);
            let group = group::velocities(simd, medium, self.wave, omega, t.min(CUT_OFF));
            for (lane, points) in lanes.iter().enumerate() {
                for wanted in *points {
                    let exists = t[lane] <= CUT_OFF && group[lane].is_finite();
                    velocities[wanted.point] = exists.then_some(group[lane]);
                }
            }
        }
    }
}
