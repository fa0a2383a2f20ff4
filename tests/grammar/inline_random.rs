//! On random grammars, rules that are written out give the values, spans and errors of plain ones.

use crate::support::Scratch;
use crate::support::random::Random;
use serde_json::Value;

const HEAD: &str = r#"
%parse-param { calls: &mut usize }
%token <u8> N /[0-9]+/
%skip / +/
%start top
%type <String> top
%{ fn check(n: u8) -> Result<u8, &'static str> { if n == 13 { Err("13") } else { Ok(n) } } %}
"#;

#[derive(Clone)]
enum Part {
    Token(char),
    Number,
    Symbol(usize),
    Repeat(Box<Part>, char),
    MidRule,
}

/// A small grammar whose start symbol is the first. Many are put side by side in one parser.
struct Sample {
    rules: Vec<Vec<Vec<Part>>>,
    names: Vec<String>,
    types: String,
    text: String,
}

impl Sample {
    /// Symbols that begin with `i` are for `%inline`, and use only later symbols.
    fn new(random: &mut Random, number: usize, has_repeats: bool) -> Self {
        let count = if has_repeats { 1 + random.below(2) } else { 3 + random.below(3) };
        let is_inline =
            Vec::from_iter((0..count).map(|at| at > 0 && !has_repeats && random.below(4) > 0));
        let names =
            (0..count).map(|at| format!("{}{number}_{at}", if is_inline[at] { 'i' } else { 'n' }));
        let mut sample = Self {
            rules: Vec::new(),
            names: names.collect(),
            types: String::new(),
            text: String::new(),
        };
        let has_value = Vec::from_iter((0..count).map(|at| at == 0 || random.below(6) > 0));
        for at in 0..count {
            let part = |random: &mut Random| {
                let letters = if has_repeats { 3 } else { 26 };
                let plain = match random.below(10) {
                    0..4 if at + 1 < count => Part::Symbol(at + 1 + random.below(count - at - 1)),
                    0 => Part::Symbol(0),
                    4 | 5 => Part::Number,
                    _ => Part::Token((b'a' + random.below(letters) as u8) as char),
                };
                match random.below(12) {
                    0 => Part::MidRule,
                    1..6 if has_repeats => {
                        Part::Repeat(plain.into(), *random.pick(&['?', '?', '*', '+']))
                    }
                    _ => plain,
                }
            };
            let alternative =
                |random: &mut Random| Vec::from_iter((0..random.below(5)).map(|_| part(random)));
            let alternatives =
                Vec::from_iter((0..1 + random.below(3)).map(|_| alternative(random)));
            if has_value[at] {
                sample.types += &format!("%type <String> {}\n", sample.names[at]);
            }
            for parts in &alternatives {
                let rule = sample.rule(random, parts, &has_value, has_value[at]);
                sample.text += &format!("{}: {rule};\n", sample.names[at]);
            }
            sample.rules.push(alternatives);
        }
        sample
    }

    fn spell(&self, part: &Part) -> String {
        match part {
            Part::Token(c) => format!("'{c}'"),
            Part::Number => "N".into(),
            Part::Symbol(at) => self.names[*at].clone(),
            Part::Repeat(inner, mark) => format!("{}{mark}", self.spell(inner)),
            Part::MidRule => String::new(),
        }
    }

    fn rule(&self, random: &mut Random, parts: &[Part], has_value: &[bool], gives: bool) -> String {
        let (mut text, mut shown, mut checks) = (String::new(), String::new(), String::new());
        let (mut strings, mut last_number) = (Vec::new(), None);
        for (position, part) in (1..).zip(parts) {
            text += &format!("{} ", self.spell(part));
            match *part {
                Part::Token(_) => {}
                Part::Symbol(at) if !has_value[at] => {}
                Part::Symbol(_) => strings.push(position),
                Part::Number => {
                    last_number = Some(position);
                    checks += &format!("if check(${position})? == 7 {{ YYERROR; }} ");
                }
                Part::Repeat(..) => {}
                Part::MidRule => {
                    let seen = last_number.map_or("@$".into(), |at| format!("(${at}, @{at})"));
                    text += &format!("<String>{{ format!(\"{{:?}}\", {seen}) }} ");
                }
            }
            let is_unit = matches!(*part, Part::Token(_))
                || matches!(*part, Part::Symbol(at) if !has_value[at]);
            shown += &if is_unit { String::new() } else { format!("&${position}, ") };
            shown += &if random.below(2) == 0 {
                format!("@{position}.range(), ")
            } else {
                String::new()
            };
        }
        shown += if random.below(2) == 0 { "@$.range()" } else { "0" };
        let value = format!("format!(\"{{:?}}\", ({shown},)).replace('\"', \"\")");
        let ends_in_action = matches!(parts.last(), Some(Part::MidRule));
        text + &match random.below(8) {
            _ if !gives => format!("{{ {checks} *calls += 1; }}"),
            0 if strings.first() == Some(&1) && !ends_in_action => String::new(),
            1 if !strings.is_empty() => format!("{{ ${} }}", random.pick(&strings)),
            2 => format!("{{ $$ = {value}; @$.start = @$.end.min(@$.start + 1); }}"),
            3 | 4 => format!("{{ {checks} *calls += 1; {value} }}"),
            _ => format!("{{ {value} }}"),
        }
    }

    fn inline(&self) -> String {
        let names = self.names.iter().filter(|name| name.starts_with('i'));
        names.map(|name| format!("%inline {name}\n")).collect()
    }

    /// The words of a sentence, unless it grows too deep.
    fn derive(
        &self,
        random: &mut Random,
        part: &Part,
        depth: usize,
        words: &mut Vec<String>,
    ) -> Option<()> {
        match part {
            Part::Token(c) => words.push(c.to_string()),
            Part::Number => words.push((1 + random.below(5)).to_string()),
            Part::MidRule => {}
            Part::Symbol(at) => {
                let depth = depth.checked_sub(1)?;
                for part in random.pick(&self.rules[*at]) {
                    self.derive(random, part, depth, words)?;
                }
            }
            Part::Repeat(inner, mark) => {
                let count =
                    random.below(if *mark == '?' { 2 } else { 3 }) + usize::from(*mark == '+');
                (0..count).try_for_each(|_| self.derive(random, inner, depth, words))?;
            }
        }
        Some(())
    }
}

/// One grammar of all the samples, each behind a keyword of its own.
fn joined(samples: &[&Sample], inlines: bool) -> String {
    let (mut declarations, mut rules) = (HEAD.to_owned(), String::new());
    for sample in samples {
        declarations += &sample.types;
        declarations += &if inlines { sample.inline() } else { String::new() };
        let start = &sample.names[0];
        rules += &format!("top: \"<{start}>\" {start} {{ $2 }};\n{}", sample.text);
    }
    format!("{declarations}%%\n{rules}")
}

/// Sentences of each sample. Some have one number that makes an action fail, or lack a word.
fn inputs(random: &mut Random, samples: &[&Sample]) -> Vec<String> {
    let mut inputs = Vec::new();
    for sample in samples.iter().flat_map(|sample| [sample; 40]) {
        let mut words = Vec::new();
        if sample.derive(random, &Part::Symbol(0), 6, &mut words).is_none() || words.len() > 60 {
            continue;
        }
        let at = random.below(words.len() + 1);
        match words.get(at).map(|word| word.parse::<u8>().is_ok()) {
            Some(true) => words[at] = random.pick(&["7", "13", "2"]).to_string(),
            Some(false) if random.below(6) == 0 => _ = words.remove(at),
            _ => {}
        }
        let spaced = words.iter().map(|word| " ".repeat(1 + random.below(3)) + word);
        inputs.push(format!("<{}>{} ", sample.names[0], String::from_iter(spaced)));
    }
    inputs
}

/// Compiles each grammar with its algorithm, and checks that all agree with the first on `inputs`.
/// Returns what that one gives for each.
fn compare(scratch: &Scratch, parsers: &[(&str, &str)], inputs: &[String]) -> String {
    let mut main = String::new();
    let mut outcomes = String::new();
    for (index, (grammar, algorithm)) in parsers.iter().enumerate() {
        let name = format!("p{index}.y");
        scratch.write(&name, grammar).lrgen(&[&name, "--algorithm", algorithm, "-Wno-other"]).ok();
        main += &format!("mod p{index};\n");
        outcomes += &format!("outcome!(p{index}, text), ");
    }
    main += &format!(
        r#"macro_rules! outcome {{ ($parser:ident, $text:expr) => {{{{
            let mut calls = 0;
            match $parser::parse($text, &mut calls) {{
                Ok(value) => format!("value {{value}} after {{calls}}"),
                Err(error) => format!("{{:?}} {{:?}}", error.kind(), error.span().range()),
            }}
        }}}} }}
        fn main() {{
            for text in include_str!("inputs").lines() {{
                let all = [{outcomes}];
                assert!(all.iter().all(|one| *one == all[0]), "{{text}}: {{all:#?}}");
                println!("{{}}", all[0]);
            }}
        }}"#
    );
    scratch.write("inputs", inputs.join("\n")).compile_and_run(&main)
}

