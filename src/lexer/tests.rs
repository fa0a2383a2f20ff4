use super::{DEAD, Dfa, Scanner};
use crate::diagnostics::{Style, render};
use crate::options::Purpose;
use crate::pipeline::Job;
use crate::support::hash::HashMap;
use crate::support::random::Random;

const FLEX: &str = r##"%{
use std::fmt;
%}
%option caseless stack prefix="x"
%token <f64> NUM
%field { depth: usize = 0 }
%x COMMENT STR
D     [0-9]
NAME  [[:alpha:]_]{-}[x]\p{Greek}?({D}|é){0,3}
%%
  /* the rules */
^"#"{NAME}$     return DIRECTIVE;
{D}+/\.\.       |
{D}+(?-i:e)\x41 return Token::NUM(yytext.parse()?);
(?x: a | b )+/c*d { BEGIN COMMENT; yymore(); }
<COMMENT,STR>{
  "*/"          { let f = |x| { return x }; yy_pop_state(); yyless(f(1)); }
  <<EOF>>       return Err("open");
}
<*>.|\n         return yytext[0];
%%
fn f() {}
"##;

const C: &str = r##"%{
#include <stdio.h>
#if defined(A) && B > 1
#define T(x, rest...) return T_ ## x
#else
#define T(x, ...) { note(#x, ## __VA_ARGS__); return T_ ## x; }
#endif
#define YY_USER_ACTION column += yyleng;
enum mode { ONE, TWO = ONE + 2 } mode;
static struct { const char *name; int token; } words[] = { { "if", IF }, { 0, NAME } };
static int column, *other = 0;
namespace n { int find(const char *text) {
  for (int i = 0; i < sizeof(words) / sizeof(*words); ++i) if (!strcmp(words[i].name, text)) return words[i].token;
  return (int) NAME; } }
%}
%x S
%%
  int depth = 0;
[a-z]+  { std::vector<int> v{1}; if (!fits(yytext) && column > 1) goto bad; return n::find(yytext); bad: yyerror("é"); }
"("     { switch (YY_START) { case S: depth++; default: yy_push_state(S); break; } T(OPEN); }
<S>'    { int c; do { c = input(); } while (c && c != '\''); unput(c); mode = c ? ONE : TWO; }
<S>.    { try { f([&](int a) { return a; }); } catch (...) { throw 1; } yyless(yyleng - 1); REJECT; }
<<EOF>> { if (mode == TWO) yyterminate(); return p::make_END(loc); }
%%
int yywrap(a) int a; { return 1; }
"##;

const PATTERNS: &str = r#"%token <f64> NUM /[0-9]+(\.[0-9]{1,3})?/
%token <usize> NAME /(?i)[a-zé&&[^q]]+?x|\u{3b1}*b/ { yytext.len() }
%skip /\/\*(?s:.)*?\*\/|\s+/
%%
s: NUM NAME "let" '+';
"#;

/// Every stage that follows reading, with its messages rendered.
fn build(text: &str, is_flex: bool, purpose: Purpose) -> (Option<Scanner>, String) {
    let mut job = Job::default();
    job.options.max_states = 5_000;
    let file = job.sources.add("test".into(), text.into());
    let scanner = if is_flex {
        job.scanner_alone(file, purpose).ok()
    } else {
        job.grammar(file, purpose).ok().and_then(|spec| job.scanner_of(&spec, purpose).ok()?)
    };
    if let Some(scanner) = scanner.as_ref().filter(|_| is_flex) {
        if scanner.lexicon.refusals.is_empty() {
            crate::backend::lexer::alone(scanner).print(&job.sources, &[]);
        }
        crate::report::dfa::Text { scanner, sources: &job.sources }.to_string();
    }
    let messages = job.diagnostics.take();
    (scanner, messages.iter().map(|message| render(message, &job.sources, Style::Plain)).collect())
}

fn of_patterns(patterns: &[&str]) -> (Option<Scanner>, String) {
    let line = |(index, pattern)| format!("%token T{index} /{pattern}/\n");
    let text: String = patterns.iter().enumerate().map(line).collect();
    build(&(text + "%%\ns: T0;"), false, Purpose::Inspect)
}

/// The length of the first token.
fn longest(dfa: &Dfa, text: &str) -> Option<usize> {
    let (mut state, mut best) = (dfa.entries[0], None);
    for (at, c) in text.char_indices() {
        state = dfa.row(state)[dfa.alphabet.class_of(c as u32) as usize];
        best = if dfa.accepts[state as usize] == 0 { best } else { Some(at + c.len_utf8()) };
    }
    best
}

/// Moore's algorithm.
fn distinct_states(dfa: &Dfa) -> usize {
    let (mut blocks, mut count) = (dfa.accepts.clone(), 0);
    loop {
        let mut numbers = HashMap::default();
        let refined = (DEAD..dfa.state_count() as u32).map(|state| {
            let row = Vec::from_iter(dfa.row(state).iter().map(|&next| blocks[next as usize]));
            let fresh = numbers.len() as u32;
            *numbers.entry((blocks[state as usize], row)).or_insert(fresh)
        });
        blocks = refined.collect();
        if std::mem::replace(&mut count, numbers.len()) == numbers.len() {
            return count;
        }
    }
}

#[test]
fn no_two_states_are_equivalent() {
    let mut random = Random::new(1);
    let mut merged = 0;
    for _ in 0..200 {
        let parts = ["a", "b", "[ab]", "c*", "(ab|cb)", "(a|bc)+", "[bc]{1,3}", "(ac)?", "|b"];
        let mut pattern =
            || "a".to_owned() + &String::from_iter((0..5).map(|_| *random.pick(&parts)));
        let scanner = of_patterns(&[&pattern(), &pattern()]).0.unwrap();
        assert_eq!(distinct_states(&scanner.dfa), scanner.dfa.state_count());
        merged += scanner.states_before_minimizing + 1 - scanner.dfa.state_count();
    }
    assert!(merged > 100);
}

