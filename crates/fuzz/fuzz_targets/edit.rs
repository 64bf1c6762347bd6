//! A matcher gives what a fresh match gives. A case is a grammar, then the versions of a text; each
//! edit replaces just the part that differs.

#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let Some((parser, versions)) = ohmic_fuzz::case(data) else { return };
    let versions: Vec<_> = versions.take(5).collect();
    let (mut matcher, mut earlier) = (ohmic_fuzz::generous(&parser).matcher(""), None);
    for &new in versions.iter().chain(versions.iter().rev().skip(1)) {
        ohmic_fuzz::edit_to(&mut matcher, new);
        let fresh = parser.parse(new);
        if fresh.as_ref().is_err_and(|error| error.code() == "limit") {
            continue;
        }
        // Each result is checked after the next edit, which must have left it alone.
        if let Some((fresh, reused)) = earlier.replace((fresh, matcher.parse())) {
            ohmic_fuzz::assert_same(&fresh, &reused);
        }
    }
    if let Some((fresh, reused)) = earlier {
        ohmic_fuzz::assert_same(&fresh, &reused);
    }
});
