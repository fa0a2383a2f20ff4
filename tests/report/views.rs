//! `--graph` and `--html`, read by Graphviz and by a browser.

use crate::support::Scratch;
use serde_json::Value;

/// Names that would be markup if they were not kept as text.
const AWKWARD: &str = r#"%token A "</script><b>" B "\"*/\\" C "&lt;<!--\\N"
%nonassoc '<'
%%
e: e A e | e B | e '<' e | C | opt 'x' | 'x' 'y';
opt: %empty;
unused: 'u';
"#;
const NAMES: [&str; 3] = [r#""</script><b>""#, r#""\"*/\\""#, r#""&lt;<!--\\N""#];

fn view(scratch: &Scratch, file: &str, grammar: &str, flag: &str) -> String {
    scratch.write(file, grammar).lrgen(&["check", file, "-Wnone", flag]).ok()
}

#[test]
fn graph() {
    let grammar = "%nonassoc '<'\n%%\ne: e '<' e | e '+' | 'x';";
    insta::assert_snapshot!(view(&Scratch::new(), "g.y", grammar, "--graph=-"));
}

#[test]
#[ignore = "needs dot"]
fn graphviz_shows_names_as_they_are() {
    let scratch = Scratch::new();
    let graph = view(&scratch, "g.y", AWKWARD, "--graph=-");
    let run = scratch.run("dot", &["-Tjson"], graph);
    assert_eq!(run.stderr, "");
    let drawn: Value = serde_json::from_str(&run.ok()).unwrap();
    let edges = drawn["edges"].as_array().unwrap().iter();
    let operations = edges.filter_map(|edge| edge["_ldraw_"].as_array()).flatten();
    let texts: Vec<&str> = operations.filter_map(|it| it["text"].as_str()).collect();
    assert!(NAMES.iter().all(|name| texts.contains(name)), "{texts:?}");

    let rules: Vec<String> =
        (0..900).map(|i| format!("'a' \"a long token's name, {i}\"")).collect();
    let graph = view(&scratch, "g.y", &format!("%% s: {};", rules.join("|")), "--graph=-");
    assert!(graph.lines().any(|line| line.len() > 20_000));
    scratch.run("nop", &[], graph).ok();
}

#[test]
fn the_page_stands_alone_and_keeps_names_as_text() {
    let file = if cfg!(windows) { "a&b.y" } else { "<b>\"a&b\\.y" };
    let page = view(&Scratch::new(), file, AWKWARD, "--html=-");
    assert_eq!(page.matches("</script>").count(), 2);
    for markup in ["<b>", "<!--", "a&b.y<", " src=", "href=\"http", "@import"] {
        assert!(!page.contains(markup), "{markup}");
    }
    let json = page.split_once("application/json\">").unwrap().1.split_once("</script>").unwrap().0;
    let data: Value = serde_json::from_str(json).unwrap();
    assert_eq!(data["title"], file);
    let symbols = data["symbols"].as_array().unwrap();
    assert!(NAMES.iter().all(|name| symbols.iter().any(|symbol| symbol[0] == *name)));
    assert_eq!(data["conflicts"][0]["readings"].as_array().unwrap().len(), 2);
}

/// Opens the page in a browser, and returns what `crawl.js` finds in at most `limit` views.
fn crawl(scratch: &Scratch, page: &str, limit: usize, query: &str) -> Value {
    let script = include_str!("crawl.js");
    let call = format!("crawl({limit}, {})", Value::from(query));
    scratch.write("page.html", format!("{page}<script>{script}\n{call}</script>"));
    let profile = format!("--user-data-dir={}", scratch.path.join("profile").display());
    let address = format!("file://{}", scratch.path.join("page.html").display());
    let mut flags = vec![
        "--headless",
        "--disable-gpu",
        "--disable-quic",
        "--no-first-run",
        "--disable-background-networking",
        "--disable-component-update",
        "--disable-sync",
        // Else the browser ignores a script that follows links this quickly.
        "--disable-ipc-flooding-protection",
        "--virtual-time-budget=60000",
        "--dump-dom",
        &profile,
        &address,
    ];
    if scratch.run("id", &["-u"], "").ok().trim() == "0" {
        flags.push("--no-sandbox");
    }
    let browser = std::env::var("CHROMIUM").unwrap_or("chromium".into());
    let dom = scratch.run(browser, &flags, "").ok();
    let result = dom.split_once("<output>").expect("the crawl did not end").1;
    let result: Value = serde_json::from_str(result.split_once("</output>").unwrap().0).unwrap();
    assert_eq!(result["faults"], Value::Array(Vec::new()));
    result
}

#[test]
#[ignore = "needs chromium"]
fn every_link_leads_where_it_says() {
    let scratch = Scratch::new();
    let page = view(&scratch, "<b>.y", AWKWARD, "--html=-");
    let result = crawl(&scratch, &page, 1_000, "SCRIPT><b");
    let report = view(&scratch, "g.y", AWKWARD, "--report-file=-");
    let is_state = |line: &&str| line.starts_with("State ") && !line.contains("conflicts");
    assert_eq!(result["state"], report.lines().filter(is_state).count());
    assert_eq!(result["rule"], 9);
    assert!(result["conflict"].as_u64() >= Some(2) && result["trees"].as_u64() >= Some(4));
    assert_eq!(result["found"], NAMES[0]);
}

#[test]
#[ignore = "needs chromium and the corpus"]
fn a_huge_grammar_of_the_corpus_is_drawn_a_part_at_a_time() {
    let scratch = Scratch::new();
    let corpus = crate::support::corpus::folder();
    let grammar = std::fs::read_to_string(corpus.join("postgres.y")).unwrap();
    let page = view(&scratch, "postgres.y", &grammar, "--html=-");
    assert!(page.len() < 4_000_000, "{}", page.len());
    let result = crawl(&scratch, &page, 40, "state 6517");
    assert!(result["mostElements"].as_u64() < Some(20_000), "{result}");
    assert_eq!(result["found"], "State 6517");
}
