//! A repair is an edit of the text: the lexer reads what follows as it would in the repaired text.

use crate::support::engines::Program;
use crate::support::random::Random;
use crate::support::{Scratch, repo};

const SETTINGS: &str = "%tree %define parse.error explained %define parse.recovery repair";

/// What a random grammar's lexer has, besides its plain tokens.
#[derive(Clone, Copy, PartialEq)]
enum Lexing {
    Contextual,
    Layout,
    /// Start conditions, with plain actions.
    Conditions,
    /// Fields that Rust actions change, and the layout's tokens too.
    Fields,
}

/// Line ends count only outside brackets, and `-` is a sign where no operand comes before it.
const WITH_FIELDS: &str = r#"%option rewind
%field { depth: usize }
%field { after_operand: Flag }
%%
"if"      { self.after_operand = Flag(false); return IF; }
"on"      return ON;
[a-z]+    { self.after_operand = Flag(true); return NAME; }
"-"       { if std::mem::take(&mut self.after_operand.0) { return '-'; } return SIGN; }
"("       { self.depth += 1; self.after_operand = Flag(false); return '('; }
")"       { self.depth = self.depth.saturating_sub(1); self.after_operand = Flag(true); return ')'; }
";"       { self.after_operand = Flag(false); if self.depth == 0 { return ';'; } }
[=,:]     { self.after_operand = Flag(false); return yytext[0]; }
" "       ;
%%
#[derive(Clone, Default)]
pub struct Flag(bool);
"#;

/// Between `<` and `>`, letters are `TEXT`, and `{` leads back to code.
const WITH_CONDITIONS: &str = r#"%x MARKUP
%%
"if"            return IF;
"on"            return ON;
[a-z]+          return NAME;
"<"             { yy_push_state(MARKUP); return '<'; }
"}"             { yy_pop_state(); return '}'; }
[-=,:;()]       return yytext[0];
<MARKUP>[a-z]+  return TEXT;
<MARKUP>"{"     { yy_push_state(INITIAL); return '{'; }
<MARKUP>">"     { yy_pop_state(); return '>'; }
<*>[ \n]        ;
"#;

/// A grammar of statements and expressions, with a random choice of their forms.
fn draw(random: &mut Random, lexing: Lexing, scanner: &str) -> String {
    let mut some = |forms: &[&str]| {
        let chosen = forms.iter().filter(|_| random.below(3) > 0);
        String::from_iter(chosen.map(|form| format!(" | {form}")))
    };
    let statements = some(&["NAME '=' e END", "\"if\" e ':' BODY", "\"on\" NAME (',' NAME)* END"]);
    let atoms = some(&["atom '(' separated_list(',', e) ')'", "'(' e ',' e ')'", "'(' ')'"]);
    let keywords = "%token IF \"if\" ON \"on\"";
    let patterns = format!("{keywords} %token NAME /[a-z]+/");
    let layout = "%layout NEWLINE INDENT DEDENT %brackets '(' ')'";
    let (head, atom, end, body) = match lexing {
        Lexing::Contextual => (
            format!("{patterns} NL /\\n/ PATH /-[a-z ]*-/ %skip /[ \\n]/ %contextual ON NL PATH"),
            "PATH",
            "NL",
            "'(' s* ')' NL",
        ),
        Lexing::Layout => (
            format!("{patterns} %skip / / %skip /#.*/ %contextual ON {layout}"),
            "'-' NAME",
            "NEWLINE",
            "NEWLINE INDENT s+ DEDENT",
        ),
        Lexing::Conditions => (
            format!("%lexer \"{scanner}\" {keywords} NAME TEXT"),
            "'<' (TEXT | '{' e '}')* '>'",
            "';'",
            "s",
        ),
        Lexing::Fields => (
            format!("%lexer \"{scanner}\" {keywords} NAME SIGN {layout}"),
            "SIGN NAME",
            "';'? NEWLINE",
            "NEWLINE INDENT s+ DEDENT",
        ),
    };
    let statements = statements.replace("END", end).replace("BODY", body);
    format!(
        "{SETTINGS} {head}\n%%\nall: s*;\ns: e {end}{statements};\ne: atom | e '-' atom;\n\
         atom: NAME | '(' e ')' | {atom}{atoms};"
    )
}

