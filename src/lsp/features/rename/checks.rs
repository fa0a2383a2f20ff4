//! Why a new name will not do.

use super::sources::Dialect;
use super::{Changes, RESERVED, Renaming, c, place};
use crate::backend::names::is_keyword;
use crate::diagnostics::{Severity, excerpt};
use crate::lsp::document::Document;
use crate::lsp::facts;
use crate::lsp::features::names::{Meaning, Project};
use crate::lsp::index::{Mention, Namespace};
use crate::lsp::workspace::Workspace;
use crate::pipeline::{Job, Unsaved};
use std::path::Path;

/// The words that have a meaning of their own in a scanner's action, apart from those that begin
/// with `yy`.
const OF_ACTIONS: [&str; 8] =
    ["BEGIN", "ECHO", "REJECT", "break", "continue", "input", "return", "unput"];

pub fn spelling(
    name: &str,
    meaning: &Meaning,
    mentions: &[(&Document, &Mention)],
) -> Result<(), String> {
    let is_in_code = mentions.iter().any(|(_, mention)| mention.role.is_in_code());
    let (marks, rule) = match meaning.namespace {
        Namespace::Definition => ("_-", "letters, digits, `_` and `-`"),
        Namespace::Condition => ("_", "letters, digits and `_`"),
        _ if is_in_code => ("_", "letters, digits and `_`, since code uses it"),
        _ => ("_.-", "letters, digits, `_`, `.` and `-`"),
    };
    let is_name = name.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_')
        && name.chars().all(|c| c.is_ascii_alphanumeric() || marks.contains(c));
    match is_name {
        true => Ok(()),
        false => Err(format!(
            "`{}` will not do. This name starts with a letter, and holds ASCII {rule}.",
            excerpt(name)
        )),
    }
}

/// Refuses a name that the grammar has for something else, anywhere that the renamed one is known.
pub fn collisions(
    project: &Project,
    name: &str,
    meaning: &Meaning,
    renamed: &[(&Document, &Mention)],
) -> Result<(), String> {
    let is_symbol =
        |namespace: &Namespace| matches!(namespace, Namespace::Symbol | Namespace::Template);
    let collides = |file: &Document, other: &Mention| {
        let is_here = file.path == project.document.path;
        match (&meaning.namespace, &other.namespace) {
            _ if other.role.is_in_code() => false,
            (Namespace::Local(own), Namespace::Local(scope)) => {
                is_here && own.start < scope.end && scope.start < own.end
            }
            (Namespace::Local(own), _) => is_here && own.contains(&other.range.start),
            (_, Namespace::Local(scope)) => renamed
                .iter()
                .any(|(own, one)| own.path == file.path && scope.contains(&one.range.start)),
            (own, other) => own == other || is_symbol(own) && is_symbol(other),
        }
    };
    if RESERVED.contains(&name) {
        return Err(format!("`{name}` is built in."));
    }
    for file in &project.files {
        let mut mentions = file.index().mentions.iter();
        if let Some(other) =
            mentions.find(|one| file.slice(&one.range) == name && collides(file, one))
        {
            let place = place(&file.path, &file.text, other.range.start);
            return Err(format!("`{name}` is in use already, at {place}."));
        }
    }
    Ok(())
}

/// Code spells a start condition, and in a scanner or in C a token, with nothing to set it apart
/// from the language's own words.
pub fn reserved_in_code(renaming: &Renaming) -> Result<(), String> {
    let Renaming { meaning, new, is_token, setup, sources, .. } = *renaming;
    let is_condition = meaning.namespace == Namespace::Condition;
    if !is_token && !is_condition {
        return Ok(());
    }
    let is_capitalized = |name: &str| name.starts_with(|c: char| c.is_ascii_uppercase());
    let is_lexs = OF_ACTIONS.contains(&new) || new.starts_with("yy") || new.starts_with("YY");
    let in_c = format!("{}{new}", if is_token { &setup.token_prefix } else { "" });
    for source in sources.iter().filter(|source| source.is_own) {
        let why = if source.is_scanner && is_lexs {
            "a scanner's actions have such a word of their own"
        } else if source.dialect == Dialect::C && c::is_reserved(&in_c) {
            "it has a meaning in C or C++"
        } else if source.dialect == Dialect::C && is_token && setup.conditions.contains(&in_c) {
            "flex makes a macro of the start condition of that name"
        } else if source.dialect != Dialect::C
            && is_condition
            && (is_keyword(new) || is_prelude(new))
        {
            "it has a meaning in Rust"
        } else if is_token
            && !setup.has_grammar
            && is_capitalized(&meaning.name)
            && !is_capitalized(new)
        {
            "a scanner without a grammar knows a token by its capital letter"
        } else if is_token && !setup.has_grammar && new == "Char" {
            "`Token::Char` holds the characters that a scanner returns"
        } else {
            continue;
        };
        let name = source.path.file_name().unwrap_or_default().to_string_lossy();
        return Err(format!("`{new}` will not do in {name}, since {why}."));
    }
    Ok(())
}

fn is_prelude(name: &str) -> bool {
    matches!(name, "self" | "Self" | "super" | "crate" | "_" | "Some" | "None" | "Ok" | "Err")
}

/// Reads each grammar as it will be, and refuses if one that had no error then has one.
pub fn result(workspace: &Workspace, project: &Project, changes: &Changes) -> Result<(), String> {
    let before = workspace.unsaved();
    let mut after = before.clone();
    for file in &project.files {
        let mut text = file.text.to_string();
        for ((_, start, end), new) in changes.iter().rev().filter(|(key, _)| key.0 == file.path) {
            text.replace_range(start..end, new);
        }
        after.insert(file.path.clone(), text.into());
    }
    let links = Vec::from_iter(project.files.iter().flat_map(|file| file.links()));
    let is_main =
        |file: &Document| !file.is_scanner() && links.iter().all(|it| it.path != file.path);
    for main in project.files.iter().filter(|file| is_main(file)) {
        if let Some(error) = first_error(&main.path, &after)
            && first_error(&main.path, &before).is_none()
        {
            return Err(format!("The new name would cause an error{error}."));
        }
    }
    Ok(())
}

/// As ` at calc.y:12: message`.
fn first_error(main: &Path, texts: &Unsaved) -> Option<String> {
    let mut job = Job::default();
    job.editor.unsaved = texts.clone();
    facts::read(&mut job, main);
    let error = job.diagnostics.take().into_iter().find(|it| it.severity == Severity::Error)?;
    let at = error.labels.first().map(|label| {
        let file = &job.sources.files[label.span.file];
        format!(" at {}", place(&file.path, &file.text, label.span.range().start))
    });
    Some(format!("{}: {}", at.unwrap_or_default(), error.message))
}
