//! `%inline`, and the optional parts that gen writes out by itself.

use crate::support::Scratch;

#[test]
fn inlined_operators_rank_by_their_own_precedence() {
    let grammar = r#"
        %token <i64> N /[0-9]+/
        %left '+' '-'
        %left '*' '/'
        %precedence NEG
        %right '^'
        %inline op sign binary
        %rule binary(OP) <i64>: e OP e { $2($1, $3).ok_or("out of range")? };
        %%
        e <i64>: binary(op) | sign e { $1 * $2 } | N;
        sign <i64>: '-' %prec NEG { -1 } | '+' %prec NEG { 1 };
        op <fn(i64, i64) -> Option<i64>>
            : '+' { i64::checked_add } | '-' { i64::checked_sub }
            | '*' { i64::checked_mul } | '/' { i64::checked_div }
            | '^' { |a, b| a.checked_pow(b as u32) };"#;
    let body = r#"
        let values = ["1+2*3", "8-2-1", "2^3^2", "-2^2", "-2+3", "8/-2/2"].map(|text| parse(text).unwrap());
        assert_eq!(values, [7, 5, 512, -4, 1, -2]);
        assert_eq!(parse("1+2/0+3").unwrap_err().span().range(), 2..5);"#;
    for algorithm in ["lalr", "glr"] {
        Scratch::new().try_parser(
            grammar,
            &["-Werror,error=hints", "--algorithm", algorithm],
            body,
        );
    }
}

#[test]
fn an_inlined_symbol_has_no_node_in_a_tree() {
    let grammar = "%skip / /\n%inline op\n%%\ns: 'a' op 'a';\nop: '+' | '-' '-';";
    let body = r#"
        let tree = parse("a--a").unwrap();
        assert_eq!(tree.root().children().count(), 4);"#;
    for algorithm in ["lalr", "ll1"] {
        Scratch::new().try_parser(grammar, &["--tree", "--algorithm", algorithm], body);
    }
}

#[test]
fn recovery_and_values_under_the_rule_work_beside_written_out_parts() {
    let grammar = r#"
        %token <u8> N /[0-9]/
        %inline small
        %%
        all <Vec<u8>>: %empty { vec![] } | all N line ';' { $1.push($3); $1 } | all error ';' | all stop;
        line <u8>: '+'? small { $0 + $2 } | '+' '+' { 0 } | '+'? '+' '+' '!' { 1 };
        small <u8>: N { if $1 > 5 { YYERROR; } $1 };
        stop: '.' { YYACCEPT };"#;
    let body = r#"
        let (value, errors) = parse_recovering("12;1+9;3+4;1++;1+++!;.?");
        assert_eq!((value, errors.len()), (Some(vec![3, 7, 0, 1]), 0));"#;
    Scratch::new().try_parser(grammar, &["-Werror,error=hints"], body);
}

/// The section of the report that lists them, and the messages.
fn written_out(scratch: &Scratch, grammar: &str) -> (String, String) {
    let run = scratch.write("g.y", grammar).lrgen(&["check", "g.y", "-v", "--report-file=-"]);
    let section = run.stdout.split("Rules written out\n\n").nth(1).unwrap_or_default();
    let rules = section.split("\n\n").next().unwrap().lines().map(str::trim);
    (Vec::from_iter(rules).join("; "), run.stderr)
}

