//! The order of the work: preprocess the file, read its items and actions, finish the scripts.

use super::calls::is_changed;
use super::items::Items;
use super::macros::{OWN_NAME, Preprocessor};
use super::rust::signs;
use super::statements::has_lex_word;
use super::types::Type;
use super::words::{Word, words};
use super::{Frame, Translator};
use crate::diagnostics::{Diagnostic, Span, Warning, excerpt};
use crate::frontend::flex::script::{self, Label, Note, Script, Statement};
use crate::frontend::flex::{Action, ActionId, ActionStep, Kind, Node, Reader};
use crate::support::collect::{CollectVec, PushAll};
use crate::support::hash::IndexSet;
use crate::support::index::Id;
use crate::support::sort::IndirectSort;

/// When a piece of code runs.
#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    /// Once, as `YY_USER_INIT`.
    Start,
    /// Whenever a token is asked for.
    Entry,
    Action(ActionId),
    End(ActionId),
    /// For text that no rule matches.
    Unmatched,
    /// At the end of the input, in a start condition with no rule for it.
    DefaultEnd,
}

impl Role {
    pub fn is_at_end(self) -> bool {
        matches!(self, Self::End(_) | Self::DefaultEnd)
    }
}

/// Code with its macros expanded.
struct Source {
    role: Role,
    span: Span,
    words: Vec<Word>,
    /// A `return` or one of lex's macros that an `#if` left out, for a name from outside the file.
    left_out: Option<Span>,
}

pub struct Unit {
    pub role: Role,
    pub span: Span,
    pub script: Script,
}

/// Replaces each action that is code, or that a hook such as `YY_USER_ACTION` adds to, by a script
/// of what it does.
pub fn translate(reader: &mut Reader, root: Node) {
    let mut items = Items::default();
    let sources = match preprocess(reader, root, &mut items) {
        Ok(sources) if sources.is_empty() => return,
        Ok(sources) => sources,
        Err(span) => {
            let error = Diagnostic::error("the macros of this file expand without measure");
            return reader.fail(error.at(span, "the limit is passed here"));
        }
    };
    let may_be_rust = reader.lexicon.foreign.is_none()
        && sources.iter().all(|source| signs::is_rust(&source.words));
    let mut translator = Translator::new(reader, items, may_be_rust);
    translator.declare(root);
    let mut units = sources.into_iter().map(|source| translator.unit(source)).collect_vec();
    translator.find_shared_variables();
    translator.finish(&mut units);
    translator.install(units);
}

