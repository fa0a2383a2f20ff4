//! One function: its signature, its locals, and its jumps as loops and labelled blocks.
//!
//! A jump whose target has no label in scope writes that target out in its place. That is right
//! whichever nodes have labels, and it splits the nodes of a loop that has two ways in.

use super::{Writer, generics, machine_type, steps};
use crate::backend::flow::Flow;
use crate::backend::params;
use crate::backend::writer::{Rust, comment, rust};
use crate::grammar::{Grammar, SymbolId, TypeId};
use crate::support::index::{Id, IdVec};
use crate::tables::ascent::{Function, FunctionId, NodeId, Obstacle, Op};

/// How many steps and blocks may lie within one another, which keeps our recursion and rustc's short.
const MAX_DEPTH: usize = 300;

/// `expr_12`
pub fn name(grammar: &Grammar, id: FunctionId, result: SymbolId) -> String {
    let name = grammar.name(result);
    let is_plain = |byte: &u8| byte.is_ascii_alphanumeric() || *byte == b'_';
    format!("{}_f{id}", &name[..name.bytes().take(32).take_while(is_plain).count()])
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Label {
    None,
    Break { is_used: bool },
    Continue { is_used: bool },
}

struct Body<'a, 'b> {
    writer: &'a mut Writer<'b>,
    function: &'a Function,
    followers: Vec<Vec<u32>>,
    labels: IdVec<NodeId, Label>,
    depth: usize,
}

impl Writer<'_> {
    pub(super) fn function(
        &mut self,
        id: FunctionId,
        function: &Function,
    ) -> Result<Rust, Obstacle> {
        let (unit, grammar) = (self.unit, &self.unit.spec.grammar);
        let type_of = |symbol: SymbolId| grammar.symbols[symbol].ty;
        let successors = function.nodes.iter().map(|node| {
            let targets = node.op.successors();
            targets.iter().filter(|&&target| target != NodeId::LEAVE).map(|it| it.0).collect()
        });
        let followers = Flow::followers(&Vec::from_iter(successors), function.entry.0);
        let labels = IdVec::filled(Label::None, function.nodes.len());
        let body =
            Body { writer: self, function, followers, labels, depth: 0 }.jump(function.entry)?;

        let (mut arguments, mut locals) = (Rust::new(), Rust::new());
        let mut values = Vec::new();
        for node in function.nodes.iter() {
            values.extend(node.frame.iter().enumerate().map(|(slot, &it)| (slot, type_of(it))));
        }
        values.sort();
        values.dedup();
        for &(slot, ty) in values.iter().filter(|value| value.1 != TypeId::UNIT) {
            let variable = format!("mut {}: {}", steps::value(slot, ty), unit.types.name(ty));
            match function.arguments.get(slot).is_some_and(|&symbol| type_of(symbol) == ty) {
                true => arguments.add(format!(", {variable}")),
                false => locals.line(format!("let {variable};")),
            }
        }
        // The span of the top symbol is in `m`.
        let slots =
            if self.tracks_spans() { values.last().map_or(0, |last| last.0 + 1) } else { 0 };
        for slot in 0..slots {
            match (slot + 1).cmp(&function.arguments.len()) {
                std::cmp::Ordering::Less => arguments.add(format!(", mut s{slot}: Span")),
                std::cmp::Ordering::Equal => locals.line(format!("let mut s{slot} = m.last;")),
                std::cmp::Ordering::Greater => locals.line(format!("let mut s{slot}: Span;")),
            }
        }
        let seen = function.arguments.iter().map(|&symbol| comment(grammar.name(symbol)) + " ");
        Ok(rust!(
            "
            // «result_name»: «seen»• …
            fn «name»«generics»(m: &mut «machine», yy_params: &mut «tuple», room: isize«arguments») -> yy::Option<«result»> {
                «locals»
                «body»
            }",
            result_name = comment(grammar.name(function.result)),
            seen = String::from_iter(seen),
            name = name(grammar, id, function.result),
            generics = generics(unit),
            machine = machine_type(unit),
            tuple = params::tuple_type(&unit.spec.params),
            arguments,
            result = unit.types.name(type_of(function.result)),
            locals,
            body,
        ))
    }
}

