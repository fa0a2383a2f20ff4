//! What the second section says: rules, the start conditions of each, and their actions.

use super::{ActionId, Checked, ConditionId, Kind, Node, Reader, Rule};
use crate::diagnostics::{Diagnostic, Span, Warning, excerpt, nearest};
use crate::options::Purpose;
use crate::support::collect::{CollectVec, PushAll};
use crate::support::index::Id;
use crate::support::sort::IndirectSort;

const MAX_RULES: usize = 20_000;
/// The limit on the start conditions of all rules together.
const MAX_ACTIVATIONS: usize = 2_000_000;

#[derive(Default)]
struct Section {
    /// A `|` that waits for the next rule's action.
    open_bar: Option<Span>,
    /// The `<<EOF>>` rule for the conditions that have none of their own.
    common_end: Option<(ActionId, Span)>,
    has_rules: bool,
    activations: usize,
}

impl Reader<'_> {
    pub(super) fn rules(&mut self, rules: Node) {
        let mut section = Section::default();
        self.scope(rules, None, &mut section);
        if let Some(span) = section.open_bar.filter(|_| !self.has_given_up) {
            let error =
                Diagnostic::error("`|` stands for the next rule's action, but no rule follows");
            self.fail(error.at(span, "here"));
        }
        for condition in self.lexicon.conditions.iter_mut() {
            condition.end_rule = condition.end_rule.or(section.common_end);
        }
    }

    /// `outer` are the conditions that the blocks around these rules name.
    fn scope(&mut self, scope: Node, outer: Option<&[ConditionId]>, section: &mut Section) {
        self.items(scope, &mut |reader, item| match item.kind() {
            Kind::Block => reader.loose_code(item, section.has_rules),
            Kind::Scope => {
                let conditions = reader.conditions(item, outer);
                reader.scope(item, conditions.as_deref(), section);
                Ok(())
            }
            Kind::Rule => {
                section.has_rules = true;
                let conditions = reader.conditions(item, outer);
                reader.rule(item, conditions, section)
            }
            _ => Ok(()),
        });
    }

    /// Code that is no action: before the first rule, it runs whenever a token is asked for.
    fn loose_code(&mut self, block: Node, has_rules: bool) -> Checked<()> {
        let Some(code) = block.child(Kind::Code) else { return Ok(()) };
        if self.words(code).texts.is_empty() {
            return Ok(());
        }
        if !has_rules {
            if self.context.purpose == Purpose::Rust && self.lexicon.foreign.is_none() {
                let program = self.program(code, false)?;
                self.lexicon.entry.push(program);
            }
        } else if self.context.purpose == Purpose::Rust && self.lexicon.foreign.is_none() {
            return Err(Diagnostic::error("this code belongs to no rule")
                .at(self.span(code.range()), "it would never run")
                .help("move it before the first `%%`, or into an action")
                .into());
        }
        Ok(())
    }

    /// Those of `outer` and of the list that `item` starts with, if there is either.
    fn conditions(
        &mut self,
        item: Node,
        outer: Option<&[ConditionId]>,
    ) -> Option<Vec<ConditionId>> {
        let outer = outer.map(<[_]>::to_vec);
        let Some(list) = item.child(Kind::ConditionList) else { return outer };
        let mut all = outer.unwrap_or_default();
        if list.is_broken() {
            return Some(all);
        }
        if list.child(Kind::ConditionUse).is_none() {
            all.push_all(self.lexicon.conditions.ids());
        }
        for name in list.children().filter(|child| child.kind() == Kind::ConditionUse) {
            let (name, span) = self.written(name);
            match self.condition_numbers.get(name) {
                Some(&condition) => all.push(condition),
                None if self.has_given_up => {}
                None => self.fail(*self.unknown_condition(name, span)),
            }
        }
        all.sort_indirectly();
        all.dedup();
        Some(all)
    }

    pub(super) fn unknown_condition(&self, name: &str, span: Span) -> Box<Diagnostic> {
        let known = self.lexicon.conditions.iter().map(|condition| condition.name.as_str());
        let error = Diagnostic::error(format!("undeclared start condition {}", excerpt(name)))
            .at(span, "here");
        Box::new(match nearest(name, known) {
            Some(known) => error.did_you_mean(span, known),
            None => {
                error.help(format!("declare it before the first `%%`, with `%x {}`", excerpt(name)))
            }
        })
    }

    fn rule(
        &mut self,
        rule: Node,
        conditions: Option<Vec<ConditionId>>,
        section: &mut Section,
    ) -> Checked<()> {
        section.open_bar = rule.child(Kind::Bar).map(|bar| self.span(bar.range()));
        if rule.child(Kind::ConditionList).is_some_and(Node::is_broken) {
            return Ok(());
        }
        let action = ActionId::new(self.lexicon.actions.len());
        let code = rule.child(Kind::Action).and_then(|action| action.child(Kind::Code));
        if let Some(end) = rule.child(Kind::EndOfFile) {
            self.end_rule(conditions, (action, self.span(end.range())), section);
        } else if let Some(written) = rule.child(Kind::Pattern) {
            let (text, span) = self.written(written);
            let pattern = self.pattern(written.range())?;
            if conditions.is_none()
                && text.ends_with([';', '{'])
                && self.text[..written.range().start].ends_with([' ', '\t'])
                && code.is_some_and(|code| code.range().is_empty())
            {
                let warning = Diagnostic::warning(Warning::Hint, "this line is a rule, not code")
                    .at(span, "this is its pattern")
                    .help("put braces round an action that has several lines");
                self.warn(warning);
            }
            let inclusive =
                self.lexicon.conditions.entries().filter(|(_, condition)| !condition.exclusive);
            let conditions =
                conditions.unwrap_or_else(|| inclusive.map(|(id, _)| id).collect_vec());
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
        if let Some(code) = code.filter(|_| !rule.is_broken()) {
            let action = self.action(code)?;
            let words = self.words(code);
            if let Some(at) = words.texts.iter().position(|&word| word == "REJECT")
                && rule.child(Kind::EndOfFile).is_some()
            {
                let error = Diagnostic::error("an `<<EOF>>` rule cannot `REJECT`");
                return Err(error
                    .at(
                        self.span(words.ranges[at].clone()),
                        "there is no other match to go on with",
                    )
                    .into());
            }
            self.lexicon.actions.push(action);
        }
        Ok(())
    }

    /// As in flex, the first rule for a condition holds.
    fn end_rule(
        &mut self,
        conditions: Option<Vec<ConditionId>>,
        rule: (ActionId, Span),
        section: &mut Section,
    ) {
        let mut earlier = None;
        let mut claim = |slot: &mut Option<(ActionId, Span)>| match *slot {
            Some((_, first)) => earlier = Some(first),
            None => *slot = Some(rule),
        };
        match conditions {
            None => claim(&mut section.common_end),
            Some(all) => {
                all.iter().for_each(|&id| claim(&mut self.lexicon.conditions[id].end_rule))
            }
        }
        if let Some(first) = earlier {
            let message = "a start condition has two `<<EOF>>` rules";
            let warning = Diagnostic::warning(Warning::Hint, message);
            self.warn(warning.at(rule.1, "the second").also(first, "the first, which holds"));
        }
    }
}
