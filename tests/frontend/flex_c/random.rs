//! Random scanners whose actions are C that gen can follow exactly.
//!
//! `noise`, `broken` and `yyerror` come from a header, so gen does not know them.

use crate::support::random::Random;

const HEAD: &str = r#"%option noyywrap stack
%{
#include "y.tab.h"
#define GIVE(name) return name
#define JOIN(a, b) a ## b
#define EITHER(test, a, b) do { if (test) { a; } else { b; } } while (0)
#define YY_USER_ACTION seen = (seen + yyleng) % 7;
enum { SMALL = 2, LARGE };
static int seen, n, m = 3, depth;
static int helper(int x);
static const struct word { const char *text; int token; } words[] = {{"ab", A}, {"cd", B}, {0, C}};
%}
%s S T
%%
"#;

const TAIL: &str = r#"%%
static int helper(int x) {
    if (x % 2) BEGIN(S);
    for (const struct word *word = words; ; ++word)
        if (!word->text || strncmp(word->text, yytext, x & 3) == 0) return word->token;
}
"#;

pub fn scanner(random: &mut Random) -> String {
    let patterns = ["<S>a+", "<T>[bc]d?", "ab|cd", "[a-c]{2,3}", "."];
    let rules = patterns.map(|pattern| {
        format!("{pattern} {{ int local = yyleng; {} }}\n", block(random, 3, false))
    });
    format!("{HEAD}{}{TAIL}", rules.concat())
}

fn block(random: &mut Random, depth: usize, in_loop: bool) -> String {
    (0..1 + random.below(3)).map(|_| statement(random, depth, in_loop) + " ").collect()
}

fn statement(random: &mut Random, depth: usize, in_loop: bool) -> String {
    let (value, variable) = (value(random, 2), *random.pick(&["n", "m", "local"]));
    let (token, condition) =
        (*random.pick(&["A", "B", "C"]), *random.pick(&["INITIAL", "S", "T", "0"]));
    let inner = |random: &mut Random, in_loop| block(random, depth - 1, in_loop);
    match random.below(if depth == 0 { 13 } else { 22 }) {
        0 => format!("{variable} = {value} % 5;"),
        1 => format!("{variable} {}= {value} & 3;", random.pick(&["+", "-", "^"])),
        2 => format!("return {token};"),
        3 => format!("if ({value}) GIVE(JOIN({token},));"),
        4 => format!("BEGIN {condition};"),
        5 => format!("BEGIN(({value} & 255) % 3);"),
        6 => format!(
            "if (depth > 0) depth--, yy_pop_state(); else {{ ++depth; yy_push_state({condition}); }}"
        ),
        7 => "if (yyleng > 1) yyless(yyleng - 1);".into(),
        8 => format!("return {value} ? helper({variable}) : {token};"),
        9 => format!("if (broken()) {{ yyerror(\"no\"); BEGIN({condition}); return {token}; }}"),
        10 => format!("if (noise({variable})) (void) noise(1);"),
        11 if in_loop => format!("if ({value}) {};", random.pick(&["break", "continue"])),
        11 | 12 => format!("if ({variable}++ > 2 && helper(seen) == {token}) {variable} = 0;"),
        13..16 => format!(
            "if ({value}) {{ {}}} else {{ {}}}",
            inner(random, in_loop),
            inner(random, in_loop)
        ),
        16 => format!("EITHER({value}, n = 1, return {token});"),
        17 => format!(
            "if (noise(seen)) {{ {variable} = 1; return {token}; }} noise(2); {variable} = 1; GIVE({token});"
        ),
        18 | 19 => format!("for (int i = 0; i < LARGE; i++) {{ {}}}", inner(random, true)),
        _ => format!(
            "switch ({value} % 4) {{ case 0: {{ {}}} default: {{ {}}} break; case 1: case SMALL: {{ {}}} }}",
            inner(random, false),
            inner(random, false),
            inner(random, false),
        ),
    }
}

fn value(random: &mut Random, depth: usize) -> String {
    let simple = [
        "n",
        "m",
        "seen",
        "local",
        "yyleng",
        "yytext[0]",
        "*(yytext + yyleng - 1)",
        "YY_START",
        "'b'",
        "SMALL",
        "1",
    ];
    if depth == 0 || random.below(3) == 0 {
        return random.pick(&simple).to_string();
    }
    let (a, b) = (value(random, depth - 1), value(random, depth - 1));
    match random.below(6) {
        0 => format!("(!{a})"),
        1 => format!("({a} ? {b} : (int) strlen(yytext))"),
        _ => {
            let marks = ["+", "-", "==", "!=", "<", ">=", "&&", "||", "&", "|"];
            format!("({a} {} {b} {} 2)", random.pick(&marks), random.pick(&marks))
        }
    }
}
