//! What the client has said that it understands, and the functions that fit answers to it.

use super::lines::Encoding;
use lsp_types::{
    CodeAction, CodeActionOrCommand, Command, CompletionItem, CompletionItemKind, DocumentChanges,
    Documentation, OneOf, OptionalVersionedTextDocumentIdentifier, SymbolKind, TextDocumentEdit,
    TextEdit, Uri, WorkspaceEdit,
};
use serde_json::{Value, json};
use std::collections::BTreeMap;
use std::path::PathBuf;

/// The command by which a client that takes no edit in a code action has the server make it.
pub const APPLY_FIX: &str = "lrgen.applyFix";

pub type Edits = BTreeMap<PathBuf, FileEdits>;

pub struct FileEdits {
    pub uri: Uri,
    /// The version of the text, if the editor has it open.
    pub version: Option<i32>,
    pub edits: Vec<TextEdit>,
}

pub struct Client {
    pub encoding: Encoding,
    pub has_nested_outline: bool,
    pub has_markdown_hover: bool,
    pub has_related_information: bool,
    pub prepares_rename: bool,
    pub watches_files: bool,
    pub fixes: Fixes,
    has_markdown_completion: bool,
    has_preferred_fixes: bool,
    has_versioned_edits: bool,
    /// By the protocol, a client that lists the kinds it knows also accepts unknown ones.
    takes_any_symbol_kind: bool,
    takes_any_completion_kind: bool,
}

/// The form in which a fix can be offered.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Fixes {
    Literals,
    Commands,
    None,
}

impl Client {
    /// The capabilities are read as plain JSON, since a later version of the protocol may add
    /// values to any enumeration.
    pub fn new(capabilities: &Value) -> Self {
        let at = |path: &str| path.split('.').fold(capabilities, |value, key| &value[key]);
        let is_on = |path| *at(path) == true;
        let lists =
            |path, item| at(path).as_array().is_some_and(|all| all.contains(&Value::from(item)));
        let has_utf8 = lists("general.positionEncodings", "utf-8");
        Self {
            encoding: if has_utf8 { Encoding::Utf8 } else { Encoding::Utf16 },
            has_nested_outline: is_on(
                "textDocument.documentSymbol.hierarchicalDocumentSymbolSupport",
            ),
            has_markdown_hover: lists("textDocument.hover.contentFormat", "markdown"),
            has_related_information: is_on("textDocument.publishDiagnostics.relatedInformation"),
            prepares_rename: is_on("textDocument.rename.prepareSupport"),
            watches_files: is_on("workspace.didChangeWatchedFiles.dynamicRegistration"),
            fixes: if at("textDocument.codeAction.codeActionLiteralSupport").is_object() {
                Fixes::Literals
            } else if is_on("workspace.applyEdit") {
                Fixes::Commands
            } else {
                Fixes::None
            },
            has_markdown_completion: lists(
                "textDocument.completion.completionItem.documentationFormat",
                "markdown",
            ),
            has_preferred_fixes: is_on("textDocument.codeAction.isPreferredSupport"),
            has_versioned_edits: is_on("workspace.workspaceEdit.documentChanges"),
            takes_any_symbol_kind: at("textDocument.documentSymbol.symbolKind.valueSet").is_array(),
            takes_any_completion_kind: at("textDocument.completion.completionItemKind.valueSet")
                .is_array(),
        }
    }

    /// With versions, the editor can refuse edits to a text that has changed since.
    pub fn workspace_edit(&self, edits: Edits) -> WorkspaceEdit {
        if !self.has_versioned_edits {
            return WorkspaceEdit::new(edits.into_values().map(|it| (it.uri, it.edits)).collect());
        }
        let files = edits.into_values().map(|FileEdits { uri, version, edits }| TextDocumentEdit {
            text_document: OptionalVersionedTextDocumentIdentifier { uri, version },
            edits: edits.into_iter().map(OneOf::Left).collect(),
        });
        WorkspaceEdit {
            document_changes: Some(DocumentChanges::Edits(files.collect())),
            ..WorkspaceEdit::default()
        }
    }

    pub fn code_action(&self, mut action: CodeAction) -> Option<CodeActionOrCommand> {
        action.is_preferred = action.is_preferred.filter(|_| self.has_preferred_fixes);
        match self.fixes {
            Fixes::Literals => Some(action.into()),
            Fixes::Commands => {
                let arguments = vec![json!(action.edit)];
                Some(Command::new(action.title, APPLY_FIX.into(), Some(arguments)).into())
            }
            Fixes::None => None,
        }
    }

    /// Every client knows the kinds up to `ARRAY`, which the protocol's first version had.
    pub fn symbol_kind(&self, kind: SymbolKind) -> SymbolKind {
        match kind {
            SymbolKind::ENUM_MEMBER if !self.takes_any_symbol_kind => SymbolKind::CONSTANT,
            _ => kind,
        }
    }

    /// Every client knows the kinds up to `REFERENCE`.
    pub fn completion(&self, mut item: CompletionItem) -> CompletionItem {
        use CompletionItemKind as Kind;
        item.kind = item.kind.map(|kind| match kind {
            _ if self.takes_any_completion_kind => kind,
            Kind::ENUM_MEMBER | Kind::CONSTANT => Kind::VALUE,
            Kind::TYPE_PARAMETER => Kind::VARIABLE,
            _ => kind,
        });
        item.documentation = item.documentation.map(|text| match text {
            // These sentences have no markup but backticks, which read well as quotes.
            Documentation::MarkupContent(content) if !self.has_markdown_completion => {
                Documentation::String(content.value)
            }
            _ => text,
        });
        item
    }
}
