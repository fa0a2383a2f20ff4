//! States as code against the tables alone: one grammar compiled both ways must do the same, to
//! the order of its reads, actions and drops.

use crate::support::random::Random;
use crate::support::{Scratch, repo};

/// Values that tell of their making and their end.
const PROLOGUE: &str = r#"%{
use crate::{Value, note, value};
%}
%token <Value> A /a/ { value(format!("a{}", yyspan.start)) }
%token <&'input str> B /b+/
%token <u8> N /[0-9]+/
%skip / +/
"#;

const MAIN: &str = r#"
use std::cell::RefCell;
thread_local!(static LOG: RefCell<Vec<String>> = RefCell::default());
#[derive(Debug)]
pub struct Value(String);
impl Drop for Value {
    fn drop(&mut self) { note(format!("drop {}", self.0)); }
}
pub fn note(text: String) { LOG.with_borrow_mut(|log| log.push(text)); }
pub fn value(text: String) -> Value { note(format!("make {text}")); Value(text) }

/// A parse that fails drops what is left in an order of its own.
fn story(outcome: String, has_failed: bool) -> (String, Vec<String>) {
    let mut log = LOG.take();
    let count = |word| log.iter().filter(|line| line.starts_with(word)).count();
    assert_eq!(count("make"), count("drop"), "{log:?}");
    if has_failed {
        let kept = log.iter().rposition(|line| !line.starts_with("drop")).map_or(0, |at| at + 1);
        log[kept..].sort();
    }
    (outcome, log)
}

macro_rules! run {
    ($parser:ident, $text:expr) => {[false, true].map(|from_tokens| {
        let (value, errors) = match from_tokens {
            false => $parser::parse_recovering($text),
            true => $parser::parse_tokens_recovering($parser::Lexer::new($text).inspect(|_| note("read".into()))),
        };
        let errors = Vec::from_iter(errors.iter().map(|error| (error, error.expected())));
        let (outcome, has_failed) = (format!("{value:?} {errors:?}"), value.is_none());
        drop(value);
        story(outcome, has_failed)
    })};
}

/// Tries each way to go on from each text that has no error yet, and follows a few of them far.
macro_rules! compare {
    ($code:ident, $tables:ident) => {{
        let (mut texts, mut seed, mut count) = (vec![String::new()], 1u32, 0);
        for _ in 0..40 {
            let mut longer = Vec::new();
            for text in texts.iter().flat_map(|text| ["", "a", " bb ", "7 ", "999 ", ",", "(", ")", "+", "?"].map(|word| format!("{text}{word}"))) {
                assert_eq!(run!($code, &text), run!($tables, &text), "{text:?} in {}", stringify!($code));
                let errors = $tables::parse_recovering(&text).1;
                LOG.take();
                seed = seed.wrapping_mul(1664525).wrapping_add(1013904223);
                let is_open = errors.iter().all(|error| error.span().start == text.len());
                if is_open && !text.is_empty() || seed >> 28 == 0 {
                    longer.push((seed >> 8, text));
                }
                count += 1;
            }
            longer.sort();
            texts = longer.into_iter().take(4).map(|text| text.1).chain([String::new()]).collect();
        }
        count
    }};
}
"#;

