//! The modes that were chosen for branches whose modes were unknown.

use geophys_invert::dispersion::BranchMode;
use serde_json::json;

use crate::findings::Findings;
use crate::text::Text;

/// Adds a line and the key `branches`, if any of the curves has such a branch.
pub fn add_to(findings: &mut Findings, of_curves: &[impl AsRef<[BranchMode]>]) {
    let mut phrases = Vec::new();
    let mut entries = Vec::new();
    for (number, branches) in (1_u32..).zip(of_curves) {
        let whose = if of_curves.len() > 1 { format!(" of curve {number}") } else { String::new() };
        for branch in branches.as_ref() {
            let share = branch.probabilities().get(branch.mode() as usize);
            let share = share.map(|share| format!(" ({:.0}% of the samples)", 100.0 * share));
            let mode = branch.mode();
            phrases.push(format!("{branch}{whose} is mode {mode}{}", share.unwrap_or_default()));
            let mut entry = json!(branch);
            entry["curve"] = number.into();
            entries.push(entry);
        }
    }
    if !entries.is_empty() {
        findings.text.append(Text::default().fit("Branches", phrases.join(", ")));
        findings.keys.add("branches", entries);
    }
}
