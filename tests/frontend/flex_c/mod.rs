//! Scanners in C, and actions in Rust that are not compiled, under `gen lex`, `gen parse` and `--tree`.

mod keywords;
mod random;
mod rust;
mod strings;

use crate::support::{Scratch, random::Random};

/// Definitions, rules, an input, and its tokens as `NAME:text`. None of them draws a warning.
const CASES: &[(&str, &str, &str, &str)] = &[
    ("int rows;", "a return A;\n\\n { rows++; }", "a\na", "A:a A:a"),
    ("#define TRACK (void)0", "a { TRACK; return A; }\nb { TRACK; }", "ab", "A:a"),
    ("int back = 1;", "a { BEGIN(back); return A; }\n<S>b return B;\nb return C;", "ab", "A:a B:b"),
    ("", "a+ { if (yyleng > 1) return A; }\n\" \" ;", "a aa", "A:aa"),
    ("", "  BEGIN(S);\n<S>a return A;\na return B;", "a", "A:a"),
    ("", "a return A;\n<<EOF>> { if (!next_file()) yyterminate(); }", "a", "A:a"),
    ("#define ENTER() BEGIN(S)", "a { ENTER(); return A; }\n<S>b return B;", "ab", "A:a B:b"),
    ("#define WORD(t) { return t; }", "if WORD(A)", "if", "A:if"),
    ("#define T(x, ...) return x ## __VA_ARGS__", "a T(A);\nb T(B, AD);", "a", "A:a"),
    ("", "ab { yyless(yyleng - 1); return A; }\nb return B;", "ab", "A:a B:b"),
    ("#define yyterminate() return B", "a return A;", "a", "A:a B:"),
    ("#define YY_USER_INIT BEGIN(S)", "<S>a { BEGIN(0); return A; }\na return B;", "aa", "A:a B:a"),
    (
        "int column;\n#define YY_USER_ACTION column += yyleng;",
        "a { return column < 3 ? A : B; }\nx+ ;",
        "axa",
        "A:a B:a",
    ),
    (
        "#if 0\n#define R return B\n#elif defined(LRGEN) && 2 > 1\n#define R return A\n#endif",
        "a R;",
        "a",
        "A:a",
    ),
    ("", "a { if (!fits(yytext)) { yyerror(\"big\"); return B; } return A; }", "a", "A:a"),
    ("", "a { if (fits(yytext)) return A; else return BAD; }", "a", "A:a"),
    (
        "",
        "a+ { if (yyleng > 1) goto two; BEGIN(S); two: return A; }\n<S>b return B;",
        "ab",
        "A:a B:b",
    ),
    (
        "",
        "ab { char *copy = strdup(yytext); unput(copy[1]); free(copy); }\nb return B;",
        "ab",
        "B:b",
    ),
    ("", "a { if (f()) { g(); return A; } h(); return A; }", "a", "A:a"),
    (
        "",
        "a { try { f<int>(yytext, [&]() { return 1; }); } catch (...) { return B; } return p::make_A(l); }",
        "a",
        "A:a",
    ),
    (
        "",
        "\\\" BEGIN(S);\n<S>[^\"]+ ;\n<S>\\\" { BEGIN(INITIAL); return A; }\n\" \" ;",
        " \"hi\" \"\"",
        "A:\"hi\" A:\"\"",
    ),
    ("", "# BEGIN(S);\n<S>\" \" ;\n<S>[a-z] { BEGIN(INITIAL); return A; }", "# a", "A:a"),
    (
        "static int depth;",
        "<*>\"(\" { depth++; BEGIN S; }\n<S>\")\" if (--depth == 0) BEGIN 0;\n<S>. ;\na return A;",
        "a((a)a)a",
        "A:a A:a",
    ),
    (
        "",
        "' { int c; while ((c = input()) != '\\'') if (c == '\\\\') input(); return A; }\n\
         - { int c = input(); if (c == '>') return B; unput(c); return C; }",
        "'é\\''->-''",
        "A:'é\\\\'' B:-> C:- A:''",
    ),
    (
        "static const struct { const char *name; int token; } words[] = {{\"if\", A}, {\"do\", B}};\n\
         static int find(const char *text) {\n  for (int i = 0; i < sizeof(words) / sizeof(words[0]); i++)\n\
         if (!strcasecmp(text, words[i].name)) return words[i].token;\n  return C;\n}",
        "[a-zA-Z]+ return find(yytext);\n\" \" ;",
        "if DO it",
        "A:if B:DO C:it",
    ),
    (
        "int open;",
        "a { open++; return A; }\n<<EOF>> { if (open == 0) yyterminate(); open--; return B; }",
        "aa",
        "A:a A:a B: B:",
    ),
];

