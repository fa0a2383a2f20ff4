//! The open documents, the files around them, and which of them make up one grammar.

use super::document::{Document, plain_line_ends};
use super::index::Role;
use super::lines::{Encoding, Lines};
use super::uri;
use crate::pipeline::{Job, Unsaved, is_scanner};
use crate::support::files;
use crate::support::hash::HashSet;
use lsp_types::{TextDocumentContentChangeEvent, TextDocumentItem, Uri};
use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::time::SystemTime;

/// How many entries of a folder and those below it are looked at for grammars.
const MAX_ENTRIES: usize = 50_000;

pub struct Workspace {
    pub encoding: Encoding,
    /// Counts the changes to any file.
    pub revision: u64,
    /// With their versions, by path.
    open: BTreeMap<PathBuf, (Rc<Document>, i32)>,
    /// The paths of the open documents, by URI. Renaming a folder must not lose them.
    paths: BTreeMap<String, PathBuf>,
    /// The grammars and scanners that have been seen on the disk.
    known: BTreeSet<PathBuf>,
    saved: RefCell<BTreeMap<PathBuf, (Stamp, Rc<Document>)>>,
}

/// A file's time and length.
type Stamp = (Option<SystemTime>, u64);

impl Workspace {
    pub fn new(encoding: Encoding) -> Self {
        let (open, paths, known, saved) = Default::default();
        Self { encoding, revision: 0, open, paths, known, saved }
    }

    /// Notes the grammars and scanners in `folder`, and in those up to `depth` below it.
    pub fn explore(&mut self, folder: &Path, depth: usize) {
        let mut folders = VecDeque::from([(folder.to_owned(), depth)]);
        let mut room = MAX_ENTRIES;
        while let Some((folder, depth)) = folders.pop_front() {
            for entry in folder.read_dir().into_iter().flatten().flatten().take(room) {
                room -= 1;
                let name = entry.file_name().to_string_lossy().into_owned();
                if !entry.file_type().is_ok_and(|kind| kind.is_dir()) {
                    self.discover(entry.path());
                } else if depth > 0
                    && !name.starts_with('.')
                    && name != "target"
                    && name != "node_modules"
                {
                    folders.push_back((entry.path(), depth - 1));
                }
            }
        }
    }

    pub fn discover(&mut self, path: PathBuf) {
        let extension = path.extension().unwrap_or_default();
        let is_grammar = ["y", "yy", "ypp", "yxx", "y++"].iter().any(|known| extension == *known);
        if is_grammar || is_scanner(&path) {
            self.known.insert(files::resolve(&path));
        }
    }

    pub fn open(&mut self, item: TextDocumentItem) -> PathBuf {
        let path = uri::to_path(&item.uri).unwrap_or_else(|| {
            let extension = if item.language_id.ends_with("lex") { "l" } else { "y" };
            let name = item.uri.as_str().replace(|c: char| !c.is_ascii_alphanumeric(), "-");
            files::resolve(Path::new(&format!("{name}.{extension}")))
        });
        // What includes a file mostly lies beside it or one folder up.
        path.ancestors().skip(1).take(2).for_each(|folder| self.explore(folder, 0));
        self.paths.insert(item.uri.as_str().into(), path.clone());
        let document = Document::new(path.clone(), item.uri, &item.text, self.encoding);
        self.open.insert(path.clone(), (Rc::new(document), item.version));
        self.revision += 1;
        path
    }

    pub fn change(
        &mut self,
        uri: &Uri,
        version: i32,
        changes: Vec<TextDocumentContentChangeEvent>,
    ) -> Option<PathBuf> {
        let path = self.paths.get(uri.as_str())?;
        let entry = self.open.get_mut(path)?;
        let mut text = entry.0.text.to_string();
        let mut line_end = Some(entry.0.line_end).filter(|_| text.contains('\n'));
        for change in changes {
            let Some(range) = change.range else {
                (text, line_end) = (change.text, None);
                continue;
            };
            if text.contains('\r') {
                text = plain_line_ends(&text);
            }
            let lines = Lines::new(&text, self.encoding);
            let [start, end] = [range.start, range.end].map(|at| lines.offset(&text, at));
            text.replace_range(start..end.max(start), &change.text);
        }
        let mut document = Document::new(path.clone(), uri.clone(), &text, self.encoding);
        document.line_end = line_end.unwrap_or(document.line_end);
        *entry = (Rc::new(document), version);
        self.revision += 1;
        Some(path.clone())
    }

