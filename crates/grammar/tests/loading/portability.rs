use ohmic_grammar::Loader;

use crate::check;

#[test]
fn everything_that_ohm_js_rejects_is_reported() {
    check(
        |text| Loader::new().load(text).unwrap().portability_errors(),
        "not-portable",
        &[
            "G { a = «x:»any }",
            "G { a = any«{2}» any«{1,}» }",
            "G { a = call<«twice»>  call<r> = «r<any>»  twice<p> = p p }",
            "G { digit «(a figure)» += \"x\"  letter «(a sign)» := any }",
            "G { a<w> = «caseInsensitive<w>» }",
            "G { «caseInsensitive»<w> += w }",
            r#"G { a = "«\f»" "\x00".."«\f»" "\\f" }"#,
            r#"G { a = «unicodeChar<"Nd">» }"#,
            "G { «unicodeChar»<p> := p }",
            "G { «constructor» = any  «toString» = any }",
            "«\u{feff}»G {}",
            "A { a = «x:»any } B <: A { a += digit }",
            "toString { a (an a) = unicodeChar caseInsensitive<\"x\">  unicodeChar = any }",
            "G <: IndentationSensitive { a = indent dedent }",
            "G {\n //+ \"\\f\"\n a = any }",
        ],
    );
}
