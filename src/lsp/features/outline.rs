//! The outline of a file, and what can be folded.

use crate::diagnostics::excerpt;
use crate::frontend::flex;
use crate::frontend::yacc::{Class, Directive, Kind, NodeKind, Tree};
use crate::lsp::client::Client;
use crate::lsp::document::Document;
use crate::lsp::syntax::Syntax;
use lsp_types::{
    DocumentSymbol, DocumentSymbolResponse, FoldingRange, FoldingRangeKind, SymbolInformation,
    SymbolKind,
};
use std::ops::Range;

struct Entry {
    kind: SymbolKind,
    name: Range<usize>,
    whole: Range<usize>,
    detail: Option<Range<usize>>,
}

#[allow(deprecated)] // The protocol's types have a field of that name, which must be given.
pub fn symbols(document: &Document, client: &Client) -> DocumentSymbolResponse {
    let entries = match document.syntax() {
        Syntax::Grammar(tree) => of_grammar(tree),
        Syntax::Scanner(tree) => of_scanner(tree),
    };
    // Editors refuse a blank name.
    let entries =
        entries.into_iter().filter(|entry| !document.slice(&entry.name).trim().is_empty());
    let name = |entry: &Entry| excerpt(document.slice(&entry.name).trim());
    if client.has_nested_outline {
        return DocumentSymbolResponse::Nested(Vec::from_iter(entries.map(|entry| {
            DocumentSymbol {
                name: name(&entry),
                detail: entry.detail.map(|detail| excerpt(document.slice(&detail))),
                kind: client.symbol_kind(entry.kind),
                tags: None,
                deprecated: None,
                range: document.range(&entry.whole),
                selection_range: document.range(&entry.name),
                children: None,
            }
        })));
    }
    DocumentSymbolResponse::Flat(Vec::from_iter(entries.map(|entry| SymbolInformation {
        name: name(&entry),
        kind: client.symbol_kind(entry.kind),
        tags: None,
        deprecated: None,
        location: document.location(&entry.whole),
        container_name: None,
    })))
}

fn of_grammar(tree: &Tree) -> Vec<Entry> {
    let mut entries = Vec::new();
    for node in tree.root().children() {
        match node.kind() {
            NodeKind::Rule | NodeKind::Template => {
                entries.extend(node.token(Kind::Identifier).map(|name| Entry {
                    kind: SymbolKind::FUNCTION,
                    name: name.range(),
                    whole: node.range(),
                    detail: node.token(Kind::Tag).map(|tag| tag.inner()),
                }))
            }
            NodeKind::Declaration(Directive::Pattern) => {
                let operands = Vec::from_iter(node.tokens().skip(1));
                entries.extend(operands.chunks_exact(2).map(|pair| Entry {
                    kind: SymbolKind::CONSTANT,
                    name: pair[0].range(),
                    whole: pair[0].start..pair[1].end,
                    detail: Some(pair[1].inner()),
                }))
            }
            NodeKind::Declaration(Directive::Symbols(Class::Token)) => {
                entries.extend(node.children().map(|declared| {
                    Entry {
                        kind: SymbolKind::ENUM_MEMBER,
                        name: declared.first_token().range(),
                        whole: declared.range(),
                        detail: declared
                            .tokens()
                            .skip(1)
                            .find(|it| it.kind == Kind::String)
                            .map(|it| it.inner()),
                    }
                }))
            }
            _ => {}
        }
    }
    entries
}

fn of_scanner(tree: &flex::Tree) -> Vec<Entry> {
    use flex::Kind::*;
    let entries = tree.root().descendants().filter_map(|node| {
        let part = |kind| node.child(kind).map(|child| child.range());
        let (kind, name, detail) = match node.kind() {
            Definition => (SymbolKind::CONSTANT, part(DefinitionName)?, part(Pattern)),
            ConditionName => (SymbolKind::NAMESPACE, node.range(), None),
            TokenName => (SymbolKind::ENUM_MEMBER, node.range(), None),
            Field => (SymbolKind::FIELD, part(FieldName)?, part(Type)),
            Rule => (SymbolKind::FUNCTION, part(Pattern).or(part(EndOfFile))?, part(ConditionList)),
            _ => return None,
        };
        Some(Entry { kind, name, whole: node.range(), detail })
    });
    entries.collect()
}

pub fn folds(document: &Document) -> Vec<FoldingRange> {
    let (mut regions, mut comments) = (Vec::new(), Vec::new());
    match document.syntax() {
        Syntax::Grammar(tree) => {
            regions.extend(tree.root().children().map(|node| node.range()));
            for token in &tree.tokens {
                match token.kind {
                    Kind::Code | Kind::Predicate | Kind::Epilogue => regions.push(token.range()),
                    Kind::Comment => comments.push(token.range()),
                    _ => {}
                }
            }
        }
        Syntax::Scanner(tree) => {
            use flex::Kind::*;
            for node in tree.root().descendants() {
                match node.kind() {
                    Block | Scope | Rule | Epilogue => regions.push(node.range()),
                    Comment => comments.push(node.range()),
                    _ => {}
                }
            }
        }
    }
    // Comments on lines that follow each other fold as one.
    comments.dedup_by(|next, run| {
        let between = &document.text[run.end..next.start];
        let joins = between.trim().is_empty() && between.matches('\n').count() == 1;
        if joins {
            run.end = next.end;
        }
        joins
    });
    let comments = comments.into_iter().map(|range| (range, Some(FoldingRangeKind::Comment)));
    let all = regions.into_iter().map(|range| (range, None)).chain(comments);
    let mut folds = Vec::from_iter(all.filter_map(|(range, kind)| {
        let text = document.slice(&range);
        let (start, end) =
            (range.end - text.trim_start().len(), range.start + text.trim_end().len());
        let [start_line, end_line] = [start, end].map(|at| document.lines.line(at) as u32);
        (start_line < end_line).then(|| FoldingRange {
            start_line,
            end_line,
            kind,
            ..Default::default()
        })
    }));
    // A line can begin one fold, and the longest serves best.
    folds.sort_by_key(|fold| (fold.start_line, std::cmp::Reverse(fold.end_line)));
    folds.dedup_by_key(|fold| fold.start_line);
    folds
}
