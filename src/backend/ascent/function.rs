//! One function: its signature, and its jumps as loops and labelled blocks.
//!
//! A jump whose target has no label in scope writes that target out in its place. That is right
//! whichever nodes have labels, and it splits the nodes of a loop that has two ways in.
//!
//! Each step binds a new variable, and a jump hands on only the slots that its ways may have
//! changed. A variable that several steps assigned would cost a copy of its value at each.

use super::steps::{Frame, Slot};
use super::{Writer, function_name, generics, machine_type};
use crate::backend::actions::params;
use crate::backend::writer::flow::Flow;
use crate::backend::writer::{Rust, comment, rust};
use crate::grammar::SymbolId;
use crate::support::index::{Id, IdVec};
use crate::tables::ascent::{Function, FunctionId, NodeId, Obstacle, Op};

/// How many steps and blocks may lie within one another, which keeps our recursion and rustc's short.
const MAX_DEPTH: usize = 300;

/// A block whose end, or a loop whose head, is a node's code.
#[derive(Clone)]
struct Label {
    is_loop: bool,
    is_used: bool,
    /// The first slot that a jump hands on.
    base: usize,
    /// The variables in which the node's code finds the slots from `base` on.
    slots: Vec<Slot>,
}

struct Body<'a, 'b> {
    writer: &'a mut Writer<'b>,
    id: FunctionId,
    function: &'a Function,
    /// Without the nodes that end the function, which are written out at every jump.
    successors: Vec<Vec<u32>>,
    followers: Vec<Vec<u32>>,
    labels: IdVec<NodeId, Option<Label>>,
    depth: usize,
}

impl Writer<'_> {
    pub(super) fn function(
        &mut self,
        id: FunctionId,
        function: &Function,
    ) -> Result<Rust, Obstacle> {
        let (unit, grammar) = (self.unit, &self.unit.spec.grammar);
        self.variables = 0;
        let frame = Vec::from_iter(function.arguments.iter().map(|&symbol| self.slot(symbol)));
        let (mut arguments, mut top_span) = (Rust::new(), None);
        arguments.add(self.passes_span_under.then_some(", yy_under: Span"));
        for (index, Slot { symbol, value, span }) in frame.iter().enumerate() {
            let ty = unit.types.name(grammar.symbols[*symbol].ty);
            arguments.add(value.as_ref().map(|value| format!(", mut {value}: {ty}")));
            // The span of the top symbol is in `yy_m`.
            match span {
                Some(span) if index + 1 == frame.len() => {
                    top_span = Some(format!("let {span} = yy_m.last;"))
                }
                Some(span) => arguments.add(format!(", {span}: Span")),
                None => {}
            }
        }

        let goes_on = |id: &&NodeId| !matches!(function.nodes[**id].op, Op::Return | Op::Leave);
        let successors = Vec::from_iter(
            function
                .nodes
                .iter()
                .map(|node| node.op.successors().iter().filter(goes_on).map(|it| it.0).collect()),
        );
        let followers = Flow::followers(&successors, function.entry.0);
        let labels = IdVec::filled(None, function.nodes.len());
        let mut body = Body { writer: self, id, function, successors, followers, labels, depth: 0 };
        let seen = function.arguments.iter().map(|&symbol| comment(grammar.name(symbol)) + " ");
        Ok(rust!(
            "
            // «result_name»: «seen»• …
            fn «name»«generics»(yy_m: &mut «machine», yy_params: &mut «tuple», yy_room: isize«arguments») -> yy::Option<«result»> {
                «top_span»
                «body»
            }",
            result_name = comment(grammar.name(function.result)),
            seen = String::from_iter(seen),
            name = function_name(grammar, id, function.result),
            generics = generics(unit),
            machine = machine_type(unit),
            tuple = params::tuple_type(&unit.spec.params),
            arguments,
            result = unit.types.name(grammar.symbols[function.result].ty),
            top_span,
            body = body.jump(function.entry, frame)?,
        ))
    }
}

