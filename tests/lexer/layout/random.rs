//! Random lines through every kind of lexer that has a layout, against Python's rule as it is defined.

use crate::support::{Scratch, engines::Program, random::Random};

const TOKENS: &str = r#"
%layout NEWLINE INDENT DEDENT
%brackets '(' ')'
%token WORD
"#;
const RULES: &str = "%%\nall: (WORD | '(' | ')' | NEWLINE | INDENT | DEDENT)* ;";
const PATTERNS: &str = r#"
%layout NEWLINE INDENT DEDENT
%brackets '(' ')'
%token WORD /é+/
%skip /[ \t\f]/ /#[^\r\n]*/ /\\\n/ %nested "{" "}"
"#;
const PLAIN: &str = r#"
%x COMMENT
%%
é+                  return WORD;
[()]                return yytext[0];
[ \t\f]+|#[^\r\n]*  ;
\\\n                ;
<*>"{"              yy_push_state(COMMENT);
<COMMENT>"}"        yy_pop_state();
<COMMENT>.|\n       ;
"#;
/// Only its action can tell whether a match is a token, so the lexer has to hold that.
const CODE: &str = r#"
%x COMMENT
%%
é+|[ \t\f]          { if yyleng > 1 { return WORD; } }
[()]                { if yyleng == 1 { return yytext[0]; } }
#[^\r\n]*|\\\n      ;
<*>"{"              yy_push_state(COMMENT);
<COMMENT>"}"        yy_pop_state();
<COMMENT>.|\n       ;
"#;

/// A text, and its tokens up to the first fault of indentation, as lines of name, start and end.
#[derive(Default)]
struct Case {
    text: String,
    tokens: String,
    has_fault: bool,
    /// The indentation of each open block.
    blocks: Vec<&'static str>,
    last_newline: usize,
}

/// The width of an indentation where a tab is so wide.
fn width(blanks: &str, tab: usize) -> usize {
    let after_form_feed = blanks.rsplit('\x0c').next().unwrap();
    after_form_feed.chars().fold(0, |at, c| if c == '\t' { at / tab * tab + tab } else { at + 1 })
}

impl Case {
    fn random(random: &mut Random) -> Self {
        let mut case = Self::default();
        case.text += *random.pick(&["", "", "\u{feff}"]);
        let lines = 1 + random.below(8);
        for line in 1..=lines {
            let blanks = ["", " ", "  ", "    ", "\t", "\t ", "\t\t", "        ", " \t", "  \x0c "];
            let blanks = match random.below(3) {
                0 => *random.pick(&blanks),
                _ => *random.pick(&[&case.blocks[..], &[""]].concat()),
            };
            case.text += blanks;
            let has_token = case.line(blanks, random);
            let end = *random.pick(&["\n", "\n", "\r\n", if line == lines { "" } else { "\n" }]);
            if has_token {
                case.add("NEWLINE", end);
                case.last_newline = case.text.len();
            } else {
                case.text += end;
            }
        }
        while case.blocks.pop().is_some() {
            case.note("DEDENT", case.last_newline, case.last_newline);
        }
        case
    }

    /// Adds a line without its end, and tells whether it has a token.
    fn line(&mut self, blanks: &'static str, random: &mut Random) -> bool {
        let (mut has_token, mut brackets, mut count) = (false, 0, random.below(5));
        while count > 0 || brackets > 0 {
            count = count.saturating_sub(1);
            let (name, text) = match random.below(8) {
                0 => ("", *random.pick(&["{\n  {} }", "{}\\\n\t"])),
                1 if brackets > 0 => ("", *random.pick(&["\n", "\n\n   ", " # (\r\n\t"])),
                2 if count > 0 => ("'('", "("),
                3 | 4 if brackets > 0 => ("')'", ")"),
                5 if random.below(4) == 0 => ("error", "$"),
                _ => ("WORD", "éé"),
            };
            if name.is_empty() {
                self.text += text;
                continue;
            }
            if !std::mem::replace(&mut has_token, true) {
                self.indent(blanks);
            }
            brackets = brackets + usize::from(text == "(") - usize::from(text == ")");
            self.add(name, text);
            self.text += " ";
        }
        self.text += *random.pick(&["", "", "# )"]);
        has_token
    }

