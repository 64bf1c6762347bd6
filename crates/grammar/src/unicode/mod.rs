//! The character properties and case mappings of Unicode 17.
//!
//! The tables are our own, since which characters a grammar matches must not change with a
//! dependency's or the compiler's version. Each line of `tables.txt` is a kind, the names, and
//! numbers in base 32: a digit from `P` on is followed by more, and one from `0` on is the last.
//!
//! | Kind | Holds | Numbers |
//! |---|---|---|
//! | `gc`, `binary`, `sc` | a category, a property, a script | by turns, how many code points are out and in |
//! | `scx` | a script with its extensions, where it has any | the same |
//! | `case` | a mapping | by turns, the step to the next source, and source XOR target |

use once_cell::sync::Lazy;

/// The first and the last of some code points. A set is a list of these, sorted and apart.
pub type Range = (u32, u32);

static TABLES: &str = include_str!("tables.txt");

/// The set of a general category or a binary property, such as `Nd` or `XID_Start`, or of a
/// `key=value` with the key `General_Category`, `Script` or `Script_Extensions`.
pub fn property(query: &str) -> Option<Vec<Range>> {
    let (kinds, name): (&[&str], _) = match query.split_once('=') {
        None => (&["gc", "binary"], query),
        Some((key, value)) => match loose(key).as_str() {
            "gc" | "generalcategory" => (&["gc"], value),
            "sc" | "script" => (&["sc"], value),
            "scx" | "scriptextensions" => (&["scx", "sc"], value),
            _ => return None,
        },
    };
    let mut end = 0;
    let ranges = kinds.iter().find_map(|kind| table(kind, name))?.map(|(gap, len)| {
        end += gap + len;
        (end - len, end - 1)
    });
    Some(ranges.collect())
}

/// Whether `point` is in a set.
pub fn contains(set: &[Range], point: u32) -> bool {
    set.get(set.partition_point(|&(_, last)| last < point))
        .is_some_and(|&(first, _)| first <= point)
}

/// Makes a set of any ranges.
pub fn merged(mut ranges: Vec<Range>) -> Vec<Range> {
    ranges.retain(|(first, last)| first <= last);
    ranges.sort_unstable();
    ranges.dedup_by(|next, kept| {
        let touches = next.0 <= kept.1.saturating_add(1);
        if touches {
            kept.1 = kept.1.max(next.1);
        }
        touches
    });
    ranges
}

/// Whether the character is in category L.
pub fn is_letter(character: char) -> bool {
    static LETTERS: Lazy<Vec<Range>> = Lazy::new(|| categories(&["L"]));
    contains(&LETTERS, character.into())
}

/// Whether the character differs from its upper case.
pub(crate) fn changes_when_uppercased(character: char) -> bool {
    static CHANGING: Lazy<Vec<Range>> = Lazy::new(|| categories(&["Changes_When_Uppercased"]));
    match character {
        '\0'..='\x7F' => character.is_ascii_lowercase(),
        _ => contains(&CHANGING, character.into()),
    }
}

/// The union of properties that are known to exist.
pub(crate) fn categories(names: &[&str]) -> Vec<Range> {
    merged(names.iter().flat_map(|name| property(name).expect("it is in the tables")).collect())
}

/// Each character whose upper case is one other character, with that one. Sorted.
pub fn capitals() -> &'static [(u32, u32)] {
    static CAPITALS: Lazy<Vec<(u32, u32)>> = Lazy::new(|| mapping("upper"));
    &CAPITALS
}

/// A set, with all that simple case folding equates with a member.
pub fn with_other_cases(set: &[Range]) -> Vec<Range> {
    /// Each character with each other one that folds as it does. Sorted.
    static TWINS: Lazy<Vec<(u32, u32)>> = Lazy::new(|| {
        let mut folds = mapping("fold");
        folds.sort_unstable_by_key(|&(_, folded)| folded);
        let mut twins = Vec::new();
        for group in folds.chunk_by(|one, other| one.1 == other.1) {
            let members = || group.iter().map(|&(from, _)| from).chain([group[0].1]);
            twins.extend(members().flat_map(|one| members().map(move |other| (one, other))));
        }
        twins.retain(|(one, other)| one != other);
        twins.sort_unstable();
        twins
    });
    let twins_of = |&(first, last): &Range| {
        let from_first = &TWINS[TWINS.partition_point(|&(one, _)| one < first)..];
        from_first.iter().take_while(move |&&(one, _)| one <= last).map(|&(_, twin)| (twin, twin))
    };
    merged(set.iter().flat_map(twins_of).chain(set.iter().copied()).collect())
}

/// What `caseInsensitive` takes for one character of its argument.
pub(crate) fn any_case(character: char) -> Vec<Range> {
    let point = u32::from(character);
    // Folding leaves out a dotless i's capital, which ohm-js takes.
    let found = capitals().binary_search_by_key(&point, |&(from, _)| from);
    let capital = found.map_or(point, |index| capitals()[index].1);
    with_other_cases(&[(point, point), (capital, capital)])
}

fn mapping(name: &str) -> Vec<(u32, u32)> {
    let mut from = 0;
    let pairs = table("case", name).expect("it is in the tables").map(|(step, difference)| {
        from += step;
        (from, from ^ difference)
    });
    pairs.collect()
}

/// The numbers of one line, two at a time.
fn table(kind: &str, name: &str) -> Option<impl Iterator<Item = (u32, u32)> + use<>> {
    let name = loose(name);
    let mut digits = TABLES.lines().find_map(|line| {
        let (names, digits) = line.strip_prefix(kind)?.strip_prefix(' ')?.split_once(' ')?;
        names.split(',').any(|it| significant(it).eq(name.chars())).then(|| digits.bytes())
    })?;
    let mut next = move || {
        let mut number = 0;
        loop {
            let digit = u32::from(digits.next()? - b'0');
            number = number * 32 + digit % 32;
            if digit < 32 {
                return Some(number);
            }
        }
    };
    Some(std::iter::from_fn(move || next().zip(next())))
}

/// A name as Unicode compares it (UAX #44, LM3): without case, separators and a leading `is`.
fn loose(name: &str) -> String {
    let name: String = significant(name).collect();
    // `isc` is the short name of a property that is not here.
    name.strip_prefix("is").filter(|rest| *rest != "c").map_or(name.clone(), String::from)
}

fn significant(name: &str) -> impl Iterator<Item = char> {
    name.chars().filter(|it| !matches!(it, '_' | '-' | ' ')).map(|it| it.to_ascii_lowercase())
}

/// Whether a terminal gives the character no cell of its own, as it does a combining accent.
pub(crate) fn has_no_width(character: char) -> bool {
    static WIDTHLESS: Lazy<Vec<Range>> = Lazy::new(|| {
        let mut ranges = categories(&["Cf", "Grapheme_Extend", "Default_Ignorable_Code_Point"]);
        // The vowels and final consonants that join a Hangul syllable.
        ranges.extend([(0x1160, 0x11FF), (0xD7B0, 0xD7FF)]);
        merged(ranges)
    });
    !character.is_ascii() && contains(&WIDTHLESS, character.into())
}

#[cfg(test)]
mod tests;
