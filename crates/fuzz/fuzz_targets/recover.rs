//! Any text gives a tree of the grammar's shape, and a matcher gives what a fresh recovery gives.
//! A case is a grammar, then the versions of a text.

#![no_main]

#[allow(dead_code, reason = "the tests use the rest")]
#[path = "../../grammar/tests/matching/recovered.rs"]
mod recovered;

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let Some((parser, versions)) = ohmic_fuzz::case(data) else { return };
    let generous = ohmic_fuzz::generous(&parser);
    let mut matcher = generous.matcher("");
    for text in versions.take(4) {
        ohmic_fuzz::edit_to(&mut matcher, text);
        // A grammar that is slow to match says nothing of recovery.
        if ohmic_fuzz::is_cut_off(&parser.parse(text)) {
            continue;
        }
        match (generous.recover(text), matcher.recover()) {
            (Ok(fresh), Ok(reused)) => {
                recovered::assert_sound(&generous, &fresh);
                assert_eq!(recovered::describe(&fresh), recovered::describe(&reused));
            }
            (Err(fresh), Err(reused)) => assert_eq!(fresh.kind(), reused.kind()),
            (fresh, reused) => panic!("only one gives a tree: {fresh:?} and {reused:?}"),
        }
        _ = matcher.expected_at(text.len() / 2);
    }
});
