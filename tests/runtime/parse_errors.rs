//! Errors and recovery in generated parsers.

use crate::support::Scratch;

#[test]
fn errors_have_exact_places_tokens_and_causes() {
    let grammar = r#"
        %token <u8> NUM "number" /[0-9]+/
        %skip /\s+|é/
        %type <u8> s e
        %nonassoc '<'
        %left '+'
        %%
        s: e | '[' e ']' { $2 };
        e: NUM | e '<' e | '(' e ')' { $2 } | e '+' e { u8::try_from(u16::from($1) + u16::from($3))? };"#;
    let body = r#"
        use std::error::Error;
        let show = |text: &str| parse(text).unwrap_err().to_string();
        assert_eq!(show("1 + +"), "1:5: unexpected '+', expected \"number\" or '('");
        assert_eq!(show("1 < 2 < 3"), "1:7: unexpected '<', expected '+' or end of input");
        assert_eq!(show("[1"), "1:3: unexpected end of input, expected '<', '+' or ']'");
        assert_eq!(show("(1 + 2]"), "1:7: unexpected ']', expected '<', '+' or ')'");
        assert_eq!(show("1\r\n+\r\néé\t→"), "3:4: unexpected character '→', expected \"number\" or '('");

        let error = parse("\n 1 2").unwrap_err();
        assert_eq!((error.kind(), error.found(), error.span().range()), (ParseErrorKind::Syntax, Some(TokenKind::NUM), 4..5));
        assert_eq!((error.line(), error.column()), (Some(2), Some(4)));
        assert_eq!(Span::from(7..8).line_and_column("a\r\néé b"), (2, 3));
        let error = parse("200 + 100 + 1").unwrap_err();
        assert_eq!((error.kind(), error.span().range()), (ParseErrorKind::Action, 6..9));
        assert!(error.source().unwrap().is::<std::num::TryFromIntError>());
        let error = parse("1 + 999").unwrap_err();
        assert_eq!((error.kind(), error.span().range()), (ParseErrorKind::Lexical, 4..7));
        assert!(error.source().unwrap().is::<std::num::ParseIntError>());
        let _: Box<dyn Error + Send + Sync + 'static> = error.into();

        let error = parse_tokens([(Token::NUM(1), 0..1), (Token::Plus, 2..3)]).unwrap_err();
        assert_eq!(error.to_string(), "offset 3: unexpected end of input, expected \"number\" or '('");
        assert_eq!(error.locate("1\n+").line(), Some(2));
        assert_eq!(parse_tokens([(Ok(Token::NUM(1)), 0..1), (Err("odd"), 1..2)]).unwrap_err().to_string(), "offset 1: odd");
        assert_eq!(parse_tokens([(Err::<Token, _>(()), 0..1)]).unwrap_err().kind(), ParseErrorKind::Lexical);

        let nested = |depth| "(".repeat(depth) + "1" + &")".repeat(depth);
        assert_eq!(parse(&nested(500_000)).unwrap(), 1);
        assert_eq!(parse(&nested(1_000_000)).unwrap_err().kind(), ParseErrorKind::TooDeep);"#;
    Scratch::new().try_parser(grammar, &[], body);
}

#[test]
fn recovery_reports_every_error_and_keeps_the_value() {
    let grammar = r#"
        %token <u32> N /[0-9]+/
        %skip /\s+/
        %type <Vec<String>> list
        %%
        list: %empty { Vec::new() }
            | list e ';' { $$.push("ok".into()); }
            | list error ';' { $$.push(format!("{:?}", @2.range())); yyerrok; };
        e: N | '(' e ')' | '(' error ')' | '!' { YYERROR; };"#;
    let body = r#"
        let (value, errors) = parse_recovering("1; 2 3 4;\n$; 5;");
        assert_eq!(value.unwrap(), ["ok", "3..8", "10..11", "ok"]);
        assert_eq!(Vec::from_iter(errors.iter().map(|error| (error.line().unwrap(), error.column().unwrap()))), [(1, 6), (2, 1)]);
        assert_eq!(parse("1; 2 3;").unwrap_err().column(), Some(6));

        let (value, errors) = parse_recovering("( $");
        assert_eq!((value, errors.len()), (None, 1));

        let (value, errors) = parse_recovering("!;");
        assert_eq!((value.unwrap(), errors.len()), (vec!["0..1".to_owned()], 0));
        assert_eq!(parse("!;").unwrap_err().kind(), ParseErrorKind::Aborted);"#;
    Scratch::new().try_parser(grammar, &[], body);
}

