//! Every fix that is offered is made, and the parsers before and after it are run side by side.

use crate::analysis::lr::{Automaton, ConflictCounts, LrAction, StateId};
use crate::diagnostics::Warning;
use crate::grammar::{Spec, SymbolId};
use crate::options::{Algorithm, Purpose};
use crate::pipeline::Job;
use crate::support::random::Random;
use crate::testing::{self, Extras};
use std::collections::BTreeSet;

struct Parser {
    spec: Spec,
    automaton: Automaton,
}

/// The stacks that some input leads to, each with the reductions so far unless it is GLR's. A
/// reduction is given by its symbol and its number of parts, which writing rules out does not change.
type Runs = BTreeSet<(Vec<StateId>, Vec<(String, usize)>)>;

/// No test input needs a higher stack, but a cycle of empty rules would build one.
const MAX_HEIGHT: usize = 400;

impl Parser {
    fn start() -> Runs {
        Runs::from([(vec![StateId(0)], Vec::new())])
    }

    /// The runs after one more token, as yacc or as a parser that tries every action would have them.
    fn feed(&self, runs: &Runs, name: &str) -> Runs {
        let (grammar, automaton) = (&self.spec.grammar, &self.automaton);
        let token = grammar.tokens().find(|&it| grammar.name(it) == name).unwrap();
        let is_glr = self.spec.settings.algorithm == Algorithm::Glr;
        let (mut pending, mut seen) = (Vec::from_iter(runs.iter().cloned()), BTreeSet::new());
        let mut shifted = Runs::new();
        while let Some((stack, reduced)) = pending.pop() {
            if stack.len() > MAX_HEIGHT || !seen.insert(stack.clone()) {
                continue;
            }
            let top = stack[stack.len() - 1];
            let mut actions = vec![automaton.action(top, token)];
            let conflict = automaton.conflicts_in(top).iter().find(|it| it.token == token);
            if let Some(conflict) = conflict.filter(|_| is_glr && actions[0] != LrAction::Error) {
                actions.extend(conflict.rules.iter().map(|&rule| LrAction::Reduce(rule)));
            }
            for action in actions {
                let (mut stack, mut reduced) = (stack.clone(), reduced.clone());
                match action {
                    LrAction::Shift(target) => {
                        stack.push(target);
                        shifted.insert((stack, reduced));
                    }
                    LrAction::Reduce(id) => {
                        let rule = &grammar.rules[id];
                        stack.truncate(stack.len() - rule.rhs.len());
                        stack.push(automaton.goto(stack[stack.len() - 1], rule.lhs).unwrap());
                        let parts = rule.reductions.iter().map(|&it| grammar.reduced_by(it));
                        let written = parts.chain(rule.reductions.is_empty().then_some(id));
                        let written = written.map(|id| &grammar.rules[id]).filter(|_| !is_glr);
                        reduced
                            .extend(written.map(|it| (grammar.name(it.lhs).into(), it.rhs.len())));
                        pending.push((stack, reduced));
                    }
                    LrAction::Error => {}
                }
            }
        }
        shifted
    }

    fn conflicts(&self) -> ConflictCounts {
        ConflictCounts::of(&self.automaton.conflicts)
    }
}

/// An edited grammar, and whether its message promises the same trees.
type Offer = (String, bool);

/// The parser of a text that has no error, and each distinct fix that its messages offer.
fn review(text: &str, explains: bool) -> Option<(Parser, Vec<Offer>)> {
    let mut job = Job::default();
    job.diagnostics.policy.apply(if explains { "counterexamples" } else { "none" }).unwrap();
    let file = job.sources.add("test.y".into(), text.into());
    let spec = job.grammar(file, Purpose::Inspect).ok()?;
    let automaton = job.automaton(&spec).ok()?;
    job.review_conflicts(&spec, &automaton);
    job.diagnostics.check().ok()?;
    let mut offers = Vec::new();
    for message in job
        .diagnostics
        .take()
        .iter()
        .filter(|it| !matches!(it.category, Some(Warning::Other | Warning::Hint)))
    {
        let keeps_trees =
            message.notes.concat().replace('\n', " ").contains("just what it does now");
        let spelled_out = message.fixes.iter().filter(|fix| !fix.is_in_notes);
        offers.extend(spelled_out.map(|fix| (fix.apply(file, &job.sources), keeps_trees)));
    }
    Some((Parser { spec, automaton }, offers))
}

