//! Signs that a grammar's code may be C. They prove nothing, so they only lead to warnings, and
//! never change how a file is read.

use crate::diagnostics::{Diagnostic, Warning};
use crate::frontend::code::{ItemKind, Language, Piece, Pieces, is_c_number, items};
use crate::frontend::yacc::{Declaration, File, Text};
use crate::support::collect::PushAll;

/// The first type such as `<double>` that the file's code neither defines nor may import.
pub fn c_type<'a>(file: &File<'a>) -> Option<Text<'a>> {
    let (mut tags, mut blocks) = (Vec::new(), Vec::from_iter(file.epilogue));
    for declaration in &file.declarations {
        match declaration {
            Declaration::Symbols(_, list) => tags.push_all(list.iter().filter_map(|one| one.tag)),
            Declaration::Define { name, value: Some(value) } if name.text == "api.value.type" => {
                tags.push(value.text)
            }
            Declaration::Prologue { code, .. } => blocks.push(*code),
            // A tag names a field then.
            Declaration::Union(_) => return None,
            _ => {}
        }
    }
    let tag = tags.into_iter().map(Text::trim).find(|tag| is_c_number(tag.text))?;
    let defines = |code: &Text| {
        items(code.text).into_iter().any(|item| {
            !matches!(item.kind, ItemKind::Function | ItemKind::Value)
                && [tag.text, "*"].contains(&&code.text[item.name])
        })
    };
    (!blocks.iter().any(defines)).then_some(tag)
}

pub fn unknown_type(Text { text, span }: Text) -> Diagnostic {
    Diagnostic::warning(Warning::Hint, format!("`{text}` is a type of C, not of Rust"))
        .at(span, "nothing in this file defines it")
        .help("write a type such as `i32` or `f64`, or import this one")
        .help("if the grammar's code is C, `--tree` ignores it")
}

/// A warning if a comment in a Rust action would end sooner in C, and leave rules in the open.
pub fn comment_over_rules(code: Text) -> Option<Diagnostic> {
    code.text.find("/*")?;
    let (comment, end) = Pieces::new(code.text, 0, Language::Rust).find_map(|(piece, range)| {
        let text = &code.text[range.clone()];
        let end = text.find("*/").filter(|_| piece == Piece::Comment && text.starts_with("/*"))?;
        let (_, after_action) = text[end..].split_once('}')?;
        let (between, _) = after_action.split_once('{')?;
        let goes_on = between.trim_start().starts_with(['|', ';']) || between.contains(':');
        (goes_on && !text[..end].contains('{')).then_some((range.clone(), range.start + end))
    })?;
    let warning = Diagnostic::warning(Warning::Hint, "this comment seems to run over other rules")
        .at(code.span.part(comment.start..comment.start + 2), "comments nest in Rust")
        .also(code.span.part(end..end + 2), "in C it would end here");
    Some(warning.help("if the grammar's code is C, say so with `%language \"c\"`"))
}
