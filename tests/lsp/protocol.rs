//! The life of a session, and what must not end it.

use super::client::Client;
use super::{MAIN, PROJECT, SCANNER};
use crate::support::random::Random;
use serde_json::{Value, json};

#[rustfmt::skip]
const METHODS: [&str; 12] = [
    "definition", "references", "documentHighlight", "prepareRename", "rename", "hover", "completion",
    "codeAction", "formatting", "documentSymbol", "foldingRange", "semanticTokens/full",
];

#[test]
fn a_session_begins_and_ends_in_order() {
    let mut client = Client::spawn(&[]);
    assert_eq!(client.call("textDocument/hover", json!({}))["error"]["code"], -32002);
    assert_eq!(client.call("initialize", json!(7))["error"]["code"], -32602);
    assert_eq!(client.initialize(json!({}), Value::Null)["serverInfo"]["name"], "gen");
    assert_eq!(client.call("initialize", json!({}))["error"]["code"], -32600);
    assert_eq!(client.ask("shutdown", Value::Null), Value::Null);
    assert_eq!(client.call("textDocument/hover", json!({}))["error"]["code"], -32600);
    client.tell("exit", Value::Null);
    assert_eq!(client.server.wait().unwrap().code(), Some(0));

    let mut client = Client::start(&PROJECT);
    drop(client.server.stdin.take());
    assert_eq!(client.server.wait().unwrap().code(), Some(1));
}

