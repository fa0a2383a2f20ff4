//! Between paths and `file:` URIs (RFC 8089).

use crate::support::files;
use lsp_types::Uri;
use std::fmt::Write;
use std::path::{Path, PathBuf};

/// The one spelling of the file's path. `None` for a buffer that is no file.
pub fn to_path(uri: &Uri) -> Option<PathBuf> {
    uri.scheme().filter(|scheme| scheme.eq_lowercase("file"))?;
    let bytes = uri.path().as_estr().decode().into_bytes().into_owned();
    #[cfg(unix)]
    let path =
        PathBuf::from(<std::ffi::OsString as std::os::unix::ffi::OsStringExt>::from_vec(bytes));
    #[cfg(not(unix))]
    let path = {
        let path = String::from_utf8(bytes).ok()?;
        match uri.authority().map(|host| host.as_str()).filter(|host| !host.is_empty()) {
            Some(host) => PathBuf::from(format!("//{host}{path}")),
            None => PathBuf::from(path.trim_start_matches('/')),
        }
    };
    Some(files::resolve(&path))
}

pub fn from_path(path: &Path) -> Uri {
    let mut bytes = path.as_os_str().as_encoded_bytes();
    let mut uri = String::from("file:///");
    if cfg!(windows) {
        bytes = bytes.strip_prefix(br"\\?\").unwrap_or(bytes);
        if let Some(shared) = bytes.strip_prefix(br"UNC\") {
            bytes = shared;
            uri.pop();
        }
    }
    for &byte in bytes.strip_prefix(b"/").unwrap_or(bytes) {
        match byte {
            b'\\' if cfg!(windows) => uri.push('/'),
            _ if byte.is_ascii_alphanumeric() || b"/-._~".contains(&byte) => uri.push(byte.into()),
            _ => _ = write!(uri, "%{byte:02X}"),
        }
    }
    uri.parse().expect("every byte is plain or escaped")
}
