//! Recursive descent: a method of `yy::Descent` for each nonterminal, meant to be read.
//!
//! Values and spans are locals. Each method checks the stack on entry, and [`frames`] bounds what
//! the next one may add before it can check, so no input overflows the stack.

mod alternative;
mod follow;
mod frames;
mod function;
mod inherited;
mod names;
mod trailing;

use super::actions::params;
use super::interface::api;
use super::runtime::Feature;
use super::writer::{Rust, rust};
use super::{File, Unit, trace, tree};
use crate::analysis::ll::{Choice, leftmost_under_accept};
use crate::analysis::sets::Sets;
use crate::grammar::{Grammar, RuleId, SymbolId, TypeId};
use crate::support::collect::CollectVec;
use crate::support::index::{Id, IdVec};
use crate::support::sort::IndirectSort;
use inherited::Inherited;

/// What is known of the whole grammar when its functions are written.
struct Plan<'a> {
    unit: &'a Unit<'a>,
    grammar: &'a Grammar,
    sets: Sets,
    names: IdVec<SymbolId, String>,
    inherited: IdVec<SymbolId, Vec<Inherited>>,
    /// For a tree, the shapes of its nodes.
    nodes: Option<tree::Shapes>,
    tracks_spans: bool,
    /// The `%contextual` tokens.
    contextual: Vec<SymbolId>,
    /// The types with which `YYACCEPT` can end a parse: the slots of `Descent::results`.
    early_types: Vec<TypeId>,
    /// The symbols that can begin the input, if there are such types.
    leftmost: IdVec<SymbolId, bool>,
}

/// The grammar has passed the pipeline's review: it is LL(1), but for dangling tokens.
pub(super) fn engine(unit: &Unit, file: &mut File) {
    let plan = Plan::new(unit);
    let grammar = plan.grammar;
    let (mut functions, mut sets) = (Rust::new(), Rust::new());
    for (index, start) in grammar.starts().enumerate() {
        file.machinery.paragraph(api::engine(unit, index, "", &plan.entry(index, start)));
        functions.paragraph(plan.start(index, start));
    }
    let mut is_in_loop = IdVec::filled(false, grammar.symbol_count());
    for rest in plan.functions().filter_map(|symbol| plan.trailing_rest(symbol)) {
        is_in_loop[rest] = true;
    }
    for symbol in plan.functions() {
        let choice = Choice::of(grammar, &plan.sets, symbol);
        functions.paragraph((!is_in_loop[symbol]).then(|| plan.function(symbol, &choice)));
        if grammar.rules_of(symbol).len() > 1 {
            let (name, mut kinds) = (&plan.names[symbol], Rust::new());
            choice.first.iter().for_each(|token| kinds.wrap(&(plan.kind(token) + ",")));
            sets.line(rust!("pub const «name»: &Set = &Set::of(&[\n    «kinds»\n]);", name, kinds));
        }
    }
    functions.paragraph(plan.token_functions());

    file.features.add(Feature::Descent);
    file.machinery.paragraph(rust!(
        "
        impl«all» yy::Descent<'_, «token», «tuple», «results», «words»> {
            «functions»
        }

        /// For each function that has a choice, the tokens that begin its rules.
        mod yy_first {
            use super::TokenKind;

            type Set = super::yy::TokenSet<«words»>;

            «sets»
        }",
        all = unit.generics.all,
        token = unit.tokens.ty,
        tuple = params::tuple_type(&unit.spec.params),
        results = plan.results_type(),
        words = plan.words(),
        functions,
        sets,
    ));
    if unit.spec.settings.trace {
        trace::legend(unit, &grammar.rule_ids().collect_vec(), &[], file);
    }
}

