//! Chooses a branch of each `If` whose condition is unknown.
//!
//! Both branches are followed to the end of the action, with the constants that they assign. Later
//! and inner choices are made first, so a path meets none that is open. If the paths agree, or if
//! one reports an error, the choice is silent. Any other is a guess, and leaves a warning.

use super::Translator;
use super::slice::applied;
use super::translate::Unit;
use crate::diagnostics::Span;
use crate::frontend::flex::script::{self, Expr, Label, Note, Script, Statement, VariableId};
use crate::frontend::flex::{ActionStep, ConditionId, TokenId};
use crate::support::collect::{CollectVec, PushAll};

/// What is left to run at some place: of its own list, and of the lists around that.
#[derive(Clone, Copy)]
struct Rest<'a> {
    statements: &'a [Statement],
    list: List,
    outer: Option<&'a Rest<'a>>,
}

#[derive(Clone, Copy, PartialEq)]
enum List {
    Plain,
    Block(Label),
    Loop,
}

#[derive(Default)]
struct Path<'a> {
    /// What surely happens.
    straight: Script,
    notes: Vec<Note>,
    /// What comes after that, from the first statement whose way depends on the input.
    rest: Vec<&'a Statement>,
    /// It ends where a loop starts its next turn.
    repeats: bool,
    leaves_loop: bool,
}

impl Path<'_> {
    fn count(&self, test: fn(&Note) -> bool) -> usize {
        self.notes.iter().filter(|note| test(note)).count()
    }

    fn may(&self, test: fn(&Statement) -> bool) -> bool {
        let has = |list: &[Statement]| script::any(list, &mut |statement| test(statement));
        has(&self.straight)
            || self.rest.iter().any(|&statement| has(std::slice::from_ref(statement)))
    }

    fn ends_in(&self, step: ActionStep) -> bool {
        self.straight.last() == Some(&Statement::Step(step))
    }
}

impl Translator<'_, '_> {
    pub fn choose_paths(&mut self, unit: &mut Unit, may_guess: bool) {
        self.action = unit.span;
        let is_end = unit.role.is_at_end();
        self.choose_in(&mut unit.script, List::Plain, None, (may_guess, is_end));
    }

    fn choose_in(
        &mut self,
        script: &mut Script,
        list: List,
        outer: Option<&Rest>,
        mode: (bool, bool),
    ) {
        for index in (0..script.len()).rev() {
            let (before, statements) = script.split_at_mut(index + 1);
            let (statement, rest) = (&mut before[index], Rest { statements, list, outer });
            let inner = match statement {
                Statement::Block(label, _) => List::Block(*label),
                Statement::Loop(_) => List::Loop,
                _ => List::Plain,
            };
            for body in statement.bodies_mut().into_iter().flatten() {
                self.choose_in(body, inner, Some(&rest), mode);
            }
            if let Statement::If(condition, then, otherwise) = statement
                && let Some((holds, notes)) = self.choose(condition, [then, otherwise], &rest, mode)
            {
                let chosen = std::mem::take(if holds { then } else { otherwise });
                script.splice(index..=index, notes.into_iter().chain(chosen));
            }
        }
    }

