//! GLR parsers, compiled and run, and `gen parse --algorithm glr`.

mod first;
use crate::support::{Scratch, repo};

fn read(path: &str) -> String {
    std::fs::read_to_string(repo(path)).unwrap()
}

#[test]
fn c_statements_keep_both_readings_only_where_both_fit() {
    let body = r#"
        let kinds = |text: &str| {
            let (stmts, errors) = parse_recovering(text);
            let words = stmts.iter().flatten().map(|stmt| format!("{stmt:?}").split('(').next().unwrap().to_owned());
            Vec::from_iter(words.chain(errors.iter().map(ParseError::to_string))).join(" ")
        };
        assert_eq!(kinds("T * x; T (x); T x; a + b; T (*x)[2], y + 1; T (x)[]; { return; }"), "Either Either Decl Expr Expr Decl Block");
        let name = |name| Box::new(Expr::Name(name));
        let pointer = Declarator::Pointer(Box::new(Declarator::Name("x")));
        let decl = Decl { is_typedef: false, ty: "T", declarators: vec![(pointer, Some(Expr::Name("y")))] };
        let expr = Expr::Binary(Box::new(Expr::Binary(name("T"), '*', name("x"))), '=', name("y"));
        assert_eq!(parse("T * x = y;").unwrap(), [Stmt::Either(decl, expr)]);

        // Only a declaration takes `]` here, and only an expression takes `+`.
        assert_eq!(kinds("T (x)[; a;"), "Invalid Expr 1:7: unexpected ';', expected \"name\", \"number\", '-', '*', '(', ']' or '&'");
        assert_eq!(kinds("a; T * x $ y; T * z;"), "Expr Invalid Either 1:10: unexpected character '$', expected '=', '+', '-', '*', '/', '(', '[', ';' or ','");"#;
    Scratch::new().try_parser(&read("grammars/c-ambiguity.y"), &["-Werror"], body);
}

/// What `a` is shows only at the end of its line.
const LINES: &str = r#"
    %{
    /// Neither `Clone` nor `Default`.
    #[derive(Debug, PartialEq)] pub struct Text(pub String);
    %}
    %glr-parser
    %define parse.max-depth 50
    %start lines line
    %parse-param { log: &mut Vec<String> }
    %initial-action { log.push("start".into()); }
    %token <Text> W /[A-Z]+/ { Text(yytext.into()) }
    %skip / +/
    %type <Text> line left right marked
    %type <Vec<Text>> lines
    %%
    lines: %empty { Vec::new() }
         | lines line { $$.push($2); }
         | lines error ';' { $$.push(Text(format!("error {:?}", @2.range()))); yyerrok; };
    line: W left W* 'l' ';' { log.push("line".into()); Text(format!("{} {} {:?}", $1.0, $2.0, @$.range())) }
        | W right <usize>{ $1.0.push('!'); $2.0.len() } marked W* 'r' ';' { Text(format!("{} {} {} {}", $1.0, $3, $4.0, $5.len())) };
    left: 'a' { log.push("left".into()); Text(format!("{:?}", @1.range())) }
        | 'e' { YYERROR; } | 'f' { Err::<Text, _>("failed")? } | 'q' { YYACCEPT; } | 'a' W* parens { Text(String::new()) };
    right: 'a' { log.push("right".into()); Text($<Text>0.0.to_lowercase()) }
         | ('e' | 'f' | 'q') { Text(String::new()) };
    parens: '(' | '(' parens;
    marked: %empty { Text(format!("{:?}", @$.range())) };"#;