/// Several sentences in a row, with one to three pieces deleted, inserted or replaced.
fn broken(samples: &[&str], random: &mut Random) -> String {
    let text = String::from_iter((0..1 + random.below(4)).map(|_| *random.pick(samples)));
    let mut pieces = Vec::from_iter(text.split_inclusive(|c: char| !c.is_alphabetic()));
    let others = ["(", ")", "=", "-", "\n", "  ", "if ", "on ", "x ", ":", ";", "<", ">", "{", "}"];
    for _ in 0..1 + random.below(3) {
        let at = random.below(pieces.len() + 1);
        let end = pieces.len().min(at + random.below(2));
        pieces.splice(at..end, (random.below(3) > 0).then(|| *random.pick(&others)));
    }
    pieces.concat()
}

const CHECK: &str = r#"
for text in texts {
    let (tree, errors) = parse_recovering(text);
    let (tree, repaired) = (tree.unwrap(), yy::repaired(text, &errors));
    let plain = parse(&repaired).map(|tree| tree.to_string());
    if plain.as_ref().ok() != Some(&tree.to_string()) {
        println!("differs: {text:?} {repaired:?} {errors:?} {plain:?} {tree}");
    }
    assert_eq!(errors.is_empty(), parse(text).is_ok(), "{text:?}");
    assert_eq!(String::from_iter(tree.leaves().map(|leaf| leaf.text(text))), text);
    println!("{}", errors.len());
}"#;

fn compare_with_a_plain_parse(seed: u64, rounds: usize, texts: usize) {
    let (mut program, mut random) = (Program::new(""), Random::new(seed));
    program.flags = vec!["-Wnone"];
    program.scratch.write("Fields.l", WITH_FIELDS).write("Conditions.l", WITH_CONDITIONS);
    let kinds = [Lexing::Contextual, Lexing::Layout, Lexing::Conditions, Lexing::Fields];
    for (index, lexing) in kinds.repeat(rounds).into_iter().enumerate() {
        let scanner = if lexing == Lexing::Fields { "Fields.l" } else { "Conditions.l" };
        let grammar = draw(&mut random, lexing, scanner);
        // gen does not run the Rust actions of a scanner, so the patterns' samples stand in.
        let like = if lexing == Lexing::Fields { Lexing::Layout } else { lexing };
        let sampled = if like == lexing { grammar.clone() } else { draw(&mut random, like, "") };
        program.scratch.write("sample.y", sampled);
        let samples = program.scratch.lrgen(&["sample", "sample.y", "-n", "30", "-z"]).ok();
        let samples = Vec::from_iter(samples.split_terminator('\0'));
        let texts = Vec::from_iter((0..texts).map(|_| broken(&samples, &mut random)));
        // Two equal alternatives need the graph of stacks, which `%dprec` makes one again.
        let (algorithm, more) = match (index + index / 4) % 2 {
            0 => ("lalr", ""),
            _ => ("glr", "atom: ':' one ':' %dprec 1 | ':' other ':' %dprec 2; one: e; other: e;"),
        };
        program.add(&[algorithm], &(grammar + more), &format!("let texts = {texts:?};{CHECK}"));
    }
    let printed = program.run();
    let differences = Vec::from_iter(printed.lines().filter(|line| line.starts_with("differs")));
    assert!(differences.is_empty(), "{}", differences.join("\n"));
    let with_errors = printed.lines().filter(|count| *count != "0").count();
    assert!(with_errors > 2 * rounds * texts, "{with_errors}");
}

#[test]
fn a_repairing_parse_equals_a_plain_parse_of_the_repaired_text() {
    compare_with_a_plain_parse(1, 1, 100);
}

#[test]
#[ignore = "slow"]
fn that_holds_of_many_grammars_and_texts() {
    compare_with_a_plain_parse(2, 3, 500);
}

const COUNTS_BRACKETS: &str = r#"%field { depth: usize }
%%
[a-z]   return NAME;
[=,]    return yytext[0];
"("     { self.depth += 1; return '('; }
")"     { self.depth = self.depth.saturating_sub(1); return ')'; }
\n      { if self.depth == 0 { return NEWLINE; } }
" "     ;
"#;

const LINES: &str = "%define parse.recovery repair %lexer \"s.l\" %token NAME NEWLINE
    %% file: line*; line: NAME '=' value NEWLINE; value: NAME | NAME '(' separated_list(',', value) ')';";