    /// Whether to take `condition` as true, and the notes to put before that branch.
    fn choose(
        &mut self,
        condition: &Expr,
        branches: [&Script; 2],
        rest: &Rest,
        (may_guess, is_end): (bool, bool),
    ) -> Option<(bool, Script)> {
        let unknown = if let Expr::Unknown(span) = *condition { Some(span) } else { None };
        let is_shared =
            |part: &Expr| matches!(part, Expr::Variable(id) if self.variables[*id].is_shared);
        if unknown.is_none() && !condition.any(&mut { is_shared }) {
            return None;
        }
        let [yes, no] = branches.map(|statements| {
            self.follow(Rest { statements, list: List::Plain, outer: Some(rest) })
        });
        let fails = |path: &Path| match path.straight.last() {
            Some(Statement::Step(ActionStep::Return(token))) => self.is_error_token(*token),
            Some(Statement::Report(_)) => true,
            _ => path.ends_in(ActionStep::Fail),
        };
        let faults = |path: &Path| {
            (fails(path), path.count(|note| matches!(note, Note::Report(_) | Note::Complaint(_))))
        };
        if faults(&yes) != faults(&no) || fails(&yes) {
            return Some((faults(&yes) < faults(&no), Vec::new()));
        }
        let span = unknown?;
        let switches = |path: &Path| path.count(|note| matches!(note, Note::Switch(_)));
        // There is no input to go back to, since none was ever turned to.
        if is_end && switches(&yes) != switches(&no) {
            return Some((switches(&yes) < switches(&no), Vec::new()));
        }
        let is_idle =
            |path: &Path| path.straight.is_empty() && path.rest.is_empty() && !path.repeats;
        let only_ends =
            |path: &Path| path.straight.len() == 1 && path.ends_in(ActionStep::Terminate);
        if self.spend(0)
            && (&yes.straight, &yes.rest, yes.repeats) == (&no.straight, &no.rest, no.repeats)
        {
            let is_warning = |note: &Note| matches!(note, Note::Switch(_) | Note::Doubt(_));
            let lost = yes.notes.iter().filter(|note| is_warning(note) && !no.notes.contains(note));
            return Some((false, lost.map(|&note| Statement::Note(note)).collect_vec()));
        }
        if is_end && (only_ends(&yes) && is_idle(&no) || only_ends(&no) && is_idle(&yes)) {
            return Some((only_ends(&yes), Vec::new()));
        }
        // The least is the likeliest to be what good input does.
        let rank = |path: &Path| {
            (
                matches!(path.straight.last(), Some(Statement::Refuse(_))),
                !path.leaves_loop,
                path.ends_in(ActionStep::Terminate) != is_end,
                switches(path),
                !path.may(Statement::returns),
            )
        };
        let is_lookup = |path: &Path| match path.straight.last() {
            Some(&Statement::Refuse(number)) => {
                let place = self.messages[number].labels[0].span;
                self.lookups.contains(&(self.action, place))
            }
            _ => false,
        };
        if may_guess && (is_lookup(&yes) || is_lookup(&no)) {
            self.lookups.push((self.action, span));
        }
        may_guess.then(|| self.guess(span, rank(&yes) < rank(&no)))
    }

    fn guess(&mut self, span: Span, holds: bool) -> (bool, Script) {
        let message = "the tokens depend on a condition that gen cannot compute";
        (holds, vec![self.doubt(span, message, &format!("it is taken as {holds}"))])
    }

    /// Whether the token is there only to make a syntax error.
    fn is_error_token(&self, token: TokenId) -> bool {
        const WORDS: &str = "ERROR YYERROR INVALID ILLEGAL UNDEF YYUNDEF UNEXPECTED BAD";
        let name = &self.reader.lexicon.tokens[token].name;
        name.split('_').any(|part| WORDS.split(' ').any(|word| word.eq_ignore_ascii_case(part)))
            || self.reader.context.grammar.is_some_and(|grammar| grammar.never_takes(name))
    }

