//! Recursive descent: a method of `yy::Descent` for each nonterminal, meant to be read.
//!
//! Values and spans are locals. Each method checks the stack on entry, and [`frames`] bounds what
//! the next one may add before it can check, so no input overflows the stack.

mod alternative;
mod frames;
mod function;
mod inherited;
mod names;
mod text;

use super::actions::Actions;
use super::source::{fill, lines};
use super::{Engine, Unit, api, params, runtime, trace, tree};
use crate::analysis::ll::Choice;
use crate::analysis::sets::Sets;
use crate::grammar::{Control, Fragment, Grammar, RuleId, SymbolId, TypeId};
use crate::support::index::{Id, IdVec};
use inherited::Inherited;
use text::{Lines, block, wrapped};

const DEFAULT_MAX_DEPTH: usize = 1_000_000;

/// What is known of the whole grammar when its functions are written.
struct Plan<'a> {
    unit: &'a Unit<'a>,
    grammar: &'a Grammar,
    actions: &'a Actions,
    sets: Sets,
    names: IdVec<SymbolId, String>,
    inherited: IdVec<SymbolId, Vec<Inherited>>,
    /// With `--tree`, the variants of `NodeKind`.
    nodes: Option<IdVec<SymbolId, Option<String>>>,
    tracks_spans: bool,
    /// The types with which `YYACCEPT` can end a parse: the slots of `Descent::results`.
    early_types: Vec<TypeId>,
    /// The symbols that can begin the input, if there are such types.
    leftmost: IdVec<SymbolId, bool>,
}

/// The grammar has passed the pipeline's review: it is LL(1), but for dangling tokens.
pub(super) fn engine(unit: &Unit, actions: &Actions) -> Engine {
    let plan = Plan::new(unit, actions);
    let grammar = plan.grammar;
    let mut functions: Vec<Lines> = Vec::new();
    let mut sets = Lines::new();
    functions.extend(grammar.starts().enumerate().map(|(index, start)| plan.start(index, start)));
    for symbol in plan.functions() {
        let choice = Choice::of(grammar, &plan.sets, symbol);
        functions.push(plan.function(symbol, &choice));
        if grammar.rules_of(symbol).len() > 1 {
            let head = format!("pub const {}: &Set = &Set::of(&[", plan.names[symbol]);
            let kinds = choice.first.iter().map(|token| plan.kind(token) + ",");
            sets.extend(block(&head, wrapped(kinds), "]);"));
        }
    }
    functions.extend(plan.token_functions());

    let (results, words) = (plan.results_type(), grammar.token_count().div_ceil(64).to_string());
    let shared = [("token", unit.tokens.ty.as_str()), ("results", &results), ("words", &words)];
    let mut items = String::new();
    for (index, start) in grammar.starts().enumerate() {
        items += &api::engine(unit, index, &plan.entry(index, start, shared));
    }
    let own = [
        ("lifetimes", &*unit.lifetimes.all.join(", ")),
        ("tuple", &params::tuple_type(&unit.spec.params)),
        ("functions", &text::paragraphs(functions)),
        ("sets", &lines(1, sets)),
    ];
    items += &fill(include_str!("../templates/descent.rs.in"), &[&shared[..], &own].concat());
    let mut modules = vec![runtime::DESCENT];
    if unit.spec.settings.trace {
        items += &trace::legend(unit, &Vec::from_iter(grammar.rule_ids()), &[]);
        modules.extend([runtime::TABLES, runtime::TRACE]);
    }
    Engine { items, modules }
}

impl<'a> Plan<'a> {
    fn new(unit: &'a Unit, actions: &'a Actions) -> Self {
        let grammar = &unit.spec.grammar;
        let written = grammar.rule_ids().filter_map(|rule| grammar.rules[rule].action.as_ref());
        let accepts = written
            .flat_map(|action| &action.fragments)
            .any(|fragment| matches!(fragment, Fragment::Control(Control::Accept, _)));
        let mut early_types: Vec<TypeId> =
            grammar.starts().map(|start| grammar.symbols[start].ty).collect();
        early_types.retain(|&ty| accepts && ty != TypeId::UNIT);
        early_types.sort();
        early_types.dedup();

        let mut leftmost = IdVec::filled(false, grammar.symbol_count());
        let mut found: Vec<SymbolId> =
            grammar.starts().filter(|_| !early_types.is_empty()).collect();
        while let Some(symbol) = found.pop() {
            if !std::mem::replace(&mut leftmost[symbol], true) {
                let rules = grammar.rules_of(symbol).iter();
                found.extend(rules.filter_map(|&rule| grammar.rules[rule].rhs.first()));
            }
        }
        Self {
            unit,
            grammar,
            actions,
            sets: Sets::new(grammar),
            names: names::of_functions(grammar),
            inherited: inherited::of_symbols(grammar, actions),
            nodes: unit.options.tree.then(|| tree::variants(unit)),
            tracks_spans: unit.options.tree || actions.use_spans(),
            early_types,
            leftmost,
        }
    }

    /// The nonterminals that have a function. A mid-rule action runs in place.
    fn functions(&self) -> impl Iterator<Item = SymbolId> {
        self.grammar
            .nonterminals()
            .skip(1)
            .filter(|&symbol| mid_rule(self.grammar, symbol).is_none())
    }