impl<'a> Plan<'a> {
    fn new(unit: &'a Unit) -> Self {
        let grammar = &unit.spec.grammar;
        let leftmost = leftmost_under_accept(grammar);
        let accepts = grammar.starts().any(|start| leftmost[start]);
        let mut early_types: Vec<TypeId> =
            grammar.starts().map(|start| grammar.symbols[start].ty).collect_vec();
        early_types.retain(|&ty| accepts && ty != TypeId::UNIT);
        early_types.sort_indirectly();
        early_types.dedup();
        Self {
            unit,
            grammar,
            sets: Sets::new(grammar),
            names: names::of_functions(grammar),
            inherited: inherited::of_symbols(grammar, &unit.actions),
            nodes: unit.spec.settings.tree.then(|| tree::Shapes::of(unit)),
            tracks_spans: unit.tracks_spans(),
            contextual: grammar.contextual_tokens().collect_vec(),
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

    /// The length of a `yy::TokenSet`.
    fn words(&self) -> usize {
        self.grammar.token_count().div_ceil(64)
    }

    /// The body of the function behind all forms of `parse`.
    fn entry(&self, index: usize, start: SymbolId) -> Rust {
        let settings = &self.unit.spec.settings;
        let ty = self.type_of(start);
        let early = match self.early_types.binary_search(&ty) {
            Ok(slot) => format!("|yy_results| yy_results.{slot}"),
            Err(_) if ty == TypeId::UNIT && self.nodes.is_none() => "|_| yy::Some(())".into(),
            Err(_) => "|_| yy::None".into(),
        };
        rust!(
            include_str!("../templates/descent_engine.rs.in"),
            token = self.unit.tokens.ty,
            results = self.results_type(),
            words = self.words(),
            index,
            early,
            depth = settings.max_depth.unwrap_or(super::DEFAULT_MAX_DEPTH),
            stack = settings.max_stack.map_or("yy::DEFAULT_MAX_STACK".into(), |n| n.to_string()),
            frame = self.largest_frame(),
            call = self.largest_call(),
            trace_read = self.trace("Read(yy_lookahead.number())"),
            trace_end = self
                .trace("Error")
                .map(|print| rust!("if yy_parser.has_syntax_error() { «print» }", print)),
        )
    }

    /// The method that parses a whole input as `start`.
    fn start(&self, index: usize, start: SymbolId) -> Rust {
        let (ty, value) = match self.nodes {
            Some(_) => ("Tree", format!("self.results.finish({index}).ok_or(yy::Stop)")),
            None => (self.type_name(start), "yy::Ok(yy_value)".into()),
        };
        let initial = self.unit.actions.initial.as_ref();
        rust!(
            "
            fn yy_start_«index»(&mut self) -> yy::Parsed<«ty»> {
                self.enter()?;
                «context»
                «initial»
                let yy_value = self.«name»(«arguments»)?;
                self.check(TokenKind::EndOfInput)?;
                «trace»
                «value»
            }",
            index,
            ty,
            context = self.before_input(start),
            initial = initial.map(|call| self.call(call, Rust::new()).statement(None)),
            name = self.names[start],
            arguments = Rust::list(vec!["self.span"; self.inherited[start].len()]),
            trace = self.trace("Accept"),
            value,
        )
    }

    /// A method for each token that has a value, and `shift` if there is more to do than `expect`.
    fn token_functions(&self) -> Rust {
        let mut functions = Rust::new();
        for &token in self.unit.tokens.public.iter().filter(|&&it| self.type_of(it) != TypeId::UNIT)
        {
            functions.paragraph(rust!(
                "
                fn «name»(&mut self) -> yy::Parsed<«ty»> {
                    «take»?;
                    match self.taken() {
                        yy::Some(«tokens»::«variant»(yy_value)) => yy::Ok(yy_value),
                        _ => yy::missing_value(),
                    }
                }",
                name = self.names[token],
                ty = self.type_name(token),
                take = self.take(token),
                tokens = self.unit.tokens.name,
                variant = self.unit.tokens.variants[token.index()],
            ));
        }
        if self.watches_tokens() {
            let leaf = "self.results.shift(yy_kind as usize, self.span);";
            functions.paragraph(rust!(
                "
                fn shift(&mut self, yy_kind: TokenKind) -> yy::Parsed<()> {
                    self.expect(yy_kind)?;
                    «trace»
                    «leaf»
                    yy::Ok(())
                }",
                trace = self.trace("Shift(yy_kind as usize)"),
                leaf = self.nodes.is_some().then_some(leaf),
            ));
        }
        functions
    }

    fn watches_tokens(&self) -> bool {
        self.nodes.is_some() || self.unit.spec.settings.trace
    }

    /// The call that takes a token and leaves its value behind.
    fn take(&self, token: SymbolId) -> Rust {
        let method = if self.watches_tokens() { "shift" } else { "expect" };
        rust!("self.«method»(«kind»)", method, kind = self.kind(token))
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
        let slot = |&ty: &TypeId| format!("yy::Option<{}>,", self.unit.types.name(ty));
        match self.nodes {
            Some(_) => "yy::TreeBuilder".into(),
            None => format!("({})", self.early_types.iter().map(slot).collect_vec().join(" ")),
        }
    }

    /// `Descent::results` with `value` in the slot of its type, if that has one.
    fn results(&self, ty: TypeId, value: &str) -> String {
        let slot = |&early: &TypeId| match early == ty {
            true => format!("yy::Some({value}),"),
            false => "yy::None,".into(),
        };
        format!("({})", self.early_types.iter().map(slot).collect_vec().join(" "))
    }

    fn type_of(&self, symbol: SymbolId) -> TypeId {
        self.grammar.symbols[symbol].ty
    }

    fn type_name(&self, symbol: SymbolId) -> &str {
        self.unit.types.name(self.type_of(symbol))
    }
}

/// The empty rule that holds the action, if `symbol` stands for a mid-rule action.
fn mid_rule(grammar: &Grammar, symbol: SymbolId) -> Option<RuleId> {
    grammar.rules_of(symbol).first().copied().filter(|&rule| grammar.rules[rule].context.is_some())
}