const GRAMMAR: &str = "%token A B C BAD\n%%\ns: %empty | s A | s B | s C | s BAD | s '+';\n";

fn scanner(definitions: &str, rules: &str) -> String {
    format!("%{{\n#include \"y.tab.h\"\n{definitions}\n%}}\n%x S\n%%\n{rules}\n")
}

/// Fields of each line that `gen lex` prints, which must be all that it says.
#[track_caller]
fn lex(scratch: &Scratch, args: &[&str], input: &str) -> Vec<Vec<String>> {
    let run = scratch.lrgen_with_input(&[&["lex"], args].concat(), input);
    assert_eq!(run.stderr, "", "{}on {input:?}", scratch.read(args[args.len() - 1]));
    run.ok().lines().map(|line| line.split('\t').map(String::from).collect()).collect()
}

/// Compiles the scanners `s0.l` and so on under `--tree`, and checks that each gives for its inputs
/// what `gen lex` does. Returns that: for each input the name, start and end of each token.
fn run_both_ways(scratch: &Scratch, inputs: &[Vec<String>]) -> Vec<String> {
    let (mut main, mut expected) = (String::new(), Vec::new());
    let mut calls = String::new();
    for (index, inputs) in inputs.iter().enumerate() {
        let (scanner, module) = (format!("s{index}.l"), format!("s{index}.rs"));
        assert_eq!(
            scratch.lrgen(&["g.y", "--tree", "-Wnone", "--lexer", &scanner, "-o", &module]).stderr,
            ""
        );
        main += &format!("mod s{index};\n");
        calls += &format!(
            "for input in {inputs:?} {{ s{index}::Lexer::new(input).for_each(show); println!(); }}\n"
        );
        for input in inputs {
            let tokens = lex(scratch, &["g.y", "-Wnone", "--lexer", &scanner], input);
            expected
                .push(String::from_iter(tokens.iter().map(|fields| fields[..3].join(" ") + ",")));
        }
    }
    main += r#"fn show<T: std::fmt::Debug, E: std::fmt::Debug>((token, span): (Result<T, E>, std::ops::Range<usize>)) {
        print!("{:?} {} {},", token.unwrap(), span.start, span.end);
    }"#;
    let printed = scratch.compile_and_run(&format!("{main}\nfn main() {{\n{calls}}}"));
    assert_eq!(Vec::from_iter(printed.lines()), expected);
    expected
}

#[test]
fn what_an_action_does_to_the_tokens_is_worked_out() {
    let scratch = Scratch::new();
    scratch.write("g.y", GRAMMAR);
    // Only the longer ones need more of a generated lexer than plain actions do.
    let mut inputs = Vec::new();
    for (definitions, rules, input, expected) in CASES {
        let name = format!("s{}.l", inputs.len());
        let tokens = lex(scratch.write(&name, scanner(definitions, rules)), &[&name], input);
        let shown =
            Vec::from_iter(tokens.iter().map(|fields| format!("{}:{}", fields[0], fields[3])));
        assert_eq!(shown.join(" "), *expected, "{rules}");
        inputs.extend((input.len() > 2 || rules.contains("EOF")).then(|| vec![input.to_string()]));
    }
    run_both_ways(&scratch, &inputs);
}