/// The error is where the macros passed their limits.
fn preprocess(reader: &Reader, root: Node, items: &mut Items) -> Result<Vec<Source>, Span> {
    let (lexicon, mut macros) = (&reader.lexicon, Preprocessor::new());
    let ends = lexicon.conditions.iter().filter_map(|condition| Some(condition.end_rule?.0));
    let ends = IndexSet::from_iter(ends);
    let (mut sources, mut actions, mut section) = (Vec::new(), lexicon.actions.ids(), Kind::File);
    let hook = |macros: &mut Preprocessor, text: &str, span| {
        let words = text.split(' ').map(|word| Word::new(word, span)).collect_vec();
        macros.expand(&words, 0)
    };
    // What runs before each action, and after one that does not return.
    let around = |macros: &mut Preprocessor, name| match macros.place_of(name) {
        Some(span) => hook(macros, &format!("{{ {name} ; }}"), span),
        None => Vec::new(),
    };
    for node in root.descendants() {
        match node.kind() {
            Kind::Definitions | Kind::Rule => section = node.kind(),
            Kind::Rules => {
                section = Kind::Rules;
                for (role, name, text) in [
                    (Role::Start, "YY_USER_INIT", "YY_USER_INIT ;"),
                    (Role::DefaultEnd, "yyterminate", "yyterminate ( ) ;"),
                ] {
                    let Some(span) = macros.place_of(name) else { continue };
                    sources.push(Source {
                        role,
                        span,
                        words: hook(&mut macros, text, span),
                        left_out: None,
                    });
                }
                if let Some(span) = macros.place_of("ECHO").or(macros.place_of("YY_USER_ACTION")) {
                    let words =
                        [around(&mut macros, "YY_USER_ACTION"), hook(&mut macros, "ECHO ;", span)];
                    sources.push(Source {
                        role: Role::Unmatched,
                        span,
                        words: words.concat(),
                        left_out: None,
                    });
                }
            }
            Kind::Block | Kind::Action | Kind::Epilogue => {
                let Some(code) = node.child(Kind::Code) else { continue };
                let words = words(code, reader.text, reader.context.file, lexicon.is_rust);
                let mut words = if lexicon.is_rust { words } else { macros.run(&words) };
                let role = match (node.kind(), section) {
                    (Kind::Block, Kind::Rules) => Role::Entry,
                    (Kind::Action, _) => match actions.next() {
                        Some(action) if ends.contains(&action) => Role::End(action),
                        action => Role::Action(action.unwrap_or_default()),
                    },
                    _ if lexicon.is_rust => continue,
                    _ => {
                        items.read(&words);
                        continue;
                    }
                };
                let is_plain = matches!(role, Role::Action(id) | Role::End(id) if matches!(lexicon.actions[id], Action::Plain(_)));
                let length = words.len();
                if let Role::Action(_) = role {
                    let (before, after) =
                        (around(&mut macros, "YY_USER_ACTION"), around(&mut macros, "YY_BREAK"));
                    let [open, close] =
                        ["{", "}"].map(|mark| vec![Word::new(mark, reader.span(code.range()))]);
                    if !before.is_empty() || !after.is_empty() {
                        words = [before, open, words, close, after].concat();
                    }
                }
                let mut left_out = macros.left_out.chunks(1);
                let left_out = left_out.find(|word| has_lex_word(word) || word[0].is("return"));
                if !is_plain || words.len() > length {
                    let (span, left_out) =
                        (reader.span(code.range()), left_out.map(|word| word[0].span));
                    sources.push(Source { role, span, words, left_out });
                }
            }
            _ => {}
        }
    }
    macros.overflow.map_or(Ok(sources), Err)
}

impl<'r, 'a> Translator<'r, 'a> {
    fn new(reader: &'r mut Reader<'a>, items: Items, may_be_rust: bool) -> Self {
        let mut acting_functions = IndexSet::default();
        // Two rounds reach the helpers of helpers, in whatever order they stand.
        for function in [&items.functions; 3].into_iter().flatten() {
            let calls = function.body.iter().any(|word| acting_functions.contains(&word.text));
            if calls || has_lex_word(&function.body) {
                acting_functions.insert(function.name.text.clone());
            }
        }
        Self {
            may_be_rust,
            reader,
            items,
            acting_functions,
            called: Default::default(),
            variables: Default::default(),
            globals: Default::default(),
            statics: Default::default(),
            assigned: Default::default(),
            strings: Default::default(),
            table_lengths: Default::default(),
            messages: Vec::new(),
            message_numbers: Default::default(),
            lookups: Vec::new(),
            labels: 0,
            steps: 0,
            action: Span::NOWHERE,
            exit: Default::default(),
            words: [].into(),
            at: 0,
            out: Vec::new(),
            locals: Vec::new(),
            frame: Frame::default(),
            calls: Vec::new(),
            depth: 0,
            cases: 0,
            gotos: Vec::new(),
            is_at_end: false,
            tail_call: None,
            is_in_head: false,
            text_is_changed: false,
            has_closed_input: false,
        }
    }

    /// Declares the file's variables and its `%field`s.
    fn declare(&mut self, root: Node) {
        for declarator in std::mem::take(&mut self.items.variables) {
            if let super::Operand::Local(variable) = self.declare_static(&declarator) {
                self.globals.insert(declarator.name.text, variable);
            }
        }
        for field in root.descendants().filter(|node| node.kind() == Kind::Field) {
            let Some((name, ty)) = field.child(Kind::FieldName).zip(field.child(Kind::Type)) else {
                continue;
            };
            let ((name, span), (ty, _)) = (self.reader.written(name), self.reader.written(ty));
            let ty = Type::named(ty);
            let default = (ty != Some(Type::Token)).then_some(0);
            let initial = field.child(Kind::Code).zip(ty).map_or(default, |(code, ty)| {
                self.rust_constant(words(code, self.reader.text, span.file, true), ty)
            });
            let variable = self.global(&format!("self.{name}").into(), span);
            let variable = &mut self.variables[variable];
            (variable.initial, variable.is_declared, variable.is_shared) =
                (initial.unwrap_or(0), true, false);
            variable.is_unknown = ty.is_none() || initial.is_none();
            variable.ty = ty.unwrap_or(Type::Unknown);
        }
    }

