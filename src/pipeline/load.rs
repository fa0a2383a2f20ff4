//! Reading files.

use super::Job;
use crate::diagnostics::{Diagnostic, Failed, FileId, Span, Warning};
use crate::frontend::decode::{self, Decoded};
#[cfg(feature = "cli")]
use crate::interpret::input_text::InputText;
use std::io::{self, Read};
use std::path::Path;

const MAX_SOURCE_MIB: u64 = 16;
#[cfg(feature = "cli")]
const MAX_INPUT_MIB: u64 = 128;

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
        let source = self.decode(path, bytes.clone())?.into_source();
        let error = if decode::is_binary(source.text.as_bytes()) {
            cannot_read(path, decode::BINARY).help(SAVE_AS_TEXT)
        } else if let Some(error) = fault(&source.text) {
            error
        } else {
            let file = self.add_decoded(path, source);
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
            let (width, big_endian) = decode::wide_units(&bytes).unwrap_or((1, false));
            file.saved = Some(crate::diagnostics::Saved::new(bytes, width, big_endian));
        }
    }

    /// Reads the text to parse, from standard input for `None` or `-`, and says where it guessed.
    /// The text may be huge, so it is left to the caller to add it to the sources as `file`.
    #[cfg(feature = "cli")]
    pub fn read_text(&mut self, path: Option<&Path>, file: FileId) -> Result<InputText, Failed> {
        let text = InputText::decode(self.read_bytes(path)?).map_err(|why| {
            let error = cannot_read(path.unwrap_or(Path::new("-")), why);
            self.diagnostics.fail(error.help(SAVE_AS_TEXT))
        })?;
        if let Some(at) = text.first_guess {
            let rest = text.bytes()[at..].utf8_chunks().next();
            self.warn_at_latin(file, at, rest.map_or("", |chunk| chunk.valid()));
        }
        Ok(text)
    }

    /// As [`Self::read_text`], without decoding.
    #[cfg(feature = "cli")]
    pub fn read_bytes(&mut self, path: Option<&Path>) -> Result<Vec<u8>, Failed> {
        self.read_limited(path.unwrap_or(Path::new("-")), MAX_INPUT_MIB)
    }

    fn read_limited(&mut self, path: &Path, mib: u64) -> Result<Vec<u8>, Failed> {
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

    fn decode(&mut self, path: &Path, bytes: Vec<u8>) -> Result<Decoded, Failed> {
        decode::decode(bytes)
            .map_err(|why| self.diagnostics.fail(cannot_read(path, why).help(SAVE_AS_TEXT)))
    }

    fn add_decoded(&mut self, path: &Path, Decoded { text, guesses }: Decoded) -> FileId {
        if let Some(&at) = guesses.first() {
            self.warn_at_latin(self.sources.next_id(), at, &text[at..]);
        }
        self.sources.add(shown(path).into(), text)
    }

    /// `rest` is the text from the offset `at` on.
    fn warn_at_latin(&mut self, file: FileId, at: usize, rest: &str) {
        let Some(c) = rest.chars().next() else { return };
        self.warn_of_latin(Span::new(file, at..at + c.len_utf8()), c);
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
