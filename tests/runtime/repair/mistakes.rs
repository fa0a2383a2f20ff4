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
            "function f { a(b,, c); }",
            "function f { a = b ** c; }",
            "function f {\n  a = b *\n  while c { }\n}",
            "function f {\n  if a {\n    b = c *\n  end(d);\n  }\n}",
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

#[test]
fn a_token_that_is_missing_at_the_end_of_a_line_is_marked_there() {
    let grammar = r#"
        %define parse.error explained %define parse.recovery repair
        %token NAME "name" /[a-z]+/ %skip /\s+/ %%
        file: statement* ;
        statement: calls ';' | "if" '(' NAME ')' '{' statement* '}' ;
        calls: call | calls ',' call ;
        call: NAME '(' separated_list(',', NAME) ')' ;"#;
    let body = r#"
        for text in [
            "f()\n\ng();",
            "f()\n  g();",
            "f(a\n  b);",
            "f()\n",
            "f()\n)",
            "if a {\n  f();\n}",
            "if (a) {\n  if (b) {\n    f();\n  g();\n}\n",
        ] {
            let errors = parse_recovering(text).1;
            assert_eq!(errors.len(), 1);
            println!("{}\n{}", errors[0], errors[0].render("f", text));
        }
        // The error's own place stays at the token that does not fit.
        let error = parse("f()\n\ng();").unwrap_err();
        assert_eq!((error.span().range(), error.line()), (5..6, Some(3)));
        assert!(error.render("f", "f()\n\ng();").contains("--> f:1:4\n"));"#;
    insta::assert_snapshot!(Program::new("").add(&["lalr"], grammar, body).run());
    let scratch = Scratch::new();
    scratch.write("g.y", grammar);
    let run = scratch.lrgen_with_input(&["parse", "g.y"], "f()\n\ng();");
    assert!(run.stderr.contains(":1:4\n"), "{}", run.stderr);
}

