//! Everyday mistakes: what the message says, what the repair does, and whether that is shown.

use crate::support::Scratch;
use crate::support::engines::Program;

/// `told!` is each error of a text with its help, and then the repaired text, which must parse.
const TOLD: &str = r#"
    macro_rules! told { ($text:expr) => {{
        let (text, mut lines): (&str, _) = ($text, Vec::new());
        let errors = parse_recovering(text).1;
        for error in &errors {
            let help = error.render("f", text).split_once("= help: ").map(|it| format!(" [{}]", it.1.trim()));
            lines.push(format!("{error}{}", help.unwrap_or_default()));
        }
        let repaired = yy::repaired(text, &errors);
        assert!(parse(&repaired).is_ok(), "{repaired}");
        lines.push(Vec::from_iter(repaired.split_whitespace()).join(" "));
        println!("{text:?}\n  {}", lines.join("\n  "));
    }} }"#;

const BRACES: &str = r#"
    %define parse.error explained %define parse.recovery repair %skip /\s+/
    %token NAME "name" /[a-z]+/ STRING "string" /"([^"\\\n]|\\[n"\\])*"/
    %skip COMMENT /\/\*([^*]|\*+[^*\/])*\*+\// %nterm value "an expression" statement "a statement"
    %left "==" %left '/' '*'
    %%
    file <usize>: function* { $1.len() } ;
    function: "function" NAME block ;
    block: '{' statement* '}' ;
    statement: NAME '=' value ';' | NAME arguments ';' | function | "while" value block
             | "if" value block ("else" block)? | "repeat" statement* "end" ;
    arguments: '(' separated_list(',', value) ')' ;
    value: NAME | STRING | NAME arguments | '(' value ')' | "${" value '}'
         | value "==" value | value '/' value | value '*' value ;"#;

const BLOCKS: &str = r#"
    %tree %define parse.error explained %define parse.recovery repair %skip / +/
    %layout NEWLINE INDENT DEDENT %brackets '(' ')' %token NAME "name" /[a-z]+/
    %%
    file: statement* ;
    statement: call NEWLINE | NAME ':' call NEWLINE | "if" call block ("else" block)? ;
    block: ':' NEWLINE INDENT statement+ DEDENT ;
    call: NAME | call '(' separated_list(',', call) ')' ;"#;

#[test]
fn the_text_points_to_the_mistake() {
    let braces = r#"
        for text in [
            "fucntion f { }",
            "function f { whiel (a) { } }",
            "function f { if a { } esle { } }",
            "function f { if a = b { } }",
            "function f { a = repeat; }",
            "function f { a(b c); }",
            "function f { a = b c; }",
            "function f { a = ${ b c }; }",
            "function f { a = 12; }",
            "function f {\n  a(\"b, c);\n  d();\n}",
            "function f { a(\"b, \"c\"); }",
            "function f { a = \"C:\\Users\"; }",
            "function f { a = b /* c d; }",
            "function f {\n  if a {\n    b();\n  c();\n}\nfunction g {\n  d();\n}\n",
            "function f {\n  repeat\n    repeat\n      a();\n    b();\n  end\n}\n",
        ] {
            told!(text);
        }
        let long = format!("function f {{\n  if a {{\n    b();\n  c();\n{}}}\nfunction g {{ }}", "  d();\n".repeat(500));
        assert_eq!(parse_recovering(&long).0, Some(2));
        // Without a repair, the message knows what the wrong token and the few before it show.
        for text in ["fucntion f { }", "function f { a(\"b); }", "function f { a = b /* c d; }"] {
            println!("{}", parse(text).unwrap_err());
        }"#;
    let blocks = r#"
        let long = format!("if a:\n{}elsse:\n  b\n", "  a\n".repeat(300));
        println!("{}", parse_recovering(&long).1[0]);
        for text in ["a\n  b\n  c\nd\n", "if a:\nb\n", "a(b\nif c:\n  d\n", "a(b,\n  c\nd\n"] {
            told!(text);
        }"#;
    let mut program = Program::new(TOLD);
    program.add(&["lalr"], BRACES, braces).add(&["lalr"], BLOCKS, blocks);
    insta::assert_snapshot!(program.run());
}

#[test]
fn gen_parse_says_the_same_and_a_scanner_shows_which_tokens_are_keywords() {
    let scratch = Scratch::new();
    scratch.write("b.y", BRACES);
    scratch.write("s.l", "%%\nabort return ABORT_P;\ntable return TABLE;\norder return ORDER;\n[a-z]+ return IDENT;\n; return ';';\n[ \\n]+ ;\n");
    scratch.write(
        "s.y",
        r#"%token <keyword> ABORT_P "ABORT" TABLE "TABLE" ORDER "ORDER" %token <str> IDENT "name"
        %lexer "s.l" %% stmt: TABLE id ';' | ORDER ';'; id: IDENT | ABORT_P;"#,
    );
    let clauses = r#"%token NAME /[a-z]+/ %skip /\s+/ %%
        stmt: call | call "from" NAME | "while" e ':' "pass" ';' | "let" (':' "x")? "eol" | '!' toplevel;
        call: NAME '(' args sort ')' | NAME '(' args ',' "variadic" NAME sort ')';
        args: NAME | args ',' NAME; sort: %empty | "order" "by" NAME;
        e: NAME | e '.' NAME | e arguments; arguments: '(' ')';
        toplevel: '1' | '2' | '3' | '4' | '5' | '6' | '7';"#;
    scratch.write("c.y", clauses);
    for (grammar, input, message) in [
        (
            "b.y",
            "function f { whiel (a) { } }",
            r#"expected a keyword, found name `whiel`; did you mean "while"?"#,
        ),
        ("b.y", "function f { a = \"b; }", "this string is not closed"),
        ("b.y", "function f { a = 1; }", "unexpected character '1'"),
        ("s.y", ";", r#"expected "TABLE" or "ORDER", found ';'"#),
        ("s.y", "table order;", r#"expected a name, found the keyword "ORDER""#),
        ("c.y", "max(a from", r#"expected ',' or ')' to close the '(' at 1:4, found "from""#),
        ("c.y", "while a.b y", "expected ':', found NAME `y`"),
        ("c.y", "let x", r#"expected ':' or "eol", found "x""#),
        ("c.y", "! )", "unexpected ')'"),
    ] {
        let run = scratch.lrgen_with_input(&["parse", grammar, "--recover"], input);
        assert!(run.stderr.contains(&format!("error: {message}\n")), "{}", run.stderr);
    }
    let run = scratch.lrgen_with_input(&["parse", "b.y"], "function f { a = 1; }");
    assert!(run.failed().contains("^ expected an expression\n"));
}

#[test]
fn errors_of_ones_own_are_shown_like_any_other() {
    let body = r#"let text = "function f {\n  a = b;\n}";
        let (error, lines) = (yy::error(19..20, "`b` is unknown"), yy::Lines::new(text));
        assert_eq!((error.kind(), error.to_string()), (ParseErrorKind::Action, "offset 19: `b` is unknown".into()));
        assert_eq!(lines.locate(error.clone()).to_string(), "2:7: `b` is unknown");
        assert_eq!(error.render("f", text), "error: `b` is unknown\n --> f:2:7\n  |\n2 |   a = b;\n  |       ^\n");
        // A located error is shown from its own line, so the text before that is not read again.
        let error = parse_recovering("function f {\n  a = ;\n}").1.remove(0);
        assert!(error.render("f", "\n\n\n\n\n\n\n\n\n\n\n\n\n  a = ;\n}").contains("2 |   a = ;"));"#;
    Program::new("").add(&["lalr"], BRACES, body).run();
}
