use std::fs;
use std::io::ErrorKind;

use pretty_assertions::assert_eq;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use tempfile::TempDir;

use crate::{Grammar, Limit, Limits, Loader, ReadErrorKind, Reader, Source};

fn folder(files: &[(&str, &str)]) -> TempDir {
    let folder = TempDir::new().unwrap();
    files.iter().for_each(|(name, text)| fs::write(folder.path().join(name), text).unwrap());
    folder
}

#[test]
fn errors_are_typed() {
    let missing = Source::read(folder(&[]).path().join("missing")).unwrap_err();
    assert_eq!(missing.kind(), ReadErrorKind::Io(ErrorKind::NotFound));

    let bad = Reader::new().read("a", &b"\xC3\xA9\n\xC3\xA9\xE9"[..]).unwrap_err();
    assert_eq!(bad.kind(), ReadErrorKind::InvalidEncoding);
    assert_eq!(bad.to_string(), "a:2:2: the byte 0xE9 is not valid UTF-8");

    let reader = Reader::new().with_limits(Limits::default().with_input_size(4));
    let endless = reader.read("a", std::io::repeat(b'a')).unwrap_err();
    assert_eq!(endless.kind(), ReadErrorKind::Limit(Limit::InputSize));
    assert_eq!(reader.read("a", &b"abcd"[..]).unwrap().text(), "abcd");
}

#[test]
fn utf16_without_a_mark_is_named_in_any_script() {
    let texts = [
        "ab",
        "да",
        "привет",
        "Καλημέρα κόσμε",
        "שלום",
        "مرحبا",
        "नमस्ते दुनिया",
        "สวัสดี",
        "Việt",
        "こんにちは 世界語\n",
    ];
    for (bytes, name) in [(u16::to_le_bytes as fn(u16) -> _, "LE"), (u16::to_be_bytes, "BE")] {
        for text in texts {
            let bytes: Vec<_> = text.encode_utf16().flat_map(bytes).collect();
            let error = Reader::new().read("a", &bytes[..]).expect_err(text).to_string();
            assert!(error.contains(&format!("looks like UTF-16{name}")), "{text}: {error}");
        }
    }
}

#[test]
fn control_characters_alone_are_no_sign_of_utf16() {
    let texts = [
        "1\n2\n3\n",
        "a\tb\tc\t",
        "a.txt\0b.txt\0",
        "\0\0\0\0",
        "a\0",
        "\x01\x02\x03\x04",
        "8=FIX\x019=5\x01",
        "\x1B[1mhi",
    ];
    for text in texts {
        assert_eq!(Reader::new().read("a", text.as_bytes()).unwrap().text(), text);
    }
}

#[test]
fn a_shared_ancestor_is_read_once() {
    let folder = folder(&[
        ("top.ohm", "A <: Left {} B <: Right {}"),
        ("Left.ohm", "Left <: Base {}"),
        ("Right.ohm", "Right <: Base {}"),
        ("Base.ohm", "Base { a = any } Other {}"),
    ]);
    let grammars = Loader::new().load_file(folder.path().join("top.ohm")).unwrap();
    let names: Vec<_> = grammars.files().iter().map(|file| file.file_name().unwrap()).collect();
    assert_eq!(names, ["top.ohm", "Left.ohm", "Base.ohm", "Right.ohm"]);
    let base = |name| grammars.get(name).unwrap().parent().unwrap().parent().unwrap();
    assert_eq!(base("A"), base("B"));
}

#[test]
fn a_file_may_extend_the_fallback_of_its_own_name() {
    let folder = folder(&[("Base.ohm", "Base <: Base { b = a }")]);
    let path = folder.path().join("Base.ohm");
    let loader = Loader::new().with_fallback(|_| Grammar::new("Base { a = any }").ok());
    assert!(loader.load_file(&path).unwrap().last().rule("a").is_some());
    assert_eq!(Loader::new().load_file(&path).unwrap_err().code(), "undeclared-grammar");
}

#[test]
fn faults_of_parents_are_errors() {
    let folder = folder(&[("A.ohm", "A <: B {}"), ("B.ohm", "B <: A {}"), ("C.ohm", "D {}")]);
    let load = |text| Loader::new().load_at(folder.path().join("new.ohm"), text).unwrap_err();
    assert_eq!(load("G <: A {}").code(), "inheritance-cycle");
    assert!(load("G <: C {}").to_string().ends_with("C.ohm does not declare the grammar `C`"));
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..ProptestConfig::default() })]

    #[test]
    fn marked_text_comes_back(text in "[^\\x00]{0,40}") {
        let marked = format!("\u{FEFF}{text}");
        let little: Vec<_> = marked.encode_utf16().flat_map(u16::to_le_bytes).collect();
        let big: Vec<_> = marked.encode_utf16().flat_map(u16::to_be_bytes).collect();
        for bytes in [marked.as_bytes(), &little, &big] {
            let source = Reader::new().read("a", bytes).unwrap();
            prop_assert_eq!(source.text(), &text);
        }
    }

    #[test]
    fn an_error_points_at_a_character(
        mark in prop::sample::select(vec![&b""[..], b"\xFF\xFE", b"\xFE\xFF", b"\xFF\xFE\0\0"]),
        rest in prop::collection::vec(any::<u8>(), 0..24),
    ) {
        let readers = [
            Reader::new(),
            #[cfg(feature = "encodings")]
            Reader::new().with_encoding("gb18030".parse().unwrap()),
            #[cfg(feature = "encodings")]
            Reader::new().with_encoding("iso-2022-jp".parse().unwrap()),
        ];
        let bytes = [mark, &rest].concat();
        for error in readers.iter().filter_map(|reader| reader.read("a", &bytes[..]).err()) {
            let (source, span) = error.diagnostic().source().zip(error.diagnostic().span()).unwrap();
            prop_assert_eq!(source.text()[span.range()].chars().count(), 1);
        }
    }
}
