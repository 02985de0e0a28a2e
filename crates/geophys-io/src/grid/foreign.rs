//! Grids that are known but not read, so that a refusal can name them.

use crate::{Bytes, Error};

const SIGNATURES: [(&[u8], &str); 8] = [
    (b"CDF\x01", "a netCDF file, such as GMT writes"),
    (b"CDF\x02", "a netCDF file, such as GMT writes"),
    (b"CDF\x05", "a netCDF file, such as GMT writes"),
    (b"\x89HDF", "a netCDF-4 or HDF5 file, such as GMT writes"),
    (b"II*\0", "a GeoTIFF or other TIFF file"),
    (b"MM\0*", "a GeoTIFF or other TIFF file"),
    (b"II+\0", "a GeoTIFF or other TIFF file"),
    (b"MM\0+", "a GeoTIFF or other TIFF file"),
];

pub(super) fn refuse(file: &Bytes) -> Result<(), Error> {
    let known = SIGNATURES.iter().find(|(start, _)| file.content().starts_with(start));
    let (what, help) = match known {
        Some(&(_, what)) => {
            (what, "convert it, as with: gdal_translate -of GSAG FILE converted.grd")
        }
        None if is_geosoft(file.content()) => ("a Geosoft binary grid", super::FORMATS),
        None => return Ok(()),
    };
    Err(Error::new(file.name(), None, format!("this is {what}, which is not read"), help))
}

/// The format has no signature. Its header starts with the bytes in a value (plus 1024 if they are
/// compressed), their type, two counts, and ±1 for the order of storage.
fn is_geosoft(content: &[u8]) -> bool {
    let field =
        |index: usize| content.as_chunks().0.get(index).map(|&bytes| i32::from_le_bytes(bytes));
    let [Some(size), Some(0..=3), Some(1..), Some(1..), Some(1 | -1)] = [0, 1, 2, 3, 4].map(field)
    else {
        return false;
    };
    matches!(size & !1024, 1 | 2 | 4 | 8)
}
