//! Rules' names as words in a sentence.

use crate::model::RuleData;

/// Short forms that grammars' authors use and their users do not.
const SHORT_FORMS: [(&str, &str); 12] = [
    ("arg", "argument"),
    ("char", "character"),
    ("decl", "declaration"),
    ("def", "definition"),
    ("exp", "expression"),
    ("expr", "expression"),
    ("id", "identifier"),
    ("ident", "identifier"),
    ("op", "operator"),
    ("param", "parameter"),
    ("stat", "statement"),
    ("stmt", "statement"),
];

/// A rule's description, or else its name in words: `a unary expression` for `UnaryExp`.
pub(crate) fn phrase(rule: &RuleData) -> String {
    if let Some(description) = &rule.description {
        return description.clone();
    }
    let words = words(&rule.name);
    let says_you = ["una", "uni", "usa", "use"].iter().any(|start| words.starts_with(start));
    let takes_an = words.starts_with(['a', 'e', 'i', 'o', 'u']) && !says_you;
    format!("{} {words}", if takes_an { "an" } else { "a" })
}

/// Splits a name at capitals and underscores. The number of a level, as in `Exp3`, is dropped.
pub(super) fn words(name: &str) -> String {
    let stem = name.trim_end_matches(|it: char| it.is_ascii_digit() || it == '_');
    let letters: Vec<char> = if stem.is_empty() { name } else { stem }.chars().collect();
    let mut words = vec![String::new()];
    for (index, &letter) in letters.iter().enumerate() {
        let follows_lower = index > 0 && letters[index - 1].is_lowercase();
        let leads_lower = letters.get(index + 1).is_some_and(|next| next.is_lowercase());
        if letter == '_' || letter.is_uppercase() && (follows_lower || leads_lower) {
            words.push(String::new());
        }
        words.last_mut().expect("there is a word").extend((letter != '_').then_some(letter));
    }
    let in_full = words.into_iter().filter(|word| !word.is_empty()).map(|word| {
        let is_acronym = word.len() > 1 && !word.chars().any(char::is_lowercase);
        let word = if is_acronym { word } else { word.to_lowercase() };
        SHORT_FORMS.iter().find(|(short, _)| *short == word).map_or(word, |it| it.1.to_owned())
    });
    in_full.collect::<Vec<_>>().join(" ")
}
