//! The user's actions as functions, which know nothing of the algorithm that calls them.

mod body;
pub mod borrows;
pub mod params;
mod variables;
mod written_out;

use super::file::with_actions;
use super::names::{rule_comment, stem};
use super::types::Types;
use super::types::generics::Generics;
use super::writer::{Rust, rust};
use crate::analysis::lr::Automaton;
use crate::diagnostics::{Diagnostics, Failed};
use crate::grammar::{Action, Control, Fragment, REPORTS, RuleId, Spec, Tail, TypeId};
use crate::support::collect::{CollectVec, PushAll};
use crate::support::hash::{IndexMap, IndexSet};
use crate::support::index::IdVec;
use crate::support::sort::IndirectSort;
use body::Body;
pub(super) use body::is_plain_macro;
use borrows::{Borrow, Finder};
use variables::Variables;

/// Users' own slips, such as a result that is computed and not used, still draw their warnings.
const ALLOW: &str = "#[allow(dead_code, non_snake_case, unreachable_code, unused_assignments, unused_braces, \
                     unused_mut, unused_parens, unused_variables, clippy::all, clippy::pedantic)]";

/// How many of the rules that share a function its comment names.
const MOST_NAMED: usize = 4;

pub struct Actions {
    pub rules: IdVec<RuleId, Semantics>,
    pub initial: Option<Call>,
    /// `YyActions`, which holds the functions.
    pub functions: Rust,
    /// Some action builds a list of shorthand.
    pub use_lists: bool,
    /// Some action leaves it to rustc whether it has a value.
    pub ask_types: bool,
}

/// Where a rule's value comes from. Values of its symbols that are not used are dropped.
#[derive(Clone)]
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
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Call {
    /// Its path.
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
        spec: &Spec,
        types: &Types,
        automaton: Option<&Automaton>,
        diagnostics: &mut Diagnostics,
    ) -> Result<Self, Failed> {
        let mut writer = Writer {
            spec,
            types,
            generics: Generics::declared(spec),
            finder: Finder::new(spec, automaton),
            diagnostics,
            functions: Vec::new(),
            known: IndexMap::default(),
            parts: IndexMap::default(),
            ask_types: false,
            covers: false,
        };
        let rules = spec.grammar.rule_ids().map(|rule| writer.semantics(rule)).collect();
        let initial = spec.initial_action.as_ref().map(|action| {
            let call = writer.references(None, action);
            writer.call(None, action, call)
        });
        writer.diagnostics.check()?;
        let mut functions = Rust::new();
        for Function { name, rules, code, builds_list } in &writer.functions {
            let named = rules.iter().take(MOST_NAMED);
            let mut comment = Rust::lines(named.map(|&rule| rule_comment(&spec.grammar, rule)));
            comment.line((rules.len() > MOST_NAMED).then_some("// and others"));
            // A call would copy the list and the item, which is all the work there is.
            comment.line(builds_list.then_some("#[inline(always)]"));
            functions.paragraph(rust!("«comment»\nfn «name»«code»", comment, name, code));
        }
        functions.paragraph(writer.covers.then(|| rust!(written_out::COVER)));
        if !functions.is_empty() {
            let all = rust!(
                "
                impl«generics» YyActions«arguments» {
                    «functions»
                }",
                generics = writer.generics,
                arguments = writer.generics.types().arguments(),
                functions,
            );
            functions = rust!(
                "#[allow(dead_code)]\n«marker»\n\n«all»",
                marker = writer.generics.marker("YyActions"),
                all = with_actions(ALLOW, all),
            );
        }
        Ok(Self {
            rules,
            initial,
            functions,
            use_lists: writer.functions.iter().any(|function| function.builds_list),
            ask_types: writer.ask_types,
        })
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

struct Function {
    name: String,
    /// Those that share it.
    rules: Vec<RuleId>,
    /// All that follows its name.
    code: Rust,
    /// It starts or lengthens a list of shorthand.
    builds_list: bool,
}

struct Writer<'a> {
    spec: &'a Spec,
    types: &'a Types,
    /// Those of the `impl` that holds the functions.
    generics: Generics,
    finder: Finder<'a>,
    diagnostics: &'a mut Diagnostics,
    functions: Vec<Function>,
    known: IndexMap<Rust, usize>,
    /// The semantics of the rules that are written out in others.
    parts: IndexMap<RuleId, Semantics>,
    ask_types: bool,
    /// Some function works out the spans of such rules.
    covers: bool,
}

