//! The user's actions as functions, which know nothing of the algorithm that calls them.

mod body;

use super::Unit;
use super::borrows::{Borrow, Finder};
use super::lifetimes::{generics, named_in};
use super::params;
use super::source::origin;
use crate::analysis::lr::Automaton;
use crate::diagnostics::{Diagnostic, Diagnostics, Failed};
use crate::grammar::{Action, Control, Fragment, RuleId, TypeId};
use crate::support::hash::{HashMap, HashSet};
use crate::support::index::IdVec;
use body::{Body, variable};

/// Users' own slips, such as a result that is computed and not used, still draw their warnings.
const ALLOW: &str = "#[allow(dead_code, non_snake_case, unreachable_code, unused_assignments, unused_braces, \
                     unused_mut, unused_parens, unused_variables, clippy::all, clippy::pedantic)]";

/// An action's function spells out the type of each value that it takes.
const MAX_TYPE_BYTES: usize = 50_000_000;

pub struct Actions {
    pub rules: IdVec<RuleId, Semantics>,
    pub initial: Option<Call>,
    pub functions: String,
}

/// Where a rule's value comes from. Values of its symbols that are not used are dropped.
pub enum Semantics {
    /// The rule has no value and no code.
    Nothing,
    /// It is that of the symbol at this position.
    Keep(usize),
    /// It is 0, in a grammar whose values are `i32` by default.
    Zero,
    Call(Call),
}

/// A function, with its arguments in order.
pub struct Call {
    pub name: String,
    /// Indices of `%parse-param`s.
    pub params: Vec<usize>,
    /// The positions of the values that it takes.
    pub owned: Vec<usize>,
    pub borrowed: Vec<Borrow>,
    pub spans: Vec<i32>,
    /// It takes `&mut Span` for `@$`.
    pub result_span: bool,
    /// It takes `&mut yy::Control`.
    pub control: bool,
    /// It returns `Result<T, yy::Cause>`.
    pub fallible: bool,
    /// It may give a signal along with its value, for `yy::Control::check` to pass on.
    pub accepts_result: bool,
}

impl Actions {
    pub(super) fn new(
        unit: &Unit,
        automaton: &Automaton,
        diagnostics: &mut Diagnostics,
    ) -> Result<Self, Failed> {
        let grammar = &unit.spec.grammar;
        let with_actions = grammar.rules.iter().filter(|rule| rule.action.is_some());
        let seen = with_actions
            .flat_map(|rule| rule.context.as_ref().unwrap_or(&rule.rhs).iter().chain([&rule.lhs]));
        let sizes = seen.map(|&symbol| unit.spec.types[grammar.symbols[symbol].ty].len());
        if sizes.fold(0, usize::saturating_add) > MAX_TYPE_BYTES {
            let message = format!("the actions' types come to more than {MAX_TYPE_BYTES} bytes");
            let help = "give long types short names with `type`";
            return Err(diagnostics.fail(Diagnostic::error(message).help(help)));
        }
        let finder = Finder::new(unit.spec, automaton);
        let mut writer =
            Writer { unit, finder, diagnostics, functions: Vec::new(), known: HashMap::default() };
        let rules = grammar.rule_ids().map(|rule| writer.semantics(rule)).collect();
        let initial = unit.spec.initial_action.as_ref().map(|action| writer.call(None, action));
        writer.diagnostics.check()?;
        let mut functions = String::new();
        for (index, (origins, text)) in writer.functions.iter().enumerate() {
            functions.extend([
                ALLOW,
                "\n",
                origins,
                "fn yy_action_",
                &index.to_string(),
                text,
                "\n",
            ]);
        }
        Ok(Self { rules, initial, functions })
    }

    pub fn calls(&self) -> impl Iterator<Item = &Call> {
        let calls = self.rules.iter().filter_map(|semantics| {
            if let Semantics::Call(call) = semantics { Some(call) } else { None }
        });
        calls.chain(&self.initial)
    }

    pub fn use_spans(&self) -> bool {
        self.calls().any(|call| call.result_span || !call.spans.is_empty())
    }
}

struct Writer<'a> {
    unit: &'a Unit<'a>,
    finder: Finder<'a>,
    diagnostics: &'a mut Diagnostics,
    /// The comments that say where each function is from, and its text after its name.
    functions: Vec<(String, String)>,
    known: HashMap<String, usize>,
}

