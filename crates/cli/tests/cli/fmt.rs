use std::fs;

use pretty_assertions::assert_eq;

use crate::support::Folder;

const MESSY: &str = "G{a=\"é\"// ç\r\n}";
const TIDY: &str = "G {\r\n  a = \"é\"  // ç\r\n}\r\n";

fn contents(folder: &Folder, name: &str) -> Vec<u8> {
    fs::read(folder.path().join(name)).unwrap()
}

#[test]
fn check_names_the_file_and_writes_nothing() {
    let folder = Folder::new().with("messy.ohm", MESSY).with("tidy.ohm", TIDY);
    let run = folder.run("fmt --check messy.ohm tidy.ohm").exits(1);
    assert_eq!(run.stdout, "messy.ohm:1: not formatted\n");
    assert_eq!(contents(&folder, "messy.ohm"), MESSY.as_bytes());
    folder.run("fmt --check tidy.ohm").exits(0);
}

#[test]
fn the_encoding_is_kept() {
    fn utf16(text: &str) -> Vec<u8> {
        text.encode_utf16().flat_map(u16::to_be_bytes).collect()
    }
    type Encode = fn(&str) -> Vec<u8>;
    let encodings: [(&str, Encode); 5] = [
        ("", |text| text.into()),
        ("", |text| format!("\u{feff}{text}").into()),
        ("", |text| utf16(&format!("\u{feff}{text}"))),
        ("--encoding utf-16be", utf16),
        ("--encoding latin1", |text| text.chars().map(|it| it as u8).collect()),
    ];
    for (flag, encode) in encodings {
        let folder = Folder::new().with("g.ohm", encode(MESSY));
        folder.run(&format!("fmt {flag} g.ohm")).exits(0).says("g.ohm: formatted");
        assert_eq!(contents(&folder, "g.ohm"), encode(TIDY));
    }
}

#[test]
fn a_file_that_would_not_survive_its_encoding_is_left_alone() {
    // Shift_JIS spells U+2252 both as 0x81E0 and as 0x8790.
    let bytes = b"G{a=\"\x87\x90\"}";
    let folder = Folder::new().with("g.ohm", bytes);
    folder.run("fmt --encoding shift_jis g.ohm").exits(2).says("cannot be written back");
    assert_eq!(contents(&folder, "g.ohm"), bytes);
}

#[test]
fn a_bad_file_is_left_alone_and_the_others_are_formatted() {
    let folder = Folder::new().with("bad.ohm", "G{a=(}").with("g.ohm", MESSY);
    let run = folder.run("fmt bad.ohm absent.ohm . g.ohm").exits(2);
    run.says("bad.ohm:1:6").says("cannot read absent.ohm").says("not a regular file");
    assert_eq!(contents(&folder, "bad.ohm"), b"G{a=(}");
    assert_eq!(contents(&folder, "g.ohm"), TIDY.as_bytes());
}

#[test]
fn standard_input_goes_to_standard_output() {
    for text in [MESSY, TIDY] {
        assert_eq!(Folder::new().run_on("fmt -", text).exits(0).stdout, TIDY);
    }
}

#[cfg(unix)]
#[test]
fn links_and_permissions_are_kept() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let folder = Folder::new().with("g.ohm", MESSY);
    let (file, link) = (folder.path().join("g.ohm"), folder.path().join("link.ohm"));
    fs::set_permissions(&file, fs::Permissions::from_mode(0o640)).unwrap();
    symlink("g.ohm", &link).unwrap();
    folder.run("fmt link.ohm").exits(0);
    assert!(link.is_symlink());
    assert_eq!(contents(&folder, "g.ohm"), TIDY.as_bytes());
    assert_eq!(fs::metadata(file).unwrap().permissions().mode() & 0o777, 0o640);
}
