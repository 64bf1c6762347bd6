//! Gives a file new content, and changes nothing else about it.
//!
//! Renaming a complete copy over the file is safest, since a crash leaves the old text or the new.
//! But the copy is another file. It can stand in only if it gets the same owner, group, mode and
//! extended attributes (on Linux these include the access list), and if the old file has no second
//! name. Otherwise the file is overwritten in place, while a backup holds the old text.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Read, Seek, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

/// Makes `bytes` the content of the file at `path`, which need not exist yet.
///
/// It keeps the file's owner, group, permissions, access list, extended attributes and links, and
/// refuses a file that the user may not write. After an error the file has its old content, or the
/// error names a backup.
pub fn replace_file(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let path = std::path::absolute(behind_links(path))?;
    let folder = path.parent().unwrap_or(&path);
    match fs::metadata(&path) {
        Err(error) if error.kind() == ErrorKind::NotFound => return create(&path, folder, bytes),
        Err(error) => return Err(error),
        Ok(data) if !data.is_file() => return Err(io::Error::other("it is not a regular file")),
        // The system would let root write it all the same.
        Ok(data) if data.permissions().readonly() => {
            return Err(io::Error::new(ErrorKind::PermissionDenied, "the file is read-only"));
        }
        Ok(_) => {}
    }
    // A rename asks only for the right to write the folder. This asks for the file.
    let mut file = File::options().read(true).write(true).open(&path)?;
    if let Some(mut copy) = stand_in(&file, folder) {
        write_through(copy.as_file_mut(), bytes)?;
        // It fails if the file is a mount point, as one that is shared with a container.
        if copy.persist(&path).is_ok() {
            return Ok(());
        }
    }
    overwrite(&mut file, folder, bytes)
}

fn create(path: &Path, folder: &Path, bytes: &[u8]) -> io::Result<()> {
    // A temporary file is private by default, and a new grammar should not be.
    let mut copy = temporary().make_in(folder, |path| File::create_new(path)).map_err(|error| {
        io::Error::new(error.kind(), format!("no file can be made in its folder: {error}"))
    })?;
    write_through(copy.as_file_mut(), bytes)?;
    copy.persist(path)?;
    Ok(())
}

/// An empty file in `folder` that differs from `file` in nothing but content, if there can be one.
#[cfg(target_os = "linux")]
fn stand_in(file: &File, folder: &Path) -> Option<NamedTempFile> {
    use std::os::unix::fs::{MetadataExt, fchown};

    use rustix::fs::{XattrFlags, fremovexattr, fsetxattr};

    let old = file.metadata().ok().filter(|old| old.nlink() == 1)?;
    let copy = temporary().tempfile_in(folder).ok()?;
    let new = copy.as_file();
    fchown(new, Some(old.uid()), Some(old.gid())).ok()?;
    // A new file may inherit an access list or a security label from its folder.
    let (wanted, inherited) = (attributes(file)?, attributes(new)?);
    for name in inherited.keys().filter(|&name| !wanted.contains_key(name)) {
        fremovexattr(new, name).ok()?;
    }
    for (name, value) in wanted.iter().filter(|&(name, value)| inherited.get(name) != Some(value)) {
        fsetxattr(new, name, value, XattrFlags::empty()).ok()?;
    }
    new.set_permissions(old.permissions()).ok()?;
    Some(copy)
}

/// Other systems keep access lists where they cannot be seen from here, and so not be copied.
#[cfg(not(target_os = "linux"))]
fn stand_in(_: &File, _: &Path) -> Option<NamedTempFile> {
    None
}

/// The extended attributes of a file by name, if all can be read.
#[cfg(target_os = "linux")]
fn attributes(file: &File) -> Option<std::collections::BTreeMap<Vec<u8>, Vec<u8>>> {
    use rustix::fs::{fgetxattr, flistxattr};

    // Linux allows no longer list of names, and no longer value.
    let (mut names, mut value) = (vec![0; 64 << 10], vec![0; 64 << 10]);
    let length = match flistxattr(file, &mut names[..]) {
        Err(rustix::io::Errno::NOTSUP) => 0,
        length => length.ok()?,
    };
    let read = |name: &[u8]| {
        let length = fgetxattr(file, name, &mut value[..]).ok()?;
        Some((name.to_vec(), value[..length].to_vec()))
    };
    names[..length].split(|&byte| byte == 0).filter(|name| !name.is_empty()).map(read).collect()
}

fn overwrite(file: &mut File, folder: &Path, bytes: &[u8]) -> io::Result<()> {
    let mut old = Vec::new();
    file.read_to_end(&mut old)?;
    let back_up = |folder: &Path| {
        let mut backup = temporary().suffix(".backup").tempfile_in(folder)?;
        write_through(backup.as_file_mut(), &old).map(|()| backup)
    };
    let backup = back_up(folder).or_else(|_| back_up(&std::env::temp_dir())).map_err(|error| {
        io::Error::new(error.kind(), format!("there is no place for a backup: {error}"))
    })?;
    let Err(error) = write_through(file, bytes) else { return Ok(()) };
    if write_through(file, &old).is_ok() {
        return Err(error);
    }
    let (_, backup) = backup.keep()?;
    Err(io::Error::new(error.kind(), format!("{error}; its old text is in {}", backup.display())))
}

/// Cuts the file only after writing, so that the old text still has its room if the disk is full.
fn write_through(file: &mut File, bytes: &[u8]) -> io::Result<()> {
    file.rewind()?;
    file.write_all(bytes)?;
    file.set_len(bytes.len() as u64)?;
    file.sync_all()
}

fn temporary() -> tempfile::Builder<'static, 'static> {
    let mut builder = tempfile::Builder::new();
    builder.prefix(".ohmic-");
    builder
}

/// Where symbolic links lead, even if nothing is there yet. A rename would replace the link.
fn behind_links(path: &Path) -> PathBuf {
    let follow = |path: &PathBuf| Some(path.parent()?.join(fs::read_link(path).ok()?));
    std::iter::successors(Some(path.to_owned()), follow).take(64).last().unwrap_or_default()
}
