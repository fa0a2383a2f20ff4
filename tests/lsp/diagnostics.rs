//! What the server says by itself, and the fixes that go with it.

use super::client::Client;
use super::{PROJECT, SCANNER, TOKENS};
use crate::support::repo;
use serde_json::{Value, json};

const NONE: [&str; 0] = [];

#[test]
fn they_follow_the_unsaved_text_in_either_encoding() {
    for encodings in [json!(["utf-16"]), json!(["utf-32", "utf-8"])] {
        let mut client = Client::spawn(&[("g.y", "not even a grammar")]);
        let result = client
            .initialize(json!({ "general": { "positionEncodings": encodings } }), Value::Null);
        assert_eq!(
            result["capabilities"]["positionEncoding"],
            *encodings.as_array().unwrap().last().unwrap()
        );
        client.open("g.y", "%verbose\r\n%%\r\ns: '😀' 'é' item ;\r\nitem: 'a' ;");
        assert_eq!(client.problems("g.y"), NONE);
        client.edit("g.y", "item ;", "itme ;\r\nt: ) ;");
        let expected = [
            "4:) expected a symbol, an action, `|` or `;`, found `)`",
            "3:itme undefined symbol `itme`",
        ];
        assert_eq!(client.problems("g.y"), expected);

        let actions = client.ask_at("codeAction", "g.y", "it^me");
        assert_eq!(actions[0]["title"], "Write `item`");
        assert_eq!(
            client.changed(&actions[0]["edit"])["g.y"],
            client.text("g.y").replace("itme", "item")
        );
        assert_eq!(client.ask_at("codeAction", "g.y", "^%%"), json!([]));
        client.close("g.y");
        assert_eq!(client.problems("g.y"), NONE);
        assert_eq!(client.scratch.path.read_dir().unwrap().count(), 1);
    }
}

#[test]
fn every_slip_has_its_fix() {
    let grammar = "%define lr.type ielr\n%union { count: u8 }\n%token NUM\n%rule twice(X): X X;\n%%\n\
        s <u8>: twice(NUM) item[count] { $count } ;\nitem <count>: NUM { 1 } ;\n";
    let scanner = "%option caseless\n%x QUOTED\nDIGIT [0-9]\n%%\n<QUOTED>{DIGIT} ;\n";
    let mut client = Client::start(&[("g.y", grammar)]);
    client.open("s.l", scanner);
    for (file, right, wrong) in [
        ("g.y", "%token", "%to^kn"),
        ("g.y", "lr.type", "lr.^typ"),
        ("g.y", "<count>", "<co^nt>"),
        ("g.y", "twice(NUM", "tw^cie(NUM"),
        ("g.y", "$count", "$co^nut"),
        ("g.y", "NUM {", "N^MU {"),
        ("s.l", "caseless", "case^les"),
        ("s.l", "<QUOTED", "<QU^OTD"),
        ("s.l", "{DIGIT", "{DI^GT"),
    ] {
        let text = if file == "g.y" { grammar } else { scanner };
        client.replace(file, &text.replacen(right, &wrong.replace('^', ""), 1));
        let problems = client.problems(file);
        let actions = client.ask_at("codeAction", file, wrong);
        assert!(actions[0].is_object(), "{wrong}: {problems:?}");
        assert_eq!(client.changed(&actions[0]["edit"])[file], text);
    }
}

#[test]
fn a_part_and_a_scanner_are_checked_with_their_grammar() {
    let mut client = Client::spawn(&PROJECT);
    client.initialize(json!({}), Value::Null);
    client.open("parts/tokens.y", TOKENS);
    assert_eq!(client.problems("parts/tokens.y"), NONE);
    assert_eq!(client.problems("main.y"), NONE);
    client.edit("parts/tokens.y", "NAME", "WORD");
    assert_eq!(client.problems("main.y")[0], "7:NAME undefined symbol `NAME`");
    client.open("scan.l", &SCANNER.replace("0x{DIGIT}", "0x{DIGT}"));
    assert!(client.problems("scan.l")[0].contains("`DIGT`"));
    client.close("parts/tokens.y");
    client.replace("scan.l", &SCANNER.replace("return LET", "return LTE"));
    let problems = client.problems("scan.l");
    assert!(problems[0].starts_with("6:LTE"), "{problems:?}");

    std::fs::remove_file(client.scratch.path.join("parts/tokens.y")).unwrap();
    let changes = json!([{ "uri": client.uri("parts/tokens.y"), "type": 3 }]);
    client.tell("workspace/didChangeWatchedFiles", json!({ "changes": changes }));
    client.diagnostics_if("main.y", |params| params.to_string().contains("there is no such file"));
}

#[test]
fn conflicts_come_with_examples_and_a_fix_that_works() {
    let mut client = Client::start(&[("g.y", "%token NUM\n%%\ne: e '+' e | NUM ;\n")]);
    let diagnostics = client.diagnostics("g.y");
    let conflict = diagnostics.iter().find(|one| {
        one["relatedInformation"].is_array() || one["message"].as_str().unwrap().contains('•')
    });
    let message = conflict.unwrap()["message"].as_str().unwrap();
    assert!(message.contains("e '+' e • '+' e"), "{message}");
    // The second text lacks the last line end, which the checker adds.
    for text in [
        "%token NUM\r\n%%\r\ne: e '+' e | NUM ;\r\n",
        "%%\ne: e '+' e | e '*' e | 'n' ;\n%left '*'",
    ] {
        client.replace("g.y", text);
        client.diagnostics("g.y");
        let actions = client.ask_at("codeAction", "g.y", "e ^'+' e");
        let fixed = client.changed(&actions[0]["edit"]).remove("g.y").unwrap();
        assert_eq!(fixed.matches('\r').count() > 3, text.contains('\r'), "{fixed:?}");
        client.replace("g.y", &fixed);
        assert_eq!(client.problems("g.y"), NONE, "{fixed}");
    }
}

