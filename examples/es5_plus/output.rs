//! Text that is mostly copied from a source, and partly generated.

use std::collections::HashMap;

use ohmic::Node;

/// The text so far. Tokens must arrive in source order; the white space and comments between
/// them are copied along the way.
pub struct Output {
    text: String,
    /// How much of the source is dealt with.
    read: usize,
    last: Last,
    /// New spellings of tokens, by their offset.
    renamed: HashMap<usize, String>,
    /// Text that the source holds nowhere, so that a name which ends in it is unused.
    fresh_suffix: String,
}

impl Output {
    pub fn new(source: &str) -> Output {
        let mut fresh_suffix = "$_".to_owned();
        while source.contains(&fresh_suffix) {
            fresh_suffix.push('_');
        }
        let text = String::with_capacity(source.len());
        Output { text, read: 0, last: Last::Token, renamed: HashMap::new(), fresh_suffix }
    }

    /// Copies a token.
    pub fn copy(&mut self, token: Node<'_>) {
        self.skip(token);
        if token.text().is_empty() {
            match self.last {
                Last::Generated => self.text.push(';'),
                _ => self.last = Last::AutomaticSemicolon(self.text.len()),
            }
        } else {
            let renamed = self.renamed.get(&token.span().start());
            self.text.push_str(renamed.map_or(token.text(), String::as_str));
            self.last = Last::Token;
        }
    }

    /// Writes `text` in the place of a token.
    pub fn replace(&mut self, token: Node<'_>, text: &str) {
        self.skip(token);
        self.write(text);
    }

    /// Writes `text` just before a node, after any comments that lead up to it.
    pub fn write_before(&mut self, node: Node<'_>, text: &str) {
        self.copy_gap(node);
        self.write(text);
    }

    /// Writes `text` just after the last token.
    pub fn write(&mut self, text: &str) {
        if let Last::AutomaticSemicolon(offset) = self.last {
            self.text.insert(offset, ';');
        }
        if self.text.ends_with(char::is_alphabetic) && text.starts_with(char::is_alphabetic) {
            self.text.push(' ');
        }
        self.text.push_str(text);
        self.last = Last::Generated;
    }

    /// Gives a token that is yet to be copied a new spelling. False if it has one already.
    pub fn rename(&mut self, token: Node<'_>, name: &str) -> bool {
        self.renamed.insert(token.span().start(), name.to_owned()).is_none()
    }

    /// A name that the source does not use.
    pub fn fresh_name(&self, stem: &str) -> String {
        format!("{stem}{}", self.fresh_suffix)
    }

    /// The whole text, with what follows the last token.
    pub fn finish(self, source: &str) -> String {
        self.text + &source[self.read..]
    }

    fn skip(&mut self, token: Node<'_>) {
        self.copy_gap(token);
        self.read = token.span().end();
    }

    fn copy_gap(&mut self, next: Node<'_>) {
        let start = next.span().start();
        self.text.push_str(&next.tree().text()[self.read..start]);
        self.read = start;
    }
}

/// What was added last. An automatic semicolon next to generated text is written out, since the
/// new text might join the two statements.
enum Last {
    Token,
    Generated,
    /// The only empty token, at this offset in the output.
    AutomaticSemicolon(usize),
}
