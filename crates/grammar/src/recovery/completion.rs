//! What can stand at a cursor, in a text that may be broken before it and after it.

use super::patch::Patch;
use super::rounds::{Rounds, Verdict};
use super::search::NEAR;
use crate::engine::meter::Halt;
use crate::explanation::{Class, Expectation, Scene, Splice, expectations};
use crate::{MatchError, Matcher};

/// A noncharacter. Only a loop over any text matches it, as in a string or a comment.
const BLOCKER: &str = "\u{FFFF}";

impl Matcher {
    /// The tokens that can start at `offset`, after the errors before it are repaired. There are
    /// none inside a string or a comment. For Ohmic's own crates only.
    #[doc(hidden)]
    pub fn expected_at(&mut self, offset: usize) -> Result<Vec<Expectation>, MatchError> {
        let offset = (0..=offset.min(self.text().len()))
            .rfind(|&at| self.text().is_char_boundary(at))
            .unwrap_or(0);
        let (job, memory) = self.job()?;
        let memory = &mut *memory.guarded();
        let language = job.language()?;
        // Markers come before a line's first token, but after the cursor at the end of the input.
        let (mut cursor, len) = (offset, job.bytes().len());
        while job.reading.offset(cursor) < offset {
            cursor += offset - job.reading.offset(cursor);
        }
        while offset < job.source.text().len()
            && cursor < len
            && job.reading.offset(cursor + 1) == offset
        {
            cursor += 1;
        }
        let mut rounds = Rounds::new(&job, &language, memory);
        let found = expected(&mut rounds, cursor).map_err(|halt| rounds.in_input(halt));
        rounds.finish();
        found.map_err(|halt| job.halted(Some(language.lowered()), halt))
    }
}

/// With a blocker at the cursor, all that is tried there fails, and so is in the scene.
fn expected(rounds: &mut Rounds<'_>, cursor: usize) -> Result<Vec<Expectation>, Halt> {
    let (mut repaired, mut applied) = (None::<Patch>, 0);
    loop {
        let mut blocker = cursor;
        rounds.splice(&Splice::new(cursor..cursor, BLOCKER), false);
        for (change, _) in repaired.iter().flat_map(|patch| patch.changes[..applied].iter().rev()) {
            let text = &repaired.as_ref().expect("it has changes").bytes[change.made_up.clone()];
            let range = change.discarded.start..change.discarded.end.min(cursor);
            blocker = blocker + text.len() - range.len();
            rounds.splice(&Splice::new(range, text), false);
        }
        let Verdict::Mismatch(Some(scene)) = rounds.attempt(NEAR)? else { return Ok(Vec::new()) };
        if scene.position > blocker || is_inside_text(rounds, &scene, blocker) {
            return Ok(Vec::new());
        }
        if scene.position == blocker {
            return Ok(expectations(rounds.language, &scene));
        }
        // Recovery may blame what is still being typed, so no more repairs are used than needed.
        let failure = rounds.original(scene.position);
        rounds.finish();
        if repaired.is_none() {
            rounds.repair_all()?;
            repaired = rounds.finish().0;
        }
        let changes = repaired.as_ref().map_or(&[][..], |patch| &patch.changes);
        let count_to = |end: usize| changes.partition_point(|(it, _)| it.discarded.start < end);
        applied = count_to(failure + 1).max(applied + 1);
        if applied > count_to(cursor) {
            return Ok(Vec::new());
        }
    }
}

/// Whether a string or a comment that starts near the failure runs into the blocker.
fn is_inside_text(rounds: &Rounds<'_>, scene: &Scene<'_>, blocker: usize) -> bool {
    let (lexicon, text) = (rounds.language.lexicon(), &rounds.input()[..blocker]);
    let mut at = scene.settled.min(blocker);
    // The opener of a comment may have been taken for an operator.
    at -= usize::from(
        at > 0
            && matches!(lexicon.lexeme(text, at - 1).class, Class::Unclosed(it) if lexicon.delimited[usize::from(it)].is_comment),
    );
    while at < blocker && at <= scene.position {
        let lexeme = lexicon.lexeme(text, at);
        match lexeme.class {
            Class::Unclosed(kind) => {
                return lexicon.delimited[usize::from(kind)].is_comment
                    || !text[at..].contains(&b'\n');
            }
            Class::Comment(kind) if lexeme.end == blocker => {
                return lexicon.delimited[usize::from(kind)].close.is_none();
            }
            _ => at = lexeme.end,
        }
    }
    false
}
