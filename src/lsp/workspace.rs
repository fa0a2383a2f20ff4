//! The open documents, the files around them, and which of them make up one grammar.

use super::buffer::Buffer;
use super::client::{Edits, FileEdits};
use super::document::Document;
use super::index::{Code, Role};
use super::lines::Encoding;
use super::syntax::Format;
use super::uri;
use crate::pipeline::{Job, Unsaved, is_scanner};
use crate::support::files;
use crate::support::hash::HashSet;
use lsp_types::{TextDocumentContentChangeEvent, TextDocumentItem, TextEdit, Uri};
use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::time::SystemTime;

/// How many entries of a folder and those below it are looked at.
const MAX_ENTRIES: usize = 50_000;
/// How far below a workspace's folder files are looked for.
pub const DEPTH: usize = 12;
pub const GRAMMAR_EXTENSIONS: [&str; 5] = ["y", "yy", "ypp", "yxx", "y++"];

pub struct Workspace {
    pub encoding: Encoding,
    /// Counts the changes to any file.
    pub revision: u64,
    /// For the canonical path of each of the workspace's folders, the path as the editor spells it.
    folders: BTreeMap<PathBuf, PathBuf>,
    /// The open buffers. They are kept by URI, since a file's canonical path changes when a folder
    /// is renamed.
    buffers: BTreeMap<String, Opened>,
    /// The open documents with their versions, by path. If a file is open under two names, the last
    /// change counts.
    open: BTreeMap<PathBuf, (Rc<Document>, i32)>,
    /// The grammars and scanners that have been seen on the disk.
    known: BTreeSet<PathBuf>,
    saved: RefCell<BTreeMap<PathBuf, (Stamp, Rc<Document>)>>,
}

struct Opened {
    path: PathBuf,
    uri: Uri,
    format: Format,
    version: i32,
    buffer: Buffer,
}

/// A file's time and length.
pub type Stamp = (Option<SystemTime>, u64);

/// `None` if there is no such file.
pub fn stamp(path: &Path) -> Option<Stamp> {
    let metadata = path.metadata().ok().filter(|metadata| metadata.is_file())?;
    Some((metadata.modified().ok(), metadata.len()))
}

/// The files in `folder`, and in those up to `depth` below it that hold a project's own files.
pub fn files_under(folder: &Path, depth: usize) -> Vec<PathBuf> {
    let (mut files, mut folders) = (Vec::new(), VecDeque::from([(folder.to_owned(), depth)]));
    let mut room = MAX_ENTRIES;
    while let Some((folder, depth)) = folders.pop_front() {
        for entry in folder.read_dir().into_iter().flatten().flatten().take(room) {
            room -= 1;
            let name = entry.file_name().to_string_lossy().into_owned();
            if !entry.file_type().is_ok_and(|kind| kind.is_dir()) {
                files.push(entry.path());
            } else if depth > 0
                && !name.starts_with('.')
                && name != "target"
                && name != "node_modules"
            {
                folders.push_back((entry.path(), depth - 1));
            }
        }
    }
    files.sort();
    files
}

impl Workspace {
    pub fn new(encoding: Encoding) -> Self {
        let (folders, buffers, open, known, saved) = Default::default();
        Self { encoding, revision: 0, folders, buffers, open, known, saved }
    }

    pub fn change_folders(&mut self, added: &[PathBuf], removed: &[PathBuf]) {
        self.folders.retain(|_, written| !removed.contains(written));
        self.folders.extend(added.iter().map(|written| (files::resolve(written), written.clone())));
        self.saved.get_mut().clear();
        self.revision += 1;
        self.explore();
    }

