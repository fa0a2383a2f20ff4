//! The tokens that a start condition gathers, and the messages of a scanner.

use super::{GRAMMAR, lex, run_both_ways};
use crate::support::Scratch;

fn scanner(rules: &str) -> String {
    let head = "%{\n#include \"y.tab.h\"\nchar *tag, *last;\n%}\n%x S T U\n%s I";
    format!("{head}\n%%\n{rules}\n\" \" ;\n")
}

/// Rules, an input, and the texts of its tokens. None of them draws a warning.
const STRINGS: &[(&str, &str, &[&str])] = &[
    ("' BEGIN(S);\n<S>'+ { BEGIN(0); return A; }\n<S>[^'] note();", " 'ab' ", &["'ab'"]),
    ("' BEGIN(S);\n<S>'+ { BEGIN(0); return A; }\n<S>[^'] /* yytext */", " 'ab' ", &["'ab'"]),
    (
        "\\[=*\\[ BEGIN(S);\n<S>\\]=*\\] { BEGIN(0); return A; }\n<S>.|\\n ;",
        "[=[ x ]=]",
        &["[=[ x ]=]"],
    ),
    ("b' BEGIN(S);\n<S>[01]+ ;\n<S>' { BEGIN(0); return A; }", " b'01'", &["b'01'"]),
    ("<INITIAL>' BEGIN(I);\n<I>[a-z]+ ;\n<I>' { BEGIN(0); return A; }\n", "'ab' ", &["'ab'"]),
    (
        "=\\n BEGIN(S);\n<S>END\\n { BEGIN(0); return A; }\n<S>.*\\n ;",
        " =\nx\nEND\n",
        &["=\\nx\\nEND\\n"],
    ),
    ("= BEGIN(S);\n<S>\\n { BEGIN(0); return A; }\n<S>. ;\n\\n return B;", "=ab\n", &["=ab\\n"]),
    // A comment is no part of the line end after it, and a directive no part of its operand.
    ("# BEGIN(S);\n<S>\\n { BEGIN(0); return B; }\n<S>. ;\n\\n return B;", "#ab\n", &["\\n"]),
    (
        "# BEGIN(S);\n<S>[a-zA-Z]+ { BEGIN(0); return A; }\n<S>\"/*\".*\"*/\"|\" \" ;",
        "# /*c*/ a",
        &["a"],
    ),
    // An escape has a condition of its own.
    (
        "' BEGIN(S);\n<S>\\\\ BEGIN(T);\n<T>. BEGIN(S);\n<S>' { BEGIN(0); return A; }\n<S>. ;",
        " 'a\\'b'",
        &["'a\\\\'b'"],
    ),
    // Only what follows the quote shows that the string has ended.
    (
        "' BEGIN(S);\n<S>[^']+ ;\n<S>' BEGIN(T);\n<T>\\n' BEGIN(S);\n\
         <T>. |\n<T><<EOF>> { yyless(0); BEGIN(0); return A; }",
        "'a'\n'b' 'c'",
        &["'a'\\n'b'", "'c'"],
    ),
    (
        "\\$[a-z]*\\$ { tag = xstrdup(yytext); BEGIN(S); }\n<S>.|\\n ;\n\
         <S>\\$[a-z]*\\$ { if (strcmp(yytext, tag) == 0) { free(tag); BEGIN(0); return A; } }",
        "$a$ x $b$ y $a$ $b$$a$$b$",
        &["$a$ x $b$ y $a$", "$b$$a$$b$"],
    ),
    // Each copy lasts, also after the next one at the same place.
    (
        "[a-z]+ { char *old = last; last = tag; tag = strndup(yytext, 2); if (old && strstr(yytext, old)) return A; }",
        "abx cd zab cd ab",
        &["zab", "cd"],
    ),
];

#[test]
fn a_token_that_ends_a_string_covers_it() {
    let (scratch, mut inputs) = (Scratch::new(), Vec::new());
    for (index, (rules, input, expected)) in STRINGS.iter().enumerate() {
        let name = format!("s{index}.l");
        let tokens = lex(scratch.write(&name, scanner(rules)), &[&name], input);
        assert_eq!(Vec::from_iter(tokens.iter().map(|fields| &fields[3])), *expected, "{rules}");
        inputs.push(vec![input.to_string()]);
    }
    run_both_ways(scratch.write("g.y", GRAMMAR), &inputs);
}