#[test]
fn deferred_actions_run_once_and_see_what_they_would_in_lr() {
    let body = r#"
        let run = |text: &str| {
            let mut log = Vec::new();
            let (lines, errors) = parse_recovering(text, &mut log);
            let lines = Vec::from_iter(lines.into_iter().flatten().map(|line| line.0));
            format!("{} / {} / {}", lines.join(", "), log[1..].join(" "), Vec::from_iter(errors.iter().map(ParseError::to_string)).join(", "))
        };
        assert_eq!(run(" X a Y l; XY a Z Z r;"), "X 3..4 1..9, XY! 2 14..14 2 / left line right / ");
        assert_eq!(run("X a Y ; X a l;"), "error 0..7, X 10..11 8..14 / left line / 1:7: unexpected ';', expected W, 'l', 'r' or '('");
        assert_eq!(run("X e Y l; X e r;"), "error 0..7, X! 0 12..12 0 /  / ");
        assert_eq!(run("X f Y l; X a l;"), " /  / 1:3: failed");
        assert_eq!(run("X a l; X q Y l; ???"), "X 2..3 0..6 / left line / ");
        assert_eq!(run(&format!("X a Y {} l;", "(".repeat(60))), " /  / 1:53: the input is nested too deeply");
        assert_eq!(parse_line("X a r;", &mut Vec::new()).unwrap().0, "X! 1 3..3 0");

        let (mut parser, mut log) = (Parser::new(), Vec::new());
        let mut seen = Vec::new();
        for token in [Token::W(Text("X".into())), Token::A, Token::W(Text("Y".into())), Token::L, Token::Semicolon] {
            parser.push(token, &mut log).unwrap();
            seen.push(log.join(" "));
        }
        assert_eq!(seen, ["start", "start", "start", "start left", "start left line"]);
        assert_eq!(parser.finish(&mut log).unwrap(), [Text("X 1..2 0..5".into())]);"#;
    Scratch::new().try_parser(LINES, &[], body);
}

#[test]
fn an_unsettled_ambiguity_shows_its_span_and_two_readings() {
    let grammar = r#"
        %glr-parser
        %token N /[0-9]/
        %skip /\s+/
        %%
        s: '[' e ']' | 'c' cycle | 'd' mixed | 'r' ranked | 'k' cut;
        e: e '+' e | N | '(' e ')';
        cycle: cycle | N;
        mixed: N %dprec 1 | one;
        ranked: N N %dprec 1 | one N %dprec 1 | N one %dprec 2;
        cut: cut %dprec 1 | N %dprec 2;
        one: N;"#;
    let body = r#"
        let error = parse("[\n (1 + 2 + 3) ]").unwrap_err();
        assert_eq!((error.kind(), error.span().range()), (ParseErrorKind::Ambiguous, 4..13));
        assert_eq!(error.to_string(), "2:3: ambiguous e at 4..13: it reads as (e (e e '+' e) '+' (e N)) and as (e e '+' (e e '+' (e N)))");
        let message = |text: &str| parse(text).unwrap_err().message().to_string();
        assert_eq!(message("c 1"), "ambiguous cycle at 2..3: it reads as (cycle N) and as (cycle (cycle 2..3))");
        assert_eq!(message("d 1"), "ambiguous mixed at 2..3: it reads as (mixed (one N)) and as (mixed N)");
        assert_eq!(parse("r 1 2").unwrap().to_string(), "(s 'r' (ranked N (one N)))");
        assert_eq!(parse("k 1").unwrap().to_string(), "(s 'k' (cut N))");
        let nested = format!("[1+2+{}3{}]", "(".repeat(20_000), ")".repeat(20_000));
        for text in [format!("[1{}]", "+1".repeat(60)), nested] {
            assert!(message(&text).starts_with("ambiguous e at 1..") && message(&text).len() < 600);
        }"#;
    Scratch::new().try_parser(grammar, &["--tree"], body);
}

