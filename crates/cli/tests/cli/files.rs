//! Files as people save them.

use pretty_assertions::assert_eq;

use crate::support::Folder;

const GRAMMAR: &str = "Menu {\n  Menu = \"café\" größe+ -- coffee\n  größe = \"😀\" | letter+\n}\n";
const INPUT: &str = "café\ngroß 😀\n";

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

fn marked_forms(text: &str) -> [Vec<u8>; 5] {
    let text = format!("\u{FEFF}{text}");
    let utf32 = |bytes: fn(u32) -> [u8; 4]| text.chars().flat_map(|it| bytes(it.into())).collect();
    [
        text.clone().into_bytes(),
        utf16(&text, u16::to_le_bytes),
        utf16(&text, u16::to_be_bytes),
        utf32(u32::to_le_bytes),
        utf32(u32::to_be_bytes),
    ]
}

fn tree(grammar: impl AsRef<[u8]>, input: impl AsRef<[u8]>, flags: &str) -> serde_json::Value {
    let folder = Folder::new().with("größe/メニュー.ohm", grammar).with("é.txt", &input);
    let command = format!("match -f json {flags} größe/メニュー.ohm");
    let tree = folder.run(&format!("{command} é.txt")).exits(0).json()["tree"].take();
    assert_eq!(folder.run_on(&command, input).json()["tree"], tree);
    tree
}

#[test]
fn a_byte_order_mark_changes_nothing() {
    let clean = tree(GRAMMAR, INPUT, "");
    for (grammar, input) in marked_forms(GRAMMAR).into_iter().zip(marked_forms(INPUT)) {
        assert_eq!(tree(&grammar, &input, ""), clean);
        assert_eq!(tree(&grammar, &input, "--encoding latin1"), clean);
    }
}

#[test]
fn line_ends_in_a_grammar_change_nothing() {
    let clean = tree(GRAMMAR, INPUT, "");
    assert_eq!(tree(GRAMMAR.replace('\n', "\r\n"), INPUT, ""), clean);
    assert_eq!(tree(GRAMMAR.trim_end(), INPUT.trim_end(), ""), clean);
}

#[test]
fn line_ends_in_an_input_are_for_the_grammar() {
    let folder = Folder::new().with("g.ohm", r#"G { line = letter+ "\n" }"#);
    folder.run_on("match sum.ohm", "1 +\r\n2\r\n").exits(0);
    assert_eq!(folder.run_on("match -f json g.ohm", "ab\r\n").exits(1).json()["offset"], 2);
}

#[test]
fn another_encoding_is_named_with_its_place() {
    let folder =
        Folder::new().with("old.txt", b"1 +\r\n\xE9 2").with("old.ohm", b"G {\n a = \"\xE9\" }");
    let run = folder.run("match sum.ohm old.txt").exits(2);
    run.says("old.txt:2:1").says("0xE9 is not valid UTF-8").says("--encoding");
    folder.run("check old.ohm").exits(2).says("old.ohm:2:7").says("--encoding");
    assert_eq!(folder.run("check -f json old.ohm").codes(), ["invalid-encoding"]);
}

#[test]
fn encoding_reads_inputs_and_grammars_but_spares_a_grammar_in_utf8() {
    let grammar = r#"G { a = "é€" }"#;
    let clean = tree(grammar, "é€", "");
    for name in ["windows-1252", "latin-1", "CP1252"] {
        let flag = format!("--encoding {name}");
        assert_eq!(tree(grammar, b"\xE9\x80", &flag), clean);
        assert_eq!(tree(b"G { a = \"\xE9\x80\" }", b"\xE9\x80", &flag), clean);
    }
    let grammar = r#"G { a = "日本" }"#;
    for name in ["shift_jis", "cp932"] {
        let flag = format!("--encoding {name}");
        assert_eq!(tree(grammar, b"\x93\xFA\x96\x7B", &flag), tree(grammar, "日本", ""));
    }
}

#[test]
fn a_wrong_encoding_is_an_error() {
    let folder = Folder::new();
    folder.run("match sum.ohm --encoding klingon").exits(2).says("no encoding is named");
    let run = folder.run_on("match sum.ohm --encoding shift_jis", b"1\n+\x93\x20").exits(2);
    run.says("<stdin>:2:2").says("0x93 is not valid Shift_JIS");
}

#[test]
fn utf16_without_a_mark_is_not_misread() {
    let folder = Folder::new();
    let input = utf16("12+34", u16::to_le_bytes);
    folder.run_on("match sum.ohm", &input).exits(2).says("looks like UTF-16LE");
    folder.run_on("match sum.ohm --encoding utf-16le", &input).exits(0).prints("\"12\"");
    folder.run_on("match sum.ohm", utf16("1+2", u16::to_be_bytes)).exits(2).says("UTF-16BE");
    folder.run_on("match sum.ohm --encoding utf-8", b"1\0+\x002\0").exits(0);
    folder.run_on("match sum.ohm", "1\0+ 2\0").exits(0);
}

#[test]
fn damaged_unicode_is_an_error() {
    let folder = Folder::new();
    let run = |bytes: &[u8]| folder.run_on("match sum.ohm", bytes).exits(2);
    run(b"\xFF\xFE1\0+").says("<stdin>:1:2").says("0x2B is not valid UTF-16");
    run(b"\xFF\xFE1\0\0\xD82\0").says("<stdin>:1:2").says("0x00 0xD8 are not valid UTF-16");
    run(b"\xFF\xFE\0\0\0\0\x11\0").says("not valid UTF-32");
    run(b"\xEF\xBB\xBF1\xE2\x82").says("<stdin>:1:2").says("0xE2 0x82 are not valid UTF-8");
}

#[cfg(unix)]
#[test]
fn control_characters_never_reach_the_terminal() {
    let folder = Folder::new()
        .with("g\x1B.ohm", "G {\n //+ \"\\u001b\"\n text = (~\"!\" any)+ \"\x07\"? }")
        .with("good\x1B[2J", "\x1B[2J\u{9B}\x07")
        .with("bad\x1B[2J", "\x1B[2J!\u{9B}");
    for arguments in [
        "match g\x1B.ohm good\x1B[2J bad\x1B[2J missing\x1B",
        "trace g\x1B.ohm bad\x1B[2J",
        "check g\x1B.ohm",
        "test g\x1B.ohm",
    ] {
        let run = folder.run(arguments);
        let all = run.stdout + &run.stderr;
        assert!(
            !all.is_empty() && !all.contains(|it: char| it.is_control() && it != '\n'),
            "{all:?}"
        );
    }
}

#[test]
fn utf32_without_a_mark_is_not_misread() {
    let folder = Folder::new().with("g.ohm", "G { S = letter+ }");
    for (bytes, name) in
        [(u32::to_le_bytes as fn(u32) -> _, "utf-32le"), (u32::to_be_bytes, "utf-32be")]
    {
        for text in ["a", "abc", "дом", "日本𐐀"] {
            let input: Vec<_> = text.chars().flat_map(|it| bytes(it.into())).collect();
            folder.run_on("match g.ohm", &input).exits(2).says(&name.to_uppercase()).says(name);
            let flag = format!("--encoding {name}");
            assert_eq!(
                tree("G { S = letter+ }", input, &flag),
                tree("G { S = letter+ }", text, "")
            );
        }
    }
    folder.run_on("match g.ohm --encoding utf-32le", b"a\0\0\0b").exits(2).says("not valid UTF-32");
}
