//! Round numbers for labels.

/// The least of 1, 2 and 5 times a power of ten that is at least `least`.
pub fn round_up(least: f64) -> f64 {
    let decade = 10_f64.powf(least.log10().floor());
    let steps = [1.0, 2.0, 5.0].map(|digit| digit * decade);
    steps.into_iter().find(|&step| step >= least).unwrap_or(10.0 * decade)
}

/// A whole `count` of round steps, without the stray digits of 3 × 0.1.
pub fn multiple(count: f64, step: f64) -> f64 {
    let product = count * step + 0.0;
    format!("{product:.12e}").parse().unwrap_or(product)
}

/// The number with the fewest digits that lies strictly between two others.
pub fn roundest([low, high]: [f64; 2]) -> f64 {
    let middle = low.midpoint(high);
    let decade = 10_f64.powf((high - low).log10().ceil());
    let steps = [10.0, 5.0, 1.0, 0.5, 0.1, 0.05].map(|share| share * decade);
    let mut candidates = steps.into_iter().map(|step| multiple((middle / step).round(), step));
    candidates.find(|&value| low < value && value < high).unwrap_or(middle)
}

/// A coordinate as a label shows it.
pub fn label(value: f64) -> String {
    multiple((value * 1e3).round(), 1e-3).to_string().replace('-', "−")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn labels_are_as_short_as_their_cells_allow() {
        assert_eq!(roundest([7_133_541.3, 7_133_558.9]), 7_133_550.0);
        assert_eq!(roundest([80.0, 120.0]), 100.0);
        assert_eq!(roundest([0.25, 0.33]), 0.3);
        assert_eq!([0.03, 1.0, 2.1, 51.0].map(round_up), [0.05, 1.0, 5.0, 100.0]);
        assert_eq!([-0.1 - 0.2, -0.0].map(label), ["−0.3", "0"]);
    }
}
