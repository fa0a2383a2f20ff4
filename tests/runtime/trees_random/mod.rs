//! Trees of random grammars, on sentences and on broken texts.
//!
//! The leaves must add up to the input and be what the lexer gives, parents and `token_at` must
//! agree with a naive walk, and a view must give for each label what the sentence's derivation put
//! there. Many small grammars are the alternatives of one, so that rustc compiles few runtimes.

mod model;
mod reparse;

use crate::support::{Scratch, random::Random};
use model::{GAPS, Grammar, LETTERS, Sentence};

/// The first token of an input, which chooses its grammar.
const KEYS: &str = "ABCDEFGHIJKLMNOPQRSTUVWXYZ";

#[derive(Clone, Copy)]
struct Setting {
    algorithm: &'static str,
    has_error_rules: bool,
    repairs: bool,
}

fn setting(algorithm: &'static str, has_error_rules: bool, repairs: bool) -> Setting {
    Setting { algorithm, has_error_rules, repairs }
}

fn joined(grammars: &[Grammar], setting: Setting) -> String {
    let starts = KEYS.chars().zip(grammars).map(|(key, it)| format!("'{key}' {}r0", it.prefix));
    let starts = starts.chain(setting.has_error_rules.then(|| "error 'j'*".into()));
    let rules = String::from_iter(grammars.iter().map(Grammar::text));
    format!(
        "%tree %skip COMMENT /#[^#]*#/ %skip / +/ %skip /\\n/\n{}\n{}\n%%\ns: {};\n{rules}",
        if setting.repairs { "%define parse.recovery repair" } else { "" },
        if rules.contains("both(") { "%rule both(X, Y): X Y | '<' Y X;" } else { "" },
        Vec::from_iter(starts).join(" | "),
    )
}

/// Writes `NAME.rs`, of as many grammars as gen takes without a warning. GLR may have conflicts.
fn generate(scratch: &Scratch, name: &str, setting: Setting, random: &mut Random) -> Vec<Grammar> {
    let (input, output) = (format!("{name}.y"), format!("{name}.rs"));
    let mut flags = vec![&*input, "-o", &output, "-Werror", "--algorithm", setting.algorithm];
    if setting.algorithm == "glr" {
        flags.extend(["-Wno-conflicts-sr", "-Wno-conflicts-rr"]);
    }
    let takes = |grammars: &[Grammar]| {
        let run = scratch.write(&input, joined(grammars, setting)).lrgen(&flags);
        assert!(matches!(run.code, Some(0 | 1)), "{}", run.stderr);
        run.code == Some(0)
    };
    let mut grammars = Vec::new();
    while grammars.len() < 10 {
        let last = grammars.len();
        let grammar = Grammar::new(random, format!("g{last}"), setting.has_error_rules);
        grammars.push(grammar.with_plain_labels());
        if grammars[last].labels(0).len() < 2 || !takes(&grammars[last..]) || !takes(&grammars) {
            grammars.pop();
        }
    }
    grammars
}

fn cases(grammars: &[Grammar], random: &mut Random) -> String {
    let mut lines = String::new();
    for (key, grammar) in KEYS.chars().zip(grammars).flat_map(|it| [it; 12]) {
        let mut sentence = Sentence::default();
        sentence.text = format!("{}{}{key}", random.pick(&["", "\u{feff}"]), random.pick(GAPS));
        grammar.derive(random, &mut sentence);
        sentence.parts.sort();
        let mut text = Vec::from_iter(sentence.text.replace('\n', "/").chars());
        lines += &format!("{}\t{:?}\n", String::from_iter(&text), sentence.parts);
        for _ in 0..5 {
            let at = random.below(text.len() + 1);
            match random.below(8) {
                0 => text.truncate(at),
                1 => text.insert(at, *random.pick(&['$', 'é', '#', ','])),
                2..=4 if at < text.len() => drop(text.remove(at)),
                _ => text.insert(at, *random.pick(LETTERS) as char),
            }
            lines += &format!("{}\t\n", String::from_iter(&text));
        }
    }
    lines
}

