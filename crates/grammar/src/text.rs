//! Small pieces of printed text that trees, traces and messages share.

use std::fmt::{self, Write};

/// Two spaces a level. Deep levels are shown as a number, so that output stays linear.
pub(crate) struct Indentation(pub(crate) usize);

impl fmt::Display for Indentation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const DEEPEST: usize = 100;
        match self.0 {
            level @ ..=DEEPEST => write!(f, "{:1$}", "", 2 * level),
            level => write!(f, "{:1$}[{level}] ", "", 2 * DEEPEST),
        }
    }
}

/// Input in quotes, with everything escaped that a terminal would act on or not show.
pub(crate) struct Quoted<'a> {
    text: &'a str,
    most: usize,
}

impl<'a> Quoted<'a> {
    pub(crate) fn whole(text: &'a str) -> Quoted<'a> {
        Quoted { text, most: usize::MAX }
    }

    /// Cuts the text after `most` characters.
    pub(crate) fn at_most(text: &'a str, most: usize) -> Quoted<'a> {
        Quoted { text, most }
    }
}

impl fmt::Display for Quoted<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut characters = self.text.chars();
        f.write_char('"')?;
        for character in characters.by_ref().take(self.most) {
            match character {
                '\'' => f.write_char(character)?,
                _ => write!(f, "{}", character.escape_debug())?,
            }
        }
        f.write_str(if characters.next().is_some() { "\"…" } else { "\"" })
    }
}
