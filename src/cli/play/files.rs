//! The files that the page may edit: those on the command line, and those that they name on disk.
//!
//! The page knows a file by its index, and never sends a path. Each content that is seen on the disk
//! gets a new version, and a save must name the latest one.

use super::Refusal;
use crate::diagnostics::{Edit, FileId, Span};
use crate::frontend::decode;
use crate::interpret::input_text::{InputText, MARK};
use crate::lsp::embedded::{Format, Syntax};
use crate::options::Options;
use crate::support::files::{self, Staged};
use serde_json::{Value, json};
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;

const MAX_TEXT_MIB: usize = 2;
const MAX_FILES: usize = 200;

/// The indices of the main grammar and of the input.
pub const MAIN: usize = 0;
pub const INPUT: usize = 1;

const SAMPLE_INPUT: &str = "width = 2 * (3 + 4);\nprint width - 1;\n";

#[derive(Clone, PartialEq, Eq)]
pub struct Name {
    /// As the user has written it.
    pub path: PathBuf,
    /// The resolved path, which is the same however the file is named.
    pub identity: PathBuf,
    /// `None` for the input.
    pub format: Option<Format>,
}

pub struct File {
    pub name: Name,
    /// The latest text that could be read. Its lines end in `\n`, as in the page.
    pub text: Arc<str>,
    version: u64,
    disk: Disk,
    /// The files that the text names.
    links: Vec<Name>,
}

#[derive(PartialEq)]
enum Disk {
    /// The sample, or an input that has no file.
    Never,
    Holds(Vec<u8>),
    Gone,
    Unreadable(String),
}

pub struct Files {
    /// A file keeps its place for as long as gen runs, even if nothing names it any more.
    pub list: Vec<File>,
    /// The main grammar's folder. A file name that is typed into the page must lead into it.
    pub folder: Option<PathBuf>,
}

impl Files {
    pub fn open(
        grammar: Option<&Path>,
        input: Option<&Path>,
        options: &Options,
    ) -> Result<Self, String> {
        let main = match grammar {
            Some(path) => File::open(Name::new(path, Some(Format::Grammar)))?,
            None => {
                File::new(Name::new("sample.y", Some(Format::Grammar)), include_str!("sample.y"))
            }
        };
        let text = if grammar.is_some() { "" } else { SAMPLE_INPUT };
        let input = match input {
            Some(path) => File::open(Name::new(path, None))?,
            None => File::new(Name::new("<input>", None), text),
        };
        if input.name.identity == main.name.identity {
            return Err("the input cannot be the grammar's own file; name a copy of it".into());
        }
        let folder = grammar.map(|path| files::resolve(&path.with_file_name(".")));
        let mut list = vec![main, input];
        if let Some(path) = &options.lexer {
            list.push(File::open(Name::new(path, Some(Format::Scanner)))?);
        }
        Ok(Self { list, folder })
    }

    fn refresh(&mut self) {
        let mut next = 0;
        while let Some(file) = self.list.get_mut(next) {
            file.refresh();
            for link in file.links.clone() {
                if self.list.len() < MAX_FILES && !self.has(&link) {
                    self.list.extend(File::open(link));
                }
            }
            next += 1;
        }
    }

    fn has(&self, name: &Name) -> bool {
        self.list.iter().any(|file| file.name.identity == name.identity)
    }

    /// Describes each file, with its text unless the page already has this version.
    pub fn news(&mut self, versions: &Value) -> Value {
        self.refresh();
        let describe = |(index, file): (usize, &File)| {
            json!({
                "name": file.name.path.to_string_lossy(),
                "version": file.version,
                "text": (versions[index] != file.version).then_some(&*file.text),
                "canBeSaved": file.disk != Disk::Never,
                "trouble": file.trouble(),
            })
        };
        self.list.iter().enumerate().map(describe).collect()
    }

    /// Writes every `{ file, version, text }`, or none of them, and returns their new versions.
    pub fn save(&mut self, changes: &Value) -> Result<Value, Refusal> {
        let malformed = || Refusal::Malformed("a save names files of the page, and texts".into());
        self.refresh();
        let mut contents = Vec::new();
        for change in changes.as_array().ok_or_else(malformed)? {
            let index = change["file"].as_u64().ok_or_else(malformed)? as usize;
            let file = self.list.get(index).ok_or_else(malformed)?;
            let text = checked_text(&change["text"])?;
            self.check_save(file, &change["version"], text).map_err(|why| file.unsaved(why))?;
            contents.push((index, file.encode(text)));
        }
        let mut staged = Vec::new();
        for (index, bytes) in &contents {
            let file = &self.list[*index];
            staged.push((
                file,
                Staged::new(&file.name.identity, bytes).map_err(|it| file.unsaved(it))?,
            ));
        }
        for (file, staged) in staged {
            staged.commit().map_err(|why| file.unsaved(why))?;
        }
        // The files are not read again: another program may have changed them by now, and that
        // change must get a version of its own.
        let note = |(index, bytes): (usize, Vec<u8>)| {
            self.list[index].take(Disk::Holds(bytes));
            self.list[index].version
        };
        Ok(contents.into_iter().map(note).collect())
    }

