//! Checks each action against the types, and writes those that shorthand leaves out.
//!
//! Afterwards every value that an action names exists, and a rule without an action either has
//! no value or has the type of its first symbol.

use super::references::{Body, Names, Part, Reference, Site, Target, plain};
use super::{Draft, Resolver, Source};
use crate::diagnostics::{Diagnostic, Span, Warning, excerpt};
use crate::frontend::code::Ending;
use crate::frontend::yacc::{Alternative, Declaration};
use crate::grammar::{Action, Control, Fragment, Origin, SymbolId, Tail, TypeId};
use crate::options::Algorithm;
use crate::support::collect::{CollectVec, PushAll};

impl<'a> Resolver<'a> {
    pub(super) fn finish_actions(&mut self) {
        let declares_types = self.declares_types();
        for index in 0..self.drafts.len() {
            self.drafts[index].rule.action = match self.drafts[index].body.take() {
                Some(body) => self.written_action(index, &body, declares_types),
                None => self.missing_action(index),
            };
        }
    }

    fn type_of(&self, symbol: SymbolId) -> TypeId {
        self.symbols.entries[symbol].symbol.ty
    }

    /// Whether the symbol has been reported as undefined. Its missing type then needs no second
    /// error.
    fn is_undefined(&self, symbol: SymbolId) -> bool {
        let entry = &self.symbols.entries[symbol];
        !entry.is_token && entry.first_rule.is_none() && entry.used.is_some()
    }

    fn written_action(
        &mut self,
        index: usize,
        body: &Body<'a>,
        declares_types: bool,
    ) -> Option<Action> {
        let Draft { ref rule, source, .. } = self.drafts[index];
        let has_value = self.type_of(rule.lhs) != TypeId::UNIT;
        if source == Source::BuiltIn && !has_value {
            return None;
        }
        let mut fragments = Vec::with_capacity(body.parts.len());
        for part in &body.parts {
            let fragment = match *part {
                Part::Text(text) if text.text.is_empty() => continue,
                Part::Text(text) => {
                    self.add_text(text, Fragment::ResultSpan, &mut fragments);
                    continue;
                }
                Part::Control(control, span) => Fragment::Control(control, span),
                // A node covers its children, so in a tree the action gets a copy of the span.
                Part::Span(Reference { target: Target::Result, written, .. })
                    if self.directives.settings.tree =>
                {
                    fragments.push(Fragment::generated("::core::convert::identity("));
                    fragments.push(Fragment::ResultSpan(written.span));
                    Fragment::generated(")")
                }
                Part::Span(Reference { target: Target::Result, written, .. }) => {
                    Fragment::ResultSpan(written.span)
                }
                Part::Span(Reference { target: Target::Position(position), written, .. }) => {
                    Fragment::Span { position, span: written.span }
                }
                Part::Value(reference) => self.value(index, reference, declares_types),
            };
            fragments.push(fragment);
        }
        if body.is_predicate {
            self.check_predicate(body.span, has_value);
            fragments.insert(0, Fragment::generated("let yyholds: bool = {"));
            fragments.push(Fragment::generated("}; if !yyholds { "));
            fragments.push(Fragment::Control(Control::Error, body.span));
            fragments.push(Fragment::generated("; }"));
        } else if !has_value {
            self.check_dropped(index, body);
        } else if !body.assigns() && !body.has_tail() {
            self.check_passing_on(index, body);
        }
        let tail = self.tail(index, body);
        let names =
            body.names.iter().map(|&(position, name)| (position, name.into())).collect_vec();
        Some(Action { fragments, span: body.span, tail, names })
    }

    fn tail(&mut self, index: usize, body: &Body) -> Tail {
        let rule = &self.drafts[index].rule;
        let ty = self.type_of(rule.lhs);
        let has_default =
            self.implicit_int || rule.rhs.first().is_some_and(|&first| self.type_of(first) == ty);
        let accepts =
            body.parts.iter().any(|part| matches!(part, Part::Control(Control::Accept, _)));
        match body.ending {
            _ if body.is_predicate => Tail::None,
            Ending::Statement | Ending::Exit => Tail::None,
            _ if ty == TypeId::UNIT || !has_default || body.assigns() => Tail::Value,
            Ending::Print => Tail::ByType,
            // To be free to find `()`, rustc must not be told which type to expect. A value may
            // need that for a coercion deep inside, and `YYACCEPT` must know now what `$$` is.
            Ending::Macro if accepts || self.may_need_coercion(ty) => Tail::Value,
            Ending::Macro if !self.ends_in_value_macro(&plain(&body.parts)) => Tail::ByType,
            _ => Tail::Value,
        }
    }

