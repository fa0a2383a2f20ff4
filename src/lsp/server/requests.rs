//! Which code answers which request.

use super::Server;
use crate::lsp::client::APPLY_FIX;
use crate::lsp::document::Document;
use crate::lsp::facts::Facts;
use crate::lsp::features::names::Project;
use crate::lsp::features::{completion, edits, hover, navigation, outline, rename, semantic};
use lsp_server::ErrorCode;
use lsp_types::PrepareRenameResponse;
use lsp_types::request::{
    ApplyWorkspaceEdit, CodeActionRequest as CodeActions, Completion,
    DocumentHighlightRequest as Highlights, DocumentSymbolRequest as Outline, ExecuteCommand,
    FoldingRangeRequest as Folds, Formatting, GotoDefinition, HoverRequest as Hover,
    PrepareRenameRequest as PrepareRename, References, Rename, Request,
    SemanticTokensFullRequest as SemanticTokens,
};
use serde_json::{Value, json};
use std::rc::Rc;

type Answer = Result<Value, (ErrorCode, String)>;

impl Server {
    pub fn answer(&mut self, method: &str, mut params: Value) -> Answer {
        self.spellings.escape(&mut params);
        // These must reach every grammar, even one that the editor has never mentioned.
        if [Rename::METHOD, References::METHOD].contains(&method) && self.workspace.explore() {
            self.reconsider_open_files();
        }
        self.plan_checks();
        let mut result = self.dispatch(method, params)?;
        self.spellings.restore(&mut result);
        Ok(result)
    }

    fn dispatch(&mut self, method: &str, params: Value) -> Answer {
        match method {
            GotoDefinition::METHOD => {
                self.at_cursor::<GotoDefinition>(params, |server, project, at, _| {
                    Ok(navigation::definition(&server.workspace, &project, at).map(Into::into))
                })
            }
            References::METHOD => {
                self.at_cursor::<References>(params, |server, project, at, params| {
                    let with_definitions = params.context.include_declaration;
                    Ok(navigation::references(&server.workspace, project, at, with_definitions))
                })
            }
            Highlights::METHOD => self.at_cursor::<Highlights>(params, |_, project, at, _| {
                Ok(navigation::highlights(&project, at))
            }),
            PrepareRename::METHOD => {
                self.at_cursor::<PrepareRename>(params, |_, project, at, _| {
                    Ok(rename::prepare(&project, at)?.map(PrepareRenameResponse::Range))
                })
            }
            Rename::METHOD => self.at_cursor::<Rename>(params, |server, project, at, params| {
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
            Hover::METHOD => self.at_cursor::<Hover>(params, |server, project, at, _| {
                let (revision, is_markdown) =
                    (server.workspace.revision, server.client.has_markdown_hover);
                let facts = server.facts(&project.files[0]);
                let facts = facts.map(|facts| (facts, facts.revision == revision));
                Ok(hover::hover(&project, facts, at, is_markdown))
            }),
            Completion::METHOD => self.at_cursor::<Completion>(params, |server, project, at, _| {
                let items = completion::complete(&project, at).into_iter();
                Ok(Some(Vec::from_iter(items.map(|item| server.client.completion(item))).into()))
            }),
            CodeActions::METHOD => self.on::<CodeActions>(params, |server, document, params| {
                let Self { workspace, client, checks, .. } = &*server;
                let current = checks.findings.values().filter(|findings| findings.is_current);
                let problems = current.flat_map(|findings| &findings.problems);
                let actions = edits::code_actions(workspace, client, &document, &params, problems);
                Ok(Some(actions.into_iter().filter_map(|one| client.code_action(one)).collect()))
            }),
            ExecuteCommand::METHOD => {
                let edit = &params["arguments"][0];
                if params["command"] != APPLY_FIX || !edit.is_object() {
                    return Err((ErrorCode::InvalidParams, "gen offered no such command".into()));
                }
                self.request(ApplyWorkspaceEdit::METHOD, json!({ "edit": edit }));
                Ok(Value::Null)
            }
            Formatting::METHOD => {
                self.on::<Formatting>(params, |_, document, _| Ok(edits::format(&document)))
            }
            Outline::METHOD => self.on::<Outline>(params, |server, document, _| {
                Ok(Some(outline::symbols(&document, &server.client)))
            }),
            Folds::METHOD => {
                self.on::<Folds>(params, |_, document, _| Ok(Some(outline::folds(&document))))
            }
            SemanticTokens::METHOD => self.on::<SemanticTokens>(params, |server, document, _| {
                Ok(Some(semantic::tokens(&server.project(document)).into()))
            }),
            _ => Err((ErrorCode::MethodNotFound, format!("gen does not answer `{method}`"))),
        }
    }

    /// Answers a request about a document, with null if that cannot be read. An error of `handler`
    /// is a sentence for the user.
    fn on<R: Request>(
        &mut self,
        params: Value,
        handler: impl FnOnce(&mut Self, Rc<Document>, R::Params) -> Result<R::Result, String>,
    ) -> Answer {
        let uri = params["textDocument"]["uri"].as_str().and_then(|uri| uri.parse().ok());
        let params = serde_json::from_value(params)
            .map_err(|why| (ErrorCode::InvalidParams, why.to_string()))?;
        let document = uri.and_then(|uri| self.workspace.by_uri(&uri));
        let result = document.map(|document| handler(self, document, params)).transpose();
        Ok(json!(result.map_err(|why| (ErrorCode::RequestFailed, why))?))
    }

    /// The same for a request that has a position, which `handler` gets as an offset.
    fn at_cursor<R: Request>(
        &mut self,
        params: Value,
        handler: impl FnOnce(&mut Self, Project, usize, R::Params) -> Result<R::Result, String>,
    ) -> Answer {
        let position = serde_json::from_value(params["position"].clone()).unwrap_or_default();
        self.on::<R>(params, |server, document, params| {
            let (at, project) = (document.offset(position), server.project(document));
            handler(server, project, at, params)
        })
    }

    fn project(&self, document: Rc<Document>) -> Project {
        Project::new(self.workspace.project(&document.path), document)
    }

    /// The facts about the present text, or else about the last version that had no error.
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