fn random_grammar(random: &mut Random) -> String {
    const TOKENS: [&str; 7] = ["A", "B", "N", "','", "'('", "')'", "'+'"];
    let (names, has_spans, recovers) =
        (["s", "t", "u", "v"], random.below(2) == 0, random.below(3) == 0);
    let mut text = format!("{PROLOGUE}%type <Value> s t u\n");
    text +=
        *random.pick(&["", "", "%define parse.max-depth 30\n", "%define lr.type canonical-lr\n"]);
    text += *random.pick(&[
        "",
        "%left '+'\n",
        "%define parse.error explained\n",
        "%nonassoc '+' ','\n",
        "%initial-action { note(\"go\".into()); }\n",
    ]);
    text += "%%\ns: s ',' t | '(' s ')' { $2 };\n";
    for (index, lhs) in names.iter().enumerate() {
        for rule in 0..2 + random.below(3) {
            let (mut line, mut shown) = (format!("{lhs}:"), String::new());
            for position in 1..=*random.pick(&[0, 1, 1, 2, 2, 3, 3, 4]) {
                let symbol = match random.below(14) {
                    0 if recovers => "error",
                    1 if position > 1 && rule > 0 => "{ note(format!(\"mid {:?}\", &mut $1)); }",
                    _ if rule == 0 => random.pick(&TOKENS),
                    0..7 => random.pick(&TOKENS),
                    _ => random.pick(&names),
                };
                let has_value = |symbol: &str| ["A", "B", "N", "s", "t", "u"].contains(&symbol);
                let first_has_value = line.split(' ').nth(1).is_some_and(has_value);
                line += &format!(
                    " {}",
                    if symbol.starts_with('{') && !first_has_value { "A" } else { symbol }
                );
                if has_value(symbol) && random.below(4) > 0 {
                    shown += &format!(", &${position}");
                }
                if has_spans && random.below(2) == 0 {
                    shown += &format!(", @{position}.range()");
                }
            }
            let span = if has_spans { ", @$.range(), @0.end" } else { "" };
            let text_of = format!(
                "format!(\"{{:.60}}\", format!(\"{{:?}}\", ({index}, {rule}{span}{shown})))"
            );
            let check =
                if random.below(12) == 0 { "if text.len() % 3 == 0 { Err(\"no\")?; }" } else { "" };
            let result = if *lhs == "v" { "note(text);" } else { "value(text)" };
            text += &format!("{line} {{ let text = {text_of}; {check} {result} }};\n");
        }
    }
    text
}