#[test]
fn tokens_may_be_numbers_and_errors_are_not_lost() {
    let scratch = Scratch::new();
    let rules = "a return 1;\nb return 43;\nc return 259;\nd { yyerror(\"d\"); }\n\
                 e { fprintf(stderr, \"e?\"); return 0; }\nf { if (yyleng) exit(1); }\ng return 'g';";
    scratch.write("g.y", GRAMMAR).write("s.l", scanner("", rules));
    assert_eq!(lex(&scratch, &["s.l"], "a")[0][0], "1");
    let parse = |input| {
        scratch.lrgen_with_input(&["parse", "g.y", "--lexer", "s.l", "--format", "sexp"], input)
    };
    assert_eq!(parse("bc").ok(), "(s (s (s) '+') B)\n");
    let unexpected = "error: unexpected character";
    for (input, message) in
        [("a", unexpected), ("d", "error: d\n"), ("e", "error: e?\n"), ("f", unexpected)]
    {
        assert!(parse(input).failed().contains(message), "{input}");
    }
}

#[test]
fn all_that_is_assumed_or_refused_is_told_in_one_run() {
    let definitions =
        "int mode;\nvoid set_mode(int new) { mode = new; BEGIN(S); }\n#define NEXT(x) next(x)";
    let rules = "a { if (!fits(yytext)) return B; return A; }\nb { BEGIN(saved()); return B; }\n\
                 c { return lookup(yytext); }\nd { RETURN(A); }\ne { return mode ? A : B; }\n\
                 f { yypush_buffer_state(open(yytext)); }\ng { NEWLINE; }\nh { yyless(NEXT(1)); }\n\
                 i {\n#ifdef STRICT\n  return C;\n#endif\n}\nj { goto other; }\nk { return token(C); }\n\
                 m { static char *last; if (last && !strcmp(last, yytext)) return B; last = &yytext[0]; }\n\
                 l { count(); yylval = atoi(yytext); return A; }";
    let scratch = Scratch::new();
    scratch.write("g.y", GRAMMAR).write("s.l", scanner(definitions, rules));
    assert_eq!(scratch.lrgen(&["check", "s.l"]).stderr, "");
    let run = scratch.lrgen_with_input(&["lex", "g.y", "--lexer", "s.l"], "abdeklc");
    assert_eq!(String::from_iter(run.stdout.lines().map(|line| &line[..1])), "ABABCA");
    let refusals = scratch.lrgen(&["g.y", "--tree", "--lexer", "s.l"]).failed();
    assert_eq!(refusals.matches("error: this action cannot be run").count(), 3);
    let unput = scratch
        .write("s.l", scanner("", "a unput('b');"))
        .lrgen(&["g.y", "--tree", "-Wnone", "--lexer", "s.l"]);
    insta::assert_snapshot!(run.failed() + &unput.failed());
}

#[test]
fn rust_actions_are_followed_too() {
    let scanner = "%field { depth: usize }\n%x C\n%%\n<*>\"(\" { self.depth += 1; BEGIN(C); }\n\
                   <C>\")\" { self.depth -= 1; if self.depth == 0 { BEGIN(INITIAL); } }\n<C>. ;\n\
                   [0-9]+ { let n: u8 = yytext.parse()?; if n > 9 { return Err(\"big\"); } return Token::NUM(n); }\n\
                   [a-z]+ Token::NAME(yytext.chars().map(|c| c as u8).collect())\n";
    let scratch = Scratch::new();
    let tokens = lex(scratch.write("s.l", scanner), &["s.l"], "1((2)3)a");
    assert_eq!(Vec::from_iter(tokens.iter().map(|fields| &fields[0])), ["NUM", "NAME"]);
}

