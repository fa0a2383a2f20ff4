//! The requests that change text: renaming, fixes and formatting.

use super::names::{Meaning, Project};
use crate::diagnostics::{Diagnostics, FileId, excerpt};
use crate::lsp::client::{Client, Edits};
use crate::lsp::document::Document;
use crate::lsp::index::{Mention, Namespace, Role};
use crate::lsp::problems::Problem;
use crate::lsp::workspace::Workspace;
use lsp_types::{CodeAction, CodeActionKind, CodeActionParams, Range, TextEdit};

/// The names that gen or flex define.
const RESERVED: [&str; 5] = ["error", "YYEOF", "YYerror", "YYUNDEF", "INITIAL"];

pub fn prepare_rename(project: &Project, at: usize) -> Result<Option<Range>, String> {
    Ok(renamable(project, at)?.map(|(mention, meaning)| {
        let range = &mention.range;
        project.document.range(&(range.end - meaning.name.len()..range.end))
    }))
}

fn renamable(project: &Project, at: usize) -> Result<Option<(&Mention, Meaning)>, String> {
    let Some((mention, meaning)) = project.at(at) else { return Ok(None) };
    if project.document.slice(&mention.range).starts_with(['"', '\'']) {
        return Err(
            "A literal may be the text that its token matches, so it is not renamed.".into()
        );
    }
    let is_built_in = match meaning.namespace {
        Namespace::Template => project.definitions(&meaning).is_empty(),
        Namespace::Symbol | Namespace::Condition => RESERVED.contains(&&*meaning.name),
        _ => false,
    };
    match is_built_in {
        true => Err(format!("`{}` is built in.", meaning.name)),
        false => Ok(Some((mention, meaning))),
    }
}

pub fn rename(
    workspace: &Workspace,
    project: Project,
    at: usize,
    name: &str,
) -> Result<Option<Edits>, String> {
    let Some((_, meaning)) = renamable(&project, at)? else { return Ok(None) };
    let project = project.widened(workspace, &meaning);
    let mut mentions = project.mentions(&meaning);
    mentions.retain(|(file, mention)| !file.slice(&mention.range).starts_with('"'));
    if name != meaning.name {
        check_spelling(name, &meaning, &mentions)?;
        check_collisions(&project, name, &meaning, &mentions)?;
    }
    let mut edits = Edits::new();
    for (file, mention) in mentions {
        // In C a prefix may stand before the name.
        let range = mention.range.end - meaning.name.len()..mention.range.end;
        let needs_brackets = mention.role == Role::InAction
            && name.contains(['.', '-'])
            && !file.text[..range.start].ends_with('[');
        let text = if needs_brackets { format!("[{name}]") } else { name.into() };
        let edit = match file.index().reference_at(range.start) {
            // The struct is not renamed, so its field keeps the old name.
            Some((reference, _)) if reference.is_field && name != meaning.name => {
                file.edit(&reference.range, &format!("{}: ${text}", meaning.name))
            }
            _ => file.edit(&range, &text),
        };
        workspace.add_edit(&mut edits, file, edit);
    }
    Ok(Some(edits))
}

fn check_spelling(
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

/// Refuses a name that means something else already, anywhere that the renamed one is known.
fn check_collisions(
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
            _ if other.role.is_in_code() => {
                renamed.iter().any(|(own, one)| own.path == file.path && one.role.is_in_code())
            }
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
    // A name that nothing defines may join another: that is how a slip is mended everywhere.
    let is_undefined =
        is_symbol(&meaning.namespace) && renamed.iter().all(|(_, one)| one.role == Role::Uses);
    if RESERVED.contains(&name) && !is_undefined {
        return Err(format!("`{name}` is built in."));
    }
    for file in project.files.iter().filter(|_| !is_undefined) {
        let mut mentions = file.index().mentions.iter();
        if let Some(other) =
            mentions.find(|one| file.slice(&one.range) == name && collides(file, one))
        {
            let line = file.lines.line(other.range.start) + 1;
            let shown = file.path.file_name().unwrap_or_default().to_string_lossy();
            return Err(format!("`{name}` is in use already, at {shown}:{line}."));
        }
    }
    Ok(())
}

/// The fixes of the problems that touch the range, at their own place or a related one.
pub fn code_actions<'a>(
    workspace: &Workspace,
    client: &Client,
    document: &Document,
    params: &CodeActionParams,
    problems: impl Iterator<Item = &'a Problem>,
) -> Vec<CodeAction> {
    let mut actions: Vec<CodeAction> = Vec::new();
    let covers_fixes = |kind: &CodeActionKind| matches!(kind.as_str(), "" | "quickfix");
    if params.context.only.as_ref().is_some_and(|kinds| !kinds.iter().any(covers_fixes)) {
        return actions;
    }
    for problem in problems {
        let mut places = problem.related.iter().map(|related| &related.0).chain([&problem.place]);
        let Range { start, end } = params.range;
        if !places
            .any(|it| it.path == document.path && it.range.start <= end && start <= it.range.end)
        {
            continue;
        }
        for (index, fix) in problem.fixes.iter().enumerate() {
            let Some(edits) = fix.edits(workspace) else { continue };
            let mut title = fix.title.clone();
            title.get_mut(..1).map(str::make_ascii_uppercase);
            let edit = Some(client.workspace_edit(edits));
            if actions.iter().all(|known| known.edit != edit) {
                actions.push(CodeAction {
                    title,
                    kind: Some(CodeActionKind::QUICKFIX),
                    diagnostics: Some(vec![problem.diagnostic(workspace, client)]),
                    edit,
                    is_preferred: Some(index == 0),
                    ..CodeAction::default()
                });
            }
        }
    }
    actions
}

/// `None` for a scanner, and for a syntax error, which the diagnostics show already.
pub fn format(document: &Document) -> Option<Vec<TextEdit>> {
    if document.is_scanner() {
        return None;
    }
    let fix = crate::format::format(&document.text, FileId(0), &mut Diagnostics::default()).ok()?;
    Some(fix.edits.iter().map(|edit| document.edit(&edit.span.range(), &edit.text)).collect())
}
