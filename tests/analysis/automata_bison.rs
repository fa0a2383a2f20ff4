//! gen's automata against GNU Bison's, as each tool's report has them.
//!
//! | Algorithm | What has to hold |
//! |---|---|
//! | `lalr` | The states are the same, number for number. |
//! | `lr1` | They are the same, but may be numbered differently. |
//! | `ielr` | It acts as Bison's canonical LR(1) wherever that acts, with no more states than Bison's IELR. |

use crate::support::random::Random;
use crate::support::{Scratch, corpus};
use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

/// Past this many LALR states, Bison takes minutes to build canonical LR(1).
const MAX_FOR_CANONICAL: usize = 400;

#[derive(Clone, Debug, PartialEq, Eq)]
enum Action {
    /// A shift or a goto. Its target is in [`State::targets`].
    Enter,
    Reduce(usize),
    /// A reduction that loses a conflict.
    Lose(usize),
    Accept,
    Error,
}

#[derive(Debug, Default, PartialEq, Eq)]
struct State {
    kernel: Vec<String>,
    /// By symbol or `$default`, with the action that the parser takes first.
    actions: BTreeMap<String, Vec<Action>>,
    targets: BTreeMap<String, usize>,
}

impl State {
    fn action(&self, token: &str) -> Option<&Action> {
        self.actions.get(token).or(self.actions.get("$default")).map(|actions| &actions[0])
    }

    fn read_line(&mut self, line: &str) {
        // Only an item begins with a digit: that of its rule.
        if line.starts_with(|c: char| c.is_ascii_digit()) {
            return self.kernel.push(line.into());
        }
        // A symbol may hold blanks, but an action never has two in a row.
        let (symbol, text) = line.rsplit_once("  ").unwrap_or_else(|| panic!("no action: {line}"));
        let symbol = symbol.trim_end().to_owned();
        let number = || text.split(' ').find_map(|word| word.parse().ok()).unwrap();
        let action = match text.split(' ').next().unwrap() {
            "shift," | "go" => {
                self.targets.insert(symbol.clone(), number());
                Action::Enter
            }
            "reduce" => Action::Reduce(number()),
            "[reduce" => Action::Lose(number()),
            "accept" => Action::Accept,
            "error" => Action::Error,
            _ => panic!("an unknown action: {line}"),
        };
        self.actions.entry(symbol).or_default().push(action);
    }
}

fn read_states(report: &str) -> Vec<State> {
    let mut states: Vec<State> = Vec::new();
    for line in report.lines().skip_while(|&line| line != "State 0").filter(|it| !it.is_empty()) {
        match line.strip_prefix("State ") {
            Some(_) => states.push(State::default()),
            None => states.last_mut().unwrap().read_line(line.trim()),
        }
    }
    assert!(states.len() >= 3, "no automaton in\n{report:.300}");
    states
}

/// The pairs of states that some prefix leads to in both automata.
fn twins(ours: &[State], theirs: &[State]) -> BTreeSet<(usize, usize)> {
    let (mut found, mut pending) = (BTreeSet::from([(0, 0)]), vec![(0, 0)]);
    while let Some((a, b)) = pending.pop() {
        for (symbol, &target) in &ours[a].targets {
            let next = theirs[b].targets.get(symbol).map(|&other| (target, other));
            pending.extend(next.filter(|&next| found.insert(next)));
        }
    }
    found
}

struct Case<'a> {
    scratch: &'a Scratch,
    file: &'a str,
    /// What a failure shows: the name of a file, or the text of a random grammar.
    name: &'a str,
}

