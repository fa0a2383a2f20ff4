//! The state of a session, and how notifications and finished work change it.

mod requests;

use super::checks::{self, Checks};
use super::client::{APPLY_FIX, Client, Fixes};
use super::features::semantic;
use super::lines::Encoding;
use super::problems::Problem;
use super::rustc::{self, Compiler};
use super::workspace::{self, Stamp, Workspace};
use super::{Event, log, send, uri};
use crate::pipeline::SCANNER_EXTENSIONS;
use lsp_server::{Notification, Request};
use lsp_types::notification::{self as told, Notification as _};
use lsp_types::request::{self as asked, Request as _};
use lsp_types::*;
use serde_json::{Value, json};
use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::mpsc::Sender;

pub struct Server {
    client: Client,
    spellings: uri::Spellings,
    /// How many requests have gone to the client.
    requests: i32,
    workspace: Workspace,
    checks: Checks,
    compiler: Compiler,
    compiles_on_save: bool,
    checks_sources_on_rename: bool,
    /// The files that have changed since the checks were planned.
    changed: BTreeSet<PathBuf>,
    /// The closed files that those checks read, as they were then.
    stamps: BTreeMap<PathBuf, Option<Stamp>>,
    /// What the editor shows, by file, with the URI under which it does.
    published: BTreeMap<PathBuf, (Uri, Vec<Diagnostic>)>,
    events: Sender<Event>,
}

impl Server {
    /// Takes the parameters of `initialize`.
    pub fn new(mut params: Value, events: Sender<Event>) -> Self {
        let client = Client::new(&params["capabilities"]);
        let mut server = Self {
            workspace: Workspace::new(client.encoding),
            client,
            spellings: uri::Spellings::default(),
            requests: 0,
            checks: Checks::default(),
            compiler: Compiler::default(),
            compiles_on_save: false,
            checks_sources_on_rename: true,
            changed: BTreeSet::new(),
            stamps: BTreeMap::new(),
            published: BTreeMap::new(),
            events,
        };
        server.spellings.escape(&mut params);
        let mut folders = folder_paths(&params["workspaceFolders"]);
        // Older editors have one folder.
        if folders.is_empty() {
            let root = written_path(&params["rootUri"]);
            folders.extend(root.or(params["rootPath"].as_str().map(PathBuf::from)));
        }
        server.workspace.change_folders(&folders, &[]);
        server.configure(&params["initializationOptions"]);
        server
    }

    /// The answer to `initialize`.
    pub fn introduction(&self) -> Value {
        let mut result = json!({
            "serverInfo": { "name": "gen", "version": env!("CARGO_PKG_VERSION") },
            "capabilities": {
                "positionEncoding": match self.workspace.encoding {
                    Encoding::Utf8 => PositionEncodingKind::UTF8,
                    Encoding::Utf16 => PositionEncodingKind::UTF16,
                },
                "textDocumentSync": {
                    "openClose": true,
                    "change": TextDocumentSyncKind::INCREMENTAL,
                    "save": { "includeText": false },
                },
                "codeActionProvider": match self.client.fixes {
                    Fixes::Literals => json!({ "codeActionKinds": [CodeActionKind::QUICKFIX] }),
                    other => json!(other == Fixes::Commands),
                },
                "completionProvider": { "triggerCharacters": ["%", "$", "@"] },
                "definitionProvider": true,
                "documentFormattingProvider": true,
                "documentHighlightProvider": true,
                "documentSymbolProvider": true,
                "foldingRangeProvider": true,
                "hoverProvider": true,
                "referencesProvider": true,
                "renameProvider": match self.client.prepares_rename {
                    true => json!({ "prepareProvider": true }),
                    false => json!(true),
                },
                "semanticTokensProvider": { "legend": semantic::legend(), "full": true },
                "workspace": {
                    "workspaceFolders": { "supported": true, "changeNotifications": true },
                },
            },
        });
        if self.client.fixes == Fixes::Commands {
            result["capabilities"]["executeCommandProvider"] = json!({ "commands": [APPLY_FIX] });
        }
        result
    }

