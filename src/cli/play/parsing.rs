//! The answers that the page asks for after each keystroke. One thread gives them, and keeps the
//! tables for as long as the grammar stays the same. All offsets in them count UTF-16 units, as the
//! page's strings do.

use super::draft::Draft;
use super::files::INPUT;
use super::{Refusal, steps};
use crate::analysis::ll::is_list;
use crate::cli::parse::{Choice, Parse, Reading, Recovering, shown_as};
use crate::cli::workbench::{self, Method};
use crate::diagnostics::{Diagnostic, Severity, Span};
use crate::grammar::{RuleId, Spec};
use crate::interpret::parse::trace::Trace;
use crate::lexer::Scanner;
use crate::lsp::embedded::{Documents, Encoding, Lines};
use crate::options::Purpose;
use crate::pipeline::{Job, job_thread};
use crate::support::files;
use crate::support::index::Id;
use serde_json::{Value, json};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{self, Receiver, Sender};

/// How many trees of an ambiguous input can be looked at.
const MAX_TREES: usize = 100;

#[derive(Clone, Copy)]
pub enum Question {
    Tree,
    Steps,
    Hover,
}

struct Order {
    question: Question,
    draft: Draft,
    request: Value,
    reply: Sender<Value>,
}

pub struct Parsing(Sender<Order>);

impl Parsing {
    pub fn start() -> Self {
        let (sender, orders) = mpsc::channel();
        // Without the thread, each question is answered as a fault.
        let _ = job_thread().spawn(move || {
            let (mut next, mut revision) = (None, 0);
            while let Some(first) = next.take().or_else(|| orders.recv().ok()) {
                revision += 1;
                let work = AssertUnwindSafe(|| serve_one_grammar(first, &orders, revision));
                next = catch_unwind(work).ok().flatten();
            }
        });
        Self(sender)
    }

    pub fn ask(&self, question: Question, draft: Draft, request: Value) -> Result<Value, Refusal> {
        let (reply, answer) = mpsc::channel();
        let _ = self.0.send(Order { question, draft, request, reply });
        answer.recv().map_err(|_| Refusal::Fault)
    }
}

/// Answers orders until one comes for another grammar, and returns that.
fn serve_one_grammar(first: Order, orders: &Receiver<Order>, revision: u64) -> Option<Order> {
    let draft = first.draft.clone();
    let (mut job, mut scanner) = (draft.job(), None);
    let spec = draft.spec(&mut job);
    let parser = spec.as_ref().and_then(|spec| parser(&mut job, spec, &draft, &mut scanner));
    let texts = draft.sources().filter_map(|(it, text)| Some((&*it.identity, &**text, it.format?)));
    // The job that reads a grammar's facts is not confined to the folder, so it may run only after
    // our confined job has succeeded.
    let documents = Documents::new(texts, spec.as_ref().map(|_| draft.unsaved()));

    let mut diagnostics = job.diagnostics.take();
    // The check says more about conflicts.
    diagnostics.retain(|it| !it.is_conflict());
    let highlights = draft.texts.iter().map(|(name, _)| documents.highlights(&name.identity));
    let grammar = json!({
        "revision": revision,
        "highlights": Vec::from_iter(highlights),
        "legend": Documents::legend(),
        "problems": draft.problems(diagnostics, &job.sources),
        "parser": parser.as_ref().map(|parser| describe(parser, &job, &draft)),
    });

    for order in std::iter::once(first).chain(orders) {
        if !order.draft.has_same_parser(&draft) {
            return Some(order);
        }
        let request = &order.request;
        let answer = match order.question {
            Question::Tree => {
                let input = parser.as_ref().and_then(|parser| {
                    let look = |job: &Job, parse| describe_input(parse, job, &order.draft);
                    parse(parser, &mut job, &order, &mut Trace::default(), look)
                });
                let mut answer =
                    json!({ "grammar": (request["revision"] != revision).then_some(&grammar) });
                answer["input"] = input.unwrap_or_default();
                answer
            }
            Question::Steps => parser.as_ref().map_or(Value::Null, |parser| {
                let mut trace = Trace::stepping(steps::wanted(number(&request["from"])));
                parse(parser, &mut job, &order, &mut trace, |_, _| ());
                steps::describe(parser, &trace.steps)
            }),
            Question::Hover => {
                let file = draft.texts.get(number(&request["file"]));
                let (line, column) = (number(&request["line"]), number(&request["column"]));
                file.and_then(|(name, _)| documents.hover(&name.identity, line, column)).into()
            }
        };
        let _ = order.reply.send(answer);
    }
    None
}

/// A number in a request. A missing one counts as 0.
fn number(value: &Value) -> usize {
    value.as_u64().unwrap_or(0).min(u32::MAX.into()) as usize
}

