use std::fs;
use std::path::PathBuf;

use ohmic_editor::Editor;
use pretty_assertions::assert_eq;
use serde_json::{Value, json};
use tempfile::TempDir;

use crate::support::Site;

fn open(bytes: &[u8]) -> (Site, PathBuf, TempDir) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("g.ohm");
    fs::write(&path, bytes).unwrap();
    (Site::of(Editor::new().with_file(&path)), path, folder)
}

#[test]
fn a_save_writes_the_one_file() {
    let (site, path, folder) = open(b"old");
    let other = folder.path().join("other.ohm");
    let answer = site.call("save", json!({ "text": "new", "base": "old", "path": other }));
    assert_eq!(answer["conflict"], Value::Null);
    assert_eq!(fs::read(path).unwrap(), b"new");
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
}

#[test]
fn a_change_on_disk_is_not_overwritten() {
    let (site, path, _folder) = open(b"old");
    fs::write(&path, "theirs").unwrap();
    for base in [json!("old"), Value::Null] {
        assert_eq!(
            site.call("save", json!({ "text": "mine", "base": base }))["conflict"],
            "theirs"
        );
    }
    fs::write(&path, b"\xE9").unwrap();
    assert_eq!(site.post("save", json!({ "text": "mine", "base": "old" })).status, 422);
    assert_eq!(fs::read(&path).unwrap(), b"\xE9");

    fs::remove_file(&path).unwrap();
    assert_eq!(site.call("read", json!({}))["disk"], Value::Null);
    site.call("save", json!({ "text": "mine", "base": "old" }));
    assert_eq!(fs::read(&path).unwrap(), b"mine");
}

#[test]
fn the_encoding_and_its_mark_are_kept() {
    let encodings: [fn(&str) -> Vec<u8>; 5] = [
        |text| text.into(),
        |text| text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        |text| text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        |text| text.chars().map(u32::from).flat_map(u32::to_le_bytes).collect(),
        |text| text.chars().map(u32::from).flat_map(u32::to_be_bytes).collect(),
    ];
    for encode in encodings {
        let (site, path, _folder) = open(&encode("\u{FEFF}é\r\n"));
        assert_eq!(site.call("open", json!({}))["file"]["disk"], "é\r\n");
        site.call("save", json!({ "text": "é\r\n😀\n", "base": "é\r\n" }));
        assert_eq!(fs::read(path).unwrap(), encode("\u{FEFF}é\r\n😀\n"));
    }
}

#[test]
fn what_is_not_unicode_text_is_refused_at_the_start() {
    let (_site, path, folder) = open(b"");
    fs::write(&path, b"caf\xE9").unwrap();
    let error = |path| Editor::new().with_file(path).bind(0).unwrap_err().to_string();
    assert!(error(&*path).contains("g.ohm:1:4: the byte 0xE9 is not valid UTF-8"));
    assert!(error(folder.path()).contains("not a regular file"));
}

#[cfg(target_os = "linux")]
#[test]
fn a_save_is_a_rename_that_keeps_links_and_permissions() {
    use std::io::read_to_string;
    use std::os::unix::fs::{PermissionsExt, symlink};

    let (_site, path, folder) = open(b"old");
    let link = folder.path().join("link.ohm");
    symlink("g.ohm", &link).unwrap();
    fs::set_permissions(&path, PermissionsExt::from_mode(0o640)).unwrap();
    let reader = fs::File::open(&path).unwrap();

    let site = Site::of(Editor::new().with_file(&link));
    site.call("save", json!({ "text": "new", "base": "old" }));
    assert!(link.is_symlink());
    assert_eq!(fs::read(&path).unwrap(), b"new");
    assert_eq!(fs::metadata(&path).unwrap().permissions().mode() & 0o777, 0o640);
    assert_eq!(read_to_string(reader).unwrap(), "old");

    fs::set_permissions(&path, PermissionsExt::from_mode(0o440)).unwrap();
    let refusal = site.post("save", json!({ "text": "newer", "base": "new" }));
    assert!(refusal.body.ends_with("link.ohm: the file is read-only"), "{}", refusal.body);
}
