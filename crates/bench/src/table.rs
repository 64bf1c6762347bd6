//! Markdown tables, targets, and the formats of figures. A missing figure prints as a dash.

use std::fmt;

/// A table whose columns also line up as plain text.
pub struct Table {
    rows: Vec<Vec<String>>,
}

/// A bound on a figure, with the figures that were held against it.
pub struct Target {
    subject: &'static str,
    bound: Bound,
    unit: &'static str,
    results: Vec<(String, Option<f64>)>,
}

/// Which figures meet a [`Target`].
#[derive(Clone, Copy)]
pub enum Bound {
    AtLeast(f64),
    AtMost(f64),
}

impl Table {
    /// A table with these column headings.
    pub fn new(headings: &[&str]) -> Self {
        Table { rows: vec![headings.iter().map(|&heading| heading.to_owned()).collect()] }
    }

    /// Adds a row, with a cell for each heading after the first.
    pub fn row(&mut self, name: &str, cells: impl IntoIterator<Item = String>) {
        let row: Vec<String> = [name.to_owned()].into_iter().chain(cells).collect();
        assert_eq!(row.len(), self.rows[0].len(), "the row {name} does not fit its table");
        self.rows.push(row);
    }

    /// Whether it has only headings.
    pub fn is_empty(&self) -> bool {
        self.rows.len() == 1
    }
}

impl fmt::Display for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let width = |column: usize| {
            self.rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0)
        };
        let widths: Vec<usize> = (0..self.rows[0].len()).map(width).collect();
        let rule: Vec<String> = widths.iter().map(|&width| "-".repeat(width)).collect();
        for row in [&self.rows[0], &rule].into_iter().chain(&self.rows[1..]) {
            for (cell, width) in row.iter().zip(&widths) {
                write!(f, "| {cell:width$} ")?;
            }
            writeln!(f, "|")?;
        }
        Ok(())
    }
}

impl Target {
    /// A target for `subject`, whose figures print with `unit` after them.
    pub fn new(subject: &'static str, bound: Bound, unit: &'static str) -> Self {
        Target { subject, bound, unit, results: Vec::new() }
    }

    /// Records the figure of one row, and gives its cell.
    pub fn check(&mut self, row: &str, figure: Option<f64>) -> String {
        self.results.push((row.to_owned(), figure));
        with_unit(figure, self.unit)
    }

    /// One row for each target that has a figure: its worst result, and whether all its rows meet it.
    pub fn summary(targets: &[Target]) -> Table {
        let mut table = Table::new(&["Work", "Target", "Worst", "Met"]);
        for target in targets {
            let Some((row, worst)) = target.worst() else { continue };
            let verdict = match (
                target.is_met(worst),
                target.results.iter().all(|(_, figure)| figure.is_some()),
            ) {
                (false, _) => "NO",
                (true, false) => "incomplete",
                (true, true) => "yes",
            };
            let worst = format!("{}{} ({row})", number(Some(worst)), target.unit);
            table.row(target.subject, [target.bound_text(), worst, verdict.to_owned()]);
        }
        table
    }

    fn worst(&self) -> Option<(&str, f64)> {
        let figures =
            self.results.iter().filter_map(|(row, figure)| Some((row.as_str(), (*figure)?)));
        match self.bound {
            Bound::AtLeast(_) => figures.min_by(|a, b| a.1.total_cmp(&b.1)),
            Bound::AtMost(_) => figures.max_by(|a, b| a.1.total_cmp(&b.1)),
        }
    }

    fn is_met(&self, figure: f64) -> bool {
        match self.bound {
            Bound::AtLeast(bound) => figure >= bound,
            Bound::AtMost(bound) => figure <= bound,
        }
    }

    fn bound_text(&self) -> String {
        match self.bound {
            Bound::AtLeast(bound) => format!("≥ {bound}{}", self.unit),
            Bound::AtMost(bound) => format!("≤ {bound}{}", self.unit),
        }
    }
}

/// A figure to three significant digits, or whole if it has more.
pub fn number(figure: Option<f64>) -> String {
    let Some(figure) = figure else { return MISSING.to_owned() };
    let decimals = if figure > 0.0 { (2.0 - figure.log10().floor()).max(0.0) as usize } else { 0 };
    format!("{figure:.decimals$}")
}

/// A figure, and its unit unless it is missing.
pub fn with_unit(figure: Option<f64>, unit: &str) -> String {
    number(figure) + if figure.is_some() { unit } else { "" }
}

/// A time in the unit that suits it.
pub fn duration(seconds: Option<f64>) -> String {
    let Some(seconds) = seconds else { return MISSING.to_owned() };
    let (scale, unit) = [(1.0, "s"), (1e-3, "ms"), (1e-6, "µs")]
        .into_iter()
        .find(|unit| seconds >= unit.0)
        .unwrap_or((1e-9, "ns"));
    format!("{} {unit}", number(Some(seconds / scale)))
}

/// An amount of memory in megabytes.
pub fn megabytes(bytes: Option<f64>) -> String {
    bytes.map_or(MISSING.to_owned(), |bytes| format!("{} MB", number(Some(bytes / 1e6))))
}

/// A whole number.
pub fn count(value: Option<impl ToString>) -> String {
    value.map_or(MISSING.to_owned(), |value| value.to_string())
}

/// The cell for a figure that was not measured.
pub const MISSING: &str = "–";

#[cfg(test)]
mod tests {
    use pretty_assertions::assert_eq;

    use super::*;

    #[test]
    fn a_target_is_met_only_if_every_row_meets_it() {
        let target = |subject, bound, figures: [Option<f64>; 2]| {
            let mut target = Target::new(subject, bound, "×");
            target.check("a", figures[0]);
            target.check("b", figures[1]);
            target
        };
        let targets = [
            target("fast", Bound::AtLeast(3.0), [Some(3.0), Some(12.0)]),
            target("slow", Bound::AtLeast(3.0), [Some(4.0), Some(2.9)]),
            target("large", Bound::AtMost(1.0), [Some(0.5), Some(1.5)]),
            target("failed", Bound::AtMost(1.0), [Some(0.5), None]),
            target("skipped", Bound::AtMost(1.0), [None, None]),
        ];
        let expected = "\
| Work   | Target | Worst      | Met        |
| ------ | ------ | ---------- | ---------- |
| fast   | ≥ 3×   | 3.00× (a)  | yes        |
| slow   | ≥ 3×   | 2.90× (b)  | NO         |
| large  | ≤ 1×   | 1.50× (b)  | NO         |
| failed | ≤ 1×   | 0.500× (a) | incomplete |
";
        assert_eq!(Target::summary(&targets).to_string(), expected);
    }

    #[test]
    fn durations_choose_their_unit() {
        let texts = [2.5, 0.01234, 0.000_456_7, 8.1e-8].map(|seconds| duration(Some(seconds)));
        assert_eq!(texts, ["2.50 s", "12.3 ms", "457 µs", "81.0 ns"]);
    }
}
