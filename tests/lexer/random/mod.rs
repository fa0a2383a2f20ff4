//! Random scanners on random inputs: `gen lex` and compiled lexers, half of them on streams that
//! are cut at random, against a naive matcher and flex.

mod model;

use crate::support::{Scratch, random::Random};
use model::Scanner;

/// The lines of the tokens, and the text that is copied.
type Outcome = (String, String);

struct Case {
    scanner: Scanner,
    inputs: Vec<String>,
}

fn cases(seed: u64, count: usize, for_flex: bool) -> Vec<Case> {
    let mut random = Random::new(seed);
    let case = |_| {
        let scanner = Scanner::random(&mut random, for_flex);
        Case { inputs: (0..4).map(|_| scanner.input(&mut random)).collect(), scanner }
    };
    (0..count).map(case).collect()
}

fn check(cases: &[Case], expected: impl Fn(&Scratch, &Case) -> Vec<Outcome>) {
    let scratch = Scratch::new();
    let mut compiled = compile_and_run(&scratch, cases).into_iter();
    let mut token_count = 0;
    for (index, case) in cases.iter().enumerate() {
        for (input, expected) in case.inputs.iter().zip(expected(&scratch, case)) {
            let context = format!("\n{}on {input:?}", case.scanner.text());
            assert_eq!(compiled.next().unwrap(), expected, "compiled:{context}");
            let run = scratch.lrgen_with_input(&["lex", "-Wnone", &format!("s{index}.l")], input);
            assert_eq!(run.stderr.trim_end(), expected.1.trim_end(), "copied by gen lex:{context}");
            let line = |line: &str| Vec::from_iter(line.split('\t').take(3)).join(" ") + "\n";
            assert_eq!(
                String::from_iter(run.ok().lines().map(line)),
                expected.0,
                "gen lex:{context}"
            );
            token_count += expected.0.lines().count();
        }
    }
    assert!(token_count > 10 * cases.len(), "the scanners hardly match");
}

/// A reader that cuts its bytes at random, into pieces of one to six.
const PIECES: &str = "
struct Pieces<'a>(&'a [u8], usize);
impl std::io::Read for Pieces<'_> {
    fn read(&mut self, _: &mut [u8]) -> std::io::Result<usize> { unreachable!() }
}
impl std::io::BufRead for Pieces<'_> {
    fn fill_buf(&mut self) -> std::io::Result<&[u8]> {
        self.1 = (self.1 * 75 + 74) % 65537;
        Ok(&self.0[..self.0.len().min(1 + self.1 % 6)])
    }
    fn consume(&mut self, length: usize) { self.0 = &self.0[length..]; }
}
";

/// One program runs every scanner on its inputs.
fn compile_and_run(scratch: &Scratch, cases: &[Case]) -> Vec<Outcome> {
    let (mut modules, mut calls) = (String::new(), String::new());
    for (index, case) in cases.iter().enumerate() {
        let name = format!("s{index}.l");
        // `%token` marks the scanner as one for Rust, whose tokens `gen lex` does not gather.
        let (option, lexer) = match index % 2 {
            0 => ("", "new(input)"),
            _ => ("%option stream", "from_reader(Pieces(input.as_bytes(), input.len()))"),
        };
        scratch
            .write(&name, format!("%token T0\n{option}\n{}", case.scanner.text()))
            .lrgen(&[&name])
            .ok();
        modules += &format!("mod s{index};\n");
        calls += &format!(
            r#"for input in {:?} {{
                let mut lexer = s{index}::Lexer::{lexer};
                for (token, span) in &mut lexer {{ println!("{{:?}} {{}} {{}}", token.unwrap(), span.start, span.end); }}
                print!("|{{}};", lexer.take_output());
            }}"#,
            case.inputs
        );
    }
    outcomes(
        &scratch
            .compile_and_run(&format!("{modules}{PIECES}#[allow(unused)] fn main() {{ {calls} }}")),
    )
}

fn outcomes(printed: &str) -> Vec<Outcome> {
    let parts = printed.split_terminator(';').map(|outcome| outcome.split_once('|').unwrap());
    parts.map(|(tokens, copied)| (tokens.into(), copied.into())).collect()
}

fn by_definition(_: &Scratch, case: &Case) -> Vec<Outcome> {
    case.inputs.iter().map(|input| case.scanner.scan(input)).collect()
}

fn by_flex(scratch: &Scratch, case: &Case) -> Vec<Outcome> {
    const PROLOGUE: &str = "%{\nenum { T0 = 1, T1, T2, T3, T4, T5, T6, T7, T8, T9 };\n%}\n";
    const MAIN: &str = r#"%%
int main(int count, char **inputs) {
    for (int i = 1; i < count; i++) {
        char *copied; size_t size; int token, length = strlen(inputs[i]);
        yyout = open_memstream(&copied, &size);
        YY_BUFFER_STATE buffer = yy_scan_string(inputs[i]);
        BEGIN(INITIAL);
        while ((token = yylex()) && token != T9) {
            int start = yytext - buffer->yy_ch_buf;
            printf("T%d %d %d\n", token - T0, start, start + (int) yyleng);
        }
        if (token) printf("T9 %d %d\n", length, length);
        fclose(yyout);
        printf("|%s;", copied);
    }
}
"#;
    // At the end of a string, flex's `input()` turns to a file that is not there.
    let scanner = case.scanner.text().replace("input();", "if (yy_hold_char) input();");
    scratch.write("peer.l", format!("{PROLOGUE}{scanner}{MAIN}"));
    scratch.run("flex", &["-o", "peer.c", "peer.l"], "").ok();
    scratch.run("gcc", &["-w", "-o", "peer", "peer.c"], "").ok();
    // A process for each input, since `yymore()` at the end of one would reach into the next.
    let run = |input: &String| outcomes(&scratch.run(scratch.path.join("peer"), &[input], "").ok());
    case.inputs.iter().flat_map(run).collect()
}

#[test]
fn lexers_agree_with_a_naive_matcher() {
    check(&cases(1, 10, false), by_definition);
}

#[test]
#[ignore = "needs more time"]
fn many_more_lexers_agree_with_a_naive_matcher() {
    check(&cases(2, 100, false), by_definition);
}

#[test]
#[ignore = "needs flex and gcc"]
fn lexers_agree_with_flex() {
    check(&cases(3, 80, true), by_flex);
}
