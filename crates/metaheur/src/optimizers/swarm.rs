//! The flight of a particle swarm, laid out so that one vectorised loop moves every particle.

use std::iter::repeat_n;

use super::population::{Population, confine};
use super::pso::CONSTRICTION;
use crate::vectorised::vectorised;
use crate::{Inertia, Pso, Random, Search, Topology};

pub(super) struct Swarm {
    settings: Pso,
    random: Random,
    /// Each particle's best position.
    pub(super) bests: Population,
    positions: Vec<f64>,
    velocities: Vec<f64>,
    /// The best position among each particle's neighbours.
    leaders: Vec<f64>,
    /// For each number of `positions`, its particle's angle on the ring; 2³² is a full turn.
    angles: Vec<u32>,
    /// Room for the particles that have improved.
    improved: Vec<usize>,
    evaluated: bool,
}

impl Swarm {
    pub(super) fn new(settings: &Pso, bests: Population, mut random: Random) -> Self {
        let limit = settings.velocity_limit;
        let angles = (0..bests.len() as u32).map(|at| at * (u32::MAX / bests.len() as u32));
        Self {
            settings: settings.clone(),
            velocities: bests.positions.iter().map(|x| limit * (random.uniform() - x)).collect(),
            random,
            positions: bests.positions.clone(),
            leaders: bests.positions.clone(),
            angles: angles.flat_map(|angle| repeat_n(angle, bests.dimensions)).collect(),
            improved: vec![0; bests.len()],
            bests,
            evaluated: false,
        }
    }

    /// Puts a particle at rest on a position that has its cost, and makes that its best.
    pub(super) fn place(&mut self, particle: usize, position: &[f64], cost: f64) {
        let row = particle * position.len()..(particle + 1) * position.len();
        self.positions[row.clone()].copy_from_slice(position);
        self.velocities[row].fill(0.0);
        self.bests.set(particle, position, cost);
        self.evaluated = true;
    }

    fn find_leaders(&mut self, spent: f64) {
        let Self { bests, leaders, .. } = self;
        let (size, dimensions) = (bests.len(), bests.dimensions);
        let reach = match self.settings.topology {
            Topology::Global => size,
            Topology::Ring => 1,
            Topology::Growing => 1 + (2.0 * spent * spent * size as f64) as usize,
        };
        if 2 * reach + 1 >= size {
            leaders.clear();
            leaders.extend_from_slice(bests.position(bests.best_of(0..size)));
            while leaders.len() < size * dimensions {
                leaders.extend_from_within(..leaders.len().min(size * dimensions - leaders.len()));
            }
            return;
        }
        let wrap = |at: usize| if at < size { at } else { at - size };
        let scan = |first: usize| bests.best_of((first..first + 2 * reach + 1).map(wrap));
        // The window slides round the ring, and is scanned again only when it loses its best.
        let mut leader = scan(0);
        for first in 0..size {
            leaders[wrap(first + reach) * dimensions..][..dimensions]
                .copy_from_slice(bests.position(leader));
            leader = if leader == first {
                scan(first + 1)
            } else {
                bests.best_of([leader, wrap(first + 2 * reach + 1)])
            };
        }
    }

    fn fly(&mut self, spent: f64) {
        let Self { settings, random, bests, positions, velocities, leaders, angles, .. } = self;
        let inertia = match settings.inertia {
            Inertia::Constriction => CONSTRICTION,
            Inertia::Falling { from, to } => from + spent * (to - from),
            Inertia::Random => {
                for velocity in velocities.chunks_exact_mut(bests.dimensions) {
                    let weight = random.between(0.5, 1.0);
                    velocity.iter_mut().for_each(|v| *v *= weight);
                }
                1.0
            }
        };
        let targets = [&bests.positions[..], leaders];
        let seed = random.seed();
        let settings = &Pso { straight: settings.straight * spent, ..settings.clone() };
        let outside = step(settings, inertia, seed, angles, targets, positions, velocities);
        if !outside {
            return;
        }
        for (x, v) in positions.iter_mut().zip(velocities) {
            if !(0.0..=1.0).contains(x) {
                let origin = (*x - *v).clamp(0.0, 1.0);
                *x = confine(origin, *x, random);
                *v = *x - origin;
            }
        }
    }
}

vectorised! {
    /// Moves every particle, and says whether any has left the unit cube.
    ///
    /// Drawing each `r₁` and `r₂` from [`Random`] would take longer than all the rest. They are hashed
    /// from one `seed` and the number's place instead. The particles on a random arc of the ring step
    /// straight, by hashing their angle for every variable.
    fn step(
        settings: &Pso,
        inertia: f64,
        seed: u64,
        angles: &[u32],
        targets: [&[f64]; 2],
        positions: &mut [f64],
        velocities: &mut [f64],
    ) -> bool {
        let [own, led] = targets;
        let [c1, c2] = [settings.cognitive, settings.social].map(|pull| pull / f64::from(u16::MAX));
        let straight = (settings.straight * 65_536.0) as u32;
        let (limit, mut outside) = (settings.velocity_limit, false);
        let pulls = own.iter().zip(led).zip(angles);
        for (at, ((x, v), ((own, led), &angle))) in
            positions.iter_mut().zip(velocities).zip(pulls).enumerate()
        {
            let place = if angle.wrapping_add((seed >> 32) as u32) >> 16 < straight {
                angle
            } else {
                at as u32
            };
            let bits = hash(place, seed as u32);
            let (r1, r2) = (f64::from(bits as u16), f64::from((bits >> 16) as u16));
            let free = inertia * *v + c1 * r1 * (own - *x) + c2 * r2 * (led - *x);
            let free = if free < limit { free } else { limit };
            *v = if free > -limit { free } else { -limit };
            *x += *v;
            outside |= !(0.0..=1.0).contains(x);
        }
        outside
    }
}

/// The final mix of MurmurHash3, in which each bit of the input flips about half of the output.
#[inline(always)]
fn hash(place: u32, seed: u32) -> u32 {
    let bits = place.wrapping_add(seed);
    let bits = (bits ^ (bits >> 16)).wrapping_mul(0x85eb_ca6b);
    let bits = (bits ^ (bits >> 13)).wrapping_mul(0xc2b2_ae35);
    bits ^ (bits >> 16)
}

impl Search for Swarm {
    fn ask(&mut self, spent: f64) -> &[f64] {
        if self.evaluated {
            self.find_leaders(spent);
            self.fly(spent);
        }
        &self.positions
    }

    fn tell(&mut self, costs: &[f64]) {
        let Self { bests, improved, .. } = self;
        // Listing them first spares a branch that cannot be predicted.
        let mut count = 0;
        for (particle, (cost, best)) in costs.iter().zip(&bests.costs).enumerate() {
            improved[count] = particle;
            // Taking ties lets a particle drift across a plateau, or out of a region with no cost.
            count += usize::from(cost <= best);
        }
        for &particle in &improved[..count] {
            let position = &self.positions[particle * bests.dimensions..][..bests.dimensions];
            bests.set(particle, position, costs[particle]);
        }
        self.evaluated = true;
    }

    fn revise(&mut self, revised: &mut dyn FnMut(f64) -> f64) -> bool {
        self.bests.revise(revised);
        true
    }
}
