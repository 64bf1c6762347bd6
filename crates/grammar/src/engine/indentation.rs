//! Indentation, as marker bytes in a copy of the input.
//!
//! The markers are bytes that UTF-8 never uses, so `indent` and `dedent` are ordinary terminals,
//! nothing else matches past one, and neither engine needs to know about blocks.

pub(crate) const INDENT: u8 = 0xFF;
pub(crate) const DEDENT: u8 = 0xFE;
/// Stands where a line returns to no open level. Nothing matches it.
pub(crate) const MISALIGNED: u8 = 0xFD;
/// Ends a logical line.
pub(crate) const NEWLINE: u8 = 0xFB;
pub(crate) const MARKERS: [u8; 4] = [INDENT, DEDENT, MISALIGNED, NEWLINE];

/// A text with markers in it.
pub(crate) struct Marked {
    pub(crate) bytes: Vec<u8>,
    /// The offset in `bytes` of each marker.
    markers: Vec<usize>,
}

impl Marked {
    /// The markers of `IndentationSensitive`, which measures every line that is not blank.
    pub(crate) fn new(text: &str) -> Marked {
        let (mut markers, mut levels, mut start) = (Vec::new(), Levels::default(), 0);
        for line in text.split_inclusive('\n') {
            let content = line.trim_start_matches([' ', '\t']);
            let margin = &line[..line.len() - content.len()];
            if !content.trim_ascii().is_empty() {
                levels.change(margin, |marker| markers.push((start + margin.len(), marker)));
            }
            start += line.len();
        }
        levels.change("", |marker| markers.push((text.len(), marker)));
        Marked::at(text, &markers)
    }

    /// Puts each marker at its offset in `text`. They are in order.
    pub(super) fn at(text: &str, markers: &[(usize, u8)]) -> Marked {
        let (mut bytes, mut copied) = (Vec::with_capacity(text.len() + markers.len()), 0);
        let mut insert = |&(offset, marker): &(usize, u8)| {
            bytes.extend_from_slice(&text.as_bytes()[copied..offset]);
            bytes.push(marker);
            copied = offset;
            bytes.len() - 1
        };
        let markers = markers.iter().map(&mut insert).collect();
        bytes.extend_from_slice(&text.as_bytes()[copied..]);
        Marked { bytes, markers }
    }

    /// The offset in the text itself.
    pub(crate) fn original(&self, offset: usize) -> usize {
        offset - self.markers.partition_point(|&marker| marker < offset)
    }
}

/// The margins of the open blocks, outermost first.
#[derive(Default)]
pub(super) struct Levels<'t>(Vec<&'t str>);

impl<'t> Levels<'t> {
    /// Gives the markers for a line with this margin. Levels are compared as text, so no width is
    /// assumed for a tab.
    pub(super) fn change(&mut self, margin: &'t str, mut mark: impl FnMut(u8)) {
        let levels = &mut self.0;
        let current = levels.last().copied().unwrap_or_default();
        if margin.len() > current.len() && margin.starts_with(current) {
            levels.push(margin);
            return mark(INDENT);
        }
        let kept = levels.partition_point(|level| level.len() <= margin.len());
        if levels[..kept].last().copied().unwrap_or_default() != margin {
            return mark(MISALIGNED);
        }
        levels.drain(kept..).for_each(|_| mark(DEDENT));
    }
}

/// The text of a stretch of marked bytes.
pub(crate) fn without_markers(bytes: &[u8]) -> String {
    bytes.utf8_chunks().map(|chunk| chunk.valid()).collect()
}
