//! Removes from the scripts every statement that cannot affect the tokens (Weiser, Program slicing,
//! 1981).
//!
//! A variable is unknown if any assignment to it is, and relevant if a statement that is kept reads
//! it. Both are least fixed points over all actions, since variables outlive them.

use super::Translator;
use super::messages::settle_reports;
use super::translate::{Role, Unit};
use crate::diagnostics::Span;
use crate::frontend::flex::ActionStep;
use crate::frontend::flex::script::{
    self, Expr, Label, Note, Operator, REGION, Script, Statement, VariableId,
};
use crate::support::collect::CollectVec;
use crate::support::hash::IndexSet;
use crate::support::index::IdVec;

/// After so many rounds a fixed point gives way to the cautious answer.
const MAX_ROUNDS: usize = 30;
/// The limit on the statements that are copied to part the known half of a condition from the rest.
const MAX_COPIED: usize = 30;

type Set = IdVec<VariableId, bool>;

impl Translator<'_, '_> {
    /// Leaves no unknown value in the scripts.
    pub fn finish(&mut self, units: &mut [Unit]) {
        let assigned = self.find_unknown_variables(units);
        let all = IdVec::filled(true, self.variables.len());
        for unit in units.iter_mut() {
            (self.action, self.is_at_end) = (unit.span, unit.role.is_at_end());
            script::edit_lists(&mut unit.script, &mut |list| {
                for statement in list.iter_mut() {
                    self.simplify(statement, &assigned);
                }
            });
            // Calls and loops that have no bearing must not part a report from what follows it.
            prune(&mut unit.script, &all);
            settle_reports(&mut unit.script);
        }
        for may_guess in [false, false, true] {
            self.slice(units);
            units.iter_mut().for_each(|unit| self.choose_paths(unit, may_guess));
        }
        self.slice(units);
        if let Some(start) =
            units.iter_mut().find(|unit| unit.role == Role::Start && !unit.script.is_empty())
        {
            let started = self.variable("", Span::NOWHERE, false);
            (self.variables[started].is_declared, self.variables[started].is_shared) =
                (true, false);
            let mut once = vec![Statement::Assign(started, Expr::Number(1))];
            once.append(&mut start.script);
            start.script.push(Statement::If(Expr::Variable(started).not(), once, Vec::new()));
        }
    }

    /// Returns the variables that are assigned to.
    fn find_unknown_variables(&mut self, units: &[Unit]) -> Set {
        let mut assigned = IdVec::filled(false, self.variables.len());
        visit(units, &mut |statement| {
            if let Statement::Assign(variable, _) | Statement::Input(variable) = statement {
                assigned[*variable] = true;
            }
        });
        for (variable, &is_assigned) in self.variables.iter_mut().zip(assigned.iter()) {
            variable.is_unknown |= !is_assigned && !variable.is_declared;
        }
        let mut holds_text = IdVec::filled(false, self.variables.len());
        for _ in 0..MAX_ROUNDS {
            let mut has_grown = false;
            visit(units, &mut |statement| {
                let Statement::Assign(id, value) = statement else { return };
                // After its action, a pointer into `yytext` would point into another match.
                let is_text = points_to_text(value, &holds_text);
                let is_unknown = self.is_unknown(value) || is_text && !self.variables[*id].is_local;
                has_grown |=
                    is_text && !holds_text[*id] || is_unknown && !self.variables[*id].is_unknown;
                holds_text[*id] |= is_text;
                self.variables[*id].is_unknown |= is_unknown;
            });
            if !has_grown {
                return assigned;
            }
        }
        self.variables.iter_mut().for_each(|variable| variable.is_unknown = true);
        assigned
    }

    fn is_unknown(&self, value: &Expr) -> bool {
        match value {
            Expr::Number(_) => false,
            Expr::Variable(variable) => self.variables[*variable].is_unknown,
            Expr::Apply(Operator::Written, parts) => self.is_unknown(&parts[0]),
            Expr::Apply(_, parts) => parts.iter().any(|part| self.is_unknown(part)),
            Expr::Unknown(_) => true,
        }
    }

