//! An editor as far as the tests need one. Places are named by the text around them.

use crate::support::Scratch;
use serde_json::{Value, json};
use std::collections::BTreeMap;
use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

/// Only so that a fault ends the test. Nothing waits this long.
const PATIENCE: Duration = Duration::from_secs(300);

pub struct Client {
    pub scratch: Scratch,
    pub server: Child,
    messages: Receiver<Value>,
    /// The notifications that have come and were not asked for yet.
    pub told: Vec<Value>,
    /// The open files, with their versions.
    open: BTreeMap<String, (String, i64)>,
    requests: i64,
    is_utf8: bool,
}

impl Drop for Client {
    fn drop(&mut self) {
        let _ = self.server.kill();
        let _ = self.server.wait();
    }
}

fn read_message(input: &mut impl BufRead) -> Option<Value> {
    let mut header = String::new();
    while !header.ends_with("\r\n\r\n") {
        input.read_line(&mut header).ok().filter(|&length| length > 0)?;
    }
    let length = header.strip_prefix("Content-Length: ").unwrap().trim().parse().unwrap();
    Some(serde_json::from_reader(input.take(length)).unwrap())
}

fn merge(into: &mut Value, more: &Value) {
    match more.as_object() {
        Some(fields) => fields.iter().for_each(|(key, value)| merge(&mut into[key], value)),
        None => *into = more.clone(),
    }
}

impl Client {
    /// A server that has not been initialized, in a workspace of these files.
    pub fn spawn(files: &[(&str, &str)]) -> Self {
        let scratch = Scratch::new();
        files.iter().for_each(|(name, text)| _ = scratch.write(name, text));
        let mut command = Command::new(env!("CARGO_BIN_EXE_gen"));
        command.arg("lsp").env_remove("CARGO_TARGET_DIR").current_dir(&scratch.path);
        let mut server = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let mut output = BufReader::new(server.stdout.take().unwrap());
        let (sender, messages) = mpsc::channel();
        std::thread::spawn(move || {
            std::iter::from_fn(|| read_message(&mut output)).try_for_each(|one| sender.send(one))
        });
        Self {
            scratch,
            server,
            messages,
            told: vec![],
            open: [].into(),
            requests: 0,
            is_utf8: false,
        }
    }

    /// As a client that understands all that the server can send, with these capabilities besides.
    pub fn initialize(&mut self, more: Value, options: Value) -> Value {
        let mut capabilities = json!({
            "workspace": { "workspaceEdit": { "documentChanges": true } },
            "textDocument": {
                "codeAction": { "codeActionLiteralSupport": {}, "isPreferredSupport": true },
                "completion": {
                    "completionItem": { "documentationFormat": ["markdown"] },
                    "completionItemKind": { "valueSet": [] },
                },
                "documentSymbol": { "symbolKind": { "valueSet": [] } },
                "hover": { "contentFormat": ["markdown"] },
                "publishDiagnostics": { "relatedInformation": true },
                "rename": { "prepareSupport": true },
            },
        });
        merge(&mut capabilities, &more);
        self.initialize_with(json!({
            "capabilities": capabilities, "rootUri": self.uri(""), "initializationOptions": options,
        }))
    }

    pub fn initialize_with(&mut self, params: Value) -> Value {
        let result = self.ask("initialize", params);
        self.is_utf8 = result["capabilities"]["positionEncoding"] == "utf-8";
        self.tell("initialized", json!({}));
        result
    }

    /// A running server, with the first of the files open.
    pub fn start(files: &[(&str, &str)]) -> Self {
        let mut client = Self::spawn(files);
        client.initialize(json!({}), Value::Null);
        client.open(files[0].0, files[0].1);
        client
    }

    pub fn send_bytes(&mut self, bytes: &[u8]) {
        self.server.stdin.as_mut().unwrap().write_all(bytes).unwrap();
    }

    pub fn send(&mut self, body: impl std::fmt::Display) {
        let body = body.to_string();
        self.send_bytes(format!("Content-Length: {}\r\n\r\n{body}", body.len()).as_bytes());
    }

    pub fn tell(&mut self, method: &str, params: Value) {
        self.send(json!({ "jsonrpc": "2.0", "method": method, "params": params }));
    }