impl Writer<'_> {
    fn semantics(&mut self, id: RuleId) -> Semantics {
        match self.spec.grammar.rules[id].reductions[..] {
            [] => self.semantics_at(id, id),
            _ => self.written_out(id),
        }
    }

    /// `reduced` is the rule as the automaton has it.
    fn semantics_at(&mut self, id: RuleId, reduced: RuleId) -> Semantics {
        let grammar = &self.spec.grammar;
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
                _ => {
                    let call = self.references(Some(reduced), action);
                    Semantics::Call(self.call(Some(id), action, call))
                }
            },
        }
    }

    /// `id` is `None` for `%initial-action`.
    fn call(&mut self, id: Option<RuleId>, action: &Action, mut call: Call) -> Call {
        let grammar = &self.spec.grammar;
        let rule = id.map(|id| &grammar.rules[id]);
        let result = rule.map_or(TypeId::UNIT, |rule| grammar.symbols[rule.lhs].ty);
        let rhs = rule.map_or(&[][..], |rule| &rule.rhs);
        let inputs = rhs.iter().map(|&symbol| grammar.symbols[symbol].ty).collect_vec();
        let code = self.function(result, &inputs, action, &mut call);
        let builds_list = mentions(action, "yy::list_of") || mentions(action, "yy::append");
        self.ask_types |= action.tail == Tail::ByType;

        // Equal actions share a function, unless that would make them share a `static`.
        let may_share = !mentions(action, "static") && !mentions(action, "line!");
        call.name = self.add_function(id, code, may_share, builds_list);
        call
    }

    /// Returns the function's path.
    fn add_function(
        &mut self,
        id: Option<RuleId>,
        code: Rust,
        may_share: bool,
        builds_list: bool,
    ) -> String {
        let mut index = self.functions.len();
        if may_share {
            index = *self.known.entry(code.clone()).or_insert(index);
        }
        if index == self.functions.len() {
            self.functions.push(Function {
                name: self.function_name(id),
                rules: Vec::new(),
                code,
                builds_list,
            });
        }
        self.functions[index].rules.push_all(id);
        format!("YyActions{}::{}", self.generics.turbofish(), self.functions[index].name)
    }

    /// All that follows the name of the function for `action`, whose symbols have the types
    /// `inputs`. What it finds that the function needs is added to `call`.
    fn function(
        &self,
        result: TypeId,
        inputs: &[TypeId],
        action: &Action,
        call: &mut Call,
    ) -> Rust {
        let (spec, types) = (self.spec, self.types);
        let variables = Variables::of(action);
        let body =
            Body::new(spec, types, result, inputs.first().copied(), action, &variables, call);
        if body.keeps_first && !call.owned.contains(&1) {
            call.owned.insert(0, 1);
        }
        (call.fallible, call.accepts_result) = (body.fallible, body.accepts_result);
        call.params = (0..spec.params.len())
            .filter(|&index| match spec.params[index].name.trim_start_matches("r#") {
                REPORTS if body.catches => true,
                name => mentions(action, name),
            })
            .collect_vec();
        self.signed(result, inputs, &variables, call, mentions(action, "'input"), body.code)
    }

    /// `body` under the signature that `call` describes.
    fn signed(
        &self,
        result: TypeId,
        inputs: &[TypeId],
        variables: &Variables,
        call: &Call,
        names_input: bool,
        body: Rust,
    ) -> Rust {
        let (spec, types) = (self.spec, self.types);
        let (mut declared, mut spelled) = (Rust::new(), vec![types.name(result)]);
        for &index in &call.params {
            declared.item(params::declaration(&spec.params[index]));
            spelled.push(&spec.params[index].ty);
        }
        for &position in &call.owned {
            let (name, ty) = (variables.value(position as i32), types.name(inputs[position - 1]));
            declared.item(format!("mut {name}: {ty}"));
            spelled.push(ty);
        }
        for borrow in &call.borrowed {
            let (name, ty) = (variables.value(borrow.position), types.name(borrow.ty));
            declared.item(format!("{name}: &mut {ty}"));
            spelled.push(ty);
        }
        for &position in &call.spans {
            declared.item(format!("{}: Span", variables.span(position)));
        }
        declared.item(call.result_span.then_some("yyloc: &mut Span"));
        declared.item(call.control.then_some("yycontrol: &mut yy::Control"));
        if names_input || spelled.iter().any(|ty| ty.contains('\'')) {
            spelled.push("'input");
        }
        let result = match call.fallible {
            true => rust!("yy::Result<«it», yy::Cause>", it = types.placed(result)),
            false => types.placed(result),
        };
        // A line has one label, and a mismatch needs that of the result's type.
        let template = match call.params.is_empty() {
            true => "«generics»(«declared») -> «result» {\n    «body»\n}",
            false => "«generics»(\n    «declared»,\n) -> «result» {\n    «body»\n}",
        };
        let generics = Generics::named_in(spec, &spelled).without(&self.generics);
        rust!(template, generics, declared, result, body)
    }

    /// `expr_7` for rule 7 of the report, whose left side is `expr`.
    fn function_name(&self, id: Option<RuleId>) -> String {
        let Some(id) = id else { return "initial_action".into() };
        let lhs = self.spec.grammar.name(self.spec.grammar.rules[id].lhs);
        match stem(lhs) {
            "" => format!("rule_{id}"),
            word => format!("{word}_{id}"),
        }
    }

    /// A call with what the action's `$`, `@` and macros ask for.
    fn references(&mut self, id: Option<RuleId>, action: &Action) -> Call {
        let mut call = Call::default();
        let is_mid_rule = id.is_some_and(|id| self.spec.grammar.rules[id].context.is_some());
        // Finding a value under the rule walks the automaton, so each is sought once.
        let (mut values, mut spans) = (IndexSet::default(), IndexSet::default());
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
        call.owned.sort_indirectly();
        call.owned.dedup();
        call.borrowed.sort_indirectly_by_key(|borrow| borrow.position);
        call.borrowed.dedup_by_key(|borrow| borrow.position);
        call.spans.sort_indirectly();
        call.spans.dedup();
        call
    }
}

fn texts(action: &Action) -> impl Iterator<Item = &str> {
    action.fragments.iter().filter_map(|fragment| match fragment {
        Fragment::Text(code) => Some(code.text.as_str()),
        _ => None,
    })
}

/// Whether `text` is anywhere in the action's own code, be it in a format string.
fn mentions(action: &Action, text: &str) -> bool {
    texts(action).any(|code| code.contains(text))
}