#[test]
fn a_scanner_with_actions_is_put_back_only_if_it_says_so() {
    let scratch = Scratch::new();
    scratch.write("g.y", LINES).write("s.l", COUNTS_BRACKETS);
    let hint = scratch.lrgen(&["g.y", "-Werror"]).stderr;
    assert!(hint.contains("%option rewind"), "{hint}");
    let body = r#"let text = format!("x = f(a\n{}", "x = g(b, c)\n".repeat(50));
        print!("{}", parse_recovering(&text).1.len());"#;
    assert_ne!(scratch.try_parser(LINES, &[], body).stdout, "1");
    scratch.write("s.l", format!("%option rewind\n{COUNTS_BRACKETS}"));
    assert_eq!(scratch.try_parser(LINES, &[], body).stdout, "1");

    scratch.write("s.l", format!("%option rewind\n{COUNTS_BRACKETS}\"+\" unput('a');\n"));
    assert!(scratch.lrgen(&["g.y"]).failed().contains("cannot say `%option rewind`"));
}

#[test]
fn a_stream_is_read_again_in_bounded_memory() {
    let scratch = Scratch::new();
    let include = "\"@\" self.push_reader(&b\"y = f(b\\ny = c\\n\"[..]);\n";
    scratch.write("s.l", format!("%option rewind stream\n{COUNTS_BRACKETS}{include}"));
    let body = r#"
        use std::alloc::{GlobalAlloc, Layout, System};
        use std::io::{BufReader, Read};
        use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
        static LARGEST: AtomicUsize = AtomicUsize::new(0);
        struct Watched;
        unsafe impl GlobalAlloc for Watched {
            unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
                LARGEST.fetch_max(layout.size(), Relaxed);
                unsafe { System.alloc(layout) }
            }
            unsafe fn dealloc(&self, at: *mut u8, layout: Layout) {
                unsafe { System.dealloc(at, layout) }
            }
        }
        #[global_allocator]
        static ALLOCATOR: Watched = Watched;

        let lines = |text: &[u8], capacity| {
            let (value, errors) = parse_reader_recovering(BufReader::with_capacity(capacity, text));
            assert!(value.is_some());
            Vec::from_iter(errors.iter().map(|error| error.line().unwrap()))
        };
        for capacity in [1, 7, 8192] {
            assert_eq!(lines(b"x = f(a\nx = g(b)\nx = ) c\nx = f(d", capacity), [2, 3, 4]);
            assert_eq!(lines(b"x = f(a\nx = b\n@x = c\n", capacity), [2, 2]);
            assert_eq!(lines(b"x = f(a\nx = b\nx = \xff c\n", capacity), [2, 3]);
        }
        let blanks = std::io::repeat(b' ').take(12 << 20);
        let reader = BufReader::new(b"x = f(a\nx = b\n".chain(blanks).chain(&b"x = f(c\nx = d\n"[..]));
        assert_eq!(parse_reader_recovering(reader).1.len(), 2);
        assert!(LARGEST.load(Relaxed) <= 5 << 20, "{}", LARGEST.load(Relaxed));"#;
    scratch.try_parser(LINES, &[], body);
}

#[test]
fn what_an_action_tells_the_lexer_holds_for_the_tokens_after_a_repair() {
    let scratch = Scratch::new();
    let scanner = "%option rewind\n%%\ntype return KEYWORD;\n\
        [a-z]+ { if types.contains(&yytext.to_owned()) { return TYPE; } return NAME; }\n\
        [;{}] return yytext[0];\n\" \" ;\n";
    scratch.write("s.l", scanner);
    let grammar = "%define parse.recovery repair %parse-param { types: &mut Vec<String> }
        %lexer \"s.l\" %token <String> NAME TYPE %token KEYWORD
        %% file: (decl ';')*;
        decl: KEYWORD '{' file '}' NAME { types.push($5); } | TYPE NAME;";
    let body = r#"let errors = parse_recovering("type { int a } t; t b; t c;", &mut vec!["int".into()]).1;
        assert_eq!(errors.len(), 1);"#;
    scratch.try_parser(grammar, &[], body);
}

