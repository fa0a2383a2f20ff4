//! Which code answers which request.

use super::Server;
use crate::lsp::client::APPLY_FIX;
use crate::lsp::document::Document;
use crate::lsp::facts::Facts;
use crate::lsp::features::names::Project;
use crate::lsp::features::{completion, edits, hover, navigation, outline, rename, semantic};
use lsp_server::ErrorCode;
use lsp_types::request::{self as asked, Request as _};
use lsp_types::{PrepareRenameResponse, TextDocumentPositionParams, Uri};
use serde_json::{Value, json};
use std::rc::Rc;

type Answer = Result<Value, (ErrorCode, String)>;

impl Server {
    pub fn answer(&mut self, method: &str, mut params: Value) -> Answer {
        self.spellings.escape(&mut params);
        // These must reach every grammar, even one of which no editor has told.
        if [asked::Rename::METHOD, asked::References::METHOD].contains(&method)
            && self.workspace.explore()
        {
            self.reconsider_open_files();
        }
        self.plan_checks();
        let mut result = self.dispatch(method, params)?;
        self.spellings.restore(&mut result);
        Ok(result)
    }

    fn dispatch(&mut self, method: &str, params: Value) -> Answer {
        match method {
            asked::GotoDefinition::METHOD => {
                self.on::<asked::GotoDefinition>(params, |server, params| {
                    let Some((project, at)) = server.cursor(&params.text_document_position_params)
                    else {
                        return Ok(None);
                    };
                    Ok(navigation::definition(&server.workspace, &project, at).map(Into::into))
                })
            }
            asked::References::METHOD => self.on::<asked::References>(params, |server, params| {
                let Some((project, at)) = server.cursor(&params.text_document_position) else {
                    return Ok(None);
                };
                Ok(navigation::references(
                    &server.workspace,
                    project,
                    at,
                    params.context.include_declaration,
                ))
            }),
            asked::DocumentHighlightRequest::METHOD => {
                self.on::<asked::DocumentHighlightRequest>(params, |server, params| {
                    let cursor = server.cursor(&params.text_document_position_params);
                    Ok(cursor.and_then(|(project, at)| navigation::highlights(&project, at)))
                })
            }
            asked::PrepareRenameRequest::METHOD => {
                self.on::<asked::PrepareRenameRequest>(params, |server, params| {
                    let Some((project, at)) = server.cursor(&params) else { return Ok(None) };
                    Ok(rename::prepare(&project, at)?.map(PrepareRenameResponse::Range))
                })
            }
            asked::Rename::METHOD => self.on::<asked::Rename>(params, |server, params| {
                let Some((project, at)) = server.cursor(&params.text_document_position) else {
                    return Ok(None);
                };
                let main = project.files[0].clone();
                server.facts(&main);
                let request = rename::Request {
                    at,
                    name: &params.new_name,
                    facts: server.checks.facts.get(&main.path),
                    checks_sources: server.checks_sources_on_rename,
                };
                let edits = rename::rename(&server.workspace, project, request)?;
                Ok(edits.map(|edits| server.client.workspace_edit(edits)))
            }),
            asked::HoverRequest::METHOD => {
                self.on::<asked::HoverRequest>(params, |server, params| {
                    let Some((project, at)) = server.cursor(&params.text_document_position_params)
                    else {
                        return Ok(None);
                    };
                    let (revision, is_markdown) =
                        (server.workspace.revision, server.client.has_markdown_hover);
                    let facts = server.facts(&project.files[0]);
                    Ok(hover::hover(
                        &project,
                        facts.map(|facts| (facts, facts.revision == revision)),
                        at,
                        is_markdown,
                    ))
                })
            }
            asked::Completion::METHOD => self.on::<asked::Completion>(params, |server, params| {
                let cursor = server.cursor(&params.text_document_position);
                let Some((project, at)) = cursor else { return Ok(None) };
                let items = completion::complete(&project, at).into_iter();
                Ok(Some(Vec::from_iter(items.map(|item| server.client.completion(item))).into()))
            }),
            asked::CodeActionRequest::METHOD => {
                self.on::<asked::CodeActionRequest>(params, |server, params| {
                    let Some(document) = server.workspace.by_uri(&params.text_document.uri) else {
                        return Ok(None);
                    };
                    let current =
                        server.checks.findings.values().filter(|findings| findings.is_current);
                    let problems = current.flat_map(|findings| &findings.problems);
                    let Self { workspace, client, .. } = &*server;
                    let actions =
                        edits::code_actions(workspace, client, &document, &params, problems);
                    Ok(Some(
                        actions.into_iter().filter_map(|one| client.code_action(one)).collect(),
                    ))
                })
            }
            asked::ExecuteCommand::METHOD => {
                let edit = &params["arguments"][0];
                if params["command"] != APPLY_FIX || !edit.is_object() {
                    return Err((ErrorCode::InvalidParams, "gen offered no such command".into()));
                }
                self.request(asked::ApplyWorkspaceEdit::METHOD, json!({ "edit": edit }));
                Ok(Value::Null)
            }
            asked::Formatting::METHOD => self.on::<asked::Formatting>(params, |server, params| {
                Ok(server
                    .workspace
                    .by_uri(&params.text_document.uri)
                    .and_then(|one| edits::format(&one)))
            }),
            asked::DocumentSymbolRequest::METHOD => {
                self.on::<asked::DocumentSymbolRequest>(params, |server, params| {
                    let document = server.workspace.by_uri(&params.text_document.uri);
                    Ok(document.map(|one| outline::symbols(&one, &server.client)))
                })
            }
            asked::FoldingRangeRequest::METHOD => {
                self.on::<asked::FoldingRangeRequest>(params, |server, params| {
                    Ok(server
                        .workspace
                        .by_uri(&params.text_document.uri)
                        .map(|one| outline::folds(&one)))
                })
            }
            asked::SemanticTokensFullRequest::METHOD => self
                .on::<asked::SemanticTokensFullRequest>(params, |server, params| {
                    Ok(server
                        .project(&params.text_document.uri)
                        .map(|one| semantic::tokens(&one).into()))
                }),
            _ => Err((ErrorCode::MethodNotFound, format!("gen does not answer `{method}`"))),
        }
    }

    /// The error of `handler` is a sentence for the user.
    fn on<R: asked::Request>(
        &mut self,
        params: Value,
        handler: fn(&mut Self, R::Params) -> Result<R::Result, String>,
    ) -> Answer {
        let params = serde_json::from_value(params)
            .map_err(|why| (ErrorCode::InvalidParams, why.to_string()))?;
        handler(self, params)
            .map(|result| json!(result))
            .map_err(|why| (ErrorCode::RequestFailed, why))
    }

    fn project(&self, uri: &Uri) -> Option<Project> {
        let document = self.workspace.by_uri(uri)?;
        Some(Project::new(self.workspace.project(&document.path), document))
    }

    fn cursor(&self, at: &TextDocumentPositionParams) -> Option<(Project, usize)> {
        let project = self.project(&at.text_document.uri)?;
        let offset = project.document.offset(at.position);
        Some((project, offset))
    }

    /// Those of the present text, or else of the last that had no error.
    fn facts(&mut self, main: &Rc<Document>) -> Option<&Facts> {
        let revision = self.workspace.revision;
        if !main.is_scanner()
            && self.checks.facts.get(&main.path).is_none_or(|facts| facts.revision != revision)
            && let Some(facts) = Facts::of(&main.path, self.workspace.unsaved(), revision)
        {
            self.checks.facts.insert(main.path.clone(), facts);
        }
        self.checks.facts.get(&main.path)
    }
}