#[test]
fn all_conflicts_are_explained_but_those_expected() {
    let rules = (0..8).map(|n| format!("s: '{n}' e{n};\ne{n}: e{n} '+' e{n} | 'x';\n"));
    let text =
        format!("%%\n{}", String::from_iter(rules)).replace("e7 | 'x'", "e7 %expect 1 | 'x'");
    let mut client = Client::start(&[("g.y", &text)]);
    let has_example = |one: &&Value| one["message"].as_str().unwrap().contains('•');
    let count = |params: &Value| {
        params["diagnostics"].as_array().unwrap().iter().filter(has_example).count()
    };
    let all = client.diagnostics_if("g.y", |params| count(params) > 3);
    let lines =
        all.iter().filter(has_example).map(|one| one["range"]["start"]["line"].as_u64().unwrap());
    assert_eq!(Vec::from_iter(lines), [2, 4, 6, 8, 10, 12, 14]);
}

#[test]
fn they_are_those_of_gen_check() {
    let mut client = Client::start(&[("g.y", "%%\ns: 'a';")]);
    for entry in repo("tests/grammar/errors/cases").read_dir().unwrap() {
        let text = std::fs::read_to_string(entry.unwrap().path()).unwrap();
        let told =
            client.scratch.write("g.y", &text).lrgen(&["check", "g.y", "--message-format=json"]);
        let told = told.stderr.lines().map(|line| serde_json::from_str::<Value>(line).unwrap());
        client.replace("g.y", &text);
        let diagnostics = client.diagnostics("g.y");
        assert_eq!(diagnostics.len(), told.clone().count(), "{text}");
        for (shown, told) in diagnostics.iter().zip(told) {
            assert!(
                shown["message"].as_str().unwrap().starts_with(told["message"].as_str().unwrap())
            );
            let labels = told["labels"].as_array().unwrap();
            if let Some(label) = labels.iter().find(|label| label["primary"] == true) {
                assert_eq!(
                    client.offset(&text, &shown["range"]["start"]),
                    label["start"],
                    "{shown}"
                );
            }
        }
    }
}

#[test]
fn a_stale_check_is_dropped() {
    // The automaton of `(a|b)* a (a|b){n}` has 2 to the n states.
    let steps = (0..24).map(|n| format!("t{n}: 'a' t{0} | 'b' t{0};\n", n + 1));
    let slow = format!("%%\ns: 'a' s | 'b' s | 'a' t0;\n{}t24: 'c';\n", String::from_iter(steps));
    let mut client = Client::start(&[("g.y", &slow)]);
    for _ in 0..10 {
        // The answer shows that the server has taken the edit in.
        client.ask_at("definition", "g.y", "'b' ^s");
        client.edit("g.y", "s:", "s: ");
    }
    client.replace("g.y", "%%\ns: nothing;");
    assert_eq!(client.problems("g.y"), ["2:nothing undefined symbol `nothing`"]);
    assert_eq!(client.told, Vec::<Value>::new());
}

#[test]
fn rustc_speaks_on_save_if_asked() {
    // The build script runs the command, which spares the test a build of the library.
    let script = format!(
        "fn main() {{ let out = std::env::var(\"OUT_DIR\").unwrap() + \"/g.rs\";\n\
         std::process::Command::new({:?}).args([\"src/g.y\", \"-o\", &out]).status().unwrap(); }}",
        env!("CARGO_BIN_EXE_gen")
    );
    let grammar = "%token <u8> N\n%%\ns <u8>: N { /* 😀 */ $1 + nothing } ;\n";
    let mut client = Client::start(&[
        ("p/src/g.y", grammar),
        ("p/src/lib.rs", "include!(concat!(env!(\"OUT_DIR\"), \"/g.rs\"));"),
        ("p/build.rs", &script),
        ("p/Cargo.toml", "[package]\nname = 'p'\nedition = '2024'\n"),
        ("Cargo.toml", "[workspace]\nmembers = ['p']\nresolver = '3'\n"),
    ]);
    assert_eq!(client.problems("p/src/g.y"), NONE);
    client.save("p/src/g.y");
    assert_eq!(client.problems("p/src/g.y"), NONE);
    assert!(!client.scratch.path.join("Cargo.lock").exists());

    let settings = json!({ "settings": { "lrgen": { "checkOnSave": true } } });
    client.tell("workspace/didChangeConfiguration", settings);
    client.save("p/src/g.y");
    let found =
        client.diagnostics_if("p/src/g.y", |params| params["diagnostics"][0]["source"] == "rustc");
    assert_eq!(found.len(), 1);
    assert_eq!(
        client.problem("p/src/g.y", &found[0]),
        "3:nothing cannot find value `nothing` in this scope"
    );
    assert_eq!(found[0]["code"], "E0425");
    client.edit("p/src/g.y", "nothing", "1");
    assert_eq!(client.problems("p/src/g.y"), NONE);

    client.scratch.write("Cargo.toml", "not TOML");
    client.save("p/src/g.y");
    let shown = client.wait(|message| message["method"] == "window/showMessage");
    assert!(
        shown["params"]["message"].as_str().unwrap().contains("`cargo check` failed"),
        "{shown}"
    );
}
