//! Sorting, in one place: each use of the standard sort is compiled anew, and is slow to compile.

/// Sorts indices by their keys, and those with equal keys by themselves.
#[inline(never)]
pub(crate) fn sort_keyed(entries: &mut [(f64, usize)]) {
    entries.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
}
