//! Generated parsers against Bison's C, on random grammars with `error` rules and all short inputs.

use crate::support::Scratch;
use crate::support::random::Random;

/// Words over `a`, `b`, `c` and an invalid token, up to this length.
const LONGEST: usize = 5;

/// Past this many actions and errors Bison's parser is taken to be going round in a circle.
const PATIENCE: usize = 200;

/// The rules, with `LOG(n);` for what an action prints, in both languages.
fn random_rules(random: &mut Random) -> String {
    let mut text = String::new();
    for token in ["'a'", "'b'", "'c'"] {
        text += &format!(
            "%{} {token}\n",
            random.pick(&["token", "token", "left", "right", "nonassoc"])
        );
    }
    text += "%%\n";
    let nonterminals = &["s", "t", "u", "v"][..2 + random.below(3)];
    let mut actions = 0;
    let mut action = |random: &mut Random| {
        actions += 1;
        let controls = ["yyerrok;", "yyerrok;", "yyclearin;", "YYERROR;", "YYABORT;", "YYACCEPT;"];
        format!(
            " {{ LOG({actions}, YYRECOVERING()); {} }}",
            controls.get(random.below(30)).unwrap_or(&"")
        )
    };
    for lhs in nonterminals {
        for _ in 0..2 + random.below(2) {
            text += &format!("{lhs}:");
            let len = *random.pick(&[0, 1, 1, 1, 2, 2, 3, 3]);
            for _ in 0..len {
                if random.below(20) == 0 {
                    text += &action(random);
                }
                text += " ";
                text += match random.below(9) {
                    0 => "error",
                    1..5 => *random.pick(&["'a'", "'b'", "'c'"]),
                    _ => *random.pick(nonterminals),
                };
            }
            if len != 1 || random.below(3) == 0 {
                text += &action(random);
            }
            text += ";\n";
        }
    }
    text
}

/// Prints a line for each word: the actions and tokens read in order, the result, the number of errors.
const C_MAIN: &str = r#"
#include <setjmp.h>
#include <stdio.h>
static jmp_buf circle;
static int word, left, steps, errors;
static void step(void) { if (++steps > PATIENCE) longjmp(circle, 1); }
static int lex(void) { if (!left) return 0; int letter = word % 4; word /= 4; left--; printf("r "); return 'a' + letter; }
static void complain(const char *message) { errors++; step(); }
#define LOG(n, recovering) (step(), printf("%d%s ", n, recovering ? "!" : ""))
static void try(int (*parse)(void)) {
    for (volatile int len = 0; len <= LONGEST; len++)
        for (volatile int w = 0; w < 1 << 2 * len; w++) {
            word = w, left = len, steps = errors = 0;
            if (setjmp(circle)) { puts("circle"); continue; }
            int failed = parse();
            printf("%s %d\n", failed ? "failed" : "ok", errors);
        }
}
"#;

const RUST_MAIN: &str = r#"
fn log(n: u32, recovering: bool) { print!("{n}{} ", if recovering { "!" } else { "" }); }
macro_rules! try_parser { ($parser:ident) => {
    for len in 0..=LONGEST {
        for word in 0..1usize << (2 * len) {
            use $parser::{ParseErrorKind, Token};
            let tokens = (0..len).map(|at| {
                print!("r ");
                ([Ok(Token::A), Ok(Token::B), Ok(Token::C), Err(())][(word >> (2 * at)) % 4], at..at + 1)
            });
            let (value, errors) = $parser::parse_tokens_recovering(tokens);
            let errors = errors.iter().filter(|error| error.kind() != ParseErrorKind::Aborted).count();
            println!("{} {errors}", if value.is_some() { "ok" } else { "failed" });
        }
    }
} }
"#;

#[test]
#[ignore = "needs bison and gcc"]
fn parsers_run_the_same_actions_and_report_as_many_errors() {
    let scratch = Scratch::new();
    let seed = std::env::var("SEED").map_or(1, |seed| seed.parse().unwrap());
    let mut random = Random::new(seed);
    let mut grammars = Vec::new();
    let (mut c, mut c_calls) = (
        format!("#define LONGEST {LONGEST}\n#define PATIENCE {PATIENCE}\n{C_MAIN}"),
        String::new(),
    );
    let (mut rust, mut rust_calls) =
        (format!("const LONGEST: usize = {LONGEST};\n{RUST_MAIN}"), String::new());
    while grammars.len() < 60 {
        let (rules, name) = (random_rules(&mut random), format!("g{}", grammars.len()));
        scratch.write(&format!("{name}.y"), rules.replace("LOG", "crate::log"));
        let ours = scratch.lrgen(&[&format!("{name}.y"), "-Wnone"]);
        if ours.stderr.contains("for ever") || ours.stderr.contains("derive") {
            continue;
        }
        ours.ok();
        scratch.write("c.y", &rules).run("bison", &["-Wnone", "c.y", "-o", "c.c"], "").ok();
        let renamed = scratch
            .read("c.c")
            .replace("yy", &format!("{name}_"))
            .replace("YY", &format!("{name}_U"));
        c += &format!("#define {name}_lex lex\n#define {name}_error complain\n{renamed}\n");
        c_calls += &format!("try({name}_parse);\n");
        rust += &format!("mod {name};\n");
        rust_calls += &format!("try_parser!({name});\n");
        grammars.push(rules);
    }
    scratch
        .write("all.c", format!("{c}int main(void) {{\n{c_calls}}}\n"))
        .run("gcc", &["-w", "all.c", "-o", "all"], "")
        .ok();
    let theirs = scratch.run(scratch.path.join("all"), &[], "").ok();
    let ours = scratch.compile_and_run(&format!("{rust}fn main() {{\n{rust_calls}}}"));

    let words = theirs.lines().count() / grammars.len();
    assert_eq!(ours.lines().count(), theirs.lines().count());
    let mut recovered = 0;
    for (index, (ours, theirs)) in ours
        .lines()
        .zip(theirs.lines())
        .enumerate()
        .filter(|(_, lines)| !lines.1.ends_with("circle"))
    {
        assert_eq!(
            ours,
            theirs,
            "word {} of g{}:\n{}",
            index % words,
            index / words,
            grammars[index / words]
        );
        recovered += usize::from(theirs.contains("ok") && !theirs.ends_with(" 0"));
    }
    assert!(recovered > 1000, "only {recovered} parses recovered");
}