/// The first `count` random samples that `is_fit`.
fn samples(
    random: &mut Random,
    count: usize,
    has_repeats: bool,
    is_fit: impl Fn(&Sample) -> bool,
) -> Vec<Sample> {
    let all = (0..).map(|number| Sample::new(random, number, has_repeats));
    all.take(100 * count).filter(is_fit).take(count).collect()
}

/// The report on a sample, if it has no conflict.
fn report(scratch: &Scratch, sample: &Sample, inlines: bool, algorithm: &str) -> Option<String> {
    scratch.write("sample.y", joined(&[sample], inlines));
    let flags = ["-Wnone", "-Werror=conflicts-sr", "-Werror=conflicts-rr", "-v", "--report-file=-"];
    let run =
        scratch.lrgen(&[&["check", "sample.y", "--algorithm", algorithm], &flags[..]].concat());
    assert!(matches!(run.code, Some(0 | 1)), "{}\n{}", sample.text, run.stderr);
    (run.code == Some(0)).then_some(run.stdout)
}

fn is_written_out(report: Option<String>) -> bool {
    report.is_some_and(|report| report.contains("Rules written out"))
}

/// A tree of `gen parse` without the nodes of `%inline` symbols and the numbers of rules.
fn spliced(node: &Value) -> Vec<Value> {
    let Some(children) = node["children"].as_array() else { return vec![node.clone()] };
    let children = Vec::from_iter(children.iter().flat_map(spliced));
    match node["symbol"].as_str().unwrap() {
        name if name.starts_with('i') => children,
        name => {
            let name = if name.contains('@') { "@" } else { name };
            vec![serde_json::json!([name, node["start"], node["end"], children])]
        }
    }
}

