//! A tree and a list of errors for any text, from the grammar alone.
//!
//! Recovery repairs a copy of the text until it matches, one error at a time. The tree is then an
//! ordinary tree, so it has the grammar's shape, and `tree::Repairs` leads its spans back. For
//!
//! ```text
//! if (a) {
//!   f(1 2);
//! }
//! ```
//!
//! one round goes as follows.
//!
//! 1. The match fails, and its *scene* says where: at the `2`, inside a call inside a block.
//! 2. The text around it is cut into `tokens`, by what the lexicon infers from the grammar.
//! 3. `proposals` lists edits of one token: add `,` or `+` or `)`, delete `1` or `2`, and so on. Each
//!    has a cost, which is low if the file has the resulting tokens elsewhere (`habits`), and if
//!    brackets and indentation agree afterwards (`layout`).
//! 4. The `search` tries them cheapest first, each on a short *excerpt* that fails as the text
//!    does. An edit after which the match soon fails again pays for that. The cheapest wins.
//! 5. If none is good, `regions` proposes to skip more text, and to complete what is open.
//! 6. The winner joins the `patch`, the memo table follows the edit, and the next round begins.
//!
//! All work is counted in steps that depend on no cache, so the result is the same every time. When
//! the steps or the rounds run out, the rest of the text is discarded and what is open is closed.
//! Should even that not match, the tree is a `skeleton` of missing nodes.

mod completion;
mod delimiters;
mod habits;
mod layout;
mod outcome;
mod patch;
mod proposals;
mod regions;
mod repair;
mod rounds;
mod search;
mod skeleton;
#[cfg(test)]
mod tests;
mod tokens;
mod window;

pub use self::outcome::{Edit, Recovered, SyntaxError};
use self::rounds::Rounds;
use crate::engine::meter::Meter;
use crate::matching::Memory;
use crate::{MatchError, Matcher, Parser, Source};

impl Parser {
    /// Matches the whole of `input`, and goes on after each syntax error.
    ///
    /// For a valid input this gives the tree that [`parse`](Parser::parse) gives, as fast. For any
    /// other it gives the errors, and a tree that has the grammar's shape all the same: what the
    /// input lacks is there as [missing](crate::Node::is_missing) nodes, and what does not belong is
    /// [discarded](crate::Tree::discarded_spans).
    ///
    /// ```
    /// # use ohmic_grammar::Grammar;
    /// let grammar = Grammar::new(r#"G { Calls = (name "(" name? ")" ";")*  name = letter+ }"#)?;
    /// let recovered = grammar.parser().recover("f(a;\ng(b);\nh(c));")?;
    /// let messages = Vec::from_iter(recovered.errors().iter().map(|error| error.to_string()));
    /// assert_eq!(messages, [r#"input:1:4: missing ")""#, r#"input:3:5: unexpected ")""#]);
    /// assert_eq!(recovered.tree().root().child(0).unwrap().child_count(), 3);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// It fails only for what is not the input's fault: a limit, the cancel flag, an endless loop,
    /// or a start rule that has no finite tree.
    pub fn recover(&self, input: impl Into<Source>) -> Result<Recovered, MatchError> {
        let job = self.job(input.into())?;
        let mut meter = Meter::new(job.limits);
        let built = match job.compiled() {
            Some(compiled) => job.build(compiled, &mut meter)?,
            None => Err(job),
        };
        match built {
            Ok(tree) => Ok(Recovered::new(tree, Vec::new())),
            Err(job) => Rounds::recover(job, &mut Memory::for_probes()),
        }
    }
}

impl Matcher {
    /// Gives what [`Parser::recover`] gives for the text as it is now, reusing earlier work.
    pub fn recover(&mut self) -> Result<Recovered, MatchError> {
        let (job, memory) = self.job()?;
        Rounds::recover(job, memory)
    }
}
