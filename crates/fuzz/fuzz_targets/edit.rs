//! A matcher gives what a fresh match gives. A case is a grammar, then the versions of a text; each
//! edit replaces just the part that differs.

#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let Some((parser, versions)) = ohmic_fuzz::case(data) else { return };
    let versions: Vec<_> = versions.take(5).collect();
    let (mut matcher, mut earlier) = (ohmic_fuzz::generous(&parser).matcher(""), None);
    for &new in versions.iter().chain(versions.iter().rev().skip(1)) {
        let old = matcher.text();
        let prefix = common(old.chars(), new.chars());
        let suffix = common(old[prefix..].chars().rev(), new[prefix..].chars().rev());
        matcher.replace(prefix..old.len() - suffix, &new[prefix..new.len() - suffix]).unwrap();
        assert_eq!(matcher.text(), new);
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

/// The length in bytes of what both start with.
fn common(one: impl Iterator<Item = char>, other: impl Iterator<Item = char>) -> usize {
    one.zip(other).take_while(|(a, b)| a == b).map(|(a, _)| a.len_utf8()).sum()
}