#[test]
fn merge_builds_each_shared_phrase_once_and_drops_every_value() {
    let grammar = r#"
        %{
        pub type Count = (f64, std::rc::Rc<()>);
        fn sum(first: Count, second: Count) -> Count { (first.0 + second.0, first.1) }
        %}
        %glr-parser
        %parse-param { calls: &mut usize }
        %token <Count> N
        %type <Count> e
        %%
        e: e '+' e %merge <sum> { *calls += 1; ($1.0 * $3.0, $3.1) }
         | e '/' e %merge <sum> { if $3.0 > 1.0 { Err("no")? } $1 }
         | e '-' e %merge <sum> { if $1.0 > 1.0 { YYERROR; } $3 }
         | e '*' e { $1 }
         | error %merge <sum> { (1.0, Default::default()) }
         | N;"#;
    let body = r#"
        let tally = std::rc::Rc::new(());
        let operand = || Token::N((1.0, tally.clone()));
        let chain = |n| std::iter::once(operand()).chain((0..n).flat_map(|_| [Token::Plus, operand()]));
        let catalan = |n| (0..n).fold(1.0, |c, k| c * f64::from(4 * k + 2) / f64::from(k + 2));
        for n in [1, 2, 5, 40] {
            let mut calls = 0;
            let count = parse_tokens(chain(n), &mut calls).unwrap().0;
            assert!((count / catalan(n) - 1.0).abs() < 1e-9, "{n}: {count}");
            assert_eq!(calls as u32, n * (n + 1) * (n + 2) / 6);
        }
        let mut endings = std::collections::HashSet::new();
        for word in 0..5u32.pow(4) {
            let operator = |at| [Token::Plus, Token::Slash, Token::Minus, Token::Star, operand()][(word / 5u32.pow(at) % 5) as usize].clone();
            let tokens = std::iter::once(operand()).chain((0..4).flat_map(|at| [operator(at), operand()]));
            endings.insert(parse_tokens(tokens, &mut 0).err().map(|error| error.kind()));
            assert_eq!(std::rc::Rc::strong_count(&tally), 1);
        }
        assert_eq!(endings.len(), 5, "{endings:?}");"#;
    Scratch::new().try_parser(grammar, &[], body);
}

/// Counts the bytes that are allocated, and the most at any time.
const ALLOCATOR: &str = r#"
use std::alloc::{GlobalAlloc, Layout, System};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
static NOW: AtomicUsize = AtomicUsize::new(0);
static PEAK: AtomicUsize = AtomicUsize::new(0);
struct Counting;
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        PEAK.fetch_max(NOW.fetch_add(layout.size(), Relaxed) + layout.size(), Relaxed);
        unsafe { System.alloc(layout) }
    }
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        NOW.fetch_sub(layout.size(), Relaxed);
        unsafe { System.dealloc(block, layout) }
    }
}
#[global_allocator]
static ALLOCATOR: Counting = Counting;
fn peak(work: impl FnOnce()) -> usize {
    PEAK.store(0, Relaxed);
    work();
    PEAK.load(Relaxed)
}"#;

