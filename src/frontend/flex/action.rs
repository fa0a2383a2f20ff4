//! Plain actions: the statements that mean the same in C and in Rust, and that gen runs itself.

use super::spelling::{character_of, is_capitalized, is_identifier};
use super::{Action, ActionStep, Checked, ConditionId, Kind, Node, Program, Reader, TokenId};
use crate::diagnostics::Span;
use crate::options::Purpose;
use crate::support::collect::{CollectVec, PushAll};
use std::ops::Range;

/// Code without its white space and comments.
pub(super) struct Words<'a> {
    pub texts: Vec<&'a str>,
    pub ranges: Vec<Range<usize>>,
}

impl<'a> Reader<'a> {
    pub(super) fn action(&mut self, code: Node) -> Checked<Action> {
        let words = self.words(code);
        if !words.texts.iter().any(|word| self.macros.contains(word))
            && let Some(steps) = self.plain(&words)?
        {
            return Ok(Action::Plain(steps));
        }
        self.lexicon.is_rust |=
            self.lexicon.foreign.is_none() && super::c::is_rust_only(&words.texts);
        if self.context.purpose == Purpose::Rust || self.lexicon.is_rust {
            return Ok(Action::Code { program: self.program(code, true)? });
        }
        // C is only ever translated.
        let program = Program { code: self.code(code), fragments: Vec::new(), spans: Vec::new() };
        Ok(Action::Code { program })
    }

