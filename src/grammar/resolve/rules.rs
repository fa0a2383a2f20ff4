//! From right sides as written to plain rules.
//!
//! As in Bison, a mid-rule action becomes the empty rule of a new symbol, numbered just before
//! the rule that holds it.

use super::references::{Names, Reference, Site, Target};
use super::{Draft, Resolver, Scope, Source};
use crate::diagnostics::{Diagnostic, Failed, Span, Warning, excerpt};
use crate::frontend::yacc::{Alternative, Item, ItemKind, Name, Text};
use crate::grammar::{Expectation, Occurrence, Origin, Rule, Symbol, SymbolId};
use crate::support::collect::CollectVec;
use crate::support::hash::IndexSet;

/// The left side that some alternatives share.
#[derive(Clone, Copy)]
pub struct Head<'a> {
    pub lhs: SymbolId,
    /// What its actions may call `$$`.
    pub name: &'a str,
    pub scope: Scope,
    pub source: Source,
}

impl<'a> Resolver<'a> {
    pub(super) fn lower_rules(&mut self) -> Result<(), Failed> {
        let file = self.file;
        let lefts = file.rules.iter().map(|rules| self.define(rules.lhs)).collect_vec();
        self.check_rules_in_two_files(&lefts);
        if self.starts.is_empty() {
            self.starts.extend(lefts.first().filter(|&&id| !self.symbols.entries[id].is_token));
        }
        for (rules, lhs) in file.rules.iter().zip(lefts) {
            if self.symbols.entries[lhs].is_token {
                continue;
            }
            let name = rules.label.map_or(rules.lhs.text, |label| label.text);
            let head = Head { lhs, name, scope: Scope::TOP, source: Source::Rule };
            for alternative in &rules.alternatives {
                let symbols = self.symbols_of(alternative, head.scope)?;
                self.lower(head, alternative, &symbols)?;
            }
        }
        self.expand_shorthand()
    }

    fn define(&mut self, name: Name<'a>) -> SymbolId {
        let id = self.symbols.mention(name);
        let entry = &mut self.symbols.entries[id];
        if entry.is_token {
            self.not_a_nonterminal(id, name);
        } else if entry.first_rule.is_none() {
            entry.first_rule = Some(name.span);
            entry.symbol.span = name.span;
        }
        id
    }

    /// Parts that were written apart may use one name for two things. `lefts` has the left side of
    /// each group of rules.
    fn check_rules_in_two_files(&mut self, lefts: &[SymbolId]) {
        let mut told = IndexSet::default();
        for (rules, &lhs) in self.file.rules.iter().zip(lefts) {
            let Name { text, span, .. } = rules.lhs;
            let entry = &self.symbols.entries[lhs];
            let Some(first) = entry.first_rule.filter(|_| entry.declared.is_none()) else {
                continue;
            };
            if first.file != span.file && told.insert((lhs, span.file)) {
                let name = excerpt(text);
                let hint = Diagnostic::warning(
                    Warning::Hint,
                    format!("`{name}` has rules in two files"),
                )
                .at(span, "these are added to the others")
                .also(first, "the first rules")
                .help(format!(
                    "rename one of them, or if they are one symbol, declare it with `%nterm {name}`"
                ));
                self.report.push(hint);
            }
        }
    }

    /// The symbols of an alternative, without those of its mid-rule actions.
    pub(super) fn symbols_of(
        &mut self,
        alternative: &'a Alternative<'a>,
        scope: Scope,
    ) -> Result<Vec<SymbolId>, Failed> {
        let mut symbols = Vec::with_capacity(alternative.items.len());
        for item in &alternative.items {
            if item.kind.is_symbol() {
                symbols.push(self.symbol_of(item, scope)?);
            }
        }
        Ok(symbols)
    }

