//! The tokens that a repair can add.

use crate::engine::lower::TermKind;
use crate::explanation::{Class, Language, Scene, bracket, is_word_byte};
use crate::recovery::tokens::{NUMBER, STRING, Symbol, WORD, symbol_of};

const MOST_PLACEHOLDERS: usize = 12;

/// A token that can be added.
pub(super) struct Addition {
    pub(super) text: Box<[u8]>,
    pub(super) symbol: Symbol,
    pub(super) bracket: Option<(u8, bool)>,
    /// Beyond that of its symbol.
    pub(super) cost: f32,
    pub(super) is_due: bool,
}

/// The literals of the language, and a placeholder for each kind of open token.
pub(super) fn additions(language: &Language<'_>) -> Vec<Addition> {
    let (lexicon, mut additions) = (language.lexicon(), Vec::<Addition>::new());
    let samples = lexicon.open_tokens.iter().filter_map(|&token| {
        language.samples().of_instance(token).map(<[u8]>::trim_ascii).find(|it| !it.is_empty())
    });
    let strings = lexicon.delimited.iter().filter(|kind| !kind.is_comment);
    let strings = strings.filter_map(|kind| Some([&*kind.open, kind.close.as_ref()?].concat()));
    // A syntactic rule may spell a token out, and then no lexical rule has its sample.
    for text in samples.map(<[u8]>::to_vec).chain([b"x".to_vec(), b"0".to_vec()]).chain(strings) {
        let lexeme = lexicon.lexeme(&text, 0);
        let symbol = match lexeme.class {
            Class::Literal(_) if lexeme.end == text.len() => continue,
            Class::Word | Class::Number | Class::String(_) => symbol_of(lexeme.class),
            _ => WORD,
        };
        if additions.len() < MOST_PLACEHOLDERS && additions.iter().all(|it| *it.text != *text) {
            let is_usual = lexeme.end == text.len()
                && (is_word_byte(text[0]) || matches!(symbol, STRING | NUMBER));
            let is_first = additions.iter().all(|it| it.symbol != symbol || it.cost > 1.0);
            let cost = if is_usual && is_first { 0.3 } else { 3.0 };
            additions.push(Addition {
                text: text.into(),
                symbol,
                bracket: None,
                cost,
                is_due: false,
            });
        }
    }
    let literals = (0..).zip(&lexicon.literals).filter(|(_, literal)| {
        // The opener of a comment would repair anything.
        let class = lexicon.lexeme(&literal.text, 0).class;
        !literal.is_only_forbidden && !matches!(class, Class::Comment(_) | Class::Unclosed(_))
    });
    additions.extend(literals.map(|(index, literal)| Addition {
        text: literal.text.clone(),
        symbol: symbol_of(Class::Literal(index)),
        bracket: bracket(&literal.text),
        cost: 0.0,
        is_due: false,
    }));
    additions
}

/// Marks the additions that are required at the failure, and the separator of a list that ends there.
pub(super) fn mark_due(language: &Language<'_>, scene: &Scene<'_>, additions: &mut [Addition]) {
    let required = scene.heads.iter().position(|head| !head.is_optional).unwrap_or(0);
    let heads = scene.heads.iter().skip(required.saturating_sub(1)).take(8);
    for (index, head) in heads.enumerate().filter(|(index, it)| !it.is_optional || *index == 0) {
        let term = scene.attempt(head.attempt).term;
        let row =
            if let TermKind::Repeat(row, _) = scene.lowered.term(term).kind { row } else { term };
        let samples = language.samples().of_term(&scene.lowered, row);
        let firsts = Vec::from_iter(samples.filter_map(|sample| {
            let text = sample.trim_ascii();
            let is_separator = matches!(text.first()?, b',' | b';');
            (is_separator || index > 0 || required == 0)
                .then(|| symbol_of(language.lexicon().lexeme(text, 0).class))
        }));
        // Where a placeholder will do, a keyword or an operator would be a wild guess.
        let is_open = firsts.iter().any(|&symbol| symbol <= STRING);
        for addition in &mut *additions {
            addition.is_due |=
                firsts.contains(&addition.symbol) && (addition.symbol <= STRING || !is_open);
        }
    }
}
