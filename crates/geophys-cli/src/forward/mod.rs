//! `geophys forward`

mod basin;
mod dispersion;
mod magnetic;
mod prisms;
mod resistivity;
mod shot;

use geophys::io::Csv;
use rayon::prelude::*;

use crate::failure::Result;
use crate::terminal;

#[derive(clap::Subcommand)]
pub enum Command {
    Dispersion(dispersion::Arguments),
    Shot(shot::Arguments),
    Magnetic(magnetic::Arguments),
    Basin(basin::Arguments),
    Prisms(prisms::Arguments),
    Resistivity(resistivity::Arguments),
}

impl Command {
    pub fn run(self) -> Result {
        match self {
            Self::Dispersion(arguments) => arguments.run(),
            Self::Shot(arguments) => arguments.run(),
            Self::Magnetic(arguments) => arguments.run(),
            Self::Basin(arguments) => arguments.run(),
            Self::Prisms(arguments) => arguments.run(),
            Self::Resistivity(arguments) => arguments.run(),
        }
    }
}

#[derive(clap::Args)]
struct Threads {
    /// Threads to use [default: one for each core]
    #[arg(long, value_name = "N", value_parser = crate::threads::parse)]
    threads: Option<usize>,
}

/// About this many rows are made by one thread at a time, which bounds the memory in use.
const ROWS_PER_BLOCK: usize = 4096;

impl Threads {
    /// Prints the header, and then `rows` for each block of `items`, in order. `rows` is told the
    /// index of its first item.
    fn print<T: Sync>(
        &self,
        header: &[&str],
        items: &[T],
        rows_per_item: usize,
        rows: impl Fn(usize, &[T], &mut Csv) + Sync,
    ) -> Result {
        let size = (ROWS_PER_BLOCK / rows_per_item.max(1)).max(1);
        let blocks: Vec<_> = items.chunks(size).enumerate().collect();
        let table = |&(index, block): &(usize, &[T])| {
            let mut csv = Csv::default();
            rows(index * size, block, &mut csv);
            csv
        };
        terminal::print(Csv::new(header).as_str())?;
        if self.threads == Some(1) || blocks.len() == 1 {
            return blocks.iter().try_for_each(|block| terminal::print(table(block).as_str()));
        }
        let pool = crate::threads::pool(self.threads)?;
        for batch in blocks.chunks(8 * pool.current_num_threads()) {
            let tables: Vec<Csv> = pool.install(|| batch.par_iter().map(table).collect());
            tables.iter().try_for_each(|csv| terminal::print(csv.as_str()))?;
        }
        Ok(())
    }
}
