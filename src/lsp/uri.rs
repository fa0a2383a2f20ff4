//! Between paths and `file:` URIs (RFC 8089).

use crate::support::files;
use lsp_types::Uri;
use serde_json::Value;
use std::collections::BTreeMap;
use std::fmt::Write;
use std::path::{Path, PathBuf};

/// Some editors leave `[`, blanks or letters beyond ASCII in a URI, which a [`Uri`] cannot hold.
/// Such a URI is escaped on its way in, and goes out again as the editor spelled it.
#[derive(Default)]
pub struct Spellings(BTreeMap<String, String>);

impl Spellings {
    pub fn escape(&mut self, message: &mut Value) {
        for_each_uri(message, &mut |uri| {
            if uri.parse::<Uri>().is_err() {
                let valid = escaped(uri);
                let written = std::mem::replace(uri, valid);
                self.0.insert(uri.clone(), written);
            }
        });
    }

    pub fn restore(&self, message: &mut Value) {
        if !self.0.is_empty() {
            for_each_uri(message, &mut |uri| _ = self.0.get(uri).map(|own| uri.clone_from(own)));
        }
    }
}

fn for_each_uri(value: &mut Value, visit: &mut dyn FnMut(&mut String)) {
    for item in value.as_array_mut().into_iter().flatten() {
        for_each_uri(item, visit);
    }
    for (key, field) in value.as_object_mut().into_iter().flatten() {
        match (key.as_str(), field) {
            ("uri" | "rootUri", Value::String(uri)) => visit(uri),
            ("changes", Value::Object(by_uri)) => {
                for (mut uri, edits) in std::mem::take(by_uri) {
                    visit(&mut uri);
                    by_uri.insert(uri, edits);
                }
            }
            (_, field) => for_each_uri(field, visit),
        }
    }
}

fn escaped(uri: &str) -> String {
    let mut valid = String::new();
    for (at, byte) in uri.bytes().enumerate() {
        let digits = uri.as_bytes().get(at + 1..at + 3);
        let is_escape =
            byte == b'%' && digits.is_some_and(|it| it.iter().all(u8::is_ascii_hexdigit));
        match is_escape || byte.is_ascii_alphanumeric() || b"/-._~:@!$&'()*+,;=".contains(&byte) {
            true => valid.push(byte.into()),
            false => _ = write!(valid, "%{byte:02X}"),
        }
    }
    valid
}

/// The file's canonical path. `None` for a buffer that is no file.
pub fn to_path(uri: &Uri) -> Option<PathBuf> {
    Some(files::resolve(&written_path(uri)?))
}

/// The path as the editor has it, which may lead through symbolic links.
pub fn written_path(uri: &Uri) -> Option<PathBuf> {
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
    Some(path)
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
