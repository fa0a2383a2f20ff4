//! grmtools' CPCT+ on the tokens of the broken files. `PROGRAM GRAMMAR FOLDER COUNT` prints for
//! each whether it got through, its number of errors, and the time in nanoseconds.

#![allow(dead_code)]
mod lexer;
mod runner;

use cfgrammar::yacc::{YaccGrammar, YaccKind, YaccOriginalActionKind};
use lrlex::{DefaultLexeme, DefaultLexerTypes};
use lrpar::{Lexeme, RTParserBuilder, RecoveryKind};

fn main() {
    let arguments = Vec::from_iter(std::env::args().skip(1));
    let [grammar, folder, count] = &arguments[..] else { panic!("usage: GRAMMAR FOLDER COUNT") };
    let kind = YaccKind::Original(YaccOriginalActionKind::NoAction);
    let grammar = YaccGrammar::new(kind, &std::fs::read_to_string(grammar).unwrap()).unwrap();
    let (_, table) = lrtable::from_yacc(&grammar, lrtable::Minimiser::Pager).unwrap();
    let parser = RTParserBuilder::<u32, DefaultLexerTypes>::new(&grammar, &table);
    let parser = parser.recoverer(RecoveryKind::CPCTPlus);
    for number in 0..count.parse::<usize>().unwrap() {
        let names = std::fs::read_to_string(format!("{folder}/{number}.tokens")).unwrap();
        let lexeme = |(place, name): (usize, &str)| {
            let token = grammar.token_idx(&name[1..name.len() - 1]).expect("a token of the grammar");
            DefaultLexeme::new(token.into(), place, 1)
        };
        let tokens = Vec::from_iter(names.lines().enumerate().map(lexeme));
        let start = runner::processor_time();
        let (value, errors) = parser.parse_map(&lexer::Tokens(&tokens), &|_| (), &|_, _| ());
        println!("{}\t{}\t{}", value.is_some(), errors.len(), runner::processor_time() - start);
    }
}