impl Writer<'_> {
    fn semantics(&mut self, id: RuleId) -> Semantics {
        let grammar = &self.unit.spec.grammar;
        let rule = &grammar.rules[id];
        let ty = grammar.symbols[rule.lhs].ty;
        let keeps = |position: usize| {
            rule.rhs.get(position - 1).is_some_and(|&symbol| grammar.symbols[symbol].ty == ty)
        };
        match &rule.action {
            None if ty == TypeId::UNIT => Semantics::Nothing,
            None if keeps(1) => Semantics::Keep(1),
            None => Semantics::Zero,
            Some(action) => match body::only_moves(action) {
                Some(position) if keeps(position) => Semantics::Keep(position),
                _ => Semantics::Call(self.call(Some(id), action)),
            },
        }
    }

    /// `id` is `None` for `%initial-action`.
    fn call(&mut self, id: Option<RuleId>, action: &Action) -> Call {
        let spec = self.unit.spec;
        let rule = id.map(|id| &spec.grammar.rules[id]);
        let mut call = self.references(id, action);
        let body = Body::new(spec, rule, action, &call);
        if body.keeps_first && !call.owned.contains(&1) {
            call.owned.insert(0, 1);
        }
        (call.fallible, call.accepts_result) = (body.fallible, body.accepts_result);
        call.params = (0..spec.params.len())
            .filter(|&index| body.text.contains(spec.params[index].name.trim_start_matches("r#")))
            .collect();

        let type_at = |position: usize| {
            rule.map_or(TypeId::UNIT, |rule| spec.grammar.symbols[rule.rhs[position - 1]].ty)
        };
        let mut inputs: Vec<String> =
            call.params.iter().map(|&index| params::declaration(&spec.params[index])).collect();
        inputs.extend(
            call.owned
                .iter()
                .map(|&position| format!("mut yy_{position}: {}", spec.types[type_at(position)])),
        );
        inputs.extend(call.borrowed.iter().map(|borrow| {
            format!("{}: &mut ({})", variable("yy", borrow.position), spec.types[borrow.ty])
        }));
        inputs.extend(
            call.spans.iter().map(|&position| format!("{}: Span", variable("yy_span", position))),
        );
        inputs.extend(call.result_span.then(|| "yy_span: &mut Span".into()));
        inputs.extend(call.control.then(|| "yy_control: &mut yy::Control".into()));
        let result =
            &spec.types[rule.map_or(TypeId::UNIT, |rule| spec.grammar.symbols[rule.lhs].ty)];
        let result =
            if call.fallible { format!("yy::Result<{result}, yy::Cause>") } else { result.clone() };
        let signature = format!("({}) -> {result}", inputs.join(", "));
        let mut lifetimes = Vec::new();
        if signature.contains('\'') || body.text.contains("'input") {
            lifetimes = named_in([signature.as_str(), "'input"].into_iter());
        }
        let text = format!("{}{signature} {{\n{}\n}}\n", generics(&lifetimes), body.text);

        // Equal actions share a function, unless that would make them share a `static`.
        let mut index = self.functions.len();
        if !body.text.contains("static") && !body.text.contains("line!") {
            index = *self.known.entry(text.clone()).or_insert(index);
        }
        if index == self.functions.len() {
            self.functions.push((String::new(), text));
        }
        let origin = origin(self.unit.sources, action.span);
        if !origin.is_empty() {
            self.functions[index].0.extend([origin.as_str(), "\n"]);
        }
        call.name = format!("yy_action_{index}");
        call
    }

    /// A call with what the action's `$`, `@` and macros ask for.
    fn references(&mut self, id: Option<RuleId>, action: &Action) -> Call {
        let mut call = Call {
            name: String::new(),
            params: Vec::new(),
            owned: Vec::new(),
            borrowed: Vec::new(),
            spans: Vec::new(),
            result_span: false,
            control: false,
            fallible: false,
            accepts_result: false,
        };
        let is_mid_rule = id.is_some_and(|id| self.unit.spec.grammar.rules[id].context.is_some());
        // Finding a value under the rule walks the automaton, so each is sought once.
        let (mut values, mut spans) = (HashSet::default(), HashSet::default());
        for fragment in &action.fragments {
            let checked = match (fragment, id) {
                (&Fragment::Value { position, ty, .. }, _) if !values.insert((position, ty)) => {
                    Ok(())
                }
                (&Fragment::Span { position, .. }, _) if !spans.insert(position) => Ok(()),
                (&Fragment::Value { position: position @ 1.., .. }, _) if !is_mid_rule => {
                    call.owned.push(position as usize);
                    Ok(())
                }
                (&Fragment::Value { position, ty, span }, Some(id)) => self
                    .finder
                    .value(id, position, ty, span)
                    .map(|borrow| call.borrowed.push(borrow)),
                (&Fragment::Span { position, span }, Some(id)) => {
                    self.finder.span(id, position, span).map(|()| call.spans.push(position))
                }
                _ => {
                    call.result_span |= matches!(fragment, Fragment::ResultSpan(_));
                    call.control |= matches!(fragment, Fragment::Control(..));
                    call.fallible |= matches!(
                        fragment,
                        Fragment::Control(Control::Accept | Control::Abort | Control::Error, _)
                    );
                    Ok(())
                }
            };
            if let Err(error) = checked {
                self.diagnostics.push(*error);
            }
        }
        call.owned.sort();
        call.owned.dedup();
        call.borrowed.sort_by_key(|borrow| borrow.position);
        call.borrowed.dedup_by_key(|borrow| borrow.position);
        call.spans.sort();
        call.spans.dedup();
        call
    }
}
