use std::fmt;

use serde::{Deserialize, Serialize};

/// The NEHRP site class that Vs30 alone gives. Soft clay, peat or liquefiable soil can make a site
/// E or F whatever its Vs30. It displays as its letter.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum SiteClass {
    /// Hard rock: above 1500 m/s.
    A,
    /// Rock: above 760 m/s.
    B,
    /// Very dense soil or soft rock: above 360 m/s.
    C,
    /// Stiff soil: from 180 m/s.
    D,
    /// Soft soil: under 180 m/s.
    E,
}

impl SiteClass {
    /// The class of a site whose Vs30 is this many m/s.
    pub fn from_vs30(vs30: f64) -> Self {
        let stiffer = [(1500.0, Self::A), (760.0, Self::B), (360.0, Self::C)];
        let soil = if vs30 >= 180.0 { Self::D } else { Self::E };
        stiffer.into_iter().find(|&(above, _)| vs30 > above).map_or(soil, |(_, class)| class)
    }
}

impl fmt::Display for SiteClass {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(self, f)
    }
}