#[test]
fn a_string_that_is_not_gathered_draws_a_warning() {
    let scratch = Scratch::new();
    let string = "' BEGIN(S);\n<S>' { BEGIN(INITIAL); return A; }\n<S>[a-f] ;";
    scratch.write("mixed.l", scanner(&format!("{string}\n<S>. return BAD;")));
    scratch.write("open.l", scanner("' BEGIN(S);\n<S>' return A;\n<S>. ;"));
    scratch.write("rust.l", format!("%token <String> A\n%x S\n%%\n{string}\n"));
    scratch.write("plain.l", format!("%x S\n%%\n{string}\n"));
    let runs = [&["lex", "mixed.l"][..], &["lex", "open.l"], &["lex", "rust.l"], &["plain.l"]];
    insta::assert_snapshot!(runs.map(|args| scratch.lrgen(args).stderr).concat());
    assert_eq!(scratch.lrgen(&["rust.l"]).stderr, "");
}

/// An action for `[a-z]+`, and the error for `abc`.
const MESSAGES: &[(&str, &str)] = &[
    (r#"yyerror("not " "closed");"#, "not closed"),
    (r#"yyerror(&yylloc, _("not closed")); return 0;"#, "not closed"),
    (
        r#"lex_error("100%% of %s, '%c', %5d", yytext, *yytext, n); return BAD;"#,
        "100% of abc, 'a', …",
    ),
    (r#"if (yyleng > 2) yyerror("too long"); yyerror("too late"); return A;"#, "too long"),
    (r#"yyerror("told"); return YYerror;"#, "told"),
    (r#"fprintf(stderr, "stray {%s}\n", yytext); exit(1);"#, "stray {abc}"),
    (r#"std::cerr << "error: " << yytext << " at " << line << std::endl;"#, "error: abc at …"),
    (r#"throw syntax_error(loc, "bad word: " + std::string(yytext));"#, "bad word: abc"),
    (r#"report(ERROR, (code(7), text("bad \"word\"")));"#, "bad \"word\""),
    (r#"complain("from a helper");"#, "lexer: from a helper"),
];

#[test]
fn a_scanners_own_message_reaches_the_user() {
    let scratch = Scratch::new();
    let helper =
        r#"void complain(const char *why) { fprintf(stderr, "lexer: %s\n", why); abort(); }"#;
    let rules = MESSAGES
        .iter()
        .zip('A'..)
        .map(|((action, _), c)| format!("<{c}_>[a-z]+ {{ {action} }}\n{c} BEGIN({c}_);\n"));
    let conditions = String::from_iter(('A'..).take(MESSAGES.len()).map(|c| format!(" {c}_")));
    let string =
        "' BEGIN(S);\n<S>[^']+ ;\n<S>' { BEGIN(0); return B; }\n<S><<EOF>> yyerror(\"open\");";
    let others = "\\+ { yyerror(\"warning: odd\"); return C; }\n- { if (big()) yyerror(\"big\"); return A; }";
    let rules = format!("{}{string}\n{others}", String::from_iter(rules));
    scratch.write("s.l", format!("%x{conditions}\n{}%%\n{helper}\n", scanner(&rules)));
    let cases = MESSAGES.iter().zip('A'..).map(|((_, message), c)| (format!("{c}abc"), *message));
    let cases = Vec::from_iter(cases.chain([(" 'abc".into(), "open")]));
    scratch.write("g.y", GRAMMAR);
    for (input, message) in &cases {
        for command in ["lex", "parse"] {
            let args = [command, "g.y", "--lexer", "s.l", "-Wnone"];
            let error = scratch.lrgen_with_input(&args, input).failed();
            assert!(error.starts_with(&format!("error: {message}\n")), "{command}: {error}");
            assert!(error.contains(":1:2\n"), "{command}: {error}");
        }
    }
    let body = format!(
        r#"for (input, message) in {cases:?} {{
            assert_eq!(parse(input).unwrap_err().to_string(), format!("1:2: {{message}}"));
            assert_eq!(parse_recovering(input).1.len(), 1);
        }}
        assert!(parse("+-").is_ok());"#
    );
    scratch.try_parser(GRAMMAR, &["--tree", "--lexer", "s.l", "-Dparse.recovery=repair"], &body);

    let rust = r#"a return Err("plain");
b+ if yyleng > 1 { Err(format!("{{{yytext}}} {} {} too", yytext, 1))?; }"#;
    scratch.write("r.l", format!("%%\n{rust}\n"));
    let errors = scratch.lrgen_with_input(&["lex", "r.l"], "abb").failed();
    assert!(
        errors.contains("error: plain\n") && errors.contains("error: {bb} bb … too\n"),
        "{errors}"
    );
}
