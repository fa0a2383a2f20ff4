//! The files that the editor does not have open, and the names by which it knows them.

use super::client::Client;
use serde_json::{Value, json};

const GRAMMAR: &str = "%include \"tokens.y\"\n%%\ns: A;\n";

/// The URIs of the files that renaming the token `A` changes.
fn renamed_files(client: &mut Client, uri: &str) -> Vec<String> {
    let position = json!({ "line": 2, "character": 3 });
    let params = json!({ "textDocument": { "uri": uri }, "position": position, "newName": "B" });
    let edit = client.ask("textDocument/rename", params);
    edit["changes"].as_object().unwrap().keys().cloned().collect()
}

fn open(client: &mut Client, uri: &str, text: &str) {
    let item = json!({ "uri": uri, "languageId": "yacc", "version": 1, "text": text });
    client.tell("textDocument/didOpen", json!({ "textDocument": item }));
}

#[test]
fn a_client_that_can_watch_files_is_asked_to() {
    let mut client = Client::spawn(&[]);
    let watches = json!({ "didChangeWatchedFiles": { "dynamicRegistration": true } });
    client.initialize(json!({ "workspace": watches }), Value::Null);
    let request = client.wait(|message| message["method"] == "client/registerCapability");
    let registration = &request["params"]["registrations"][0];
    assert_eq!(registration["method"], "workspace/didChangeWatchedFiles");
    let pattern = registration["registerOptions"]["watchers"][0]["globPattern"].as_str().unwrap();
    assert!(pattern.starts_with("**/*.{y,") && pattern.contains(",l,"), "{pattern}");
}

#[test]
fn a_change_on_disk_is_seen_though_no_editor_tells_of_it() {
    let grammar = "%include \"tokens.inc\"\n%%\ns: A;\n";
    let mut client = Client::start(&[("g.y", grammar)]);
    assert!(client.problems("g.y")[0].contains("there is no such file"));
    client.scratch.write("tokens.inc", "%token A )\n");
    assert!(client.problems("tokens.inc")[0].contains("`)`"));
    client.scratch.write("tokens.inc", "%token A\n");
    assert_eq!(client.problems("tokens.inc"), [""; 0]);

    client.scratch.write("far/down/new.y", grammar.replace("tokens", "../../tokens"));
    let response = client.rename("g.y", "s: ^A", "B");
    let changed = Vec::from_iter(client.changed(&response["result"]).into_keys());
    assert_eq!(changed, ["far/down/new.y", "g.y", "tokens.inc"]);
}

#[test]
fn a_scanner_is_what_lexer_names_whatever_its_extension() {
    let grammar = "%lexer \"scan.in\"\n%token A\n%%\ns: A;\n";
    let mut client = Client::start(&[("g.y", grammar), ("scan.in", "%%\nA return A;\n")]);
    let response = client.rename("g.y", "s: ^A", "B");
    assert_eq!(client.changed(&response["result"])["scan.in"], "%%\nA return B;\n");
}

#[test]
fn folders_come_and_go() {
    let other = GRAMMAR.replace("tokens", "../../one/src/tokens");
    let mut client = Client::spawn(&[("one/src/tokens.y", "%token A\n"), ("two/src/g.y", &other)]);
    let [one, two] = ["one", "two"].map(|name| json!([{ "uri": client.uri(name), "name": name }]));
    let result = client.initialize_with(json!({ "capabilities": {}, "workspaceFolders": one }));
    let offered = &result["capabilities"]["workspace"]["workspaceFolders"];
    assert_eq!([&offered["supported"], &offered["changeNotifications"]], [true, true]);
    let uri = client.uri("one/src/g.y");
    open(&mut client, &uri, GRAMMAR);
    assert_eq!(renamed_files(&mut client, &uri).len(), 2);
    for (event, count) in
        [(json!({ "added": two, "removed": [] }), 3), (json!({ "added": [], "removed": two }), 2)]
    {
        client.tell("workspace/didChangeWorkspaceFolders", json!({ "event": event }));
        assert_eq!(renamed_files(&mut client, &uri).len(), count);
    }
}

#[test]
#[cfg(unix)]
fn closed_files_behind_a_link_go_by_the_editors_name() {
    for has_folder in [true, false] {
        let mut client = Client::spawn(&[("real/g.y", GRAMMAR), ("real/tokens.y", "%token A\n")]);
        std::os::unix::fs::symlink("real", client.scratch.path.join("link")).unwrap();
        let root = has_folder.then(|| client.uri("link"));
        client.initialize_with(json!({ "capabilities": {}, "rootUri": root }));
        let uris = ["link/g.y", "link/tokens.y"].map(|name| client.uri(name));
        open(&mut client, &uris[0], GRAMMAR);
        assert_eq!(renamed_files(&mut client, &uris[0]), uris);
    }
}

#[test]
fn a_uri_comes_back_as_the_editor_wrote_it() {
    let folder = "a [é] 100%";
    let mut client = Client::spawn(&[(&format!("{folder}/tokens.y"), "%token A\n")]);
    let root = client.uri("") + folder;
    let folders = json!([{ "uri": root, "name": "" }]);
    client.initialize_with(
        json!({ "capabilities": {}, "rootUri": root, "workspaceFolders": folders }),
    );
    let uri = format!("{root}/g.y");
    open(&mut client, &uri, GRAMMAR);
    let told = client.wait(|told| told["params"]["uri"] == uri);
    assert_eq!(told["params"]["diagnostics"], json!([]));
    let closed = client.uri(&format!("{folder}/tokens.y"));
    assert_eq!(renamed_files(&mut client, &uri), [uri, closed]);
}