impl Body<'_, '_> {
    /// Code that goes on at `id`. It never runs off its end.
    fn jump(&mut self, id: NodeId, frame: Frame) -> Result<Rust, Obstacle> {
        let Some(label) = &mut self.labels[id] else { return self.write_out(id, frame) };
        label.is_used = true;
        let (old, new) = (variables(&label.slots), variables(&frame[label.base..]));
        if !label.is_loop {
            return Ok(rust!("break 'to«id» «values»;", id = id.0, values = together(&new, "")));
        }
        let changed = old.iter().zip(&new).filter(|(old, new)| old != new);
        let mut code = Rust::lines(changed.map(|(old, new)| format!("{old} = {new};")));
        code.line(format!("continue 'at{id};"));
        Ok(code)
    }

    /// The node, and after it those of its followers that its code breaks to.
    fn write_out(&mut self, id: NodeId, mut frame: Frame) -> Result<Rust, Obstacle> {
        let followers = self.followers[id.index()].iter().map(|&follower| NodeId(follower));
        let followers = Vec::from_iter(followers.filter(|&it| self.labels[it].is_none()));
        self.depth += 1 + followers.len();
        self.writer.budget = self.writer.budget.checked_sub(1).ok_or(Obstacle::TooLarge)?;
        if self.depth > MAX_DEPTH {
            return Err(Obstacle::TooLarge);
        }
        let (mut before, bases) = (Rust::new(), self.lowest_changes(id));
        for &target in followers.iter().chain([&id]) {
            let Some(base) = bases[target] else { continue };
            let symbols = &self.function.nodes[target].frame[base..];
            let slots = Vec::from_iter(symbols.iter().map(|&symbol| self.writer.slot(symbol)));
            if target == id {
                let pairs = variables(&slots).into_iter().zip(variables(&frame[base..]));
                before = Rust::lines(pairs.map(|(new, old)| format!("let mut {new} = {old};")));
                frame.splice(base.., slots.clone());
            }
            self.labels[target] =
                Some(Label { is_loop: target == id, is_used: false, base, slots });
        }

        let mut code = self.step(id, frame.clone())?;
        for &follower in &followers {
            self.depth -= 1;
            let label = self.labels[follower].take().filter(|label| label.is_used);
            let Some(Label { base, slots, .. }) = label else { continue };
            let pattern = together(&variables(&slots), "mut ");
            let after = self.write_out(follower, [&frame[..base], &slots].concat())?;
            let template = "let «pattern» = 'to«id»: {\n  «code»\n};\n«after»";
            code = rust!(template, pattern, id = follower.0, code, after);
        }
        if self.labels[id].take().is_some() {
            self.writer.has_cycle = true;
            code = rust!("«before»\n'at«id»: loop {\n  «code»\n}", before, id = id.0, code);
        }
        self.depth -= 1;
        Ok(code)
    }

    /// For each node that the code of `from` can jump to: the lowest slot that may change on the way.
    fn lowest_changes(&self, from: NodeId) -> IdVec<NodeId, Option<usize>> {
        let nodes = &self.function.nodes;
        let mut bases: IdVec<NodeId, Option<usize>> = IdVec::filled(None, nodes.len());
        let mut pending = vec![(from, nodes[from].frame.len())];
        while let Some((id, base)) = pending.pop() {
            for next in self.successors[id.index()].iter().map(|&next| NodeId(next)) {
                let pushes = match nodes[id].op {
                    Op::Shift(..) | Op::Reduce(..) => true,
                    Op::Call { next: returned, .. } => next == returned,
                    _ => false,
                };
                let base = base.min(nodes[next].frame.len() - usize::from(pushes));
                if bases[next].is_none_or(|known| base < known) {
                    bases[next] = Some(base);
                    pending.extend(
                        (next != from && self.labels[next].is_none()).then_some((next, base)),
                    );
                }
            }
        }
        bases
    }