    /// The innermost of the workspace's folders that holds `path`.
    pub fn folder_of<'a>(&self, path: &'a Path) -> Option<&'a Path> {
        path.ancestors().find(|folder| self.folders.contains_key(*folder))
    }

    /// Searches the disk again for grammars and scanners, and returns whether the set has changed.
    pub fn explore(&mut self) -> bool {
        let old = std::mem::take(&mut self.known);
        let mut paths = Vec::from_iter(self.folders.keys().flat_map(|it| files_under(it, DEPTH)));
        paths.extend(self.open.keys().flat_map(|path| files_near(path)));
        paths.iter().for_each(|path| self.discover(path));
        self.known != old
    }

    pub fn discover(&mut self, path: &Path) {
        let extension = path.extension().unwrap_or_default();
        if GRAMMAR_EXTENSIONS.iter().any(|known| extension == *known) || is_scanner(path) {
            self.known.insert(files::resolve(path));
        }
    }

    pub fn open(&mut self, item: TextDocumentItem) -> PathBuf {
        let TextDocumentItem { uri, language_id, version, text } = item;
        let format = Format::of_language(&language_id);
        let path = uri::to_path(&uri).unwrap_or_else(|| {
            let extension = if format == Some(Format::Scanner) { "l" } else { "y" };
            let name = uri.as_str().replace(|c: char| !c.is_ascii_alphanumeric(), "-");
            files::resolve(Path::new(&format!("{name}.{extension}")))
        });
        files_near(&path).for_each(|near| self.discover(&near));
        // The file's URI may show how the editor spells the paths around it, which changes the URIs
        // of the saved documents.
        if self.folder_of(&path).is_none() {
            self.saved.get_mut().clear();
        }
        let (key, format) = (uri.as_str().to_owned(), format.unwrap_or(Format::of(&path)));
        let buffer = Buffer::new(&text, self.encoding);
        self.buffers.insert(key.clone(), Opened { path, uri, format, version, buffer });
        self.take_text_of(&key)
    }

    pub fn change(
        &mut self,
        uri: &Uri,
        version: i32,
        changes: Vec<TextDocumentContentChangeEvent>,
    ) -> Option<PathBuf> {
        let opened = self.buffers.get_mut(uri.as_str())?;
        opened.version = version;
        changes.iter().for_each(|change| opened.buffer.replace(change.range, &change.text));
        Some(self.take_text_of(uri.as_str()))
    }

    /// Makes the buffer of this URI the text of its file, whose path it returns.
    fn take_text_of(&mut self, uri: &str) -> PathBuf {
        let Opened { path, uri, format, version, buffer } = &self.buffers[uri];
        let document =
            Document::new(path.clone(), uri.clone(), &buffer.text(), *format, self.encoding);
        self.open.insert(path.clone(), (Rc::new(document), *version));
        self.revision += 1;
        path.clone()
    }

    pub fn close(&mut self, uri: &Uri) -> Option<PathBuf> {
        let path = self.buffers.remove(uri.as_str())?.path;
        self.open.remove(&path);
        self.revision += 1;
        if let Some((other, _)) = self.buffers.iter().find(|(_, other)| other.path == path) {
            self.take_text_of(&other.clone());
        }
        Some(path)
    }

    pub fn open_paths(&self) -> impl Iterator<Item = &PathBuf> {
        self.open.keys()
    }

    pub fn version(&self, path: &Path) -> Option<i32> {
        self.open.get(path).map(|entry| entry.1)
    }

    /// The URI by which the editor knows a file. For a closed file it begins with the editor's name
    /// for the folder, which may lead through a symbolic link. Under another name, the editor would
    /// take it for another file.
    pub fn uri(&self, path: &Path) -> Uri {
        if let Some((document, _)) = self.open.get(path) {
            return document.uri.clone();
        }
        let written = match self.folder_of(path) {
            Some(folder) => Some((folder.to_owned(), self.folders[folder].clone())),
            None => (self.buffers.values().filter_map(|opened| uri::written_path(&opened.uri)))
                .flat_map(|file| Vec::from_iter(file.ancestors().skip(1).map(PathBuf::from)))
                .map(|written| (files::resolve(&written), written))
                .filter(|(folder, _)| path.starts_with(folder))
                .max_by_key(|(folder, _)| folder.components().count()),
        };
        let path_as_written =
            written.and_then(|(folder, name)| Some(name.join(path.strip_prefix(folder).ok()?)));
        uri::from_path(path_as_written.as_deref().unwrap_or(path))
    }

    /// Adds `edit` to those of `document`.
    pub fn add_edit(&self, edits: &mut Edits, document: &Document, edit: TextEdit) {
        let (uri, version) = (document.uri.clone(), self.version(&document.path));
        let empty = FileEdits { uri, version, edits: Vec::new() };
        edits.entry(document.path.clone()).or_insert(empty).edits.push(edit);
    }

    pub fn unsaved(&self) -> Unsaved {
        self.open.iter().map(|(path, entry)| (path.clone(), entry.0.text.clone())).collect()
    }

    pub fn by_uri(&self, uri: &Uri) -> Option<Rc<Document>> {
        let opened = self.buffers.get(uri.as_str()).map(|opened| opened.path.clone());
        self.document(&opened.or_else(|| uri::to_path(uri))?)
    }

    /// What the editor has, or else what is saved.
    pub fn document(&self, path: &Path) -> Option<Rc<Document>> {
        self.document_as(path, None)
    }

    /// A saved file keeps the `format` that a grammar has given it, whatever its extension.
    fn document_as(&self, path: &Path, format: Option<Format>) -> Option<Rc<Document>> {
        if let Some((document, _)) = self.open.get(path) {
            return Some(document.clone());
        }
        let stamp = stamp(path)?;
        let mut saved = self.saved.borrow_mut();
        let old = saved.get(path);
        let format = format.or(old.map(|old| old.1.format)).unwrap_or(Format::of(path));
        if let Some((_, document)) = old.filter(|old| old.0 == stamp && old.1.format == format) {
            return Some(document.clone());
        }
        let mut job = Job::default();
        let file = job.read_source(path).ok()?;
        let source = &job.sources.files[file];
        let mut document =
            Document::new(path.into(), self.uri(path), &source.text, format, self.encoding);
        document.line_end = source.saved_line_end();
        let document = Rc::new(document);
        saved.insert(path.into(), (stamp, document.clone()));
        Some(document)
    }

    fn grammars(&self) -> impl Iterator<Item = Rc<Document>> {
        let closed = self.known.iter().filter(|it| !self.open.contains_key(*it) && !is_scanner(it));
        let documents = self.open.keys().chain(closed).filter_map(|path| self.document(path));
        documents.filter(|document| !document.is_scanner())
    }

    /// `main`, and all that it names by `%include` and `%lexer`, directly or through other files.
    pub fn files_of(&self, main: &Path) -> Vec<Rc<Document>> {
        let mut files = Vec::from_iter(self.document(main));
        let mut next = 0;
        while let Some(file) = files.get(next).cloned() {
            for link in file.links() {
                if files.iter().all(|known| known.path != link.path) {
                    files.extend(self.document_as(&link.path, Some(link.format)));
                }
            }
            next += 1;
        }
        files
    }

    /// The main files of the grammars that hold `path`. That is itself, if no file names it.
    pub fn mains_of(&self, path: &Path) -> Vec<PathBuf> {
        let linking = Vec::from_iter(self.grammars().filter(|one| !one.links().is_empty()));
        let is_named =
            |path: &Path| linking.iter().flat_map(|one| one.links()).any(|link| link.path == path);
        let mains = linking.iter().filter(|one| !is_named(&one.path)).map(|one| one.path.clone());
        let holds = |main: &PathBuf| self.files_of(main).iter().any(|file| file.path == path);
        let mains = Vec::from_iter(mains.filter(holds));
        if mains.is_empty() { vec![path.into()] } else { mains }
    }

    /// The files that share names with `path`, a main file first. A scanner that no `%lexer` names
    /// counts with the grammar beside it whose tokens it returns.
    pub fn project(&self, path: &Path) -> Vec<Rc<Document>> {
        let mut mains = self.mains_of(path);
        if self.document(&mains[0]).is_some_and(|main| main.is_scanner()) {
            mains.splice(..0, self.likely_grammars(path));
        }
        let mut files: Vec<Rc<Document>> = Vec::new();
        for main in mains {
            let mut own = self.files_of(&main);
            if !own.iter().any(|file| file.is_scanner()) {
                let beside = self.known.iter().filter(|one| one.parent() == main.parent());
                let scanners = beside.filter(|one| {
                    is_scanner(one)
                        && self.likely_grammars(one).contains(&main)
                        && self.mains_of(one)[0] == **one
                });
                own.extend(scanners.filter_map(|scanner| self.document(scanner)));
            }
            own.retain(|file| files.iter().all(|known| known.path != file.path));
            files.append(&mut own);
        }
        files
    }

    /// The grammars without a lexer and the scanners without a grammar, as far as is known. A build
    /// may join two of them.
    pub fn halves(
        &self,
        is_wanted: impl Fn(&Document) -> bool,
    ) -> impl Iterator<Item = Rc<Document>> {
        let documents = self.known.iter().filter_map(|path| self.document(path));
        documents.filter(move |document| is_wanted(document)).filter(|document| {
            let files = self.project(&document.path);
            let is_other_half = |file: &Rc<Document>| {
                file.is_scanner() != document.is_scanner() || file.index().has_patterns
            };
            !files.iter().any(is_other_half)
        })
    }

    /// The grammars beside a scanner that declare the most of the tokens that it returns, if that
    /// is more than half. Among several, one of the scanner's own name wins.
    fn likely_grammars(&self, scanner: &Path) -> Vec<PathBuf> {
        let Some(document) = self.document(scanner) else { return Vec::new() };
        let returned = document.index().mentions.iter().filter(|one| one.role == Role::Returns);
        let mut returned: HashSet<&str> = returned.map(|one| document.slice(&one.range)).collect();
        // In C++ a scanner returns `make_NUM(…)`.
        let code = Code::of(document.syntax(), &document.text);
        let words = code.indices().filter(|&at| code.is_in_action(at)).map(|at| code.word(at));
        returned.extend(words.filter(|word| word.starts_with("make_")));
        let beside = self.grammars().filter(|grammar| grammar.path.parent() == scanner.parent());
        let scores = Vec::from_iter(beside.map(|grammar| {
            let files = self.files_of(&grammar.path);
            let mut shared = HashSet::default();
            if !files.iter().any(|file| file.is_scanner() || file.index().has_patterns) {
                let prefix = files.iter().map(|file| &*file.index().token_prefix).max();
                for file in &files {
                    let tokens = file.index().mentions.iter().filter(|one| one.role.is_token());
                    let names = tokens.flat_map(|one| {
                        [prefix.unwrap_or(""), "make_"]
                            .map(|it| [it, file.slice(&one.range)].concat())
                    });
                    shared.extend(names.filter(|name| returned.contains(name.as_str())));
                }
            }
            ((shared.len(), grammar.path.file_stem() == scanner.file_stem()), grammar.path.clone())
        }));
        let best =
            scores.iter().map(|entry| entry.0).max().filter(|best| 2 * best.0 > returned.len());
        scores.into_iter().filter(|entry| Some(entry.0) == best).map(|entry| entry.1).collect()
    }
}

/// What includes a file mostly lies beside it or one folder up.
fn files_near(path: &Path) -> impl Iterator<Item = PathBuf> {
    path.ancestors().skip(1).take(2).flat_map(|folder| files_under(folder, 0))
}
