//! The server says what `gen parse` says.

use super::{SUMS, Server};
use crate::support::{Scratch, repo};
use serde_json::{Value, json};

/// The rules of a tree of `gen parse --format json`, in preorder.
fn rules_of(node: &Value) -> Vec<Value> {
    let children = node["children"].as_array().into_iter().flatten().flat_map(rules_of);
    node.get("rule").cloned().into_iter().chain(children).collect()
}

#[test]
fn trees_and_errors_are_those_of_gen_parse() {
    let scratch = Scratch::new();
    for (grammar, input) in [
        ("python.y", "python/missing-colon.py"),
        ("python.y", "python/soft-keywords.py"),
        ("lua.y", "lua/missing-then.lua"),
        ("c-ambiguity.y", "c-ambiguity/pointer-or-product.c"),
    ] {
        let paths = [repo("grammars").join(grammar), repo("grammars/tests").join(input)];
        let [grammar, input] = paths.each_ref().map(|path| path.to_str().unwrap());
        let run = scratch.lrgen(&["parse", grammar, input, "--recover", "--format=json"]);
        let answer = Server::start(&scratch, &[grammar, input]).ask("parse", json!({}));
        let (parser, answer) = (&answer["grammar"]["parser"], &answer["input"]);
        // The page steps through every rule, and itself hides those that `%flatten` takes out.
        let is_kept = |number: &&Value| {
            let rule = &parser["rules"][number.as_u64().unwrap() as usize];
            let lhs = &parser["symbols"][rule["lhs"].as_u64().unwrap() as usize];
            !rule["shownAs"].is_null() || lhs["identifier"].is_null()
        };
        let rules =
            Vec::from_iter(answer["rules"].as_array().unwrap().iter().filter(is_kept).cloned());
        assert_eq!(rules, rules_of(&serde_json::from_str(&run.stdout).unwrap()));
        let problems = answer["problems"].as_array().unwrap().iter();
        let titles = problems.map(|it| it["message"].as_str().unwrap().lines().next().unwrap());
        let errors = run.stderr.lines().filter_map(|line| line.strip_prefix("error: "));
        assert_eq!(Vec::from_iter(titles), Vec::from_iter(errors));
    }
}

#[test]
fn the_stretches_of_steps_make_up_the_trace() {
    let scratch = Scratch::new();
    let grammar = "%%\ns: item*;\nitem: 'a' | '(' s ')';\n";
    let server = Server::start(
        scratch.write("g.y", grammar).write("in", "(a(aa))".repeat(20)),
        &["g.y", "in"],
    );
    for algorithm in ["lalr", "lr1", "ll1"] {
        let trace =
            scratch.lrgen(&["parse", "g.y", "in", "--trace", "--algorithm", algorithm]).ok();
        let rows = Vec::from_iter(trace.lines().skip(2).take_while(|row| !row.is_empty()));
        let mut steps = Vec::new();
        while steps.len() < rows.len() {
            let stretch =
                server.ask("steps", json!({ "algorithm": algorithm, "from": steps.len() }));
            assert_eq!(
                (&stretch["count"], &stretch["from"]),
                (&json!(rows.len()), &json!(steps.len()))
            );
            steps.extend(stretch["steps"].as_array().unwrap().clone());
        }
        assert!(steps.len() > 200);
        for (row, step) in rows.iter().zip(&steps) {
            let action = &step["action"];
            let number = action["rules"][0].as_u64().or(action["state"].as_u64());
            let number = number.map(|number| format!(" {number}")).unwrap_or_default();
            let words = format!("  {}{number}", action["kind"].as_str().unwrap());
            assert!(row.contains(&words), "{row} against {step}");
        }
    }
}

#[test]
fn offsets_count_as_the_pages_strings_do() {
    let server = Server::start(&Scratch::new(), &[]);
    let grammar = format!("/* 😀é */{SUMS}");
    let answer = server.ask("parse", json!({ "texts": [grammar, "😀 12"] }));
    assert_eq!(answer["input"]["deleted"], json!([[0, 2]]));
    assert_eq!(answer["input"]["tokens"].as_array().unwrap()[1..], [3, 5]);
    let start = grammar[..grammar.find("e '+' e").unwrap()].encode_utf16().count();
    assert_eq!(answer["grammar"]["parser"]["rules"][1]["places"], json!([[0, start, start + 7]]));
}

#[test]
fn the_input_is_token_names_on_request_or_for_want_of_a_scanner() {
    let scratch = Scratch::new();
    scratch.write("text.y", SUMS).write("bare.y", "%token NUM\n%%\ne: NUM '+' NUM;\n");
    for args in [&["text.y", "--tokens"][..], &["bare.y"]] {
        let answer =
            Server::start(&scratch, args).ask("parse", json!({ "texts": [null, "NUM + NUM"] }));
        assert_eq!(answer["grammar"]["parser"]["readsNames"], true);
        assert!(answer["input"]["rules"].is_array() && answer["input"]["problems"] == json!([]));
    }
}
