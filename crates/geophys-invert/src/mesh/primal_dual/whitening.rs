//! A preconditioner in data space: Vecchia's sparse approximation of an inverse Cholesky factor.
//!
//! Each station is regressed on its nearest among those before it, in a random order. The covariance
//! is that of sheets of random sources plus white noise. Broad anomalies and the finest detail then
//! converge at one pace, though their sizes differ by thousands.

use metaheur::{Budget, Random};

use crate::mesh::nearest::Map;
use crate::mesh::regional::Basis;
use crate::mesh::{Kernel, System};
use crate::vector::dot;

const NEIGHBOURS: usize = 16;

/// Noise has at least this share of a station's variance, which keeps repeated stations apart.
const LEAST_NUGGET: f64 = 1e-9;

struct Row {
    /// The neighbours, and last the station itself.
    stations: Vec<u32>,
    /// The lower triangle of the sheets' covariance among those, row by row.
    covariance: Vec<f64>,
    coefficients: Vec<f64>,
}

pub(super) struct Whitening<'a> {
    system: &'a System,
    rows: Vec<Row>,
    /// The regional fields, whitened.
    regional: Basis,
}

impl<'a> Whitening<'a> {
    /// The `sheets` are each a depth and a variance. It must be [factorised](Self::factorise) before use.
    pub(super) fn new(
        system: &'a System,
        kernel: &impl Kernel,
        sheets: &[[f64; 2]],
        threads: &Budget,
    ) -> Self {
        let places: Vec<[f64; 2]> = system.stations.iter().map(|at| [at[0], at[1]]).collect();
        let mut order: Vec<usize> = (0..places.len()).collect();
        order.sort_by(|&a, &b| places[a].partial_cmp(&places[b]).unwrap_or(a.cmp(&b)));
        Random::new(0).shuffle(&mut order);

        // A map of the first 2ⁿ stations serves the later half of them.
        let first = |count: usize| order.iter().take(count).map(|&at| places[at]).zip(0..);
        let doublings = 0..=order.len().next_power_of_two().ilog2();
        let maps: Vec<Map<usize>> = doublings.map(|power| Map::new(first(1 << power))).collect();
        let covariance = |a: u32, b: u32| -> f64 {
            let [a, b] = [a, b].map(|station| system.stations[station as usize]);
            let distance = ((a[0] - b[0]).powi(2) + (a[1] - b[1]).powi(2)).sqrt();
            // A difference in height parts two stations about as a distance does.
            let of = |&[depth, variance]: &[f64; 2]| {
                let apart = 1.0 + ((a[2] - b[2]) / depth).powi(2);
                variance * kernel.sheet_correlation(distance, depth) / apart
            };
            sheets.iter().map(of).sum()
        };
        let mut rows: Vec<(usize, Option<Row>)> =
            (0..order.len()).map(|rank| (rank, None)).collect();
        threads.each(&mut rows, |(rank, row)| {
            if threads.watch().is_interrupted() {
                return;
            }
            let map = &maps[(*rank + 1).next_power_of_two().ilog2() as usize];
            let near = map.nearest(places[order[*rank]], NEIGHBOURS, |other| other < *rank);
            let ranks = near.into_iter().map(|(_, other)| other).chain([*rank]);
            let stations: Vec<u32> = ranks.map(|rank| order[rank] as u32).collect();
            let pairs = (0..stations.len()).flat_map(|i| (0..=i).map(move |j| (i, j)));
            let covariance = pairs.map(|(i, j)| covariance(stations[i], stations[j])).collect();
            *row = Some(Row { stations, covariance, coefficients: Vec::new() });
        });
        let rows = rows.into_iter().filter_map(|(_, row)| row).collect();
        Self { system, rows, regional: system.regional.clone() }
    }

    /// For scaled data whose covariance is `scale` times the sheets', plus `nugget` on the diagonal.
    pub(super) fn factorise(&mut self, factors: &[f64], scale: f64, nugget: f64, threads: &Budget) {
        threads.each(&mut self.rows, |row| row.factorise(factors, scale, nugget));
        self.regional = self.system.regional.mapped(|vector| self.whiten(vector));
    }

    /// About the inverse of that covariance times `values`, whatever regional field they hold.
    pub(super) fn solve(&self, values: &[f64]) -> Vec<f64> {
        let mut white = self.whiten(values);
        self.regional.remove(&mut white);
        let mut solved = vec![0.0; values.len()];
        for (row, white) in self.rows.iter().zip(white) {
            for (&station, coefficient) in row.stations.iter().zip(&row.coefficients) {
                solved[station as usize] += coefficient * white;
            }
        }
        solved
    }

    fn whiten(&self, values: &[f64]) -> Vec<f64> {
        let innovation = |row: &Row| {
            let terms = row.stations.iter().zip(&row.coefficients);
            terms.map(|(&station, coefficient)| coefficient * values[station as usize]).sum()
        };
        self.rows.iter().map(innovation).collect()
    }
}

impl Row {
    /// The coefficients are the last row of the inverse of the covariance's Cholesky factor.
    fn factorise(&mut self, factors: &[f64], scale: f64, nugget: f64) {
        let count = self.stations.len();
        let factor = |index: usize| factors[self.stations[index] as usize];
        let start = |row: usize| row * (row + 1) / 2;
        let mut lower = self.covariance.clone();
        for i in 0..count {
            let (done, row) = lower.split_at_mut(start(i));
            for j in 0..i {
                let earlier = &done[start(j)..=start(j) + j];
                let entry = scale * factor(i) * factor(j) * row[j];
                row[j] = (entry - dot(&row[..j], &earlier[..j])) / earlier[j];
            }
            let variance = scale * factor(i).powi(2) * row[i];
            let noise = nugget.max(LEAST_NUGGET * variance);
            row[i] = ((variance - dot(&row[..i], &row[..i])).max(0.0) + noise).sqrt();
        }
        let mut last = vec![0.0; count];
        last[count - 1] = 1.0;
        for i in (0..count).rev() {
            last[i] /= lower[start(i) + i];
            let (before, own) = last.split_at_mut(i);
            before.iter_mut().zip(&lower[start(i)..]).for_each(|(to, entry)| *to -= entry * own[0]);
        }
        self.coefficients = last;
    }
}