#[test]
fn a_lazy_pattern_stops_where_the_regex_crate_would() {
    for (pattern, text, length) in [
        (r"<(?s:.)*?>", "<a\n>b>", Some(4)),
        (r"<.*>", "<a>b>", Some(5)),
        (r"a+?", "aaa", Some(1)),
        (r"a.*?b+", "acbbcb", Some(4)),
        (r"a.{2,4}?b", "abbbbb", Some(4)),
        (r"<.*?>", "<a", None),
    ] {
        assert_eq!(longest(&of_patterns(&[pattern]).0.unwrap().dfa, text), length, "{pattern}");
    }
}

#[test]
fn unicode_classes_cost_no_states() {
    let scanner = of_patterns(&["[0-9a-f]{32}", r"\w+"]).0.unwrap();
    assert_eq!(scanner.dfa.state_count(), 35);
    let scanner = of_patterns(&[r"\p{L}{1,10}"]).0.unwrap();
    assert_eq!((scanner.dfa.state_count(), scanner.dfa.alphabet.count), (12, 2));
    assert_eq!(longest(&scanner.dfa, "aé語𝒜→"), Some(10));
}

#[test]
fn a_limit_names_its_pattern() {
    for (pattern, limit) in
        [("[ab]*a[ab]{20}", "5000 states"), ("((x{999}){999}){999}", "NFA states")]
    {
        let (scanner, messages) = of_patterns(&["[a-z]+", pattern, "[0-9]+"]);
        assert!(
            scanner.is_none() && messages.contains(limit) && messages.contains(pattern),
            "{messages}"
        );
    }
}

#[test]
fn huge_scanners_are_refused() {
    let doubling: String = (0..60).map(|n| format!("A{} {{A{n}}}{{A{n}}}\n", n + 1)).collect();
    let chain: String = (0..5000).map(|n| format!("A{} {{A{n}}}\n", n + 1)).collect();
    for (text, limit) in [
        (format!("A0 a\n{doubling}%%\n{{A60}} ;"), "too large"),
        (format!("A0 a\n{chain}%%\n{{A5000}} ;"), "nests more than"),
        (format!("%%\n{}a ;", "(".repeat(100_000)), "nests more than"),
        (format!("%%\na{} ;", "*".repeat(100_000)), "too many repetitions"),
        (format!("%%\n{}", "<*>{\n".repeat(1000)), "nest more than"),
        ("%%\na{4294967296} ;".into(), "invalid count"),
    ] {
        let (scanner, messages) = build(&text, true, Purpose::Rust);
        assert!(
            scanner.is_none() && messages.contains(limit) && messages.len() < 2000,
            "{limit}: {messages}"
        );
    }
}

#[test]
fn damaged_c_gives_a_lexer_that_runs_or_an_error() {
    let mut random = Random::new(3);
    let words = Vec::from_iter(C.split_inclusive([' ', '(', ')', ';', ',', '\n']));
    let mut built = 0;
    for round in 0..200 {
        let mut text = words.clone();
        for _ in 0..round % 4 {
            let at = random.below(text.len());
            text[at] = if random.below(2) == 0 { "" } else { words[random.below(words.len())] };
        }
        let text = text.concat();
        let outcome = std::panic::catch_unwind(|| {
            let scanner = build(&text, true, Purpose::Inspect).0?;
            #[cfg(feature = "cli")]
            {
                use std::ops::ControlFlow::{Break, Continue};
                // Damage can make a scanner that returns tokens for ever, as it would in C.
                let mut events = 0..100;
                let _ = crate::interpret::scan::Interpreter::new(&scanner)
                    .run(&mut "if a('é'b".as_bytes(), &mut |_, _, _| {
                        events.next().map_or(Break(()), |_| Continue(()))
                    });
            }
            Some(scanner)
        });
        built += usize::from(outcome.unwrap_or_else(|_| panic!("on:\n{text}")).is_some());
    }
    assert!(built > 100);
}

#[test]
fn damaged_files_give_a_lexer_or_an_error() {
    let mut random = Random::new(2);
    let scraps = Vec::from_iter(
        r#"%% { } ( ) [ ] < > " ' \ / | ^ $ * /* é {D} {-} [: \p{ %{ (? return Token:: BEGIN <<EOF>> \u{"#
            .split(' ')
            .chain(["\n", " "]),
    );
    let mut built = 0;
    for round in 0..1000 {
        let is_flex = round % 4 != 0;
        let mut text: Vec<char> = if is_flex { FLEX } else { PATTERNS }.chars().collect();
        for _ in 0..if round < 2 { 0 } else { 1 + random.below(3) } {
            let at = random.below(text.len() + 1);
            let end = text.len().min(at + random.pick(&[0, 0, 1, 1, 1, 3, 20, 1000]));
            text.splice(
                at..end,
                if random.below(3) == 0 { "" } else { random.pick(&scraps) }.chars(),
            );
        }
        let text = String::from_iter(text);
        let purpose = [Purpose::Rust, Purpose::Rust, Purpose::Inspect][round % 3];
        let outcome = std::panic::catch_unwind(|| build(&text, is_flex, purpose));
        let (scanner, messages) = outcome.unwrap_or_else(|_| panic!("on:\n{text}"));
        assert!(
            scanner.is_some() || round >= 2 && (messages.contains("error") || !is_flex),
            "{text}\n{messages}"
        );
        built += usize::from(scanner.is_some());
    }
    assert!(built > 100);
}