    fn indent(&mut self, blanks: &'static str) {
        let at = self.text.len();
        let compare = |outer: Option<&&str>, tab| {
            width(blanks, tab).cmp(&outer.map_or(0, |outer| width(outer, tab)))
        };
        let mut has_closed = false;
        while compare(self.blocks.last(), 8).is_lt() {
            self.blocks.pop();
            has_closed = true;
            if compare(self.blocks.last(), 8).is_le() {
                self.note("DEDENT", self.last_newline, self.last_newline);
            }
        }
        let order = compare(self.blocks.last(), 8);
        if order != compare(self.blocks.last(), 1) || has_closed && order.is_gt() {
            self.note("error", at, at);
            self.has_fault = true;
        } else if order.is_gt() {
            self.blocks.push(blanks);
            self.note("INDENT", at, at);
        }
    }

    fn add(&mut self, name: &str, text: &str) {
        self.note(name, self.text.len(), self.text.len() + text.len());
        self.text += text;
    }

    fn note(&mut self, name: &str, start: usize, end: usize) {
        if !self.has_fault {
            self.tokens += &format!("{name} {start} {end}\n");
        }
    }

    /// After a fault the rule says nothing, but blocks must still be balanced and tokens in order.
    #[track_caller]
    fn check(&self, expected: &str, found: &str, lexer: &str) {
        let context = format!("{lexer} on {:?}:\n{found}\nexpected:\n{expected}", self.text);
        assert!(found == expected || self.has_fault && found.starts_with(expected), "{context}");
        assert_eq!(found.matches("INDENT").count(), found.matches("DEDENT").count(), "{context}");
        let offsets = found.split_whitespace().filter_map(|word| word.parse::<usize>().ok());
        assert!(offsets.is_sorted(), "{context}");
    }
}

#[test]
fn every_lexer_lays_out_random_lines_by_the_rule() {
    let mut random = Random::new(1);
    let cases = Vec::from_iter((0..1500).map(|_| Case::random(&mut random)));
    let count = |word: &str| cases.iter().filter(|case| case.tokens.contains(word)).count();
    assert!(count("DEDENT") > 500 && cases.iter().filter(|case| case.has_fault).count() > 50);

    let texts = Vec::from_iter(cases.iter().map(|case| &case.text));
    let mut program = Program::new(&format!("const TEXTS: &[&str] = &{texts:?};"));
    program.scratch.write("plain.l", PLAIN).write("code.l", CODE);
    let scanner = |file| format!("{TOKENS}%lexer \"{file}\"\n");
    let heads = [PATTERNS.into(), scanner("plain.l"), scanner("code.l")];
    let inputs = [
        ("", "Lexer::new(text)"),
        (
            "%option stream",
            "Lexer::from_reader(std::io::BufReader::with_capacity(1, text.as_bytes()))",
        ),
    ];
    for head in &heads {
        for (option, lexer) in inputs {
            let body = format!(
                r#"for text in crate::TEXTS {{
                    for (token, at) in {lexer} {{
                        println!("{{}} {{}} {{}}", token.map_or("error", |it| it.kind().name()), at.start, at.end);
                    }}
                    print!(";");
                }}"#
            );
            program.add(&["lalr"], &format!("{head}{option}\n{RULES}"), &body);
        }
    }
    let printed = program.run();
    let outputs = Vec::from_iter(printed.split_terminator(';'));
    assert_eq!(outputs.len(), 6 * cases.len());
    for (index, found) in outputs.iter().enumerate() {
        let (case, lexer) = (&cases[index % cases.len()], index / cases.len());
        case.check(&case.tokens, found, &format!("lexer {lexer}"));
        assert_eq!(*found, outputs[index % cases.len()], "lexer {lexer} on {:?}", case.text);
    }
    for (case, (index, compiled)) in cases.iter().zip(outputs.iter().enumerate()).take(150) {
        let grammar = format!("g{}.y", 1 + index % 3 * 2);
        assert_eq!(
            lex(&program.scratch, &grammar, &case.text),
            without_errors(compiled),
            "{:?}",
            case.text
        );
    }
}

/// `gen lex` prints its errors apart from the tokens.
fn without_errors(tokens: &str) -> String {
    tokens.split_inclusive('\n').filter(|line| !line.starts_with("error")).collect()
}

fn lex(scratch: &Scratch, grammar: &str, text: &str) -> String {
    let line = |line: &str| Vec::from_iter(line.split('\t').take(3)).join(" ") + "\n";
    scratch.lrgen_with_input(&["lex", grammar], text).stdout.lines().map(line).collect()
}
