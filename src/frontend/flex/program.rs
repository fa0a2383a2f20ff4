//! Actions that are code: finding lex's macros, and the `return`s that return a token.

use super::action::Words;
use super::spelling::is_identifier;
use super::{ActionStep, Checked, Fragment, Macro, Node, Program, Reader};
use crate::diagnostics::Diagnostic;
use crate::frontend::code::Language;
use crate::options::Purpose;
use crate::support::collect::PushAll;
use std::ops::Range;

/// What flex has and lrgen lacks, with what to write instead.
const MISSING: [(&str, &str); 4] = [
    (
        "yyin yyrestart yy_create_buffer yy_switch_to_buffer yypush_buffer_state yypop_buffer_state \
         yy_scan_string yy_scan_bytes yy_scan_buffer YY_FLUSH_BUFFER YY_NEW_FILE",
        "with `%option stream`, `self.push_reader(reader)` reads another input and then goes on with this one",
    ),
    (
        "yy_set_bol",
        "`^` matches at the start and after a newline; use a start condition for any other place",
    ),
    ("yylval", "a token holds its value, as in `return Token::NUM(yytext.parse()?);`"),
    ("yylloc", "the lexer gives each token its range of bytes; an action sees it as `yyspan`"),
];

impl Reader<'_> {
    /// `is_action` is false for code that can return no token.
    pub(super) fn program(&mut self, node: Node, is_action: bool) -> Checked<Program> {
        let (code, words) = (self.code(node), self.words(node));
        let mut nesting = Nesting::default();
        let (mut fragments, mut spans) = (Vec::new(), Vec::new());
        let mut copied = code.span.start as usize;
        let base_depth = usize::from(words.texts.first() == Some(&"{"));
        let follows_line = is_action && line_changes(&words);
        // The depths of the calls that change the line, and whose arguments have not ended yet.
        let mut moves = Vec::new();
        let mut at = 0;
        while at < words.texts.len() {
            nesting.pass(&words.texts, at, self.language);
            let before = &words.texts[..at];
            if matches!(before, [.., "."] | [.., ":", ":"]) && !matches!(before, [.., ".", "."]) {
                at += 1;
                continue;
            }
            self.check_word(&words, at)?;
            self.note_token(&words, at);
            let starts_statement =
                nesting.open.len() == base_depth && matches!(before, [] | [.., "{" | "}" | ";"]);
            let command = self.command(&words, at)?.map(|(step, _)| step);

            let is_tail = starts_statement && at == base_depth && is_bare_token(&words.texts[at..]);
            let found = match words.texts[at..] {
                [")", ..] if moves.pop_if(|depth| *depth == nesting.open.len()).is_some() => {
                    Some((Macro::AfterMove, 0))
                }
                ["yylineno", ..] if follows_line && !is_label(&words.texts[at + 1..]) => {
                    Some((Macro::Line, 1))
                }
                _ if !is_action || nesting.function.is_some() => lex_macro(&words, at),
                ["return", "Err", "(", ..] => Some((Macro::ReturnError, 2)),
                ["return", ..] => {
                    let plain = self.returned(&words, at + 1, false);
                    Some(match plain {
                        Some((ActionStep::Return(token), end)) => {
                            (Macro::ReturnToken(token), end - at)
                        }
                        Some((ActionStep::ReturnFirst, end)) => (Macro::ReturnFirst, end - at),
                        Some((_, end)) => (Macro::Terminate, end - at),
                        None => (Macro::Return, 1),
                    })
                }
                _ if is_tail => Some((Macro::Return, 0)),
                _ => lex_macro(&words, at),
            };
            let Some((word, mut length)) = found else {
                at += 1;
                continue;
            };
            let Range { start, end } = words.ranges[at];
            let start = if word == Macro::AfterMove { end } else { start };
            if word == Macro::Reject && (!is_action || nesting.function.is_some()) {
                let error = Diagnostic::error("only an action itself can `REJECT`");
                return Err(error.at(self.span(words.ranges[at].clone()), "here").into());
            }
            fragments.push(Fragment::Text(self.text[copied..start].into()));
            let is_move = follows_line && is_move(word);
            if is_move {
                fragments.push(Fragment::Macro(Macro::BeforeMove));
            } else if word == Macro::Line && nesting.is_field_shorthand(&words.texts, at) {
                fragments.push(Fragment::Text("yylineno: ".into()));
            }
            fragments.push(Fragment::Macro(word));
            match word {
                Macro::Input if is_move => fragments.push(Fragment::Macro(Macro::AfterMove)),
                _ => moves.push_all(is_move.then_some(nesting.open.len())),
            }
            if let Some(ActionStep::Begin(condition)) = command {
                // The parentheses may be missing, and `0` is `INITIAL`.
                length = if words.texts[at + 1] == "(" { 4 } else { 2 };
                fragments
                    .push(Fragment::Text(format!("({})", self.lexicon.conditions[condition].name)));
            } else if length == 0 {
                fragments.push(Fragment::Text(" ".into()));
            }
            let end = if length == 0 { start } else { words.ranges[at + length - 1].end };
            spans.push(self.span(copied..start));
            spans.resize(fragments.len(), self.span(start..end));
            copied = end;
            at += length.max(1);
        }
        fragments.push(Fragment::Text(self.text[copied..code.span.end as usize].into()));
        spans.push(self.span(copied..code.span.end as usize));
        Ok(Program { code, fragments, spans })
    }

    /// Refuses what lrgen lacks, in code that is to be compiled.
    fn check_word(&mut self, words: &Words, at: usize) -> Checked<()> {
        let (word, span) = (words.texts[at], self.span(words.ranges[at].clone()));
        let is_candidate = self.context.purpose == Purpose::Rust && word.starts_with(['y', 'Y']);
        let missing =
            || MISSING.iter().find(|(names, _)| names.split(' ').any(|name| name == word));
        let Some((_, instead)) = is_candidate.then(missing).flatten() else { return Ok(()) };
        let mut error =
            Diagnostic::error(format!("lrgen has no `{word}`")).at(span, "here").help(*instead);
        if matches!(word, "yylval" | "yylloc") {
            error =
                error.note("`--tree`, `gen parse` and `gen lex` take a scanner in C as it stands");
        }
        Err(error.into())
    }

    /// Records a `Token::NAME` at `at`.
    fn note_token(&mut self, words: &Words, at: usize) {
        if let ["Token", ":", ":", name, ref rest @ ..] = words.texts[at..]
            && self.is_token(name)
        {
            let span = self.span(words.ranges[at + 3].clone());
            let token = self.token(name, span);
            if rest.starts_with(&["("]) {
                self.lexicon.tokens[token].built.get_or_insert(span);
            }
        }
    }
}

