//! A mistake in each place where Rust can stand is found at its line by plain Cargo, and at its
//! columns by `gen cargo`. Each gives one error.

use crate::support::Scratch;
use serde_json::Value;

/// A right grammar. A mistake takes the place of some of its text.
const GRAMMAR: &str = r#"%{
fn twice(n: i64) -> i64 { 2 * n }
%}
%include "part.y"
%parse-param { seen: &mut Vec<i64> }
%initial-action { seen.clear(); }
%token <i64> NUM /[0-9]+/ { yytext.parse()? }
%token <String> WORD /[a-z]+/
%type <Vec<i64>> items
%type <i64> sum item
%%
sum: '(' items[all] ')' { $all.iter().sum() };
items: item* { $1 };
item: NUM { let é = "😀"; seen.push($1); twice($1) + é.len() as i64 }
	| WORD { println!("{}", $1); } ',' { 0 }
    | sum {
        let label = "a text of
two lines"; let scale = 10;
        $1 * scale + label.len() as i64 + @1.start as i64
      }
    | extra ;
%%
pub fn total(text: &str) -> i64 { parse(text, &mut Vec::new()).unwrap() }
"#;

const PART: &str = "%type <i64> extra\n%%\nextra: '!' { 7 };\n";

const SCANNED: &str = "%lexer \"g.l\"\n%token <u8> N\n%type <u8> s\n%%\ns: N { $1 };\n";

const SCANNER: &str = r#"%{
const BASE: u32 = 10;
%}
%%
[0-9]+  { let n = u8::from_str_radix(yytext, BASE)?;
          return Token::N(n + 1); }
.       ;
%%
pub fn base() -> u32 { BASE }
"#;

/// A name, the file, the right text, and the wrong one with the place of the error in `«»`.
const MISTAKES: [(&str, &str, &str, &str); 19] = [
    ("prologue", "g.y", "2 * n", "2 * «m»"),
    ("token_type", "g.y", "<String>", "<«Strng»>"),
    ("rule_type", "g.y", "<Vec<i64>>", "<Vec<«Number»>>"),
    ("parameter_type", "g.y", "&mut Vec<i64> }", "&mut Vec<«Int»> }"),
    ("initial_action", "g.y", "seen.clear()", "seen.«wipe»()"),
    ("token_block", "g.y", "yytext.parse()?", "yytext.«prase»()?"),
    ("labelled_value", "g.y", "$all.iter().sum()", "twice(«$all»)"),
    ("result", "g.y", "item* { $1 }", "item* { «$1.len()» }"),
    ("after_wide_text", "g.y", "twice($1)", "twice(«é»)"),
    ("mid_rule", "g.y", "println!(\"{}\", $1);", "drop($1.«nope»);"),
    ("later_line", "g.y", "$1 * scale", "$1 * «scael»"),
    ("after_a_string", "g.y", "scale = 10", "scale: i64 = «'1'»"),
    ("span", "g.y", "@1.start", "twice(«@1»)"),
    ("epilogue", "g.y", ".unwrap()", ".«unwarp»()"),
    ("included", "part.y", "{ 7 }", "{ «\"7\"» }"),
    ("scanner_prologue", "g.l", "= 10", "= «10.0»"),
    ("scanner_action", "g.l", "(yytext, BASE)", "(yytext, «BAES»)"),
    ("scanner_later_line", "g.l", "n + 1", "«yytext»"),
    ("scanner_epilogue", "g.l", "{ BASE }", "{ «-1.5» }"),
];

/// The errors of a run with `--message-format=json`.
fn errors(json: &str) -> Vec<Value> {
    let events = json.lines().map(|line| serde_json::from_str::<Value>(line).unwrap());
    events.map(|event| event["message"].clone()).filter(|it| it["level"] == "error").collect()
}

fn primary(error: &Value) -> &Value {
    error["spans"].as_array().unwrap().iter().find(|span| span["is_primary"] == true).unwrap()
}

fn check(algorithm: &str) {
    let scratch = Scratch::new();
    let (mut modules, mut expected) = (String::new(), Vec::new());
    for (name, file, right, wrong) in MISTAKES {
        let grammar = if file == "g.l" { SCANNED } else { GRAMMAR };
        for (own, text) in [("g.y", grammar), ("part.y", PART), ("g.l", SCANNER)] {
            let text = if own == file { text.replacen(right, wrong, 1) } else { text.into() };
            scratch.write(&format!("src/{name}/{own}"), text.replace(['«', '»'], ""));
            if let Some((before, rest)) = text.split_once('«') {
                let column = before.rsplit('\n').next().unwrap().chars().count() + 1;
                let marked = rest.split('»').next().unwrap();
                let place = [before.split('\n').count(), column, column + marked.chars().count()];
                expected.push((name, file, place, [before.len(), before.len() + marked.len()]));
            }
        }
        let (grammar, code) = (format!("src/{name}/g.y"), format!("src/{name}/mod.rs"));
        scratch.lrgen(&[&grammar, "-o", &code, "--algorithm", algorithm]).ok();
        modules += &format!("pub mod {name};\n");
    }
    assert_eq!(expected.len(), MISTAKES.len());
    scratch.write("Cargo.toml", "[package]\nname = 'user'\nedition = '2024'\n[workspace]");
    scratch.write("src/lib.rs", modules);
    let command = ["cargo", "check", "--message-format=json", "--target-dir=target"];
    let plain = errors(&scratch.run("cargo", &command[1..], "").stdout);
    let moved = errors(&scratch.lrgen(&command).stdout);

    let mut faults = Vec::new();
    for (name, file, place, bytes) in expected {
        let of_module = |errors: &[Value]| {
            let folder = format!("src/{name}/");
            let is_here =
                |it: &&Value| primary(it)["file_name"].as_str().unwrap().contains(&folder);
            Vec::from_iter(errors.iter().filter(is_here).cloned())
        };
        let (plain, moved) = (of_module(&plain), of_module(&moved));
        let rendered = |error: &Value| error["rendered"].as_str().unwrap().to_owned();
        let label = format!("{file}:{}", place[0]);
        // The type of a parameter is repeated, since it may leave out lifetimes.
        let is_single = plain.len() == 1 || name == "parameter_type";
        if !is_single || !plain.iter().all(|error| rendered(error).contains(&label)) {
            faults.push(format!(
                "{name}, plainly:\n{}",
                String::from_iter(plain.iter().map(rendered))
            ));
        }
        let is_right = |error: &Value| {
            let number = |key| primary(error)[key].as_u64().unwrap() as usize;
            ["line_start", "column_start", "column_end"].map(number) == place
                && ["byte_start", "byte_end"].map(number) == bytes
                && primary(error)["file_name"] == format!("src/{name}/{file}")
                && rendered(error).contains(&format!("--> src/{name}/{label}:{}\n", place[1]))
                && !rendered(error).contains("yy_")
        };
        if moved.len() != 1 || !is_right(&moved[0]) {
            faults.push(format!(
                "{name}, at {place:?}:\n{}",
                String::from_iter(moved.iter().map(rendered))
            ));
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn under_lr() {
    check("lalr");
}

#[test]
#[ignore = "slow"]
fn under_glr() {
    check("glr");
}

#[test]
#[ignore = "slow"]
fn under_ll1() {
    check("ll1");
}
