//! A site's other files, which are easily given in place of its curve.

use crate::records::text::is_record;
use crate::table::words;
use crate::{Error, Source};

/// The lines that are looked at.
const MOST_LINES: usize = 2000;

/// Says what a file that is no curve holds, if that is plain.
pub(super) fn refusal(source: &Source) -> Option<Error> {
    if is_spectral_ratio(source) {
        let cause = "this is an H/V curve, not a dispersion curve";
        let help = "leave it out; only velocities against frequency are inverted";
        return Some(source.error(None, cause, help));
    }
    let cause = "this looks like a seismic record, not a dispersion curve";
    is_record(source).then(|| source.error(None, cause, crate::records::PICK_IT))
}

/// Whether its words speak of H/V or its peak, and of no velocity.
fn is_spectral_ratio(source: &Source) -> bool {
    let lines = source.lines().take(MOST_LINES).map(|(_, line)| line.to_lowercase());
    let text = lines.collect::<Vec<_>>().join(" ").replace("h/v", "hv");
    let is_of_ratio = |word: &String| ["hv", "hvsr", "hvsrpy"].contains(&word.as_str());
    let names_ratio = words(&text).iter().any(is_of_ratio) || text.contains("f0 from average");
    names_ratio && !["vel", "slowness", "m/s"].iter().any(|word| text.contains(word))
}
