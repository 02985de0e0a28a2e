//! The units that headers name.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Quantity {
    Length,
    Time,
    Frequency,
    Velocity,
    Slowness,
    Density,
    Gravity,
    Magnetic,
    Resistivity,
    Resistance,
    /// A pure number.
    Share,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Unit {
    pub(crate) quantity: Quantity,
    /// To m, s, Hz, m/s, s/m, kg/m³, mGal, nT, Ω·m or Ω.
    pub(crate) factor: f64,
}

/// Spellings are in lower case with `/` between their parts; the first of each row is the usual one.
const UNITS: &[(Quantity, f64, &[&str])] = &[
    (Quantity::Length, 1.0, &["m", "metre", "metres", "meter", "meters"]),
    (Quantity::Length, 1e3, &["km"]),
    (Quantity::Length, 1e-2, &["cm"]),
    (Quantity::Length, 1e-3, &["mm"]),
    (Quantity::Length, 0.3048, &["ft", "feet"]),
    (Quantity::Time, 1.0, &["s", "sec", "secs", "second", "seconds"]),
    (Quantity::Time, 1e-3, &["ms", "msec"]),
    (Quantity::Frequency, 1.0, &["hz", "1/s", "hertz"]),
    (Quantity::Frequency, 1e3, &["khz"]),
    (Quantity::Frequency, 0.5 * std::f64::consts::FRAC_1_PI, &["rad/s"]),
    (Quantity::Velocity, 1.0, &["m/s", "m/sec", "mps", "m/s/1", "ms/1", "ms"]),
    (Quantity::Velocity, 1e3, &["km/s", "km/sec", "kms", "kmps", "km/s/1"]),
    (Quantity::Velocity, 0.3048, &["ft/s", "ft/sec", "feet/s", "feet/sec", "fps"]),
    (Quantity::Slowness, 1.0, &["s/m", "sec/m"]),
    (Quantity::Slowness, 1e-3, &["s/km", "sec/km", "ms/m"]),
    (Quantity::Density, 1.0, &["kg/m3", "kg/m/3", "kgm3"]),
    (Quantity::Density, 1e3, &["g/cm3", "g/cc", "gcc", "g/cm/3", "gcm3", "t/m3"]),
    (Quantity::Gravity, 1.0, &["mgal", "mgals", "milligal"]),
    (Quantity::Gravity, 1e-3, &["µgal", "μgal", "ugal", "microgal"]),
    (Quantity::Gravity, 0.1, &["gu", "µm/s2", "μm/s2", "um/s2"]),
    (Quantity::Magnetic, 1.0, &["nt", "gamma", "gammas", "nanotesla"]),
    (Quantity::Magnetic, 1e3, &["µt", "μt", "ut"]),
    (
        Quantity::Resistivity,
        1.0,
        &["ohm/m", "ohmm", "ω/m", "ωm", "ohms/m", "ohm/meter", "ohm/metre"],
    ),
    (Quantity::Resistivity, 1e3, &["kohm/m", "kohmm", "kω/m", "kωm"]),
    (Quantity::Resistivity, 1e-2, &["ohm/cm", "ω/cm", "ωcm"]),
    (Quantity::Resistivity, 0.3048, &["ohm/ft", "ohm/feet", "ω/ft"]),
    (Quantity::Resistance, 1.0, &["ohm", "ohms", "ω"]),
    (Quantity::Share, 0.01, &["%", "percent", "pct"]),
    (Quantity::Share, 1.0, &["1"]),
];

/// The words of a name or unit, in lower case: `C_mean` gives `c` and `mean`.
pub(super) fn words(text: &str) -> Vec<String> {
    let text = text
        .to_lowercase()
        .replace('³', "3")
        .replace('²', "2")
        .replace('^', "")
        .replace('%', " % ");
    let parts = text.split(|c: char| !c.is_alphanumeric() && c != '%');
    parts.filter(|word| !word.is_empty()).map(str::to_owned).collect()
}

/// Every unit that is spelt with these words.
pub(super) fn spelt(words: &[String]) -> impl Iterator<Item = Unit> + use<> {
    let spelling = words.join("/");
    let rows = UNITS.iter().filter(move |(.., spellings)| spellings.contains(&spelling.as_str()));
    rows.map(|&(quantity, factor, _)| Unit { quantity, factor })
}

/// Whether these words are a unit, if only one that is refused.
pub(super) fn is_unit(words: &[String]) -> bool {
    let refused = ["mhz", "mi", "mile", "miles", "mph", "kmh", "km/h", "cm/s", "deg", "degrees"];
    spelt(words).next().is_some() || refused.contains(&words.join("/").as_str())
}

/// The usual spellings of these quantities' units, for a message.
pub(super) fn known(quantities: &[Quantity]) -> String {
    let rows = UNITS.iter().filter(|(quantity, ..)| quantities.contains(quantity));
    // The table joins a unit's words with "/", even where they multiply.
    rows.map(|(.., spellings)| spellings[0].replace("ohm/", "ohm-")).collect::<Vec<_>>().join(", ")
}
