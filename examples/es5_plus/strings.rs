//! The text of a template literal, as ES5 strings.

use ohmic::Node;

/// A string literal for what a piece of a template means.
pub fn cooked(piece: Node<'_>) -> String {
    let cases = characters(piece).children().flat_map(|all| all.children());
    let body: String = cases.flat_map(|character| character.child(0)).map(cook).collect();
    format!("\"{body}\"")
}

/// The first argument of a tag function: the cooked strings, with the raw ones as a property.
pub fn template_object(pieces: &[Node<'_>]) -> String {
    let list = |spell: fn(Node<'_>) -> String| {
        pieces.iter().map(|&piece| spell(piece)).collect::<Vec<_>>().join(", ")
    };
    format!("Object.defineProperty([{}], \"raw\", {{ value: [{}] }})", list(cooked), list(raw))
}

fn raw(piece: Node<'_>) -> String {
    format!("\"{}\"", escape(characters(piece).text()))
}

/// What stands between the two delimiters.
fn characters(piece: Node<'_>) -> Node<'_> {
    piece.child(1).expect("every piece of a template has three children")
}

fn cook(character: Node<'_>) -> String {
    let text = character.text();
    match character.case_name() {
        Some("plain" | "lineBreak") => escape(text),
        Some("codePoint") => {
            let digits = &text["\\u{".len()..text.len() - 1];
            match u32::from_str_radix(digits, 16).expect("the grammar allows at most 10FFFF") {
                unit @ ..0x10000 => format!("\\u{unit:04X}"),
                point => {
                    let (high, low) = ((point - 0x10000) >> 10, point & 0x3FF);
                    format!("\\u{:04X}\\u{:04X}", 0xD800 + high, 0xDC00 + low)
                }
            }
        }
        // Other escapes, and line continuations, mean the same in a string.
        _ => text.to_owned(),
    }
}

fn escape(text: &str) -> String {
    text.replace('\\', "\\\\")
        .replace('"', "\\\"")
        .replace("\r\n", "\n")
        .replace(['\r', '\n'], "\\n")
        .replace('\u{2028}', "\\u2028")
        .replace('\u{2029}', "\\u2029")
}
