//! NSGA-III's choice among the members of a front that does not fit into the population.

use metaheur::Random;

use super::directions;
use crate::table::Table;

/// A niche's first member is the one with the least distance along its direction plus this many times
/// its distance from it: the penalty boundary intersection, with Zhang and Li's usual weight. The
/// original goes by the second distance alone, which does nothing to bring the front nearer.
const PENALTY: f64 = 5.0;

/// An axis's extreme point has the least of its own cost and this many times each other one, where
/// those under the second number count as 0.
const OFF_AXIS: f64 = 1e6;
const ON_AXIS: f64 = 1e-3;

/// Normalised costs are cut to this, so that an infinite one has a direction.
const FARTHEST: f64 = 1e100;

#[derive(Debug)]
pub(super) struct Niches {
    /// Of unit length.
    directions: Table,
    /// The lowest finite costs so far, and the costs' ranges from there along the front.
    ideal: Vec<f64>,
    ranges: Vec<f64>,
    /// The costs that lie nearest to each axis, kept from one generation to the next.
    extremes: Table,
    random: Random,
}

impl Niches {
    pub(super) fn new(objectives: usize, population: usize, random: Random) -> Self {
        let mut directions = directions::spread(objectives, population);
        for direction in directions.values.chunks_exact_mut(objectives) {
            let length = dot(direction, direction).sqrt();
            direction.iter_mut().for_each(|entry| *entry /= length);
        }
        let ideal = vec![f64::MAX; objectives];
        Self { directions, ideal, ranges: Vec::new(), extremes: Table::new(objectives), random }
    }

    /// Drops what it has learnt of the front, which no longer holds once the constraints tighten.
    pub(super) fn forget(&mut self) {
        self.ideal.fill(f64::MAX);
        self.extremes.values.clear();
    }

    /// Learns the scale of the objectives from the `costs` of all candidates and their best `front`.
    pub(super) fn normalise(&mut self, costs: &Table, front: &[usize]) {
        let front = costs.select(front);
        let mut ranges = Vec::new();
        for (objective, ideal) in self.ideal.iter_mut().enumerate() {
            let finite = |table: &'_ Table| {
                table.column(objective).filter(|cost| cost.is_finite()).collect::<Vec<_>>()
            };
            *ideal = finite(costs).into_iter().fold(*ideal, f64::min);
            let reach = |table| finite(table).into_iter().fold(*ideal, f64::max) - *ideal;
            let usable = [reach(&front), reach(costs)].into_iter().find(|range| range.is_normal());
            ranges.push(usable.unwrap_or(1.0));
        }
        self.ranges = ranges;
        self.find_extremes(front);
        if let Some(intercepts) = self.intercepts() {
            self.ranges.iter_mut().zip(intercepts).for_each(|(range, at)| *range *= at.min(1.0));
        }
    }

    fn place(&self, costs: &[f64]) -> impl Iterator<Item = f64> {
        let scaled = costs.iter().zip(&self.ideal).zip(&self.ranges);
        scaled.map(|((cost, ideal), range)| ((cost - ideal) / range).clamp(0.0, FARTHEST))
    }

    fn find_extremes(&mut self, mut candidates: Table) {
        candidates.push(&self.extremes.values);
        let values = candidates.rows().flat_map(|costs| self.place(costs)).collect();
        let places = Table { values, width: candidates.width };
        let nearest = |axis: usize| {
            let weighted = |(objective, &at): (usize, &f64)| match objective == axis {
                true => at,
                false if at < ON_AXIS => 0.0,
                false => OFF_AXIS * at,
            };
            let size = |place: &[f64]| place.iter().enumerate().map(weighted).fold(0.0, f64::max);
            let sizes = places.rows().map(size).enumerate();
            sizes.min_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |(row, _)| row)
        };
        self.extremes = candidates.select(&(0..places.width).map(nearest).collect::<Vec<_>>());
    }

    /// Where the plane through the extremes cuts each axis, by Gauss–Jordan elimination. `None` if
    /// they span no plane that cuts every axis above the ideal point.
    fn intercepts(&self) -> Option<Vec<f64>> {
        const LEAST: f64 = 1e-6;
        let equation = |costs| self.place(costs).chain([1.0]).collect::<Vec<_>>();
        let mut rows: Vec<_> = self.extremes.rows().map(equation).collect();
        let size = rows.len();
        for column in 0..size {
            let largest = (column..size)
                .max_by(|&a, &b| rows[a][column].abs().total_cmp(&rows[b][column].abs()))?;
            rows.swap(column, largest);
            let pivot = Some(rows[column].clone()).filter(|row| row[column].abs() > LEAST)?;
            for (_, row) in rows.iter_mut().enumerate().filter(|(at, _)| *at != column) {
                let factor = row[column] / pivot[column];
                row.iter_mut().zip(&pivot).for_each(|(entry, pivot)| *entry -= factor * pivot);
            }
        }
        let intercepts = rows.iter().enumerate().map(|(at, row)| row[at] / row[size]);
        intercepts.map(|at| (at > LEAST).then_some(at)).collect()
    }

    /// The nearest direction, and the penalty boundary intersection on it.
    fn associate(&self, costs: &[f64], place: &mut Vec<f64>) -> (usize, f64) {
        place.clear();
        place.extend(self.place(costs));
        let lengths = self.directions.rows().map(|direction| dot(direction, place)).enumerate();
        let (niche, along) = lengths.fold((0, 0.0), |a, b| if b.1 > a.1 { b } else { a });
        let across = (dot(place, place) - along * along).max(0.0).sqrt();
        (niche, along + PENALTY * across)
    }

    /// Chooses `room` of the `front`, for the niches that the `settled` rows of `costs` leave emptiest.
    pub(super) fn choose(
        &mut self,
        costs: &Table,
        settled: &[usize],
        front: &[usize],
        room: usize,
    ) -> Vec<usize> {
        let mut place = Vec::new();
        let mut counts = vec![0_usize; self.directions.len()];
        for &row in settled {
            counts[self.associate(costs.row(row), &mut place).0] += 1;
        }
        let mut queue: Vec<_> =
            front.iter().map(|&row| (self.associate(costs.row(row), &mut place), row)).collect();
        queue.sort_by(|a, b| a.0.1.total_cmp(&b.0.1));
        // A member's turn comes when its niche is the emptiest. All but a niche's first go by lot.
        let mut turns = Vec::with_capacity(queue.len());
        let mut later = Vec::new();
        for ((niche, _), row) in queue {
            if counts[niche] == 0 {
                counts[niche] = 1;
                turns.push((0, row));
            } else {
                later.push((niche, row));
            }
        }
        self.random.shuffle(&mut later);
        for (niche, row) in later {
            turns.push((counts[niche], row));
            counts[niche] += 1;
        }
        self.random.shuffle(&mut turns);
        turns.sort_by_key(|&(turn, _)| turn);
        turns.into_iter().take(room).map(|(_, row)| row).collect()
    }
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}