/// The parser of an edited text, which has to have fewer conflicts.
fn edited(old: &Parser, text: &str) -> Parser {
    let new =
        review(text, false).unwrap_or_else(|| panic!("the fix breaks the grammar:\n{text}")).0;
    assert!(new.conflicts().shift_reduce < old.conflicts().shift_reduce, "{text}");
    assert!(new.conflicts().reduce_reduce <= old.conflicts().reduce_reduce, "{text}");
    new
}

/// Ends the input of both parsers. Returns whether the old one accepts it.
fn compare(parsers: [&Parser; 2], runs: &[Runs; 2], offer: &Offer, input: &[&str]) -> bool {
    let [old, new] = [0, 1].map(|side| {
        parsers[side].feed(&runs[side], parsers[side].spec.grammar.name(SymbolId::END))
    });
    assert!(old.is_empty() || !new.is_empty(), "{input:?} is lost by\n{}", offer.0);
    if offer.1 {
        let trees = |runs: &Runs| Vec::from_iter(runs.iter().map(|run| run.1.clone()));
        assert_eq!(trees(&old), trees(&new), "{input:?} is changed by\n{}", offer.0);
    }
    !old.is_empty()
}

/// Compares the parsers on the inputs that the old one does not refuse early, the shortest first.
/// Of inputs that lead both to the same stacks only one goes on, which lets the inputs get long.
fn compare_on_short_inputs(old: &Parser, new: &Parser, offer: &Offer) -> usize {
    let grammar = &old.spec.grammar;
    let names = Vec::from_iter(grammar.tokens().skip(3).map(|token| grammar.name(token)));
    let mut inputs = vec![(Vec::new(), [Parser::start(), Parser::start()])];
    let (mut next, mut sentences, mut seen) = (0, 0, BTreeSet::new());
    while let Some((input, runs)) = inputs.get(next).filter(|_| next < 400).cloned() {
        sentences += usize::from(compare([old, new], &runs, offer, &input));
        for &name in &names {
            let runs = [old.feed(&runs[0], name), new.feed(&runs[1], name)];
            let stacks =
                runs.each_ref().map(|it| Vec::from_iter(it.iter().map(|run| run.0.clone())));
            if (1..50).contains(&runs[0].len()) && seen.insert(stacks) {
                inputs.push(([&input[..], &[name]].concat(), runs));
            }
        }
        next += 1;
    }
    sentences
}

/// An expression grammar with some of its precedences missing, in contexts that use its signs too.
fn random_expressions(random: &mut Random) -> String {
    const SIGNS: [&str; 6] = ["'+'", "'*'", "'<'", "'='", "'-'", "'@'"];
    const RULES: [&str; 20] = [
        "e A e",
        "e A e",
        "e A e",
        "e A e",
        "e A e",
        "A e",
        "e A",
        "e A e B e",
        "A e B e",
        "e A e | e A e B e",
        "'i' e | 'i' e A e",
        "'i' e tail",
        "'i' e (A e)?",
        "'i' e ('l' e)? | 'j' e ('l' e)?",
        "'(' e A ')'",
        "part",
        "e A e %prec B",
        "e suffix",
        "e sign e",
        "sign e",
    ];
    const CONTEXTS: [&str; 6] = ["e", "e", "e", "e | e A 'x'", "e | s e", "e A e 'x' | e"];
    let signs = &SIGNS[random.below(3)..][..4];
    let mut text =
        String::from(*random.pick(&["", "", "", "%glr-parser\n", "%define lr.type ielr\n"]));
    for index in 0..signs.len() {
        if let Some(kind) = ["left", "right", "nonassoc", "precedence"].get(random.below(9)) {
            text += &format!("%{kind} {}\n", signs[index * 3 % signs.len()]);
        }
    }
    let fill = |random: &mut Random, form: &str| {
        let [a, b] = [*random.pick(signs), *random.pick(signs)];
        form.replace('A', a).replace('B', b)
    };
    let context = *random.pick(&CONTEXTS);
    text += &format!("%inline sign\n%%\ns: {};\ne: 'n'", fill(random, context));
    for _ in 0..2 + random.below(3) {
        let rule = *random.pick(&RULES);
        text += &format!("\n | {}", fill(random, rule));
    }
    text + ";\n"
        + &fill(random, "sign: A | B;\npart: e A e;\ntail: %empty | B e;\nsuffix: B | '(' e ')';\n")
}

