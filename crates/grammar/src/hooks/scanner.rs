//! Scanners, and the cursor that they read through.

use std::fmt;
use std::sync::Arc;

/// A scanner's view of the input, from the start of its rule on.
///
/// It notes how far it was asked to look, so a [`Matcher`](crate::Matcher) knows which edits can
/// change the result. A method that gives `None` does not move. A pending `indent`, `dedent` or
/// `newline` stops a cursor as the end of the input does.
pub struct Cursor<'a> {
    input: &'a [u8],
    start: usize,
    position: usize,
    /// The position after the last byte that an answer depended on. The end counts as a byte.
    reach: usize,
}

#[derive(Clone)]
pub(crate) struct Scanner(pub(super) Arc<Scan>);

type Scan = dyn Fn(&mut Cursor<'_>) -> Option<()> + Send + Sync;

impl<'a> Cursor<'a> {
    /// The next character, without moving.
    pub fn peek(&mut self) -> Option<char> {
        let next = match self.input[self.position..] {
            [byte, ..] if byte.is_ascii() => Some(char::from(byte)),
            ref rest => {
                let chunk = rest[..rest.len().min(4)].utf8_chunks().next();
                chunk.and_then(|chunk| chunk.valid().chars().next())
            }
        };
        self.look(next.map_or(1, char::len_utf8));
        next
    }

    /// Moves over `text`, if that comes next.
    #[must_use = "write `?` to fail if the text is not there"]
    pub fn expect(&mut self, text: &str) -> Option<()> {
        let rest = &self.input[self.position..];
        let common = text.bytes().zip(rest).take_while(|(a, b)| a == *b).count();
        self.look(text.len().min(common + 1));
        (common == text.len()).then(|| self.position += common)
    }

    /// Moves over `count` characters, if there are so many.
    pub fn take(&mut self, count: usize) -> Option<&'a str> {
        self.attempt(|cursor| {
            let start = cursor.position;
            for _ in 0..count {
                cursor.position += cursor.peek()?.len_utf8();
            }
            Some(cursor.text_from(start))
        })
    }

    /// Moves over `count` bytes of UTF-8, if there are so many and they end with a whole character.
    pub fn take_bytes(&mut self, count: usize) -> Option<&'a str> {
        self.look(count);
        let text = str::from_utf8(self.input[self.position..].get(..count)?).ok()?;
        self.position += count;
        Some(text)
    }

    /// Moves over characters for as long as they pass.
    pub fn take_while(&mut self, mut passes: impl FnMut(char) -> bool) -> &'a str {
        let start = self.position;
        while let Some(next) = self.peek().filter(|&next| passes(next)) {
            self.position += next.len_utf8();
        }
        self.text_from(start)
    }

    /// Moves up to the next place where `stop` stands, if there is one.
    pub fn take_until(&mut self, stop: &str) -> Option<&'a str> {
        let found = memchr::memmem::find(&self.input[self.position..], stop.as_bytes());
        self.look(found.map_or(usize::MAX, |count| count + stop.len()));
        self.take_bytes(found?)
    }

    /// Runs `scan`, and moves back if it gives `None`.
    pub fn attempt<T>(&mut self, scan: impl FnOnce(&mut Cursor<'a>) -> Option<T>) -> Option<T> {
        let before = self.position;
        let result = scan(self);
        if result.is_none() {
            self.position = before;
        }
        result
    }

    /// All that the cursor has moved over.
    pub fn text(&self) -> &'a str {
        self.text_from(self.start)
    }

    fn text_from(&self, start: usize) -> &'a str {
        str::from_utf8(&self.input[start..self.position]).expect("a cursor takes whole characters")
    }

    fn look(&mut self, count: usize) {
        let end = self.position.saturating_add(count).min(self.input.len() + 1);
        self.reach = self.reach.max(end);
    }
}

impl fmt::Debug for Cursor<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Cursor").field("text", &self.text()).finish_non_exhaustive()
    }
}

impl Scanner {
    /// Where a match at `start` ends, if there is one, and where the part that was examined ends.
    pub(crate) fn match_at(&self, input: &[u8], start: usize) -> (Option<usize>, usize) {
        let mut cursor = Cursor { input, start, position: start, reach: start };
        ((self.0)(&mut cursor).map(|()| cursor.position), cursor.reach)
    }
}

impl PartialEq for Scanner {
    fn eq(&self, other: &Scanner) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}