    pub fn close(&mut self, uri: &Uri) -> Option<PathBuf> {
        let path = self.paths.remove(uri.as_str())?;
        self.open.remove(&path);
        self.revision += 1;
        Some(path)
    }

    pub fn open_paths(&self) -> impl Iterator<Item = &PathBuf> {
        self.open.keys()
    }

    pub fn version(&self, path: &Path) -> Option<i32> {
        self.open.get(path).map(|entry| entry.1)
    }

    /// As the editor spells it, if the file is open.
    pub fn uri(&self, path: &Path) -> Uri {
        self.open.get(path).map_or_else(|| uri::from_path(path), |entry| entry.0.uri.clone())
    }

    pub fn unsaved(&self) -> Unsaved {
        self.open.iter().map(|(path, entry)| (path.clone(), entry.0.text.clone())).collect()
    }

    pub fn by_uri(&self, uri: &Uri) -> Option<Rc<Document>> {
        self.document(&self.paths.get(uri.as_str()).cloned().or_else(|| uri::to_path(uri))?)
    }

    /// What the editor has, or else what is saved.
    pub fn document(&self, path: &Path) -> Option<Rc<Document>> {
        if let Some((document, _)) = self.open.get(path) {
            return Some(document.clone());
        }
        let metadata = path.metadata().ok().filter(|metadata| metadata.is_file())?;
        let stamp = (metadata.modified().ok(), metadata.len());
        let mut saved = self.saved.borrow_mut();
        if let Some((_, document)) = saved.get(path).filter(|entry| entry.0 == stamp) {
            return Some(document.clone());
        }
        let mut job = Job::default();
        let file = job.read_source(path).ok()?;
        let source = &job.sources.files[file];
        let mut document =
            Document::new(path.into(), uri::from_path(path), &source.text, self.encoding);
        document.line_end = source.saved_line_end();
        let document = Rc::new(document);
        saved.insert(path.into(), (stamp, document.clone()));
        Some(document)
    }

    fn grammars(&self) -> impl Iterator<Item = Rc<Document>> {
        let closed = self.known.iter().filter(|path| !self.open.contains_key(*path));
        let paths = self.open.keys().chain(closed).filter(|path| !is_scanner(path));
        paths.filter_map(|path| self.document(path))
    }

    /// `main`, and all that it names by `%include` and `%lexer`, at any remove.
    pub fn files_of(&self, main: &Path) -> Vec<Rc<Document>> {
        let mut files = Vec::from_iter(self.document(main));
        let mut next = 0;
        while let Some(file) = files.get(next).cloned() {
            for link in file.links() {
                if files.iter().all(|known| known.path != link.path) {
                    files.extend(self.document(&link.path));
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
        if is_scanner(&mains[0]) {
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

    /// The grammars beside a scanner that declare the most of the tokens that it returns, if that
    /// is more than half. Among several, one of the scanner's own name wins.
    fn likely_grammars(&self, scanner: &Path) -> Vec<PathBuf> {
        let Some(document) = self.document(scanner) else { return Vec::new() };
        let returned = document.index().mentions.iter().filter(|one| one.role == Role::Returns);
        let returned: HashSet<&str> = returned.map(|one| document.slice(&one.range)).collect();
        let beside = self.grammars().filter(|grammar| grammar.path.parent() == scanner.parent());
        let scores = Vec::from_iter(beside.map(|grammar| {
            let files = self.files_of(&grammar.path);
            let mut shared = HashSet::default();
            if !files.iter().any(|file| file.is_scanner() || file.index().has_patterns) {
                let prefix = files.iter().map(|file| &*file.index().token_prefix).max();
                for file in &files {
                    let tokens = file.index().mentions.iter().filter(|one| one.role.is_token());
                    let names = tokens
                        .map(|one| format!("{}{}", prefix.unwrap_or(""), file.slice(&one.range)));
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
