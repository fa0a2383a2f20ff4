//! grammars/python.y, on samples and against CPython.

use crate::support::{Scratch, repo};

fn generate(scratch: &Scratch) {
    let grammar = repo("grammars/python.y");
    let run = scratch.lrgen(&[grammar.to_str().unwrap(), "-Wall", "-o", "python.rs"]);
    assert_eq!((run.code, run.stderr.as_str()), (Some(0), ""));
}

#[test]
fn samples_are_taken_or_refused_and_have_their_views() {
    let scratch = Scratch::new();
    generate(&scratch);
    scratch.compile_and_run(include_str!("python_samples.rs.in"));
}

/// For each text: its error, its tokens with the names of the layout's, and its nodes' spans.
const JUDGE: &str = r##"
#[allow(dead_code)]
mod python;
use python::Token;

fn main() {
    for text in std::io::read_to_string(std::io::stdin()).unwrap().split_terminator('\0') {
        let tokens = Vec::from_iter(python::Lexer::new(text).map(|(token, at)| {
            let name = match token {
                Ok(token @ (Token::NEWLINE | Token::INDENT | Token::DEDENT)) => format!("{token:?}"),
                _ => String::new(),
            };
            format!("[{name:?},{},{}]", at.start, at.end)
        }));
        let (error, spans) = match python::parse(text) {
            Ok(tree) => {
                assert_eq!(String::from_iter(tree.leaves().map(|leaf| leaf.text(text))), text);
                let spans = tree.root().descendants().map(|node| node.span());
                (String::new(), Vec::from_iter(spans.map(|span| [span.start, span.end])))
            }
            Err(error) => (error.to_string().replace(|c| !matches!(c, ' '..='~'), "?"), Vec::new()),
        };
        println!(r#"{{"error":{error:?},"tokens":[{}],"spans":{spans:?}}}"#, tokens.join(","));
    }
}"##;

#[test]
#[ignore = "needs Debian's python3.11"]
fn the_library_and_its_mutants_are_judged_as_cpython_judges_them() {
    let (scratch, grammar) = (Scratch::new(), repo("grammars/python.y"));
    generate(&scratch);
    let judge = scratch.compile(JUDGE);
    let samples = scratch.lrgen(&["sample", grammar.to_str().unwrap(), "--cover", "-z"]);
    assert_eq!(samples.stderr, "");
    scratch.write("samples", samples.ok());
    let script = repo("tests/lexer/layout/cpython.py");
    let args =
        [script.to_str().unwrap(), judge.to_str().unwrap(), "samples", "/usr/lib/python3.11"];
    print!("{}", scratch.run("/usr/bin/python3.11", &args, "").ok());
}