    pub fn request(&mut self, method: &str, params: Value) -> i64 {
        self.requests += 1;
        self.send(
            json!({ "jsonrpc": "2.0", "id": self.requests, "method": method, "params": params }),
        );
        self.requests
    }

    /// The first message that fits, among those kept or those to come.
    #[track_caller]
    pub fn wait(&mut self, fits: impl Fn(&Value) -> bool) -> Value {
        loop {
            if let Some(at) = self.told.iter().position(&fits) {
                return self.told.remove(at);
            }
            let message = self.messages.recv_timeout(PATIENCE);
            self.told.push(message.unwrap_or_else(|why| panic!("{why}, after {:#?}", self.told)));
        }
    }

    /// The whole response.
    pub fn call(&mut self, method: &str, params: Value) -> Value {
        let id = self.request(method, params);
        self.wait(|message| message["id"] == id && message["method"].is_null())
    }

    #[track_caller]
    pub fn ask(&mut self, method: &str, params: Value) -> Value {
        let mut response = self.call(method, params.clone());
        assert!(response.get("result").is_some(), "{method} {params}: {response}");
        response["result"].take()
    }

    pub fn uri(&self, name: &str) -> String {
        let path = self.scratch.path.canonicalize().unwrap().join(name);
        let escaped = path.to_str().unwrap().bytes().map(|byte| match byte {
            b'/' | b'-' | b'.' | b'_' | b'0'..=b'9' | b'A'..=b'Z' | b'a'..=b'z' => {
                char::from(byte).into()
            }
            _ => format!("%{byte:02X}"),
        });
        format!("file://{}", String::from_iter(escaped))
    }

    fn name(&self, uri: &str) -> String {
        uri.strip_prefix(&self.uri("")).unwrap().replace("%20", " ")
    }

    pub fn text(&self, name: &str) -> String {
        self.open.get(name).map_or_else(|| self.scratch.read(name), |open| open.0.clone())
    }

    pub fn document(&self, name: &str) -> Value {
        json!({ "textDocument": { "uri": self.uri(name) } })
    }

    pub fn open(&mut self, name: &str, text: &str) {
        self.open.insert(name.into(), (text.into(), 1));
        let language = if name.ends_with(".l") { "lex" } else { "yacc" };
        let item =
            json!({ "uri": self.uri(name), "languageId": language, "version": 1, "text": text });
        self.tell("textDocument/didOpen", json!({ "textDocument": item }));
    }

    pub fn close(&mut self, name: &str) {
        self.open.remove(name);
        self.tell("textDocument/didClose", self.document(name));
    }

    /// Types `new` over the first `old`.
    #[track_caller]
    pub fn edit(&mut self, name: &str, old: &str, new: &str) {
        let text = self.text(name);
        let start = text.find(old).unwrap();
        let range = json!({ "start": self.position(&text, start), "end": self.position(&text, start + old.len()) });
        self.change(name, text.replacen(old, new, 1), json!({ "range": range, "text": new }));
    }

    pub fn replace(&mut self, name: &str, text: &str) {
        self.change(name, text.into(), json!({ "text": text }));
    }

    fn change(&mut self, name: &str, text: String, change: Value) {
        let version = self.open[name].1 + 1;
        self.open.insert(name.into(), (text, version));
        let document = json!({ "uri": self.uri(name), "version": version });
        self.tell(
            "textDocument/didChange",
            json!({ "textDocument": document, "contentChanges": [change] }),
        );
    }

    pub fn save(&mut self, name: &str) {
        self.scratch.write(name, self.text(name));
        self.tell("textDocument/didSave", self.document(name));
    }

    fn width(&self, text: &str) -> usize {
        if self.is_utf8 { text.len() } else { text.encode_utf16().count() }
    }

    pub fn position(&self, text: &str, offset: usize) -> Value {
        let line = text[..offset].rsplit('\n').next().unwrap();
        json!({ "line": text[..offset].matches('\n').count(), "character": self.width(line) })
    }

    /// It must be a place in the text.
    #[track_caller]
    pub fn offset(&self, text: &str, position: &Value) -> usize {
        let lines = text.split_inclusive('\n').take(position["line"].as_u64().unwrap() as usize);
        let start: usize = lines.map(str::len).sum();
        let mut ends = (start..=text.len()).filter(|&end| text.is_char_boundary(end));
        ends.find(|&end| position["character"] == self.width(&text[start..end])).unwrap()
    }

