//! Values, actions and spans in generated parsers.

use crate::support::Scratch;

#[test]
fn values_are_owned_and_need_no_traits() {
    let grammar = r#"
        %{
        pub struct Only(pub Vec<u8>);
        macro_rules! bail { ($why:expr) => { return Err($why.into()) }; }
        %}
        %union { only: Only, digit: u8 }
        %token <digit> D /[0-9]/
        %type <only> s list
        %%
        s: list | '(' list[inner] ')' { $$ = $inner; } | list '|' list { $3 } | list '!' { $1.0.reverse(); }
         | list '&' list | list '+' D { $1.0.push($3); $1 } | '?' { bail!("no") };
        list: D { Only(vec![$1]) } | list D { if let n @ 1..=9 = $2 { $$.0.push(n); } /* $7 } */ let _ = ("$1 }", '}'); };"#;
    let body = r#"
        for (text, digits) in [("102", &[1, 2][..]), ("(34)", &[3, 4]), ("1|23", &[2, 3]), ("12!", &[2, 1]), ("1&2", &[1]), ("1+0", &[1, 0])] {
            assert_eq!(parse(text).unwrap().0, digits);
        }
        assert_eq!(parse("?").err().unwrap().to_string(), "1:1: no");"#;
    Scratch::new().try_parser(grammar, &[], body);
}

#[test]
fn a_yacc_calculator_has_ints() {
    let grammar = r#"
        %token NUM
        %left '+'
        %%
        input: /* empty */ | input line ;
        line: '\n' | expr '\n' { if $1 > 0 { println!("{}", $1) } } | 'q' { YYACCEPT; } ;
        expr: NUM | expr '+' expr { $$ = $1 + $3; } | '(' expr ')' { $$ = $2; } ;"#;
    let body = "use Token::*; parse_tokens([NUM(1), Plus, NUM(2), Newline, Newline, NUM(4), Newline, Q, Plus]).unwrap();";
    assert_eq!(Scratch::new().try_parser(grammar, &[], body).stdout, "3\n4\n");
}

#[test]
fn mid_rule_actions_and_inherited_attributes_reach_values_in_place() {
    let grammar = r#"
        %parse-param { out: &mut Vec<String> }
        %token <String> W /[a-z]+/
        %token <u32> N /[0-9]+/
        %skip / /
        %%
        s: W { $1.push('!'); } W <u32>{ $3.len() as u32 }[len] names ';' { out.push(format!("{} {}", $1, $len)); }
         | N W N names;
        names: name | names ',' name;
        name: W { $<u32>0 += 1; out.push(format!("{}:{}:{}", $-1, $0, $1)); };"#;
    let scratch = Scratch::new();
    let refusal = scratch.write("bad.y", grammar).lrgen(&["bad.y"]).failed();
    assert!(
        refusal.contains("`$0` has no single type")
            && refusal.contains("`','`, which has no value"),
        "{refusal}"
    );

    let grammar = grammar.replace(
        "names ',' name;",
        r#"names ',' W { $0 += 1; out.push(format!("{}:{}:{}", $-1, $0, $3)); };"#,
    );
    let body = r#"
        let mut out = Vec::new();
        parse("a bc x, y;", &mut out).unwrap();
        parse("1 t 7 z", &mut out).unwrap();
        assert_eq!(out, ["bc:3:x", "bc:4:y", "a! 4", "t:8:z"]);"#;
    scratch.try_parser(&grammar, &[], body);
}

#[test]
fn inherited_attributes_that_cannot_be_proved_are_refused() {
    let scratch = Scratch::new();
    let refusal = |rules: &str| {
        scratch
            .write("a.y", format!("%token <u8> A\n%token <i8> B\n%%\n{rules}"))
            .lrgen(&["a.y"])
            .failed()
    };
    insta::assert_snapshot!(
        [
            "s: t;\nt: 'x' { $0; };",
            "s: A t | B t;\nt: 'x' { $0; };",
            "s: A t;\nt: 'x' { $<i8>0; };",
            "s: A A t | A B t;\nt: 'x' { $-1; };",
            "s: A t;\nt: 'x' { @-2; };",
        ]
        .map(refusal)
        .concat()
    );
}