fn inline_agrees(seed: u64, count: usize) {
    let (scratch, random) = (Scratch::new(), &mut Random::new(seed));
    let samples = samples(random, count, false, |sample| {
        report(&scratch, sample, false, "ll1").is_some()
            && report(&scratch, sample, false, "lalr").is_some()
            && is_written_out(report(&scratch, sample, true, "lalr"))
    });
    let samples = Vec::from_iter(&samples);
    let (plain, inlined) = (&joined(&samples, false)[..], &joined(&samples, true)[..]);
    let inputs = inputs(random, &samples);
    let parsers =
        [(plain, "lalr"), (inlined, "lalr"), (inlined, "ielr"), (inlined, "glr"), (inlined, "ll1")];
    let outcomes = compare(&scratch, &parsers, &inputs);
    for kind in ["value", "Action", "Aborted", "Syntax"] {
        assert!(outcomes.lines().any(|line| line.starts_with(kind)), "no {kind}");
    }

    let sentences = inputs.iter().zip(outcomes.lines()).filter(|pair| pair.1.starts_with("value"));
    for (input, _) in sentences.step_by(4 * count) {
        let [plain, inlined] = ["p0.y", "p1.y"].map(|file| {
            let tree = scratch.lrgen_with_input(&["parse", file, "--format=json"], input).ok();
            spliced(&serde_json::from_str(&tree).unwrap())
        });
        assert_eq!(plain, inlined, "{input}");
    }
}

/// A GLR parser takes optional parts as they stand, so it tells what the others must give.
fn optionals_agree(seed: u64, count: usize) {
    let (scratch, random) = (Scratch::new(), &mut Random::new(seed));
    let samples = samples(random, count, true, |sample| {
        is_written_out(report(&scratch, sample, false, "lalr"))
    });
    assert_eq!(samples.len(), count);
    let samples = Vec::from_iter(&samples);
    let grammar = &joined(&samples, false)[..];
    let parsers = [(grammar, "glr"), (grammar, "lalr"), (grammar, "ielr")];
    let outcomes = compare(&scratch, &parsers, &inputs(random, &samples));
    assert!(outcomes.lines().filter(|line| line.starts_with("value")).count() > 10 * count);
}

#[test]
fn an_inlined_grammar_gives_what_the_plain_one_gives() {
    inline_agrees(1, 8);
}

#[test]
fn optional_parts_that_are_written_out_give_what_glr_gives() {
    optionals_agree(1, 8);
}

#[test]
#[ignore = "slow"]
fn many_more_grammars_agree() {
    inline_agrees(2, 80);
    optionals_agree(2, 50);
}