    /// `value`, with constants computed. Of what is unknown only `&&` and `||` keep their parts.
    fn reduced(&self, value: &Expr, place: Span, assigned: &Set) -> Expr {
        match value {
            Expr::Apply(Operator::Written, parts) => {
                let place = if let Expr::Unknown(span) = parts[1] { span } else { place };
                self.reduced(&parts[0], place, assigned)
            }
            Expr::Apply(operator, parts)
                if matches!(operator, Operator::And | Operator::Or) || !self.is_unknown(value) =>
            {
                applied(
                    *operator,
                    parts.iter().map(|part| self.reduced(part, place, assigned)).collect_vec(),
                )
            }
            _ if self.is_unknown(value) => Expr::Unknown(place),
            Expr::Variable(id) if !assigned[*id] && !self.variables[*id].is_shared => {
                Expr::Number(self.variables[*id].initial)
            }
            _ => value.clone(),
        }
    }

    /// Leaves an unknown value only as the whole condition of an `If`.
    fn simplify(&mut self, statement: &mut Statement, assigned: &Set) {
        let nothing = Statement::If(Expr::Number(0), Vec::new(), Vec::new());
        if matches!(statement, Statement::Assign(variable, _) if self.variables[*variable].is_unknown)
        {
            *statement = nothing;
            return;
        }
        let Some(operand) = statement.operand_mut() else { return };
        *operand = self.reduced(operand, self.action, assigned);
        let Some(span) = unknown_part(operand) else { return self.normalize(statement) };
        *statement = match std::mem::replace(statement, nothing) {
            Statement::If(condition, then, otherwise) => branch(condition, then, otherwise),
            Statement::Begin(_) => self.doubt(
                span,
                "gen cannot tell which start condition this is",
                "the change is left out",
            ),
            Statement::Return(_) if self.is_at_end => {
                let doubt = self.doubt(
                    span,
                    "gen cannot tell which token this is",
                    "it is taken as the end of the input",
                );
                Statement::If(
                    Expr::Number(1),
                    vec![doubt, Statement::Step(ActionStep::Terminate)],
                    Vec::new(),
                )
            }
            Statement::Return(_) => {
                self.lookups.push((self.action, span));
                self.refusal(span, "gen cannot tell which token this is")
            }
            Statement::Push(_) => {
                self.refusal(span, "gen cannot tell which start condition this is")
            }
            _ => self.refusal(span, "gen cannot tell which text this gives back"),
        };
    }

    pub fn slice(&self, units: &mut [Unit]) {
        let mut relevant = IdVec::filled(false, self.variables.len());
        for round in 1.. {
            let sliced = units
                .iter()
                .map(|unit| {
                    let mut script = unit.script.clone();
                    prune(&mut script, &relevant);
                    Unit { script, ..*unit }
                })
                .collect_vec();
            let read = self.variables_read(&sliced);
            if read
                .iter()
                .zip(relevant.iter())
                .all(|(&is_read, &is_relevant)| !is_read || is_relevant)
            {
                return units.iter_mut().zip(sliced).for_each(|(unit, sliced)| *unit = sliced);
            }
            for (is_relevant, &is_read) in relevant.iter_mut().zip(read.iter()) {
                *is_relevant |= is_read || round == MAX_ROUNDS;
            }
        }
    }

    pub fn variables_read(&self, units: &[Unit]) -> Set {
        let mut read = IdVec::filled(false, self.variables.len());
        visit(units, &mut |statement| {
            statement.operand().into_iter().for_each(|operand| {
                operand.any(&mut |part| {
                    if let Expr::Variable(variable) = part {
                        read[*variable] = true;
                    }
                    false
                });
            });
        });
        read
    }

    /// Gives the variables that are left the numbers under which the lexicon knows them.
    pub fn number_variables(&mut self, units: &mut [Unit]) {
        fn renumber(value: &mut Expr, number: &mut dyn FnMut(&mut VariableId)) {
            match value {
                Expr::Variable(variable) => number(variable),
                Expr::Apply(_, parts) => parts.iter_mut().for_each(|part| renumber(part, number)),
                _ => {}
            }
        }
        let mut numbers: IdVec<VariableId, _> = IdVec::filled(None, self.variables.len());
        let memory = &mut self.reader.lexicon.memory;
        let mut number = |variable: &mut VariableId| {
            let initial = self.variables[*variable].initial;
            *variable = *numbers[*variable].get_or_insert_with(|| memory.variables.push(initial));
        };
        for unit in units {
            script::edit_lists(&mut unit.script, &mut |list| {
                for statement in list {
                    if let Statement::Assign(variable, _) | Statement::Input(variable) = statement {
                        number(variable);
                    }
                    statement
                        .operand_mut()
                        .into_iter()
                        .for_each(|value| renumber(value, &mut number));
                }
            });
        }
    }
}