#[test]
fn spans_hold_no_blanks_beside_empty_parts() {
    let grammar = r#"
        %parse-param { out: &mut Vec<std::ops::Range<usize>> }
        %initial-action { out.push(9..9); }
        %token W /[a-z]+/
        %skip / +/
        %%
        s: item item[last] { out.extend([@$.range(), @last.range()]); };
        item: sign W { out.push(@2.range()); } tail { out.extend([@1.range(), @$.range(), @0.range()]); };
        sign: %empty | '-' '-' { @$ = @2; };
        tail: %empty;"#;
    let body = r#"
        let mut out = Vec::new();
        parse("  ab  - - c  ", &mut out).unwrap();
        assert_eq!(out, [9..9, 2..4, 0..0, 2..4, 0..0, 10..11, 8..9, 8..11, 2..4, 2..11, 8..11]);"#;
    Scratch::new().try_parser(grammar, &[], body);
}

#[test]
fn parameters_and_values_may_borrow_from_an_arena() {
    let grammar = r#"
        %parse-param { arena: &'arena [String], seen: &mut Vec<&'input str>, total: std::rc::Rc<std::cell::Cell<usize>> }
        %token <&'input str> W /[a-z]+/
        %type <&'arena str> s
        %%
        s: W { seen.push($1); total.set($1.len()); arena[$1.len()].as_str() };"#;
    let body = r#"
        let (arena, mut seen, total) = (["x".to_owned(), "y".to_owned()], Vec::new(), std::rc::Rc::default());
        assert_eq!(parse("a", &arena, &mut seen, std::rc::Rc::clone(&total)).unwrap(), "y");
        let mut parser = Parser::new();
        parser.push(Token::W(""), &arena, &mut seen, total.clone()).unwrap();
        assert_eq!(parser.finish(&arena, &mut seen, total.clone()).unwrap(), "x");
        assert_eq!((seen, total.get()), (vec!["a", ""], 0));"#;
    Scratch::new().try_parser(grammar, &[], body);
}

#[test]
fn each_start_symbol_has_its_functions() {
    let grammar = r#"
        %start sum word tokens
        %token <u32> N /[0-9]+/
        %token <&'input str> W /[a-z]+/
        %type <u32> sum
        %type <&'input str> word
        %%
        sum: N | sum '+' N { $1 + $3 };
        word: W;
        tokens: %empty;"#;
    let body = r#"
        assert_eq!((parse("1+2").unwrap(), parse_sum("3").unwrap(), parse_word("ab").unwrap()), (3, 3, "ab"));
        assert_eq!(parse_word("1").unwrap_err().expected(), [TokenKind::W]);
        assert_eq!(parse_word_tokens([Token::W("c")]).unwrap(), "c");
        parse_tokens_("").unwrap();
        let mut parser = Parser::new_word();
        parser.push(Token::W("d")).unwrap();
        assert_eq!(parser.finish().unwrap(), "d");"#;
    Scratch::new().try_parser(grammar, &[], body);
}

#[test]
fn the_push_parser_reduces_without_waiting() {
    let grammar = r#"
        %parse-param { out: &mut Vec<u32> }
        %token <u32> N
        %%
        lines: %empty | lines N ';' { out.push($2); } | lines error ';' | lines 'q' { YYACCEPT; } | lines 'x' { YYABORT; };"#;
    let body = r#"
        let (mut parser, out) = (Parser::new(), &mut Vec::new());
        parser.push(Token::N(1), out).unwrap();
        parser.push(Token::Semicolon, out).unwrap();
        assert_eq!(*out, [1]);
        let error = parser.push(Token::Semicolon, out).unwrap_err();
        assert_eq!(error.to_string(), "token 3: unexpected ';', expected N, 'q', 'x' or end of input");
        assert!(!parser.is_finished());
        parser.push(Token::Q, out).unwrap();
        assert!(parser.is_finished());
        let (value, errors) = parser.finish_recovering(out);
        assert_eq!((value, errors.len()), (Some(()), 1));

        let mut parser = Parser::default();
        for token in [Token::X, Token::N(2)] {
            assert_eq!(parser.push(token, out).unwrap_err().kind(), ParseErrorKind::Aborted);
        }
        assert!(parser.finish(out).is_err());"#;
    for flags in [&[][..], &["--algorithm=lr1", "-Dlr.default-reduction=consistent"]] {
        Scratch::new().try_parser(grammar, flags, body);
    }
}

