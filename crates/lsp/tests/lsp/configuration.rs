use pretty_assertions::assert_eq;

use crate::client::{Client, TINY, language};

#[test]
fn each_mistake_has_a_code_a_place_and_a_cure() {
    const INVALID: &str = "invalid-configuration";
    for (marked, code, cure) in [
        ("scopes = [«'Blok'»]", "unknown-rule", "did you mean `Block`?"),
        ("colors.«call» = 'function'", "unknown-rule", "did you mean `Term_call`?"),
        ("symbols.Statement_let.«nmae» = 'variable'", "unknown-label", "did you mean `name`?"),
        (
            "symbols.Statement.«name» = 'variable'",
            "unknown-label",
            "did you mean `Statement_let.name`?",
        ),
        ("symbols.«'Block.id'» = 'variable'", "unknown-label", "`Statement`, an index below 3"),
        ("symbols.Block.«3» = 'variable'", "wrong-arity", "`Block` gives 3"),
        ("[«colours»]", INVALID, "did you mean `colors`?"),
        ("colors.id = «'red'»", INVALID, "there are: keyword, string"),
        ("symbols.id = «1»", INVALID, "expected a kind, in quotes"),
        ("symbols = «1»", INVALID, "expected a table"),
        ("scopes = «'Block'»", INVALID, "expected a list"),
        ("[colors]\nscopes = «['Block']»", INVALID, "move `scopes` to the top"),
        ("definitions.id = «{ hoisted = true }»", INVALID, "expected a `kind`"),
        ("definitions.id = { kind = 'type', «scop» = 'Block' }", INVALID, "did you mean `scope`?"),
        ("definitions.id = { kind = 'type', scope = «'Block'» }", INVALID, "add it to `scopes`"),
        ("references.id = { namespace = «'types'» }", INVALID, "no namespace of a definition"),
        ("colors.id = 'type'\ncolors.«id» = 'type'", INVALID, "duplicate key"),
    ] {
        let mut text = marked.replace(['«', '»'], "");
        let error = language(TINY).with_configuration(&text).unwrap_err();
        let [diagnostic] = error.diagnostics() else { panic!("{error}") };
        text.insert(diagnostic.span().unwrap().end(), '»');
        text.insert(diagnostic.span().unwrap().start(), '«');
        assert_eq!((text.as_str(), diagnostic.code()), (marked, code));
        let words = format!("{} {:?}", diagnostic.message(), diagnostic.hints());
        assert!(words.contains(cure), "{words}");
    }
}

#[test]
fn all_mistakes_come_at_once_and_in_order() {
    let toml = "[symbols]\nz = 'class'\nA.b = 'class'\nA.c = 'class'\n[colors]\nid = 'x'";
    let error = language(TINY).with_configuration(toml).unwrap_err();
    assert_eq!(
        Vec::from_iter(error.diagnostics().iter().map(|it| it.position().unwrap().line())),
        [2, 3, 6]
    );
}

#[test]
fn a_key_picks_children_in_every_way() {
    let grammar = r#"G {
      All = kind:id (id ";")* "(" Wrapped<id> ")" Names
      Wrapped<it> = "<" it ">"
      Names = ListOf<id, ",">
      id = letter+
    }"#;
    for (toml, expected) in [
        ("symbols.All.kind = 'key'", "a"),
        ("symbols.'All.1' = 'key'", "b c"),
        ("symbols.All.id = 'key'", "a b c d"),
        ("symbols.All.6 = 'key'", "e f"),
        ("symbols.Wrapped = 'key'", "<d>"),
    ] {
        assert_eq!(
            Client::of(grammar, toml).open("a b; c; (<d>) e, f").outline(),
            expected,
            "{toml}"
        );
    }
}
