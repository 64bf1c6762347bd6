//! Holds a grammar with native code against the same one on the machine. The programs that the
//! tests generate include this file too.

use ohmic::{Grammar, MatchError, MatchErrorKind, Tree};

/// Every node, or else the whole error.
pub fn outline(result: &Result<Tree, MatchError>) -> String {
    match result {
        Ok(tree) => {
            let nodes = tree.root().descendants().take(200_000);
            nodes.map(|node| format!("{node:?}/{} ", node.child_count())).collect()
        }
        Err(error) => format!("{error:?}"),
    }
}

/// Returns whether native code came to a verdict by itself.
pub fn compare(native: &Grammar, machine: &Grammar, input: &str) -> bool {
    let expected = machine.parse(input);
    assert_eq!(outline(&native.parse(input)), outline(&expected), "{} on {input:?}", native.name());
    // The machine explains each mismatch, and so would hide one that native code got wrong.
    let verdict = ohmic::native::verdict(native, input);
    let expected = match expected.map_err(|error| error.kind()) {
        Ok(_) => Some(true),
        Err(kind) => (kind == MatchErrorKind::Mismatch).then_some(false),
    };
    assert!(verdict.is_none() || verdict == expected, "{} on {input:?}", native.name());
    verdict.is_some()
}

/// The input, and `count` seeded copies that are cut short, or lack or repeat a stretch.
pub fn damaged(input: &str, count: usize) -> Vec<String> {
    let bounds: Vec<_> = (0..=input.len()).filter(|&at| input.is_char_boundary(at)).collect();
    let damage = |seed: usize| {
        let index = (seed + 1) * 7919 % bounds.len();
        let (start, end) = (bounds[index], bounds[(index + 1 + seed % 4).min(bounds.len() - 1)]);
        match seed % 5 {
            0 => input[..start].to_owned(),
            1 | 2 => format!("{}{}", &input[..start], &input[end..]),
            _ => format!("{}{}", &input[..end], &input[start..]),
        }
    };
    [input.to_owned()].into_iter().chain((0..count).map(damage)).collect()
}