    /// The settings may stand alone or under `lrgen`.
    fn configure(&mut self, settings: &Value) {
        let settings = settings.get("lrgen").unwrap_or(settings);
        if let Some(on) = settings["checkSourcesOnRename"].as_bool() {
            self.checks_sources_on_rename = on;
        }
        if let Some(on) = settings["checkOnSave"].as_bool() {
            self.compiles_on_save = on;
            if !on {
                self.compiler.clear();
            }
        }
    }

    /// Sends a request whose answer is of no use.
    fn request(&mut self, method: &str, mut params: Value) {
        self.spellings.restore(&mut params);
        self.requests += 1;
        send(Request::new(self.requests.into(), method.into(), params));
    }

    pub fn notice(&mut self, Notification { method, mut params }: Notification) {
        self.spellings.escape(&mut params);
        if let Err(why) = self.take_notice(&method, params) {
            log(&format!("`{method}` is passed over: {why}"));
        }
    }

    fn take_notice(&mut self, method: &str, params: Value) -> serde_json::Result<()> {
        match method {
            told::Initialized::METHOD if self.client.watches_files => {
                let extensions = [&workspace::GRAMMAR_EXTENSIONS[..], &SCANNER_EXTENSIONS].concat();
                let watcher =
                    json!({ "globPattern": format!("**/*.{{{}}}", extensions.join(",")) });
                let registration = json!({
                    "id": "grammars",
                    "method": told::DidChangeWatchedFiles::METHOD,
                    "registerOptions": { "watchers": [watcher] },
                });
                let params = json!({ "registrations": [registration] });
                self.request(asked::RegisterCapability::METHOD, params);
            }
            told::DidChangeWorkspaceFolders::METHOD => {
                let [added, removed] =
                    ["added", "removed"].map(|key| folder_paths(&params["event"][key]));
                self.workspace.change_folders(&added, &removed);
                self.reconsider_open_files();
            }
            told::DidOpenTextDocument::METHOD => {
                let params: DidOpenTextDocumentParams = serde_json::from_value(params)?;
                self.changed.insert(self.workspace.open(params.text_document));
            }
            told::DidChangeTextDocument::METHOD => {
                let DidChangeTextDocumentParams { text_document, content_changes } =
                    serde_json::from_value(params)?;
                if let Some(path) = self.workspace.change(
                    &text_document.uri,
                    text_document.version,
                    content_changes,
                ) {
                    self.compiler.edited(&path);
                    self.changed.insert(path);
                }
            }
            told::DidCloseTextDocument::METHOD => {
                let params: DidCloseTextDocumentParams = serde_json::from_value(params)?;
                if let Some(path) = self.workspace.close(&params.text_document.uri) {
                    self.compiler.closed(&path);
                    self.changed.insert(path);
                }
            }
            told::DidSaveTextDocument::METHOD => {
                let params: DidSaveTextDocumentParams = serde_json::from_value(params)?;
                if let Some(path) = uri::to_path(&params.text_document.uri) {
                    if self.compiles_on_save {
                        self.compiler.saved(&path);
                    }
                    self.changed_on_disk(path);
                }
            }
            told::DidChangeWatchedFiles::METHOD => {
                let params: DidChangeWatchedFilesParams = serde_json::from_value(params)?;
                let paths = params.changes.iter().filter_map(|change| uri::to_path(&change.uri));
                paths.for_each(|path| self.changed_on_disk(path));
            }
            told::DidChangeConfiguration::METHOD => {
                self.configure(&params["settings"]);
                self.publish(None);
            }
            _ => {}
        }
        Ok(())
    }

    fn changed_on_disk(&mut self, path: PathBuf) {
        self.workspace.revision += 1;
        self.workspace.discover(&path);
        self.changed.insert(path);
    }

    /// The open files may belong to other grammars now.
    fn reconsider_open_files(&mut self) {
        self.changed.extend(self.workspace.open_paths().cloned());
    }

