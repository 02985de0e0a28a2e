//! Surfer's text grids.

use geophys_process::potential::Grid;

use super::{Frame, assemble, count_nodes, text};
use crate::{Error, Loaded, Source};

const BLANK: f64 = 1.70141e38;

/// Single precision, and fewer digits, can round the mark of a blank down.
pub(super) fn is_blank(value: f64) -> bool {
    value >= 1.7e38
}

pub(super) fn read(source: &Source) -> Result<Loaded<Grid>, Error> {
    let mut words = text::words(source).skip(1);
    let header: Vec<_> = words.by_ref().take(8).collect();
    let [columns, rows, west, east, south, north, lowest, highest] = header[..] else {
        let help = "after DSAA come the columns and rows, then the ranges of x, y and the values";
        return Err(source.error(
            header.last().map(|word| word.0),
            "the header is cut short",
            help,
        ));
    };
    let shape = [
        text::count(source, columns, "the number of columns")?,
        text::count(source, rows, "the number of rows")?,
    ];
    count_nodes(source.name(), Some(columns.0), shape)?;
    let limit = |word| text::number(source, word, "a limit in the header");
    let frame =
        Frame::between(shape, [[limit(west)?, limit(east)?], [limit(south)?, limit(north)?]]);
    limit(lowest).and(limit(highest))?;
    let values = text::values(source, words, shape, is_blank)?;
    assemble(source.name(), "Surfer text grid", frame, values)
}

/// A grid as Surfer text, which usually has the extension `.grd`.
pub fn write_surfer(grid: &Grid) -> String {
    let ([columns, rows], low, high) = (grid.shape(), grid.origin(), grid.far_corner());
    let mut file = format!("DSAA\n{columns} {rows}\n");
    for range in [[low[0], high[0]], [low[1], high[1]], grid.range()] {
        text::write_line(&mut file, &range, BLANK);
    }
    grid.values().chunks(columns).for_each(|row| text::write_line(&mut file, row, BLANK));
    file
}
