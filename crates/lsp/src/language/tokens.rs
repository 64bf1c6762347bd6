//! Finds a tree's tokens, and tells what each is, with no help from the grammar's author.
//!
//! A scannerless grammar has no tokens of its own, and may be lexical from top to bottom. So the
//! walk goes down until a node's rule and its text together look like one token:
//!
//! | The rule | The text | Is |
//! |---|---|---|
//! | lists its spellings, or is a terminal | `while`, `<=`, `(` | a keyword, an operator or punctuation |
//! | has a loop, and no word among its terminals | `x1` | a name |
//! | has a range or a loop | `0x1F`, `-2.5e3` | a number |
//! | has a quote as its first and its last child | `"a"`, `r'b'` | a string |
//! | is a part of `spaces`, or is called a comment | `// c` | a comment |
//!
//! Both tests are needed: `a-b` is one name under `letter ("-" | letter)*`, and three tokens under
//! `name "-" name`. The facts about the rule also spare the walk a look inside most tokens, which
//! would match them again.

use ohmic_grammar::{Node, NodeKind, RuleId, Span, Tree};

use super::lexicon::{Facts, Lexicon, Purpose, letters};
use crate::kinds::Color;
use crate::text::intersection;

const QUOTES: [char; 3] = ['"', '\'', '`'];