#[test]
fn only_the_parts_that_conflict_are_written_out() {
    let scratch = Scratch::new();
    for (grammar, expected) in [
        ("%%\nt: 'L' | '&' 'L'? t | '!' 'L'?;", "t: '&' 'L'? t  (as 2 3)"),
        (
            "%token name\n%%\ns: e | e '(' name ';';\ne: name | call;\ncall: e (':' name)? '(' ')';",
            "call: e (':' name)? '(' ')'  (as 5 6)",
        ),
        ("%%\ns: 'a'? 'b'? 'c' | 'b' 'd' | 'c' 'e';", "s: 'a'? 'b'? 'c'  (as 1 2 3 4)"),
        ("%%\ns: 'a'* 'b' | 'a'+ 'c';", "s: 'a'* 'b'  (as 1 2)"),
        (
            "%%\ns: separated_list(',', 'a') 'b' | 'b' 'c';",
            "s: separated_list(',', 'a') 'b'  (as 1 2)",
        ),
        (
            "%left 'i'\n%left '+'\n%%\ne: 'n' | e '+' e | e '!'? 'i' e;\n%left '!';",
            "e: e '!'? 'i' e  (as 3 4)",
        ),
        (
            "%expect 1\n%%\ns: e | s e;\ne: p;\np: 'n' | '(' e ')' | p (':' 'n')? '(' ')';",
            "p: p (':' 'n')? '(' ')'  (as 6 7)",
        ),
        (
            "%precedence P\n%precedence '('\n%%\ns: e | s e;\ne: p %prec P;\np: 'n' | '(' e ')' | p ':'? '(' ')';",
            "p: p ':'? '(' ')'  (as 6 7)",
        ),
        ("%expect 1\n%%\ns: 'i' s | 'i' s 'e' s | 'a'? 'b' | 'b' 'c';", "s: 'a'? 'b'  (as 3 4)"),
        ("%expect 1\n%%\ns: 'a'? 'b' | 'b' 'c' | 'x' 'a'?;", ""),
        ("%glr-parser\n%expect 1\n%%\ns: 'a'? 'b' | 'b' 'c' | 'x' 'a'?;", ""),
    ] {
        let grammar = &format!("%define lr.write-out true\n{grammar}");
        assert_eq!(written_out(&scratch, grammar), (expected.into(), String::new()), "{grammar}");
    }
}

#[test]
fn a_conflict_with_another_cause_stays_as_it_is_written() {
    let scratch = Scratch::new();
    for (grammar, expected) in [
        ("%%\ns: 'a'? 'a'?;", ""),
        ("%%\ns: 'x' | 'i' s ('e' s)?;", ""),
        ("%%\ns: 'a'* 'b' | 'a' 'a' 'c';", ""),
        ("%token <u8> A\n%%\ns: A? { f($1); } 'b' | 'b' 'c';", ""),
        ("%%\ns: 'x' 'a'? 'a'? | 'y' 'a'? 'a' 'b';", "s: 'y' 'a'? 'a' 'b'  (as 2 3)"),
    ] {
        let (rules, messages) = written_out(&scratch, grammar);
        assert_eq!(rules, expected, "{grammar}");
        assert!(messages.contains("shift/reduce conflict"), "{grammar}\n{messages}");
    }
    let many = String::from_iter(('a'..='z').map(|c| format!("'{c}'? ")));
    let (rules, messages) = written_out(&scratch, &format!("%%\ns: {many} '!' | '!' '!';"));
    assert!(rules.is_empty() && messages.contains("shift/reduce conflict"), "{messages}");
}

#[test]
fn an_ambiguity_is_settled_as_the_rules_are_written() {
    let scratch = Scratch::new();
    for (rules, input, tree) in [
        ("s: s? 'w' | 'z' s;", "z w w", "(s (s? (s 'z' (s (s?) 'w'))) 'w')"),
        ("s: 'w'? | a | 'w'?; a: 'w';", "w", "(s (a 'w'))"),
        ("s: 'z'? 'w' | 'x' s? | s? 'w' 'w';", "x w", "(s 'x' (s? (s ('z'?) 'w')))"),
    ] {
        scratch.write("g.y", format!("%%\n{rules}"));
        let run = scratch.lrgen_with_input(&["parse", "g.y", "--format", "sexp"], input);
        assert_eq!(run.ok().trim(), tree, "{rules}");
    }
}

