//! Actions under `%tree`, which have no values.

use super::MACROS;
use crate::support::engines::{ALL, ALL_AND_CODE, LR, Program};

const LOGGING: &str = r#"%tree %parse-param { log: &mut Vec<String> } %flatten item word
    %token <&'input str> NAME /[a-z]+/ %token <u8> N /[0-9]+/ %skip / +/
    %%
    file: { log.push("begin".into()); } item*[items] { log.push(format!("{:?}", @$.range())); } ;
    item: word { log.push("word".into()); }
        | '(' NAME[head] { log.push($head.into()); } (N[numbers] { log.push($1.to_string()); })*
          item[tail] ')' { log.push(format!("{} {:?}", $head, @tail.range())); } %as Call ;
    word: NAME %as Word ;"#;

#[test]
fn actions_see_tokens_and_spans_and_leave_the_tree_as_it_is() {
    let mut program = Program::new(MACROS);
    program.add(
        ALL_AND_CODE,
        LOGGING,
        r#"let (text, mut log) = ("(f 1 2 (g x)) y", Vec::new());
        let tree = parse(text, &mut log).unwrap();
        assert_eq!(log.join(","), "begin,f,1,2,g,word,g 10..11,f 7..12,word,0..15");
        assert_eq!(tree.to_string(), "(file (item '(' NAME N N (item '(' NAME (item NAME) ')') ')') (item NAME))");
        let Some(ast::Item::Call(call)) = ast::File::cast(tree.root()).unwrap().items().next() else { panic!() };
        assert_eq!([texts!(text, call.head()), texts!(text, call.numbers()), texts!(text, views call.tail())], ["f", "1 2", "(g x)"]);
        assert!(parse("(f 1", &mut log).is_err());

        // No part of the old tree stands in for its actions.
        log.clear();
        assert!(tree.reparse("(f 1 2 (g x)) z", 14..15, 1, &mut log).1.is_empty());
        assert_eq!(log.len(), 10);"#,
    );
    program.add(
        &["lalr", "glr", "code"],
        &format!("%define parse.recovery repair {LOGGING}"),
        r#"let mut log = Vec::new();
        let (tree, errors) = parse_recovering("(f 1 (g x", &mut log);
        assert_eq!((errors.len(), &*log.join(",")), (1, "begin,f,1,g,word,g 8..9,f 5..9,0..9"));
        assert_eq!(tree.unwrap().to_string(), "(file (item '(' NAME N (item '(' NAME (item NAME) ')') ')'))");"#,
    );
    program.add(
        ALL,
        r#"%tree %token <u8> N /[0-9]+/ %skip / +/ %inline small
        %% s: small* '.' { if @1.start > 0 { YYABORT; } }; small: N { if $1 > 9 { yyreport("too large"); } };"#,
        r#"let (tree, errors) = parse_recovering("1 22 3.");
        assert_eq!(tree.unwrap().to_string(), "(s N N N '.')");
        assert_eq!(Vec::from_iter(errors.iter().map(|it| it.span().range())), [2..4]);
        assert!(parse_recovering(" 1.").0.is_none());"#,
    );
    program.run();
}

#[test]
fn after_a_split_only_the_actions_of_the_winner_run() {
    let mut program = Program::new(MACROS);
    program.flags.clear();
    let grammar = r#"%tree %parse-param { log: &mut Vec<String> } %flatten item cast call
        %token <&'input str> NAME /[a-z]+/ %skip / +/ %expect-rr 1
        %% file: item*; item: cast | call;
        cast: '(' { log.push("cast".into()); } NAME ')' NAME[operand] ';' { log.push($operand.into()); };
        call: '(' { log.push("call".into()); } NAME[callee] ')' ';' { log.push($callee.into()); };"#;
    let body = |text: &str| {
        format!(
            r#"let mut log = Vec::new();
            let tree = parse_recovering("{text}", &mut log).0.unwrap();
            assert_eq!(log.join(" "), "cast b call c");
            assert_eq!(tree.to_string(), "(file (item '(' NAME ')' NAME ';') (item '(' NAME ')' ';'))");"#
        )
    };
    program.add(&["glr"], grammar, &body("(a) b; (c);"));
    program.add(&["glr"], &format!("%define parse.recovery repair {grammar}"), &body("(a b; (c);"));
    program.run();
}

#[test]
fn an_action_or_a_predicate_may_refuse_its_rule() {
    let mut program = Program::new(MACROS);
    let grammar = |item: &str| {
        format!(
            "%tree %token <u8> N /[0-9]+/ %skip / +/ %% s: line*; line: item ';' | error ';'; item: {item};"
        )
    };
    let body = r#"let text = "1 2; 4 3; 5 6;";
        let tree = parse_recovering(text).0.unwrap();
        assert_eq!(tree.to_string(), "(s (line (item N N) ';') (line error ';') (line (item N N) ';'))");
        assert_eq!(shown!(tree.leaves().filter(|it| it.is_dropped()), text), "dropped:4|dropped:3");
        assert_eq!(String::from_iter(tree.leaves().map(|it| it.text(text))), text);"#;
    program.add(LR, &grammar("N N { if $1 > $2 { YYERROR; } }"), body);
    program.add(&["lalr"], &grammar("N N %?{ $1 < $2 }"), body);
    program.add(&["lalr"], &grammar("N %?{ $1 != 4 } N"), body);
    program.add(
        &["lalr", "ll1"],
        "%tree %token <u8> N /[0-9]/ %% s: N %?{ $1 > 0 } N[last];",
        r#"assert_eq!(texts!("12", ast::S::cast(parse("12").unwrap().root()).unwrap().last()), "2");
        assert!(parse("02").is_err());"#,
    );
    program.run();
}

#[test]
fn an_action_steers_the_scanner() {
    let mut program = Program::new(MACROS);
    program.scratch.write(
        "s.l",
        r#"%option rewind
%%
"typedef"  return TYPEDEF;
[a-z]+     { return if types.contains(&yytext) { Token::TYPE } else { Token::NAME(yytext) }; }
";"        return ';';
" "        ;
"#,
    );
    let grammar = r#"%tree %lexer "s.l" %parse-param { types: &mut Vec<&'input str> }
        %token <&'input str> NAME %token TYPE TYPEDEF
        %% file: decl*; decl: TYPEDEF NAME { types.push($2); } ';' | TYPE NAME ';';"#;
    let expected = r#""(file (decl TYPEDEF NAME ';') (decl TYPE NAME ';'))""#;
    let valid = r#"parse("typedef t; t x;", &mut Vec::new()).unwrap().to_string()"#;
    program.add(ALL_AND_CODE, grammar, &format!("assert_eq!({valid}, {expected});"));
    program.run();
}