    /// Warns of an action that plainly gives a value, in a rule that has no type to keep it.
    fn check_dropped(&mut self, index: usize, body: &Body) {
        let draft = &self.drafts[index];
        let (lhs, entry) = (draft.rule.lhs, &self.symbols.entries[draft.rule.lhs]);
        // Each of these is meant, or is an error already.
        let is_unit = |reference: &Reference| {
            draft.symbol_at(reference.target).is_some_and(|id| self.type_of(id) == TypeId::UNIT)
        };
        let is_known = entry.tag.is_some() || entry.is_read || body.values().any(is_unit);
        if body.ending != Ending::Value || draft.source == Source::MidRule || is_known {
            return;
        }
        let warning = Diagnostic::warning(Warning::Hint, "the value of this action is dropped")
            .at(body.span, format!("`{}` has no type", entry.spelling()))
            .help(self.how_to_type(lhs));
        self.report.in_code(warning.help("if the value is not needed, end the action with `;`"));
    }

    fn check_predicate(&mut self, span: Span, has_value: bool) {
        let error = match has_value {
            _ if self.directives.settings.algorithm == Algorithm::Glr => {
                Diagnostic::error("a GLR parser cannot run predicates")
                    .help("choose among the parses with `%dprec` or `%merge`")
            }
            true => Diagnostic::error("a predicate gives no value").help("put an action after it"),
            false => return,
        };
        self.report.in_rust(error.at(span, ""));
    }

    /// As in yacc, an action that leaves `$$` alone passes `$1` on.
    fn check_passing_on(&mut self, index: usize, body: &Body) {
        let rule = &self.drafts[index].rule;
        let ty = self.type_of(rule.lhs);
        let passes_on = rule.rhs.first().is_some_and(|&first| self.type_of(first) == ty);
        if passes_on || body.ending == Ending::Exit || self.implicit_int || self.report.is_foreign {
            return;
        }
        let message = format!("this action gives no value of type `{}`", self.types.shown(ty));
        let help = "assign `$$`, or end in an expression with no `;` after it";
        self.report.push(Diagnostic::warning(Warning::Other, message).at(body.span, "").help(help));
    }

    fn value(&mut self, index: usize, reference: Reference<'a>, declares_types: bool) -> Fragment {
        let draft = &self.drafts[index];
        let (symbol, scope, source) =
            (draft.symbol_at(reference.target), draft.scope, draft.source);
        let span = reference.written.span;
        let claimed = reference.tag.map(|tag| self.type_of_tag(tag, scope));
        let fragment = match reference.target {
            Target::Result => Fragment::Result(span),
            Target::Position(position) => {
                Fragment::Value { position, ty: claimed.filter(|_| position < 1), span }
            }
        };
        let Some(symbol) = symbol.filter(|&symbol| !self.is_undefined(symbol)) else {
            return fragment;
        };
        let ty = self.type_of(symbol);
        let entry = &self.symbols.entries[symbol];
        let shown = || excerpt(reference.written.text);
        if ty != TypeId::UNIT {
            if let Some(claimed) = claimed.filter(|&claimed| claimed != ty) {
                let (ty, claimed) = (self.types.shown(ty), self.types.shown(claimed));
                let error = Diagnostic::error(format!("`{}` is `{ty}`, not `{claimed}`", shown()))
                    .at(span, "")
                    .also(entry.tag.map_or(Span::NOWHERE, |(tag, _)| tag.span), "its type");
                self.report.in_rust(error.help("a symbol has one type; an enum can hold several"));
            }
            return fragment;
        }
        let is_argument = self.scopes[scope].iter().any(|binding| binding.symbol == symbol);
        if reference.target != Target::Result && (is_argument || source == Source::BuiltIn) {
            return Fragment::generated("()");
        }
        let name = entry.spelling();
        let label = match entry.symbol.origin {
            Origin::MidRule => "this mid-rule action has no type".into(),
            _ if entry.tag.is_some() => format!("`{name}` has the type `()`"),
            _ => format!("`{name}` has no type"),
        };
        let error = Diagnostic::error(format!("`{}` has no value", shown()));
        let error = error.at(span, label).help(self.how_to_type(symbol));
        let bison_refuses = declares_types && entry.tag.is_none() && claimed.is_none();
        if bison_refuses && self.directives.value_type.is_none() {
            self.report.in_code(error);
        } else {
            self.report.in_rust(error);
        }
        fragment
    }