impl Case<'_> {
    fn ours(&self, algorithm: &str) -> Vec<State> {
        let command = ["check", self.file, "-Wnone", "--report-file=-", "--algorithm", algorithm];
        // A wrong `%expect` fails the run, but the report is still written.
        read_states(&self.scratch.lrgen(&command).stdout)
    }

    /// Bison's report, or `None` if it gives up before that.
    fn report(&self, lr_type: &str) -> Option<String> {
        let lr_type = format!("-Flr.type={lr_type}");
        let flags =
            ["-Wnone", "-v", "--report-file=bison.output", "-obison.c", &lr_type, self.file];
        // Java has no header, and some C examples need one.
        let header = self.file.contains("/c/").then_some("-d");
        let command =
            Vec::from_iter(["LC_ALL=C.UTF-8", "bison"].into_iter().chain(header).chain(flags));
        let path = self.scratch.path.join("bison.output");
        let _ = std::fs::remove_file(&path);
        self.scratch.run("env", &command, "");
        std::fs::read_to_string(path).ok()
    }

    fn theirs(&self, lr_type: &str) -> Vec<State> {
        read_states(&self.report(lr_type).unwrap_or_else(|| panic!("Bison fails on {}", self.name)))
    }

    /// Returns the number of states.
    fn compare_lalr(&self, theirs: &[State]) -> usize {
        let ours = self.ours("lalr");
        for (number, (ours, theirs)) in ours.iter().zip(theirs).enumerate() {
            assert_eq!(ours, theirs, "LALR state {number} of {}", self.name);
        }
        assert_eq!(ours.len(), theirs.len(), "LALR states of {}", self.name);
        ours.len()
    }

    fn compare_canonical(&self, theirs: &[State]) {
        let ours = self.ours("lr1");
        let twins = twins(&ours, theirs);
        for &(a, b) in &twins {
            let [ours, theirs] = [&ours[a], &theirs[b]].map(|it| (&it.kernel, &it.actions));
            assert_eq!(ours, theirs, "LR(1) state {a}, Bison's {b}, of {}", self.name);
        }
        // Every state has a twin, so with as many pairs as states each has just one.
        assert_eq!([ours.len(), theirs.len()], [twins.len(); 2], "LR(1) states of {}", self.name);
    }

    /// Returns the number of states.
    fn compare_ielr(&self, canonical: Option<&[State]>) -> usize {
        let (ours, bisons) = (self.ours("ielr"), self.theirs("ielr"));
        assert!(ours.len() <= bisons.len(), "IELR states of {}", self.name);
        let model = canonical.unwrap_or(&bisons);
        for (a, b) in twins(&ours, model) {
            assert_eq!(ours[a].kernel, model[b].kernel, "IELR state {a} of {}", self.name);
            // Where the model has no action of its own, any reduction only delays an error.
            for (token, actions) in model[b].actions.iter().filter(|it| it.0 != "$default") {
                let place = || format!("IELR state {a}, Bison's {b}, on {token} in {}", self.name);
                assert_eq!(ours[a].action(token), Some(&actions[0]), "{}", place());
            }
        }
        ours.len()
    }

    /// Returns whether IELR splits a state.
    fn compare_all(&self, lalr: &[State]) -> bool {
        let states = self.compare_lalr(lalr);
        let canonical = (states <= MAX_FOR_CANONICAL).then(|| self.theirs("canonical-lr"));
        canonical.iter().for_each(|theirs| self.compare_canonical(theirs));
        self.compare_ielr(canonical.as_deref()) > states
    }
}

#[test]
#[ignore = "needs bison and the corpus"]
fn the_corpus_has_bisons_automata() {
    let scratch = &Scratch::new();
    for path in corpus::grammars() {
        let file = path.to_str().unwrap();
        let case = Case { scratch, file, name: file };
        case.compare_all(&case.theirs("lalr"));
    }
}

#[test]
#[ignore = "needs bison and its examples"]
fn bisons_examples_have_its_automata() {
    let (scratch, mut compared) = (&Scratch::new(), 0);
    let mut pending = vec![Path::new("/usr/share/doc/bison/examples").to_owned()];
    while let Some(path) = pending.pop() {
        let file = path.to_str().unwrap();
        if path.is_dir() {
            pending.extend(path.read_dir().unwrap().map(|entry| entry.unwrap().path()));
        } else if file.ends_with(".y") || file.ends_with(".yy") {
            let case = Case { scratch, file, name: file };
            // Some need flags of their own, and a GLR grammar cannot take `--algorithm`.
            let is_glr = std::fs::read_to_string(&path).unwrap().contains("%glr-parser");
            if let Some(report) = case.report("lalr").filter(|_| !is_glr) {
                case.compare_all(&read_states(&report));
                compared += 1;
            }
        }
    }
    assert!(compared >= 10, "only {compared} were compared");
}

#[test]
#[ignore = "needs bison"]
fn random_grammars_have_bisons_automata() {
    let (scratch, mut random) = (&Scratch::new(), Random::new(7));
    let (mut compared, mut split) = (0, 0);
    while compared < 400 {
        let text = random_grammar(&mut random);
        let case = Case { scratch: scratch.write("g.y", &text), file: "g.y", name: &text };
        // Bison 3.8 aborts or goes wrong in splitting the states of some grammars with useless
        // rules. The unit tests compare those with Knuth's construction instead.
        if let Some(report) = case.report("lalr").filter(|it| !it.contains("useless in grammar")) {
            split += usize::from(case.compare_all(&read_states(&report)));
            compared += 1;
        }
    }
    assert!(split >= 10, "only {split} grammars needed a split");
}

/// The start symbol uses the other nonterminals in several contexts, which gives IELR work to do.
fn random_grammar(random: &mut Random) -> String {
    const SYMBOLS: [&str; 8] = ["'a'", "'b'", "'c'", "'a'", "'b'", "x", "y", "error"];
    // The wrong count stops Bison right after its report, before it spends its time in m4.
    let mut text = String::from("%expect 9999\n");
    for token in &SYMBOLS[..3] {
        if let Some(kind) = ["left", "right", "nonassoc", "precedence"].get(random.below(7)) {
            text += &format!("%{kind} {token}\n");
        }
    }
    text += "%%\n";
    for inner in ["x", "y", "x", "y"] {
        let [before, after] = [*random.pick(&SYMBOLS[..3]), *random.pick(&SYMBOLS[..7])];
        text += &format!("s: {before} {inner} {after};\n");
    }
    for lhs in ["x", "y"] {
        for _ in 0..1 + random.below(3) {
            let length = *random.pick(&[0, 1, 1, 1, 2, 2, 3]);
            let rhs = Vec::from_iter((0..length).map(|_| *random.pick(&SYMBOLS)));
            text += &format!("{lhs}: {};\n", rhs.join(" "));
        }
    }
    text
}
