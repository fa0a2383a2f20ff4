//! `%define parse.recovery repair` and `gen parse --recover`.

mod mistakes;
mod rereading;

use crate::support::random::Random;
use crate::support::{Scratch, repo};

/// Its values count themselves. `NUM` can be inserted and `TAG` cannot.
const STATEMENTS: &str = r#"
%{
use std::cell::Cell;

thread_local!(pub static ALIVE: Cell<isize> = const { Cell::new(0) });

#[derive(Debug)]
pub struct Text(pub String);

fn text(text: impl Into<String>) -> Text {
    ALIVE.set(ALIVE.get() + 1);
    Text(text.into())
}

impl Drop for Text {
    fn drop(&mut self) {
        ALIVE.set(ALIVE.get() - 1);
    }
}
%}
%define parse.error explained
%define parse.recovery repair
%parse-param { hole: &str }
%token <Text> NUM "number" /[0-9]+/ { text(yytext) }
%token <Text> TAG "tag" /#[a-z]+/ { text(yytext) }
%token <&'input str> NAME "name" /[a-z]+/
%token IF "if" THEN "then" END "end"
%missing NUM { text(hole) }
%skip /\s+/
%type <Text> block stat exp
%left '+'
%%
block: %empty                       { text("") }
     | block stat                   { text(format!("{}{};", $1.0, $2.0)) }
     ;
stat : NAME '=' exp ';'             { text(format!("<{}>={}", $1, $3.0)) }
     | "if" exp "then" block "end"  { text(format!("if {} [{}]", $2.0, $4.0)) }
     | '@' exp TAG                  { text(format!("{}{}", $2.0, $3.0)) }
     ;
exp  : NUM
     | '(' exp ')'                  { text(format!("({})", $2.0)) }
     | exp '+' exp                  { text(format!("{}+{}", $1.0, $3.0)) }
     ;"#;

/// Two ways to read what follows a `!`, which only its end tells apart.
const NOT_LR: &str = "
stat: '!' one exp '<' { $3 } | '!' other exp '>' { $3 };
one: %empty; other: %empty;";

/// `outcome` gives the value and the errors' edits, once all ways to parse have agreed on them.
const HARNESS: &str = r#"
fn outcome(input: &str) -> (Option<String>, Vec<String>) {
    let show = |(value, errors): (Option<Text>, Vec<ParseError>)| {
        let edit = |edit: &Edit| match *edit {
            Edit::Insert { token, .. } => format!("+{token}"),
            Edit::Delete { span } => format!("-{}", &input[span.range()]),
        };
        let edits = |error: &ParseError| Vec::from_iter(error.repair().iter().map(edit)).join(" ");
        (value.map(|text| text.0.clone()), Vec::from_iter(errors.iter().map(edits)))
    };
    let from_text = show(parse_recovering(input, "?"));
    assert_eq!(show(parse_tokens_recovering(Lexer::new(input), "?")), from_text, "{input}");
    let mut parser = Parser::new();
    Lexer::new(input).for_each(|token| drop(parser.push(token, "?")));
    assert_eq!(show(parser.finish_recovering("?")), from_text, "{input}");
    assert_eq!(parse(input, "?").is_ok(), from_text.1.is_empty(), "{input}");
    assert_eq!(ALIVE.get(), 0, "{input}");
    from_text
}

#[track_caller]
fn check(input: &str, value: &str, edits: &[&str]) {
    let (found, errors) = outcome(input);
    assert_eq!((found.as_deref(), &Vec::from_iter(errors.iter().map(String::as_str))[..]), (Some(value), edits));
}
"#;

