//! rustc's messages about a generated file, moved to the grammar that the code is from.
//!
//! A message is the JSON that `rustc --error-format=json` prints, and that Cargo passes on as the
//! `message` of a `compiler-message`. It stays JSON throughout, so that fields unknown here survive.
//! Each span that covers user code gets the file, the lines and the columns of that code, by the
//! map at the end of the generated file, and `yy_1` becomes `$1` again. A primary span in lrgen's
//! own code stays where it is.

mod generated;
pub mod message;
mod render;

pub use render::Look;

use generated::{GeneratedFile, Located, Miss};
use message::{calls_from, place_of, primary_span, text_of};
use serde_json::{Value, json};
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

/// Reads each file once, so one of these serves one run of Cargo.
pub struct Rewriter {
    /// The workspace's folder, in which Cargo runs rustc. Relative paths start there.
    root: PathBuf,
    /// By the name in rustc's spans. `None` for a file that is not generated.
    generated: BTreeMap<String, Option<GeneratedFile>>,
    texts: render::Texts,
}

/// What has become of a message's spans so far.
#[derive(Default)]
struct Progress {
    /// The first span that was moved: its generated file, and its place there.
    first: Option<(String, usize)>,
    /// A generated file and a source that it no longer agrees with.
    stale: Option<(String, PathBuf)>,
}

impl Rewriter {
    pub fn new(workspace_root: PathBuf) -> Self {
        Self { root: workspace_root, generated: BTreeMap::new(), texts: Default::default() }
    }

    /// Rewrites one message about the package in the folder `package`, its `rendered` text too.
    /// Returns whether it has changed; one that has nothing to do with a grammar stays as it is.
    pub fn rewrite(&mut self, message: &mut Value, package: &Path, look: Look) -> bool {
        let mut progress = Progress::default();
        let mut moved = message.clone();
        if !moved.is_object() || !self.move_spans(&mut moved, package, &mut progress) {
            return false;
        }
        if let Some(children) = moved["children"].as_array_mut() {
            children.retain_mut(|child| self.move_spans(child, package, &mut progress));
        }
        if let Some((generated, source)) = progress.stale {
            let (generated, source) = (self.shown(&self.root.join(generated)), self.shown(&source));
            let help = format!("{generated} does not agree with {source}; generate it again");
            let Some(children) = message["children"].as_array_mut() else { return false };
            children.push(remark("help", &help));
        } else if let Some((name, near)) = progress.first {
            let file = self.generated[&name].as_ref().expect("a span was moved out of it");
            restore_names(&mut moved, &|text| file.restore_names(text, near));
            *message = moved;
        } else {
            return false;
        }
        message["rendered"] = render::render(message, &self.root, &mut self.texts, look).into();
        true
    }

    /// Whether the file of this name in rustc's spans is one that gen wrote.
    pub fn is_generated(&mut self, name: &str, package: &Path) -> bool {
        let read = || GeneratedFile::read(&self.root.join(name), package);
        self.generated.entry(name.into()).or_insert_with(read).is_some()
    }

    /// Whether what the message is about starts in generated code that the user did not write.
    pub fn is_about_machinery(&mut self, message: &Value, package: &Path) -> bool {
        let outermost = primary_span(message).and_then(|span| calls_from(span).last());
        let Some((name, range)) = outermost.and_then(place_of) else { return false };
        self.is_generated(name, package);
        let start = range.start..range.start + 1;
        self.generated[name]
            .as_ref()
            .is_some_and(|file| matches!(file.locate(start), Err(Miss::Machinery)))
    }

    /// Moves the spans of a message or of one of its children. Returns whether the message is worth
    /// keeping, which advice to edit gen's own code is not.
    fn move_spans(&mut self, message: &mut Value, package: &Path, progress: &mut Progress) -> bool {
        // To index for writing panics on what is not an object.
        let Some(Value::Array(all)) = message.get_mut("spans") else { return true };
        let (mut spans, mut machinery, mut edits_hold) = (Vec::new(), Vec::new(), true);
        for mut span in std::mem::take(all).into_iter().filter(Value::is_object) {
            let list = match self.move_span(&mut span, package, progress) {
                Move::Moved { edit_holds } => {
                    edits_hold &= edit_holds;
                    &mut spans
                }
                Move::InMachinery => &mut machinery,
                Move::Elsewhere => &mut spans,
            };
            // The generated file may repeat what the grammar says once.
            if !list.contains(&span) {
                list.push(span);
            }
        }
        // If one edit of a suggestion cannot be carried over, the others alone would break the
        // code.
        spans.iter_mut().filter(|_| !edits_hold).for_each(drop_suggestion);
        let edits = machinery.iter().filter_map(|span| span["suggested_replacement"].as_str());
        let edits = Vec::from_iter(edits.map(str::trim));
        if !edits.is_empty() {
            // Advice to add a `use` is kept all the same. It points into gen's code only because
            // the grammar has no prologue.
            let advice = text_of(&message["message"]);
            let advice = format!("{advice}, between `%{{` and `%}}`:\n{}", edits.join("\n"));
            *message = remark("help", &advice);
            return edits.iter().all(|edit| edit.starts_with("use "));
        }
        if machinery.iter().any(|span| span["is_primary"] == true) {
            spans.append(&mut machinery);
        }
        // What a label says of lrgen's code is worth keeping, but that code is not worth showing.
        let notes =
            machinery.iter().filter_map(|span| Some(remark("note", span["label"].as_str()?)));
        if let Some(children) = message["children"].as_array_mut() {
            children.splice(..0, notes);
        }
        message["spans"] = spans.into();
        true
    }

