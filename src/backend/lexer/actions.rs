//! The arms of `next_token`. Each is a token, or else leaves by `continue` or `return`.
//!
//! An action that may fail runs in a closure, to which `?` returns. Its own `return`s become
//! breaks out of a block whose value is the token.

use super::driver::COVER_STRING;
use super::{Target, copies, layout};
use crate::backend::writer::{Rust, rust, string};
use crate::diagnostics::Span;
use crate::frontend::flex::{
    Action, ActionId, ActionStep, ConditionId, Fragment, Macro, Program, TokenId, TokenName,
};
use crate::grammar::SymbolId;
use crate::lexer::{Cut, Scanner, Value};
use crate::support::collect::CollectVec;
use crate::support::index::Id;
use crate::support::sort::IndirectSort;

const ATTEMPT: &str = "
    yy_lexer::attempt(#[inline(always)] || -> yy_lexer::Outcome<«token»> {
        «check»
        «locals»
        yy_lexer::Ok(yy_lexer::Some('yy_token: {
            «body»
            return yy_lexer::Ok(yy_lexer::None);
        }))
    })";

/// An action that takes `yytext` from a share of a stream's window.
const WITH_WINDOW: &str = "
    {
        let yy_window = self.yy.lend();
        let yy_outcome = «attempt»;
        self.yy.take_back(yy_window);
        yy_outcome
    }";

const FALLIBLE: &str = "
    match «attempt» {
        yy_lexer::Ok(yy_lexer::Some(yy_token)) => yy_token,
        yy_lexer::Ok(yy_lexer::None) => continue,
        yy_lexer::Err(yy_cause) => { «on_error»«covers»return self.yy.failed(yy_cause) }
    }";

const CHARACTER: &str = "
    #[inline(always)]
    fn yy_character«generics»(&self, yy_first: ::core::option::Option<char>) -> ::core::result::Result<«token», yy_lexer::Cause>«clause» {
        yy_lexer::Ok(match yy_first {
            «arms»
            _ => return yy_lexer::Err(self.yy.unexpected()),
        })
    }";

/// It is a loop for the sake of an action's `continue`.
const ENTRY: &str = "
    for _ in 0..1 {
        «keeps»{ self.yy.start = self.yy.end; }
        let yy_token = «action»;
        return yy_lexer::Some((yy_lexer::Ok(yy_token), self.yy.span()));
    }";

const UNEXPECTED: &str = "return yy_lexer::Err(self.yy.unexpected())";

const CHECK_PROGRESS: &str = "self.yy_modes.check_progress(&mut self.yy, yy_at)?;";

pub struct Actions<'a> {
    pub scanner: &'a Scanner,
    pub target: &'a Target<'a>,
    /// The variants of `StartCondition`.
    pub conditions: &'a [String],
    /// Text for standard output waits in the stream's `copies`.
    pub copies: bool,
}

/// The statements before an action's own.
#[derive(Default)]
struct Locals {
    code: Rust,
    /// They need `yy_window`.
    shares_window: bool,
}

/// Why an action runs.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Occasion {
    Text,
    MaybeNoText,
    End,
}

