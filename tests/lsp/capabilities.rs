//! A client gets only what it has said that it understands.

use super::client::Client;
use serde_json::{Value, json};

const GRAMMAR: &str = "%token NUM\n%rule twice(X): X X;\n%%\ns: itme; item: twice(NUM);\n";

fn start(capabilities: Value) -> (Client, Value) {
    let mut client = Client::spawn(&[]);
    let params = json!({ "capabilities": capabilities, "trace": "of a later version" });
    let offered = client.initialize_with(params)["capabilities"].take();
    client.open("g.y", GRAMMAR);
    (client, offered)
}

#[test]
fn a_client_of_the_first_version_gets_nothing_newer() {
    let (mut client, offered) = start(json!({}));
    assert_eq!([&offered["renameProvider"], &offered["codeActionProvider"]], [true, false]);
    assert_eq!(client.problems("g.y"), ["4:itme undefined symbol `itme`"]);
    assert_eq!(client.ask_at("codeAction", "g.y", "^itme"), json!([]));
    let hover = client.ask_at("hover", "g.y", "(^NUM");
    assert_eq!(hover["contents"], json!({ "kind": "plaintext", "value": "%token NUM" }));
    for (method, around) in [
        ("documentSymbol", "^"),
        ("completion", "s: ^"),
        ("completion", ": X ^X"),
        ("completion", "%^token"),
    ] {
        let items = client.ask_at(method, "g.y", around);
        assert!(items[0].is_object(), "{method} {around}");
        for item in items.as_array().unwrap() {
            assert!(item["kind"].as_u64().unwrap() <= 18, "{item}");
            assert!(!item["documentation"].is_object(), "{item}");
        }
    }
    let edit = client.rename("g.y", "(^NUM", "INT")["result"].take();
    assert_eq!(edit.as_object().unwrap().len(), 1);
    let renamed = client.edited("g.y", &edit["changes"][client.uri("g.y")]);
    assert_eq!(renamed, GRAMMAR.replace("NUM", "INT"));

    client.replace("g.y", "%token A\n%%\ns: A;\nA: 'a';\n");
    let diagnostics = client.diagnostics("g.y");
    assert!(diagnostics[0].is_object() && diagnostics[0]["relatedInformation"].is_null());
    assert!(client.told.iter().all(|message| message["id"].is_null()), "{:?}", client.told);
}

#[test]
fn a_client_without_literals_gets_a_fix_as_a_command() {
    let (mut client, offered) = start(json!({ "workspace": { "applyEdit": true } }));
    assert_eq!(offered["codeActionProvider"], true);
    client.diagnostics("g.y");
    let command = client.ask_at("codeAction", "g.y", "^itme")[0].take();
    assert_eq!(offered["executeCommandProvider"]["commands"], json!([command["command"]]));
    client.ask("workspace/executeCommand", command);
    let request = client.wait(|message| message["method"] == "workspace/applyEdit");
    let edits = &request["params"]["edit"]["changes"][client.uri("g.y")];
    assert_eq!(client.edited("g.y", edits), GRAMMAR.replace("itme", "item"));
}

#[test]
fn values_of_a_later_version_are_passed_over() {
    let (mut client, offered) = start(json!({
        "general": { "positionEncodings": ["utf-7", "utf-8"] },
        "workspace": { "workspaceEdit": { "resourceOperations": ["copy"], "failureHandling": "x" } },
        "textDocument": {
            "hover": { "contentFormat": ["html", "markdown"] },
            "foldingRange": { "foldingRangeKind": { "valueSet": ["rule"] } },
        },
    }));
    assert_eq!(offered["positionEncoding"], "utf-8");
    assert_eq!(client.ask_at("hover", "g.y", "(^NUM")["contents"]["kind"], "markdown");
}
