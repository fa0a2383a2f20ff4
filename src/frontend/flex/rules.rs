//! The second section: start conditions, a pattern and an action on each line.

use super::{ActionId, ConditionId, Parsed, Reader, Rule};
use crate::diagnostics::{Diagnostic, Span, excerpt, nearest};
use crate::frontend::code::{Language, Piece, Pieces};
use crate::support::index::Id;
use std::ops::Range;

const MAX_RULES: usize = 20_000;
/// The limit on the start conditions of all rules together.
const MAX_ACTIVATIONS: usize = 2_000_000;
const MAX_SCOPES: usize = 100;

#[derive(Default)]
struct Section {
    /// The open `<A,B>{` blocks, each with the conditions of those around it too.
    scopes: Vec<(Vec<ConditionId>, Span)>,
    /// A `|` that waits for the next rule's action.
    open_bar: Option<Span>,
    /// The `<<EOF>>` rule for the conditions that have none of their own.
    common_end: Option<(ActionId, Span)>,
    has_rules: bool,
    activations: usize,
}

impl Reader<'_> {
    pub(super) fn rules(&mut self) {
        let mut section = Section::default();
        self.section(&mut |reader| reader.rule_line(&mut section));
        if self.has_failed() {
            return;
        }
        if let Some(&(_, span)) = section.scopes.last() {
            let error = Diagnostic::error("unclosed block of rules").at(span, "it starts here");
            self.messages.push(error.help("end it with `}` on a line of its own"));
        }
        if let Some(span) = section.open_bar {
            let error =
                Diagnostic::error("`|` stands for the next rule's action, but no rule follows");
            self.messages.push(error.at(span, "here"));
        }
        for condition in self.lexicon.conditions.iter_mut() {
            condition.end_rule = condition.end_rule.or(section.common_end);
        }
    }

    fn rule_line(&mut self, section: &mut Section) -> Parsed<()> {
        let indented = self.skip_blanks();
        if self.skip_comments()? {
            return Ok(());
        }
        if self.rest().starts_with("%{") || indented && section.scopes.is_empty() {
            return self.loose_code(section.has_rules);
        }
        if !section.scopes.is_empty() && self.eat("}") {
            section.scopes.pop();
            return Ok(());
        }
        let start = self.at;
        let mut conditions = section.scopes.last().map(|scope| scope.0.clone());
        if self.rest().starts_with('<') && !self.rest().starts_with("<<EOF>>") {
            let all = conditions.get_or_insert_default();
            // An error must not leave a block's `}` to be read as a pattern.
            let listed = self.condition_list(all);
            all.sort();
            all.dedup();
            if self.opens_scope() {
                if section.scopes.len() == MAX_SCOPES {
                    let error =
                        Diagnostic::error(format!("blocks nest more than {MAX_SCOPES} deep"));
                    return Err(self.fatal(error.at(self.here(), "here")));
                }
                section.scopes.push((std::mem::take(all), self.span(start..self.at)));
                return listed;
            }
            if listed.is_err() {
                self.skip_rule();
                return listed;
            }
        }
        section.has_rules = true;
        self.rule(conditions, section)
    }

    fn opens_scope(&mut self) -> bool {
        let start = self.at;
        self.take_while(|c| c.is_ascii_whitespace());
        let opens = self.eat("{") && !self.rest().starts_with(super::is_name_character);
        self.at = if opens { self.at } else { start };
        opens
    }

    /// Code that is no action: before the first rule, it runs whenever a token is asked for.
    fn loose_code(&mut self, has_rules: bool) -> Parsed<()> {
        let range = if self.rest().starts_with("%{") {
            self.percent_block()?
        } else {
            self.indented_code()
        };
        let code = self.code(range);
        if Pieces::new(&code.text, 0, self.language).all(|(piece, _)| piece == Piece::Comment) {
            return Ok(());
        }
        if has_rules {
            return Err(Diagnostic::error("this code belongs to no rule")
                .at(code.span, "an indented line is code")
                .help("start a pattern in the first column, and its action on the same line")
                .into());
        }
        let program = self.program(code, false)?.0;
        self.lexicon.entry.push(program);
        Ok(())
    }

    /// `<A,B>` or `<*>`. It is read to its end even if a name is unknown.
    fn condition_list(&mut self, conditions: &mut Vec<ConditionId>) -> Parsed<()> {
        if self.eat("<*>") {
            conditions.extend(self.lexicon.conditions.ids());
            return Ok(());
        }
        let mut outcome = Ok(());
        loop {
            self.at += 1;
            self.skip_blanks();
            let name = self.name();
            let span = self.span_of(name);
            self.skip_blanks();
            if name.is_empty() || !self.rest().starts_with([',', '>']) {
                let error =
                    Diagnostic::error("expected a list of start conditions, such as `<A,B>`");
                return Err(error
                    .at(self.here(), "here")
                    .help("to match `<`, write `\"<\"`")
                    .into());
            }
            match self.condition_numbers.get(name) {
                Some(&condition) => conditions.push(condition),
                None if outcome.is_ok() => outcome = Err(self.unknown_condition(name, span)),
                None => {}
            }
            if self.eat(">") {
                return outcome;
            }
        }
    }

    pub(super) fn unknown_condition(&self, name: &str, span: Span) -> Box<Diagnostic> {
        let known = self.lexicon.conditions.iter().map(|condition| condition.name.as_str());
        let help = match nearest(name, known) {
            Some(known) => format!("did you mean {known}?"),
            None => format!("declare it before the first `%%`, with `%x {}`", excerpt(name)),
        };
        Diagnostic::error(format!("undeclared start condition {}", excerpt(name)))
            .at(span, "here")
            .help(help)
            .into()
    }

    fn rule(&mut self, conditions: Option<Vec<ConditionId>>, section: &mut Section) -> Parsed<()> {
        let start = self.at;
        let action = ActionId::new(self.lexicon.actions.len());
        let mut outcome = Ok(());
        if self.eat("<<EOF>>") {
            outcome = self.end_rule(conditions, (action, self.span(start..self.at)), section);
        } else {
            let pattern = self.pattern().inspect_err(|_| self.skip_rule())?;
            let inclusive =
                self.lexicon.conditions.entries().filter(|(_, condition)| !condition.exclusive);
            let conditions = conditions.unwrap_or_else(|| inclusive.map(|(id, _)| id).collect());
            let span = self.span(start..self.at);
            section.activations += conditions.len();
            if self.lexicon.rules.len() == MAX_RULES || section.activations > MAX_ACTIVATIONS {
                let error = Diagnostic::error("the scanner has too many rules")
                    .at(span, "the limit is passed here");
                let limits = format!(
                    "the limit is {MAX_RULES}, and {MAX_ACTIVATIONS} over all start conditions"
                );
                return Err(self.fatal(error.note(limits)));
            }
            self.lexicon.rules.push(Rule { pattern, conditions, action, span });
        }
        self.skip_blanks();
        section.open_bar = self.rest().starts_with('|').then(|| self.here());
        if section.open_bar.is_some() {
            self.at += 1;
            self.skip_comments()?;
        } else {
            let range = self.action_extent()?;
            let action = self.action(range)?;
            self.lexicon.actions.push(action);
        }
        outcome
    }

    fn end_rule(
        &mut self,
        conditions: Option<Vec<ConditionId>>,
        rule: (ActionId, Span),
        section: &mut Section,
    ) -> Parsed<()> {
        let earlier = match conditions {
            None => section.common_end.replace(rule),
            Some(conditions) => {
                conditions.iter().find_map(|&id| self.lexicon.conditions[id].end_rule.replace(rule))
            }
        };
        let Some((_, first)) = earlier else { return Ok(()) };
        let error = Diagnostic::error("a start condition has two `<<EOF>>` rules");
        Err(error.at(rule.1, "the second").also(first, "the first").into())
    }

    /// After a bad pattern, passes over an action of several lines too.
    fn skip_rule(&mut self) {
        if let Some(open) = self.line().find(" {").or_else(|| self.line().find("\t{")) {
            self.at += open;
            let _ = self.action_extent();
        }
    }

    /// An action ends with the first line on which its brackets are closed.
    fn action_extent(&mut self) -> Parsed<Range<usize>> {
        if self.rest().starts_with("%{") {
            return self.percent_block();
        }
        let (start, file) = (self.at, self.context.file);
        let is_rust = self.language == Language::Rust;
        let mut pieces = Pieces::new(self.text, start, self.language);
        let mut open = Vec::new();
        loop {
            let is_blank = |byte: &u8| *byte <= b' ' && *byte != b'\n';
            let next = self.rest().bytes().find(|byte| !is_blank(byte));
            if open.is_empty() && matches!(next, None | Some(b'\n')) {
                return Ok(start..self.at);
            }
            let piece =
                pieces.try_next().map_err(|unclosed| self.fatal(unclosed.diagnostic(file)))?;
            let is_separator =
                |at: usize| self.text[at..].starts_with("%%") && self.text[..at].ends_with('\n');
            let Some((piece, range)) = piece.filter(|(_, range)| !is_separator(range.start)) else {
                let first = open.first().copied().unwrap_or(start);
                let error = Diagnostic::error("unclosed action")
                    .at(self.span(first..first + 1), "this is never closed");
                return Err(self.fatal(
                    error.help("an action ends with the line on which its brackets are closed"),
                ));
            };
            match piece {
                Piece::Mark(b'{') => open.push(range.start),
                Piece::Mark(b'(' | b'[') if is_rust => open.push(range.start),
                Piece::Mark(b'}') if open.is_empty() => {
                    let error =
                        Diagnostic::error("this `}` closes nothing").at(self.span(range), "here");
                    return Err(error
                        .help("the `}` of a block of rules needs a line of its own")
                        .into());
                }
                Piece::Mark(b'}') => _ = open.pop(),
                Piece::Mark(b')' | b']') if is_rust => _ = open.pop(),
                _ => {}
            }
            self.at = range.end;
        }
    }
}
