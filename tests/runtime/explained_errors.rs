//! `%define parse.error explained`, in generated parsers and in `gen parse`.

use crate::support::{Scratch, repo};

/// Each input with its message.
const LUA: [(&str, &str); 21] = [
    ("print(a\nend", r#"2:1: expected ')' to close the '(' at 1:6, found "end""#),
    ("x = 1 + * 2", "1:9: expected an expression, found '*'"),
    ("if a total = 1 end", r#"1:6: expected "then", found name `total`"#),
    ("f(a b)", "1:5: expected ',' or ')' to close the '(' at 1:2, found name `b`"),
    ("f(g(a)[1", "1:9: expected ']' to close the '[' at 1:7, found end of input"),
    ("t = { 1, ['k' 2] = 3 }", "1:15: expected ']' to close the '[' at 1:10, found number `2`"),
    ("t = { 1, * }", "1:10: expected a field or '}' to close the '{' at 1:5, found '*'"),
    (
        "local function f()\n  x()",
        r#"2:6: expected "end" to close the "function" at 1:7, found end of input"#,
    ),
    ("f(function() x() )", r#"1:18: expected "end" to close the "function" at 1:3, found ')'"#),
    (
        "while a do if b then else",
        r#"1:26: expected "end" to close the "if" at 1:12, found end of input"#,
    ),
    (
        "repeat x() end",
        r#"1:12: expected a statement or "until" to close the "repeat" at 1:1, found "end""#,
    ),
    ("do x() ) end", r#"1:8: expected a statement or "end", found ')'"#),
    ("for i 1, 2 do end", r#"1:7: expected '=' or "in", found number `1`"#),
    (
        "local 'a very long string, which is cut'",
        "1:7: expected \"function\" or a name, found string `'a very long string, whi…`",
    ),
    ("a.b c", "1:5: expected '=', arguments or ':', found name `c`"),
    (
        "function f(,) end",
        "1:12: expected \"...\", a name or ')' to close the '(' at 1:11, found ','",
    ),
    ("t = { 1 2 }", "1:9: expected ',' or '}' to close the '{' at 1:5, found number `2`"),
    ("t = { 1,, }", "1:9: expected a field or '}' to close the '{' at 1:5, found ','"),
    ("f(function() do x() ) end end)", r#"1:21: expected a statement or "end", found ')'"#),
    ("a, b c = 1", "1:6: expected ',' or '=', found name `c`"),
    ("x() end", r#"1:5: expected a statement or end of input, found "end""#),
];

#[test]
fn lua_is_explained_alike_by_every_parser() {
    let (scratch, grammar) = (Scratch::new(), repo("grammars/lua.y"));
    let grammar = grammar.to_str().unwrap();
    scratch.lrgen(&[grammar, "-o", "lalr.rs"]).ok();
    scratch.lrgen(&[grammar, "--algorithm=ielr", "-Dparse.recovery=rules", "-o", "ielr.rs"]).ok();
    let inputs = LUA.map(|case| case.0);
    let printed = scratch.compile_and_run(&format!(
        "mod ielr; mod lalr;
        fn main() {{
            for input in {inputs:?} {{
                let message = lalr::parse(input).unwrap_err().to_string();
                assert_eq!(ielr::parse(input).unwrap_err().to_string(), message);
                assert_eq!(lalr::parse_recovering(input).1[0].to_string(), message);
                let error = ielr::parse_tokens(ielr::Lexer::new(input)).unwrap_err();
                assert_eq!(error.locate(input).message().to_string(), message.split_once(' ').unwrap().1);
                println!(\"{{message}}\");
            }}
        }}"
    ));
    let expected = LUA.map(|case| case.1);
    assert_eq!(Vec::from_iter(printed.lines()), expected);

    for (index, (input, message)) in LUA.into_iter().enumerate() {
        let (place, message) = message.split_once(": ").unwrap();
        let algorithm = ["lalr", "glr", "earley"][index % 3];
        let printed =
            scratch.lrgen_with_input(&["parse", grammar, "--algorithm", algorithm], input).failed();
        assert!(printed.starts_with(&format!("error: {message}\n")), "{algorithm}: {printed}");
        assert!(printed.contains(&format!("<stdin>:{place}\n")), "{printed}");
    }
}

fn message(scratch: &Scratch, grammar: &str, tokens: &str) -> String {
    let printed = scratch
        .write("g.y", grammar)
        .lrgen_with_input(&["parse", "g.y", "--tokens"], tokens)
        .failed();
    printed.lines().next().unwrap().strip_prefix("error: ").unwrap().into()
}

#[test]
fn grammars_of_other_styles_need_no_annotation() {
    let scratch = Scratch::new();
    let layers = "%token NUM ID STR %% sum: sum '+' term | term; term: term '*' atom | atom;
        atom: NUM | ID | STR | '(' sum ')';";
    let by_names = "%token ID LPAREN RPAREN COMMA IF THEN FI %% stmts: | stmts stmt;
        stmt: ID LPAREN args RPAREN | head stmts FI; head: IF ID THEN; args: ID | args COMMA ID;";
    let tails = "%% value: 'v' | '[' value rest; rest: ']' | ',' value rest;";
    let ended = "%% lines: | lines e ';'; e: 'n' | '(' e ')';";
    let wide = "%% s: 'x' 'a' | 'x' 'b' | 'x' 'c' | 'x' 'd' 'z' | 'x' 'e';";
    let ranked = "%nonassoc '<' %% s: '(' e ')'; e: e '<' e | 'n';";
    let angled = "%token LIST INT %% type: INT | LIST '<' type '>';";
    for (grammar, tokens, expected) in [
        (angled, "LIST < INT", "expected '>' to close the '<' at 1:6, found end of input"),
        (layers, "( NUM NUM", "expected ')' to close the '(' at 1:1, found NUM"),
        (layers, "NUM + )", "expected a term, found ')'"),
        (&format!("%nterm sum \"a formula\" {layers}"), "NUM * )", "expected a formula, found ')'"),
        (
            by_names,
            "ID LPAREN ID ID",
            "expected COMMA or RPAREN to close the LPAREN at 1:4, found ID",
        ),
        (
            by_names,
            "IF ID THEN IF ID THEN FI",
            "expected FI to close the IF at 1:1, found end of input",
        ),
        (
            tails,
            "[ v , [ v ] , v",
            "expected ',' or ']' to close the '[' at 1:1, found end of input",
        ),
        (ended, "n ; ;", "expected 'n', '(' or end of input, found ';'"),
        (wide, "x z", "expected 'd', 'a', 'b' or 2 others, found 'z'"),
        (ranked, "( n < n <", "expected ')' to close the '(' at 1:1, found '<'"),
    ] {
        assert_eq!(message(&scratch, grammar, tokens), expected);
    }
}

const LISTS: &str = r#"
%define parse.error explained
%define parse.recovery repair
%token WORD "word" /[^\s()\[\];\x00-\x1f\u{feff}]+/
%skip /[\s\x1b]+/
%%
all: item ';';
item: WORD | '(' item* ')' | '[' item ']';"#;

#[test]
fn errors_are_rendered_in_their_lines() {
    let body = r#"
        let long = format!("({} [é {} ) ;", "wörd ".repeat(60), "other ".repeat(60));
        for input in [
            "(a\n b\n c\n d ;",
            "\u{feff}[\t日本語 e\u{301}\u{1b} x] ;\r\n",
            "(a\r\n",
            "[a\u{202e}b \u{202e}c] ;",
            "a \u{7} ;",
            &long,
            "",
        ] {
            println!("{}", parse_recovering(input).1[0].render("in\u{1b}put", input));
        }
        let tokens = [Token::LBracket, Token::WORD, Token::Semicolon];
        println!("{}", parse_tokens_recovering(tokens).1[0].render("tokens", ""));
        let error = parse_tokens(Lexer::new("[a b")).unwrap_err();
        assert_eq!(error.opened_at(), Some(Span { start: 0, end: 1 }));
        println!("{error}\n{}", error.render("another text", "é"));"#;
    insta::assert_snapshot!(Scratch::new().try_parser(LISTS, &[], body).stdout);
}

#[test]
fn glr_parsers_and_error_rules_are_explained_too() {
    let grammar = r#"%glr-parser %expect-rr 1 %define parse.error explained
        %token NAME "name" /[a-z]+/ %skip / /
        %%
        all: | all line ';' | all error ';';
        line: a '(' NAME ')' '!' | b '(' NAME ')' '?' | '[' line ']';
        a: NAME; b: NAME;"#;
    let body = r#"
        let (value, errors) = parse_recovering("[f (x y; [g (x) !; h (x) ; k (x)?;");
        assert!(value.is_some());
        assert_eq!(Vec::from_iter(errors.iter().map(|error| error.to_string())), [
            "1:7: expected ')' to close the '(' at 1:4, found name `y`",
            "1:18: expected ']' to close the '[' at 1:10, found ';'",
            "1:26: expected '!' or '?', found ';'",
        ]);
        assert_eq!(errors[2].expected(), [TokenKind::Bang, TokenKind::Question]);"#;
    Scratch::new().try_parser(grammar, &[], body);
}

#[test]
fn a_list_that_is_cut_keeps_its_closing_tokens() {
    let operators = String::from_iter((0..30).map(|number| format!(" | e \"op{number}\" 'n'")));
    let grammar = format!("%skip / / %% e: 'n' {operators} | '(' e ')' | \"do\" e \"done\";");
    let body = r#"
        let message = |input| parse(input).unwrap_err().to_string();
        assert!(message("( n n").ends_with("\"op22\", ')' or 7 others"), "{}", message("( n n"));
        assert!(message("do n n").ends_with("\"op22\", \"done\" or 7 others"));
        assert!(message("n n").ends_with("\"op22\", end of input or 7 others"));"#;
    Scratch::new().try_parser(&grammar, &[], body);
}

#[test]
fn what_cannot_be_done_is_refused_by_name() {
    let scratch = Scratch::new();
    for (declarations, flag, text) in [
        (
            "%define parse.error explained",
            "--algorithm=ll1",
            "an LL(1) parser has no explained errors",
        ),
        ("%define parse.recovery repair", "--algorithm=ll1", "an LL(1) parser has no repair"),
        ("%define parse.recovery mend", "-Wall", "choose from rules, repair"),
        ("%define parse.repair-lookahead 2", "-Wall", "from 8 to 1000000"),
        ("%missing s { 0 }", "-Wall", "`s` is no token that could be missing"),
        ("%missing N { 0 } N { 1 }", "-Wall", "a second `%missing`"),
        ("%missing N { 0 }", "-Werror,error=hints", "`%missing` has no effect without repair"),
        (
            "%define parse.recovery repair",
            "-Werror,error=hints",
            "a repair cannot make up a whole `s`",
        ),
        ("%define parse.recovery repair %{ struct Edit; %}", "-Wall", "its own `Edit`"),
        ("%nterm s \"\"", "-Wall", "one line of text"),
    ] {
        scratch.write("g.y", format!("%token <u8> N\n{declarations}\n%%\ns: N {{ drop($1); }};"));
        let messages = scratch.lrgen(&["g.y", flag]).failed();
        assert!(messages.contains(text), "{messages}");
    }
}

#[test]
fn a_grammar_that_asks_for_neither_gets_nothing() {
    let scratch = Scratch::new();
    let code = |grammar: &str| scratch.write("g.y", grammar).lrgen(&["g.y", "-o", "-"]).ok();
    let plain = code("%% s: '(' s ')' | 'n';");
    for word in ["opened_at", "Guid", "enum Edit", "mod repair", "mod explain"] {
        assert!(!plain.contains(word), "{word}");
    }
    for value in ["simple", "detailed", "verbose", "custom"] {
        assert!(code(&format!("%define parse.error {value} %% s: '(' s ')' | 'n';")) == plain);
    }
    assert!(!code("%define parse.error explained %% s: 'n';").contains("account::Edit,"));
}

#[test]
fn a_rule_with_parameters_may_have_words() {
    let grammar = "%token <u8> N /[0-9]/\n%nterm <X> quoted \"a quotation\"\n\
        %rule quoted(X): '<' X '>' { $2 } | '|' X '|' { $2 };\n%%\ns <u8>: '=' quoted(N) { $2 };";
    let scratch = Scratch::new();
    scratch.write("g.y", grammar).lrgen(&["g.y", "-Werror,error=hints"]).ok();
    let error = scratch.lrgen_with_input(&["parse", "g.y"], "==").failed();
    assert!(error.contains("expected a quotation, found '='"), "{error}");
}

#[test]
fn an_inlined_symbol_keeps_its_words() {
    let grammar = r#"
        %define parse.error explained
        %token N /[0-9]+/
        %skip / /
        %nterm unused op "an operator" sign "a sign"
        %%
        s: N op N | '(' rest ')' | '[' N step;
        rest: op N;
        op: '+' | '-' | '*' '*' | sign '=';
        step: sign N;
        sign: '<' | '>' | '!' | '~';
        unused: N;"#;
    let body = r#"
        for text in ["1 2", "( 2", "[ 1 2", "1 * 2"] {
            println!("{}", parse(text).unwrap_err());
        }"#;
    let [plain, inlined] = ["", "%inline op sign step"]
        .map(|line| Scratch::new().try_parser(&format!("{line}{grammar}"), &[], body).stdout);
    assert!(plain.starts_with("1:3: expected an operator, found"), "{plain}");
    assert_eq!(inlined, plain);
}