    fn unit(&mut self, Source { role, span, words, left_out }: Source) -> Unit {
        let (exit, locals) = (self.label(), self.locals.len());
        (self.action, self.exit, self.words, self.at) = (span, exit, words.into(), 0);
        (self.cases, self.text_is_changed, self.has_closed_input) = (0, false, false);
        self.frame = Frame { first_local: 0, returns: None, breaks: exit, continues: exit };
        if let Some(span) = left_out {
            let message = "gen takes every macro that this file does not define as undefined";
            let doubt = self.doubt(span, message, "so this is left out");
            self.out.push(doubt);
        }
        if !self.reader.lexicon.is_rust || self.rust().is_none() {
            self.c();
        }
        self.gotos.clear();
        if !jumps_forward(&self.out, &mut vec![exit]) {
            self.out.clear();
            self.refuse(span, "gen follows a `goto` only forwards, and only out of blocks");
        }
        if role == Role::Entry {
            // The actions see what the code before the first rule declares.
            for (_, local) in &self.locals[locals..] {
                if let super::Operand::Local(variable) = local {
                    self.variables[*variable].is_local = false;
                }
            }
        } else {
            self.locals.truncate(locals);
        }
        Unit { role, span, script: vec![Statement::Block(exit, std::mem::take(&mut self.out))] }
    }

    /// Translates the code in hand as C, with a warning where it might be meant otherwise.
    fn c(&mut self) {
        let doubt = match signs::ambiguity(&self.words).filter(|_| self.may_be_rust) {
            _ if self.reader.lexicon.is_rust => Some((
                self.action,
                "the file is written for Rust, but gen cannot read this as Rust",
            )),
            place => place.map(|span| (span, "this means one thing in C and another in Rust")),
        };
        let doubt = doubt.map(|(span, message)| self.doubt(span, message, "it is read as C"));
        self.out.push_all(doubt);
        if self.statements().is_none() || !self.peek().is_empty() {
            self.refuse(self.since(self.at), "gen cannot follow this");
        }
    }

    /// Marks the variables that the parser, or a function that no action calls, may change.
    fn find_shared_variables(&mut self) {
        let uncalled = self
            .items
            .functions
            .iter()
            .filter(|function| !self.called.contains(&function.name.text));
        let mut changed = IndexSet::default();
        for pair in uncalled.flat_map(|function| function.body.windows(2)) {
            changed
                .extend(pair.iter().map(|word| &word.text).filter(|name| is_changed(name, pair)));
        }
        let calls_method =
            self.globals.get("self").is_some_and(|&this| self.variables[this].is_unknown);
        let grammar = self.reader.context.grammar;
        for (name, &variable) in &self.globals {
            let variable = &mut self.variables[variable];
            variable.is_shared |=
                changed.contains(name) || grammar.is_some_and(|grammar| grammar.mentions(name));
            variable.is_unknown |= calls_method && name.starts_with("self.");
        }
    }

    /// Hands the scripts and what was assumed to the lexicon.
    fn install(mut self, mut units: Vec<Unit>) {
        let mut doubts = Vec::new();
        for unit in &mut units {
            self.take_notes(unit, &mut doubts);
        }
        self.straighten(&mut units);
        doubts.extend(self.outside_changes(&units));
        self.number_variables(&mut units);
        doubts.sort_indirectly_by_key(|doubt| doubt.labels.first().map(|label| label.span));
        doubts.dedup_by_key(|doubt| doubt.labels.first().map(|label| label.span));
        let lexicon = &mut self.reader.lexicon;
        let help = format!(
            "to tell gen more, define a macro or write other code under `#ifdef {OWN_NAME}`"
        );
        if !lexicon.is_rust {
            for first in
                [&mut doubts, &mut lexicon.refusals].into_iter().filter_map(|all| all.first_mut())
            {
                *first = first.clone().help(&help);
            }
        }
        lexicon.doubts = doubts;
        for Unit { role, span, script } in units {
            match role {
                Role::Start | Role::Entry => lexicon.entry_script.extend(script),
                Role::Action(id) | Role::End(id) => {
                    let own = self.lookups.iter().filter(|lookup| lookup.0 == span);
                    lexicon.memory.lookups.push_all(own.map(|lookup| (id, lookup.1)));
                    if let Action::Code { program } =
                        std::mem::replace(&mut lexicon.actions[id], action(script))
                    {
                        lexicon.replaced.push((id, program.code));
                    }
                }
                Role::Unmatched => {
                    let echoes = script == [Statement::Step(ActionStep::Echo)];
                    lexicon.unmatched = (!echoes).then(|| lexicon.actions.push(action(script)));
                }
                Role::DefaultEnd if script == [Statement::Step(ActionStep::Terminate)] => {}
                Role::DefaultEnd => {
                    let rule = (ActionId::new(lexicon.actions.len()), span);
                    lexicon.actions.push(action(script));
                    for condition in lexicon.conditions.iter_mut() {
                        condition.end_rule.get_or_insert(rule);
                    }
                }
            }
        }
    }

