//! Lines of the input with marks under them.

use super::super::explain::wording::is_unsafe_to_show;
use super::super::span::Span;
use alloc::{format, string::String};

/// Of a longer line than this many bytes, only the part around a mark is shown.
const LONGEST_LINE: usize = 140;

pub struct Mark {
    pub span: Span,
    pub line: usize,
    pub sign: char,
    pub label: String,
}

/// The marks are in the order of the input. `margin` is the room for a line's number.
pub fn snippet(input: &[u8], marks: &[Mark], margin: usize) -> String {
    let mut text = format!("{:margin$} |\n", "");
    let mut shown: Option<(usize, (usize, usize))> = None;
    for Mark { span, line: number, sign, label } in marks {
        let start = span.start.min(input.len());
        let (first, last) = line_around(input, start);
        let part = shown.map(|(_, part)| part).filter(|&(from, to)| (from..to).contains(&start));
        let (from, to) = part.unwrap_or_else(|| part_around(input, first, last, start));
        let (start, end) = (start.clamp(from, to), span.end.clamp(start.clamp(from, to), to));
        let (mut line, cut) = (String::from(if from > first { "..." } else { "" }), from > first);
        let indent = 3 * usize::from(cut) + push_bytes(&mut line, &input[from..start]);
        let width = push_bytes(&mut line, &input[start..end]).max(1);
        push_bytes(&mut line, &input[end..to]);
        line += if to < last { "..." } else { "" };

        if shown.is_some_and(|(line, _)| line + 1 < *number) {
            text += "...\n";
        }
        if shown.replace((*number, (from, to))) != shown {
            text += format!("{number:margin$} | {line}").trim_end();
            text.push('\n');
        }
        let signs = String::from_iter(core::iter::repeat_n(sign, width));
        text += format!("{:margin$} | {:indent$}{signs} {label}", "", "").trim_end();
        text.push('\n');
    }
    text
}

/// The bounds of the line that holds `at`, without its end or a byte-order mark.
fn line_around(input: &[u8], mut at: usize) -> (usize, usize) {
    let ends_line = |byte: &u8| matches!(byte, b'\n' | b'\r');
    at -= usize::from(at > 0 && input[at - 1..].starts_with(b"\r\n"));
    let last = input[at..].iter().position(ends_line).map_or(input.len(), |len| at + len);
    let first = if input.starts_with(b"\xef\xbb\xbf") { 3 } else { 0 };
    (input[..at].iter().rposition(ends_line).map_or(first, |end| end + 1).min(last), last)
}

/// The bounds of what is shown of a line. They split no character.
fn part_around(input: &[u8], first: usize, last: usize, at: usize) -> (usize, usize) {
    if last - first <= LONGEST_LINE {
        return (first, last);
    }
    let whole = |at: usize| {
        let is_inside = |at: &usize| input[*at] & 0xc0 == 0x80;
        at + (at..last).take(3).take_while(is_inside).count()
    };
    let from = at.saturating_sub(LONGEST_LINE / 3).max(first);
    (whole(from), whole((from + 2 * LONGEST_LINE / 3).min(last)))
}

/// Gives the columns that the bytes take on a terminal.
fn push_bytes(line: &mut String, bytes: &[u8]) -> usize {
    let start = line.len();
    push_safely(line, &String::from_utf8_lossy(bytes));
    line[start..].chars().map(width).sum()
}

/// A tab is four blanks, and what a terminal would act on is escaped.
pub fn push_safely(line: &mut String, text: &str) {
    for character in text.chars() {
        match character {
            '\t' => line.push_str("    "),
            _ if is_unsafe_to_show(character) => line.extend(character.escape_default()),
            _ => line.push(character),
        }
    }
}

/// By blocks, after Unicode's East Asian widths. Terminals differ among themselves on the rest.
fn width(character: char) -> usize {
    match character as u32 {
        0..0x300 => 1,
        0x3099 | 0x309a | 0x1160..=0x11ff | 0x200b..=0x200d | 0x2060 | 0xfeff => 0,
        // What combines with the character before it is escaped at the start of a text only.
        _ if character.escape_debug().len() > 1
            && format!("a{character}").escape_debug().count() == 2 =>
        {
            0
        }
        0x1100..=0x115f | 0x2e80..=0x303e | 0x3041..=0xa4cf | 0xac00..=0xd7a3 | 0xf900..=0xfaff => {
            2
        }
        0xfe30..=0xfe6f | 0xff01..=0xff60 | 0xffe0..=0xffe6 | 0x20000..=0x3fffd => 2,
        0x231a | 0x231b | 0x26a1 | 0x2705 | 0x2728 | 0x274c | 0x2753..=0x2757 | 0x2b50 => 2,
        0x1f300..=0x1f64f | 0x1f680..=0x1f6ff | 0x1f7e0..=0x1f7eb | 0x1f90c..=0x1faff => 2,
        _ => 1,
    }
}