    /// Adds the rules for one alternative, whose [`Self::symbols_of`] are `symbols`.
    pub(super) fn lower(
        &mut self,
        head: Head<'a>,
        alternative: &'a Alternative<'a>,
        symbols: &[SymbolId],
    ) -> Result<(), Failed> {
        let mut rule = Rule::new(head.lhs, Vec::with_capacity(symbols.len()), alternative.opener);
        let names = Names::new(head.name, alternative);
        let (mut pending, mut empty, mut extent) = (None, None, None);
        let mut extend = |span: Span| extent = Some(extent.unwrap_or(span).to(span));
        let mut symbols = symbols.iter();
        for item in &alternative.items {
            let is_action = matches!(item.kind, ItemKind::Action { .. });
            if !is_action && !item.kind.is_symbol() {
                self.annotate(&mut rule, item, head.scope, &mut empty);
                continue;
            }
            if let Some(action) = pending.take() {
                self.mid_rule(&mut rule, alternative, action, &names, head.scope)?;
                extend(action.span);
            }
            if is_action {
                pending = Some(item);
            } else {
                rule.rhs.extend(symbols.next());
                rule.occurrences.push(occurrence(item));
                extend(item.span);
            }
        }
        rule.span = match head.source {
            Source::BuiltIn => self.symbols.entries[head.lhs].symbol.span,
            Source::Group if rule.span == Span::NOWHERE => {
                self.symbols.entries[head.lhs].symbol.span
            }
            _ => extent.or(empty).unwrap_or(rule.span),
        };
        self.check_empty(&rule, empty);
        if rule.explicit_precedence.is_none() && self.directives.default_prec {
            let entries = &self.symbols.entries;
            rule.precedence = rule.rhs.iter().copied().rfind(|&symbol| entries[symbol].is_token);
        }
        if let Some(Item { kind: ItemKind::Action { tag: Some(tag), .. }, .. }) = pending {
            let warning = Diagnostic::warning(Warning::Other, "only a mid-rule action has a type");
            let help = "the last action's value has the type of the left side";
            self.report.push(warning.at(tag.span, "this is ignored").help(help));
        }
        let site = Site { names: &names, before: rule.rhs.len(), is_mid_rule: false };
        self.add_draft(rule, alternative, pending, site, head.scope, head.source)
    }

    fn mid_rule(
        &mut self,
        outer: &mut Rule,
        alternative: &'a Alternative<'a>,
        action: &'a Item<'a>,
        names: &Names<'a>,
        scope: Scope,
    ) -> Result<(), Failed> {
        let id = self.symbols.add(Symbol::new("", Origin::MidRule, action.span), false);
        let entry = &mut self.symbols.entries[id];
        entry.first_rule = Some(action.span);
        if let ItemKind::Action { tag: Some(tag), .. } = action.kind {
            entry.tag = Some((tag, scope));
            entry.symbol.tag = Some(tag.text.into());
        }
        let rule = Rule {
            context: Some(outer.rhs.clone()),
            expect_sr: outer.expect_sr.take(),
            expect_rr: outer.expect_rr.take(),
            ..Rule::new(id, Vec::new(), action.span)
        };
        let site = Site { names, before: outer.rhs.len(), is_mid_rule: true };
        outer.rhs.push(id);
        outer.occurrences.push(occurrence(action));
        self.add_draft(rule, alternative, Some(action), site, scope, Source::MidRule)
    }

    fn add_draft(
        &mut self,
        rule: Rule,
        alternative: &'a Alternative<'a>,
        action: Option<&'a Item<'a>>,
        site: Site<'_, 'a>,
        scope: Scope,
        source: Source,
    ) -> Result<(), Failed> {
        let mut size = site.before + 1;
        let mut body = None;
        if let Some(&Item { kind: ItemKind::Action { code, predicate, .. }, .. }) = action {
            size += if scope == Scope::TOP { 0 } else { code.text.len() / 4 };
            body = Some(site.read(code, predicate, self.file.language, &mut self.report));
        }
        self.spend(size + body.as_ref().map_or(0, |body| body.parts.len()), rule.span)?;
        let draft = Draft { rule, alternative, body, scope, source };
        for reference in draft.values() {
            let Some(symbol) = draft.symbol_at(reference.target) else { continue };
            let entry = &mut self.symbols.entries[symbol];
            let is_result = reference.target == Target::Result;
            *(if is_result { &mut entry.is_assigned } else { &mut entry.is_read }) = true;
            if entry.symbol.origin == Origin::MidRule || (is_result && !entry.is_named()) {
                entry.tag = entry.tag.or(reference.tag.map(|tag| (tag, scope)));
            }
        }
        self.drafts.push(draft);
        Ok(())
    }