#[test]
fn bad_messages_are_refused_and_the_session_goes_on() {
    let mut client = Client::start(&PROJECT);
    for (body, id, code) in [
        ("{", json!(null), -32700),
        ("[]", json!(null), -32600),
        ("null", json!(null), -32600),
        (r#"{"id": 77}"#, json!(77), -32600),
        (r#"{"id": 1.5, "method": "shutdown"}"#, json!(1.5), -32600),
        (r#"{"id": "a", "method": 7}"#, json!("a"), -32600),
    ] {
        client.send(body);
        let response = client.wait(|message| message["error"].is_object());
        assert_eq!((response.get("id"), &response["error"]["code"]), (Some(&id), &json!(code)));
    }
    client.send(r#"{"id": 99, "result": null}"#);
    client.send_bytes(b"nonsense\r\nContent-Length: 2\r\n\r\n\xff\xfe");
    assert_eq!(client.wait(|message| message["error"].is_object())["error"]["code"], -32700);
    client.tell("textDocument/didOpen", json!({ "textDocument": 3 }));
    client.tell(
        "textDocument/didChange",
        json!({ "textDocument": { "uri": "file:///none.y", "version": 1 }, "contentChanges": [] }),
    );
    assert_eq!(client.call("no/such", Value::Null)["error"]["code"], -32601);
    for method in METHODS.map(|method| format!("textDocument/{method}")) {
        assert_eq!(client.call(&method, json!({ "position": [] }))["error"]["code"], -32602);
        let mut params = complete(client.at("main.y", "^%%"));
        params["position"] = json!({ "line": u32::MAX, "character": u32::MAX });
        client.ask(&method, params.clone());
        for uri in [client.uri("none.y"), client.uri("parts"), "untitled:1".into()] {
            params["textDocument"]["uri"] = uri.into();
            assert_eq!(client.ask(&method, params.clone()), Value::Null, "{method}");
        }
    }
    let found = client.ask_at("definition", "main.y", "'!' ^opt");
    assert_eq!(client.locations(&found), "main.y:18:opt");
}

#[test]
fn a_buffer_needs_no_file() {
    let mut client = Client::start(&PROJECT);
    for (uri, language, text, message) in [
        ("untitled:1", "yacc", "%%\ns: t;", "undefined symbol"),
        ("untitled:2", "lex", "%%\n{D} ;", "`D`"),
    ] {
        let item = json!({ "uri": uri, "languageId": language, "version": 1, "text": text });
        client.tell("textDocument/didOpen", json!({ "textDocument": item }));
        let told = client.wait(|told| told["params"]["uri"] == uri);
        assert!(told.to_string().contains(message), "{told}");
    }
}

#[test]
fn the_editor_says_what_a_file_is() {
    let scanner = "%%\n{D} ;\n";
    let mut client = Client::start(&[("g.y", "%%\ns: 'a';"), ("s.txt", scanner), ("g.lex", "")]);
    for (name, language, text, message) in
        [("s.txt", "lex", scanner, "`D`"), ("g.lex", "yacc", "%%\ns: t;", "undefined symbol")]
    {
        let uri = client.uri(name);
        let item = json!({ "uri": uri, "languageId": language, "version": 1, "text": text });
        client.tell("textDocument/didOpen", json!({ "textDocument": item }));
        let told = client.wait(|told| told["params"]["uri"] == uri);
        assert!(told.to_string().contains(message), "{told}");
    }
}

#[test]
fn the_texts_stay_in_step_when_a_change_is_not_unicode() {
    let mut client = Client::start(&[("g.y", "%%\ns: \"😀\" t;\nt: 'a';")]);
    let uri = client.uri("g.y");
    let change = |client: &mut Client, from: u32, to: u32, text: &[u8]| {
        let range = json!({ "start": { "line": 1, "character": from }, "end": { "line": 1, "character": to } });
        let params = json!({
            "textDocument": { "uri": uri, "version": 2 },
            "contentChanges": [{ "range": range, "text": "TEXT" }],
        });
        let body = json!({ "method": "textDocument/didChange", "params": params }).to_string();
        let (before, after) = body.split_once("TEXT").unwrap();
        let body = [before.as_bytes(), text, after.as_bytes()].concat();
        client.send_bytes(format!("Content-Length: {}\r\n\r\n", body.len()).as_bytes());
        client.send_bytes(&body);
    };
    // The second half of the pair is replaced, another pair comes in halves, and then Latin-1.
    change(&mut client, 5, 6, br"\ude01");
    change(&mut client, 6, 6, br"\ud83d");
    change(&mut client, 7, 7, br"\ude02");
    change(&mut client, 8, 8, b"\xe9");
    let at = json!({ "textDocument": { "uri": uri }, "position": { "line": 1, "character": 4 } });
    let hover = client.ask("textDocument/hover", at);
    assert!(hover["contents"]["value"].as_str().unwrap().contains("\"😁😂?\""), "{hover}");
    assert_eq!(hover["range"]["end"]["character"], 10);
}

#[test]
fn a_cancelled_request_is_not_worked_on() {
    let long = format!("%%\n{}", "s: a b c d e f g { $1 };\n".repeat(5000));
    let mut client = Client::start(&[("g.y", &long)]);
    // These keep the server busy while the request and its cancellation arrive.
    for _ in 0..3 {
        client.request("textDocument/semanticTokens/full", client.document("g.y"));
    }
    let id = client.request("textDocument/foldingRange", client.document("g.y"));
    client.tell("$/cancelRequest", json!({ "id": id }));
    assert_eq!(client.wait(|message| message["id"] == id)["error"]["code"], -32800);
}

/// With what any of the methods needs.
fn complete(mut params: Value) -> Value {
    params["newName"] = "fresh".into();
    params["options"] = json!({ "tabSize": 4, "insertSpaces": true });
    params
}

#[test]
fn every_request_is_answered_anywhere_in_any_text() {
    const FRAGMENTS: &str =
        "{ } %{ %} %% \" ' /* < > ( ) [ ] | ; : , $ @ $[ $< % %rule _(\" é 😀 \n \\";
    let fragments = Vec::from_iter(FRAGMENTS.split(' '));
    let mut client = Client::start(&PROJECT);
    client.open("scan.l", SCANNER);
    let mut random = Random::new(7);
    let rounds = std::env::var("ROUNDS").map_or(60, |rounds| rounds.parse().unwrap());
    for round in 0..rounds {
        let (name, text) = if round % 3 == 0 { ("scan.l", SCANNER) } else { ("main.y", MAIN) };
        let mut chars = Vec::from_iter(text.chars());
        let mut cursor = 0;
        for _ in 0..1 + random.below(3) {
            let (start, fragment) = (random.below(chars.len()), random.pick(&fragments));
            let end = (start + random.pick(&[0, 0, 1, 5, 1000])).min(chars.len());
            chars.splice(start..end, fragment.chars());
            cursor = start + fragment.chars().count();
        }
        let text = String::from_iter(&chars);
        client.replace(name, &text);
        for cursor in [cursor, random.below(chars.len() + 1)] {
            let mut params = complete(client.at(name, "^"));
            params["position"] = client.position(&text, String::from_iter(&chars[..cursor]).len());
            for method in METHODS {
                let response = client.call(&format!("textDocument/{method}"), params.clone());
                let is_refusal = method.ends_with("ename") && response["error"]["code"] == -32803;
                assert!(
                    response.get("result").is_some() || is_refusal,
                    "{method} {params}\n{text}"
                );
            }
        }
        assert!(!json!(client.diagnostics(name)).to_string().contains("a fault in gen"), "{text}");
        client.told.clear();
    }
}