    pub(super) fn words(&self, code: Node) -> Words<'a> {
        let leaves =
            code.leaves().filter(|leaf| !matches!(leaf.kind(), Kind::Space | Kind::Comment));
        let ranges = leaves.map(Node::range).collect_vec();
        Words { texts: ranges.iter().map(|range| &self.text[range.clone()]).collect_vec(), ranges }
    }

    fn plain(&mut self, words: &Words) -> Checked<Option<Vec<ActionStep>>> {
        let (mut steps, mut at, mut has_left) = (Vec::new(), 0, false);
        while at < words.texts.len() {
            let statement = match words.texts[at..] {
                ["{" | "}" | ";", ..] => {
                    at += 1;
                    continue;
                }
                // In flex's C, both end the action.
                ["break" | "continue" | "YY_BREAK", ..] => Some((None, at + 1)),
                ["return", ..] => {
                    self.returned(words, at + 1, true).map(|(step, end)| (Some(step), end))
                }
                _ => match self.command(words, at)? {
                    Some((step, end)) => Some((Some(step), end)),
                    None if !self.may_be_bare_token(&words.texts[at..]) => None,
                    None => self
                        .returned(words, at, false)
                        .filter(|(step, _)| *step != ActionStep::Terminate)
                        .map(|(step, end)| (Some(step), end)),
                },
            };
            let Some((step, end)) =
                statement.filter(|&(_, end)| ends_statement(&words.texts[end..]))
            else {
                return Ok(None);
            };
            steps.push_all(step.filter(|_| !has_left));
            has_left |= step.is_none_or(ActionStep::is_exit);
            at = end;
        }
        Ok(Some(steps))
    }

    /// Whether a name that stands alone may be a token. In C it may be a macro from a header.
    fn may_be_bare_token(&self, words: &[&str]) -> bool {
        let is_last = words[1..].iter().all(|&word| matches!(word, ";" | "}"));
        self.lexicon.foreign.is_none()
            || is_last && self.context.grammar.is_none_or(|grammar| grammar.has_token(words[0]))
    }

    /// The statement at `at`, if it is plain and no `return`, and where it ends.
    pub(super) fn command(&self, words: &Words, at: usize) -> Checked<Option<(ActionStep, usize)>> {
        let condition = |offset: usize| self.condition(words, at + offset);
        let (step, length) = match words.texts[at..] {
            ["ECHO", "(", ")", ..] => (Some(ActionStep::Echo), 3),
            ["ECHO", ..] => (Some(ActionStep::Echo), 1),
            ["BEGIN", "(", _, ")", ..] => (condition(2)?.map(ActionStep::Begin), 4),
            ["BEGIN", _, ..] => (condition(1)?.map(ActionStep::Begin), 2),
            ["yy_push_state", "(", _, ")", ..] => (condition(2)?.map(ActionStep::Push), 4),
            ["yy_push_state", "(", _, ",", "yyscanner", ")", ..] => {
                (condition(2)?.map(ActionStep::Push), 6)
            }
            ["yy_pop_state", "(", ")", ..] => (Some(ActionStep::Pop), 3),
            ["yy_pop_state", "(", "yyscanner", ")", ..] => (Some(ActionStep::Pop), 4),
            ["yymore", "(", ")", ..] => (Some(ActionStep::More), 3),
            ["yyless", "(", length, ")", ..] => {
                // In C a leading zero makes it octal.
                let is_decimal = length == "0" || !length.starts_with('0');
                (length.parse().ok().filter(|_| is_decimal).map(ActionStep::Less), 4)
            }
            ["yyterminate", "(", ")", ..] => (Some(ActionStep::Terminate), 3),
            ["REJECT", "(", ")", ..] => (Some(ActionStep::Reject), 3),
            ["REJECT", ..] => (Some(ActionStep::Reject), 1),
            ["input" | "yyinput", "(", ")", ..] => (Some(ActionStep::Input), 3),
            ["unput" | "yyunput", "(", literal, ")", ..] => {
                let is_unit = |c: &char| {
                    c.is_ascii() || !self.lexicon.settings.bytes && !literal.contains('\\')
                };
                (character_of(literal).filter(is_unit).map(ActionStep::Unput), 4)
            }
            _ => (None, 0),
        };
        Ok(step.map(|step| (step, at + length)))
    }

    /// The start condition at `at`. A name with small letters may be a variable instead.
    fn condition(&self, words: &Words, at: usize) -> Checked<Option<ConditionId>> {
        let name = words.texts[at];
        self.check_condition(name, self.span(words.ranges[at].clone()))?;
        let initial = (name == "0").then_some(ConditionId::INITIAL);
        Ok(self.condition_numbers.get(name).copied().or(initial))
    }

    /// Refuses a name in capitals that is no start condition, unless a header of C may define it.
    pub(super) fn check_condition(&self, name: &str, span: Span) -> Checked<()> {
        let is_known = self.condition_numbers.contains_key(name) || name.starts_with("YY");
        let may_be_foreign =
            self.lexicon.foreign.is_some() && self.context.purpose != Purpose::Rust;
        match is_capitalized(name)
            && !name.contains(char::is_lowercase)
            && !is_known
            && !may_be_foreign
        {
            true => Err(self.unknown_condition(name, span)),
            false => Ok(()),
        }
    }

    /// The token that the whole expression at `at` names, and the index after that expression. An
    /// unknown lower-case name counts as a token only if `is_sure`.
    pub(super) fn returned(
        &mut self,
        words: &Words,
        at: usize,
        is_sure: bool,
    ) -> Option<(ActionStep, usize)> {
        let parentheses = words.texts[at..].iter().take_while(|&&word| word == "(").count();
        let start = at + parentheses;
        let length = match words.texts[start..] {
            ["yytext", "[", "0", "]", ..] | ["Token", ":", ":", _, ..] => 4,
            ["*", "yytext", ..] => 2,
            [_, ..] => 1,
            [] => return None,
        };
        let end = start + length + parentheses;
        let is_closed = words.texts.get(start + length..end)?.iter().all(|&word| word == ")");
        if !is_closed || !ends_statement(&words.texts[end..]) && words.texts[end] != "," {
            return None;
        }
        let (name, span) =
            (words.texts[start + length - 1], self.span(words.ranges[start + length - 1].clone()));
        let is_sure = is_sure && self.context.grammar.is_none() && is_identifier(name);
        let token = match name {
            _ if matches!(words.texts[start], "yytext" | "*") && length > 1 => {
                return Some((ActionStep::ReturnFirst, end));
            }
            "0" | "YY_NULL" => return Some((ActionStep::Terminate, end)),
            _ if name.starts_with('\'') => self.character(name, span)?,
            _ if is_sure || self.is_token(name) => self.token(name, span),
            _ => return None,
        };
        self.lexicon.tokens[token].returned.get_or_insert(span);
        Some((ActionStep::Return(token), end))
    }

    /// Whether `name` is a token, or is surely meant as one.
    pub(super) fn is_token(&self, name: &str) -> bool {
        is_capitalized(name) && name != "None" || self.is_known_token(name)
    }

    pub(super) fn is_known_token(&self, name: &str) -> bool {
        self.token_numbers.contains_key(name)
            || self.context.grammar.is_some_and(|grammar| grammar.has_token(name))
    }

    pub(super) fn character(&mut self, literal: &str, span: Span) -> Option<TokenId> {
        let c = character_of(literal)?;
        let id = self.token(&format!("{c:?}"), span);
        let token = &mut self.lexicon.tokens[id];
        (token.character, token.code) = (Some(c), c as i64);
        Some(id)
    }
}

fn ends_statement(rest: &[&str]) -> bool {
    matches!(rest, [] | [";" | "}", ..])
}