const CASES: &str = r##"
check("a = 1;", "<a>=1;", &[]);
check("a = (1 + 2; b = 3;", "<a>=(1+2);<b>=3;", &["+')'"]);
check("a = ; b = 1; = 2;", "<a>=?;<b>=1;<>=2;", &["+\"number\"", "+\"name\""]);
check("a = ; b = ; c = 1;", "<a>=?;<b>=?;<c>=1;", &["+\"number\"", "+\"number\""]);
check("a = 1 $ + 2; b = 3 ) ;", "<a>=1+2;<b>=3;", &["-$", "-)"]);
check("if 1 then a = 1; then b = 2; end", "if 1 [<a>=1;<b>=2;];", &["-then"]);
check("fi 1 then a = 1; end", "if 1 [<a>=1;];", &["+\"if\" -fi"]);
check("if 1 then if 2 then a = ((3", "if 1 [if 2 [<a>=((3));];];", &["+')' +')' +';' +\"end\" +\"end\""]);
check("a = 1; @ (2 + (3", "<a>=1;", &["-@ (2 + (3"]);
check("a = 1; ) ) ) ) ) ) ) b = 2;", "<a>=1;<b>=2;", &["-) -) -) -) -) -) -)"]);

let mut parser = Parser::new();
let results = Vec::from_iter(Lexer::new("a = = 1 ;").map(|token| parser.push(token, "?").is_ok()));
assert_eq!(results, [true, true, false, true, true]);
assert!(!parser.is_finished() && parser.finish("?").is_err());

let words = ["a", "=", "1", ";", "(", ")", "+", "if", "then", "end", "@", "#t", "$", "!", "<", ">"];
let mut random = random::Random::new(1);
for _ in 0..150 {
    let input = Vec::from_iter((0..random.below(25)).map(|_| *random.pick(&words))).join(" ");
    assert!(outcome(&input).0.is_some(), "{input}");
}
"##;

fn run(grammar: &str, more: &str) {
    let random = repo("src/support/random.rs");
    let body = format!("#[path = {random:?}] mod random;\n{HARNESS}{CASES}{more}");
    Scratch::new().try_parser(grammar, &["-Werror"], &body);
}

#[test]
fn an_lr_parser_repairs_text_tokens_and_pushed_tokens_alike() {
    run(STATEMENTS, "");
}

#[test]
fn a_glr_parser_repairs_among_several_stacks() {
    let more = r#"
        check("! (1 + 2 > ! 3 + + 4 <", "(1+2);3+4;", &["+')'", "-+"]);
        check("! 1 + 2", "1+2;", &["+'>'"]);
        check("! 1 + > a = 1;", "1+?;<a>=1;", &["+\"number\""]);"#;
    run(&format!("%glr-parser %expect-rr 2\n{STATEMENTS}{NOT_LR}"), more);
}

#[test]
fn error_rules_serve_when_no_few_edits_work() {
    let grammar =
        format!("{STATEMENTS} stat: error ';' {{ text(\"error\") }} | '?' {{ YYERROR }};");
    let body = r#"
        check("a = (1; b = 2;", "<a>=(1);<b>=2;", &["+')'"]);
        check("a = ) ) ) ) ) ) ) ) 1; b = 2;", "error;<b>=2;", &[""]);
        check("if 1 then a = ) ) ) ) ) ) ) )", "if 1 [error;];", &["+';' +\"end\""]);
        assert_eq!(parse_recovering("? a = 1; b = (2;", "").0.unwrap().0, "error;<b>=(2);");"#;
    Scratch::new().try_parser(&grammar, &[], &format!("{HARNESS}{body}"));
}

