//! Curves in tables, of which Dinver's text is one.

use geophys_forward::dispersion::{Kind, Point, Wave};
use geophys_invert::dispersion::{Curve, Datum};

use super::modes::{self, BRANCH, MODE};
use super::{KEEP_ONE_MODEL, NO_PICK, assumed};
use crate::table::Quantity::{Frequency, Length, Share, Slowness, Time, Velocity};
use crate::table::{Column, Role, Rows, Selection, Table};
use crate::{Error, Loaded, Options, Source};

const FREQUENCY: &Role = &Role::new(
    "frequency",
    &[Frequency],
    &["f"],
    &["frequency", "frequencies", "freq", "frequenz", "fréquence", "frecuencia", "فرکانس"],
);
const PERIOD: &Role =
    &Role::new("period", &[Time], &["t", "per"], &["period", "periods", "periode", "période"]);
const WAVELENGTH: &Role =
    &Role::new("wavelength", &[Length], &["wl"], &["wavelength", "wavelengths", "lambda", "λ"]);
const VELOCITY: &Role = &Role::new(
    "velocity",
    &[Velocity],
    &[
        "phasevelocity",
        "groupvelocity",
        "cmean",
        "observed",
        "u",
        "phasevel",
        "phvel",
        "vph",
        "vphase",
        "cr",
        "vs",
    ],
    &[
        "velocity",
        "velocities",
        "vel",
        "speed",
        "phase",
        "group",
        "c",
        "v",
        "vr",
        "vitesse",
        "geschwindigkeit",
        "phasengeschwindigkeit",
        "velocidad",
        "سرعت",
    ],
);
const SLOWNESS: &Role = &Role::new("slowness", &[Slowness], &["p"], &["slowness", "slow"]);
const SIGMA: &Role = &Role::sigma(&[Velocity, Slowness, Share]);
const COV: &Role = &Role::new("cov", &[Share], &[], &["cov"]);
const LOWER: &Role =
    &Role::new("lower", &[Velocity, Slowness], &["cmin", "vmin"], &["low", "lower", "min"]);
const UPPER: &Role =
    &Role::new("upper", &[Velocity, Slowness], &["cmax", "vmax"], &["up", "upper", "high", "max"]);
const WAVE: &Role = &Role {
    choices: &[&["rayleigh", "r"], &["love", "l"]],
    ..Role::new("wave", &[], &["wavetype"], &[])
};
const KIND: &Role = &Role {
    choices: &[&["phase", "c"], &["group", "u"]],
    ..Role::new("kind", &[], &["velocitytype"], &[])
};
const MODEL: &Role = &Role::new("model", &[], &[], &[]);
/// Geopsy keeps a sample that the user has rejected, and flags it with 0.
const VALID: &Role = &Role {
    choices: &[&["0", "false", "no"], &["1", "true", "yes"]],
    ..Role::new("valid", &[], &["isvalid"], &[])
};
/// Where Dinver's text has that flag, after the spread and the weight.
const DINVER_VALID_COLUMN: usize = 4;

const ROLES: &[&Role] = &[
    SIGMA, COV, LOWER, UPPER, FREQUENCY, PERIOD, WAVELENGTH, SLOWNESS, VELOCITY, MODE, WAVE, KIND,
    MODEL, VALID, BRANCH,
];
const ABSCISSA: &[&Role] = &[FREQUENCY, PERIOD, WAVELENGTH];
const ORDINATE: &[&Role] = &[VELOCITY, SLOWNESS];
const SPREAD: &[&Role] = &[SIGMA, COV];

/// No surface wave is this slow in m/s or in km/s, and none is slower than this many s/m.
const LARGEST_SLOWNESS: f64 = 0.05;

