//! Crossover and mutation, on real numbers and on bits.

use super::Coding;
use super::population::confine;
use crate::Random;

#[derive(Clone, Copy, Debug)]
pub(super) struct Breeding {
    pub(super) coding: Coding,
    pub(super) crossover: f64,
    pub(super) mutation: f64,
}

impl Breeding {
    /// Writes a child of two parents, the `fitter` first.
    pub(super) fn breed(
        &self,
        fitter: &[f64],
        other: &[f64],
        child: &mut [f64],
        random: &mut Random,
    ) {
        child.copy_from_slice(fitter);
        let crossed = random.chance(self.crossover);
        if let Coding::Binary { bits } = self.coding {
            return self.breed_bits(bits, crossed.then_some(other), child, random);
        }
        if crossed {
            blend(child, other, random);
        }
        // A copy of a parent would waste an evaluation, so one of its genes always mutates.
        let forced = (child == fitter).then(|| random.index(child.len()));
        for (index, gene) in child.iter_mut().enumerate() {
            if random.chance(self.mutation) || forced == Some(index) {
                // Sizes over several decades serve both to leave a basin and to refine within one.
                let size = 0.5 * (-8.0 * random.uniform().powi(2)).exp();
                *gene = confine(*gene, *gene + size * random.normal(), random);
            }
        }
    }

    /// Two-point crossover on the whole string of Gray codes, then flips of single bits.
    fn breed_bits(&self, bits: u32, other: Option<&[f64]>, child: &mut [f64], random: &mut Random) {
        let width = bits as usize;
        let cuts = [(); 2].map(|()| random.index(child.len() * width + 1));
        for (index, gene) in child.iter_mut().enumerate() {
            let mut code = encode(*gene, bits);
            if let Some(other) = other {
                let tail =
                    |cut: usize| (1 << (width - cut.saturating_sub(index * width).min(width))) - 1;
                let between: u64 = tail(cuts[0]) ^ tail(cuts[1]);
                code = (code & !between) | (encode(other[index], bits) & between);
            }
            // Four tries give a gene's bits, of which only the first few matter, a real chance.
            for _ in 0..4 {
                if random.chance(self.mutation) {
                    code ^= 1 << random.index(width);
                }
            }
            *gene = decode(code, bits);
        }
    }
}

/// Mixes `other` into `child`: half the time along their line, which follows a slanting valley, and
/// otherwise gene by gene, which finds variables that act apart.
fn blend(child: &mut [f64], other: &[f64], random: &mut Random) {
    let along_line = random.chance(0.5).then(|| random.between(-1.5, 0.75));
    for (gene, other) in child.iter_mut().zip(other) {
        let share = along_line.unwrap_or_else(|| random.between(-0.5, 1.25));
        *gene = confine(*gene, *gene + share * (other - *gene), random);
    }
}

/// The Gray code of a position, in which neighbouring values differ by one bit.
fn encode(position: f64, bits: u32) -> u64 {
    let level = (position * ((1_u64 << bits) - 1) as f64).round() as u64;
    level ^ (level >> 1)
}

fn decode(code: u64, bits: u32) -> f64 {
    let level = [1, 2, 4, 8, 16].iter().fold(code, |level, shift| level ^ (level >> shift));
    level as f64 / ((1_u64 << bits) - 1) as f64
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn neighbouring_levels_differ_by_one_bit_and_decode_to_themselves() {
        for level in 0..255 {
            let [here, next] = [level, level + 1].map(|level| f64::from(level) / 255.0);
            assert_eq!((encode(here, 8) ^ encode(next, 8)).count_ones(), 1);
            assert_eq!(decode(encode(next, 8), 8), next);
        }
        assert_eq!(decode(encode(1.0, 32), 32), 1.0);
    }
}