/// Two stacks that both stay alive take linear memory, and short splits take none that lasts.
fn long_inputs(scratch: &Scratch, tokens: usize, operators: usize, optimisation: &str) {
    let short_splits = "%glr-parser %% s: | s x 'a' 'c' | s y 'a' 'd'; x: 'b'; y: 'b';";
    scratch.write("short.y", short_splits).lrgen(&["short.y"]).ok();
    for (name, module) in [("not-lr", "not_lr.rs"), ("ambiguous", "ambiguous.rs")] {
        let path = repo(&format!("tests/textbook/{name}.y"));
        scratch.lrgen(&[path.to_str().unwrap(), "--algorithm=glr", "-o", module]).ok();
    }
    let main = format!(
        "mod ambiguous; mod not_lr; mod short; {ALLOCATOR}
        fn main() {{
            use not_lr::Token::{{A, D}};
            let [half, whole] = [{tokens} / 2, {tokens}].map(|n| peak(|| not_lr::parse_tokens(std::iter::repeat_n(A, n).chain([D])).unwrap()));
            assert!(whole <= 3 * half && whole < 1000 * {tokens}, \"{{half}} {{whole}}\");

            let line = [short::Token::B, short::Token::A, short::Token::D];
            let [few, many] = [10, {tokens} / 3].map(|n| peak(|| short::parse_tokens(std::iter::repeat_n(line, n).flatten()).unwrap()));
            assert_eq!(few, many);

            use ambiguous::Token::{{N, Plus}};
            let error = ambiguous::parse_tokens(std::iter::repeat_n([N, Plus], {operators}).flatten().chain([N])).unwrap_err();
            assert_eq!((error.kind(), error.span().range()), (ambiguous::ParseErrorKind::Ambiguous, 0..2 * {operators} + 1));
        }}"
    );
    scratch.write("main.rs", main);
    scratch.run("rustc", &["--edition=2024", "-Dwarnings", optimisation, "main.rs"], "").ok();
    scratch.run(scratch.path.join("main"), &[], "").ok();
}

#[test]
fn memory_is_linear_in_a_split_and_constant_across_splits() {
    long_inputs(&Scratch::new(), 40_000, 30, "-Copt-level=0");
}

#[test]
#[ignore = "needs an optimised build"]
fn a_million_tokens_and_two_hundred_operators() {
    let scratch = Scratch::new();
    long_inputs(&scratch, 1_000_000, 200, "-O");
    let count = |name: &str, algorithm: &str, input: &str| {
        let path = repo(&format!("tests/textbook/{name}.y"));
        let args = ["parse", path.to_str().unwrap(), "--tokens", "--count", algorithm];
        scratch.lrgen_with_input(&args, input).ok()
    };
    assert_eq!(count("not-lr", "--algorithm=glr", &("a ".repeat(1_000_000) + "d")), "1\n");
    let sum = "n + ".repeat(200) + "n";
    assert_eq!(
        count("ambiguous", "--algorithm=glr", &sum),
        count("ambiguous", "--algorithm=earley", &sum)
    );
}

fn compile_everywhere(compiler: &str) {
    let scratch = Scratch::new();
    let unit_merge = "%{ fn value(_: (), _: ()) {} %} %glr-parser %token <&'input str> N %% e: e e %merge <value> | N;";
    scratch.write("unit.y", unit_merge).lrgen(&["unit.y"]).ok();
    scratch.lrgen(&["unit.y", "--tree", "-o", "tree.rs"]).ok();
    scratch.write("lines.y", LINES).lrgen(&["lines.y", "-t"]).ok();
    scratch.write("c.y", read("grammars/c-ambiguity.y")).lrgen(&["c.y"]).ok();
    scratch.write("bare.rs", "#![no_std]\n#![forbid(unsafe_code)]\nmod unit;\npub mod tree;");
    scratch.write("included.rs", "include!(\"lines.rs\");\npub mod c;");
    for (edition, root) in [("2021", "bare.rs"), ("2024", "included.rs")] {
        let args =
            ["--edition", edition, "-Dwarnings", "--crate-type=lib", "--emit=metadata", root];
        scratch.run(compiler, &args, "").ok();
    }
}

#[test]
fn compiles_without_a_warning_in_every_setting() {
    compile_everywhere("rustc");
}

#[test]
#[ignore = "needs clippy"]
fn draws_no_warning_from_clippy() {
    compile_everywhere("clippy-driver");
}

#[test]
fn a_grammar_without_conflicts_gets_the_lr_parser() {
    let (scratch, json) = (Scratch::new(), repo("grammars/json.y"));
    let code = |algorithm| scratch.lrgen(&[json.to_str().unwrap(), algorithm, "-o", "-"]).ok();
    assert!(code("--algorithm=glr") == code("--algorithm=lalr"));
}

#[test]
fn gen_parse_applies_precedence_and_dprec_and_traces_the_tops() {
    let scratch = Scratch::new();
    let grammar = "%glr-parser %start s e %left '+'\n%%\ns: a 'x' %dprec 1 | b 'x' %dprec 2; a: e; b: e; e: e '+' e | e '*' e | 'n';";
    scratch.write("g.y", grammar);
    let parse = |flags: &[&str], input: &str| {
        scratch.lrgen_with_input(&[&["parse", "g.y", "--tokens"], flags].concat(), input)
    };
    assert_eq!(
        parse(&["--format=sexp"], "n + n + n x").ok(),
        "(s (b (e (e (e 'n') '+' (e 'n')) '+' (e 'n'))) 'x')\n"
    );
    assert_eq!(parse(&["--count"], "n * n * n * n x").ok(), "5\n");
    assert_eq!(parse(&["--count", "--start=e"], "n * n * n").ok(), "2\n");
    insta::assert_snapshot!(parse(&["--trace", "--format=sexp"], "n x").ok());
    assert!(parse(&[], "n n").failed().contains("expected one of: '+' 'x' '*'"));
}