    fn how_to_type(&self, symbol: SymbolId) -> String {
        let entry = &self.symbols.entries[symbol];
        let name = entry.spelling();
        match entry.symbol.origin {
            Origin::BuiltIn => "a built-in token never has a value".into(),
            _ if self.directives.settings.tree && !entry.is_token => {
                "under `%tree`, keep it in a `%parse-param`".into()
            }
            Origin::MidRule => "give the action a type, as in `<Type>{ … }`".into(),
            Origin::Written if entry.is_token => {
                format!("give it a type with `%token <Type> {name}`")
            }
            Origin::Written => format!("give it a type with `%type <Type> {name}`"),
            Origin::Shorthand | Origin::Repetition => "its alternatives must show one type, or it \
                must declare one: `<Type>( … )`, `%rule name(X) <Type>: …`"
                .into(),
        }
    }

    fn missing_action(&mut self, index: usize) -> Option<Action> {
        let Draft { ref rule, source, .. } = self.drafts[index];
        let (lhs, first, span) = (rule.lhs, rule.rhs.first().copied(), rule.span);
        let ty = self.type_of(lhs);
        if ty == TypeId::UNIT
            || first.is_some_and(|id| self.type_of(id) == ty || self.is_undefined(id))
        {
            return None;
        }
        if source != Source::Rule {
            let (positions, kept) = self.kept(index);
            if kept == ty {
                return Some(gather(&positions));
            }
        }
        if self.implicit_int && first.is_none_or(|first| self.type_of(first) == TypeId::UNIT) {
            return None;
        }
        let entry = &self.symbols.entries[lhs];
        let (name, wanted) = (entry.spelling(), self.types.shown(ty));
        let error = match first {
            None => Diagnostic::error(format!("this empty rule gives `{name}` no value"))
                .at(span, format!("it needs a value of type `{wanted}`"))
                .help("add an action that gives one"),
            Some(first) => {
                let other = self.symbols.entries[first].spelling();
                let (label, help) = match self.type_of(first) {
                    TypeId::UNIT => {
                        (format!("`{other}` has no value"), "add an action that gives one")
                    }
                    ty => (
                        format!("`{other}` is `{}`", self.types.shown(ty)),
                        "add an action that converts the value, or `{ $1 }` if one type is an alias",
                    ),
                };
                Diagnostic::error("the types clash in the default action `$$ = $1`")
                    .at(span, format!("`{name}` is `{wanted}`, but {label}"))
                    .help(help)
            }
        };
        match entry.tag {
            Some((tag, _)) => {
                self.report.in_any_language(error.also(tag.span, format!("the type of `{name}`")))
            }
            None => self.report.in_rust(error),
        }
        None
    }

    /// Several `%initial-action`s run one after another.
    pub(super) fn initial_action(&mut self) -> Option<Action> {
        let is_initial = |one: &&Declaration| matches!(one, Declaration::InitialAction(_));
        let count = self.file.declarations.iter().filter(is_initial).count();
        let mut action: Option<Action> = None;
        for declaration in &self.file.declarations {
            let &Declaration::InitialAction(code) = declaration else { continue };
            let nothing = Alternative { items: Vec::new(), opener: code.span, variant: None };
            let site = Site { names: &Names::new("", &nothing), before: 0, is_mid_rule: false };
            let body = site.read(code, false, self.file.language, &mut self.report);
            let Action { fragments, .. } = action.get_or_insert(Action {
                span: code.span,
                tail: Tail::None,
                ..Action::generated(Vec::new())
            });
            fragments.push_all((count > 1).then(|| Fragment::generated("{")));
            for part in body.parts {
                let (span, help) = match part {
                    Part::Text(text) => {
                        self.add_text(text, |_| Fragment::generated("Span::default()"), fragments);
                        continue;
                    }
                    Part::Control(Control::Abort, span) => {
                        fragments.push(Fragment::Control(Control::Abort, span));
                        continue;
                    }
                    Part::Value(reference) | Part::Span(reference) => {
                        (reference.written.span, "it can use the `%parse-param`s")
                    }
                    Part::Control(_, span) => (span, "`YYABORT` or `?` makes the parse fail here"),
                };
                let error = Diagnostic::error("`%initial-action` runs before there is any symbol");
                self.report.in_rust(error.at(span, "").help(help));
            }
            fragments.push_all((count > 1).then(|| Fragment::generated("};")));
        }
        action
    }
}

/// The action that gives one value, or a tuple of several.
fn gather(positions: &[i32]) -> Action {
    let mut fragments = Vec::new();
    for &position in positions {
        let before = if fragments.is_empty() { "(" } else { ", " };
        fragments.push_all((positions.len() > 1).then(|| Fragment::generated(before)));
        fragments.push(Fragment::Value { position, ty: None, span: Span::NOWHERE });
    }
    fragments.push_all((positions.len() > 1).then(|| Fragment::generated(")")));
    Action::generated(fragments)
}