    /// Decides which grammars the open files belong to, and which of those need a new check.
    fn plan_checks(&mut self) {
        let stale = self.stamps.iter().filter(|(path, old)| workspace::stamp(path) != **old);
        for path in Vec::from_iter(stale.map(|(path, _)| path.clone())) {
            self.changed_on_disk(path);
        }
        if self.changed.is_empty() {
            return;
        }
        self.stamps.clear();
        let changed = std::mem::take(&mut self.changed);
        let workspace = &self.workspace;
        let mains =
            BTreeSet::from_iter(workspace.open_paths().flat_map(|path| workspace.mains_of(path)));
        let old = Vec::from_iter(
            self.checks.findings.keys().filter(|main| !mains.contains(*main)).cloned(),
        );
        old.iter().for_each(|main| self.checks.forget(main));
        for main in mains {
            let files = workspace.files_of(&main);
            // A link counts even if it leads nowhere, since its file may just have gone.
            let links = files.iter().flat_map(|file| file.links()).map(|link| &link.path);
            let paths = Vec::from_iter(links.chain([&main]));
            let closed = paths.iter().filter(|path| workspace.version(path).is_none());
            self.stamps.extend(closed.map(|&path| (path.clone(), workspace::stamp(path))));
            if !self.checks.findings.contains_key(&main)
                || paths.iter().any(|&path| changed.contains(path))
            {
                self.checks.renew(&main);
            }
        }
        if !old.is_empty() {
            self.publish(None);
        }
    }

    pub fn start_work(&mut self) {
        self.plan_checks();
        self.checks.start(&self.workspace, &self.events);
        self.compiler.start(&self.events);
    }

    #[cfg(fuzzing)]
    pub fn is_checking(&self) -> bool {
        self.checks.is_running()
    }

    pub fn checked(&mut self, outcome: checks::Outcome) {
        self.plan_checks();
        if let Some(main) = self.checks.receive(outcome) {
            self.publish(Some(&main));
        }
    }

    pub fn compiled(&mut self, outcome: rustc::Outcome) {
        if let Some(message) = self.compiler.receive(outcome, &self.workspace) {
            send(Notification::new(told::ShowMessage::METHOD.into(), message));
        }
        if !self.compiles_on_save {
            self.compiler.clear();
        }
        self.publish(None);
    }

    /// Sends the diagnostics of each file for which they differ from what the editor has. The files
    /// of the grammar just `checked` get theirs in any case, marked with their new version.
    fn publish(&mut self, checked: Option<&Path>) {
        let fresh =
            checked.and_then(|main| self.checks.findings.get(main)).map_or(&[][..], |it| &it.files);
        let is_fresh = |path: &PathBuf| fresh.contains(path) || Some(&**path) == checked;
        let known = self.published.keys().chain(fresh).map(|path| (path.clone(), Vec::new()));
        let mut by_file: BTreeMap<PathBuf, Vec<&Problem>> = known.collect();
        let lists = self.checks.findings.values().map(|findings| &findings.problems);
        for problem in lists.chain(self.compiler.problems.values()).flatten() {
            // Two grammars that include one file find the same faults in it.
            let list = by_file.entry(problem.place.path.clone()).or_default();
            if !list.contains(&problem) {
                list.push(problem);
            }
        }
        for (path, problems) in by_file {
            let diagnostics = Vec::from_iter(
                problems.iter().map(|one| one.diagnostic(&self.workspace, &self.client)),
            );
            let (uri, version) = (self.workspace.uri(&path), self.workspace.version(&path));
            let old = self.published.remove(&path);
            let tell = |uri, diagnostics, version| {
                let mut params = json!(PublishDiagnosticsParams { uri, diagnostics, version });
                self.spellings.restore(&mut params);
                send(Notification::new(told::PublishDiagnostics::METHOD.into(), params));
            };
            match old {
                Some((old, _)) if old != uri => {
                    tell(old, Vec::new(), None);
                    tell(uri.clone(), diagnostics.clone(), version);
                }
                Some((_, old)) if old == diagnostics && !is_fresh(&path) => {}
                _ => tell(uri.clone(), diagnostics.clone(), version.filter(|_| is_fresh(&path))),
            }
            if !diagnostics.is_empty() {
                self.published.insert(path, (uri, diagnostics));
            }
        }
    }
}

fn written_path(uri: &Value) -> Option<PathBuf> {
    uri::written_path(&uri.as_str()?.parse().ok()?)
}

fn folder_paths(folders: &Value) -> Vec<PathBuf> {
    let folders = folders.as_array().into_iter().flatten();
    folders.filter_map(|folder| written_path(&folder["uri"])).collect()
}
