//! The function of one nonterminal: a sequence, a `match`, or a loop.

use super::Plan;
use super::alternative::{Alternative, outer, span};
use crate::analysis::ll::{Choice, entries, rounds};
use crate::backend::actions::Semantics;
use crate::backend::types::generics::Generics;
use crate::backend::writer::{Rust, comment, rust};
use crate::grammar::{RuleId, SymbolId, TypeId};
use crate::support::bitset::BitSet;
use crate::support::collect::{CollectVec, PushAll};
use crate::support::sort::IndirectSort;

/// The code for one rule of a `match`.
struct Arm {
    statements: Rust,
    value: Option<Rust>,
    /// The value ends the loop around the `match`.
    breaks: bool,
}

impl Plan<'_> {
    pub(super) fn function(&self, symbol: SymbolId, choice: &Choice) -> Rust {
        let rules = self.grammar.rules_of(symbol);
        let alternatives = rules.iter().map(|&rule| Alternative::new(self, rule)).collect_vec();
        let tails = alternatives.iter().filter(|it| it.is_tail).collect_vec();
        let entered = |code: Rust| rust!("self.enter()?;\n«code»", code);
        let round = rounds(self.grammar, symbol).next();
        let body = match (&alternatives[..], round, self.trailing_rest(symbol)) {
            (_, _, Some(rest)) => entered(self.trailing_list(symbol, rest)),
            (_, Some(round), _) => entered(self.list(symbol, round, &choice.first)),
            ([only], ..) => {
                let Arm { statements, value, .. } = Arm::whole(only);
                entered(rust!("«statements»\n«value»", statements, value))
            }
            _ if tails.is_empty() => entered(self.choose(symbol, choice, &Arm::whole)),
            _ if self.keeps_rounds(symbol, &tails) => self.deferring_loop(symbol, choice, &tails),
            _ => entered(self.plain_loop(symbol, choice)),
        };
        let mut inputs = rust!("&mut self");
        for argument in &self.inherited[symbol] {
            let name = outer(argument.distance, argument.ty);
            inputs.item(match argument.ty {
                Some(ty) => format!("{name}: &mut {}", self.unit.types.name(ty)),
                None => format!("{name}: Span"),
            });
        }
        rust!(
            "«heading»\nfn «name»(«inputs») -> yy::Parsed<«ty»> {\n    «follow»\n    «body»\n}",
            heading = self.heading(symbol),
            follow = self.own_follow(symbol),
            name = Rust::stand_in(&self.names[symbol], self.grammar.symbols[symbol].span),
            ty = self.type_name(symbol),
            inputs,
            body,
        )
    }

    /// The symbol's rules, as a comment.
    fn heading(&self, symbol: SymbolId) -> Rust {
        let grammar = self.grammar;
        let mut lines = Rust::new();
        let name = comment(grammar.name(symbol));
        for (index, &rule) in grammar.rules_of(symbol).iter().enumerate() {
            let shown =
                grammar.rules[rule].rhs.iter().map(|&part| match super::mid_rule(grammar, part) {
                    Some(_) => "{…}",
                    None => grammar.name(part),
                });
            let rhs = comment(&shown.collect_vec().join(" "));
            let rhs = if rhs.is_empty() { "%empty" } else { &rhs };
            lines.line(match index {
                0 => format!("// {name}: {rhs}"),
                _ => format!("// {}| {rhs}", " ".repeat(name.chars().count().min(48))),
            });
        }
        lines
    }

    /// `L: first | L more`
    fn list(&self, symbol: SymbolId, round: RuleId, first: &BitSet<SymbolId>) -> Rust {
        let has_value = self.type_of(symbol) != TypeId::UNIT;
        let part = |rule: RuleId, target: &str| {
            let alternative = Alternative::new(self, rule);
            let (mut lines, (reduction, value)) = (alternative.symbols(), alternative.reduce());
            lines.line(reduction);
            lines.line(
                (has_value && value != rust!("yy_list"))
                    .then(|| rust!("«target» = «value»;", target, value)),
            );
            lines
        };
        rust!(
            "
            «entry»
            while let «pattern» = «peek» {
                «guard»
                «round»
            }
            self.leave(«value»)",
            entry =
                Rust::lines(entries(self.grammar, symbol).map(|it| part(it, "let mut yy_list"))),
            pattern = self.pattern(first),
            peek = self.peek(symbol),
            guard = first.contains(SymbolId::END).then_some("if !self.is_valid() { break; }"),
            round = part(round, "yy_list"),
            value = if has_value { "yy_list" } else { "()" },
        )
    }

    /// Whether anything is left to do for a tail rule once the rest of its list is parsed.
    fn keeps_rounds(&self, symbol: SymbolId, tails: &[&Alternative]) -> bool {
        let is_done = |tail: &&Alternative| match self.unit.actions.rules[tail.id] {
            Semantics::Nothing => true,
            Semantics::Keep(position) => position == tail.rhs.len(),
            Semantics::Zero | Semantics::Call(_) => false,
        };
        self.tracks_spans
            || self.unit.spec.settings.trace
            || !self.inherited[symbol].is_empty()
            || !tails.iter().all(is_done)
    }

    /// Right recursion that only passes its value on.
    fn plain_loop(&self, symbol: SymbolId, choice: &Choice) -> Rust {
        let body = self.choose(symbol, choice, &|alternative| match alternative.is_tail {
            true => Arm { statements: alternative.symbols(), value: None, breaks: false },
            false => Arm { breaks: true, ..Arm::whole(alternative) },
        });
        rust!("loop {\n    «body»\n}", body)
    }

    /// Right recursion as two loops: one parses the rounds and keeps their locals on the heap, and
    /// the other runs their actions, from the last to the first.
    fn deferring_loop(&self, symbol: SymbolId, choice: &Choice, tails: &[&Alternative]) -> Rust {
        let types = tails.iter().flat_map(|tail| self.fields(tail)).map(|it| it.1).collect_vec();
        // An item within a function cannot see its type parameters, so each type with one is a
        // parameter of `YyRound`.
        let generics = |ty: &str| Generics::only_in(self.unit.spec, ty).without_bounds();
        let (mut open, closed): (Vec<&str>, Vec<&str>) =
            types.iter().partition(|ty| generics(ty).has_types());
        open.sort_indirectly();
        open.dedup();
        let mut parameters = generics(&closed.join(", ")).leading_arguments();
        parameters.extend((0..open.len()).map(|index| format!("Yy{index}, ")));
        let field = |(name, ty): (String, &str)| match open.binary_search(&ty) {
            Ok(index) => format!("{name}: Yy{index}"),
            Err(_) => format!("{name}: {ty}"),
        };
        let variant = |tail: &&Alternative| {
            let fields = self.fields(tail).into_iter().map(field);
            rust!("Rule«id»«fields»,", id = tail.id, fields = braced(Rust::list(fields)))
        };
        let round = |tail: &Alternative| {
            let names = Rust::list(self.fields(tail).into_iter().map(|field| field.0));
            rust!("YyRound::Rule«id»«names»", id = tail.id, names = braced(names))
        };
        let choose = self.choose(symbol, choice, &|alternative| match alternative.is_tail {
            true => {
                let (statements, value) = (alternative.symbols(), Some(round(alternative)));
                Arm { statements, value, breaks: false }
            }
            false => Arm { breaks: true, ..Arm::whole(alternative) },
        });
        let arm = |tail: &&Alternative| {
            let (statements, value) = tail.reduce();
            let template = "«round» => {\n    «statements»\n    self.leave(«value»)?\n}";
            rust!(template, round = round(tail), statements, value)
        };
        rust!(
            "
            enum YyRound«generics» {
                «variants»
            }
            let mut yy_rounds: yy::Vec<YyRound«open»> = yy::Vec::new();
            let mut yy_rest = loop {
                self.enter()?;
                «arguments»
                let yy_round = «choose»;
                self.keep_round(&mut yy_rounds, yy_round);
            }?;
            while let yy::Some(yy_round) = self.take_round(&mut yy_rounds) {
                «arguments»
                yy_rest = match yy_round {
                    «arms»
                };
            }
            yy::Ok(yy_rest)",
            generics = parameters.strip_suffix(", ").map(|list| format!("<{list}>")),
            open = (!open.is_empty()).then(|| format!("<{}>", open.join(", "))),
            variants = Rust::lines(tails.iter().map(variant)),
            arguments = self.arguments_of_round(symbol, tails),
            choose,
            arms = Rust::lines(tails.iter().map(arm)),
        )
    }

    /// The locals of a tail rule, with their types.
    fn fields(&self, tail: &Alternative) -> Vec<(String, &str)> {
        let mut fields = Vec::new();
        for (position, &symbol) in (1..tail.rhs.len()).zip(tail.rhs) {
            if self.type_of(symbol) != TypeId::UNIT {
                fields.push((tail.local(position), self.type_name(symbol)));
            }
            fields.push_all(self.tracks_spans.then(|| (span(position), "Span")));
        }
        fields
    }

    /// Finds the inherited attributes in the round before, if there is one.
    fn arguments_of_round(&self, symbol: SymbolId, tails: &[&Alternative]) -> Rust {
        let arguments = &self.inherited[symbol];
        if arguments.is_empty() {
            return Rust::new();
        }
        let names = arguments.iter().map(|it| outer(it.distance, it.ty)).collect_vec();
        let mut arms = Rust::new();
        for tail in tails {
            let (mut fields, mut values) = (Vec::new(), Vec::new());
            for argument in arguments {
                let position = argument.position(tail.rhs.len() - 1) as usize;
                let field = argument.ty.map_or(span(position), |_| tail.local(position));
                values.push(argument.ty.map_or(format!("*{field}"), |_| field.clone()));
                fields.push(field);
            }
            arms.line(rust!(
                "yy::Some(YyRound::Rule«id» { «fields», .. }) => «values»,",
                id = tail.id,
                fields = Rust::list(&fields),
                values = one_or_tuple(&values),
            ));
        }
        let own = arguments.iter().zip(&names).map(|(argument, name)| match argument.ty {
            Some(_) => format!("&mut *{name}"),
            None => name.clone(),
        });
        rust!(
            "let «names» = match yy_rounds.last_mut() {\n    «arms»\n    yy::None => «own»,\n};",
            own = one_or_tuple(&own.collect_vec()),
            names = one_or_tuple(&names),
            arms,
        )
    }

    /// The `match` on the lookahead.
    fn choose(&self, symbol: SymbolId, choice: &Choice, arm: &dyn Fn(&Alternative) -> Arm) -> Rust {
        let is_apart = self.is_crowded(symbol);
        let patterns = choice.arms.iter().map(|(rule, first)| {
            let mut pattern = self.pattern(first);
            pattern.word(first.contains(SymbolId::END).then_some("if self.is_valid()"));
            (*rule, pattern)
        });
        let otherwise = choice.empty.iter().map(|&rule| (rule, rust!("_")));
        let (mut arms, mut is_loop) = (Rust::new(), false);
        for (rule, pattern) in patterns.chain(otherwise) {
            let alternative = Alternative::new(self, rule);
            let code = arm(&alternative).code(alternative.is_tail, is_apart);
            arms.line(rust!("«pattern» => «code»", pattern, code));
            is_loop |= alternative.is_tail;
        }
        if choice.empty.is_empty() {
            arms.line(rust!("_ => «exit»self.unexpected(),", exit = is_loop.then_some("break ")));
        }
        let check = (is_loop && is_apart).then_some("?");
        rust!("match «peek» {\n    «arms»\n}«check»", peek = self.peek(symbol), arms, check)
    }

    pub(super) fn peek(&self, symbol: SymbolId) -> String {
        format!("self.peek(yy_first::{})", self.names[symbol])
    }

    pub(super) fn pattern(&self, tokens: &BitSet<SymbolId>) -> Rust {
        let mut pattern = Rust::new();
        for token in tokens.iter() {
            let bar = if pattern.is_empty() { "" } else { "| " };
            pattern.wrap(&format!("{bar}{}", self.kind(token)));
        }
        pattern
    }
}

