//! A save changes the text of a file, and not who may do what with it.

use std::fs::{self, Permissions};
use std::os::unix::fs::{MetadataExt, PermissionsExt, chown};
use std::path::{Path, PathBuf};
use std::{io, thread};

use ohmic_editor::replace_file;
use pretty_assertions::assert_eq;
use rustix::fs::{Gid, Uid, XattrFlags, getxattr, setxattr};
use rustix::thread::{set_thread_groups, set_thread_res_gid, set_thread_res_uid};
use tempfile::TempDir;

const USER: u32 = 60_001;
const OTHER: u32 = 60_002;
const TEAM: u32 = 60_003;
const ACCESS_LIST: &str = "system.posix_acl_access";

fn file() -> (PathBuf, TempDir) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("g.ohm");
    fs::write(&path, "the old text").unwrap();
    (path, folder)
}

/// A file and its folder, each with an owner and a mode. Only root can make those.
fn owned(file: (u32, u32), folder: (u32, u32)) -> Option<(PathBuf, TempDir)> {
    let made = self::file();
    for (path, (owner, mode)) in [(&*made.0, file), (made.1.path(), folder)] {
        if let Err(error) = chown(path, Some(owner), Some(TEAM)) {
            eprintln!("skipped: this user cannot give a file away: {error}");
            return None;
        }
        fs::set_permissions(path, Permissions::from_mode(mode)).unwrap();
    }
    Some(made)
}

/// On Linux each thread has an identity of its own.
fn save_as_user(path: &Path) -> io::Result<()> {
    let save = || {
        let (user, group) = (Uid::from_raw(USER), Gid::from_raw(USER));
        set_thread_groups(&[Gid::from_raw(TEAM)]).unwrap();
        set_thread_res_gid(group, group, group).unwrap();
        set_thread_res_uid(user, user, user).unwrap();
        replace_file(path, b"new")
    };
    thread::scope(|scope| scope.spawn(save).join().unwrap())
}

fn rights(path: &Path) -> (u32, u32, u32) {
    let data = fs::metadata(path).unwrap();
    (data.uid(), data.gid(), data.mode() & 0o7777)
}

fn attribute(path: &Path, name: &str) -> Option<Vec<u8>> {
    let mut value = [0; 256];
    getxattr(path, name, &mut value[..]).ok().map(|length| value[..length].to_vec())
}

fn set_attribute(path: &Path, name: &str, value: &[u8]) -> bool {
    let result = setxattr(path, name, value, XattrFlags::empty());
    result.inspect_err(|error| eprintln!("skipped: cannot set {name} here: {error}")).is_ok()
}

/// The owner and `OTHER` may read and write, and the group nothing.
fn access_list() -> Vec<u8> {
    let entries: [(u16, u16, u32); 5] =
        [(1, 6, !0), (2, 6, OTHER), (4, 0, !0), (16, 6, !0), (32, 0, !0)];
    let bytes = |(tag, rights, id): (u16, u16, u32)| {
        [&tag.to_le_bytes()[..], &rights.to_le_bytes(), &id.to_le_bytes()].concat()
    };
    2u32.to_le_bytes().into_iter().chain(entries.into_iter().flat_map(bytes)).collect()
}

#[test]
fn a_file_that_may_be_written_keeps_its_owner_and_group() {
    for (file, folder) in [
        ((OTHER, 0o664), (USER, 0o755)),
        ((OTHER, 0o664), (OTHER, 0o1777)),
        ((USER, 0o640), (USER, 0o755)),
        ((USER, 0o644), (OTHER, 0o755)),
    ] {
        let Some((path, folder)) = owned(file, folder) else { return };
        save_as_user(&path).unwrap();
        assert_eq!(fs::read(&path).unwrap(), b"new");
        assert_eq!(rights(&path), (file.0, TEAM, file.1));
        assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
    }
}

#[test]
fn the_right_to_the_folder_is_none_to_the_file() {
    let Some((path, _folder)) = owned((OTHER, 0o644), (USER, 0o755)) else { return };
    assert_eq!(save_as_user(&path).unwrap_err().kind(), io::ErrorKind::PermissionDenied);
    assert_eq!(fs::read(&path).unwrap(), b"the old text");
}

#[test]
fn a_folder_that_takes_no_new_file_is_named_as_the_cause() {
    let Some((path, _folder)) = owned((USER, 0o644), (OTHER, 0o755)) else { return };
    let error = save_as_user(&path.with_file_name("new.ohm")).unwrap_err();
    assert!(error.to_string().starts_with("no file can be made in its folder"), "{error}");
}

#[test]
fn a_second_name_sees_the_new_text() {
    let (path, folder) = file();
    let link = folder.path().join("link.ohm");
    fs::hard_link(&path, &link).unwrap();
    for text in ["short", "a text that is longer than the old one"] {
        replace_file(&path, text.as_bytes()).unwrap();
        assert_eq!(fs::read_to_string(&link).unwrap(), text);
    }
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 2);
}

#[test]
fn attributes_and_the_access_list_are_kept() {
    for (name, value) in [("user.note", b"kept".to_vec()), (ACCESS_LIST, access_list())] {
        let (path, _folder) = file();
        if set_attribute(&path, name, &value) {
            let before = rights(&path);
            replace_file(&path, b"new").unwrap();
            assert_eq!((attribute(&path, name), rights(&path)), (Some(value), before));
        }
    }
}

#[test]
fn a_file_does_not_gain_the_access_list_of_its_folder() {
    let (path, folder) = file();
    if set_attribute(folder.path(), "system.posix_acl_default", &access_list()) {
        replace_file(&path, b"new").unwrap();
        assert_eq!(attribute(&path, ACCESS_LIST), None);
    }
}