/// Returns how many fixes there were, and how many of them change the trees.
fn check_fixes(texts: impl Iterator<Item = String>) -> (usize, usize) {
    let (mut fixes, mut regrouping) = (0, 0);
    for text in texts {
        let Some((old, offers)) = review(&text, true) else { continue };
        for offer in offers {
            let sentences = compare_on_short_inputs(&old, &edited(&old, &offer.0), &offer);
            fixes += usize::from(sentences > 0);
            regrouping += usize::from(!offer.1);
        }
    }
    (fixes, regrouping)
}

fn expression_grammars(seed: u64, count: usize) -> impl Iterator<Item = String> {
    let mut random = Random::new(seed);
    (0..count).map(move |_| random_expressions(&mut random))
}

#[test]
fn no_fix_loses_a_sentence_of_a_random_grammar() {
    let (fixes, regrouping) = check_fixes(expression_grammars(1, 100));
    assert!(fixes >= 20 && regrouping >= 10, "{fixes} {regrouping}");
}

#[test]
#[ignore = "slow"]
fn no_fix_loses_a_sentence_of_many_random_grammars() {
    let extras = Extras { precedence: true, error_token: false };
    let shapeless = testing::random_specs(5, 1500, extras).map(|(text, _)| text);
    let shapeless = shapeless.filter(|text| text.contains("S: S '") && text.contains("' S;"));
    let (fixes, regrouping) = check_fixes(expression_grammars(2, 500).chain(shapeless));
    assert!(fixes >= 100 && regrouping >= 60, "{fixes} {regrouping}");
}

/// The grammars as they are have few conflicts, so each is also tried with some of its precedence
/// declarations turned into plain ones.
#[test]
#[cfg(feature = "cli")]
#[ignore = "needs the corpus"]
fn no_fix_loses_a_sentence_of_the_corpus() {
    use crate::interpret::sample::Sampler;
    let (paths, mut fixes) = (crate::support::corpus::grammars(), 0);
    for path in &paths {
        let whole = std::fs::read_to_string(path).unwrap();
        let ranking = |line: &str| {
            ["%left", "%right", "%nonassoc", "%precedence"]
                .into_iter()
                .find(|it| line.starts_with(it))
        };
        let levels = whole.lines().filter_map(ranking).count();
        let is_huge = whole.len() > 100_000;
        let choices =
            [0..0, levels / 2..levels / 2 + 1, levels * 2 / 3..levels * 2 / 3 + 2, 0..levels];
        for dropped in choices.into_iter().take(if is_huge { 2 } else { 4 }) {
            let mut level = 0..;
            let lines = whole.lines().map(|line| match ranking(line) {
                Some(word) if dropped.contains(&level.next().unwrap()) => {
                    line.replacen(word, "%token", 1)
                }
                _ => line.into(),
            });
            let Some((old, offers)) = review(&Vec::from_iter(lines).join("\n"), true) else {
                continue;
            };
            let grammar = &old.spec.grammar;
            for offer in offers {
                let new = edited(&old, &offer.0);
                let mut sampler =
                    Sampler::new(grammar, crate::grammar::RuleId(0), Some(&old.automaton), 1);
                let mut sentences = Vec::new();
                let mut take = |sentence| {
                    sentences.push(sentence);
                    Ok(())
                };
                sampler.cover(30, &mut take).unwrap();
                sentences.extend((0..100).filter_map(|_| sampler.sentence(60)));
                for sentence in sentences.iter().rev().take(250) {
                    let input = sentence.iter().filter(|&&it| it != SymbolId::END);
                    let input = Vec::from_iter(input.map(|&token| grammar.name(token)));
                    let run = |parser: &Parser| {
                        input.iter().fold(Parser::start(), |runs, name| parser.feed(&runs, name))
                    };
                    assert!(compare([&old, &new], &[run(&old), run(&new)], &offer, &input));
                }
                fixes += 1;
            }
        }
    }
    assert!(paths.is_empty() || fixes >= 5, "{fixes}");
}

