//! Going to a definition, and finding references.

use super::names::Project;
use crate::lsp::index::Role;
use crate::lsp::workspace::Workspace;
use lsp_types::{DocumentHighlight, DocumentHighlightKind, Location};

/// From a path this leads to the file, and from `$2` to the second symbol.
pub fn definition(workspace: &Workspace, project: &Project, at: usize) -> Option<Vec<Location>> {
    let document = &project.document;
    if let Some(link) = document.links().iter().find(|link| link.range.contains(&at)) {
        return Some(vec![workspace.document(&link.path)?.location(&(0..0))]);
    }
    if let Some((_, meaning)) = project.at(at) {
        let definitions = project.definitions(&meaning).into_iter();
        return Some(definitions.map(|(file, mention)| file.location(&mention.range)).collect());
    }
    let (_, slot) = document.index().reference_at(at)?;
    Some(vec![document.location(&slot.range)])
}

pub fn references(
    workspace: &Workspace,
    project: Project,
    at: usize,
    with_definitions: bool,
) -> Option<Vec<Location>> {
    let (_, meaning) = project.at(at)?;
    let project = project.widened(workspace, &meaning);
    let mut mentions = project.mentions(&meaning);
    mentions.retain(|(_, mention)| with_definitions || mention.role > Role::DeclaresToken);
    Some(mentions.iter().map(|(file, mention)| file.location(&mention.range)).collect())
}

pub fn highlights(project: &Project, at: usize) -> Option<Vec<DocumentHighlight>> {
    let (_, meaning) = project.at(at)?;
    let mentions = project.mentions(&meaning).into_iter();
    let own = mentions.filter(|(file, _)| file.path == project.document.path);
    Some(Vec::from_iter(own.map(|(file, mention)| DocumentHighlight {
        range: file.range(&mention.range),
        kind: Some(match mention.role {
            Role::Defines | Role::DeclaresToken => DocumentHighlightKind::WRITE,
            _ => DocumentHighlightKind::READ,
        }),
    })))
}
