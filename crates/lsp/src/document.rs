//! Texts with the URIs that the client knows them by.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use ohmic_grammar::Source;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, percent_encode};

use crate::text::Text;

/// The open documents, by URI.
pub(crate) type Documents = BTreeMap<String, Rc<Document>>;

/// A text that the client has open, or a file that an answer points into.
#[derive(Clone)]
pub(crate) struct Document {
    /// Spelt as the client spells it, if it is open.
    pub(crate) uri: String,
    /// An unsaved buffer has none.
    pub(crate) path: Option<PathBuf>,
    /// The same for every spelling of the URI, and for every link to the file.
    pub(crate) identity: PathBuf,
    pub(crate) version: Option<i32>,
    pub(crate) text: Text,
}

impl Document {
    pub(crate) fn open(uri: String, version: i32, text: String) -> Document {
        let path = path_of(&uri);
        let identity = path.as_deref().map_or_else(|| PathBuf::from(&uri), identity);
        Document { uri, path, identity, version: Some(version), text: Text::new(text) }
    }

    pub(crate) fn at(path: &Path, text: &str) -> Document {
        let path = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
        Document {
            uri: uri_of(&path),
            identity: identity(&path),
            path: Some(path),
            version: None,
            text: Text::new(text.to_owned()),
        }
    }

    /// The file that a diagnostic's source was read from, if there is one.
    pub(crate) fn of_source(source: &Source) -> Option<Rc<Document>> {
        let path = Path::new(source.name());
        path.is_file().then(|| Rc::new(Document::at(path, source.text())))
    }

    /// What diagnostics call it.
    pub(crate) fn name(&self) -> String {
        self.path.as_ref().map_or_else(|| self.uri.clone(), |path| path.display().to_string())
    }

    pub(crate) fn source(&self) -> Source {
        Source::new(self.name(), self.text.as_str())
    }
}

/// The same for every path to one file, which need not exist yet.
pub(crate) fn identity(path: &Path) -> PathBuf {
    let in_folder = || Some(path.parent()?.canonicalize().ok()?.join(path.file_name()?));
    path.canonicalize().ok().or_else(in_folder).unwrap_or_else(|| path.to_owned())
}

/// The file that a `file:` URI names on this machine.
fn path_of(uri: &str) -> Option<PathBuf> {
    let (_, rest) =
        uri.split_once(':').filter(|(scheme, _)| scheme.eq_ignore_ascii_case("file"))?;
    let (host, path) = match rest.strip_prefix("//") {
        Some(rest) => rest.split_at(rest.find('/')?),
        None => ("", rest),
    };
    let is_local = host.is_empty() || host.eq_ignore_ascii_case("localhost");
    let bytes: Vec<u8> = percent_decode_str(path).collect();
    #[cfg(unix)]
    {
        use std::os::unix::ffi::OsStringExt;
        is_local.then(|| std::ffi::OsString::from_vec(bytes).into())
    }
    #[cfg(not(unix))]
    {
        let path = String::from_utf8(bytes).ok()?;
        Some(if is_local {
            path.trim_start_matches('/').into()
        } else {
            format!("//{host}{path}").into()
        })
    }
}

fn uri_of(path: &Path) -> String {
    const ESCAPED: &AsciiSet =
        &NON_ALPHANUMERIC.remove(b'/').remove(b'-').remove(b'.').remove(b'_').remove(b'~');
    if cfg!(unix) {
        return format!("file://{}", percent_encode(path.as_os_str().as_encoded_bytes(), ESCAPED));
    }
    let path = path.to_string_lossy().replace('\\', "/");
    let slashes = if path.starts_with("//") { "" } else { "///" };
    format!("file:{slashes}{}", percent_encode(path.as_bytes(), ESCAPED))
}