    fn step(&mut self, id: NodeId, mut frame: Frame) -> Result<Rust, Obstacle> {
        let node = &self.function.nodes[id];
        let (mut code, next) = match node.op {
            Op::CheckDepth { next, spill } => {
                self.writer.has_cycle = true;
                let spill = self.jump(spill, frame.clone())?;
                (rust!("if yy_m.is_too_deep(yy_room) {\n  «spill»\n}", spill), next)
            }
            Op::Switch { ref arms, default, ref expected } => {
                let (read, is_local) = self.writer.read(node.ahead, expected);
                let read = self.with_answers(id, read, &frame);
                return Ok(Rust::lines([read, self.switch(arms, default, frame, is_local)?]));
            }
            Op::Shift(token, next) => (self.writer.shift(&mut frame, token), next),
            Op::Reduce(rule, next) => (self.writer.reduce(&mut frame, rule, node.ahead), next),
            Op::Call { function, next, spill } => {
                let kept = self.function.nodes[spill].frame.len();
                let spill = self.jump(spill, frame[..kept].to_vec())?;
                (self.writer.call(&mut frame, function, &spill), next)
            }
            Op::Spill(next) => (self.writer.spill(&mut frame), next),
            Op::Return => {
                let value = frame.pop().and_then(|slot| slot.value).unwrap_or("()".into());
                return Ok(rust!("return yy::Some(«value»);", value));
            }
            Op::Leave => return Ok(rust!("return yy::None;")),
        };
        code.line(self.jump(next, frame)?);
        Ok(code)
    }

    /// `read`, with what the step knows of `%contextual` tokens. At a question that only the stack
    /// can answer, it hands over to the tables.
    fn with_answers(&self, id: NodeId, read: Rust, frame: &Frame) -> Rust {
        let Some(answers) = self.writer.answers.at(self.id, id).filter(|_| !read.is_empty()) else {
            return read;
        };
        let mut code = rust!("yy_m.answers = b\"«answers»\";\n«read»", answers, read);
        if answers.contains('?') {
            let mut rest = frame.clone();
            let spills = Rust::lines(frame.iter().map(|_| self.writer.spill(&mut rest)));
            code.line(rust!(
                "if yy_m.kind == yy::UNREAD {\n  «spills»\n  return yy::None;\n}",
                spills
            ));
        }
        code
    }

    /// The last way on that is written out here comes after the `match`, so a rule does not nest.
    /// A token that `is_local` goes to `yy_m` unless it is shifted at once.
    fn switch(
        &mut self,
        arms: &[(Vec<SymbolId>, NodeId)],
        default: NodeId,
        frame: Frame,
        is_local: bool,
    ) -> Result<Rust, Obstacle> {
        let nodes = &self.function.nodes;
        let goes_on = |&target: &NodeId| {
            self.labels[target].is_none() && !matches!(nodes[target].op, Op::Spill(_) | Op::Leave)
        };
        let after = arms.iter().map(|arm| arm.1).chain([default]).rfind(goes_on);
        let mut jump = |target: NodeId| {
            let is_shifted =
                matches!(nodes[target].op, Op::Shift(..)) && self.labels[target].is_none();
            self.writer.is_token_local = is_local && is_shifted;
            let hold = (is_local && !is_shifted).then_some("yy_m.hold(yy_token);");
            Ok(rust!("«hold»\n«jump»", hold, jump = self.jump(target, frame.clone())?))
        };
        let pattern = |tokens: &[SymbolId]| {
            Vec::from_iter(tokens.iter().map(|it| it.to_string())).join(" | ")
        };
        let mut code = Rust::new();
        let patterns = arms.iter().map(|arm| (pattern(&arm.0), arm.1));
        for (pattern, target) in patterns.chain([("_".into(), default)]) {
            code.line(match Some(target) == after {
                true => rust!("«pattern» => {}", pattern),
                false => rust!("«pattern» => {\n  «jump»\n}", pattern, jump = jump(target)?),
            });
        }
        Ok(rust!(
            "match yy_m.kind {\n  «code»\n}\n«after»",
            code,
            after = after.map(jump).transpose()?
        ))
    }
}

fn variables(slots: &[Slot]) -> Vec<String> {
    slots.iter().flat_map(|slot| [&slot.value, &slot.span]).flatten().cloned().collect()
}

/// The variables as one value or pattern.
fn together(variables: &[String], prefix: &str) -> Rust {
    let list = Rust::list(variables.iter().map(|variable| format!("{prefix}{variable}")));
    if variables.len() == 1 { list } else { rust!("(«list»)", list) }
}