impl Body<'_, '_> {
    /// Code that goes on at `id`. It never runs off its end.
    fn jump(&mut self, id: NodeId) -> Result<Rust, Obstacle> {
        match &mut self.labels[id] {
            _ if id == NodeId::LEAVE => Ok(rust!("return yy::None;")),
            Label::Break { is_used } => {
                *is_used = true;
                Ok(rust!("break 'to«id»;", id = id.0))
            }
            Label::Continue { is_used } => {
                *is_used = true;
                Ok(rust!("continue 'at«id»;", id = id.0))
            }
            Label::None => self.write_out(id),
        }
    }

    /// The node, and after it those of its followers that its code breaks to.
    fn write_out(&mut self, id: NodeId) -> Result<Rust, Obstacle> {
        let followers = self.followers[id.index()].iter().map(|&follower| NodeId(follower));
        let followers = Vec::from_iter(followers.filter(|&it| self.labels[it] == Label::None));
        self.depth += 1 + followers.len();
        self.writer.budget = self.writer.budget.checked_sub(1).ok_or(Obstacle::TooLarge)?;
        if self.depth > MAX_DEPTH {
            return Err(Obstacle::TooLarge);
        }
        self.labels[id] = Label::Continue { is_used: false };
        followers.iter().for_each(|&it| self.labels[it] = Label::Break { is_used: false });
        let mut code = self.step(id)?;
        for &follower in &followers {
            self.depth -= 1;
            if std::mem::replace(&mut self.labels[follower], Label::None)
                == (Label::Break { is_used: true })
            {
                let after = self.write_out(follower)?;
                code = rust!("'to«id»: {\n  «code»\n}\n«after»", id = follower.0, code, after);
            }
        }
        if std::mem::replace(&mut self.labels[id], Label::None)
            == (Label::Continue { is_used: true })
        {
            self.writer.has_cycle = true;
            code = rust!("'at«id»: loop {\n  «code»\n}", id = id.0, code);
        }
        self.depth -= 1;
        Ok(code)
    }

    fn step(&mut self, id: NodeId) -> Result<Rust, Obstacle> {
        let node = &self.function.nodes[id];
        let (mut code, next) = match node.op {
            Op::CheckDepth { next, spill } => {
                self.writer.has_cycle = true;
                (rust!("if m.is_too_deep(room) {\n  «spill»\n}", spill = self.jump(spill)?), next)
            }
            Op::Switch { ref arms, default, ref expected } => {
                let read = self.writer.read(node.ahead, expected);
                return Ok(Rust::lines([read, self.switch(arms, default)?]));
            }
            Op::Shift(token, next) => (self.writer.shift(&node.frame, token), next),
            Op::Reduce(rule, next) => (self.writer.reduce(node, rule), next),
            Op::Call { function, next, spill } => {
                let spill = self.jump(spill)?;
                (self.writer.call(&node.frame, function, &spill), next)
            }
            Op::Spill(next) => (self.writer.spill(&node.frame), next),
            Op::Return => return Ok(self.writer.give(&node.frame)),
            Op::Leave => (Rust::new(), NodeId::LEAVE),
        };
        code.line(self.jump(next)?);
        Ok(code)
    }

    /// The last way on that is written out here comes after the `match`, so a rule does not nest.
    fn switch(
        &mut self,
        arms: &[(Vec<SymbolId>, NodeId)],
        default: NodeId,
    ) -> Result<Rust, Obstacle> {
        let goes_on = |&target: &NodeId| {
            self.labels[target] == Label::None
                && !matches!(self.function.nodes[target].op, Op::Spill(_) | Op::Leave)
        };
        let after = arms.iter().map(|arm| arm.1).chain([default]).rfind(goes_on);
        let pattern = |tokens: &[SymbolId]| {
            Vec::from_iter(tokens.iter().map(|it| it.to_string())).join(" | ")
        };
        let mut code = Rust::new();
        let patterns = arms.iter().map(|arm| (pattern(&arm.0), arm.1));
        for (pattern, target) in patterns.chain([("_".into(), default)]) {
            code.line(match Some(target) == after {
                true => rust!("«pattern» => {}", pattern),
                false => rust!("«pattern» => {\n  «jump»\n}", pattern, jump = self.jump(target)?),
            });
        }
        let after = after.map(|target| self.jump(target)).transpose()?;
        Ok(rust!("match m.kind {\n  «code»\n}\n«after»", code, after))
    }
}