/// The macro at `at`, and the number of words that it covers.
fn lex_macro(words: &Words, at: usize) -> Option<(Macro, usize)> {
    Some(match words.texts[at..] {
        ["BEGIN", ..] => (Macro::Begin, 1),
        ["yy_push_state", ..] => (Macro::Push, 1),
        ["yy_pop_state", "(", ")", ..] => (Macro::Pop, 3),
        ["yy_top_state", "(", ")", ..] => (Macro::Top, 3),
        ["YY_START" | "YYSTATE", ..] => (Macro::Current, 1),
        ["YY_AT_BOL", "(", ")", ..] => (Macro::AtLineStart, 3),
        ["ECHO", "(", ")", ..] => (Macro::Echo, 3),
        ["ECHO", ..] => (Macro::Echo, 1),
        ["yyout", ..] => (Macro::Output, 1),
        ["yymore", "(", ")", ..] => (Macro::More, 3),
        ["yyless", "(", ..] => (Macro::Less, 1),
        ["yyterminate", "(", ")", ..] => (Macro::Terminate, 3),
        ["REJECT", "(", ")", ..] => (Macro::Reject, 3),
        ["REJECT", ..] => (Macro::Reject, 1),
        ["unput" | "yyunput", "(", ..] => (Macro::Unput, 1),
        ["input" | "yyinput", "(", ")", ..] => (Macro::Input, 3),
        _ => return None,
    })
}