    /// Turns the notes that are left into warnings and lexical errors.
    fn take_notes(&mut self, unit: &mut Unit, doubts: &mut Vec<Diagnostic>) {
        self.fail_after_reports(&mut unit.script);
        let is_end = unit.role.is_at_end();
        script::edit_lists(&mut unit.script, &mut |list| {
            list.retain_mut(|statement| {
                match *statement {
                    Statement::Note(Note::Doubt(number)) => {
                        doubts.push(self.messages[number].clone())
                    }
                    Statement::Note(Note::Switch(span)) if !is_end => doubts.push(
                        Diagnostic::warning(
                            Warning::Hint,
                            "gen reads only the input that it is given",
                        )
                        .at(span, "so this turn to another input is left out"),
                    ),
                    Statement::Refuse(number) => {
                        let refusals = &mut self.reader.lexicon.refusals;
                        *statement = Statement::Refuse(refusals.len());
                        refusals.push(self.messages[number].clone());
                    }
                    _ => {}
                }
                !matches!(statement, Statement::Note(_))
            })
        });
    }

    /// Warnings about what the tokens depend on, and code that gen does not run may change.
    fn outside_changes(&self, units: &[Unit]) -> Vec<Diagnostic> {
        let read = self.variables_read(units);
        let shared =
            self.variables.entries().filter(|(id, variable)| read[*id] && variable.is_shared);
        let variables = shared.map(|(_, variable)| {
            let message = format!(
                "the tokens depend on `{}`, which other code may change",
                excerpt(&variable.name)
            );
            let assumed = format!(
                "it is taken to start as {}, and to change only in the scanner's actions",
                variable.initial
            );
            Diagnostic::warning(Warning::Hint, message).at(variable.span, assumed)
        });
        let changes_condition =
            |word: &Word| matches!(&*word.text, "BEGIN" | "yy_push_state" | "yy_pop_state");
        let functions = self.items.functions.iter().filter(|function| {
            !self.called.contains(&function.name.text)
                && function.body.iter().any(changes_condition)
        });
        let functions = functions.map(|function| {
            Diagnostic::warning(
                Warning::Hint,
                "this function changes the start condition, but no action calls it",
            )
            .at(function.name.span, "gen does not run it, where a parser or a `main` may")
        });
        variables.chain(functions).collect_vec()
    }
}

/// Whether each `Break` is within its block, or within one of those that are `open` around `script`.
fn jumps_forward(script: &[Statement], open: &mut Vec<Label>) -> bool {
    script.iter().all(|statement| match statement {
        Statement::Break(label) => open.contains(label),
        Statement::If(_, then, otherwise) => {
            jumps_forward(then, open) && jumps_forward(otherwise, open)
        }
        Statement::Loop(body) => jumps_forward(body, open),
        Statement::Block(label, body) => {
            open.push(*label);
            let is_within = jumps_forward(body, open);
            open.pop();
            is_within
        }
        _ => true,
    })
}

fn action(script: Script) -> Action {
    let step = |statement: &Statement| match statement {
        Statement::Step(step) => Some(*step),
        _ => None,
    };
    match script.iter().map(step).collect() {
        Some(steps) => Action::Plain(steps),
        None => Action::Script(script),
    }
}
