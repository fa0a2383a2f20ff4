//! `%token-type` and `%is`, compiled and run under each algorithm.

use crate::support::Scratch;
use crate::support::engines::{ALL_AND_CODE, LR, Program, rustc_errors};

/// It has the name that the generated type usually has, and no trait.
const TOKEN: &str = "
    pub enum Token<'a> { Num(i64), Word(&'a str), Range { from: u8, to: u8 }, Op(char), Comment }";

const GRAMMAR: &str = r#"
    %{ use crate::Token; %}
    %token-type { Token<'input> }
    %token <i64> NUM "number" %is { Token::Num($$) }
    %token LET "let" %is { Token::Word("let" | "var") }
    %token <&'input str> HIDDEN %is { Token::Word($$) if $$.starts_with('_') }
    %token <&'input str> NAME %is { Token::Word($$) }
    %token <i64> RANGE %is { Token::Range { from, to } => (to - from).into() // Its length.
    }
    %token '=' %is { Token::Op('=') }
    %left UNUSED
    %%
    all <Vec<(&'input str, i64)>>: binding* ;
    binding <(&'input str, i64)>: "let" (NAME | HIDDEN { "" }) '=' (NUM | RANGE) { ($2, $4) }
    "#;

#[test]
fn the_parser_takes_the_users_tokens() {
    let mut program = Program::new(TOKEN);
    let body = r#"
        use crate::Token::*;
        let tokens = || [Word("let"), Word("a"), Op('='), Num(1), Word("var"), Word("_b"), Op('='), Range { from: 1, to: 4 }];
        let value = vec![("a", 1), ("", 3)];
        assert_eq!(parse_tokens(tokens()).unwrap(), value);
        let placed = || (0..).step_by(2).zip(tokens());
        assert_eq!(parse_tokens(placed().map(|(at, token)| (Ok::<_, ()>(token), at..at + 1))).unwrap(), value);
        assert_eq!(parse_tokens(placed().map(|(at, token)| (at, token, at + 1))).unwrap(), value);

        let error = parse_tokens([(Word("let"), 0..3), (Comment, 4..8)]).unwrap_err();
        assert_eq!((error.kind(), error.found()), (ParseErrorKind::Syntax, None));
        assert_eq!(error.locate("let # no").to_string(), "1:5: unexpected token, expected HIDDEN or NAME");
        assert_eq!(parse_tokens([Word("let"), Op('=')]).unwrap_err().found(), Some(TokenKind::Equals));
        let error = parse_tokens([Ok((0, Word("let"), 3)), Err("no quote")]).unwrap_err();
        assert_eq!((error.kind(), error.to_string()), (ParseErrorKind::Lexical, "offset 3: no quote".into()));"#;
    program.add(ALL_AND_CODE, GRAMMAR, body);

    let body = r#"
        use crate::Token::*;
        let mut parser = Parser::new();
        let tokens = [Op('+'), Op('='), Word("let"), Word("a"), Op('='), Num(2)];
        assert_eq!(tokens.map(|token| parser.push(token).is_ok()), [false, true, true, true, true, true]);
        assert_eq!(parser.finish_recovering().0.unwrap(), [("?", 0), ("a", 2)]);"#;
    program.add(LR, &format!("{GRAMMAR} | error '=' {{ (\"?\", 0) }}"), body);

    // All three directives, with tokens that are borrowed from a slice.
    let grammar = r#"
        %generics { 't, 'input: 't, N: From<i64> }
        %token-type { &'t crate::Token<'input> }
        %error-type { Fault<'input> }
        %token <N> NUM %is { crate::Token::Num(number) => N::from(*number) }
        %token <&'input str> WORD %is { crate::Token::Word($$) }
        %%
        s <N>: NUM | WORD NUM { yyreport(Fault::Word($1)); $2 } ;
        %%
        #[derive(Debug, PartialEq)]
        pub enum Fault<'a> { Parser(ParseErrorKind), Lexer(&'a str), Word(&'a str) }
        impl From<ParseError> for Fault<'_> { fn from(error: ParseError) -> Self { Self::Parser(error.kind()) } }
        impl<'a> From<&'a str> for Fault<'a> { fn from(text: &'a str) -> Self { Self::Lexer(text) } }"#;
    let body = r#"
        let text = String::from("word");
        let tokens = [crate::Token::Word(&text), crate::Token::Num(5), crate::Token::Comment];
        assert_eq!(parse_tokens_recovering(&tokens[..2]), (Some(5i128), vec![Fault::Word("word")]));
        assert_eq!(parse_tokens::<i64>(&tokens[2..]), Err(Fault::Parser(ParseErrorKind::Syntax)));
        assert_eq!(parse_tokens::<i64>([Ok((0, &tokens[0], 4)), Err(&text[1..])]), Err(Fault::Lexer("ord")));
        assert_eq!(parse_tokens::<i64>([(Ok(&tokens[0]), 0..4), (Err(()), 4..5)]), Err(Fault::Parser(ParseErrorKind::Lexical)));"#;
    program.add(ALL_AND_CODE, grammar, body);
    let body = r#"
        let mut parser = Parser::<i64>::new();
        assert_eq!(parser.push(Ok::<_, &str>((0, &crate::Token::Word("a"), 1))), Ok(()));
        assert_eq!(parser.push(Err("bad")), Err(Fault::Lexer("bad")));"#;
    program.add(&["lalr"], grammar, body).run();
}

#[test]
fn a_mistake_in_a_pattern_gives_one_error_with_its_line() {
    let scratch = Scratch::new();
    for (ty, a, b, line) in [
        ("Optoin<u8>", "Some($$)", "None", 1),
        ("Option<u8>", "Sone($$)", "None", 2),
        ("Option<i8>", "Some($$)", "None", 2),
        ("Option<u8>", "Some($$)", "Some(1)", 3),
    ] {
        let grammar = format!(
            "%token-type {{ {ty} }}\n%token <u8> A %is {{ {a} }}\n%token B %is {{ {b} }}\n%%\ns: A B;"
        );
        let errors = rustc_errors(&scratch, &grammar, "lalr");
        assert!(
            matches!(&errors[..], [only] if only.contains(&format!("// g.y:{line}"))),
            "{errors:#?}"
        );
    }
}

#[test]
fn a_lexer_of_the_grammars_own_is_refused() {
    let scratch = Scratch::new();
    scratch.write("g.y", "%token-type { u8 } %token A /a/ %is { 0 } %% s: A;");
    assert!(scratch.lrgen(&["g.y"]).failed().contains("both a `%token-type` and a lexer"));
    // Where no code is run, the patterns serve to try the grammar.
    scratch.lrgen_with_input(&["parse", "g.y"], "a").ok();
    scratch.lrgen(&["g.y", "--tree"]).ok();
}
