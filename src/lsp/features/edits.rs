//! Fixes and formatting.

use crate::diagnostics::{Diagnostics, FileId};
use crate::lsp::client::Client;
use crate::lsp::document::Document;
use crate::lsp::problems::Problem;
use crate::lsp::workspace::Workspace;
use lsp_types::{CodeAction, CodeActionKind, CodeActionParams, Range, TextEdit};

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