#[test]
fn yyaccept_gives_the_result_so_far() {
    let grammar = r#"
        %token <u32> N /[0-9]/
        %type <u32> sum
        %%
        sum: N | sum N { $1 + $2 } | sum '.' { YYACCEPT; } | sum '*' N { $$ = $1 * $3; YYACCEPT; } | sum N '(' stop { 0 } | stop { 0 };
        stop: '!' { YYACCEPT; };"#;
    let body = r#"
        assert_eq!(["12.((", "12*3((", "125(!"].map(|text| parse(text).unwrap()), [3, 9, 3]);
        assert_eq!(parse("!").unwrap_err().to_string(), "1:1: YYACCEPT came before there was a result");"#;
    Scratch::new().try_parser(grammar, &[], body);
}

#[test]
fn shorthand_builds_long_lists_on_a_short_stack() {
    let grammar = r#"
        %define parse.max-depth 8
        %token <u8> N /[0-9]/
        %type <(Option<u8>, Vec<u8>, Vec<u8>, usize)> s
        %%
        s: N? delimited('[', separated_list(',', N), ']') N+ ('a' | 'b')* { ($1, $2, $3, $4.len()) };"#;
    let body = r#"
        assert_eq!(parse("1[2,3]45aba").unwrap(), (Some(1), vec![2, 3], vec![4, 5], 3));
        assert_eq!(parse(&format!("[]{}", "7".repeat(100_000))).unwrap().2.len(), 100_000);"#;
    Scratch::new().try_parser(grammar, &[], body);
}

#[test]
fn the_trace_shows_the_reports_states_and_rules() {
    let grammar = "%% s: e | error 'n'; e: e '+' 'n' | 'n';";
    let body = "use Token::*; parse_tokens([N, Plus, Plus, N]).unwrap_err(); set_trace(false); parse_tokens([N]).unwrap();";
    let scratch = Scratch::new();
    insta::assert_snapshot!(scratch.try_parser(grammar, &["-t"], body).stderr);
    assert_eq!(scratch.try_parser(&format!("%define parse.trace {grammar}"), &[], body).stderr, "");
}

#[test]
fn a_c_grammar_gives_a_flat_tree() {
    let grammar = r#"
        %{
        #include <stdio.h>
        %}
        %union { char *name; struct node *node; }
        %parse-param { struct state *st }
        %token <name> W /[a-z]+/
        %skip / +/
        %type <node> list Token
        %%
        list: '(' { st->depth++; } Token* ')' end { $$ = cons($3, '}'); } | '(' error ')' { yyerrok; };
        Token: W { $$ = leaf($1); } | list;
        end: ;
        %%
        int main(void) { return yyparse(0); }"#;
    let body = r#"
        let text = " (a (b) ) ";
        let tree = parse(text).unwrap();
        assert_eq!(tree.to_string(), "(list '(' (Token W) (Token (list '(' (Token W) ')' (end))) ')' (end))");
        let root = tree.root();
        assert_eq!((root.kind(), root.text(text), root.children().len()), (NodeKind::list, "(a (b) )", 5));
        assert_eq!(root.child(2).map(|node| (node.kind(), node.text(text))), Some((NodeKind::Token_, "(b)")));
        let words = root.descendants().filter(|node| node.kind() == NodeKind::Token(TokenKind::W));
        assert_eq!(Vec::from_iter(words.map(|node| node.text(text))), ["a", "b"]);
        assert_eq!(parse_recovering("(a $ b)").0.unwrap().to_string(), "(list '(' error ')')");

        let deep = parse(&("(".repeat(100_000) + &")".repeat(100_000))).unwrap();
        assert_eq!(deep.to_string().matches("(list").count(), 100_000);"#;
    Scratch::new().try_parser(grammar, &["--tree"], body);
}
