//! Ways to make a child that know what a basin is.

use metaheur::{Random, Variable};
use pareto::Parents;

use super::Problem;
use super::newton::Newton;
use super::problem::Work;

/// The most prisms at which a Gauss–Newton step is cheap enough for every tenth child.
const CHEAP: f64 = 150.0;

impl Problem {
    /// Changes `child` by one operator. The Gauss–Newton step is among them only with the `polish`.
    pub(super) fn breed(
        &self,
        polish: bool,
        parents: &Parents<'_>,
        random: &mut Random,
        child: &mut [f64],
    ) {
        let newton = 0.1 * (CHEAP / child.len() as f64).powi(2).min(1.0);
        if polish && random.chance(newton) {
            let misfit = parents.costs(parents.chosen())[0];
            let stiffness = self.sweep().stiffness_for(misfit) * log_uniform(random, 0.2, 10.0);
            return self.scratch.with(|work| self.newton_step(stiffness, work, child));
        }
        let (parent, width) = (parents.point(parents.chosen()), self.random_width(random));
        match random.index(9) {
            0..3 => {
                let [a, b] = [(); 2].map(|()| parents.point(parents.neighbour(8, random)));
                add(child, random.between(0.2, 0.8), a.iter().zip(b).map(|(a, b)| a - b));
            }
            3..5 => {
                let centre = random.between(0.0, child.len() as f64) - 0.5;
                let height = self.anomaly.depth() * log_uniform(random, 0.001, 0.1);
                let bump = (0..).map(|prism| bell((f64::from(prism) - centre) / width));
                add(child, if random.chance(0.5) { height } else { -height }, bump);
            }
            5..7 => {
                let toward = blur(parent, width).zip(parent).map(|(smooth, depth)| smooth - depth);
                add(child, random.uniform(), toward);
            }
            _ => self
                .scratch
                .with(|work| self.bott_step(width, random.between(0.1, 2.0), work, child)),
        }
    }

    /// From half a prism to a ninth of the profile, in prisms.
    pub(super) fn random_width(&self, random: &mut Random) -> f64 {
        log_uniform(random, 0.5, (self.bounds.limits().len() as f64 / 9.0).max(2.0))
    }

    /// Deepens each prism by the slab that would make up the residual over it.
    fn bott_step(&self, width: f64, gain: f64, work: &mut Work, depths: &mut [f64]) {
        self.evaluate(depths, work);
        let sign = self.anomaly.sign;
        // Where the contrast has all but faded, the slab would be endless.
        let least = 0.1 * self.anomaly.sensitivity();
        for (prism, (step, &depth)) in work.spare.iter_mut().zip(&*depths).enumerate() {
            let metre = self.contrast.slab_gravity(depth + 1.0) - self.contrast.slab_gravity(depth);
            *step = sign * self.mean_over(prism, |i| work.residuals[i]) / (sign * metre).max(least);
        }
        add(depths, gain, blur(&work.spare, width));
    }

    fn newton_step(&self, stiffness: f64, work: &mut Work, depths: &mut [f64]) {
        self.evaluate(depths, work);
        if let Some(target) = Newton::new(self, work, stiffness).target() {
            depths.copy_from_slice(&target);
        }
    }
}

fn add(depths: &mut [f64], gain: f64, steps: impl Iterator<Item = f64>) {
    depths.iter_mut().zip(steps).for_each(|(depth, step)| *depth += gain * step);
}

fn log_uniform(random: &mut Random, low: f64, high: f64) -> f64 {
    Variable::log(low, high).value(random.uniform())
}

/// Much like `exp(−t²/2)`, but cheaper, and 0 beyond 3.
fn bell(t: f64) -> f64 {
    (1.0 - t * t / 9.0).max(0.0).powi(4)
}

/// The values, smoothed by a bell of this `width` in places.
pub(super) fn blur(values: &[f64], width: f64) -> impl Iterator<Item = f64> {
    let (reach, step) = ((3.0 * width) as usize, width.recip());
    (0..values.len()).map(move |centre| {
        let near = centre.saturating_sub(reach)..values.len().min(centre + reach + 1);
        let (sum, total) = near.fold((0.0, 0.0), |(sum, total), place| {
            let weight = bell(place.abs_diff(centre) as f64 * step);
            (sum + weight * values[place], total + weight)
        });
        sum / total
    })
}