const GENERIC: &str = "%{ pub enum Tok<A> { Num(A), Plus } %} %generics { A: Default }
    %token-type { Tok<A> } %parse-param { count: &mut u8 }
    %token <A> NUM %is { Tok::Num($$) } %token '+' %is { Tok::Plus }
    %missing NUM { *count += 1; A::default() }
    %% s <A>: NUM | s '+' NUM { yyreport(\"no\"); $3 };";

#[test]
fn a_token_that_fits_nowhere_after_an_error_rule_is_repaired() {
    let grammar = "%define parse.recovery repair %skip / / %% s: 'd' t | 'b'; t: 'c' error;";
    let body = r#"let (value, errors) = parse_recovering("dcb");
        assert_eq!((value, errors.len()), (Some(()), 1));"#;
    Scratch::new().try_parser(grammar, &[], body);
}

#[test]
fn a_help_joins_no_edits_across_a_line_break_that_is_a_token() {
    let grammar = "%define parse.recovery repair %skip / / %%
        s: %empty | s e '\\n'; e: 'n' | '(' e ')';";
    let body = r#"let input = "(n\n) n\n";
        let rendered = parse_recovering(input).1[0].render("", input);
        assert!(rendered.ends_with("insert ')' at 1:3; delete `)` at 2:1\n"), "{rendered}");"#;
    Scratch::new().try_parser(grammar, &[], body);
}

#[test]
#[ignore = "slow"]
fn every_choice_of_the_runtime_compiles() {
    let scratch = Scratch::new();
    let chain = String::from_iter((0..310).map(|number| format!("| \"k{number}\" s")));
    let mut root = String::from("#![no_std]\n");
    for (index, (grammar, flags)) in [
        ("%% s: 'a';", "-Dparse.error=explained"),
        ("%% s: 'a';", "-Dparse.recovery=repair"),
        ("%token <String> A /a/ %start s t %% s: A {}; t: s s;", "-Dparse.recovery=repair"),
        (GENERIC, "-Dparse.recovery=repair"),
        ("%glr-parser %expect 1 %% s: 'a' | s s;", "-Dparse.error=explained --tree"),
        ("%glr-parser %expect 1 %% s: 'a' | s s;", "-Dparse.recovery=repair --tree"),
        (&format!("%% s: 'a' {chain};"), "-Dparse.recovery=repair"),
    ]
    .into_iter()
    .enumerate()
    {
        let output = format!("g{index}.rs");
        let arguments = Vec::from_iter(["g.y", "-o", &output].into_iter().chain(flags.split(' ')));
        scratch.write("g.y", grammar).lrgen(&arguments).ok();
        root += &format!("pub mod g{index};\n");
    }
    let flags = ["--edition=2021", "-Dwarnings", "--crate-type=lib", "--emit=metadata", "all.rs"];
    scratch.write("all.rs", root).run("rustc", &flags, "").ok();
}

#[test]
fn a_stream_is_repaired_and_its_errors_have_their_places() {
    let grammar = r#"%option stream %define parse.error explained %define parse.recovery repair
        %token <String> W "word" /[a-z]+/ %skip /\s+/
        %% all <usize>: item* { $1.len() }; item <String>: W | '(' W ')' { $2 };"#;
    let body = r#"
        let text = format!("a (b c)\n{}$ ( d", "word\n".repeat(3000));
        let reader = std::io::BufReader::with_capacity(16, text.as_bytes());
        let ((value, errors), whole) = (parse_reader_recovering(reader), parse_recovering(&text));
        assert_eq!((value, whole.0), (Some(3003), Some(3003)));
        let places = |errors: &[ParseError]| Vec::from_iter(errors.iter().map(|it| (it.line().unwrap(), it.column().unwrap())));
        assert_eq!(places(&errors), [(1, 6), (3002, 1)]);
        assert_eq!(places(&whole.1), places(&errors));
        assert_eq!(whole.1[0].to_string(), "1:6: expected ')' to close the '(' at 1:3, found word `c`");
        assert_eq!(errors[0].opened_at(), Some(Span { start: 2, end: 3 }));"#;
    Scratch::new().try_parser(grammar, &[], body);
}

#[test]
fn gen_parse_prints_every_error_and_the_tree() {
    let (scratch, grammar) = (Scratch::new(), repo("grammars/json.y"));
    let arguments = ["parse", grammar.to_str().unwrap(), "--recover", "--format=sexp"];
    let run =
        scratch.lrgen_with_input(&arguments, "{\"a\": [1 2, 3],\n \"b\" true,\n \"c\": [null");
    assert_eq!(run.code, Some(1));
    insta::assert_snapshot!(run.stderr + &run.stdout);
    let run = scratch.lrgen_with_input(&arguments, "[]");
    assert_eq!((run.code, run.stderr.as_str()), (Some(0), ""));
}

#[test]
fn a_help_tells_where_each_edit_belongs() {
    let (scratch, grammar) = (Scratch::new(), repo("grammars/lua.y"));
    for (input, help) in [
        ("do\n-- a note\n  = {} end", "insert a name at 3:3"),
        ("for\n-- a note\nin a do end", "insert a name at 1:4"),
        ("if a\n-- a note\nreturn end", "insert \"then\" at 1:5"),
        ("do end\n-- a note\nwhiel a do end", "replace `whiel` with \"while\""),
        ("f(1, 2, )", "delete `,` at 1:7"),
        ("if a = 1 then end", "replace `=` with \"==\""),
        ("x == 1", "replace `==` with '='"),
    ] {
        let arguments = ["parse", grammar.to_str().unwrap(), "--recover"];
        let printed = scratch.lrgen_with_input(&arguments, input).stderr;
        assert!(printed.contains(&format!("= help: {help}\n")), "{printed}");
    }
}

#[test]
fn gen_parse_reads_on_after_a_stray_character_without_a_scanner() {
    let scratch = Scratch::new();
    scratch.write("g.y", "%% s: 'a' | s 'a';");
    let run = scratch.lrgen_with_input(&["parse", "g.y", "--recover", "--format=sexp"], "a$aa");
    assert_eq!(run.stdout, "(s (s (s 'a') 'a') 'a')\n");
}

#[test]
#[ignore = "slow without optimisation"]
fn gen_parse_refuses_what_would_take_too_much_memory_or_time_to_repair() {
    let scratch = Scratch::new();
    scratch.write("g.y", "%% s: %empty | s '(' s ')' | s 'a' 'b' 'c' 'd';");
    let recover = |input: String| {
        let run = scratch.lrgen_with_input(&["parse", "g.y", "--recover"], &input);
        assert_eq!((run.code, run.stdout.as_str()), (Some(1), ""));
        run.stderr
    };
    assert!(recover("(".repeat(500_001)).contains("too deeply nested"));
    assert!(recover("abcd$".repeat(10_001)).contains("gives up after 10000 errors"));
}

#[test]
fn gen_parse_repairs_as_the_generated_parser_does() {
    let (scratch, mut random) = (Scratch::new(), Random::new(2));
    let text =
        "a = ( 1 + 2 ) ; if 3 then @ 4 #t b = 5 ; if 6 + 7 then end end ! 8 + 9 > c = ( ( 0 ) ) ;";
    let words = Vec::from_iter(text.split(' '));
    let inputs = Vec::from_iter((0..25).map(|_| {
        let mut broken = words.clone();
        for _ in 0..2 {
            broken[random.below(words.len())] =
                if random.below(2) == 0 { "" } else { words[random.below(words.len())] };
        }
        broken.join(" ").trim_end().to_owned()
    }));
    let body = format!(
        "for input in {inputs:?} {{
            for error in parse_recovering(input, \"\").1 {{
                print!(\"{{}}\", error.render(\"\", input));
            }}
        }}"
    );
    let said = |printed: &str| {
        let lines = printed.lines().map(str::trim);
        Vec::from_iter(
            lines
                .filter(|line| line.starts_with("error") || line.starts_with("= help"))
                .map(String::from),
        )
    };
    let grammar = format!("%glr-parser %expect-rr 2\n{STATEMENTS}{NOT_LR}");
    let compiled = said(&scratch.try_parser(&grammar, &[], &body).stdout);
    let interpret =
        |input| scratch.lrgen_with_input(&["parse", "parser.y", "--recover"], input).stderr;
    assert_eq!(said(&String::from_iter(inputs.iter().map(interpret))), compiled);
    assert!(compiled.len() > 60);
}
