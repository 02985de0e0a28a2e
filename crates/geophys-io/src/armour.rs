//! A binary file as text, so that a result can hold it.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;

use crate::{Bytes, Error, Source, records};

/// The first line of such a text. The second is the file.
const HEADING: &str = "# A binary file, in base64\n";

impl Bytes {
    /// As [`Bytes::decode`], but a binary seismic record becomes text in base64, from which
    /// [`Source::to_bytes`] gives it back.
    ///
    /// # Errors
    ///
    /// As [`Bytes::decode`], for any other file.
    pub fn decode_or_encode(&self) -> Result<Source, Error> {
        if self.is_workbook() || !records::is_binary_record(self) {
            return self.decode();
        }
        let mut text = HEADING.to_owned();
        STANDARD.encode_string(self.content(), &mut text);
        Source::new(self.name(), text)
    }
}

impl Source {
    /// Whether it is a binary file that [`Bytes::decode_or_encode`] encoded.
    pub fn is_encoded(&self) -> bool {
        self.text().starts_with(HEADING)
    }

    /// The binary file that it encodes, or else its text in UTF-8.
    ///
    /// # Errors
    ///
    /// If the base64 is damaged.
    pub fn to_bytes(&self) -> Result<Bytes, Error> {
        let Some(encoded) = self.text().strip_prefix(HEADING) else {
            return Bytes::new(self.name(), self.text());
        };
        let content = STANDARD.decode(encoded.trim_end()).map_err(|error| {
            self.error(None, format!("its stored copy is damaged: {error}"), "give the file itself")
        })?;
        Bytes::new(self.name(), content)
    }
}
