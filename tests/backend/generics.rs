//! `%generics`, compiled and run under each algorithm.

use crate::support::Scratch;
use crate::support::engines::{ALL_AND_CODE, LR, Program, rustc_errors};

const TREES: &str = r#"
    use std::cell::{Cell, OnceCell};

    pub struct Arena<T>([OnceCell<T>; 16], Cell<usize>);

    impl<T> Arena<T> {
        pub fn new() -> Self { Self(std::array::from_fn(|_| OnceCell::new()), Cell::new(0)) }
        pub fn alloc(&self, value: T) -> &T { self.0[self.1.replace(self.1.get() + 1)].get_or_init(|| value) }
    }

    pub trait Make: std::fmt::Debug { fn make(at: std::ops::Range<usize>) -> Self; }
    impl Make for () { fn make(_: std::ops::Range<usize>) {} }
    impl Make for usize { fn make(at: std::ops::Range<usize>) -> usize { at.start } }

    #[derive(Debug)]
    #[allow(dead_code)]
    pub enum Expr<'a, 'input, A: Make> { Name(&'input str, A), Pair(&'a Self, &'a Self, A) }

    pub trait Algebra<'input> {
        type Value;
        fn name(&mut self, text: &'input str) -> Self::Value;
        fn add(&mut self, left: Self::Value, right: Self::Value) -> Self::Value;
    }

    pub struct Lengths;
    impl Algebra<'_> for Lengths {
        type Value = usize;
        fn name(&mut self, text: &str) -> usize { text.len() }
        fn add(&mut self, left: usize, right: usize) -> usize { left + right }
    }

    pub struct Names;
    impl<'input> Algebra<'input> for Names {
        type Value = Vec<&'input str>;
        fn name(&mut self, text: &'input str) -> Self::Value { vec![text] }
        fn add(&mut self, left: Self::Value, right: Self::Value) -> Self::Value { [left, right].concat() }
    }"#;

const ARENA: &str = r"
    %{ use crate::{Arena, Expr, Make}; %}
    %generics { 'a, 'input: 'a, A: Make }
    %parse-param { arena: &'a Arena<Expr<'a, 'input, A>> }
    %token <&'input str> NAME /[a-z]+/
    %skip / /
    %%
    expr <&'a Expr<'a, 'input, A>>
        : NAME              { arena.alloc(Expr::Name($1, A::make(@1.range()))) }
        | '+' expr expr     { arena.alloc(Expr::Pair($2, $3, A::make(@$.range()))) }
        | '(' expr+ ')'     { $2.pop().ok_or(std::fmt::Error)? }
        ;";

/// The values are of an associated type, and one alternative is a tail call under LL(1).
const ALGEBRA: &str = r"
    %{ use crate::Algebra; %}
    %generics { B: Algebra<'input> + ?Sized }
    %parse-param { algebra: &mut B }
    %token <B::Value> NAME /[a-z]+/ { algebra.name(yytext) }
    %skip / /
    %%
    sum <B::Value>: NAME | '+' sum sum { algebra.add($2, $3) } ;";

#[test]
fn trees_borrow_and_are_generic() {
    let mut program = Program::new(TREES);
    let body = r#"
        let (text, plain, placed) = (String::from("+ a (x bc)"), crate::Arena::new(), crate::Arena::new());
        assert_eq!(format!("{:?}", parse::<()>(&text, &plain).unwrap()), "Pair(Name(\"a\", ()), Name(\"bc\", ()), ())");
        let tree: &crate::Expr<usize> = parse_tokens(Lexer::new(&text), &placed).unwrap();
        assert_eq!(format!("{tree:?}"), "Pair(Name(\"a\", 2), Name(\"bc\", 7), 0)");
        assert!(parse_recovering("+ a", &plain).0.is_none());"#;
    program.add(ALL_AND_CODE, ARENA, body);
    let body = r#"
        let arena = crate::Arena::new();
        let mut parser = Parser::<usize>::new();
        Lexer::new("+ a b").for_each(|token| parser.push(token, &arena).unwrap());
        assert!(matches!(parser.finish(&arena), Ok(crate::Expr::Pair(_, crate::Expr::Name("b", 4), 0))));"#;
    program.add(&["lalr", "glr"], ARENA, body);
    let body = r#"
        assert_eq!(parse("+ + a bc def", &mut crate::Lengths).unwrap(), 6);
        assert_eq!(parse("+ a + b c", &mut crate::Names).unwrap(), ["a", "b", "c"]);
        let boxed: &mut dyn crate::Algebra<Value = usize> = &mut crate::Lengths;
        assert_eq!(parse_tokens([Token::Plus, Token::NAME(1), Token::NAME(2)], boxed).unwrap(), 3);"#;
    program.add(ALL_AND_CODE, ALGEBRA, body).run();
}

#[test]
fn every_kind_of_parameter_reaches_every_kind_of_code() {
    let mut program = Program::new("");
    // No type names `N`, `LOUD` or `'e`, and only a bound names `'x`.
    let grammar = r#"
        %generics { 'e, 'x, T, const N: usize, F: for<'y> Fn(&'y str) -> usize, const LOUD: bool
                    where T: std::str::FromStr<Err: std::fmt::Debug> + Into<u64> + PartialEq<&'x str> }
        %generics { T: Copy }
        %parse-param { measure: F, log: &'e mut Vec<u64> }
        %initial-action { log.push(N as u64); }
        %token <T> NUM /[0-9]+/
        %token <usize> WORD /[a-z]+/ { yytext.len() * N }
        %skip / /
        %%
        s <[u64; N]>: NUM { log.push($1.into()); } WORD { [$1.into() + (measure("ab") + $3) as u64 + LOUD as u64; N] } ;
        %%
        #[derive(Clone, Copy, Debug)]
        pub struct Digit(pub u8);
        impl std::str::FromStr for Digit {
            type Err = std::num::ParseIntError;
            fn from_str(text: &str) -> Result<Self, Self::Err> { text.parse().map(Self) }
        }
        impl From<Digit> for u64 { fn from(digit: Digit) -> u64 { digit.0.into() } }
        impl PartialEq<&str> for Digit { fn eq(&self, _: &&str) -> bool { false } }"#;
    let body = r#"
        let mut log = Vec::new();
        assert_eq!(parse::<Digit, 2, _, true>("7 abc", |text| text.len(), &mut log).unwrap(), [16, 16]);
        assert_eq!(log, [2, 7]);
        assert_eq!(format!("{:?}", Token::NUM(Digit(1)).clone()), "NUM(Digit(1))");"#;
    program.add(ALL_AND_CODE, grammar, body);

    // A lifetime without bounds belongs to one `push`, not to the parser.
    let grammar = "%generics { 'e, T: Default } %parse-param { seen: &'e mut Vec<T> }
        %% s: ('a' { seen.push(T::default()); })+ ;";
    let body = "
        let (mut parser, mut seen) = (Parser::new(), Vec::<u8>::new());
        for count in 1..3 {
            parser.push(Token::A, &mut seen).unwrap();
            assert_eq!(seen.len(), count);
        }
        parser.finish(&mut seen).unwrap();";
    program.add(LR, grammar, body);

    let grammar = r"%generics { T: From<u8> + Clone + Ord + std::ops::Sub<Output = T> }
        %glr-parser %expect 1
        %token <u8> N /[0-9]/
        %% e <T>: N { $1.into() } | e '-' e %merge <larger> { $1 - $3 } ;
        %% fn larger<T: Ord>(a: T, b: T) -> T { a.max(b) }";
    program.add(&["glr"], grammar, r#"assert_eq!(parse::<i64>("1-2-3").unwrap(), 2);"#);

    // So many rules that their effects are a table of functions.
    let rules: String =
        (0..310).map(|n| format!("| \"k{n};\" s s s {{ $2 + $3 + $4 + T::from({n}) }}")).collect();
    let grammar = format!(
        "%generics {{ 'a, T: From<u16> + std::ops::Add<Output = T> + 'a }} %skip / /
         %parse-param {{ unit: &'a u16, other: &str }}
         %% s <T>: 'u' {{ T::from(*unit + other.len() as u16) }} {rules};"
    );
    program.add(
        &["lalr"],
        &grammar,
        r#"assert_eq!(parse::<u32>("k300; u u u", &1, "x").unwrap(), 306);"#,
    );

    // An undeclared lifetime, in the lexer.
    let grammar = "%parse-param { names: &'n [String] } %token <&'n str> NAME /[0-9]/ { &names[yytext.parse::<usize>()?] }
        %% s <&'n str>: NAME;";
    program
        .add(&["lalr"], grammar, r#"assert_eq!(parse("0", &["a".into()]).unwrap(), "a");"#)
        .run();
}

#[test]
fn a_mistake_in_a_bound_shows_its_line() {
    let scratch = Scratch::new();
    let grammar = "%generics {\n'a,\nA: Default,\nB: Clnoe\n}\n%%\ns <A>: 'a' { A::default() };";
    for algorithm in ["lalr", "glr", "ll1"] {
        let errors = rustc_errors(&scratch, grammar, algorithm);
        assert!(!errors.is_empty());
        assert!(errors.iter().all(|error| error.contains("B: Clnoe, // g.y:4")), "{errors:#?}");
    }
    let errors =
        rustc_errors(&scratch, "%generics { A }\n%%\ns <A>: 'a' { A::default() };", "lalr");
    assert!(matches!(&errors[..], [only] if only.contains("// g.y:3")), "{errors:#?}");
}
