/// A CSV table built in memory, cell by cell.
///
/// ```
/// let mut csv = geophys_io::Csv::new(["site", "vs30_m_s"]);
/// csv.text("=A1, north").number(0.1 + 0.2).end_row();
/// assert_eq!(csv.as_str(), "site,vs30_m_s\n\"'=A1, north\",0.30000000000000004\n");
/// ```
#[derive(Clone, Debug, Default)]
pub struct Csv {
    text: String,
    in_row: bool,
}

impl Csv {
    /// A table with this header. [`Csv::default`] has none.
    pub fn new(header: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        let mut csv = Self::default();
        for name in header {
            csv.text(name.as_ref());
        }
        csv.end_row();
        csv
    }

    fn cell(&mut self) -> &mut String {
        if std::mem::replace(&mut self.in_row, true) {
            self.text.push(',');
        }
        &mut self.text
    }

    /// Adds a number in the fewest digits that read back exactly. `None` leaves the cell empty.
    pub fn number(&mut self, value: impl Into<Option<f64>>) -> &mut Self {
        let cell = self.cell();
        if let Some(value) = value.into() {
            let mut buffer = zmij::Buffer::new();
            let digits = buffer.format(value);
            cell.push_str(digits.strip_suffix(".0").unwrap_or(digits));
        }
        self
    }

    /// Adds text. An apostrophe goes before text that a spreadsheet would run as a formula.
    pub fn text(&mut self, text: &str) -> &mut Self {
        let guard = if text.trim_start().starts_with(['=', '+', '-', '@']) { "'" } else { "" };
        if text.contains([',', ';', '"', '\t', '\n', '\r']) {
            self.cell().extend(["\"", guard, &text.replace('"', "\"\""), "\""]);
        } else {
            self.cell().extend([guard, text]);
        }
        self
    }

    /// Adds the cells of an unfinished row, which saves formatting them again for each row.
    pub fn cells(&mut self, cells: &Self) -> &mut Self {
        self.cell().push_str(&cells.text);
        self
    }

    /// Ends the row.
    pub fn end_row(&mut self) {
        self.text.push('\n');
        self.in_row = false;
    }

    /// The table so far.
    pub fn as_str(&self) -> &str {
        &self.text
    }
}

impl From<Csv> for Vec<u8> {
    fn from(csv: Csv) -> Self {
        csv.text.into_bytes()
    }
}
