//! Reading the JSON of rustc's messages. A field that is missing, or has another type, counts as empty.

use serde_json::Value;
use std::ops::Range;

pub fn text_of(value: &Value) -> &str {
    value.as_str().unwrap_or_default()
}

pub fn items_of(list: &Value) -> &[Value] {
    list.as_array().map_or(&[], Vec::as_slice)
}

/// The name of a span's file, and the span's bytes in that file as it is saved.
pub fn place_of(span: &Value) -> Option<(&str, Range<usize>)> {
    let bytes = span["byte_start"].as_u64()? as usize..span["byte_end"].as_u64()? as usize;
    Some((span["file_name"].as_str()?, bytes))
}

/// A span's bytes in the decoded `text` of its file, found by its lines and columns. Those count
/// from 1, in characters.
pub fn range_in(span: &Value, text: &str) -> Range<usize> {
    let before = |key| span[key].as_u64().unwrap_or(1).saturating_sub(1) as usize;
    let offset = |line, column| {
        let start: usize = text.split_inclusive('\n').take(before(line)).map(str::len).sum();
        let characters = text[start..].chars().take_while(|&c| c != '\n').take(before(column));
        start + characters.map(char::len_utf8).sum::<usize>()
    };
    let start = offset("line_start", "column_start");
    start..offset("line_end", "column_end").max(start)
}

/// The spans of the message's first suggestion that a tool may apply without asking.
pub fn machine_edits(message: &Value) -> Option<&[Value]> {
    let is_safe = |span: &Value| span["suggestion_applicability"] == "MachineApplicable";
    let mut lists = items_of(&message["children"]).iter().map(|child| items_of(&child["spans"]));
    lists.find(|spans| !spans.is_empty() && spans.iter().all(is_safe))
}

pub fn primary_span(message: &Value) -> Option<&Value> {
    items_of(&message["spans"]).iter().find(|span| span["is_primary"] == true)
}

/// A span, and then the calls of the macros that it comes from, from the innermost outwards.
pub fn calls_from(span: &Value) -> impl Iterator<Item = &Value> {
    std::iter::successors(Some(span), |span| {
        Some(&span["expansion"]["span"]).filter(|it| it.is_object())
    })
}