/// The same with lists, where the code can take the parse back after a split. Two rules are alike
/// but for their last token, so that some splits have just one winner.
fn random_glr_grammar(random: &mut Random) -> String {
    let splits = "t: '+' left B N { $2 } | '+' right B A { $2 } | '+' '(' items ')' { $3 };
        left: A; right: A { value(format!(\"right {:?}\", @$.range())) };
        items: %empty { value(\"none\".into()) } | items u ',' { value(format!(\"{:.60}\", $1.0.clone() + &$2.0)) };";
    let grammar = random_grammar(random);
    format!("%glr-parser\n%type <Value> left right items\n{grammar}{splits}")
}

fn compare_on_random_grammars(
    grammar: fn(&mut Random) -> String,
    seed: u64,
    count: usize,
    flags: &[&str],
) {
    let (scratch, mut random) = (Scratch::new(), Random::new(seed));
    let (mut modules, mut body, mut found) = (String::new(), String::new(), 0);
    while found < count {
        scratch.write(&format!("g{found}.y"), grammar(&mut random));
        let generate = |form: &str| {
            let (define, output) = (format!("-Dlr.states={form}"), format!("{form}{found}.rs"));
            scratch.lrgen(&[&format!("g{found}.y"), &define, "-o", &output])
        };
        // Some reduce for ever, or leave the code no room.
        if generate("code").code == Some(0) {
            generate("tables").ok();
            // The texts are short, so after a split the code is made to take over at once.
            let (name, calm) = (format!("code{found}.rs"), "const CALM_ELEMENTS: u32 = 1");
            let code = scratch.read(&name);
            assert_eq!(code.contains(&format!("{calm}2;")), code.contains("struct Glr"));
            scratch.write(&name, code.replace(&format!("{calm}2;"), &format!("{calm};")));
            modules += &format!("mod code{found};\nmod tables{found};\n");
            body += &format!("count += compare!(code{found}, tables{found});\n");
            found += 1;
        }
    }
    let main = format!(
        "{modules}{MAIN}\nfn main() {{ let mut count = 0;\n{body}println!(\"{{count}}\"); }}"
    );
    scratch
        .write("main.rs", main)
        .run("rustc", &[&["--edition=2024", "main.rs"], flags].concat(), "")
        .ok();
    let texts: usize = scratch.run(scratch.path.join("main"), &[], "").ok().trim().parse().unwrap();
    assert!(texts > 800 * count, "{texts}");
}

#[test]
fn code_and_tables_agree_on_random_grammars() {
    compare_on_random_grammars(random_grammar, 1, 2, &[]);
}

#[test]
#[ignore = "slow"]
fn code_and_tables_agree_on_many_random_grammars() {
    compare_on_random_grammars(random_grammar, 2, 20, &[]);
    compare_on_random_grammars(random_grammar, 3, 2, &["-O"]);
}

#[test]
#[ignore = "slow"]
fn code_and_tables_agree_on_random_glr_grammars() {
    compare_on_random_grammars(random_glr_grammar, 4, 6, &[]);
}

#[test]
fn the_code_takes_a_glr_parse_back_after_a_split() {
    let grammar = r#"
        %{
        /// Whether a function for `items`, and not the table driver, has called the action.
        fn mark() -> char {
            let calls = std::backtrace::Backtrace::force_capture().to_string();
            if calls.contains("YyAscent::item") { 'c' } else { 't' }
        }
        %}
        %glr-parser %expect-rr 1 %define lr.states code %define parse.max-stack 1000000
        %token NAME /[a-z]/ LET "let" %contextual LET %skip / /
        %type <String> items item
        %%
        items: %empty { String::new() } | items item { $1 + &$2 };
        item: NAME ';' { mark().into() }
            | "let" NAME ';' { mark().into() }
            | '(' kind ')' NAME ';' { "K".into() }
            | '(' value ')' ';' { "V".into() }
            | '{' items '}' { format!("{{{}}}", $2) }
            | error ';' { "E".into() };
        kind: NAME;
        value: NAME;"#;
    let body = r#"
        // The tables keep the parse for the first twelve elements after a split.
        let (calm, t) = ("a;".repeat(11), "t".repeat(11));
        let text = format!("a; (a) b; {calm} a; let b; {{ a; (a); {calm} a; }} a;");
        assert_eq!(parse(&text).unwrap(), format!("cK{t}cc{{cV{t}c}}c"));
        let text = format!("(a); {calm} a; a a; {calm} a; a;");
        let (value, errors) = parse_recovering(&text);
        assert_eq!(value.unwrap(), format!("V{t}cE{t}cc"));
        assert_eq!((errors.len(), errors[0].span().start), (1, 33));
        assert_eq!(errors[0].expected(), [TokenKind::Semicolon]);"#;
    Scratch::new().try_parser(grammar, &[], body);
}

/// `form` is how the states of `mod code` are run.
fn json_both_ways(scratch: &Scratch, form: &str, flags: &[&str]) {
    let grammar = repo("grammars/json.y");
    for (module, form) in [("code.rs", form), ("tables.rs", "tables")] {
        scratch
            .lrgen(&[grammar.to_str().unwrap(), &format!("-Dlr.states={form}"), "-o", module])
            .ok();
    }
    let main = r#"
        mod code;
        mod tables;
        fn check(text: &str) -> bool {
            macro_rules! show { ($result:expr) => {
                $result.map(|value| format!("{value:?}")).map_err(|error| format!("{error:?} {:?}", error.expected()))
            } }
            let outcome = show!(tables::parse(text));
            assert_eq!(show!(code::parse(text)), outcome, "{text}");
            outcome.is_ok()
        }
        fn main() {
            let text = "\u{feff} {\"a\": [1, 2.5e3, {}, [ ], \"\\n\"],\r\n\t\"é\" : {\"b\":null}} ";
            assert!(check(text));
            for (at, _) in text.char_indices() {
                for other in ["", ",", "]", "}", ":", "1", "\"", "?", "\0"] {
                    check(&format!("{}{other}{}", &text[..at], &text[at..]));
                    check(&format!("{}{other}", &text[..at]));
                }
            }
            // Past some depth the tables take over, and at theirs the parse ends.
            let nested = |depth| format!("{}7{}", "[0,".repeat(depth), "]".repeat(depth));
            assert!((1..1333).step_by(37).all(|depth| check(&nested(depth))));
            assert_eq!((1330..1336).filter(|&depth| check(&nested(depth))).count(), 4);
            let small = std::thread::Builder::new().stack_size(32 << 10);
            let deep = small.spawn(|| code::parse(&"[".repeat(100_000)).err().map(|error| error.kind()));
            assert_eq!(deep.unwrap().join().unwrap(), Some(code::ParseErrorKind::TooDeep));
        }"#;
    let flags = [&["--edition=2024", "-Dwarnings", "main.rs"], flags].concat();
    scratch.write("main.rs", main).run("rustc", &flags, "").ok();
    scratch.run(scratch.path.join("main"), &[], "").ok();
}

#[test]
fn errors_and_limits_are_those_of_the_tables() {
    json_both_ways(&Scratch::new(), "code", &[]);
}

#[test]
fn an_optimised_build_has_the_code_by_default() {
    let scratch = Scratch::new();
    json_both_ways(&scratch, "auto", &["-O"]);
    assert!(scratch.read("code.rs").contains("impl YyAscent"));
    assert!(!scratch.read("tables.rs").contains("YyAscent"));
}

#[test]
fn large_values_stay_off_the_threads_stack() {
    let grammar = "%define lr.states code\n%skip / /\n%type <[u8; 20_000]> s\n%%\ns: '(' s s ')' { $2 } | 'x' { [7; 20_000] };";
    let body = r#"
        let text = format!("{}x{}", "(x".repeat(300), ")".repeat(300));
        assert_eq!(parse(&text).unwrap()[0], 7);"#;
    Scratch::new().try_parser(grammar, &[], body);
}

#[test]
fn code_that_is_asked_for_and_cannot_be_had_is_refused_by_name() {
    let scratch = Scratch::new();
    for (declarations, rules, reason) in [
        ("", "s: 'a' { YYACCEPT; } | s 'b';", "uses a macro of yacc's"),
        ("%define parse.trace", "s: 'a' | s 'b';", "only the tables have a trace"),
        ("%define parse.max-depth 2", "s: 'a' | '(' s ')';", "leaves it no room"),
    ] {
        scratch.write("g.y", format!("{declarations}\n%%\n{rules}")).lrgen(&["g.y"]).ok();
        let error = scratch.lrgen(&["g.y", "-Dlr.states=code"]).failed();
        assert!(error.contains(reason), "{error}");
    }
}

#[test]
fn a_written_out_rule_with_spans_can_be_code() {
    let grammar = "%define lr.states code\n%skip / /\n%inline op\n%left '+'\n%%
        e <String>: e op e { format!(\"({} {:?} {})\", $1, @2.range(), $3) } | 'n' { \"n\".into() };
        op: '+';";
    let body = r#"assert_eq!(parse("n + n  + n").unwrap(), "((n 2..3 n) 7..8 n)");"#;
    Scratch::new().try_parser(grammar, &[], body);
}

#[test]
fn the_span_under_a_rule_can_lie_in_another_function() {
    let grammar = "%skip / /\n%%
        s <Vec<Span>>: '(' s ')' { $2 } | '[' t ']' { $2 } | t;
        t <Vec<Span>>: ('-' '!')? '-' u { $3.push(@1); $3 } | 'x' { vec![@0] };
        u <Vec<Span>>: 'y' { vec![] } | '{' t '}' { $2 };";
    let body = r#"
        let spans = |text| Vec::from_iter(parse(text).unwrap().into_iter().map(|it| (it.start, it.end)));
        assert_eq!(spans(" -y"), [(0, 0)]);
        assert_eq!(spans("( -y)"), [(1, 1)]);
        assert_eq!(spans("([ -!-{ - {  x}}])"), [(10, 11), (7, 7), (3, 5)]);"#;
    for form in ["-Dlr.states=code", "-Dlr.states=tables"] {
        Scratch::new().try_parser(grammar, &[form], body);
    }
}
