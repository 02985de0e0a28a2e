//! The 240 bytes before each trace of SEG-Y and of SU. Places in it count from 0, and so are one
//! less than in the standard.

use geophys_process::waves::Component;

use super::binary::View;
use super::found::{Kind, Place, Trace};
use crate::Error;

pub(super) const SIZE: usize = 240;

/// The fields, with their names in SU where those differ.
const SHOT: usize = 8; // fldr
pub(super) const KIND: usize = 28; // trid
pub(super) const OFFSET: usize = 36;
const RECEIVER_ELEVATION: usize = 40; // gelev
const SOURCE_ELEVATION: usize = 44; // selev
const ELEVATION_SCALE: usize = 68; // scalel
pub(super) const PLACE_SCALE: usize = 70; // scalco
pub(super) const SOURCE: usize = 72; // sx, sy
pub(super) const RECEIVER: usize = 80; // gx, gy
pub(super) const PLACE_UNIT: usize = 88; // counit
pub(super) const DELAY: usize = 108; // delrt
pub(super) const SAMPLES: usize = 114; // ns
pub(super) const INTERVAL: usize = 116; // dt

/// The semi-major axis of WGS84 in metres, and the square of its eccentricity.
const EARTH_RADIUS: f64 = 6_378_137.0;
const ECCENTRICITY_SQUARED: f64 = 0.006_694_379_990_14;

/// Angles that are rounded to more than this many degrees, about 0.1 m, cannot place a geophone.
const COARSEST_ANGLE: f64 = 1e-6;

/// Reads the headers of one file.
pub(super) struct Headers<'a> {
    view: View<'a>,
    /// In the file's unit of length.
    metres: f64,
    /// The first longitude and latitude, from which the others are measured.
    origin: Option<[f64; 2]>,
}

impl<'a> Headers<'a> {
    pub(super) fn new(view: View<'a>, metres: f64) -> Self {
        Self { view, metres, origin: None }
    }

    /// A trace without its samples, from the header at byte `start`.
    pub(super) fn read(&mut self, start: usize) -> Result<Trace, Error> {
        let view = self.view;
        Ok(Trace {
            kind: kind(view.u16(start + KIND)?),
            interval: Some(view.u16(start + INTERVAL)? as f64 / 1e6),
            start: view.i16(start + DELAY)? / 1e3,
            receiver: self.place(start, RECEIVER, RECEIVER_ELEVATION)?,
            source: self.place(start, SOURCE, SOURCE_ELEVATION)?,
            offset: Some(view.i32(start + OFFSET)? * self.metres),
            shot: view.i32(start + SHOT)? as i64,
            ..Trace::default()
        })
    }

    fn place(&mut self, start: usize, pair: usize, height: usize) -> Result<Option<Place>, Error> {
        let view = self.view;
        let scale = view.i16(start + PLACE_SCALE)?;
        let [x, y] =
            [view.i32(start + pair)?, view.i32(start + pair + 4)?].map(|v| scaled(v, scale));
        let elevation = scaled(view.i32(start + height)?, view.i16(start + ELEVATION_SCALE)?);
        let in_degrees: fn(f64) -> f64 = match view.u16(start + PLACE_UNIT)? {
            2 => |seconds| seconds / 3600.0,
            3 => |degrees| degrees,
            4 => sexagesimal,
            _ => return Ok(Some([x, y, elevation].map(|length| length * self.metres))),
        };
        let angles = [x, y].map(in_degrees);
        let is_fine = in_degrees(scaled(1.0, scale)) <= COARSEST_ANGLE;
        if !is_fine || angles == [0.0; 2] || angles[0].abs() > 360.0 || angles[1].abs() > 90.0 {
            return Ok(None);
        }
        let [east, north] = tangent_plane(*self.origin.get_or_insert(angles), angles);
        Ok(Some([east, north, elevation * self.metres]))
    }
}

/// A value times a header's scale, which divides if it is negative, and is 1 if it is 0.
pub(super) fn scaled(value: f64, scale: f64) -> f64 {
    if scale < 0.0 { value / -scale } else { value * scale.max(1.0) }
}

fn kind(code: usize) -> Kind {
    match code {
        0 | 1 => Kind::Seismic,
        2 | 3 => Kind::Dead,
        12 | 15 => Kind::Motion(Component::Vertical),
        13 | 16 => Kind::Motion(Component::Transverse),
        14 => Kind::InLine,
        17 => Kind::Motion(Component::Radial),
        _ => Kind::Auxiliary,
    }
}

/// The code of a trace that holds a component.
pub(super) fn code_of(component: Option<Component>) -> u16 {
    match component {
        Some(Component::Vertical) => 12,
        Some(Component::Transverse) => 16,
        Some(Component::Radial) => 17,
        _ => 1,
    }
}

/// Degrees from ±DDDMMSS.ss.
fn sexagesimal(packed: f64) -> f64 {
    let size = packed.abs();
    let degrees = (size / 1e4).floor();
    let minutes = (size % 1e4 / 100.0).floor();
    (degrees + minutes / 60.0 + size % 100.0 / 3600.0).copysign(packed)
}

/// Metres east and north of a nearby `origin`, by the ellipsoid's two radii of curvature there.
fn tangent_plane(origin: [f64; 2], [longitude, latitude]: [f64; 2]) -> [f64; 2] {
    let (sine, cosine) = origin[1].to_radians().sin_cos();
    let flattening = 1.0 - ECCENTRICITY_SQUARED * sine * sine;
    let prime_vertical = EARTH_RADIUS / flattening.sqrt();
    let meridian = prime_vertical * (1.0 - ECCENTRICITY_SQUARED) / flattening;
    let east = (longitude - origin[0] + 180.0).rem_euclid(360.0) - 180.0;
    [east.to_radians() * prime_vertical * cosine, (latitude - origin[1]).to_radians() * meridian]
}
