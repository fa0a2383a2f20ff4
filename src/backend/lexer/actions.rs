//! The arms of `next_token`. Each is a token, or else leaves by `continue` or `return`.
//!
//! An action that may fail runs in a closure, to which `?` returns. Its own `return`s become
//! breaks out of a block whose value is the token.

use super::Target;
use crate::backend::source::{fill, origin};
use crate::diagnostics::{Sources, Span};
use crate::frontend::flex::{
    Action, ActionId, ConditionId, Fragment, Macro, Program, Step, TokenId,
};
use crate::grammar::SymbolId;
use crate::lexer::{Cut, Scanner, Value};
use crate::support::index::Id;

const FALLIBLE: &str = "\
match (|| -> yy_lexer::Outcome<«token»> {
                    «locals»
                    yy_lexer::Ok(yy_lexer::Some('yy_token: {
                        «body»
                        return yy_lexer::Ok(yy_lexer::None);
                    }))
                })() {
                    yy_lexer::Ok(yy_lexer::Some(token)) => token,
                    yy_lexer::Ok(yy_lexer::None) => continue,
                    yy_lexer::Err(cause) => { «on_error»return self.yy.failed(cause) }
                }";

const CHARACTER: &str = "
    #[inline(always)]
    fn yy_character(&self) -> ::core::result::Result<«token», yy_lexer::Cause> {
        yy_lexer::Ok(match self.yy.first() {
«arms»
            _ => return yy_lexer::Err(self.yy.unexpected()),
        })
    }
";

const CHECK_PROGRESS: &str = "self.yy_modes.check_progress(&mut self.yy, yy_at)?; ";