/// If the text of the grammar's tokens is not known, the input is read as token names, as in a
/// textbook.
fn parser<'a>(
    job: &mut Job,
    spec: &'a Spec,
    draft: &Draft,
    scanner: &'a mut Option<Scanner>,
) -> Option<Recovering<'a>> {
    let reading = if draft.flags.reads_names {
        Reading::Names
    } else {
        *scanner = job.scanner_of(spec, Purpose::Inspect).ok()?;
        Reading::of_text(&spec.grammar, scanner.as_ref()).unwrap_or(Reading::Names)
    };
    // The symbol that the page has chosen may have been edited away since.
    let start = workbench::start_rule(&spec.grammar, draft.start.as_deref()).unwrap_or(RuleId(0));
    Recovering::new(
        job,
        (spec, start),
        Choice { method: draft.method, ..Choice::GENERATED },
        reading,
    )
    .ok()
}

fn parse<'a, T>(
    parser: &Recovering<'a>,
    job: &mut Job,
    order: &Order,
    trace: &mut Trace,
    look: impl FnOnce(&Job, Parse<'a>) -> T,
) -> Option<T> {
    let (name, text) = &order.draft.texts[INPUT];
    job.editor.unsaved.insert(files::resolve(&name.path), text.clone());
    let which = number(&order.request["tree"]).min(MAX_TREES - 1);
    parser.parse(job, &name.path, (which, trace), look).ok()
}

/// Describes the grammar for the page. A place is `[file, start, end]`.
fn describe(parser: &Recovering, job: &Job, draft: &Draft) -> Value {
    let grammar = &parser.spec.grammar;
    let files = Vec::from_iter(job.sources.files.iter().map(|file| {
        Some((
            draft.index_of(&files::resolve(&file.path))?,
            Lines::new(&file.text, Encoding::Utf16),
        ))
    }));
    let place = |span: Span| {
        let (index, lines) = files.get(span.file.index())?.as_ref()?;
        Some([*index, lines.units(span.start as usize), lines.units(span.end as usize)])
    };
    let symbols = grammar.symbols.entries().map(|(id, symbol)| {
        json!({
            "name": symbol.name,
            "identifier": symbol.identifier,
            "literal": symbol.literal,
            "isList": is_list(grammar, id),
            "place": place(symbol.span),
        })
    });
    let rules = grammar.rule_ids().map(|id| {
        let rule = &grammar.rules[id];
        // A rule that is written out stands for alternatives at several places.
        let parts = rule.reductions.iter().map(|&it| grammar.rules[grammar.reduced_by(it)].span);
        json!({
            "lhs": rule.lhs.0,
            "rhs": Vec::from_iter(rule.rhs.iter().map(|symbol| symbol.0)),
            "shownAs": shown_as(grammar, id).map(|symbol| symbol.0),
            "places": Vec::from_iter([rule.span].into_iter().chain(parts).filter_map(place)),
        })
    });
    let method = draft.method.unwrap_or(Method::of(parser.spec));
    json!({
        "algorithm": method.title(1),
        "starts": Vec::from_iter(grammar.starts().map(|start| grammar.name(start))),
        "readsNames": matches!(parser.reading, Reading::Names),
        "tokenCount": grammar.token_count(),
        "symbols": Vec::from_iter(symbols),
        "rules": Vec::from_iter(rules),
    })
}

/// Describes a parse for the page. The tree is sent as its rules in preorder, from which the page
/// rebuilds it with the grammar. Each token is three numbers: its symbol, its start and its end.
fn describe_input(parse: Parse, job: &Job, draft: &Draft) -> Value {
    let Parse { mut diagnostics, lexemes, missing, deleted, tree, ambiguity, .. } = parse;
    let input = job.sources.files.ids().next_back().expect("the input is among the sources");
    let lines = Lines::new(&job.sources.files[input].text, Encoding::Utf16);
    let is_about_input = |it: &Diagnostic| it.labels.iter().any(|label| label.span.file == input);
    diagnostics.retain(|it| it.severity == Severity::Error || is_about_input(it));
    for diagnostic in diagnostics.iter_mut().filter(|it| it.labels.is_empty()) {
        *diagnostic = diagnostic.clone().at(Span::new(input, 0..0), "");
    }
    let tokens = lexemes.tokens.iter().enumerate().flat_map(|(position, token)| {
        let place = lexemes.places.of_token(position);
        [token.index(), lines.units(place.start), lines.units(place.end)]
    });
    let rules = tree.map(|tree| Value::from_iter(tree.filter_map(|node| Some(node.rule?.0))));
    let mut answer = json!({
        "problems": draft.problems(diagnostics, &job.sources),
        "missing": missing,
        "deleted": Vec::from_iter(deleted.iter().map(|it| [lines.units(it.start), lines.units(it.end)])),
        "ambiguity": ambiguity,
        "mostTrees": MAX_TREES,
    });
    // These two may be long, and `json!` would copy them.
    answer["tokens"] = tokens.collect();
    answer["rules"] = rules.unwrap_or_default();
    answer
}