impl Arm {
    /// Parses a rule and leaves it.
    fn whole(alternative: &Alternative) -> Self {
        let (mut statements, (reduction, value)) = (alternative.symbols(), alternative.reduce());
        statements.line(reduction);
        Self { statements, value: Some(rust!("self.leave(«value»)", value)), breaks: false }
    }

    /// What follows the `=>`.
    fn code(self, is_tail: bool, is_apart: bool) -> Rust {
        let Self { statements, mut value, breaks } = self;
        let template = match () {
            () if is_apart => "«exit»yy::apart(|| {\n    «statements»\n    «value»\n}),",
            () if statements.is_empty() => "«exit»«value»,",
            () if breaks => "{\n    «statements»\n    break «value»;\n}",
            () => "{\n    «statements»\n    «value»\n}",
        };
        if is_apart && is_tail {
            value = Some(rust!("yy::Ok(«value»)", value = value.unwrap_or(rust!("()"))));
        }
        rust!(template, exit = breaks.then_some("break "), statements, value)
    }
}

fn one_or_tuple(parts: &[String]) -> Rust {
    rust!(if parts.len() == 1 { "«parts»" } else { "(«parts»)" }, parts = Rust::list(parts))
}

fn braced(fields: Rust) -> Option<Rust> {
    (!fields.is_empty()).then(|| rust!(" { «fields» }", fields))
}