    fn check_save(&self, file: &File, version: &Value, text: &str) -> Result<(), String> {
        match &file.disk {
            Disk::Never => return Err("it has no file".into()),
            _ if *version != file.version => return Err("it has changed on disk".into()),
            Disk::Unreadable(why) => return Err(why.clone()),
            Disk::Holds(_) => {
                files::check_writable(&file.name.identity).map_err(|it| it.to_string())?
            }
            Disk::Gone => {}
        }
        // A `%include` or `%lexer` that is on the disk is trusted, so the page must not save one
        // that leads out of the grammar's folder.
        let is_allowed = |link: &Name| {
            self.has(link)
                || file.links.contains(link)
                || self.folder.iter().any(|folder| files::lies_in(&link.identity, folder))
        };
        match file.name.links_in(text).iter().find(|link| !is_allowed(link)) {
            Some(link) => Err(format!(
                "it names {}, which is outside the grammar's folder; add that line in your own editor",
                link.path.display()
            )),
            None => Ok(()),
        }
    }
}

/// A text that the page has sent.
pub fn checked_text(text: &Value) -> Result<&str, Refusal> {
    match text.as_str() {
        Some(text) if text.len() <= MAX_TEXT_MIB << 20 => Ok(text),
        Some(_) => Err(Refusal::TooLarge(format!("a text is {}", too_large()))),
        None => Err(Refusal::Malformed("a text is a string".into())),
    }
}

fn too_large() -> String {
    format!("larger than the playground's limit of {MAX_TEXT_MIB} MiB")
}

impl Name {
    fn new(path: impl Into<PathBuf>, format: Option<Format>) -> Self {
        let path = path.into();
        Self { identity: files::resolve(&path), path, format }
    }

    /// The files that this one would name if `text` were its text.
    fn links_in(&self, text: &str) -> Vec<Self> {
        let Some(format @ Format::Grammar) = self.format else { return Vec::new() };
        let text = &plain(text);
        let links = Syntax::read(text, format).links(text, &self.path).into_iter();
        links.map(|link| Self::new(link.path, Some(link.format))).collect()
    }
}

impl File {
    fn new(name: Name, text: &str) -> Self {
        Self { name, text: text.into(), version: 0, disk: Disk::Never, links: Vec::new() }
    }

    fn open(name: Name) -> Result<Self, String> {
        let mut file = Self::new(name, "");
        file.take(read(&file.name.identity));
        file.trouble().map_or(Ok(file), Err)
    }

    fn refresh(&mut self) {
        if self.disk != Disk::Never {
            self.take(read(&self.name.identity));
        }
    }

    /// Notes what the disk holds now.
    fn take(&mut self, mut disk: Disk) {
        if let Disk::Holds(bytes) = &disk
            && disk != self.disk
        {
            match InputText::decode(bytes.clone()) {
                Ok(text) => {
                    self.text = plain(&text.into_showable()).into();
                    self.links = self.name.links_in(&self.text);
                }
                Err(why) => disk = Disk::Unreadable(why.into()),
            }
        }
        self.version += u64::from(disk != self.disk);
        self.disk = disk;
    }

    fn trouble(&self) -> Option<String> {
        let why = match &self.disk {
            Disk::Gone => "there is no such file",
            Disk::Unreadable(why) => why,
            Disk::Never | Disk::Holds(_) => return None,
        };
        Some(format!("cannot read {}: {why}", self.name.path.display()))
    }

    fn unsaved(&self, why: impl std::fmt::Display) -> Refusal {
        Refusal::Unsaved(format!("cannot save {}: {why}", self.name.path.display()))
    }

    /// `text` in the file's own encoding and line ends. The bytes before the first change and after
    /// the last stay as they are.
    fn encode(&self, text: &str) -> Vec<u8> {
        let Disk::Holds(bytes) = &self.disk else { return text.into() };
        let common = |pairs: &mut dyn Iterator<Item = (char, char)>| -> usize {
            pairs.take_while(|(old, new)| old == new).map(|(old, _)| old.len_utf8()).sum()
        };
        let head = common(&mut self.text.chars().zip(text.chars()));
        let tail = common(&mut self.text[head..].chars().rev().zip(text[head..].chars().rev()));
        let span = Span::new(FileId(0), head..self.text.len() - tail);
        let edit = Edit { span, text: text[head..text.len() - tail].into() };
        decode::saved(bytes.clone()).edited(&self.text, &[edit])
    }
}

/// `text` without byte-order marks, and with `\n` for each line end that [`decode::saved`] knows.
fn plain(text: &str) -> String {
    text.trim_start_matches(MARK).replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n")
}

fn read(path: &Path) -> Disk {
    let limit = MAX_TEXT_MIB << 20;
    let read = || {
        // Reading a pipe or a terminal might never end.
        if !path.metadata()?.is_file() {
            return Err(io::Error::other("it is no plain file"));
        }
        let mut bytes = Vec::new();
        std::fs::File::open(path)?.take(limit as u64 + 1).read_to_end(&mut bytes)?;
        Ok(bytes)
    };
    match read() {
        Ok(bytes) if bytes.len() <= limit => Disk::Holds(bytes),
        Ok(_) => Disk::Unreadable(format!("it is {}", too_large())),
        Err(error) if error.kind() == io::ErrorKind::NotFound => Disk::Gone,
        Err(error) => Disk::Unreadable(error.to_string()),
    }
}