#[test]
fn precedence_takes_no_sentence_from_a_rule_that_is_written_out() {
    let scratch = Scratch::new();
    let parse = |grammar: &str, input: &str| {
        scratch.write("g.y", grammar).write("in", input);
        scratch.lrgen(&["parse", "g.y", "in", "--tokens", "--format", "sexp"])
    };
    for (grammar, input) in [
        ("%left 'y'\n%%\ns: 'y'* 'x' | 'y' 'y'*;", "y y"),
        ("%left 'x'\n%%\ns: a 'x' 'z';\na: 'x'? 'x';", "x x x z"),
        ("%left 'i' 'e'\n%%\ns: 'x' | 'i' s ('e' s)?;", "i x e x"),
        ("%left '.'\n%%\ns: '.' '.'? s* | '(' ')';", ". ."),
        ("%right 'd'\n%nonassoc 'a'\n%%\ns: e 'a' s? | e;\ne: 'd'? 'a' e | 'c' 'd' | 'd';", "d a"),
    ] {
        let run = parse(grammar, input);
        assert!(run.stdout.starts_with("(s "), "{grammar}\n{}", run.stderr);
        assert!(written_out(&scratch, grammar).1.contains("conflict"), "{grammar}");
    }
    // It still ranks operators, and confirms a shift.
    let grammar = "%left '&'\n%left '~'\n%left '!'\n%%\ne: 'n' | e '&' e | e '~' e ('!' 'n')?;";
    assert!(!written_out(&scratch, grammar).1.contains("[-Wconflicts"));
    assert_eq!(parse(grammar, "n ~ n & n").stdout, "(e (e (e 'n') '~' (e 'n')) '&' (e 'n'))\n");
}

#[test]
fn where_writing_out_trades_inputs_a_hint_names_the_setting() {
    let scratch = Scratch::new();
    let rules = "%precedence P\n%precedence '('\n%%
s: e | s e;\ne: p %prec P;\np: 'n' | '(' e ')' | p ':'? '(' ')';";
    scratch.write("g.y", rules);
    insta::assert_snapshot!(scratch.lrgen(&["check", "g.y", "-Werror"]).stderr);
    for (value, takes_call) in [("auto", true), ("true", true), ("false", false)] {
        let define = format!("-Dlr.write-out={value}");
        let parse = |input| scratch.lrgen_with_input(&["parse", "g.y", &define], input).code;
        assert_eq!([parse("n()") == Some(0), parse("n(n)") == Some(1)], [takes_call; 2], "{value}");
    }
}

#[test]
fn a_part_that_has_to_stay_holds_back_no_other() {
    let grammar = r#"%token NAME %inline name %%
        stmt: '@'* "async"? "def" NAME | "async"? "with" named | "match" named ':' | op ';';
        named: op | name ":=" op;
        op: "await"? primary | '-' op;
        primary: name | primary '(' ')' | '(' named ')';
        name: NAME | "match";"#;
    let (rules, messages) = written_out(&Scratch::new(), grammar);
    assert!(rules.contains("stmt: '@'* \"async\"? \"def\" NAME"), "{rules}");
    assert!(messages.contains("`\"await\"?`") && !messages.contains("`'@'*`"), "{messages}");
}

#[test]
fn parts_may_be_generic_and_report_errors_of_the_grammars_type() {
    let grammar = r#"
        %{
        #[derive(Debug, PartialEq)]
        pub enum Fault { Syntax, Number(u8) }
        impl From<ParseError> for Fault { fn from(_: ParseError) -> Self { Self::Syntax } }
        %}
        %generics { A: From<u8> }
        %error-type { Fault }
        %token <u8> N /[0-9]/
        %inline item
        %%
        all <Vec<A>>: item '!'? item '.' { vec![$1, $3] } | item N '?' { vec![$1] };
        item <A>: N {
            if $1 == 8 { yyreport(Fault::Number(8)); }
            if $1 == 9 { Err(Fault::Number(9))?; }
            A::from($1)
        };"#;
    let body = r#"
        assert_eq!(parse::<u32>("1!2."), Ok(vec![1, 2]));
        assert_eq!(parse::<u32>("19."), Err(Fault::Number(9)));
        assert_eq!(parse_recovering::<u32>("82."), (Some(vec![8, 2]), vec![Fault::Number(8)]));"#;
    for algorithm in ["lalr", "glr"] {
        Scratch::new().try_parser(grammar, &["--algorithm", algorithm], body);
    }
}

#[test]
fn a_nonterminal_may_have_the_name_of_a_built_in_rule() {
    let grammar = "%inline list option\n%%\ns: list option 'c'?;\nlist: 'a'* ';';\noption: 'b';";
    let run = Scratch::new().write("g.y", grammar).lrgen(&["check", "g.y", "--report-file=-"]);
    let report = run.ok();
    assert!(report.contains("1 s: 'a'* ';' 'b' 'c'?\n"), "{report}");
}