/// What the first fix makes of the text, again and again until none is offered.
fn followed(text: &str) -> String {
    let (parser, offers) = review(text, true).unwrap();
    let Some(offer) = offers.first() else { return text.into() };
    assert!(compare_on_short_inputs(&parser, &edited(&parser, &offer.0), offer) > 0);
    followed(&offer.0)
}

#[test]
fn fixes_rank_operators_as_is_customary() {
    let grammars = [
        "%% e: e '+' e | e '*' e | e '^' e | e '-' e | '-' e | '!' e | e '[' e ']' | 'n';",
        "%left '<'\n%left '*' // products\n%%\ne: e '<' e | e '*' e | e '+' e | e '/' e | 'n';",
        "%left '*' ;\n\n%%\ne: e '+' e | e '*' e | 'n';",
        "%precedence '+'\n%%\ne: e '+' e | e '@' e | 'n';",
        "%token OR \"||\" UNARY\n\n%%\ne: '-' e[a] {} | e \"||\" e | e '-' e | e '?' e ':' e | UNARY;",
        "%token T_AND T_NOT LET\n%%\ne: e T_AND e | T_NOT e | e '<' e | e '=' e | LET e ';' e | 'n';",
        "%token OR\n%nonassoc '<'\n%%\ne: e '<' e | e OR e | 'n';",
        "%expect 4\n%%\ne: sum | product | 'n';\nsum: e '+' e;\nproduct: e '*' e;",
        "%inline op\n%%\ne: e op e | op e | 'n';\nop: '+' | '-';",
        "%token IF THEN ELSE\n%%\ns: IF 'e' THEN s | IF 'e' THEN s ELSE s | 'x';",
        "%glr-parser\n%token IF ELSE\n%%\ns: IF s | IF s ELSE s | 'x';",
        "%token IF\n%left ELSE\n%%\ns: IF 'e' ')' s | IF 'e' ')' s ELSE s | '(' s ')' | 'x';",
        "%token IF ELSE\n%%\ns: IF s tail | 'x';\ntail: | ELSE s;",
        "%token IF THEN ELSE\n%%\ns: IF 'e' THEN s (ELSE s)? | 'x';",
        "%token IF ELSE\n%%\ns: IF '(' s ')' s (ELSE s)?[rest] | '?' s (ELSE s)? | '(' s ')' | 'x';",
        "%token UNLESS\n%right '~'\n%left '+'\n%%\ne: e '~' e | e '~' e UNLESS e | e '+' e | 'n';",
    ];
    let results = grammars.map(followed);
    for result in &results {
        assert_eq!(review(result, false).unwrap().0.automaton.conflicts, [], "{result}");
    }
    insta::assert_snapshot!("customary_ranks", results.join("\n\n"));
}

#[test]
fn no_fix_is_offered_where_it_would_do_harm() {
    for text in [
        // `call` is no operator of `args`.
        "%token CALL\n%% args: item | args ',' item; item: 'n' | CALL args;",
        // `n < n + n < n` is accepted now.
        "%nonassoc '<'\n%% e: e '<' e | e '+' e | 'n';",
        // So is `n + n + n`, but a sum that is reduced early would be taken for the left of `s`.
        "%% s: e '+' 'n' 'x' | e; e: e '+' e | 'n' | 'n' 'y';",
        // One level cannot rank both signs.
        "%% e: e op e | 'n'; op: '+' | '*';",
        // `IF x ELSE y` needs the reduction.
        "%glr-parser\n%token IF ELSE\n%% t: s | s ELSE 'y'; s: IF s | IF s ELSE s | 'x';",
    ] {
        let (parser, offers) = review(text, true).unwrap();
        assert!(parser.conflicts().shift_reduce > 0, "{text}");
        assert_eq!(offers, [], "{text}");
    }
}
