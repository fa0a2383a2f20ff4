//! Compiled GLR parsers against Bison's, on grammars with `%dprec` and `%merge`.

use crate::support::Scratch;
use crate::support::random::Random;

/// A grammar, and what stands in place of its `FIRST` and `SECOND`.
const AGAINST_BISON: [(&str, &str); 4] = [
    (DECLARATIONS, "%dprec 1|%dprec 2"),
    (DECLARATIONS, "%merge <both>|%merge <both>"),
    (SUMS, "%merge <both>|%merge <both>"),
    (HIDDEN, "%dprec 1|%dprec 2"),
];
const DECLARATIONS: &str = "%right '=' %left '+' %%
    s: 'i' | s ';' stmt; stmt: e FIRST | decl SECOND;
    e: 'i' | 't' '(' e ')' | e '+' e | e '=' e;
    decl: 't' d | 't' d '=' e; d: 'i' | '(' d ')';";
const SUMS: &str = "%% s: s '+' s FIRST | 't' s SECOND | 'i' | '(' s ')';";
const HIDDEN: &str = "%% s: o 'i' o FIRST | o o 'i' '+' SECOND | '(' s ')' o; o: | '+' | 't';";

/// Gives every rule an action that writes its number and its parts, through `action`.
fn with_actions(
    grammar: &str,
    annotations: &str,
    action: impl Fn(usize, &[String]) -> String,
) -> String {
    let (first, second) = annotations.split_once('|').unwrap();
    let (head, rules) = grammar.split_once("%%").unwrap();
    let mut text = format!("%glr-parser %token 'i' 't' '(' ')' '+' '=' ';' {head}\n");
    let (mut body, mut number) = (String::new(), 0);
    for group in rules.replace("';'", "SEMICOLON").split_terminator(';') {
        let (lhs, alternatives) = group.split_once(':').unwrap();
        text += &format!("%type <text> {lhs}\n");
        for rhs in alternatives.split('|') {
            let symbols = rhs.split_whitespace().zip(1..);
            let parts = symbols.filter(|(symbol, _)| symbol.starts_with(char::is_lowercase));
            let parts: Vec<String> = parts.map(|(_, position)| format!("${position}")).collect();
            let rhs =
                rhs.replace("FIRST", first).replace("SECOND", second).replace("SEMICOLON", "';'");
            number += 1;
            body += &format!("{lhs}: {rhs} {{ {} }};\n", action(number, &parts));
        }
    }
    format!("{text}%%\n{body}")
}

/// A value is the text of all its trees, with `|` between them.
const C_PROLOGUE: &str = r#"
%code {
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
static char *input, *result;
static int yylex(void) { return *input == '\n' ? 0 : *input++; }
static void yyerror(const char *message) { puts(message); }
static char *text(int rule, char *left, char *right) {
    result = "";
    for (char *a, *as = strdup(left); (a = strsep(&as, "|"));)
        for (char *b, *bs = strdup(right); (b = strsep(&bs, "|"));)
            asprintf(&result, "%s|(%d %s %s)", result, rule, a, b);
    return ++result;
}
static char *both(YYSTYPE a, YYSTYPE b) { asprintf(&result, "%s|%s", a.text, b.text); return result; }
}
%union { char *text; }
"#;
const C_EPILOGUE: &str = "%%
int main(void) { char line[99]; while ((input = fgets(line, 99, stdin))) if (!yyparse()) puts(result); }";

const RUST_PROLOGUE: &str = r#"
%{
fn text(rule: u32, left: &str, right: &str) -> String {
    Vec::from_iter(left.split('|').flat_map(|a| right.split('|').map(move |b| format!("({rule} {a} {b})")))).join("|")
}
#[allow(dead_code)]
fn both(a: String, b: String) -> String { format!("{a}|{b}") }
%}
%skip / /
%union { text: String }
"#;
const RUST_MAIN: &str = r#"mod parser;
fn main() {
    for line in std::io::stdin().lines() {
        match parser::parse(&line.unwrap()) {
            Ok(text) => println!("{text}"),
            Err(error) if error.kind() == parser::ParseErrorKind::Ambiguous => println!("syntax is ambiguous"),
            Err(_) => println!("syntax error"),
        }
    }
}"#;

/// Where several readings meet, Bison's order is that of its stacks.
fn sorted(text: &str) -> Vec<&str> {
    let mut trees: Vec<&str> = text.split('|').collect();
    trees.sort();
    trees
}

#[test]
#[ignore = "needs bison and gcc"]
fn gives_what_bisons_glr_parser_gives() {
    let (scratch, mut random) = (Scratch::new(), Random::new(1));
    for (grammar, annotations) in AGAINST_BISON {
        let call = |number: usize, parts: &[String], borrow: &str| {
            let part = |index: usize| {
                parts.get(index).map_or("\"\"".into(), |part| format!("{borrow}{part}"))
            };
            let last = if parts.len() > 2 {
                format!("{borrow}text(0, {}, {})", part(1), part(2))
            } else {
                part(1)
            };
            format!("$$ = text({number}, {}, {last});", part(0))
        };
        let c = with_actions(grammar, annotations, |number, parts| call(number, parts, ""));
        scratch
            .write("c.y", format!("{C_PROLOGUE}{c}{C_EPILOGUE}"))
            .run("bison", &["c.y"], "")
            .ok();
        scratch.run("gcc", &["-w", "-D_GNU_SOURCE", "c.tab.c", "-o", "c"], "").ok();
        let rust = with_actions(grammar, annotations, |number, parts| call(number, parts, "&"));
        scratch.write("parser.y", format!("{RUST_PROLOGUE}{rust}")).lrgen(&["parser.y"]).ok();

        let mut input = String::new();
        for size in ["3", "6", "9", "12"] {
            let args =
                ["sample", "parser.y", "--tokens", "-n", "60", "--size", size, "--seed", "1"];
            for line in
                scratch.lrgen(&args).ok().replace(' ', "").lines().filter(|line| line.len() < 15)
            {
                let cut = random.below(line.len());
                input += &format!("{line}\n{}{}\n", &line[..cut], &line[cut + 1..]);
            }
        }
        let theirs = scratch.run(scratch.path.join("c"), &[], &input).ok();
        let ours = scratch.run(scratch.compile(RUST_MAIN), &[], &input).ok();
        assert_eq!(ours.lines().count(), input.lines().count());
        assert_eq!(theirs.lines().count(), input.lines().count());
        for ((ours, theirs), line) in ours.lines().zip(theirs.lines()).zip(input.lines()) {
            if theirs == "syntax error" {
                // An ambiguity just before the error can come to light first.
                assert!(ours.starts_with("syntax"), "{line}: {ours}");
            } else if grammar == SUMS {
                // Bison's parser can build one tree twice.
                let mut distinct = sorted(theirs);
                distinct.dedup();
                assert_eq!(sorted(ours), distinct, "{line}");
            } else {
                assert_eq!(ours, theirs, "{line} under {annotations}");
            }
        }
        assert_eq!(ours.contains('|'), annotations.contains("merge"));
    }
}
