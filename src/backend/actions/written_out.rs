//! The action of a rule that has alternatives written out in it.
//!
//! Its reductions are replayed here on a stack of names, and what is left for the parser to do is
//! one function that calls their actions in turn. For `e: e op e` with `op: '+' { Add }` that is
//!
//! ```text
//! let yypart_1 = YyActions::op_7();
//! let yypart_2 = YyActions::e_8(yy_1, yypart_1, yy_3);
//! yypart_2
//! ```

use super::variables::Variables;
use super::{Call, Semantics, Writer};
use crate::backend::writer::{Rust, rust};
use crate::grammar::{RuleId, TypeId};
use crate::support::collect::{CollectVec, PushAll};
use crate::support::sort::IndirectSort;

/// Where the value of a symbol on the replayed stack is.
#[derive(Clone, Copy)]
enum Value {
    /// It is that of the symbol at this position of the written-out rule.
    Symbol(usize),
    /// It is the result of this reduction, counted from 1.
    Part(usize),
    Zero,
    None,
}

/// The function's body so far, and what that needs.
struct Replay {
    /// Each symbol's value, and the name of its span. The first entry lies under the rule.
    stack: Vec<(Value, String)>,
    call: Call,
    code: Rust,
    keeps_spans: bool,
}

impl Writer<'_> {
    pub(super) fn written_out(&mut self, id: RuleId) -> Semantics {
        let grammar = &self.spec.grammar;
        let rule = &grammar.rules[id];
        let parts = rule.reductions.iter().map(|&one| self.part(grammar.reduced_by(one), id));
        let parts = parts.collect_vec();
        // The parser knows the span of the whole rule. An error of a part has the part's.
        let keeps_spans = parts.iter().enumerate().any(|(index, part)| {
            let Semantics::Call(call) = part else { return false };
            let is_inner = index + 1 < parts.len();
            call.result_span || !call.spans.is_empty() || (is_inner && call.fallible)
        });
        let mut replay = Replay {
            stack: vec![(Value::None, Variables::NUMBERED.span(0))],
            call: Call { result_span: keeps_spans, ..Call::default() },
            code: Rust::new(),
            keeps_spans,
        };
        if keeps_spans {
            // States that are generated as code cannot always reach below a rule, so `@0` is passed
            // only if an action needs it.
            let first = if self.needs_span_before(id, &parts) { 0 } else { 1 };
            replay.call.spans.push_all(first..=rule.rhs.len() as i32);
            let stand_in = "Span { start: yyloc.start, end: yyloc.start }";
            replay
                .code
                .line((first == 1).then(|| format!("let {} = {stand_in};", replay.stack[0].1)));
        }
        let (mut shifted, mut calls) = (0, false);
        for (index, (&reduction, part)) in rule.reductions.iter().zip(&parts).enumerate() {
            for position in shifted + 1..=reduction.after {
                let span = Variables::NUMBERED.span(position as i32);
                replay.stack.push((Value::Symbol(position), span));
            }
            shifted = reduction.after;
            calls |= matches!(part, Semantics::Call(_));
            let len = grammar.rules[grammar.reduced_by(reduction)].rhs.len();
            self.reduce(&mut replay, index + 1, len, part, index + 1 == parts.len());
        }

        let result = grammar.symbols[rule.lhs].ty;
        let value = match replay.stack[1].0 {
            _ if result == TypeId::UNIT && !calls => return Semantics::Nothing,
            Value::Symbol(position) if !calls => return Semantics::Keep(position),
            Value::Zero if !calls => return Semantics::Zero,
            value => replay.take(value),
        };
        let Replay { mut call, mut code, .. } = replay;
        code.line(if call.fallible { format!("yy::Ok({value})") } else { value });
        for list in [&mut call.owned, &mut call.params] {
            list.sort_indirectly();
            list.dedup();
        }
        call.spans.sort_indirectly();
        let inputs = rule.rhs.iter().map(|&symbol| grammar.symbols[symbol].ty).collect_vec();
        let code = self.signed(result, &inputs, &Variables::NUMBERED, &call, false, code);
        let (may_share, builds_list) = (true, false);
        call.name = self.add_function(Some(id), code, may_share, builds_list);
        self.covers |= keeps_spans;
        Semantics::Call(call)
    }

    /// Whether an action can see the span under the rule: as `@0`, or as that of an empty part at
    /// the front, which lies at its end.
    fn needs_span_before(&self, id: RuleId, parts: &[Semantics]) -> bool {
        let rule = &self.spec.grammar.rules[id];
        let begins_empty = !rule.rhs.is_empty() && rule.reductions[0].after == 0;
        parts.iter().enumerate().any(|(index, part)| {
            let Semantics::Call(call) = part else { return false };
            let has_own_span = index + 1 < parts.len() && (call.result_span || call.fallible);
            call.spans.iter().any(|&position| position <= 0)
                || (begins_empty && (has_own_span || !call.spans.is_empty()))
        })
    }

    /// The semantics of a rule as it was written, where it is a part of the rule `within`.
    fn part(&mut self, id: RuleId, within: RuleId) -> Semantics {
        if let Some(known) = self.parts.get(&id) {
            return known.clone();
        }
        let semantics = self.semantics_at(id, within);
        // How deep a `$0` lies is proved for each copy.
        let action = self.spec.grammar.rules[id].action.iter();
        if action.flat_map(|action| action.references()).all(|(position, _)| position > 0) {
            self.parts.insert(id, semantics.clone());
        }
        semantics
    }

    /// Replays the reduction with this `number`, of the top `len` symbols.
    fn reduce(
        &self,
        replay: &mut Replay,
        number: usize,
        len: usize,
        part: &Semantics,
        is_last: bool,
    ) {
        let symbols = replay.stack.split_off(replay.stack.len() - len);
        if replay.keeps_spans {
            let spans = replay.stack.last().into_iter().chain(&symbols).map(|symbol| &symbol.1);
            replay.code.line(rust!("*yyloc = Self::cover(&[«spans»]);", spans = Rust::list(spans)));
        }
        let value = match part {
            Semantics::Nothing => Value::None,
            Semantics::Zero => Value::Zero,
            Semantics::Keep(position) => symbols[position - 1].0,
            Semantics::Call(call) => {
                let arguments = self.arguments(replay, call, &symbols);
                replay.code.line(rust!(
                    "let yypart_«number» = «name»(«arguments»)«check»;",
                    number,
                    name = call.name,
                    arguments,
                    check = call.fallible.then_some("?"),
                ));
                match call.accepts_result {
                    true if is_last => replay.call.accepts_result = true,
                    // `YYACCEPT` inside a part ends the parse before its rule has a value.
                    true => replay.code.line(
                        "if yycontrol.check().is_err() {\n    \
                         return yy::Err(yycontrol.raise(yy::Signal::Accept));\n}",
                    ),
                    false => {}
                }
                Value::Part(number)
            }
        };
        let span = format!("yypartloc_{number}");
        replay.code.line((replay.keeps_spans && !is_last).then(|| format!("let {span} = *yyloc;")));
        replay.stack.push((value, span));
    }

    /// The arguments of `call`, whose symbols are `symbols`. The written-out rule takes them all.
    fn arguments(&self, replay: &mut Replay, call: &Call, symbols: &[(Value, String)]) -> Rust {
        let mut arguments = Rust::list(call.params.iter().map(|&it| &self.spec.params[it].name));
        for &position in &call.owned {
            arguments.item(replay.take(symbols[position - 1].0));
        }
        for borrow in &call.borrowed {
            arguments.item(Variables::NUMBERED.value(borrow.position));
        }
        for &position in &call.spans {
            arguments.item(match position {
                1.. => symbols[position as usize - 1].1.clone(),
                _ => Variables::NUMBERED.span(position),
            });
        }
        arguments.item(call.result_span.then_some("yyloc"));
        arguments.item(call.control.then_some("yycontrol"));

        let whole = &mut replay.call;
        whole.params.extend(&call.params);
        whole.borrowed.extend(&call.borrowed);
        whole.spans.extend(call.spans.iter().filter(|&&position| position < 0));
        whole.control |= call.control;
        whole.fallible |= call.fallible;
        arguments
    }
}

impl Replay {
    /// The expression that moves a value.
    fn take(&mut self, value: Value) -> String {
        match value {
            Value::Symbol(position) => {
                self.call.owned.push(position);
                Variables::NUMBERED.value(position as i32)
            }
            Value::Part(number) => format!("yypart_{number}"),
            Value::Zero => "0".into(),
            Value::None => "()".into(),
        }
    }
}

/// What the parser does with its stack of spans, for those of a part and the one before them.
pub const COVER: &str = "\
/// The span of a rule, from that of the symbol before it and those of its own.
fn cover(yy_spans: &[Span]) -> Span {
    let yy_end = yy_spans[yy_spans.len() - 1].end;
    let yy_first = yy_spans[1..].iter().find(|yy_span| yy_span.start != yy_span.end);
    Span { start: yy_first.map_or(yy_end, |yy_span| yy_span.start), end: yy_end }
}";