#[test]
fn a_block_runs_once_and_not_for_a_token_that_is_only_looked_at() {
    let grammar = "%define parse.recovery repair %parse-param { log: &mut Vec<String> }
        %token <u8> N /[0-9]+/ { log.push(yytext.into()); yytext.parse()? } %skip / /
        %% all: ('(' N ')')*;";
    let body = r#"
        for (text, expected) in [("(1 (2) (3)", "1 2 3"), ("1) (2)", "1 2"), ("(1) ) 7 (2)", "1 2"), ("(1 999) (2)", "1 999 2")] {
            let mut log = Vec::new();
            assert_eq!(parse_recovering(text, &mut log).1.len(), 1, "{text}");
            assert_eq!(log.join(" "), expected);
        }"#;
    let mut program = Program::new("");
    program.add(&["lalr"], grammar, body).run();
}

#[test]
fn a_false_predicate_and_yyerror_delete_their_text() {
    let grammar = "%define parse.recovery repair %token <u8> N /[0-9]+/ %skip /\\s+/ %missing N { 0 }
        %% top <Vec<u8>>: st*; st <u8>: N %?{ $1 > 3 } ';' { $1 } | '(' N ')' { if $2 == 0 { YYERROR; } $2 };";
    let body = r#"
        let check = |text: &str, value: &[u8], count: usize| {
            let (found, errors) = parse_recovering(text);
            assert_eq!((found.as_deref(), errors.len()), (Some(value), count), "{text} {errors:?}");
            assert_eq!(parse(&yy::repaired(text, &errors)).unwrap(), value, "{text}");
            let mut parser = Parser::new();
            Lexer::new(text).for_each(|token| drop(parser.push(token)));
            assert_eq!(parser.finish_recovering().0.as_deref(), Some(value), "{text}");
            assert!(parse(text).is_err());
        };
        check("5; 2; 6; 7; 8;; 9;", &[5, 6, 7, 8, 9], 2);
        check("(4) (0) (5)", &[4, 5], 1);
        check("(0)", &[], 1);
        check("(4) () (5) 6;", &[4, 5, 6], 1);
        check("5; 2", &[5], 1);"#;
    let mut program = Program::new("");
    program.flags.clear();
    program.add(&["lalr"], grammar, body);
    let split = "st: '<' one st '>' { $3 } | '<' other st '!' { $3 }; one: ; other: ;";
    let more = r#"check("< (0) (4) > 5;", &[4, 5], 1);"#;
    program
        .add(
            &["glr"],
            &(grammar.replace("%?{ $1 > 3 }", "{ if $1 <= 3 { YYERROR; } }") + split),
            &format!("{body}{more}"),
        )
        .run();
}

#[test]
fn a_repair_is_judged_past_contextual_tokens() {
    let grammar = "%define parse.recovery repair %token <&'input str> W /[a-z]+/ %token NL /\\n/
        %skip /[ \\n]/ %contextual NL
        %% file <Vec<String>>: terminated(s, NL)*; s <String>: W '=' W { format!(\"{}={}\", $1, $3) };";
    let body = r#"
        let (text, expected) = ("a b\nc =\n d\ne f\ng = h\n", ["a=b", "c=d", "e=f", "g=h"]);
        let (value, errors) = parse_recovering(text);
        assert_eq!((value.unwrap(), errors.len()), (expected.map(String::from).to_vec(), 2));
        let (mut lexer, mut parser) = (Lexer::new(text), Parser::new());
        while let Some(token) = lexer.next_token_where(|kind| parser.expected().contains(&kind)) {
            let _ = parser.push(token);
        }
        assert_eq!(parser.finish_recovering().0.unwrap(), expected);"#;
    let mut program = Program::new("");
    program.add(&["lalr"], grammar, body).run();
    program.scratch.write("g.y", grammar);
    let run = program.scratch.lrgen_with_input(&["parse", "g.y", "--recover"], "a b\nc = d\n");
    assert!(run.stderr.contains("help: insert '=' at 1:2\n"), "{}", run.stderr);
}

#[test]
fn gen_parse_closes_a_bracket_where_its_line_ends() {
    let (scratch, grammar) = (Scratch::new(), repo("grammars/python.y"));
    let text =
        "def f(a):\n    g(a, h(1)\n    if a:\n        return [1,\n  2]\n    for b in a: pass\n";
    let run = scratch.lrgen_with_input(&["parse", grammar.to_str().unwrap(), "--recover"], text);
    assert_eq!(run.stderr.matches("error:").count(), 1, "{}", run.stderr);
    assert!(run.stderr.contains("help: insert ')' at 2:14\n"), "{}", run.stderr);
}
