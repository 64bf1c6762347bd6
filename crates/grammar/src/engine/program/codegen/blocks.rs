//! Turns jumps into Rust's labelled blocks and loops.
//!
//! A jump forwards is a `break` out of a block that ends just before its target, and a jump back is
//! a `continue` of a loop that starts at its target. A loop has to start exactly there, but a block
//! may start earlier than its first `break`. So where two would cross, the later one is widened:
//!
//! ```text
//! 1 -> 3, 2 -> 4        'a4: { 'a3: { 1 2 } 3 } 4
//! ```
//!
//! That always works, since no program jumps into the middle of a loop.

use std::collections::BTreeMap;

/// A piece of straight code.
pub(super) struct Piece {
    /// The label of the block that ends before it. That of its loop has an `l` in front.
    pub(super) label: String,
    pub(super) code: String,
    /// The pieces that `code` jumps to, by index.
    pub(super) targets: Vec<usize>,
    /// The piece to go on with if `code` comes to its end.
    pub(super) next: Option<usize>,
}

/// A block or a loop around the pieces from `start` up to `end`.
struct Region {
    start: usize,
    end: usize,
    is_loop: bool,
}

/// The pieces in their order, inside the blocks and loops that their jumps need.
pub(super) fn nest(mut pieces: Vec<Piece>) -> String {
    let mut loop_ends = BTreeMap::new();
    for (index, piece) in pieces.iter().enumerate() {
        let heads = piece.targets.iter().filter(|&&target| target <= index);
        loop_ends.extend(heads.map(|&head| (head, index + 1)));
    }
    // For each target of a jump forwards, the first piece that jumps there.
    let mut sources = BTreeMap::new();
    for index in 0..pieces.len() {
        let ends_loop = loop_ends.values().any(|&end| end == index + 1);
        if let Some(next) = pieces[index].next.filter(|&next| next != index + 1 || ends_loop) {
            assert!(next > index, "only the end of a loop jumps back");
            let jump = format!(" break '{};", pieces[next].label);
            pieces[index].code += &jump;
            pieces[index].targets.push(next);
        }
        for &target in pieces[index].targets.iter().filter(|&&target| target > index) {
            sources.entry(target).or_insert(index);
        }
    }

    let loops = loop_ends.iter().map(|(&start, &end)| Region { start, end, is_loop: true });
    let blocks = sources.iter().map(|(&end, &start)| Region { start, end, is_loop: false });
    let mut regions: Vec<_> = loops.chain(blocks).collect();
    // Inner regions first. `outermost` has those that none so far contains, from left to right.
    regions.sort_by_key(|region| (region.end, !region.is_loop));
    let mut outermost: Vec<(usize, usize)> = Vec::new();
    for region in &mut regions {
        while let Some((start, _)) = outermost.pop_if(|&mut (_, end)| end > region.start) {
            assert!(start >= region.start || !region.is_loop, "no jump leads into a loop");
            region.start = region.start.min(start);
        }
        outermost.push((region.start, region.end));
    }

    let (mut openings, mut closings) = (vec![Vec::new(); pieces.len()], vec![0; pieces.len()]);
    for region in regions.iter().rev() {
        openings[region.start].push(match region.is_loop {
            true => format!("'l{}: loop {{ ", pieces[region.start].label),
            false => format!("'{}: {{ ", pieces[region.end].label),
        });
        closings[region.end - 1] += 1;
    }
    let lines = pieces.iter().zip(openings).zip(closings);
    lines
        .map(|((piece, open), close)| {
            format!("{}{}{}\n", open.concat(), piece.code, " }".repeat(close))
        })
        .collect()
}
