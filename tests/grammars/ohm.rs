//! `ohm.ohm` and the loader agree on what is well-formed.

use ohmic::{Loader, grammars};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

/// Between them, they use every piece of syntax.
const SEEDS: [&str; 4] = [
    "A { a (text) = | b<c d, \"e\">* -- x\n | ~#(f | &g)? b<p, q> = \"a\"..\"\\x7A\"+ }",
    "A <: B { a := x -- y // z\n | ... | \"\\u0041\\u{42}\\n\" b += /* c */ d -- e } C {}",
    "A { a = left:b{2} c:(d{1,} | e{2,3}) ~$left f (text) := \"\\f\" g<h> (text) += h }",
    "\u{feff}A{a=b(\"):=\")c<>=d<>é(\"\\\"\")+=_}",
];

const PIECES: [&str; 41] = [
    "", "", "", "", " ", "\n", "\r", "{", "}", "(", ")", "<", ">", "<:", "=", ":=", "+=", ":", "|",
    ",", "--", "...", "..", "*", "+", "?", "~", "&", "#", "\"", "\\", "\"a\"", "x", "é", "1", "//",
    "/*", "*/", "(x)", "{1}", "$",
];

fn loader_finds_well_formed(text: &str) -> bool {
    let error = Loader::new().load(text).err();
    !error.iter().flat_map(|error| error.diagnostics()).any(|found| found.code() == "syntax")
}

#[test]
fn only_the_back_reference_of_jsx_needs_an_extension() {
    for file in grammars::files() {
        let is_plain = grammars::ohm().parse(file.text()).is_ok();
        assert_eq!(is_plain, file.name() != "jsx.ohm", "{}", file.name());
        assert!(grammars::ohmic().parse(file.text()).is_ok(), "{}", file.name());
    }
}

#[test]
fn only_the_subgrammar_takes_extensions() {
    assert!(SEEDS.iter().all(|&seed| loader_finds_well_formed(seed)));
    assert_eq!(SEEDS.map(|seed| grammars::ohmic().parse(seed).is_ok()), [true; 4]);
    assert_eq!(SEEDS.map(|seed| grammars::ohm().parse(seed).is_ok()), [true, true, false, false]);
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 1000,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn they_agree_on_damaged_grammars(
        seed in prop::sample::select(&SEEDS[..]),
        edits in prop::collection::vec(
            (any::<prop::sample::Index>(), 0..3_usize, prop::sample::select(&PIECES[..])),
            1..3,
        ),
    ) {
        let mut characters: Vec<char> = seed.chars().collect();
        for (place, removed, piece) in edits {
            let start = place.index(characters.len());
            characters.splice(start..(start + removed).min(characters.len()), piece.chars());
        }
        let text = String::from_iter(characters);
        let is_well_formed = loader_finds_well_formed(&text);
        prop_assert_eq!(grammars::ohmic().parse(&text).is_ok(), is_well_formed, "{:?}", text);
        prop_assert!(is_well_formed || grammars::ohm().parse(&text).is_err(), "{:?}", text);
    }
}