    /// The parameters for the cursor at the `^` of `around`.
    #[track_caller]
    pub fn at(&self, name: &str, around: &str) -> Value {
        let text = self.text(name);
        let start =
            text.find(&around.replacen('^', "", 1)).unwrap_or_else(|| panic!("no {around}"));
        let position = self.position(&text, start + around.find('^').unwrap());
        json!({
            "textDocument": { "uri": self.uri(name) }, "position": position,
            "range": { "start": position, "end": position },
            "context": { "includeDeclaration": true, "diagnostics": [], "triggerKind": 1 },
        })
    }

    #[track_caller]
    pub fn ask_at(&mut self, method: &str, name: &str, around: &str) -> Value {
        self.ask(&format!("textDocument/{method}"), self.at(name, around))
    }

    /// The whole response.
    pub fn rename(&mut self, file: &str, around: &str, name: &str) -> Value {
        let mut params = self.at(file, around);
        params["newName"] = name.into();
        self.call("textDocument/rename", params)
    }

    /// As `line:text`, with lines from 1.
    #[track_caller]
    pub fn shown(&self, name: &str, range: &Value) -> String {
        let text = self.text(name);
        let part = &text[self.offset(&text, &range["start"])..self.offset(&text, &range["end"])];
        format!("{}:{part}", range["start"]["line"].as_u64().unwrap() + 1)
    }

    /// Each as `file:line:text`.
    pub fn locations(&self, locations: &Value) -> String {
        let shown = locations.as_array().into_iter().flatten().map(|location| {
            let name = self.name(location["uri"].as_str().unwrap());
            format!("{name}:{}", self.shown(&name, &location["range"]))
        });
        Vec::from_iter(shown).join(" ")
    }

    /// The file's text after a list of edits.
    pub fn edited(&self, name: &str, edits: &Value) -> String {
        let old = self.text(name);
        let mut text = old.clone();
        for edit in edits.as_array().unwrap().iter().rev() {
            let [start, end] = ["start", "end"].map(|key| self.offset(&old, &edit["range"][key]));
            text.replace_range(start..end, edit["newText"].as_str().unwrap());
        }
        text
    }

    /// The new text of each file that a workspace edit changes.
    pub fn changed(&self, edit: &Value) -> BTreeMap<String, String> {
        let changes = edit["documentChanges"].as_array().unwrap_or_else(|| panic!("{edit}"));
        let apply = |change: &Value| {
            let name = self.name(change["textDocument"]["uri"].as_str().unwrap());
            let version = self.open.get(&name).map(|open| open.1);
            assert_eq!(change["textDocument"].get("version"), Some(&json!(version)));
            let text = self.edited(&name, &change["edits"]);
            (name, text)
        };
        changes.iter().map(apply).collect()
    }

    /// The next diagnostics of the file that fit.
    #[track_caller]
    pub fn diagnostics_if(&mut self, name: &str, fits: impl Fn(&Value) -> bool) -> Vec<Value> {
        let uri = self.uri(name);
        let mut message =
            self.wait(|message| message["params"]["uri"] == uri && fits(&message["params"]));
        serde_json::from_value(message["params"]["diagnostics"].take()).unwrap()
    }

    /// The next diagnostics of the file's present version.
    #[track_caller]
    pub fn diagnostics(&mut self, name: &str) -> Vec<Value> {
        let version = self.open.get(name).map(|open| open.1);
        self.diagnostics_if(name, |params| params["version"].as_i64() == version)
    }

    /// Those, each as `line:text message`, with the first line of the message.
    #[track_caller]
    pub fn problems(&mut self, name: &str) -> Vec<String> {
        let diagnostics = self.diagnostics(name);
        diagnostics.iter().map(|one| self.problem(name, one)).collect()
    }

    pub fn problem(&self, name: &str, diagnostic: &Value) -> String {
        let title = diagnostic["message"].as_str().unwrap().lines().next().unwrap();
        format!("{} {title}", self.shown(name, &diagnostic["range"]))
    }
}
