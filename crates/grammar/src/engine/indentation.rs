//! Indentation, as marker bytes in a copy of the input.
//!
//! The markers are bytes that UTF-8 never uses, so `indent` and `dedent` are ordinary terminals,
//! nothing else matches past one, and neither engine needs to know about blocks.

pub(crate) const INDENT: u8 = 0xFF;
pub(crate) const DEDENT: u8 = 0xFE;
/// Stands where a line returns to no open level. Nothing matches it.
pub(crate) const MISALIGNED: u8 = 0xFD;

/// A text with markers in it.
pub(crate) struct Marked {
    pub(crate) bytes: Vec<u8>,
    /// The offset in `bytes` of each marker.
    markers: Vec<usize>,
}

impl Marked {
    pub(crate) fn new(text: &str) -> Marked {
        let mut marked = Marked { bytes: Vec::with_capacity(text.len()), markers: Vec::new() };
        let mut levels: Vec<&str> = Vec::new();
        for line in text.split_inclusive('\n') {
            let content = line.trim_start_matches([' ', '\t']);
            let margin = &line[..line.len() - content.len()];
            marked.bytes.extend(margin.bytes());
            if !content.trim_ascii().is_empty() {
                marked.change_level(&mut levels, margin);
            }
            marked.bytes.extend(content.bytes());
        }
        marked.change_level(&mut levels, "");
        marked
    }

    /// The offset in the text itself.
    pub(crate) fn original(&self, offset: usize) -> usize {
        offset - self.markers.partition_point(|&marker| marker < offset)
    }

    /// Levels are compared as text, so no width is assumed for a tab.
    fn change_level<'t>(&mut self, levels: &mut Vec<&'t str>, margin: &'t str) {
        let current = levels.last().copied().unwrap_or_default();
        if margin.len() > current.len() && margin.starts_with(current) {
            levels.push(margin);
            return self.mark(INDENT);
        }
        let kept = levels.partition_point(|level| level.len() <= margin.len());
        if levels[..kept].last().copied().unwrap_or_default() != margin {
            return self.mark(MISALIGNED);
        }
        for _ in levels.drain(kept..) {
            self.mark(DEDENT);
        }
    }

    fn mark(&mut self, marker: u8) {
        self.markers.push(self.bytes.len());
        self.bytes.push(marker);
    }
}
