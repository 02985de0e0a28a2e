//! A smooth map from all numbers onto the unit interval, for methods that know no bounds.

/// How far on each side of a wall [`fold`] bends.
const MARGIN: f64 = 0.05;

/// Maps any number into 0…1 by mirroring, with parabolas at the walls. A search then needs
/// no bounds, and a minimum on a wall becomes a smooth one.
pub(super) fn fold(x: f64) -> f64 {
    let span = 1.0 + 2.0 * MARGIN;
    let x = span - ((x + MARGIN).rem_euclid(2.0 * span) - span).abs();
    let bend =
        |gap: f64| if gap < 2.0 * MARGIN { gap * gap / (4.0 * MARGIN) } else { gap - MARGIN };
    if x < 0.5 * span { bend(x) } else { 1.0 - bend(span - x) }
}

pub(super) fn unfold(x: f64) -> f64 {
    let straighten =
        |gap: f64| if gap < MARGIN { 2.0 * (MARGIN * gap).sqrt() - MARGIN } else { gap };
    if x < 0.5 { straighten(x) } else { 1.0 - straighten(1.0 - x) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn folding_undoes_unfolding_and_stays_in_the_cube() {
        for x in (0..=100).map(|step| f64::from(step) / 100.0) {
            assert!((fold(unfold(x)) - x).abs() < 1e-15);
            assert!((0.0..=1.0).contains(&fold(20.0 * x - 10.0)));
        }
    }
}
