//! Draws diagnostics with ariadne.

use std::fmt;

use ariadne::{Color, Config, Fmt, Label, ReportKind};

use super::excerpt::Excerpt;
use super::text::{location, printable};
use super::{Diagnostic, Severity};
use crate::{Source, Span};

/// Diagnostics, drawn with excerpts of their sources by `Display`. It ends with a line feed.
///
/// A report stays short whatever the source: a long line is cut around the place, a span is
/// underlined on its first line, and diagnostics after the hundredth are only counted. Control
/// characters are replaced by visible ones.
#[derive(Clone, Debug)]
pub struct Report {
    diagnostics: Vec<Diagnostic>,
    has_color: bool,
}

const MOST_DIAGNOSTICS: usize = 100;
const MOST_RELATED: usize = 8;
/// The colour of ariadne's frame.
const FRAME: Color = Color::Fixed(246);
/// Stands for a file's name in ariadne's output. No printable text has it.
const HEADING: char = '\0';

impl Report {
    /// A report of any number of diagnostics, without colour.
    pub fn new(diagnostics: impl IntoIterator<Item = Diagnostic>) -> Report {
        Report { diagnostics: diagnostics.into_iter().collect(), has_color: false }
    }

    /// Whether to draw with a terminal's colour codes.
    #[must_use]
    pub fn with_color(self, has_color: bool) -> Report {
        Report { has_color, ..self }
    }

    fn draw(&self, diagnostic: &Diagnostic, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let color = match diagnostic.severity() {
            Severity::Error => Color::Red,
            Severity::Warning => Color::Yellow,
        };
        let title = format!("{}[{}]", diagnostic.severity(), printable(diagnostic.code()));
        writeln!(f, "{}: {}", title.fg(self.paint(color)), printable(diagnostic.message()))?;

        let mut hints = diagnostic.hints().iter().map(|hint| printable(hint));
        let files = places_by_file(diagnostic, color);
        if files.is_empty() {
            return hints.try_for_each(|hint| writeln!(f, "  Help: {hint}"));
        }

        let mut report = ariadne::Report::build(ReportKind::Error, (FileId(0), 0..0))
            .with_config(Config::new().with_color(self.has_color));
        report.with_helps(hints);
        let mut sections = Vec::new();
        let mut order = 0;
        for (id, mut places) in files.into_iter().enumerate() {
            let heading = location(places[0].source, places[0].span.start());
            let mut excerpt = Excerpt::new(places.iter().map(|it| it.span.start()).collect());
            places.sort_by_key(|place| place.span);
            let line = |place: &Place<'_>| place.source.position(place.span.start()).line();
            let mut labels: Vec<_> = places
                .iter()
                .map(|place| {
                    let range = excerpt.add(place.source.text(), place.span, line(place));
                    (excerpt.lines.len(), range, place)
                })
                .collect();
            // Within a row the rightmost label comes first, so that no arrows cross.
            labels.sort_by_key(|(row, range, _)| (*row, usize::MAX - (range.start + range.end)));
            for (_, range, place) in labels {
                let label = Label::new((FileId(id), range)).with_message(printable(place.text));
                report.add_label(label.with_color(place.color).with_order(order));
                order += 1;
            }
            sections.push((heading, excerpt));
        }

        let texts = sections.iter().enumerate().map(|(id, (_, rows))| (FileId(id), &rows.text));
        let mut drawn = Vec::new();
        report.finish().write(ariadne::sources(texts), &mut drawn).map_err(|_| fmt::Error)?;
        self.renumber(&String::from_utf8_lossy(&drawn), &sections, f)
    }

    /// Copies a drawing, with the sources' positions in place of those in the excerpts.
    fn renumber(
        &self,
        drawn: &str,
        sections: &[(String, Excerpt)],
        f: &mut fmt::Formatter<'_>,
    ) -> fmt::Result {
        let lines = sections.iter().flat_map(|(_, excerpt)| excerpt.lines.iter().flatten());
        let width = lines.clone().max().map_or(1, |line| line.to_string().len());
        let mut lines = lines;
        let mut headings = sections.iter().map(|(heading, _)| heading);
        let frame = self.paint(FRAME);
        for row in drawn.lines().skip(1) {
            let Some((at, bar)) = row.char_indices().find(|(_, c)| "│╭├╯".contains(*c))
            else {
                continue;
            };
            let (margin, rest) = (&row[..at], &row[at + bar.len_utf8()..]);
            if bar == '╯' {
                writeln!(f, "{}", format!("{}╯", "─".repeat(width + 2)).fg(frame))?;
            } else if rest.contains(HEADING) {
                let open = format!("{:width$}  {bar}─[", "").fg(frame);
                let heading = headings.next().map_or("", String::as_str);
                writeln!(f, "{open} {heading} {}", ']'.fg(frame))?;
            } else {
                let is_numbered = margin.trim_end().ends_with(|c: char| c.is_ascii_digit());
                let line = if is_numbered { lines.next() } else { None };
                let number = line.map(usize::to_string).unwrap_or_default();
                writeln!(f, "{}{}", format!(" {number:>width$} │").fg(frame), rest.trim_end())?;
            }
        }
        Ok(())
    }

    fn paint(&self, color: Color) -> Option<Color> {
        self.has_color.then_some(color)
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for diagnostic in self.diagnostics.iter().take(MOST_DIAGNOSTICS) {
            self.draw(diagnostic, f)?;
        }
        match self.diagnostics.len().saturating_sub(MOST_DIAGNOSTICS) {
            0 => Ok(()),
            more => writeln!(f, "and {more} more"),
        }
    }
}

struct Place<'a> {
    source: &'a Source,
    span: Span,
    text: &'a str,
    color: Color,
}

/// The places of a diagnostic, its own first.
fn places_by_file(diagnostic: &Diagnostic, color: Color) -> Vec<Vec<Place<'_>>> {
    let own = diagnostic.0.place.iter().map(|(source, span)| Place {
        source,
        span: *span,
        text: diagnostic.label().unwrap_or("here"),
        color,
    });
    let related = diagnostic.related().iter().take(MOST_RELATED).map(|related| Place {
        source: related.source(),
        span: related.span(),
        text: related.message(),
        color: Color::Cyan,
    });
    let mut files: Vec<Vec<Place<'_>>> = Vec::new();
    for place in own.chain(related) {
        match files.iter_mut().find(|places| places[0].source.is(place.source)) {
            Some(places) => places.push(place),
            None => files.push(vec![place]),
        }
    }
    files
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct FileId(usize);

impl fmt::Display for FileId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{HEADING}")
    }
}