pub(super) fn read(source: &Source, options: &Options) -> Result<Loaded<Curve>, Error> {
    let table = Table::new(source, options)?;
    let mut selection =
        Selection::new(&table, ROLES, &[ABSCISSA, ORDINATE, SPREAD, &[MODE], &[WAVE], &[KIND]])?;
    let dinver = !selection.has_header() && !options.assigns(VELOCITY) && {
        let rows = Rows::read(&selection, [Some(&selection.required(ORDINATE)?)])?.complete();
        rows.values.iter().all(|&[value]| value < LARGEST_SLOWNESS)
    };
    if dinver {
        selection = Selection::new(&table, ROLES, &[ABSCISSA, &[SLOWNESS], SPREAD])?;
    }
    let columns = Columns::find(&selection, options)?;
    let [mode, wave, kind, model] =
        [MODE, WAVE, KIND, MODEL].map(|role| selection.optional(&[role]));
    let (mode, wave, kind, model) = (mode?, wave?, kind?, model?);
    let Columns { abscissa, ordinate, spread, lower } = &columns;
    let is_dinvers = dinver || ordinate.is(SLOWNESS) && selection.has_name("weight");
    if is_dinvers {
        selection.assume_flags(VALID, DINVER_VALID_COLUMN);
    }
    let valid = selection.optional(&[VALID])?;
    let labels = [&mode, &wave, &kind, &model].map(Option::as_ref);
    let wanted = [
        Some(abscissa),
        Some(ordinate),
        spread.as_ref(),
        lower.as_ref(),
        labels[0],
        labels[1],
        labels[2],
        labels[3],
        valid.as_ref(),
    ];
    let mut rows = Rows::read(&selection, wanted)?;
    let invalid = rows.remove(|row| row[8] == 0.0);
    let mut rows = rows.complete();
    let unpicked = rows.remove(|row| row[1] == 0.0);

    let factors = ordinate.is(SLOWNESS)
        && ordinate.factor() == 1.0
        && spread.as_ref().is_some_and(|spread| spread.is(SIGMA) && spread.unit.is_none())
        && rows.values.iter().any(|row| row[2] >= 1.0)
        && rows.values.iter().all(|row| row[2] >= 1.0 || row[2] == 0.0);
    // Where no column says so, a heading such as "Love group velocity" does.
    let (love, group) =
        (ordinate.mentions("love"), ordinate.mentions("group") || ordinate.mentions("u"));
    let is_stated = group || ordinate.mentions("phase");
    let group = group || !is_stated && options.kind() == Some(Kind::Group);
    let mut data = Vec::with_capacity(rows.values.len());
    for (&[x, y, spread, lower, mode, wave, kind, number, _], &line) in
        rows.values.iter().zip(&rows.lines)
    {
        if model.is_some() && number != rows.values[0][7] {
            return Err(source.error(line, "a second model's curve begins here", KEEP_ONE_MODEL));
        }
        let pick = |choice: f64, default| if choice.is_nan() { default } else { choice == 1.0 };
        let point = Point::new(1.0)
            .with_wave(if pick(wave, love) { Wave::Love } else { Wave::Rayleigh })
            .with_kind(if pick(kind, group) { Kind::Group } else { Kind::Phase });
        let datum = columns.datum(point, [x, y, spread, lower], factors);
        data.push(modes::with_mode(source, line, datum, mode)?);
    }
    let branches = modes::branches(&selection, &rows.lines);
    let by_branch =
        branches.as_ref().is_some_and(|own| modes::label(&mut data, own, mode.is_some()));
    let curve = Curve::new(data).map_err(|error| rows.refusal(source, &error))?;
    let mut loaded = rows
        .loaded(curve)
        .leaving_out(&unpicked, NO_PICK)
        .leaving_out(&invalid, "the file flags the sample as not valid");
    let text = source.text().to_lowercase();
    for (word, heeded, role) in [
        ("love", wave.is_some() || love, "wave"),
        ("group", kind.is_some() || group, "kind"),
        ("mode 1", mode.is_some() || by_branch, "mode"),
    ] {
        if !heeded
            && text.match_indices(word).any(|(at, _)| !text[..at].ends_with(char::is_alphabetic))
        {
            let taken =
                "every row is taken as the same branch, by default fundamental Rayleigh phase";
            loaded.warnings.push(format!(
                "the file mentions \"{word}\", but has no column of the {role}; {taken}"
            ));
        }
    }
    if by_branch {
        loaded.reading.push_str("; each branch's mode is unknown");
    } else if mode.is_none()
        && selection.has_name("branch")
        && branches.is_none_or(|own| own.iter().any(|&branch| branch > 1))
    {
        let warning = "every branch is taken as the fundamental; if it may not be, add a column \"mode\" with a number or ?1, ?2 and so on";
        loaded.warnings.push(warning.to_owned());
    }
    if dinver {
        loaded.reading.insert_str(0, "Dinver text in Hz and s/m, since column 2 is under 0.05: ");
    }
    if factors {
        loaded.reading.push_str("; the sigma is Dinver 3's factor");
    }
    if kind.is_none() && !is_stated && (is_dinvers || options.kind().is_some()) {
        loaded.reading += &format!("; {}", assumed(options.kind()));
    }
    Ok(loaded)
}

struct Columns {
    abscissa: Column,
    ordinate: Column,
    /// Sigma, a coefficient of variation, or the upper limit that goes with `lower`.
    spread: Option<Column>,
    lower: Option<Column>,
}

impl Columns {
    fn find(selection: &Selection<'_>, options: &Options) -> Result<Self, Error> {
        let (abscissa, ordinate) = (selection.required(ABSCISSA)?, selection.required(ORDINATE)?);
        let (mut spread, mut lower) = (None, None);
        if options.reads_sigmas() {
            spread = selection.optional(SPREAD)?;
            if spread.is_none() {
                (spread, lower) =
                    selection.optional(&[UPPER])?.zip(selection.optional(&[LOWER])?).unzip();
            }
        }
        Ok(Self { abscissa, ordinate, spread, lower })
    }

    fn datum(&self, point: Point, [x, y, spread, lower]: [f64; 4], factors: bool) -> Datum {
        let (x, slow) = (x * self.abscissa.factor(), self.ordinate.is(SLOWNESS));
        let velocity =
            if slow { (y * self.ordinate.factor()).recip() } else { y * self.ordinate.factor() };
        let frequency = match &self.abscissa {
            column if column.is(PERIOD) => x.recip(),
            column if column.is(WAVELENGTH) => velocity / x,
            _ => x,
        };
        let sigma = self.spread.as_ref().map(|column| {
            let spread = if self.lower.is_some() { 0.5 * (spread - lower).abs() } else { spread };
            // A spread with no unit of its own is in the datum's.
            match column.unit.map(|unit| (unit.quantity, spread * unit.factor)) {
                Some((Velocity, sigma)) => sigma,
                Some((Slowness, sigma)) => sigma * velocity * velocity,
                Some((_, share)) => share * velocity,
                None if factors && spread > 0.0 => {
                    velocity * (spread - (spread * spread - 2.0 * spread + 2.0).sqrt())
                }
                None if column.is(COV) => spread * velocity,
                None if slow => spread / y * velocity,
                None => spread * self.ordinate.factor(),
            }
        });
        Datum::new(point.with_frequency(frequency), velocity).with_sigma(sigma)
    }
}
