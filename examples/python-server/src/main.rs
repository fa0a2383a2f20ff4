//! A small language server for Python. It shows syntax errors as one types, gives an outline, and
//! offers to remove an unused import. It speaks on standard input and output: see `neovim.lua`.

mod document;
mod imports;
mod outline;
mod removal;
mod python {
    include!(concat!(env!("OUT_DIR"), "/python.rs"));
}

use document::Document;
use lsp_server::{Connection, ErrorCode, Message, Notification, Request, Response};
use lsp_types as lsp;
use serde_json::{Value, from_value, json};
use std::collections::HashMap;

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

/// The open files, by their URIs.
#[derive(Default)]
struct Server {
    documents: HashMap<String, Document>,
}

fn main() -> Result<()> {
    let (connection, threads) = Connection::stdio();
    connection.initialize(json!({
        "textDocumentSync": lsp::TextDocumentSyncKind::INCREMENTAL,
        "documentSymbolProvider": true,
        "codeActionProvider": true,
    }))?;
    let mut server = Server::default();
    for message in &connection.receiver {
        match message {
            Message::Request(request) if connection.handle_shutdown(&request)? => break,
            Message::Request(request) => connection.sender.send(server.respond(request).into())?,
            Message::Notification(notification) => match server.update(notification) {
                Ok(Some(diagnostics)) => {
                    let method = "textDocument/publishDiagnostics".into();
                    connection.sender.send(Notification::new(method, diagnostics).into())?;
                }
                Ok(None) => {}
                Err(error) => eprintln!("{error}"),
            },
            Message::Response(_) => {}
        }
    }
    drop(connection);
    Ok(threads.join()?)
}

impl Server {
    /// Follows what the editor does to a file, and gives that file's new diagnostics.
    fn update(&mut self, message: Notification) -> Result<Option<lsp::PublishDiagnosticsParams>> {
        let (uri, version) = match &*message.method {
            "textDocument/didOpen" => {
                let lsp::DidOpenTextDocumentParams { text_document } = from_value(message.params)?;
                let lsp::TextDocumentItem { uri, version, text, .. } = text_document;
                self.documents.insert(uri.to_string(), Document::new(text));
                (uri, Some(version))
            }
            "textDocument/didChange" => {
                let params: lsp::DidChangeTextDocumentParams = from_value(message.params)?;
                let document = self.document(&params.text_document.uri)?;
                params.content_changes.iter().for_each(|it| document.change(it.range, &it.text));
                (params.text_document.uri, Some(params.text_document.version))
            }
            "textDocument/didClose" => {
                let lsp::DidCloseTextDocumentParams { text_document } = from_value(message.params)?;
                self.documents.remove(text_document.uri.as_str());
                (text_document.uri, None)
            }
            _ => return Ok(None),
        };
        let diagnostics = self.documents.get(uri.as_str()).map(diagnostics).unwrap_or_default();
        Ok(Some(lsp::PublishDiagnosticsParams { uri, diagnostics, version }))
    }

    fn respond(&mut self, Request { id, method, params }: Request) -> Response {
        let answer = match &*method {
            "textDocument/documentSymbol" => self.symbols(params),
            "textDocument/codeAction" => self.fixes(params),
            _ => return Response::new_err(id, ErrorCode::MethodNotFound as i32, method),
        };
        match answer {
            Ok(answer) => Response::new_ok(id, answer),
            Err(error) => Response::new_err(id, ErrorCode::InvalidParams as i32, error.to_string()),
        }
    }

    fn document(&mut self, uri: &lsp::Uri) -> Result<&mut Document> {
        Ok(self.documents.get_mut(uri.as_str()).ok_or("this file is not open")?)
    }

    fn symbols(&mut self, params: Value) -> Result<Value> {
        let params: lsp::DocumentSymbolParams = from_value(params)?;
        Ok(json!(outline::symbols(self.document(&params.text_document.uri)?)))
    }

    /// A fix for each unused import on the lines that the editor asks about.
    fn fixes(&mut self, params: Value) -> Result<Value> {
        let lsp::CodeActionParams { text_document, range, .. } = from_value(params)?;
        let document = &*self.document(&text_document.uri)?;
        let (places, mut fixes) = (document.places(), Vec::new());
        for import in imports::unused(document) {
            let own = places.range(import.item.span());
            if own.start.line <= range.end.line && range.start.line <= own.end.line {
                let edit = document.edit_to(&removal::without(&import, &document.text)?);
                fixes.push(json!({
                    "title": format!("Remove the import of `{}`", import.name),
                    "kind": lsp::CodeActionKind::QUICKFIX,
                    "edit": { "changes": { text_document.uri.as_str(): [edit] } },
                }));
            }
        }
        Ok(json!(fixes))
    }
}

fn diagnostics(document: &Document) -> Vec<lsp::Diagnostic> {
    let places = document.places();
    let errors = document.errors.iter().map(|error| {
        // The editor shows the place by itself.
        let (shown, (line, column)) = (error.to_string(), places.line_and_column(error.span()));
        lsp::Diagnostic {
            range: places.range(error.span()),
            severity: Some(lsp::DiagnosticSeverity::ERROR),
            message: shown.strip_prefix(&format!("{line}:{column}: ")).unwrap_or(&shown).into(),
            ..Default::default()
        }
    });
    let unused = imports::unused(document).into_iter().map(|import| lsp::Diagnostic {
        range: places.range(import.item.span()),
        severity: Some(lsp::DiagnosticSeverity::WARNING),
        message: format!("`{}` is imported and never used", import.name),
        tags: Some(vec![lsp::DiagnosticTag::UNNECESSARY]),
        ..Default::default()
    });
    errors.chain(unused).collect()
}
