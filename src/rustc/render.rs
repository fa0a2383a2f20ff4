//! A rewritten message as text, by the library with which rustc renders its own.

use super::message::{items_of, range_in, text_of};
use crate::frontend::decode;
use annotate_snippets::{
    AnnotationKind, Element, Group, Level, Origin, Padding, Patch, Renderer, Snippet,
};
use serde_json::Value;
use std::collections::BTreeMap;
use std::ops::Range;
use std::path::Path;

/// rustc shows no more of a suggestion's alternatives.
const MAX_ALTERNATIVES: usize = 4;

/// How the `rendered` text of a message is to look.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Look {
    /// One line, without the source.
    pub short: bool,
    pub colored: bool,
}

/// The files that messages have quoted, by the names in their spans. `None` if one cannot be read,
/// as those of the standard library mostly cannot.
#[derive(Default)]
pub struct Texts(BTreeMap<String, Option<String>>);

/// A span, as far as it is shown.
#[derive(Clone, Copy)]
struct Mark<'a> {
    span: &'a Value,
    is_primary: bool,
    label: Option<&'a str>,
}

impl<'a> Mark<'a> {
    fn file(&self) -> &'a str {
        text_of(&self.span["file_name"])
    }

    fn number(&self, key: &str) -> usize {
        self.span[key].as_u64().unwrap_or(1) as usize
    }
}

pub fn render(message: &Value, root: &Path, texts: &mut Texts, look: Look) -> String {
    let parts = Vec::from_iter([message].into_iter().chain(items_of(&message["children"])));
    let marks = Vec::from_iter(parts.iter().map(|part| marks(part, root)));
    for mark in marks.iter().flatten() {
        texts.0.entry(mark.file().into()).or_insert_with(|| {
            let bytes = std::fs::read(root.join(mark.file())).ok()?;
            Some(decode::decode(bytes).ok()?.into_source().text)
        });
    }
    let mut title = level(message).primary_title(text_of(&message["message"]));
    // The code of a lint is its name, which a note gives.
    if let Some(code) = message["code"]["code"].as_str().filter(|code| code.starts_with('E')) {
        title = title.id(code);
    }
    let mut groups = Vec::new();
    let mut group = Group::with_title(title).elements(snippets(&marks[0], texts));
    for (child, marks) in parts.iter().zip(&marks).skip(1) {
        let patches = patches(child, texts);
        if marks.is_empty() {
            group = group.element(level(child).message(text_of(&child["message"])));
        } else {
            let shown = if patches.is_empty() { snippets(marks, texts) } else { patches };
            let title = level(child).secondary_title(text_of(&child["message"]));
            groups.push(std::mem::replace(&mut group, Group::with_title(title).elements(shown)));
        }
    }
    groups.push(group);
    let renderer = if look.colored { Renderer::styled() } else { Renderer::plain() };
    renderer.short_message(look.short).render(&groups) + if look.short { "\n" } else { "\n\n" }
}

fn level(message: &Value) -> Level<'static> {
    match message["level"].as_str() {
        Some("warning") => Level::WARNING,
        Some("note" | "failure-note") => Level::NOTE,
        Some("help") => Level::HELP,
        _ => Level::ERROR,
    }
}

/// The primary ones come first. As in rustc, a span in another crate's macro gives way to the call
/// of that macro, and one in the workspace's own macro is shown with the call.
fn marks<'a>(message: &'a Value, root: &Path) -> Vec<Mark<'a>> {
    let call_of = |span: &'a Value| {
        let is_macro = span["expansion"]["macro_decl_name"].as_str()?.ends_with('!');
        Some(&span["expansion"]["span"]).filter(|call| is_macro && call.is_object())
    };
    let is_foreign = |span: &Value| {
        let name = text_of(&span["file_name"]);
        name.starts_with('<') || !root.join(name).starts_with(root)
    };
    // A generated file wraps all of its code in a macro of its own, which is no news.
    let is_wrapper =
        |span: &Value| text_of(&span["expansion"]["macro_decl_name"]).contains("yy_macros");
    let mut marks = Vec::new();
    for mut span in items_of(&message["spans"]) {
        let (is_primary, label) = (span["is_primary"] == true, span["label"].as_str());
        while let Some(call) = call_of(span).filter(|_| is_foreign(span) && !is_wrapper(span)) {
            span = call;
        }
        marks.push(Mark { span, is_primary, label });
        let outer = |&span: &&'a Value| call_of(span).filter(|_| !is_wrapper(span));
        let outermost = std::iter::successors(Some(span), outer).skip(1).last();
        if let Some(span) = outermost.filter(|_| is_primary) {
            marks.push(Mark { span, is_primary: false, label: Some("in this macro invocation") });
        }
    }
    marks.sort_by_key(|mark| !mark.is_primary);
    marks
}

/// One for each file.
fn snippets<'a>(marks: &[Mark<'a>], texts: &'a Texts) -> Vec<Element<'a>> {
    let mut elements = Vec::new();
    for (index, first) in marks.iter().enumerate() {
        let file = first.file();
        if marks[..index].iter().any(|earlier| earlier.file() == file) {
            continue;
        }
        let here = marks.iter().filter(|mark| mark.file() == file);
        let Some(text) = &texts.0[file] else {
            let origin = Origin::path(file).line(first.number("line_start"));
            elements.extend((index > 0).then(|| Padding.into()));
            elements.push(origin.char_column(first.number("column_start")).into());
            elements.extend(here.filter_map(|mark| Some(Level::NOTE.message(mark.label?).into())));
            continue;
        };
        let annotations = here.map(|mark| {
            let kind =
                if mark.is_primary { AnnotationKind::Primary } else { AnnotationKind::Context };
            kind.span(range_in(mark.span, text)).label(mark.label.filter(|label| !label.is_empty()))
        });
        elements.push(Snippet::source(text).path(file).annotations(annotations).into());
    }
    elements
}

/// A suggestion's alternatives, or nothing if `child` is not a suggestion. JSON has the edits of
/// all of them in one list; an edit that meets an earlier one must be the start of another
/// alternative.
fn patches<'a>(child: &'a Value, texts: &'a Texts) -> Vec<Element<'a>> {
    struct Alternative<'a> {
        file: &'a str,
        text: &'a str,
        edits: Vec<(Range<usize>, &'a str)>,
    }
    let mut alternatives: Vec<Alternative> = Vec::new();
    for span in items_of(&child["spans"]) {
        let file = text_of(&span["file_name"]);
        let text = texts.0.get(file).and_then(Option::as_deref);
        let (Some(new), Some(text)) = (span["suggested_replacement"].as_str(), text) else {
            return Vec::new();
        };
        let range = range_in(span, text);
        let meets = |(other, _): &(Range<usize>, _)| {
            *other == range || other.start < range.end && range.start < other.end
        };
        match alternatives.last_mut() {
            Some(last) if last.file == file && !last.edits.iter().any(meets) => {
                last.edits.push((range, new));
            }
            _ => alternatives.push(Alternative { file, text, edits: vec![(range, new)] }),
        }
    }
    let more = alternatives.len().saturating_sub(MAX_ALTERNATIVES);
    let more = (more > 0).then(|| Level::NOTE.no_name().message(format!("and {more} more")).into());
    let shown =
        alternatives.into_iter().take(MAX_ALTERNATIVES).map(|Alternative { file, text, edits }| {
            let patches = edits.into_iter().map(|(range, new)| Patch::new(range, new));
            Snippet::source(text).path(file).patches(patches).into()
        });
    shown.chain(more).collect()
}