    fn annotate(
        &mut self,
        rule: &mut Rule,
        item: &Item<'a>,
        scope: Scope,
        empty: &mut Option<Span>,
    ) {
        let span = item.span;
        let expectation = |count: u32| Some(Expectation { count: count as usize, span });
        let (directive, is_second) = match item.kind {
            ItemKind::Prec(name) => {
                rule.precedence = Some(self.precedence_token(name, scope));
                ("%prec", rule.explicit_precedence.replace(span).is_some())
            }
            ItemKind::Dprec(0) => {
                let error = Diagnostic::error("`%dprec` counts from 1").at(span, "");
                return self.report.push(error.help("the rule with the highest number wins"));
            }
            ItemKind::Dprec(rank) => ("%dprec", rule.dprec.replace(rank).is_some()),
            ItemKind::Merge(Text { text, span }) => {
                ("%merge", rule.merge.replace((text.trim().into(), span)).is_some())
            }
            ItemKind::Expect(count) => return rule.expect_sr = expectation(count),
            ItemKind::ExpectRr(count) => return rule.expect_rr = expectation(count),
            _ => ("%empty", empty.replace(span).is_some()),
        };
        if matches!(directive, "%dprec" | "%merge") && !self.directives.may_be_glr {
            let message = format!("`{directive}` has no effect, since the parser is not GLR");
            let help = "add `%glr-parser`, or remove it";
            self.report.push(Diagnostic::warning(Warning::Hint, message).at(span, "").help(help));
        }
        if is_second {
            let error = Diagnostic::error(format!("a second `{directive}` in one rule"));
            self.report.push(error.at(span, "").help("remove one, or put a `|` between them"));
        }
    }

    fn precedence_token(&mut self, name: Name<'a>, scope: Scope) -> SymbolId {
        let id = self.bound(name.text, scope).map(|binding| binding.symbol);
        let id = id.unwrap_or_else(|| self.symbols.mention(name));
        let was_token = self.symbols.entries[id].is_token;
        self.require_token(id, name);
        if !was_token && self.symbols.entries[id].is_token {
            let shown = excerpt(name.text);
            let warning =
                Diagnostic::warning(Warning::Other, format!("`{shown}` has no precedence"));
            let help = format!("declare it with `%precedence {shown}`");
            self.report.push(warning.at(name.span, "it is not declared").help(help));
        }
        id
    }

    fn check_empty(&mut self, rule: &Rule, empty: Option<Span>) {
        let diagnostic = match (rule.rhs.is_empty(), empty) {
            (true, None) => Diagnostic::warning(Warning::EmptyRule, "empty rule without `%empty`")
                .at(rule.span, "")
                .help("write `%empty` to show that nothing is missing"),
            (false, Some(span)) => Diagnostic::error("`%empty` in a rule that is not empty")
                .at(span, "")
                .help("remove it, or put a `|` between the alternatives"),
            _ => return,
        };
        self.report.push(diagnostic);
    }

    /// A mid-rule action is `@N` if its value is set or read, and else `$@N`.
    pub(super) fn name_mid_rules(&mut self) {
        let mid_rules = self.drafts.iter().filter(|draft| draft.source == Source::MidRule);
        for (index, draft) in mid_rules.enumerate() {
            let entry = &mut self.symbols.entries[draft.rule.lhs];
            let dollar = if entry.is_read || entry.is_assigned { "" } else { "$" };
            entry.symbol.name = format!("{dollar}@{}", index + 1);
            let has_tail =
                !self.report.is_foreign && draft.body.as_ref().is_some_and(|b| b.has_tail());
            let (message, help) = match (entry.is_assigned, entry.is_read) {
                (true, false) => ("is never used", "a later action reads it by its position"),
                (false, true) if !has_tail => ("is never set", "assign `$$`"),
                _ => continue,
            };
            let message = format!("the value of this mid-rule action {message}");
            let warning = Diagnostic::warning(Warning::MidruleValues, message);
            self.report.in_code(warning.at(draft.rule.span, "").help(help));
        }
    }
}

fn occurrence(item: &Item) -> Occurrence {
    Occurrence { span: item.span, offset: 0 }
}

impl<'a> Draft<'a> {
    /// The `$` references of its action.
    pub(super) fn values(&self) -> impl Iterator<Item = &Reference<'a>> {
        self.body.iter().flat_map(|body| body.values())
    }

    /// The symbols that `$1`, `$2`... name.
    pub(super) fn visible(&self) -> &[SymbolId] {
        self.rule.context.as_ref().unwrap_or(&self.rule.rhs)
    }

    /// `None` for a value under the rule.
    pub(super) fn symbol_at(&self, target: Target) -> Option<SymbolId> {
        match target {
            Target::Result => Some(self.rule.lhs),
            Target::Position(position @ 1..) => Some(self.visible()[position as usize - 1]),
            Target::Position(_) => None,
        }
    }
}
