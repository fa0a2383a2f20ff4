//! Reading files.

use super::Job;
use crate::diagnostics::{Diagnostic, Failed, FileId, Span, Warning};
use crate::frontend::decode;
use std::io::{self, Read};
use std::path::Path;

const MAX_SOURCE_MIB: u64 = 16;

impl Job {
    /// Reads and decodes a `.y` or `.l` file. Its lines end in `\n` alone.
    pub fn read_source(&mut self, path: &Path) -> Result<FileId, Failed> {
        self.read_unless(path, |text| {
            let extension = path.extension().unwrap_or_default().to_string_lossy();
            if text.trim_start().is_empty() {
                let help = "declarations come first, then `%%`, then rules";
                return Some(cannot_read(path, "it is empty").help(help));
            }
            let (format, help) = decode::other_format(&extension, text)?;
            Some(cannot_read(path, format!("it is {format}, not a yacc or lex file")).help(help))
        })
    }

    /// As [`Self::read_source`], for a grammar in another tool's format.
    #[cfg(feature = "cli")]
    pub fn read_foreign_source(&mut self, path: &Path) -> Result<FileId, Failed> {
        self.read_unless(path, |text| {
            text.trim_start().is_empty().then(|| cannot_read(path, "it is empty"))
        })
    }

    /// `fault` says what is wrong with the decoded text, if anything.
    fn read_unless(
        &mut self,
        path: &Path,
        fault: impl FnOnce(&str) -> Option<Diagnostic>,
    ) -> Result<FileId, Failed> {
        let bytes = self.read_limited(path, MAX_SOURCE_MIB)?;
        let source = decode::decode(bytes.clone())
            .map_err(|why| self.diagnostics.fail(cannot_read(path, why).help(SAVE_AS_TEXT)))?
            .into_source();
        let error = if decode::is_binary(source.text.as_bytes()) {
            cannot_read(path, decode::BINARY).help(SAVE_AS_TEXT)
        } else if let Some(error) = fault(&source.text) {
            error
        } else {
            if let Some(&at) = source.guesses.first()
                && let Some(c) = source.text[at..].chars().next()
            {
                self.warn_of_latin(Span::new(self.sources.next_id(), at..at + c.len_utf8()), c);
            }
            let file = self.sources.add(shown(path).into(), source.text);
            #[cfg(feature = "cli")]
            self.keep_saved(file, bytes);
            return Ok(file);
        };
        Err(self.diagnostics.fail(error))
    }

    /// Keeps the bytes that `file` was decoded from, for the offsets of its fixes.
    #[cfg(feature = "cli")]
    fn keep_saved(&mut self, file: FileId, bytes: Vec<u8>) {
        let file = &mut self.sources.files[file];
        if bytes != file.text.as_bytes() {
            file.saved = Some(decode::saved(bytes));
        }
    }

    /// Reads all the bytes of a file, unless it has more than `mib` mebibytes.
    pub fn read_limited(&mut self, path: &Path, mib: u64) -> Result<Vec<u8>, Failed> {
        let limit = mib << 20;
        #[cfg(feature = "cli")]
        if !self.editor.unsaved.is_empty()
            && let Some(text) = self.editor.unsaved.get(&crate::support::files::resolve(path))
        {
            return match text.len() as u64 <= limit {
                true => Ok(text.as_bytes().into()),
                false => Err(self.diagnostics.fail(too_large(path, mib))),
            };
        }
        let mut bytes = Vec::new();
        match self.open(path)?.take(limit + 1).read_to_end(&mut bytes) {
            Ok(size) if size as u64 <= limit => {
                bytes.shrink_to_fit();
                Ok(bytes)
            }
            Ok(_) => Err(self.diagnostics.fail(too_large(path, mib))),
            Err(error) => Err(self.cannot_read(path, error)),
        }
    }

    /// `-` is standard input.
    pub fn open(&mut self, path: &Path) -> Result<Box<dyn Read>, Failed> {
        if path == Path::new("-") {
            return Ok(Box::new(io::stdin()));
        }
        Ok(Box::new(std::fs::File::open(path).map_err(|error| self.cannot_read(path, error))?))
    }

    pub fn cannot_read(&mut self, path: &Path, error: io::Error) -> Failed {
        self.diagnostics.fail(match error.kind() {
            _ if path.is_dir() => cannot_read(path, "it is a folder").help("name a file in it"),
            io::ErrorKind::NotFound => cannot_read(path, "there is no such file"),
            io::ErrorKind::Other => cannot_read(path, error).help(SAVE_AS_TEXT),
            _ => cannot_read(path, error),
        })
    }

    pub fn warn_of_latin(&mut self, span: Span, c: char) {
        let warning = Diagnostic::warning(Warning::Other, "this file is not UTF-8")
            .at(span, format!("taken as Latin-1, this is `{c}`"));
        self.diagnostics.push(warning.help("save it as UTF-8 to leave no doubt"));
    }
}

const SAVE_AS_TEXT: &str = "check the file's name, or save it as plain text in UTF-8";

pub fn shown(path: &Path) -> &Path {
    if path == Path::new("-") { Path::new("<stdin>") } else { path }
}

fn too_large(path: &Path, mib: u64) -> Diagnostic {
    cannot_read(path, format!("it is larger than the limit of {mib} MiB"))
}

fn cannot_read(path: &Path, why: impl std::fmt::Display) -> Diagnostic {
    Diagnostic::error(format!("cannot read {}: {why}", shown(path).display()))
}