/// The functions that `checks.rs.in` needs of one parser.
fn glue(grammars: &[Grammar], setting: Setting) -> String {
    let mut code =
        String::from("fn add_parts(node: Node, parts: &mut Vec<(usize, usize, usize)>) {\n");
    for grammar in grammars {
        for rule in (0..grammar.is_inline.len()).filter(|&rule| !grammar.is_inline[rule]) {
            for label in grammar.labels(rule) {
                code += &format!(
                    "if let Some(view) = ast::{}r{rule}::cast(node) {{
                        parts.extend(view.l{label}().into_iter().map(|it| part({label}, it.node())));
                    }}\n",
                    grammar.prefix.to_uppercase()
                );
            }
        }
    }
    let only_repairs = setting.repairs && !setting.has_error_rules;
    code += &format!("}}\nconst ONLY_REPAIRS: bool = {only_repairs};\n");
    code += &format!("const REPAIRS: bool = {};\n", setting.repairs);
    let pushed = ", { let mut parser = Parser::new();
        Lexer::new(text).for_each(|item| drop(parser.push(item)));
        parser.finish_recovering() }";
    code + &format!(
        "fn from_tokens(text: &str) -> Vec<(Option<Tree>, Vec<ParseError>)> {{
            vec![parse_tokens_recovering(Lexer::new(text)){}]
        }}\n",
        if setting.algorithm == "ll1" { "" } else { pushed }
    )
}

fn check(seed: u64, settings: &[Setting]) {
    let (scratch, mut random) = (Scratch::new(), Random::new(seed));
    let (mut modules, mut calls) = (String::new(), String::new());
    for (index, &setting) in settings.iter().enumerate() {
        let name = format!("p{index}");
        let grammars = generate(&scratch, &name, setting, &mut random);
        scratch.write(&format!("{name}.txt"), cases(&grammars, &mut random));
        let (glue, checks) = (glue(&grammars, setting), include_str!("checks.rs.in"));
        modules +=
            &format!("mod {name};\nmod check{index} {{\nuse crate::{name}::*;\n{glue}{checks}}}\n");
        calls += &format!(
            "eprintln!(\"{name}\");
            for count in check{index}::check(include_str!(\"{name}.txt\")) {{ println!(\"{{count}}\"); }}\n"
        );
    }
    let run = scratch.run(scratch.compile(&format!("{modules}fn main() {{\n{calls}}}")), &[], "");
    let last_lines = Vec::from_iter(run.stderr.lines().rev().take(8));
    assert_eq!(run.code, Some(0), "{last_lines:#?}");
    let counts = Vec::from_iter(run.stdout.lines().map(|line| line.parse::<usize>().unwrap()));
    assert_eq!(counts.len(), 4 * settings.len());
    for (counts, setting) in counts.chunks(4).zip(settings) {
        let &[trees, dropped, missing, in_errors] = counts else { unreachable!() };
        assert!(trees >= 60, "{counts:?}");
        assert_eq!(dropped > 0, setting.repairs || setting.has_error_rules, "{counts:?}");
        assert_eq!(missing > 0, setting.repairs, "{counts:?}");
        assert!(in_errors > 0 || setting.repairs || !setting.has_error_rules, "{counts:?}");
    }
}

#[test]
fn trees_agree_with_the_input_and_the_derivation() {
    check(1, &[setting("lalr", true, false)]);
}

#[test]
#[ignore = "slow"]
fn so_do_those_of_every_other_kind_of_parser() {
    let seed = std::env::var("SEED").map_or(2, |seed| seed.parse().unwrap());
    let settings = [
        setting("glr", false, true),
        setting("lalr", false, true),
        setting("ielr", true, true),
        setting("lr1", true, false),
        setting("slr", false, false),
        setting("glr", true, false),
        setting("glr", true, true),
        setting("ll1", false, false),
    ];
    check(seed, &settings);
}