fn points_to_text(value: &Expr, holds_text: &Set) -> bool {
    match value {
        Expr::Number(number) => number / REGION == 1,
        Expr::Variable(variable) => holds_text[*variable],
        Expr::Apply(
            Operator::Add
            | Operator::Subtract
            | Operator::Strchr
            | Operator::Strstr
            | Operator::Written,
            parts,
        ) => parts.iter().any(|part| points_to_text(part, holds_text)),
        _ => false,
    }
}

fn visit(units: &[Unit], each: &mut dyn FnMut(&Statement)) {
    for unit in units {
        script::any(&unit.script, &mut |statement| {
            each(statement);
            false
        });
    }
}

pub fn applied(operator: Operator, parts: Vec<Expr>) -> Expr {
    match <[Expr; 2]>::try_from(parts) {
        Ok([a, b]) => Expr::binary(operator, a, b),
        Err(parts) => Expr::Apply(operator, parts),
    }
}

fn unknown_part(value: &Expr) -> Option<Span> {
    match value {
        Expr::Unknown(span) => Some(*span),
        Expr::Apply(_, parts) => parts.iter().find_map(unknown_part),
        _ => None,
    }
}

/// An `If` in which what is known of `condition` is tested by itself.
fn branch(condition: Expr, then: Script, otherwise: Script) -> Statement {
    let Some(span) = unknown_part(&condition) else {
        return Statement::If(condition, then, otherwise);
    };
    let mut size = 0;
    let mut is_large = |_: &Statement| {
        size += 1;
        size > MAX_COPIED
    };
    let is_small = !script::any(&then, &mut is_large) && !script::any(&otherwise, &mut is_large);
    match condition {
        Expr::Apply(operator, parts)
            if is_small && parts.iter().any(|part| unknown_part(part).is_none()) =>
        {
            let second = vec![branch(parts[1].clone(), then.clone(), otherwise.clone())];
            match operator {
                Operator::And => branch(parts[0].clone(), second, otherwise),
                _ => branch(parts[0].clone(), then, second),
            }
        }
        _ => Statement::If(Expr::Unknown(span), then, otherwise),
    }
}

/// Drops the assignments to variables that are not `relevant`, and all that then does nothing.
fn prune(script: &mut Script, relevant: &Set) {
    script::edit_lists(script, &mut |list| {
        let leaves = |list: &[Statement]| {
            list.last().is_some_and(|last| last.is_exit() || matches!(last, Statement::Break(_)))
        };
        for statement in std::mem::take(list) {
            match statement {
                _ if leaves(list) => break,
                Statement::Assign(variable, _) if !relevant[variable] => {}
                Statement::Input(variable) if !relevant[variable] => {
                    list.push(Statement::Step(ActionStep::Input))
                }
                Statement::If(Expr::Number(value), then, otherwise) => {
                    list.extend(if value != 0 { then } else { otherwise });
                }
                Statement::If(_, then, otherwise) if then == otherwise => list.extend(then),
                Statement::If(..) if is_idle(&statement) => {}
                Statement::Loop(body) if leaves(&body) => list.extend(body),
                Statement::Block(label, mut body) => {
                    drop_last_break(&mut body, label);
                    if !script::any(&body, &mut |statement| *statement == Statement::Break(label)) {
                        list.extend(body);
                    } else {
                        list.push(Statement::Block(label, body));
                        list.truncate(list.len() - usize::from(is_idle(&list[list.len() - 1])));
                    }
                }
                _ => list.push(statement),
            }
        }
    });
}

/// Whether `statement` does nothing to the tokens, and jumps only within itself. An error that it
/// may report counts only if the way there is known.
fn is_idle(statement: &Statement) -> bool {
    let (mut labels, mut reports, mut is_known) = (IndexSet::default(), false, true);
    let acts = script::any(std::slice::from_ref(statement), &mut |statement| {
        match statement {
            Statement::Block(label, _) => _ = labels.insert(*label),
            Statement::Break(label) => return !labels.contains(label),
            Statement::If(condition, ..) => is_known &= !matches!(condition, Expr::Unknown(_)),
            Statement::Note(Note::Report(message)) => reports |= message.is_some(),
            Statement::Loop(_) | Statement::Note(Note::Message(_)) => {}
            _ => return true,
        }
        false
    });
    !(acts || reports && is_known)
}

fn drop_last_break(body: &mut Script, label: Label) {
    match body.last_mut() {
        Some(Statement::Break(last)) if *last == label => _ = body.pop(),
        Some(Statement::If(_, then, otherwise)) => {
            drop_last_break(then, label);
            drop_last_break(otherwise, label);
        }
        _ => {}
    }
}
