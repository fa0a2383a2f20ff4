//! `yyreport` and `%error-type`, compiled and run under each algorithm.

use crate::support::Scratch;
use crate::support::engines::{ALL, LR, Program, rustc_errors};

const SHOWN: &str = "
    fn shown<E: ToString>(errors: &[E]) -> Vec<String> { errors.iter().map(E::to_string).collect() }";

const REPORTS: &str = r#"
    %token <u32> N /[0-9]+/
    %skip /\s/
    %%
    all <Vec<u32>>: item* ;
    item <u32>
        : N ';'             { if $1 > 99 { yyreport(format!("{} is too large", $1)) } $1 }
        | '(' all ')'       { if $2.len() > 1 { yyreport("too many"); yyreport_at(@3, "close sooner"); } 0 }
        | '!' N             { u8::try_from($2)?.into() }
        | '?'               { yyreport("no idea"); YYERROR }
    "#;

#[test]
fn a_report_lets_the_parse_go_on() {
    let mut program = Program::new(SHOWN);
    let body = r#"
        assert_eq!(parse("1; 2;").unwrap(), [1, 2]);
        let error = parse("1; 100; 200;").unwrap_err();
        assert_eq!((error.kind(), error.span().range()), (ParseErrorKind::Action, 3..7));
        let (value, errors) = parse_recovering("\n(1;\r\n 100;) 200;");
        assert_eq!(value.unwrap(), [0, 200]);
        assert_eq!(crate::shown(&errors), ["3:2: 100 is too large", "2:1: too many", "3:6: close sooner", "3:8: 200 is too large"]);

        // What ends the parse comes last, and a `YYERROR` adds nothing to its report.
        let (value, errors) = parse_recovering("100; !256");
        assert_eq!((value, errors.len(), errors[0].span().start), (None, 2, 0));
        assert!(std::error::Error::source(&errors[1]).unwrap().is::<std::num::TryFromIntError>());
        assert_eq!(crate::shown(&parse_recovering("100;;").1)[0], "1:1: 100 is too large");
        assert_eq!(crate::shown(&parse_recovering("?").1), ["1:1: no idea"]);
        let error = parse_tokens([Token::N(1), Token::Semicolon, Token::N(100), Token::Semicolon]).unwrap_err();
        assert_eq!(error.to_string(), "token 3: 100 is too large");"#;
    program.add(ALL, REPORTS, body);

    let body = r#"
        let (value, errors) = parse_recovering("100; 1 1; 200;");
        assert_eq!(value.unwrap(), [100, 0, 200]);
        let expected = ["1:1: 100 is too large", "1:8: unexpected N, expected ';'", "1:6: skipped", "1:11: 200 is too large"];
        assert_eq!(crate::shown(&errors), expected);

        let mut parser = Parser::new();
        let pushed = Vec::from_iter(Lexer::new("100; 1 1; 200;").map(|token| parser.push(token).is_ok()));
        assert_eq!(pushed, [true, false, true, false, false, true, false]);
        let errors = parser.finish_recovering().1.into_iter().map(|error| error.locate("100; 1 1; 200;"));
        assert_eq!(crate::shown(&Vec::from_iter(errors)), expected);"#;
    program.add(LR, &format!("{REPORTS} | error ';' {{ yyreport(\"skipped\"); 0 }}"), body);

    // Labels are free to be what the hidden parameters are called.
    let grammar = "%generics { T: Default } %token <u8> N /[0-9]/ %%
        s <(T, u8)>: N[reports] N[generics] { if $reports == 0 { yyreport(\"zero\"); } (T::default(), $reports + $generics) };";
    let body =
        r#"assert_eq!((parse("12").ok(), parse::<u8>("02").is_err()), (Some((0, 3)), true));"#;
    program.add(&["lalr"], grammar, body);

    let grammar = "%parse-param { early: bool } %initial-action { if early { yyreport(\"early\"); } } %skip / / %% s: 'a';";
    program.add(
        ALL,
        grammar,
        r#"assert_eq!(crate::shown(&parse_recovering("a", true).1), ["1:1: early"]);"#,
    );
    let grammar = "%skip / / %% s: %empty | s 'a' { yyreport_at(@2, \"a\"); };";
    let body =
        r#"assert_eq!(crate::shown(&parse_recovering("a a b").1)[..2], ["1:1: a", "1:3: a"]);"#;
    program.add(&["code"], grammar, body);
    let grammar = "%skip / / %% s <u8>: 'a' { yyreport(2) }; %% fn yyreport(n: u8) -> u8 { n + 1 }";
    program.add(&["lalr"], grammar, r#"assert_eq!(parse("a").unwrap(), 3);"#).run();
}

/// The error borrows, and is neither `Error`, `Clone` nor `Send`.
const FAULTS: &str = r#"
    %{
    #[derive(Debug, PartialEq)]
    pub enum Fault<'a> { Syntax(String), Unknown(&'a str), Large(std::rc::Rc<u32>), Number }

    impl From<ParseError> for Fault<'_> {
        fn from(error: ParseError) -> Self { Self::Syntax(error.to_string()) }
    }

    impl From<std::num::TryFromIntError> for Fault<'_> {
        fn from(_: std::num::TryFromIntError) -> Self { Self::Number }
    }
    %}
    %error-type { Fault<'input> }
    %parse-param { known: &str }
    %token <u32> N /[0-9]+/
    %token <&'input str> NAME /[a-z]+/
    %skip / /
    %%
    all <Vec<u32>>: item* | '.' { $$ = vec![u8::try_from(7u32)?.into()]; YYACCEPT; } ;
    item <u32>
        : N                 { if $1 > 99 { yyreport(Fault::Large($1.into())); } $1 }
        | NAME              { if $1 != known { return Err(Fault::Unknown($1)); } 0 }
        | '!' N             { if $2 == 0 { YYABORT; } u8::try_from($2)?.into() }
    "#;

#[test]
fn errors_have_the_users_type() {
    let mut program = Program::new("");
    let body = r#"
        assert_eq!(parse("1 a !2", "a"), Ok(vec![1, 0, 2]));
        assert_eq!(parse(". 1", ""), Ok(vec![7]));
        let text = String::from("1 b");
        assert_eq!(parse(&text, "a"), Err(Fault::Unknown(&text[2..])));
        assert_eq!(parse_tokens([Token::Bang, Token::N(256)], ""), Err(Fault::Number));
        assert_eq!(parse("!0", ""), Err(Fault::Syntax("1:1: an action rejected the input".into())));
        assert_eq!(parse("1 !!", ""), Err(Fault::Syntax("1:4: unexpected '!', expected N".into())));
        assert_eq!(parse_recovering("100 1", ""), (Some(vec![100, 1]), vec![Fault::Large(100.into())]));
        assert_eq!(parse_recovering("100 b", ""), (None, vec![Fault::Large(100.into()), Fault::Unknown("b")]));"#;
    program.add(ALL, FAULTS, body);
    let body = r#"
        let mut parser = Parser::new();
        assert_eq!(parser.push(Token::N(100), ""), Err(Fault::Large(100.into())));
        assert_eq!(parser.push(Token::NAME("a"), "a"), Ok(()));
        assert_eq!(parser.push(Token::NAME("a"), "b"), Err(Fault::Unknown("a")));
        assert_eq!(parser.finish(""), Err(Fault::Syntax("token 1: `push` has returned this error already".into())));"#;
    program.add(LR, FAULTS, body);

    let grammar = r#"%generics { E: From<ParseError> + From<&'static str> } %error-type { E } %skip / /
        %% s <Box<dyn Fn() -> u8>>: 'a' { Err("no")? } | 'b' { Ok::<_, E>(())?; Box::new(|| 2) };"#;
    let body = r#"
        type Boxed = Box<dyn std::error::Error>;
        assert_eq!(parse::<Boxed>("a").err().unwrap().to_string(), "no");
        assert!(parse::<Boxed>("c").err().unwrap().is::<ParseError>());
        assert_eq!(parse::<Boxed>("b").unwrap()(), 2);"#;
    program.add(&["lalr", "ll1", "code"], grammar, body).run();
}

#[test]
fn a_mistake_in_the_error_type_gives_one_error_with_its_line() {
    let scratch = Scratch::new();
    for (ty, action, line) in
        [("Fualt", "Err(1)?", 1), ("u8", "Err(1)?", 1), ("ParseError", "Err(1u8)?", 3)]
    {
        let grammar = format!("%error-type {{ {ty} }}\n%%\ns: 'a' {{ {action} }};");
        let errors = rustc_errors(&scratch, &grammar, "lalr");
        assert!(
            matches!(&errors[..], [only] if only.contains(&format!("// g.y:{line}"))),
            "{errors:#?}"
        );
    }
}

#[test]
fn all_of_it_works_in_rules_that_are_written_out() {
    let grammar = r#"
        %generics { N: From<u8> + std::ops::Add<Output = N> + std::ops::Mul<Output = N> }
        %error-type { (Option<Span>, u8) }
        %token-type { u8 }
        %token <u8> D %is { digit @ b'0'..=b'9' => digit - b'0' }
        %token '+' %is { b'+' } '*' %is { b'*' }
        %left '+' %left '*'
        %inline op digit
        %%
        e <N>: digit | e op e { $2($1, $3) } ;
        op <fn(N, N) -> N>: '+' { N::add } | '*' { yyreport((Some(@$), 1)); N::mul } ;
        digit <N>: D { if $1 == 0 { return Err((Some(@1), 0)); } N::from($1) } ;
        %%
        impl From<ParseError> for (Option<Span>, u8) { fn from(_: ParseError) -> Self { (None, 9) } }"#;
    let body = r#"
        let at = |start| Some(Span { start, end: start + 1 });
        assert_eq!(parse_tokens_recovering("1+2*3".bytes()), (Some(7u32), vec![(at(3), 1)]));
        assert_eq!(parse_tokens::<u32>("1+0".bytes()), Err((at(2), 0)));
        assert_eq!(parse_tokens::<u32>("1-".bytes()), Err((None, 9)));"#;
    Program::new("").add(&["lalr"], grammar, body).run();
}

#[test]
fn all_of_it_works_with_explained_errors_repair_and_streams() {
    let mut program = Program::new(SHOWN);
    let rules = r#"
        %define parse.error explained
        %define parse.recovery repair
        %missing NUM { N::from(0) }
        %%
        all <Vec<N>>: item* ;
        item <N>: '(' NUM ')' { if $2 > N::from(8) { yyreport_at(@2, "too large"); } $2 } ;"#;
    let grammar = format!(
        "%generics {{ N: From<u8> + Ord }} %token-type {{ u8 }} %error-type {{ Box<dyn std::error::Error> }}
        %token <N> NUM %is {{ digit @ b'0'..=b'9' => N::from(digit - b'0') }}
        %token '(' %is {{ b'(' }} ')' %is {{ b')' }} {rules}"
    );
    let body = r#"
        let text = "(9)(1)()(2)(3)(4?)(5)(9)";
        let (value, errors) = parse_tokens_recovering::<u32>(text.bytes());
        assert_eq!(value.unwrap(), [9, 1, 0, 2, 3, 4, 5, 9]);
        let expected = ["too large", "token 8: expected NUM, found ')'", "token 17: unexpected token, expected ')'", "too large"];
        assert_eq!(crate::shown(&errors), expected);
        assert_eq!(parse_tokens::<u32>(text.bytes()).unwrap_err().to_string(), "too large");

        let mut parser = Parser::<u32>::new();
        parser.push(b'(').unwrap();
        assert_eq!(parser.expected(), [TokenKind::NUM]);
        // A number is missing, and after it and the bracket comes another item or the end.
        assert!(parser.push(b')').is_err() && parser.expected().contains(&TokenKind::LParen));"#;
    program.add(&["code", "glr"], &grammar, body);

    let grammar = format!(
        r"%generics {{ N: From<u8> + Ord }} %option stream %skip /\s/
        %token <N> NUM /[0-9]/ {{ N::from(yytext.parse()?) }} {rules}"
    );
    let body = r#"
        let text = format!("\n (9)\n{}(1 (2)\n(9)", "(0)\n".repeat(100_000));
        let (value, errors) = parse_reader_recovering::<u32>(text.as_bytes());
        assert_eq!(value.unwrap().len(), 100_004);
        let places = Vec::from_iter(errors.iter().map(|error| (error.line(), error.column())));
        assert_eq!(places, [(2, 3), (100_003, 4), (100_004, 2)].map(|(line, column)| (Some(line), Some(column))));"#;
    program.add(&["lalr"], &grammar, body).run();
}

#[test]
fn only_an_action_can_report() {
    let scratch = crate::support::Scratch::new();
    scratch.write("s.l", "%%\n[0-9] { yyreport_at(yyspan, \"a\"); return N; }\n");
    let rules = "%%\ns: N { yyreport(\"b\"); };";
    for (declarations, place) in [
        ("%token <u8> N /[0-9]/ { yyreport(\"a\"); 0 }", "g.y:1:25"),
        ("%token <u8> N %lexer \"s.l\"", "s.l:2:9"),
        (
            "%missing N { yyreport(\"a\"); 0 } %token <u8> N %define parse.recovery repair",
            "g.y:1:14",
        ),
        ("%token N %is { _ if { yyreport(\"a\"); true } } %token-type { u8 }", "g.y:1:23"),
        ("%token N %{ fn check() { yyreport(\"a\") } %}", "g.y:1:26"),
    ] {
        let error =
            scratch.write("g.y", format!("{declarations}\n{rules}")).lrgen(&["g.y"]).failed();
        assert!(
            error.contains("only a rule's action can call") && error.contains(place),
            "{error}"
        );
    }
    let own = "%token <u8> N /[0-9]/ { yyreport(\"a\"); 0 } %{ fn yyreport(_: &str) {} %}";
    scratch.try_parser(&format!("{own}\n{rules}"), &[], r#"parse("1").unwrap();"#);
}
