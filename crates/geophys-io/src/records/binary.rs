//! Numbers at given places in a file, in either byte order.

use std::fmt::Display;

use geophys_process::waves::Record;

use super::{MAX_SAMPLES_TOGETHER, MAX_TRACES_TOGETHER};
use crate::{Bytes, Error};

#[derive(Clone, Copy)]
pub(super) struct View<'a> {
    pub(super) file: &'a Bytes,
    big_endian: bool,
}

impl<'a> View<'a> {
    pub(super) fn both(file: &'a Bytes) -> [Self; 2] {
        [false, true].map(|big_endian| Self { file, big_endian })
    }

    pub(super) fn size(self) -> usize {
        self.file.content().len()
    }

    pub(super) fn error(self, cause: impl Display) -> Error {
        Error::new(self.file.name(), None, cause, "copy or export the record again")
    }

    pub(super) fn check_size(self, traces: usize, samples: usize) -> Result<(), Error> {
        Record::check_size(traces, samples)
            .map_err(|error| Error::new(self.file.name(), None, &error, error.help()))
    }

    /// Checks the size of a file that may hold many shots.
    pub(super) fn check_total(self, traces: usize, samples: usize) -> Result<(), Error> {
        if traces <= MAX_TRACES_TOGETHER && samples <= MAX_SAMPLES_TOGETHER {
            return Ok(());
        }
        let cause = format!(
            "the file holds more than {MAX_TRACES_TOGETHER} traces or {MAX_SAMPLES_TOGETHER} samples"
        );
        Err(Error::new(self.file.name(), None, cause, "export fewer shots to each file"))
    }

    pub(super) fn slice(self, at: usize, length: usize) -> Result<&'a [u8], Error> {
        let end = at.saturating_add(length);
        self.file.content().get(at..end).ok_or_else(|| {
            let size = self.size();
            self.error(format!(
                "the file is cut short: it has {size} bytes, and needs at least {end}"
            ))
        })
    }

    /// `count` words of `N` bytes, each turned to little-endian.
    pub(super) fn words<const N: usize>(
        self,
        at: usize,
        count: usize,
    ) -> Result<impl Iterator<Item = [u8; N]> + use<'a, N>, Error> {
        let (words, _) = self.slice(at, count.saturating_mul(N))?.as_chunks::<N>();
        Ok(words.iter().copied().map(move |mut word| {
            if self.big_endian {
                word.reverse();
            }
            word
        }))
    }

    fn word<const N: usize>(self, at: usize) -> Result<[u8; N], Error> {
        Ok(self.words(at, 1)?.next().unwrap_or([0; N]))
    }

    pub(super) fn u16(self, at: usize) -> Result<usize, Error> {
        Ok(u16::from_le_bytes(self.word(at)?).into())
    }

    pub(super) fn u32(self, at: usize) -> Result<usize, Error> {
        Ok(u32::from_le_bytes(self.word(at)?) as usize)
    }

    pub(super) fn u64(self, at: usize) -> Result<usize, Error> {
        Ok(u64::from_le_bytes(self.word(at)?).try_into().unwrap_or(usize::MAX))
    }

    pub(super) fn f64(self, at: usize) -> Result<f64, Error> {
        Ok(f64::from_le_bytes(self.word(at)?))
    }

    pub(super) fn i16(self, at: usize) -> Result<f64, Error> {
        Ok(i16::from_le_bytes(self.word(at)?).into())
    }

    pub(super) fn i32(self, at: usize) -> Result<f64, Error> {
        Ok(i32::from_le_bytes(self.word(at)?).into())
    }
}