#[test]
fn recovery_ends_where_yacc_would_go_round_for_ever() {
    let scratch = Scratch::new();
    let grammars = [
        "list: %empty | list item; item: 'a' 'b' | error { yyerrok; };",
        "list: item | item list; item: 'a' 'b' | error { yyerrok; };",
        "list: item | list item; item: 'a' 'b' | error { YYERROR; };",
        "list: item | list item; item: 'a' 'b' | error { yyerrok; yyclearin; } 'b';",
        "list: %empty | list 'a' 'b' | list error END 'a';",
    ];
    let mut main = String::new();
    for (index, rules) in grammars.iter().enumerate() {
        let name = format!("g{index}.y");
        scratch.write(&name, format!("%token END 0\n%%\n{rules}")).lrgen(&[&name]).ok();
        main += &format!(
            "{{ use g{index}::{{*, Token::*}}; let errors = parse_tokens_recovering([B, B, A, A]).1; assert!((1..9).contains(&errors.len())); }}\n"
        );
    }
    let modules: String = (0..grammars.len()).map(|index| format!("mod g{index};\n")).collect();
    scratch.compile_and_run(&format!("{modules}fn main() {{\n{main}}}"));
}

#[test]
fn every_value_is_dropped_once_on_every_path() {
    let grammar = r#"
        %{
        pub type Tally = std::rc::Rc<()>;
        pub struct Other(pub Tally);
        %}
        %define parse.max-depth 5
        %token <Tally> A B
        %token <Other> C
        %type <Tally> s e
        %type <Other> other
        %%
        s: e | s e | s error C { drop($3.0); };
        e: A | B other { $2.0 } | B B e | B A <Other>{ Other($1.clone()) } A { YYERROR; }
         | C A { YYABORT; } | C B { Err::<Tally, _>("no")? } | C C A { $$ = $3; YYACCEPT; } | C C B { panic!() };
        other: C | error { yyclearin; Other($<Tally>0.clone()) };"#;
    let body = r#"
        std::panic::set_hook(Box::new(|_| {}));
        let (tally, mut kinds) = (Tally::default(), std::collections::HashSet::new());
        for len in 0..8 {
            for word in 0..3u32.pow(len) {
                let tokens = || (0..len).map(|at| match word / 3u32.pow(at) % 3 {
                    0 => Token::A(tally.clone()),
                    1 => Token::B(tally.clone()),
                    _ => Token::C(Other(tally.clone())),
                });
                let outcome = std::panic::catch_unwind(|| parse_tokens_recovering(tokens()));
                let kept = outcome.as_ref().map_or(0, |(value, _)| value.iter().len());
                if std::rc::Rc::strong_count(&tally) != 1 + kept {
                    println!("leaked in word {word} of length {len}");
                }
                kinds.insert(outcome.ok().map(|(_, errors)| errors.last().map(ParseError::kind)));
                let _ = std::panic::catch_unwind(|| {
                    let mut parser = Parser::new();
                    tokens().for_each(|token| drop(parser.push(token)));
                });
            }
        }
        println!("{} endings", kinds.len());"#;
    assert_eq!(Scratch::new().try_parser(grammar, &[], body).stdout, "6 endings\n");
}

#[test]
fn a_parser_that_would_spin_is_refused() {
    let scratch = Scratch::new();
    scratch.write("a.y", "%left 'y'\n%left P\n%%\ns: e s 'x' | 'y';\ne: %empty %prec P;\n");
    insta::assert_snapshot!(scratch.lrgen(&["a.y"]).failed());
}

#[test]
fn a_byte_that_is_no_character_is_named() {
    let scanner = "%option bytes\n%%\na return 'a';\n\\? return YYUNDEF;\n";
    let body = r#"
        let message = |input: &[u8]| parse(input).unwrap_err().to_string();
        assert_eq!(message(b"a\xff"), "1:2: unexpected byte 0xff, expected end of input");
        assert_eq!(message(b"?"), "1:1: unexpected character '?', expected 'a'");"#;
    Scratch::new().write("s.l", scanner).try_parser("%% s: 'a';", &["--lexer=s.l", "--tree"], body);
}