#[derive(Clone, Copy)]
pub(super) struct Token {
    pub(super) span: Span,
    pub(super) class: Class,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Class {
    Colored(Color),
    /// A name, and the outermost lexical rule that matched just that.
    Name(RuleId),
    /// White space and comments that the grammar matches explicitly.
    Space,
    /// Punctuation, or a piece of free text.
    Plain,
}

/// Calls `found` for each token that overlaps one of `parts`, which are in order and apart.
/// Repetitions give theirs column by column, and a lookahead gives some twice.
pub(super) fn visit(lexicon: &Lexicon, tree: &Tree, parts: &[Span], mut found: impl FnMut(Token)) {
    let text = tree.text();
    // Each node, whether it is inside a string that has code in it, and the parts in its parent.
    let mut pending = vec![(tree.root(), false, parts)];
    while let Some((mut node, mut is_in_string, mut parts)) = pending.pop() {
        let mut last_span = None;
        loop {
            let span = node.span();
            if last_span.replace(span) != Some(span) {
                parts = &parts[parts.partition_point(|part| part.end() <= span.start())..];
                parts = &parts[..parts.partition_point(|part| part.start() < span.end())];
                if parts.first().is_none_or(|&part| intersection(span, part).is_empty()) {
                    break;
                }
            }
            let facts = node.rule_id().map(|rule| lexicon.facts(rule));
            is_in_string &= !facts.is_some_and(|facts| facts.is_syntactic);
            let class = match facts {
                Some(facts) if facts.purpose == Some(Purpose::Space) => Some(Class::Space),
                _ if is_in_string => {
                    let is_leaf = facts
                        .map_or(node.kind() == NodeKind::Terminal, |it| !it.nests && !it.has_words);
                    is_leaf.then_some(Class::Colored(Color::String))
                }
                Some(facts) if facts.is_syntactic && facts.is_recursive => None,
                Some(facts) if is_quoted(node) => {
                    is_in_string = facts.nests && !facts.is_syntactic;
                    (!is_in_string).then_some(Class::Colored(Color::String))
                }
                Some(facts) => classify(lexicon, node, facts),
                None => (node.kind() == NodeKind::Terminal).then(|| spelt(lexicon, text, span)),
            };
            if let Some(class) = class {
                found(Token { span, class });
                break;
            }
            let mut children = node.children();
            let Some(first) = children.next() else { break };
            pending.extend(children.rev().map(|child| (child, is_in_string, parts)));
            node = first;
        }
    }
}

/// The tokens that overlap `part`, in order and without overlaps.
pub(super) fn ordered(lexicon: &Lexicon, tree: &Tree, part: Span) -> Vec<Token> {
    let mut tokens = Vec::new();
    visit(lexicon, tree, &[part], |token| tokens.push(token));
    // Of two at one place, the one from a lookahead came first and may be only a prefix.
    tokens.reverse();
    tokens.sort_by_key(|token| (token.span.start(), std::cmp::Reverse(token.span.end())));
    tokens.dedup_by(|token, kept| token.span.start() < kept.span.end());
    tokens
}

/// `None` if the node is several tokens, or if its child says better what it is.
fn classify(lexicon: &Lexicon, node: Node, facts: &Facts) -> Option<Class> {
    let (text, rule) = (node.text(), node.rule_id()?);
    let color = match facts.purpose {
        Some(Purpose::Comment) => Color::Comment,
        Some(Purpose::String) => Color::String,
        Some(Purpose::Regexp) if text.starts_with('/') => Color::Regexp,
        Some(Purpose::Operator) if text.chars().all(is_operator_character) => Color::Operator,
        _ if facts.is_syntactic => return None,
        _ if !facts.varies && !text.contains(char::is_whitespace) => {
            return Some(spelt(lexicon, node.tree().text(), node.span()));
        }
        _ if facts.is_open && !facts.has_loop && text.chars().nth(1).is_none() => {
            return Some(Class::Plain);
        }
        _ if is_number(text) => Color::Number,
        _ if is_name(lexicon, text, facts) => return Some(Class::Name(rule)),
        _ if facts.is_open && facts.is_innermost_loop && is_comment(node) => Color::Comment,
        _ if facts.is_open && !facts.nests && is_part_of_template(text) => Color::String,
        _ => return None,
    };
    Some(Class::Colored(color))
}

/// What a text is that the grammar spells out, or that a range matched.
fn spelt(lexicon: &Lexicon, whole: &str, span: Span) -> Class {
    let text = whole[span.range()].trim();
    let is_letter_alone = || {
        !whole[..span.start()].ends_with(is_word_character)
            && !whole[span.end()..].starts_with(is_word_character)
            && lexicon.is_terminal(text)
    };
    Class::Colored(match letters(text) {
        _ if is_number(text) => Color::Number,
        2.. => Color::Keyword,
        1 if is_letter_alone() => Color::Keyword,
        0 if !text.is_empty() && text.chars().all(|it| QUOTES.contains(&it)) => Color::String,
        0 if text.chars().any(is_operator_character) && !matches!(text, "." | ":") => {
            Color::Operator
        }
        _ => return Class::Plain,
    })
}

fn is_operator_character(character: char) -> bool {
    !(character.is_alphanumeric()
        || character.is_whitespace()
        || "()[]{},;_\\\"'`".contains(character))
}

pub(super) fn is_word_character(character: char) -> bool {
    character.is_alphanumeric() || matches!(character, '_' | '$')
}

/// Whether no name holds this byte, by [`is_name`].
pub(super) fn ends_any_name(byte: u8) -> bool {
    matches!(byte, 0..=b' ' | b'"' | b'(' | b')' | b',' | b';'..=b'>' | b'['..=b'^' | b'{'..=b'~')
}

fn is_name(lexicon: &Lexicon, text: &str, facts: &Facts) -> bool {
    let is_plain_word = || text.chars().all(is_word_character);
    // As in `$a`, `a-b?` or `a.b`.
    let is_decorated_word = || {
        let word = text.strip_prefix(['@', '#', '%', ':', '&', '.', '-', '\'']).unwrap_or(text);
        word.starts_with(is_word_character)
            && word.chars().all(|it| {
                is_word_character(it)
                    || !it.is_ascii() && !it.is_whitespace()
                    || "-.?!'/*+".contains(it)
            })
    };
    match (facts.is_innermost_loop || facts.purpose == Some(Purpose::Name), facts.has_words) {
        (true, false) => is_decorated_word(),
        (true, true) => is_plain_word() && !lexicon.is_terminal(text),
        (false, false) => facts.has_loop && is_plain_word(),
        (false, true) => false,
    }
}

/// A digit, with the signs, points, prefixes and suffixes that numbers have.
fn is_number(text: &str) -> bool {
    let unsigned = text.strip_prefix(['-', '+']).unwrap_or(text).as_bytes();
    let digits = unsigned.strip_prefix(b".").unwrap_or(unsigned);
    let goes_on = |pair: &[u8]| match pair[1] {
        b'+' | b'-' => matches!(pair[0], b'e' | b'E' | b'p' | b'P'),
        b'.' => pair[0] != b'.',
        byte => byte.is_ascii_alphanumeric() || byte == b'_',
    };
    digits.first().is_some_and(u8::is_ascii_digit) && digits.windows(2).all(goes_on)
}

/// Whether the node's own children open and close a string. Those of `"a" + "b"` do not.
fn is_quoted(node: Node) -> bool {
    const LONGEST_PREFIX: usize = 2;
    let text = node.text();
    let Some(quote) =
        text.trim_end_matches('#').chars().next_back().filter(|it| QUOTES.contains(it))
    else {
        return false;
    };
    let is_mark = |text: &str| text.chars().all(|it| it == quote || it == '#');
    let is_opening = |text: &str| {
        let text = text.trim_start();
        let marks =
            text.trim_start_matches(|it: char| it.is_ascii_alphabetic() || matches!(it, '@' | '$'));
        text.len() - marks.len() <= LONGEST_PREFIX && is_mark(marks)
    };
    let mut children = node.children().filter(|child| !child.span().is_empty());
    let (Some(first), Some(last), Some(opening)) =
        (children.next(), children.next_back(), text.find(quote))
    else {
        return false;
    };
    is_opening(&text[..opening])
        && node.span().start() + opening < last.span().start()
        && (first.kind() == NodeKind::Terminal || is_opening(first.text()))
        && (last.kind() == NodeKind::Terminal || is_mark(last.text()))
}

/// Whether the node starts with a terminal that starts little else than comments.
fn is_comment(node: Node) -> bool {
    let before = &node.tree().text()[..node.span().start()];
    ["//", "/*", "<!--", "(*", "{-"].iter().any(|mark| node.text().starts_with(mark))
        && !before.ends_with(':')
        && node.child(0).is_some_and(|first| first.kind() == NodeKind::Terminal)
}

/// As `` `a${ `` and `` }b` `` are.
fn is_part_of_template(text: &str) -> bool {
    text.len() > 1 && text.starts_with(['`', '}']) && (text.ends_with('`') || text.ends_with("${"))
}