    fn move_span(&mut self, span: &mut Value, package: &Path, progress: &mut Progress) -> Move {
        let outcome = self.move_own_place(span, package, progress);
        for key in ["/expansion/span", "/expansion/def_site_span"] {
            if let Some(outer) = span.pointer_mut(key).filter(|outer| outer.is_object()) {
                self.move_span(outer, package, progress);
            }
        }
        outcome
    }

    fn move_own_place(
        &mut self,
        span: &mut Value,
        package: &Path,
        progress: &mut Progress,
    ) -> Move {
        let Some((name, range)) = place_of(span) else { return Move::Elsewhere };
        let name = name.to_owned();
        self.is_generated(&name, package);
        let Some(file) = &self.generated[&name] else { return Move::Elsewhere };
        let located = match file.locate(range.clone()) {
            Ok(located) => located,
            Err(Miss::Machinery) => return Move::InMachinery,
            Err(Miss::NoSource) => return Move::Elsewhere,
            Err(Miss::Stale(source)) => {
                progress.stale = Some((name, source.into()));
                return Move::Elsewhere;
            }
        };
        let mut edit_holds = true;
        if let Some(replacement) = span["suggested_replacement"].as_str() {
            let edit = file.carry_edit(range.clone(), replacement, &located);
            edit_holds = edit.is_some();
            span["suggested_replacement"] = edit.into();
        }
        span["file_name"] = self.shown(&located.source.path).into();
        set_place(span, &located);
        progress.first.get_or_insert((name, range.start));
        Move::Moved { edit_holds }
    }

    /// As Cargo names files: from the workspace's folder, if they lie in it.
    fn shown(&self, path: &Path) -> String {
        let root = crate::support::files::resolve(&self.root);
        path.strip_prefix(root).unwrap_or(path).to_string_lossy().into()
    }
}

/// Gives a rewritten message its place in the generated file back, as a second primary span.
///
/// rust-analyzer drops a span in a file that it has not loaded, and it loads no grammar. It shows
/// this one, with a link to the labelled copy of the first.
pub fn keep_original_place(message: &mut Value, original: &Value) {
    let (Some(moved), Some(mut old)) =
        (primary_span(message).cloned(), primary_span(original).cloned())
    else {
        return;
    };
    let files = |span: &Value| Vec::from_iter(calls_from(span).map(|it| it["file_name"].clone()));
    if files(&moved) == files(&old) {
        return;
    }
    old["label"] = moved["label"].clone();
    let mut link = calls_from(&moved).last().unwrap_or(&moved).clone();
    (link["is_primary"], link["label"]) = (false.into(), "written here".into());
    [&mut old, &mut link].into_iter().for_each(drop_suggestion);
    if let Some(spans) = message["spans"].as_array_mut() {
        spans.extend([old, link]);
    }
}

fn drop_suggestion(span: &mut Value) {
    span["suggested_replacement"] = Value::Null;
    span["suggestion_applicability"] = Value::Null;
}

/// What has become of one span.
enum Move {
    /// It is in the grammar now. If it suggests an edit, that may not hold there.
    Moved {
        edit_holds: bool,
    },
    /// It is in a generated file, but in no code of the user's.
    InMachinery,
    Elsewhere,
}

/// A child that has no span.
fn remark(level: &str, text: &str) -> Value {
    json!({
        "message": text, "code": null, "level": level, "spans": [], "children": [], "rendered": null,
    })
}

/// Bytes are those of the file as it is saved. Lines and columns count from 1, in characters.
fn set_place(span: &mut Value, Located { source, range, .. }: &Located) {
    let ((first, start), (last, end)) = (source.position(range.start), source.position(range.end));
    let lines = (first..=last).map(|number| {
        let text = &source.text[source.line_range(number - 1)];
        let from = if number == first { start } else { 1 };
        let to = if number == last { end } else { text.chars().count() + 1 };
        json!({ "text": text, "highlight_start": from, "highlight_end": to })
    });
    span["text"] = lines.collect();
    for (key, value) in [
        ("byte_start", source.saved_offset(range.start)),
        ("byte_end", source.saved_offset(range.end)),
        ("line_start", first),
        ("line_end", last),
        ("column_start", start),
        ("column_end", end),
    ] {
        span[key] = value.into();
    }
}

/// Applies `restore` to all the words of a message: its own, its labels' and its children's.
fn restore_names(message: &mut Value, restore: &dyn Fn(&str) -> String) {
    for (key, value) in message.as_object_mut().into_iter().flatten() {
        match (key.as_str(), value) {
            ("message" | "label", Value::String(text)) => *text = restore(text),
            ("spans" | "children", Value::Array(parts)) => {
                parts.iter_mut().for_each(|part| restore_names(part, restore));
            }
            _ => {}
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn json_of_another_shape_is_left_alone() {
        for odd in [json!(1), json!("a"), json!(null), json!([true])] {
            let messages = [
                json!({ "spans": odd, "children": odd }),
                json!({ "spans": [odd], "children": [odd, { "spans": [odd] }] }),
                odd,
            ];
            for message in messages {
                let (mut rewriter, mut copy) = (Rewriter::new(PathBuf::new()), message.clone());
                assert!(!rewriter.rewrite(&mut copy, Path::new(""), Look::default()));
                assert_eq!(copy, message);
            }
        }
    }
}