#[test]
fn a_broken_token_gives_one_error_and_takes_no_good_text_with_it() {
    let grammar = BRACES.replace("%left \"==\"", r#"%skip NOTE /@\([^);]*\)/ %left "==""#);
    let body = r#"
        let calls = "b(c(\"d\"), e); ".repeat(1000);
        let text = format!("function f {{ a(g(\"h), i); {calls} }}");
        let errors = parse_recovering(&text).1;
        assert_eq!(Vec::from_iter(errors.iter().map(|it| it.to_string())), ["1:18: this string is not closed"]);
        assert!(yy::repaired(text.as_str(), &errors).ends_with(&format!("), i); {calls} }}")));

        let text = "function f {\n  a() @(b;\n}\nfunction g { }\n";
        let (functions, errors) = parse_recovering(text);
        assert_eq!((functions, errors.len()), (Some(2), 1));
        assert_eq!(errors[0].to_string(), "2:7: this note is not closed");
        assert!(errors[0].render("f", text).contains("^^^^ it lacks `)`\n"));
        for (text, label) in [("/* a", "^ it lacks `*/`\n"), ("function f { a = 1", "^ expected an expression\n")] {
            assert!(parse(text).unwrap_err().render("f", text).contains(label));
        }"#;
    Program::new("").add(&["lalr"], &grammar, body).run();
}

#[test]
fn actions_with_effects_run_again_only_if_the_grammar_allows_it() {
    let grammar = BRACES
        .replace("%%", "%parse-param { count: &mut usize } %%")
        .replace("NAME block ;", "NAME block { *count += 1; } ;");
    let body = |expected: &str| {
        format!(
            r#"let text = "function f {{\n  function g {{ }}\n  if a {{\n  b();\n}}\nfunction h {{ }}";
            let mut count = 0;
            let (functions, errors) = parse_recovering(text, &mut count);
            assert_eq!(errors[0].opened_at().unwrap().line_and_column(text), (3, 8));
            assert_eq!((functions.unwrap(), count), {expected});
            let errors = parse_recovering("function f {{ whiel (a) {{ }} }}", &mut 0).1;
            assert!(errors[0].to_string().ends_with("did you mean \"while\"?"));"#
        )
    };
    let rewinding = format!("%define parse.repair-rewind true {grammar}");
    let mut program = Program::new("");
    program
        .add(&["lalr"], &grammar, &body("(1, 3)"))
        .add(&["lalr"], &rewinding, &body("(2, 5)"))
        .run();
}

#[test]
fn a_help_never_disagrees_with_its_message() {
    let body = r#"
        let text = "function f { a = ( b == c ( d , e ) ) ; if a { g ( ) ; } else { repeat h = ${ i } ; end } }";
        let (words, mut helps) = (Vec::from_iter(text.split(' ')), 0);
        for at in 0..words.len() {
            for new in ["", ",", ")", "{", "=", "x", "if", "end"] {
                let mut words = words.clone();
                words[at] = new;
                let text = words.join(" ");
                for error in parse_recovering(&text).1 {
                    let (message, shown) = (error.to_string(), error.render("f", &text));
                    let Some((_, help)) = shown.split_once("= help: ") else { continue };
                    let Some(&Edit::Insert { token, .. }) = error.repair().first() else { continue };
                    let expected = message.split(", found").next().unwrap();
                    let is_named = expected.contains(&token.to_string())
                        || ["a name", "an expression", "a statement"].iter().any(|it| expected.contains(it))
                        || message.ends_with(&format!("did you mean {token}?"));
                    assert!(is_named, "{text}\n{message}\n{help}");
                    helps += 1;
                }
            }
        }
        assert!(helps > 30, "{helps}");"#;
    Program::new("").add(&["lalr"], BRACES, body).run();
}

#[test]
fn messages_and_helps_do_not_depend_on_how_a_grammar_is_written() {
    let scratch = Scratch::new();
    let head = r#"%token NAME "name" /[a-z]+/ %skip /\s+/"#;
    let queries = r#"%% s: "call" NAME '(' NAME ')' | "select" NAME '(' NAME ')' from where having;
        from: %empty | "from" NAME | "from" NAME NAME; where: %empty | "where" NAME; having: %empty | "having" NAME;"#;
    let clauses = r#"%% s: NAME '(' separated_list(',', e) ')' | NAME '(' e loop ')' | "url(" NAME ')';
        e: NAME; loop: "async"? "for" NAME;"#;
    let lines = r#"%token NL "line break" /;/ %nterm pair "a key" %%
        s: lines | entry; lines: %empty | lines NL | entry NL; entry: lines pair; pair: NAME '=' NAME;"#;
    let trailing = r#"%nterm e "an expression" %% s: '(' items ')'; items: e | e ',' items?; e: NAME | '-' e;"#;
    let strings = r#"%token S "string" /'[^']*'/ %% s: '(' separated_list(',', S) ')' | NAME;"#;
    let twins =
        r#"%nterm a "a value" b "a value" %% s: '=' a | '=' b; a: '1' | '2'; b: '3' | '4';"#;
    let targets = r#"%% s: '!' target_el; target_el: a_expr | '*'; a_expr: '1' | '2' | '3' | '4';"#;
    let words =
        r#"%% s: "if" NAME ':' | "else" ':' | s "if" NAME ':' | NAME '=' NAME | NAME '+' NAME;"#;
    for (rules, input, message, help) in [
        (queries, "selcet f(a)", r#"did you mean "select"?"#, r#"replace `selcet` with "select""#),
        (
            queries,
            "select f(a) from t x wehre b",
            r#"mean "where"?"#,
            r#"replace `wehre` with "where""#,
        ),
        (
            r#"%% s: "if" NAME op NAME; op: '<' | "==";"#,
            "if a = b",
            r#"mean "=="?"#,
            r#"replace `=` with "==""#,
        ),
        (
            r#"%% s: "if" NAME op NAME; op: "==" | '<';"#,
            "if a = b",
            r#"mean "=="?"#,
            r#"replace `=` with "==""#,
        ),
        (
            r#"%% s: "table" id ';'; id: "abort" | NAME;"#,
            "table ;",
            "found ';'",
            "insert a name at 1:6",
        ),
        (
            clauses,
            "f(a b)",
            "expected ',' or ')' to close the '(' at 1:2, found name `b`",
            "insert ',' at 1:4",
        ),
        (
            clauses,
            "f(a",
            "expected ')' to close the '(' at 1:2, found end of input",
            "insert ')' at 1:4",
        ),
        (
            clauses,
            "url(a",
            r#"to close the "url(" at 1:1, found end of input"#,
            "insert ')' at 1:6",
        ),
        (lines, "= a", "expected a key or end of input, found '='", "insert a name at 1:1"),
        (
            trailing,
            "(a,, b)",
            "expected an expression or ')' to close the '(' at 1:1, found ','",
            "delete `,`",
        ),
        (strings, "('a, 'b',\n 'c')", "this string is not closed", ""),
        (twins, "=", "expected a value, found end of input", ""),
        (targets, "!", "expected an expression or '*', found end of input", ""),
        (words, "else if a:", r#"expected ':', found "if""#, ""),
        (words, "a += b", "expected a name, found '='", ""),
    ] {
        scratch.write("g.y", format!("%token '=' {head} {rules}"));
        let printed = scratch.lrgen_with_input(&["parse", "g.y", "--recover"], input).stderr;
        assert!(printed.contains(&format!("{message}\n")), "{printed}");
        let shown = printed.rsplit_once("= help: ").and_then(|it| it.1.lines().next());
        assert_eq!(shown.unwrap_or_default(), help, "{printed}");
    }
}
