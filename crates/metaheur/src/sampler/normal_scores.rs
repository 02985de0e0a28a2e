//! Rank normalisation.

use crate::ranking::sort_keyed;

/// Blom's offset, which makes a score close to the expected order statistic.
const OFFSET: f64 = 0.375;

/// For each value, the standard normal quantile of its rank. Ties share their mean rank.
pub(super) fn normal_scores(values: &[f64]) -> Vec<f64> {
    let mut order: Vec<(f64, usize)> = values.iter().copied().zip(0..).collect();
    sort_keyed(&mut order);
    let mut scores = vec![0.0; values.len()];
    let mut below = 0;
    for tied in order.chunk_by(|a, b| a.0 == b.0) {
        let rank = below as f64 + 0.5 * (tied.len() + 1) as f64;
        let score = normal_quantile((rank - OFFSET) / (values.len() as f64 + 1.0 - 2.0 * OFFSET));
        tied.iter().for_each(|&(_, index)| scores[index] = score);
        below += tied.len();
    }
    scores
}

/// By Acklam's rational approximations, whose relative error is about 1e-9.
fn normal_quantile(share: f64) -> f64 {
    const TAIL: f64 = 0.02425;
    const CENTRE_ABOVE: [f64; 6] = [
        -39.69683028665376,
        220.9460984245205,
        -275.9285104469687,
        138.357751867269,
        -30.66479806614716,
        2.506628277459239,
    ];
    const CENTRE_BELOW: [f64; 6] = [
        -54.47609879822406,
        161.5858368580409,
        -155.6989798598866,
        66.80131188771972,
        -13.28068155288572,
        1.0,
    ];
    const TAIL_ABOVE: [f64; 6] = [
        -0.007784894002430293,
        -0.3223964580411365,
        -2.400758277161838,
        -2.549732539343734,
        4.374664141464968,
        2.938163982698783,
    ];
    const TAIL_BELOW: [f64; 5] =
        [0.007784695709041462, 0.3224671290700398, 2.445134137142996, 3.754408661907416, 1.0];

    let polynomial = |terms: &[f64], x: f64| terms.iter().fold(0.0, |sum, term| sum * x + term);
    let offset = share - 0.5;
    let beyond = share.min(1.0 - share);
    if beyond < TAIL {
        let x = (-2.0 * beyond.ln()).sqrt();
        (polynomial(&TAIL_ABOVE, x) / polynomial(&TAIL_BELOW, x)).copysign(offset)
    } else {
        let x = offset * offset;
        offset * polynomial(&CENTRE_ABOVE, x) / polynomial(&CENTRE_BELOW, x)
    }
}