fn is_move(word: Macro) -> bool {
    matches!(word, Macro::Input | Macro::Unput | Macro::Less)
}

/// Whether an action reads `yylineno` and also moves the end of its match. An action that declares
/// its own `yylineno` does not count.
fn line_changes(words: &Words) -> bool {
    let texts = &words.texts[..];
    texts.iter().any(|word| word.contains("yylineno"))
        && !texts.windows(2).any(|pair| matches!(pair, ["let" | "mut" | "for", "yylineno"]))
        && (0..texts.len()).any(|at| {
            let is_path = matches!(texts[..at], [.., "."] | [.., ":", ":"]);
            !is_path && lex_macro(words, at).is_some_and(|(word, _)| is_move(word))
        })
}

/// Whether the name before `rest` is that of a field, or of an argument of a format string.
fn is_label(rest: &[&str]) -> bool {
    matches!(rest, [":" | "=", next, ..] if !matches!(*next, "=" | ">"))
}

/// Whether the action is just an expression such as `Token::NUM(1)`.
fn is_bare_token(words: &[&str]) -> bool {
    words.starts_with(&["Token", ":", ":"]) && !words.contains(&";")
}

/// Follows brackets, to tell when a `return` belongs to a closure or a function in the action.
#[derive(Default)]
struct Nesting<'a> {
    open: Vec<&'a str>,
    function: Option<Function>,
}

struct Function {
    depth: usize,
    is_closure: bool,
    /// The index of the first word after a closure's parameters.
    body: usize,
}

impl<'a> Nesting<'a> {
    /// Whether the name at `at` is a whole field of a struct, as in `Place { line, column }`.
    fn is_field_shorthand(&self, words: &[&str], at: usize) -> bool {
        let is_type =
            |name: &str| name.starts_with(char::is_uppercase) && name.contains(char::is_lowercase);
        self.open.last() == Some(&"{")
            && match (&words[..at], &words[at + 1..]) {
                ([.., ","], ["," | "}", ..]) | ([.., "{"], [",", ..]) => true,
                // In `if a == Kind::Word { name }` it is the value of a block.
                ([.., name, "{"], ["}", rest @ ..]) => {
                    is_type(name) && rest.first() != Some(&"else")
                }
                _ => false,
            }
    }

    fn pass(&mut self, words: &[&'a str], at: usize, language: Language) {
        let word = words[at];
        match word {
            "(" | "[" | "{" => self.open.push(word),
            ")" | "]" | "}" => _ = self.open.pop(),
            _ => {}
        }
        let depth = self.open.len();
        if let Some(function) = &self.function {
            let ends = if function.is_closure { matches!(word, "," | ";") } else { word == "}" };
            if at >= function.body && (depth < function.depth || depth == function.depth && ends) {
                self.function = None;
            }
        } else if language == Language::Rust {
            let starts_value = match words[..at] {
                [.., "(" | "=" | "move" | "&" | "mut" | "["] => true,
                [.., ","] => self.open.last() != Some(&"{"),
                _ => false,
            };
            if word == "|" && starts_value {
                let parameters = words[at + 1..].iter().position(|&word| word == "|").unwrap_or(0);
                self.function =
                    Some(Function { depth, is_closure: true, body: at + parameters + 2 });
            } else if word == "fn" && words.get(at + 1).is_some_and(|name| is_identifier(name)) {
                self.function = Some(Function { depth, is_closure: false, body: at });
            }
        }
    }
}
