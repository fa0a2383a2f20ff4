//! Shorthand and default types, in parsers that are compiled and run.

use crate::support::Scratch;

#[test]
fn shorthand_builds_typed_values() {
    let grammar = r#"
%token <u32> N /[0-9]+/ <&str> W /[a-z]+/
%skip / +/
%type <String> top
%rule parens(X): '(' X ')' ;
%rule trailing(SEP, X) <Vec<X>>: (X SEP)*[all] X?[last] { $all.extend($last); $all } ;
%%
top: "L" N* W+ '!'? ';'* { format!("{:?}", ($N, $W, $4, $5.len())) }
   | "S" parens(separated_list(',', W '=' N)) { format!("{:?}", $2) }
   | "T" delimited('[', trailing(',', option(W) N), ']') { format!("{:?}", $2) }
   | "G" <i64>('+' N { $2.into() } | '-' N[n] { -i64::from($n) })+ { format!("{:?}", $2) }
   | "P" preceded(':', N) terminated(W, ':') separated_pair(N, ':', W) pair(W, ':')
     { format!("{:?}", ($2, $3, $4, $5)) }
   | "C" separated_nonempty_list(',', N)[all] { $all.len().to_string() }
   ;
"#;
    let body = r#"
let long = format!("C 0{}", ",0".repeat(200_000));
for input in ["L a", "L 1 2 a b !;;", "S ()", "S (a=1, b=2)", "T [a 1, 2,]", "T [3]", "G +1 -2", "P :1 a: 2:b c:", &long] {
    println!("{}", parse(input).unwrap());
}
assert!(parse("L 1").is_err() && parse("S (a=1,)").is_err() && parse("C").is_err());"#;
    let expected = r#"([], ["a"], None, 0)
([1, 2], ["a", "b"], Some(()), 2)
[]
[("a", 1), ("b", 2)]
[(Some("a"), 1), (None, 2)]
[(None, 3)]
[1, -2]
(1, "a", (2, "b"), ("c", ()))
200001
"#;
    assert_eq!(Scratch::new().try_parser(grammar, &["-Werror,error=hints"], body).stdout, expected);
}

#[test]
fn a_classic_calculator_needs_no_more_types_than_in_c() {
    let grammar = r#"
%token NUM /[0-9]+/ TIMES /\*|x/ END_OF_LINE "\n"
%left '+'
%left TIMES
%%
input: %empty | input line ;
line: "\n" | exp "\n" { println!("{:?}", $1) } ;
exp: NUM | exp '+' exp { $$ = $1 + $3; } | exp TIMES exp { $1 * $3 } ;
"#;
    let (scratch, body) = (Scratch::new(), r#"parse("1+2x3\n\n4\n").unwrap();"#);
    assert_eq!(scratch.try_parser(grammar, &["-Werror,error=hints"], body).stdout, "7\n4\n");
    let flags = ["-Werror,error=hints", "-Dapi.value.type={f64}"];
    assert_eq!(scratch.try_parser(grammar, &flags, body).stdout, "7.0\n4.0\n");
}

#[test]
fn a_false_predicate_is_a_syntax_error() {
    let grammar = "%token <u8> N /[0-9]/\n%%\npair: N N %?{ $1 < $2 } '!' ;";
    let body = r#"assert!(parse("12!").is_ok() && parse("21!").is_err());"#;
    Scratch::new().try_parser(grammar, &["-Werror,error=hints"], body);
}

#[test]
fn a_trailing_list_is_the_same_under_every_algorithm_and_takes_no_stack() {
    let grammar = r#"
        %define parse.max-depth 40
        %token <u8> N /[0-9]+/
        %skip / +/
        %%
        top <(Vec<u8>, usize, Span)>
            : '[' trailing_list(',', N)[items] ']' trailing_list(('-' '>'), 'x')[marks]
              { ($items, $marks.len(), @items) };"#;
    let body = r#"
        let list = |text: &str| parse(text).map(|(items, marks, span)| (items, marks, span.range())).ok();
        assert_eq!(list("[ ]"), Some((vec![], 0, 1..1)));
        assert_eq!(list("[ 1 ] x"), Some((vec![1], 1, 2..3)));
        assert_eq!(list("[ 1, 2 , ] x -> x ->"), Some((vec![1, 2], 2, 2..8)));
        assert!(["[,]", "[1,,]", "[1 2]", "[] ->", "[] x -"].iter().all(|text| list(text).is_none()));
        assert_eq!(parse("[1,,]").unwrap_err().expected(), [TokenKind::N, TokenKind::RBracket]);
        assert_eq!(list(&format!("[{}]", "1,".repeat(100_000))).unwrap().0.len(), 100_000);"#;
    let scratch = Scratch::new();
    for algorithm in ["lalr", "glr", "ll1"] {
        scratch.try_parser(grammar, &["--algorithm", algorithm, "-Werror,error=hints"], body);
    }
    for algorithm in ["ielr", "ll1", "ll", "earley", "cyk", "backtrack"] {
        let parse =
            |text| scratch.lrgen_with_input(&["parse", "parser.y", "--algorithm", algorithm], text);
        parse("[1,2,] x").ok();
        parse("[1,,]").failed();
    }
    let body = r#"
        let tree = parse("[1,2,]").unwrap();
        let parts = Vec::from_iter(tree.root().children().map(|node| node.span().start));
        assert_eq!(parts, [0, 1, 2, 3, 4, 5]);"#;
    for algorithm in ["lalr", "ll1"] {
        scratch.try_parser(grammar, &["--tree", "-t", "--algorithm", algorithm], body);
    }
}

#[test]
fn ll1_sends_an_optional_last_separator_to_trailing_list() {
    let scratch = Scratch::new();
    scratch.write("g.y", "%token N\n%%\ns: '[' separated_list(',', N) ','? ']';");
    let error = scratch.lrgen(&["check", "g.y", "--algorithm=ll1"]).failed();
    assert!(error.contains("`trailing_list(',', N)`") && !error.contains("%expect"), "{error}");
}
