use super::*;
use crate::Grammar;

fn matches(body: &str, input: char) -> bool {
    Grammar::new(format!("G {{ s = {body} }}")).unwrap().parse(input.to_string()).is_ok()
}

#[test]
fn letters_and_cases_are_those_of_unicode_17() {
    assert!(matches("lower", '\u{A7CF}') && matches("letter", '\u{323B0}'));
    assert!(!matches("lower", '\u{295}') && matches("unicodeLtmo", '\u{295}'));
    assert!(matches("caseInsensitive<\"\u{A7CF}\">", '\u{A7CE}'));
    assert!(matches("caseInsensitive<\"\u{16EA0}\">", '\u{16EBB}'));
    let grammar = Grammar::new("G { \u{A7CF} = any  \u{A7CE} = any }").unwrap();
    let is_syntactic = |name| grammar.rule(name).unwrap().is_syntactic();
    assert_eq!(["\u{A7CF}", "\u{A7CE}"].map(is_syntactic), [false, true]);
}

#[test]
fn scripts_and_every_spelling_of_a_name_work() {
    for (names, inside, outside) in [
        (&["Script=Greek", "sc=Grek", "script = greek"][..], 'α', '\u{342}'),
        (&["Script_Extensions=Greek", "scx=Grek"], '\u{342}', 'a'),
        (&["scx=Ogham", "Script=Ogam"], 'ᚁ', 'a'),
        (&["Script=Sidetic"], '\u{10940}', 'a'),
        (&["Nd", "digit", "isNd", "decimal_number", "General_Category=Nd"], '٣', 'a'),
        (&["Sc"], '€', 'a'),
        (&["WSpace", "space", "White_Space"], '\u{2028}', 'a'),
        (&["Other_Alphabetic"], '\u{345}', 'a'),
        (&["Assigned", "ASCII"], '\0', '\u{10FFFF}'),
    ] {
        for name in names {
            let body = format!("unicodeChar<{name:?}>");
            assert!(matches(&body, inside) && !matches(&body, outside), "{name}");
        }
    }
    for name in ["", "is", "Greek", "Script=", "Script=Nd", "gc=Alphabetic", "fold", "Block=Greek"]
    {
        assert_eq!(property(name), None, "{name}");
    }
}

#[test]
fn the_categories_divide_all_code_points() {
    let sets = ["L", "M", "N", "P", "S", "Z", "C"].map(|name| property(name).unwrap()).concat();
    assert_eq!(sets.iter().map(|(first, last)| last - first + 1).sum::<u32>(), 0x11_0000);
    assert_eq!(Some(merged(sets)), property("Any"));
}

#[test]
fn folding_joins_all_forms_of_a_letter() {
    let singles = |text: &str| merged(text.chars().map(|it| (it.into(), it.into())).collect());
    assert_eq!(any_case('\u{212A}'), singles("kK\u{212A}"));
    assert_eq!(any_case('ς'), singles("σςΣ"));
    assert_eq!(any_case('ß'), singles("ßẞ"));
    assert_eq!(any_case('ı'), singles("ıiI"));
    assert_eq!(with_other_cases(&singles("rs1")), singles("rsRSſ1"));
}