pub struct Actions<'a> {
    pub scanner: &'a Scanner,
    pub target: &'a Target<'a>,
    pub sources: &'a Sources,
    /// The variants of `StartCondition`.
    pub conditions: &'a [String],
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
    pub fn arms(&self) -> String {
        let rules = &self.scanner.lexicon.rules;
        let indices: Vec<usize> = (0..rules.len()).collect();
        let mut out = String::new();
        for group in indices.chunk_by(|&a, &b| rules[a].action == rules[b].action) {
            let mut before = String::new();
            for &index in group {
                let code = self.cut(index) + &self.trace(rules[index].span);
                match group {
                    _ if code.is_empty() => {}
                    [_] => before = code,
                    _ => before += &format!("if yy_rule == {} {{ {code}}} ", index + 1),
                }
            }
            let may_be_empty = group.iter().any(|&index| self.scanner.may_be_empty(index));
            let occasion = if may_be_empty { Occasion::MaybeNoText } else { Occasion::Text };
            let mut action = self.action(rules[group[0]].action, occasion);
            if !before.is_empty() {
                action = format!("{{ {before}{action} }}");
            }
            let numbers = Vec::from_iter(group.iter().map(|index| (index + 1).to_string()));
            out += &format!("                {} => {action},\n", numbers.join(" | "));
        }
        out
    }

    /// What to do at the end of the input.
    pub fn at_end(&self) -> String {
        let lexicon = &self.scanner.lexicon;
        let ends = lexicon
            .conditions
            .entries()
            .filter_map(|(id, condition)| Some((condition.end_rule?.0, id)));
        let mut ends: Vec<(ActionId, ConditionId)> = ends.collect();
        if ends.is_empty() {
            return "return yy_lexer::None".into();
        }
        ends.sort();
        let mut out = String::from("match { self.yy_modes.condition } {\n");
        for group in ends.chunk_by(|a, b| a.0 == b.0) {
            let names =
                Vec::from_iter(group.iter().map(|&(_, condition)| self.condition(condition)));
            let repeats = matches!(&lexicon.actions[group[0].0], Action::Code { program, .. } if program.uses(Macro::Terminate));
            let action = self.action(group[0].0, Occasion::End);
            let guard = format!("self.yy_modes.runs_end_rule({repeats})");
            out += &format!("                {} if {guard} => {action},\n", names.join(" | "));
        }
        out + "                _ => return yy_lexer::None,\n                }"
    }

    pub fn unmatched(&self) -> String {
        if self.scanner.lexicon.settings.no_default {
            "return self.yy.failed(self.yy.unexpected())".into()
        } else {
            self.trace(Span::NOWHERE) + &self.plain(&[Step::Echo], Occasion::Text)
        }
    }

    pub fn entry_code(&self) -> String {
        let block = |program: &Program| {
            format!("{}\n{}\n", origin(self.sources, program.code.span), self.expand(program))
        };
        self.scanner.lexicon.entry.iter().map(block).collect()
    }

    /// The method behind `return yytext[0]`.
    pub fn character_method(&self) -> String {
        let lexicon = &self.scanner.lexicon;
        if !lexicon.does(&Step::ReturnFirst, Macro::ReturnFirst) {
            return String::new();
        }
        let mut arms = String::new();
        if let Some(variant) = self.target.character_variant {
            let cast = if self.scanner.bytes { " as u8" } else { "" };
            arms = format!("            yy_lexer::Some(c) => Token::{variant}(c{cast}),");
        }
        for (id, token) in lexicon.tokens.entries() {
            if let (Some(c), Some(symbol)) = (token.character, self.scanner.bindings[id].symbol)
                && symbol > SymbolId::UNDEFINED
            {
                arms += &format!("            yy_lexer::Some({c:?}) => {},\n", self.token(id));
            }
        }
        fill(CHARACTER, &[("token", self.target.token_type), ("arms", arms.trim_end())])
    }

    fn cut(&self, index: usize) -> String {
        match self.scanner.cuts[index] {
            Cut::Whole => String::new(),
            Cut::Head(count) => format!("self.yy.keep(yy_at, {count}); "),
            Cut::Tail(count) => format!("self.yy.give_back({count}); "),
            Cut::Search(entry) => {
                format!(
                    "self.yy.end = yy_lexer::CONTEXTS.cut(self.yy.bytes(), yy_at..yy_end, {entry}); "
                )
            }
        }
    }

    fn trace(&self, rule: Span) -> String {
        if !self.scanner.lexicon.settings.debug {
            return String::new();
        }
        let line = (rule != Span::NOWHERE).then(|| self.sources.line(rule));
        format!("yy_lexer::trace(yy_lexer::{line:?}, self.yy.text().as_ref()); ")
    }

    fn action(&self, action: ActionId, occasion: Occasion) -> String {
        match &self.scanner.lexicon.actions[action] {
            Action::Plain(steps) => self.plain(steps, occasion),
            Action::Code { program, .. } => {
                let place = origin(self.sources, program.code.span);
                let body = format!("{place}\nlet () = {{{}\n}};", self.expand(program));
                self.fallible(
                    &self.locals(&program.code.text),
                    &body,
                    occasion,
                    program.uses(Macro::Less),
                )
            }
        }
    }

    fn plain(&self, steps: &[Step], occasion: Occasion) -> String {
        match (steps, occasion) {
            ([], Occasion::Text) => return "continue".into(),
            (&[Step::Return(token)], Occasion::Text) if self.is_infallible(token) => {
                return self.token(token);
            }
            _ => {}
        }
        let statement = |step: &Step| {
            let (word, arguments) = match *step {
                Step::Begin(condition) => {
                    (Macro::Begin, format!("({})", self.condition(condition)))
                }
                Step::Push(condition) => (Macro::Push, format!("({})", self.condition(condition))),
                Step::Less(length) => return format!("self.yy.less({length}); "),
                Step::Pop => (Macro::Pop, String::new()),
                Step::Echo => (Macro::Echo, String::new()),
                Step::More => (Macro::More, String::new()),
                Step::Terminate => (Macro::Terminate, String::new()),
                Step::Return(token) => (Macro::ReturnToken(token), String::new()),
                Step::ReturnFirst => (Macro::ReturnFirst, String::new()),
            };
            format!("{}{arguments}; ", self.expansion(word))
        };
        let body: String = steps.iter().map(statement).collect();
        self.fallible(
            "",
            body.trim_end(),
            occasion,
            steps.iter().any(|step| matches!(step, Step::Less(_))),
        )
    }

    fn fallible(&self, locals: &str, body: &str, occasion: Occasion, gives_back: bool) -> String {
        let check = if gives_back || occasion != Occasion::Text { CHECK_PROGRESS } else { "" };
        let on_error = if occasion == Occasion::End { "self.yy_modes.done = true; " } else { "" };
        let locals = format!("{check}{locals}");
        let token = self.target.token_type;
        fill(
            FALLIBLE,
            &[
                ("token", token),
                ("locals", locals.trim_end()),
                ("body", body),
                ("on_error", on_error),
            ],
        )
    }

    /// The variables that `code` names. A format string may hold them, so they are not macros.
    fn locals(&self, code: &str) -> String {
        let writer = if self.target.prints {
            "use self::yy_lexer::Write as _; "
        } else {
            "use ::core::fmt::Write as _; "
        };
        let locals = [
            ("yytext", "let mut yytext = self.yy.text(); "),
            ("yyleng", "let mut yyleng = self.yy.end - self.yy.start; "),
            ("yyspan", "let mut yyspan = self.yy.span(); "),
        ];
        let named =
            locals.iter().filter(|(name, _)| code.contains(name) || code.contains("yyless"));
        let mut out: String = named.map(|local| local.1).collect();
        if code.contains("yylineno") {
            out += "let yylineno = self.yy_modes.line(self.yy.bytes(), self.yy.end); ";
        }
        if code.contains("yyout") {
            out += writer;
        }
        out
    }

    fn expand(&self, program: &Program) -> String {
        let text = |fragment: &Fragment| match fragment {
            Fragment::Text(text) => text.clone(),
            Fragment::Macro(word) => self.expansion(*word),
        };
        program.fragments.iter().map(text).collect()
    }

    fn expansion(&self, word: Macro) -> String {
        let text = match word {
            Macro::Begin => "self.yy_modes.begin",
            Macro::Push => "self.yy_modes.push",
            Macro::Pop => "self.yy_modes.pop()?",
            Macro::Top => "self.yy_modes.top()",
            Macro::Current => "self.yy_modes.condition",
            Macro::AtLineStart => "self.yy.at_line_start()",
            Macro::Echo if self.target.prints => "yy_lexer::print(self.yy.text().as_ref())?",
            Macro::Echo if self.scanner.bytes => "self.yy_output.extend_from_slice(self.yy.text())",
            Macro::Echo => "self.yy_output.push_str(self.yy.text())",
            Macro::Output if self.target.prints => "yy_lexer::stdout()",
            Macro::Output => "self.yy_output",
            Macro::More => "self.yy_modes.more = true",
            Macro::Less => "(yytext, yyleng, yyspan) = self.yy.less",
            Macro::Terminate => {
                "return { self.yy_modes.terminate(&mut self.yy); yy_lexer::Ok(yy_lexer::None) }"
            }
            Macro::Return => "break 'yy_token",
            Macro::ReturnError => "return yy_lexer::fail",
            Macro::ReturnFirst => "break 'yy_token self.yy_character()?",
            Macro::ReturnToken(token) => match self.scanner.bindings[token].symbol {
                Some(SymbolId::END) if super::has_modes(self.scanner) => {
                    return self.expansion(Macro::Terminate);
                }
                Some(SymbolId::END) => {
                    "return { self.yy.terminate(); yy_lexer::Ok(yy_lexer::None) }"
                }
                Some(SymbolId::UNDEFINED) => "return yy_lexer::Err(self.yy.unexpected())",
                _ => return format!("break 'yy_token {}", self.token(token)),
            },
        };
        text.into()
    }

    fn is_infallible(&self, token: TokenId) -> bool {
        let binding = &self.scanner.bindings[token];
        binding.symbol.is_none_or(|symbol| symbol > SymbolId::UNDEFINED)
            && matches!(binding.value, Value::None | Value::Text)
    }

    /// The token, with its value from the match.
    fn token(&self, token: TokenId) -> String {
        let variant = format!("Token::{}", self.target.variants[token.index()]);
        let character = self.scanner.lexicon.tokens[token].character;
        let text = if self.scanner.bytes {
            "::core::str::from_utf8(self.yy.text())?"
        } else {
            "self.yy.text()"
        };
        let value = match &self.scanner.bindings[token].value {
            Value::None => match character.filter(|_| !self.scanner.has_grammar) {
                Some(c) if self.scanner.bytes => (c as u8).to_string(),
                Some(c) => format!("{c:?}"),
                None => return variant,
            },
            Value::Text => "self.yy.text().into()".into(),
            Value::FromStr(ty) => {
                format!("{text}.parse::<{ty}>().map_err(|error| yy_lexer::Refusal(error).cause())?")
            }
            Value::UnreadNumber => "yy_lexer::number_or_zero(self.yy.text().as_ref())".into(),
            Value::Block { code, is_unit } => {
                let (locals, place) = (self.locals(&code.text), origin(self.sources, code.span));
                let block = format!("{{ {locals}\n{place}\n{}\n}}", code.text);
                if *is_unit {
                    return format!("({{ let () = {block}; {variant} }})");
                }
                block
            }
        };
        format!("{variant}({value})")
    }

    fn condition(&self, condition: ConditionId) -> String {
        format!("yy_lexer::StartCondition::{}", self.conditions[condition.index()])
    }
}
