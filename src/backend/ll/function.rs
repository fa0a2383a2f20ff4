//! The function of one nonterminal: a sequence, a `match`, or a loop.

use super::Plan;
use super::alternative::{Alternative, outer, span};
use super::text::{Lines, block, wrapped};
use crate::analysis::ll::{Choice, entries, rounds};
use crate::backend::actions::Semantics;
use crate::backend::lifetimes::{generics, named_in};
use crate::backend::source::{comment, origin};
use crate::grammar::{RuleId, SymbolId, TypeId};
use crate::support::bitset::BitSet;

const ENTER: &str = "self.enter()?;";

/// The code for one rule of a `match`.
struct Arm {
    statements: Lines,
    /// Empty for an arm that has none.
    value: String,
    /// The value ends the loop around the `match`.
    breaks: bool,
}

impl Plan<'_> {
    pub(super) fn function(&self, symbol: SymbolId, choice: &Choice) -> Lines {
        let rules = self.grammar.rules_of(symbol);
        let alternatives = Vec::from_iter(rules.iter().map(|&rule| Alternative::new(self, rule)));
        let tails = Vec::from_iter(alternatives.iter().filter(|it| it.is_tail));
        let body = match (&alternatives[..], rounds(self.grammar, symbol).next()) {
            (_, Some(round)) => self.list(symbol, round, &choice.first),
            ([only], _) => {
                let Arm { statements, value, .. } = Arm::whole(only);
                [vec![ENTER.into()], statements, vec![value]].concat()
            }
            _ if tails.is_empty() => {
                [vec![ENTER.into()], self.choose(symbol, choice, Arm::whole)].concat()
            }
            _ if self.keeps_rounds(symbol, &tails) => self.deferring_loop(symbol, choice, &tails),
            _ => self.plain_loop(symbol, choice),
        };
        let mut inputs = String::from("&mut self");
        for argument in &self.inherited[symbol] {
            let ty = argument.ty.map(|ty| reference(&self.unit.spec.types[ty]));
            let name = outer(argument.distance, argument.ty);
            inputs += &format!(", {name}: {}", ty.as_deref().unwrap_or("Span"));
        }
        let (name, ty) = (&self.names[symbol], self.type_text(symbol));
        let head = format!("fn {name}({inputs}) -> yy::Step<{ty}> {{");
        [self.heading(symbol), block(&head, body, "}")].concat()
    }

    /// The symbol's place and rules, as a comment.
    fn heading(&self, symbol: SymbolId) -> Lines {
        let grammar = self.grammar;
        let place = origin(self.unit.sources, grammar.symbols[symbol].span);
        let mut lines = Lines::from_iter(Some(place).filter(|place| !place.is_empty()));
        let name = comment(grammar.name(symbol));
        for (index, &rule) in grammar.rules_of(symbol).iter().enumerate() {
            let shown =
                grammar.rules[rule].rhs.iter().map(|&part| match super::mid_rule(grammar, part) {
                    Some(_) => "{…}",
                    None => grammar.name(part),
                });
            let rhs = comment(&Vec::from_iter(shown).join(" "));
            let rhs = if rhs.is_empty() { "%empty" } else { &rhs };
            lines.push(match index {
                0 => format!("// {name}: {rhs}"),
                _ => format!("// {}| {rhs}", " ".repeat(name.chars().count().min(48))),
            });
        }
        lines
    }

    /// `L: first | L more`
    fn list(&self, symbol: SymbolId, round: RuleId, first: &BitSet<SymbolId>) -> Lines {
        let has_value = self.type_of(symbol) != TypeId::UNIT;
        let part = |rule: RuleId, target: &str| {
            let alternative = Alternative::new(self, rule);
            let (mut lines, (reduction, value)) = (alternative.symbols(), alternative.reduce());
            lines.extend(reduction);
            lines.extend((has_value && value != "list").then(|| format!("{target} = {value};")));
            lines
        };
        let mut lines = vec![ENTER.to_owned()];
        lines.extend(entries(self.grammar, symbol).flat_map(|rule| part(rule, "let mut list")));
        let mut pattern = self.pattern(first);
        pattern[0].insert_str(0, "while let ");
        let mut head = format!("{} = {} {{", pattern.pop().unwrap_or_default(), self.peek(symbol));
        let mut body = part(round, "list");
        if first.contains(SymbolId::END) {
            body.insert(0, "if !self.is_valid() { break; }".into());
        }
        if !pattern.is_empty() {
            lines.push(pattern.remove(0));
            lines.extend(pattern.iter().map(|line| format!("    {line}")));
            lines.push(format!("    {}", head.trim_end_matches(" {")));
            head = "{".into();
        }
        lines.extend(block(&head, body, "}"));
        lines.push(format!("self.leave({})", if has_value { "list" } else { "()" }));
        lines
    }

    /// Whether anything is left to do for a tail rule once the rest of its list is parsed.
    fn keeps_rounds(&self, symbol: SymbolId, tails: &[&Alternative]) -> bool {
        let is_done = |tail: &&Alternative| match self.actions.rules[tail.id] {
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
    fn plain_loop(&self, symbol: SymbolId, choice: &Choice) -> Lines {
        let body = self.choose(symbol, choice, |alternative| match alternative.is_tail {
            true => Arm { statements: alternative.symbols(), value: String::new(), breaks: false },
            false => Arm { breaks: true, ..Arm::whole(alternative) },
        });
        [vec![ENTER.into()], block("loop {", body, "}")].concat()
    }

    /// Right recursion as two loops: one parses the rounds and keeps their locals on the heap, and
    /// the other runs their actions, from the last to the first.
    fn deferring_loop(&self, symbol: SymbolId, choice: &Choice, tails: &[&Alternative]) -> Lines {
        let types = Vec::from_iter(tails.iter().flat_map(|tail| self.fields(tail)).map(|it| it.1));
        let variants = tails.iter().map(|tail| {
            let fields = self.fields(tail).into_iter().map(|(name, ty)| format!("{name}: {ty}"));
            format!("Rule{}{},", tail.id, braced(fields.collect()))
        });
        let head = format!("enum YyRound{} {{", generics(&named_in(types.into_iter())));
        let mut lines = block(&head, variants.collect(), "}");
        lines.push("let mut rounds: yy::Vec<YyRound> = yy::Vec::new();".into());

        let round = |tail: &Alternative| {
            let names = self.fields(tail).into_iter().map(|field| field.0);
            format!("YyRound::Rule{}{}", tail.id, braced(names.collect()))
        };
        let mut choose = self.choose(symbol, choice, |alternative| match alternative.is_tail {
            true => {
                Arm { statements: alternative.symbols(), value: round(alternative), breaks: false }
            }
            false => Arm { breaks: true, ..Arm::whole(alternative) },
        });
        choose[0].insert_str(0, "let round = ");
        choose.last_mut().expect("a match has lines").push(';');
        let arguments = self.arguments_of_round(symbol, tails);
        let body =
            [vec![ENTER.into()], arguments.clone(), choose, vec!["rounds.push(round);".into()]];
        lines.extend(block("let mut rest = loop {", body.concat(), "}?;"));

        let arms = tails.iter().flat_map(|tail| {
            let (mut statements, value) = tail.reduce();
            statements.push(format!("self.leave({value})?"));
            block(&format!("{} => {{", round(tail)), statements, "}")
        });
        let body = [arguments, block("rest = match round {", arms.collect(), "};")].concat();
        lines.extend(block("while let yy::Some(round) = rounds.pop() {", body, "}"));
        lines.push("yy::Ok(rest)".into());
        lines
    }

    /// The locals of a tail rule, with their types.
    fn fields(&self, tail: &Alternative) -> Vec<(String, &str)> {
        let mut fields = Vec::new();
        for (position, &symbol) in (1..tail.rhs.len()).zip(tail.rhs) {
            if self.type_of(symbol) != TypeId::UNIT {
                fields.push((tail.local(position), self.type_text(symbol)));
            }
            fields.extend(self.tracks_spans.then(|| (span(position), "Span")));
        }
        fields
    }

    /// Finds the inherited attributes in the round before, if there is one.
    fn arguments_of_round(&self, symbol: SymbolId, tails: &[&Alternative]) -> Lines {
        let arguments = &self.inherited[symbol];
        if arguments.is_empty() {
            return Lines::new();
        }
        let names = Vec::from_iter(arguments.iter().map(|it| outer(it.distance, it.ty)));
        let mut arms = Lines::new();
        for tail in tails {
            let (mut fields, mut values) = (Vec::new(), Vec::new());
            for argument in arguments {
                let position = argument.position(tail.rhs.len() - 1) as usize;
                let field = argument.ty.map_or(span(position), |_| tail.local(position));
                values.push(argument.ty.map_or(format!("*{field}"), |_| field.clone()));
                fields.push(field);
            }
            let (fields, values) = (fields.join(", "), tuple(values));
            arms.push(format!(
                "yy::Some(YyRound::Rule{} {{ {fields}, .. }}) => {values},",
                tail.id
            ));
        }
        let own = arguments.iter().zip(&names).map(|(argument, name)| match argument.ty {
            Some(_) => format!("&mut *{name}"),
            None => name.clone(),
        });
        arms.push(format!("yy::None => {},", tuple(own.collect())));
        block(&format!("let {} = match rounds.last_mut() {{", tuple(names)), arms, "};")
    }

    /// The `match` on the lookahead.
    fn choose(
        &self,
        symbol: SymbolId,
        choice: &Choice,
        arm: impl Fn(&Alternative) -> Arm,
    ) -> Lines {
        let is_apart = self.is_crowded(symbol);
        let patterns = choice.arms.iter().map(|(rule, first)| {
            let guard = if first.contains(SymbolId::END) { " if self.is_valid()" } else { "" };
            (*rule, self.pattern(first), guard)
        });
        let otherwise = choice.empty.iter().map(|&rule| (rule, vec!["_".to_owned()], ""));
        let (mut arms, mut is_loop) = (Lines::new(), false);
        for (rule, mut pattern, guard) in patterns.chain(otherwise) {
            let alternative = Alternative::new(self, rule);
            let head = format!("{}{guard} =>", pattern.pop().unwrap_or_default());
            arms.extend(pattern);
            arms.extend(arm(&alternative).lines(&head, alternative.is_tail, is_apart));
            is_loop |= alternative.is_tail;
        }
        if choice.empty.is_empty() {
            arms.push(format!("_ => {}self.unexpected(),", if is_loop { "break " } else { "" }));
        }
        let end = if is_loop && is_apart { "}?" } else { "}" };
        block(&format!("match {} {{", self.peek(symbol)), arms, end)
    }

    fn peek(&self, symbol: SymbolId) -> String {
        format!("self.peek(yy_first::{})", self.names[symbol])
    }

    fn pattern(&self, tokens: &BitSet<SymbolId>) -> Lines {
        let bar = |index| if index == 0 { "" } else { "| " };
        wrapped(
            tokens.iter().enumerate().map(|(index, it)| format!("{}{}", bar(index), self.kind(it))),
        )
    }
}

impl Arm {
    /// Parses a rule and leaves it.
    fn whole(alternative: &Alternative) -> Self {
        let (mut statements, (reduction, value)) = (alternative.symbols(), alternative.reduce());
        statements.extend(reduction);
        Self { statements, value: format!("self.leave({value})"), breaks: false }
    }

    fn lines(self, head: &str, is_tail: bool, is_apart: bool) -> Lines {
        let Self { mut statements, mut value, breaks } = self;
        let exit = if breaks { "break " } else { "" };
        if is_apart && is_tail {
            value = format!("yy::Ok({})", if value.is_empty() { "()" } else { &value });
        }
        if is_apart {
            statements.push(value);
            return block(&format!("{head} {exit}yy::apart(|| {{"), statements, "}),");
        }
        if statements.is_empty() {
            return vec![format!("{head} {exit}{value},")];
        }
        let end = if breaks { ";" } else { "" };
        statements.extend((!value.is_empty()).then(|| format!("{exit}{value}{end}")));
        block(&format!("{head} {{"), statements, "}")
    }
}

/// `&mut ty`
fn reference(ty: &str) -> String {
    if ty.contains('+') { format!("&mut ({ty})") } else { format!("&mut {ty}") }
}

fn tuple(mut parts: Vec<String>) -> String {
    if parts.len() == 1 { parts.remove(0) } else { format!("({})", parts.join(", ")) }
}

fn braced(fields: Vec<String>) -> String {
    if fields.is_empty() { String::new() } else { format!(" {{ {} }}", fields.join(", ")) }
}