impl Actions<'_> {
    /// An arm for each action, shared by the rules that `|` joins.
    pub fn arms(&self) -> Rust {
        let rules = &self.scanner.lexicon.rules;
        let indices: Vec<usize> = (0..rules.len()).collect_vec();
        let mut arms = Rust::new();
        for group in indices.chunk_by(|&a, &b| rules[a].action == rules[b].action) {
            let mut before = Rust::new();
            for &index in group {
                let mut code = Rust::lines(self.cut(index));
                code.word(self.trace(rules[index].span));
                code.word(layout::line_end(self.scanner, index));
                before.line(match group.len() > 1 && !code.is_empty() {
                    true => rust!("if yy_rule == «rule» { «code» }", rule = index + 1, code),
                    false => code,
                });
            }
            let may_be_empty = group.iter().any(|&index| self.scanner.may_be_empty(index));
            let occasion = if may_be_empty { Occasion::MaybeNoText } else { Occasion::Text };
            let template = match before.is_empty() {
                true => "«numbers» => «action»,",
                false => "«numbers» => {\n    «before»\n    «action»\n}",
            };
            let numbers = group.iter().map(|index| (index + 1).to_string()).collect_vec();
            let action = self.action(rules[group[0]].action, occasion);
            arms.line(rust!(template, numbers = numbers.join(" | "), before, action));
        }
        arms
    }

    /// What to do at the end of the input. `finish` is for when no `<<EOF>>` rule is to run.
    pub fn at_end(&self, finish: Rust) -> Rust {
        let lexicon = &self.scanner.lexicon;
        let ends = lexicon
            .conditions
            .entries()
            .filter_map(|(id, condition)| Some((condition.end_rule?.0, id)));
        let mut ends: Vec<(ActionId, ConditionId)> = ends.collect_vec();
        if ends.is_empty() {
            return finish;
        }
        ends.sort_indirectly();
        let mut arms = Rust::new();
        for group in ends.chunk_by(|a, b| a.0 == b.0) {
            let names = group.iter().map(|&(_, condition)| self.condition(condition)).collect_vec();
            let repeats = lexicon.actions[group[0].0].repeats();
            let mut action = self.action(group[0].0, Occasion::End);
            if self.scanner.gathering.iter().any(|it| it.end_closers.contains(&group[0].0)) {
                action = rust!(
                    "{\n    let yy_token = «action»;\n    «COVER_STRING»\n    yy_token\n}",
                    action,
                    COVER_STRING
                );
            }
            arms.line(rust!(
                "«names» if self.yy_modes.runs_end_rule(«repeats») => «action»,",
                names = names.join(" | "),
                repeats,
                action,
            ));
        }
        rust!(
            "match { self.yy_modes.condition } {\n    «arms»\n    _ => «finish»,\n}",
            arms,
            finish
        )
    }

    pub fn unmatched(&self) -> Rust {
        if self.scanner.lexicon.settings.no_default {
            return rust!("return self.yy.failed(self.yy.unexpected())");
        }
        let action = match self.scanner.lexicon.unmatched {
            Some(action) => self.action(action, Occasion::Text),
            None => self.plain(&[ActionStep::Echo], Occasion::Text),
        };
        Rust::lines([self.trace(Span::NOWHERE), action])
    }

    pub fn entry_code(&self) -> Rust {
        let lexicon = &self.scanner.lexicon;
        if lexicon.entry_script.is_empty() {
            return Rust::lines(lexicon.entry.iter().map(|program| self.expand(program, false)));
        }
        let body = self.script(&lexicon.entry_script);
        rust!(
            ENTRY,
            keeps = lexicon.does(Macro::More).then_some("if !self.yy_modes.more "),
            action = self.fallible(&Locals::default(), &body, Occasion::Text, false),
        )
    }

    /// The method behind `return yytext[0]`.
    pub fn character_method(&self) -> Rust {
        let lexicon = &self.scanner.lexicon;
        if !lexicon.does(Macro::ReturnFirst) {
            return Rust::new();
        }
        let mut arms = Rust::new();
        if let Some(variant) = self.target.character_variant {
            let cast = if self.scanner.bytes { " as u8" } else { "" };
            arms.line(format!("yy_lexer::Some(yy_c) => Token::{variant}(yy_c{cast}),"));
        }
        for (id, token) in lexicon.tokens.entries() {
            if let (Some(c), Some(symbol)) = (token.character, self.scanner.bindings[id].symbol)
                && symbol > SymbolId::UNDEFINED
            {
                let (c, token) = (format!("{c:?}"), self.token(id));
                arms.line(rust!("yy_lexer::Some(«c») => «token»,", c, token));
            }
        }
        let (generics, clause) = self.target.generics.beside_input();
        rust!(CHARACTER, generics, clause, token = self.target.token_type, arms)
    }

    fn cut(&self, index: usize) -> Option<String> {
        Some(match self.scanner.cuts[index] {
            Cut::Whole => return None,
            Cut::Head(count) => format!("self.yy.keep(yy_at, {count});"),
            Cut::Tail(count) => format!("self.yy.give_back({count});"),
            Cut::Nested(pair) => {
                let [opener, closer] = self.scanner.nested[pair].each_ref().map(|it| string(it));
                format!(
                    "if let yy_lexer::Err(yy_cause) = yy_lexer::close_nested(&mut self.yy, {opener}, {closer}) {{ return self.yy.failed(yy_cause); }}"
                )
            }
            Cut::Search(entry) => format!(
                "self.yy.end = yy_lexer::CONTEXTS.cut(self.yy.bytes(), yy_at..yy_end, {entry});"
            ),
        })
    }

    fn trace(&self, rule: Span) -> Rust {
        if !self.scanner.lexicon.settings.debug {
            return Rust::new();
        }
        let line = if rule == Span::NOWHERE { "None" } else { "Some(«line»)" };
        let line = rust!(line, line = Rust::line_number(rule));
        rust!("yy_lexer::trace(yy_lexer::«line», self.yy.text().as_ref());", line)
    }

    fn action(&self, action: ActionId, occasion: Occasion) -> Rust {
        let action = &self.scanner.lexicon.actions[action];
        let (locals, body) = match action {
            Action::Plain(steps) => return self.plain(steps, occasion),
            Action::Script(script) => (Locals::default(), self.script(script)),
            Action::Code { program } => {
                let is_quiet =
                    !self.copies || copies::is_quiet(&program.code.text, &self.scanner.lexicon);
                let mut locals = Rust::lines((!is_quiet).then_some("self.yy.flush()?;"));
                locals.line(copies::macros(&program.code.text).filter(|_| self.copies && is_quiet));
                let follows_line = action.does(Macro::BeforeMove);
                let shares_window = self.target.streams && names(&program.code.text, "yytext");
                locals.line(self.locals(&program.code.text, shares_window, follows_line));
                let locals = Locals { code: locals, shares_window };
                (locals, rust!("let () = {«code»};", code = self.expand(program, is_quiet)))
            }
        };
        self.fallible(
            &locals,
            &body,
            occasion,
            action.does(Macro::Less) || action.does(Macro::Unput),
        )
    }

    fn plain(&self, steps: &[ActionStep], occasion: Occasion) -> Rust {
        match (steps, occasion) {
            ([], Occasion::Text) => return rust!("continue"),
            (&[ActionStep::Return(token)], Occasion::Text) if self.is_infallible(token) => {
                return self.token(token);
            }
            _ => {}
        }
        let gives_back =
            steps.iter().any(|step| matches!(step, ActionStep::Less(_) | ActionStep::Unput(_)));
        let body = Rust::lines(steps.iter().map(|&step| self.step(step)));
        self.fallible(&Locals::default(), &body, occasion, gives_back)
    }

    pub fn step(&self, step: ActionStep) -> Rust {
        let argument = match step {
            ActionStep::Begin(condition) | ActionStep::Push(condition) => {
                Some(self.condition(condition))
            }
            ActionStep::Less(length) => return rust!("self.yy.less(«length»);", length),
            ActionStep::Unput(c) => {
                return self.unput(rust!("«it».as_bytes()", it = string(&c.to_string())));
            }
            _ => None,
        };
        let Some(word) = step.word() else { return rust!("«UNEXPECTED»;", UNEXPECTED) };
        let template = if argument.is_some() { "«word»(«argument»);" } else { "«word»;" };
        rust!(template, word = self.expansion(word, Span::NOWHERE, true), argument)
    }

    pub fn has_modes(&self) -> bool {
        self.target.streams || super::has_modes(self.scanner)
    }

    pub fn unput(&self, bytes: Rust) -> Rust {
        rust!(
            "self.yy.unput_bytes(«bytes»)«fails»;",
            bytes,
            fails = (!self.target.streams).then_some("?")
        )
    }

    fn fallible(&self, locals: &Locals, body: &Rust, occasion: Occasion, gives_back: bool) -> Rust {
        let mut attempt = rust!(
            ATTEMPT,
            token = self.target.token_type,
            check = (gives_back || occasion != Occasion::Text).then_some(CHECK_PROGRESS),
            locals = locals.code,
            body,
        );
        if locals.shares_window {
            attempt = rust!(WITH_WINDOW, attempt);
        }
        rust!(
            FALLIBLE,
            attempt,
            on_error = (occasion == Occasion::End).then_some("self.yy_modes.done = true;"),
            covers = self
                .scanner
                .gathering
                .as_ref()
                .filter(|_| occasion == Occasion::End)
                .map(|_| COVER_STRING),
        )
    }

    /// The variables that `code` names. A format string may hold them, so they are not macros.
    /// If `yytext` `shares_window`, the code can use `self` freely while it holds that.
    /// If it `follows_line`, `yylineno` changes while it runs.
    fn locals(&self, code: &str, shares_window: bool, follows_line: bool) -> Rust {
        let text = match shares_window {
            true => "let mut yytext = self.yy.text_in(&yy_window);",
            false => "let mut yytext = self.yy.text();",
        };
        let writer = if self.target.prints {
            "use self::yy_lexer::Write as _;"
        } else {
            "use ::core::fmt::Write as _;"
        };
        let locals = [
            ("yytext", text),
            ("yyleng", "let mut yyleng = self.yy.end - self.yy.start;"),
            ("yyspan", "let mut yyspan = self.yy.span();"),
        ];
        let named = locals.iter().filter(|(name, _)| names(code, name));
        let mut lines = Rust::lines(code.contains("yylineno").then(|| match follows_line {
            true => format!("let yylineno = &yy_lexer::Line::new({});", self.line()),
            false => format!("let yylineno = {};", self.line()),
        }));
        lines.line(Rust::lines(named.map(|local| local.1)));
        lines.line(code.contains("yyout").then_some(writer));
        lines
    }

    /// The expression for the line at which the lexer stands.
    fn line(&self) -> &'static str {
        match self.target.streams {
            true => "self.yy.line()",
            false => "self.yy_modes.line(self.yy.bytes(), self.yy.end)",
        }
    }

    fn expand(&self, program: &Program, is_quiet: bool) -> Rust {
        let mut code = Rust::new();
        for (fragment, &span) in program.fragments.iter().zip(&program.spans) {
            code.add(match fragment {
                // What is left of a macro's call, as `(X)` is of `BEGIN(X)`, is no copy of its place.
                Fragment::Text(text) if text.len() != span.range().len() => {
                    Rust::stand_in(text, span)
                }
                Fragment::Text(text) => Rust::quote_text(text, span),
                Fragment::Macro(word) => self.expansion(*word, span, is_quiet),
            });
        }
        code
    }

    /// What stands for `word`, which the user wrote at `span`. If the action `is_quiet`, it prints
    /// only by `ECHO` and `yyout`.
    pub fn expansion(&self, word: Macro, span: Span, is_quiet: bool) -> Rust {
        let text = match word {
            Macro::Begin => "self.yy_modes.begin",
            Macro::Push => "self.yy_modes.push",
            Macro::Pop => "self.yy_modes.pop()?",
            Macro::Top => "self.yy_modes.top()",
            Macro::Current => "self.yy_modes.condition",
            Macro::AtLineStart => "self.yy.at_line_start()",
            Macro::Echo if self.copies && is_quiet => "self.yy.echo()",
            Macro::Echo if self.target.prints => "yy_lexer::print(self.yy.text().as_ref())?",
            Macro::Echo if self.scanner.bytes => "self.yy_output.extend_from_slice(self.yy.text())",
            Macro::Echo => "self.yy_output.push_str(self.yy.text())",
            Macro::Output if self.copies && is_quiet => "self.yy.copies",
            Macro::Output if self.target.prints => "yy_lexer::stdout()",
            Macro::Output => "self.yy_output",
            Macro::More => "self.yy_modes.more = true",
            Macro::Reject => {
                "return { self.yy_choices.is_rejected = true; yy_lexer::Ok(yy_lexer::None) }"
            }
            Macro::Line => "yylineno.get()",
            Macro::BeforeMove => "yylineno.after(",
            Macro::AfterMove => &format!(", {})", self.line()),
            Macro::Unput => "self.yy.unput",
            Macro::Input => "self.yy.input()",
            Macro::Less if self.target.streams => {
                "(yytext, yyleng, yyspan) = self.yy.holding(yytext).less"
            }
            Macro::Less => "(yytext, yyleng, yyspan) = self.yy.less",
            Macro::Terminate => {
                "return { self.yy_modes.terminate(&mut self.yy); yy_lexer::Ok(yy_lexer::None) }"
            }
            Macro::Return => "break 'yy_token",
            Macro::ReturnError => "return yy_lexer::fail",
            Macro::ReturnFirst => &format!(
                "break 'yy_token self.yy_character{}(self.yy.first())?",
                self.target.generics.turbofish()
            ),
            Macro::ReturnToken(token) => match self.scanner.bindings[token].symbol {
                Some(SymbolId::END) if self.has_modes() => {
                    return self.expansion(Macro::Terminate, span, is_quiet);
                }
                Some(SymbolId::END) => {
                    "return { self.yy.terminate(); yy_lexer::Ok(yy_lexer::None) }"
                }
                None if self.scanner.has_grammar => &self.skip(token),
                Some(SymbolId::UNDEFINED) => UNEXPECTED,
                Some(SymbolId::ERROR) => {
                    "return yy_lexer::Err(yy_lexer::reported(self.yy.unexpected()))"
                }
                _ => {
                    let exit = Rust::stand_in("break 'yy_token", span);
                    return rust!("«exit» «token»", exit, token = self.token(token));
                }
            },
        };
        Rust::stand_in(text, span)
    }

    /// What stands for `return NAME`, where that names skipped text.
    fn skip(&self, kind: TokenId) -> String {
        let number = self.scanner.number_of_skip(kind);
        let note = format!("yy_match = yy_lexer::Some((self.yy.start, {number})); ");
        let note = if self.target.notes_matches { &note } else { "" };
        format!("return {{ {note}yy_lexer::Ok(yy_lexer::None) }}")
    }

    fn is_infallible(&self, token: TokenId) -> bool {
        let binding = &self.scanner.bindings[token];
        binding.symbol.is_none_or(|symbol| symbol > SymbolId::UNDEFINED)
            && matches!(binding.value, Value::None | Value::Text)
    }

    /// The token, with its value from the match.
    pub fn token(&self, token: TokenId) -> Rust {
        let (turbofish, name) =
            (&self.target.token_turbofish, &self.target.variants[token.index()]);
        let variant = format!("Token{turbofish}::{name}");
        let TokenName { character, span, .. } = self.scanner.lexicon.tokens[token];
        let text = if self.scanner.bytes {
            "::core::str::from_utf8(self.yy.text())?"
        } else {
            "self.yy.text()"
        };
        let converted = |call: String| {
            let call = Rust::stand_in(&call, span);
            rust!("«call»\n    .map_err(|yy_error| yy_lexer::Refusal(yy_error).cause())?", call)
        };
        let value = match &self.scanner.bindings[token].value {
            Value::None => match character.filter(|_| !self.scanner.has_grammar) {
                Some(c) if self.scanner.bytes => rust!("«byte»", byte = c as u8),
                Some(c) => rust!("«c»", c = format!("{c:?}")),
                None => return rust!("«variant»", variant),
            },
            Value::Text => Rust::stand_in("self.yy.text().into()", span),
            Value::FromStr => converted(format!("yy_lexer::from_str({variant}, {text})")),
            Value::Float => converted(format!("yy_lexer::float_from_str({text})")),
            Value::UnreadNumber => rust!("yy_lexer::number_or_zero(self.yy.text().as_ref())"),
            Value::Default => rust!("::core::default::Default::default()"),
            Value::Block { code, is_unit } => {
                let (locals, code) = (self.locals(&code.text, false, false), Rust::quote(code));
                let withhold = super::rewind::withhold(self, self.scanner.bindings[token].symbol);
                let block =
                    rust!("{\n    «withhold»\n    «locals»\n    «code»\n}", withhold, locals, code);
                if *is_unit {
                    return rust!("({ let () = «block»; «variant» })", block, variant);
                }
                block
            }
        };
        rust!("«variant»(«value»)", variant, value)
    }

    pub fn condition(&self, condition: ConditionId) -> String {
        format!("yy_lexer::StartCondition::{}", self.conditions[condition.index()])
    }
}

/// Whether `code` needs the variable `name`, which `yyless` sets.
fn names(code: &str, name: &str) -> bool {
    code.contains(name) || code.contains("yyless")
}