    fn follow<'s>(&mut self, start: Rest<'s>) -> Path<'s> {
        let lists = std::iter::successors(Some(start), |rest| rest.outer.copied());
        let mut stack = lists.map(|rest| (rest.statements, rest.list)).collect_vec();
        stack.reverse();
        let (mut path, mut known) = (Path::default(), Vec::new());
        while let Some((statements, list)) = stack.last_mut() {
            let Some(next) = statements.first() else {
                path.repeats = *list == List::Loop;
                stack.truncate(if path.repeats { 0 } else { stack.len() - 1 });
                continue;
            };
            let operand = next.operand().map(|operand| substituted(operand, &known));
            let is_open =
                matches!(next, Statement::If(..)) && !matches!(operand, Some(Expr::Number(_)));
            if is_open || matches!(next, Statement::Loop(_)) || !self.spend(1 + known.len() / 16) {
                let rest = stack.iter().rev().flat_map(|(statements, _)| *statements);
                path.rest = rest.take(if self.spend(0) { usize::MAX } else { 1 }).collect_vec();
                self.spend(path.rest.len());
                break;
            }
            *statements = &statements[1..];
            match (next, operand) {
                (Statement::If(_, then, otherwise), operand) => {
                    stack.push((
                        if operand == Some(Expr::Number(0)) { otherwise } else { then },
                        List::Plain,
                    ));
                }
                (Statement::Block(label, body), _) => stack.push((body, List::Block(*label))),
                (Statement::Break(label), _) => {
                    while let Some((_, list)) =
                        stack.pop().filter(|left| left.1 != List::Block(*label))
                    {
                        path.leaves_loop |= list == List::Loop && path.straight.is_empty();
                    }
                }
                (Statement::Note(note), _) => path.notes.push(*note),
                (_, operand) => {
                    let mut statement = next.clone();
                    if let Statement::Assign(variable, _) | Statement::Input(variable) = statement {
                        known.retain(|&(earlier, _)| earlier != variable);
                        if let Some(Expr::Number(value)) = operand {
                            known.push((variable, value));
                        }
                    }
                    statement
                        .operand_mut()
                        .zip(operand)
                        .into_iter()
                        .for_each(|(old, new)| *old = new);
                    self.normalize(&mut statement);
                    stack.truncate(if statement.is_exit() { 0 } else { stack.len() });
                    path.straight.push(statement);
                }
            }
        }
        if path.rest.is_empty() && !path.repeats {
            self.drop_unread(&mut path.straight);
        }
        path
    }

    /// Drops the assignments to local variables that nothing after them reads.
    fn drop_unread(&self, straight: &mut Script) {
        let mut read = Vec::new();
        straight.reverse();
        straight.retain(|statement| {
            if matches!(statement, Statement::Assign(id, _) if self.variables[*id].is_local && !read.contains(id)) {
                return false;
            }
            statement.operand().into_iter().for_each(|operand| {
                operand.any(&mut |part| {
                    read.push_all(if let Expr::Variable(id) = part { Some(*id) } else { None });
                    false
                });
            });
            true
        });
        straight.reverse();
    }

    /// Makes a plain step of a statement whose operand is a number.
    pub fn normalize(&self, statement: &mut Statement) {
        let Some(&Expr::Number(value)) = statement.operand() else { return };
        let lexicon = &self.reader.lexicon;
        let condition =
            u32::try_from(value).ok().filter(|&id| (id as usize) < lexicon.conditions.len());
        let step = match statement {
            Statement::Begin(_) => condition.map(ConditionId).map(ActionStep::Begin),
            Statement::Push(_) => condition.map(ConditionId).map(ActionStep::Push),
            Statement::Less(_) => usize::try_from(value).ok().map(ActionStep::Less),
            Statement::Unput(_) => u8::try_from(value)
                .ok()
                .filter(u8::is_ascii)
                .map(|byte| ActionStep::Unput(byte.into())),
            Statement::Return(_) if value <= 0 => Some(ActionStep::Terminate),
            Statement::Return(_) => lexicon.token_with_code(value).map(ActionStep::Return),
            _ => None,
        };
        if let Some(step) = step {
            *statement = Statement::Step(step);
        }
    }

    /// Replaces each script that always takes the same way by that way.
    pub fn straighten(&mut self, units: &mut [Unit]) {
        self.slice(units);
        for unit in units.iter_mut() {
            let path =
                self.follow(Rest { statements: &unit.script, list: List::Plain, outer: None });
            if path.rest.is_empty() {
                unit.script = path.straight;
            }
        }
        self.slice(units);
    }
}

fn substituted(value: &Expr, known: &[(VariableId, i64)]) -> Expr {
    match value {
        Expr::Variable(variable) => {
            let found = known.iter().find(|(id, _)| id == variable);
            found.map_or(Expr::Variable(*variable), |&(_, number)| Expr::Number(number))
        }
        Expr::Apply(operator, parts) => {
            applied(*operator, parts.iter().map(|part| substituted(part, known)).collect_vec())
        }
        _ => value.clone(),
    }
}