#[test]
#[ignore = "needs more time"]
fn code_without_measure_is_bounded() {
    let scratch = Scratch::new();
    let doubling = String::from_iter((1..40).map(|n| format!("#define M{n} M{0} M{0}\n", n - 1)));
    let calls = String::from_iter(
        (1..9).map(|n| format!("void f{n}(void) {{ {} }}\n", format!("f{}();", n - 1).repeat(30))),
    );
    for (definitions, action) in [
        (&*doubling, "M39".into()),
        (&format!("void f0(void) {{ BEGIN(S); }}\n{calls}"), "f8();".into()),
        ("#define A A B\n#define B A", "{ A; }".into()),
        ("", format!("{{ {} return A; }}", "if (x) ".repeat(3_000))),
        ("", format!("return {}A{} + 0;", "(".repeat(3_000), ")".repeat(3_000))),
        ("", format!("yyless(yyleng{});", " - yyleng".repeat(3_000))),
        ("rust", format!("yyless(yyleng{});", " - yyleng".repeat(3_000))),
        ("rust", format!("yyless({}1{});", "(1 + ".repeat(45), ").x".repeat(45))),
        ("rust", format!("yyless({}yyleng as u8{});", "!(".repeat(70), " as i8)".repeat(70))),
        ("rust", format!("{}return A;{}", "'a: while f() { ".repeat(70), "}".repeat(70))),
        ("rust", format!("{}{{}}", "if yyleng == 2 { return A; } else ".repeat(3_000))),
        ("rust", format!("{}{}", "{ let x = ".repeat(3_000), "; }".repeat(3_000))),
        ("rust", format!("match yyleng {{ 0{} => return A, _ => {{}} }}", " | 2".repeat(30_000))),
    ] {
        let text = match definitions {
            "rust" => format!("%token A\n%%\na {action}\n"),
            _ => scanner(definitions, &format!("a {action}")),
        };
        scratch.write("s.l", text);
        let run = scratch.lrgen_with_input(&["lex", "s.l"], "a");
        assert!(
            matches!(run.code, Some(0 | 1)) && !run.stderr.contains("panicked"),
            "{}",
            run.stderr
        );
    }
}

/// Writes random scanners, and returns some inputs for each.
fn random_cases(scratch: &Scratch, seed: u64, count: usize) -> Vec<Vec<String>> {
    let mut random = Random::new(seed);
    scratch.write("g.y", GRAMMAR);
    let case = |index| {
        let name = format!("s{index}.l");
        scratch.write(&name, random::scanner(&mut random));
        lex(scratch, &[&name], "");
        (0..4).map(|_| (0..40).map(|_| *random.pick(&['a', 'b', 'c', 'd'])).collect()).collect()
    };
    (0..count).map(case).collect()
}

#[test]
fn random_actions_do_the_same_compiled_and_not() {
    let scratch = Scratch::new();
    run_both_ways(&scratch, &random_cases(&scratch, 1, 3));
}

#[test]
#[ignore = "needs flex and gcc"]
fn random_actions_do_what_they_do_under_gcc() {
    const HEADER: &str = "enum { A = 258, B, C, BAD };\n#define noise(x) ((x) % 2)\n#define yyerror(x)\n#define broken() 0\n";
    const MAIN: &str = r#"#include "peer.c"
int main(int count, char **inputs) {
    YY_BUFFER_STATE buffer = yy_scan_string(inputs[1]);
    for (int token; (token = yylex());) {
        int start = yytext - buffer->yy_ch_buf;
        printf("%c %d %d,", 'A' + token - A, start, start + (int) yyleng);
    }
}"#;
    let scratch = Scratch::new();
    let cases = random_cases(&scratch, 2, 24);
    let mut ours =
        run_both_ways(scratch.write("y.tab.h", HEADER).write("main.c", MAIN), &cases).into_iter();
    let mut tokens = 0;
    for (index, inputs) in cases.iter().enumerate() {
        scratch.run("flex", &["-o", "peer.c", &format!("s{index}.l")], "").ok();
        scratch.run("gcc", &["-w", "-fwrapv", "-o", "peer", "main.c"], "").ok();
        for input in inputs {
            let theirs = scratch.run(scratch.path.join("peer"), &[input], "").ok();
            tokens += theirs.matches(',').count();
            assert_eq!(ours.next(), Some(theirs), "s{index}.l on {input}");
        }
    }
    assert!(tokens > 1_000, "the scanners hardly return");
}