    /// The body of the function behind all forms of `parse`.
    fn entry(&self, index: usize, start: SymbolId, shared: [(&str, &str); 3]) -> String {
        let settings = &self.unit.spec.settings;
        let ty = self.type_of(start);
        let early = match self.early_types.binary_search(&ty) {
            Ok(slot) => format!("|results| results.{slot}"),
            Err(_) if ty == TypeId::UNIT && self.nodes.is_none() => "|_| yy::Some(())".into(),
            Err(_) => "|_| yy::None".into(),
        };
        let own = [
            ("index", &*index.to_string()),
            ("early", &early),
            ("depth", &settings.max_depth.unwrap_or(DEFAULT_MAX_DEPTH).to_string()),
            (
                "stack",
                &settings.max_stack.map_or("yy::DEFAULT_MAX_STACK".into(), |n| n.to_string()),
            ),
            ("frame", &self.largest_frame()),
            ("trace_read", &self.trace("Read(lookahead.number())").unwrap_or_default()),
            (
                "trace_end",
                match settings.trace {
                    true => "if parser.has_syntax_error() { YY_LEGEND.print(yy::Trace::Error); }",
                    false => "",
                },
            ),
        ];
        let template = include_str!("../templates/descent_engine.rs.in");
        lines(1, fill(template, &[&shared[..], &own].concat()).lines().map(String::from))
    }

    /// The method that parses a whole input as `start`.
    fn start(&self, index: usize, start: SymbolId) -> Lines {
        let mut body = Lines::from(["self.enter()?;".into()]);
        body.extend(self.actions.initial.iter().map(|call| self.call(call, Vec::new()) + ";"));
        let arguments = vec!["self.span"; self.inherited[start].len()].join(", ");
        body.push(format!("let value = self.{}({arguments})?;", self.names[start]));
        body.push("self.check(TokenKind::EndOfInput)?;".into());
        body.extend(self.trace("Accept"));
        let (ty, value) = match self.nodes {
            Some(_) => ("Tree", "self.results.finish().ok_or(yy::Stop)"),
            None => (self.type_text(start), "yy::Ok(value)"),
        };
        body.push(value.into());
        block(&format!("fn yy_start_{index}(&mut self) -> yy::Step<{ty}> {{"), body, "}")
    }

    /// A method for each token that has a value, and `shift` if there is more to do than `expect`.
    fn token_functions(&self) -> Vec<Lines> {
        let mut functions = Vec::new();
        for &token in &self.unit.tokens.public {
            if self.type_of(token) == TypeId::UNIT {
                continue;
            }
            let variant = &self.unit.tokens.variants[token.index()];
            let arms = vec![
                format!("yy::Some(Token::{variant}(value)) => yy::Ok(value),"),
                "_ => yy::missing_value(),".into(),
            ];
            let mut body = vec![format!("{}?;", self.take(token))];
            body.extend(block("match self.taken() {", arms, "}"));
            let (name, ty) = (&self.names[token], self.type_text(token));
            functions.push(block(&format!("fn {name}(&mut self) -> yy::Step<{ty}> {{"), body, "}"));
        }
        if self.watches_tokens() {
            let mut body = vec!["self.expect(kind)?;".to_owned()];
            body.extend(self.trace("Shift(kind as usize)"));
            if self.nodes.is_some() {
                body.push("self.results.shift(kind as usize, yy::Some(kind), self.span);".into());
            }
            body.push("yy::Ok(())".into());
            functions.push(block(
                "fn shift(&mut self, kind: TokenKind) -> yy::Step<()> {",
                body,
                "}",
            ));
        }
        functions
    }

    fn watches_tokens(&self) -> bool {
        self.nodes.is_some() || self.unit.spec.settings.trace
    }

    /// The call that takes a token and leaves its value behind.
    fn take(&self, token: SymbolId) -> String {
        let method = if self.watches_tokens() { "shift" } else { "expect" };
        format!("self.{method}({})", self.kind(token))
    }

    fn kind(&self, token: SymbolId) -> String {
        match token {
            SymbolId::END => "TokenKind::EndOfInput".into(),
            _ => format!("TokenKind::{}", self.unit.tokens.variants[token.index()]),
        }
    }

    fn trace(&self, step: &str) -> Option<String> {
        self.unit.spec.settings.trace.then(|| format!("YY_LEGEND.print(yy::Trace::{step});"))
    }

    fn results_type(&self) -> String {
        let slot = |&ty: &TypeId| format!("yy::Option<{}>,", self.unit.spec.types[ty]);
        match self.nodes {
            Some(_) => "yy::TreeBuilder".into(),
            None => format!("({})", Vec::from_iter(self.early_types.iter().map(slot)).join(" ")),
        }
    }

    /// `Descent::results` with `value` in the slot of its type, if that has one.
    fn results(&self, ty: TypeId, value: &str) -> String {
        let slot = |&early: &TypeId| match early == ty {
            true => format!("yy::Some({value}),"),
            false => "yy::None,".into(),
        };
        format!("({})", Vec::from_iter(self.early_types.iter().map(slot)).join(" "))
    }

    fn type_of(&self, symbol: SymbolId) -> TypeId {
        self.grammar.symbols[symbol].ty
    }

    fn type_text(&self, symbol: SymbolId) -> &str {
        &self.unit.spec.types[self.type_of(symbol)]
    }
}

/// The empty rule that holds the action, if `symbol` stands for a mid-rule action.
fn mid_rule(grammar: &Grammar, symbol: SymbolId) -> Option<RuleId> {
    grammar.rules_of(symbol).first().copied().filter(|&rule| grammar.rules[rule].context.is_some())
}
