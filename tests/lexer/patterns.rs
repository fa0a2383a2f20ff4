//! The lexer of a grammar's `/regex/` tokens, and what else a grammar says of its lexer.

use crate::support::Scratch;

#[test]
fn tokens_get_their_text_and_values() {
    let grammar = r#"
%{
#[derive(Debug)]
pub struct Flag;
impl core::str::FromStr for Flag {
    type Err = ();
    fn from_str(text: &str) -> Result<Self, ()> { if text == "?y" { Ok(Flag) } else { Err(()) } }
}
%}
%token ORDER "order" ORDER_BY "order by"
%token <&'input str> NAME /\p{XID_Start}\w*/
%token <u8> BYTE /[0-9]+/
%token <u32> HEX /#[0-9a-f]+/ { u32::from_str_radix(&yytext[1..], 16)? }
%token <Box<str>> TEXT /"[^"]*"/
%token <Flag> FLAG /\?[a-z]/
%skip /\s+/
%skip /\/\*(?s:.)*?\*\//
%%
all: %empty | all one;
one: ORDER | ORDER_BY | NAME | BYTE | HEX | TEXT | FLAG | '→';
"#;
    let main = r##"
mod parser;
use parser::{Lexer, Token};

fn main() {
    for (token, span) in Lexer::new("order x order by orders /* a */ été /* b */ 7 256 #ff \"é\" ?y ?n ¿→") {
        match token {
            Ok(Token::NAME(text)) => print!("name {text}"),
            Ok(Token::BYTE(value)) => print!("byte {value}"),
            Ok(Token::HEX(value)) => print!("hex {value}"),
            Ok(Token::TEXT(text)) => print!("text {text}"),
            Ok(Token::FLAG(flag)) => print!("{flag:?}"),
            Ok(token) => print!("{}", token.kind().name()),
            Err(error) => {
                print!("{error}");
                print!(", cause: {}", error.into_cause().is_some());
            }
        }
        println!(" {span:?}");
    }
    assert_eq!(size_of::<parser::LexError>(), size_of::<usize>());
    assert!(parser::parse_tokens(Lexer::new("order by 1")).is_ok());

    let long = "é".repeat(5_000_000);
    for text in [format!("\"{long}\""), format!("/*{long}*/ a"), long] {
        let spans = std::thread::Builder::new().stack_size(64 << 10).spawn(move || {
            Lexer::new(&text).map(|(token, span)| (token.is_ok(), text.len() - span.end)).collect::<Vec<_>>()
        });
        assert_eq!(spans.unwrap().join().unwrap(), [(true, 0)]);
    }
}
"##;
    let scratch = Scratch::new();
    let run = scratch.write("parser.y", grammar).lrgen(&["parser.y"]);
    assert_eq!(run.stderr, "");
    insta::assert_snapshot!(scratch.compile_and_run(main));
}

#[test]
fn faults_in_patterns_are_explained() {
    let scratch = Scratch::new();
    let messages = |grammar: &str| scratch.write("g.y", grammar).lrgen(&["g.y"]).stderr;
    let errors = "%token A /a(b/\n%token B /\\bif/\n%token <Vec<u8>> C /c/\n%token <f64> D \"pi\"\n%%\ns: A B C D;\n";
    let warnings = "%token A /[a-z]*/ B /if/ C\n%skip / {0}/\n%%\ns: A B C;\n";
    insta::assert_snapshot!(messages(errors) + &messages(warnings));
    // The pattern that matches the empty string is no reason to loop.
    let run = scratch.lrgen_with_input(&["lex", "-Wnone", "g.y"], "ab?c");
    assert_eq!(run.stdout, "A\t0\t2\tab\nA\t3\t4\tc\n");
    assert!(run.failed().contains("unexpected character '?'"));
}
