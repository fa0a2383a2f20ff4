//! Semantic tokens: what highlighting by patterns cannot know, such as which names are tokens.
//!
//! Code is left to the editor's own highlighting, except for the grammar's names in it.

use super::names::Project;
use crate::frontend::flex;
use crate::frontend::yacc::{Kind, definition_uses};
use crate::lsp::document::Document;
use crate::lsp::index::{Namespace, Role};
use crate::lsp::syntax::Syntax;
use lsp_types::{
    SemanticToken, SemanticTokenModifier, SemanticTokenType, SemanticTokens, SemanticTokensLegend,
};
use std::ops::Range;

/// In the order of the legend.
#[derive(Clone, Copy)]
enum Class {
    Token,
    Nonterminal,
    Local,
    Reference,
    Definition,
    Condition,
    Directive,
    Type,
    Literal,
    Pattern,
    Number,
    Comment,
    Operator,
}

/// A token, and whether it is a definition.
type Found = (Range<usize>, Class, bool);

pub fn legend() -> SemanticTokensLegend {
    use SemanticTokenType as T;
    #[rustfmt::skip]
    let token_types = vec![
        T::ENUM_MEMBER, T::FUNCTION, T::PARAMETER, T::VARIABLE, T::MACRO, T::NAMESPACE, T::KEYWORD,
        T::TYPE, T::STRING, T::REGEXP, T::NUMBER, T::COMMENT, T::OPERATOR,
    ];
    SemanticTokensLegend { token_types, token_modifiers: vec![SemanticTokenModifier::DEFINITION] }
}

pub fn tokens(project: &Project) -> SemanticTokens {
    let document = &*project.document;
    let index = document.index();
    let mut found = lexical(document.syntax());
    found = found.into_iter().flat_map(|token| around_names(token, document)).collect();
    found.extend(index.references.iter().map(|one| (one.range.clone(), Class::Reference, false)));
    for mention in &index.mentions {
        let class = match project.resolve(document, mention) {
            Some((Namespace::Symbol, name)) if project.is_token(name) => Class::Token,
            Some((Namespace::Symbol, name)) if project.is_nonterminal(name) => Class::Nonterminal,
            Some((Namespace::Skipped, _)) => Class::Token,
            Some((Namespace::Template, _)) => Class::Nonterminal,
            Some((Namespace::Local(_), _)) => Class::Local,
            Some((Namespace::Definition, _)) => Class::Definition,
            Some((Namespace::Condition, _)) => Class::Condition,
            _ => continue,
        };
        found.push((mention.range.clone(), class, mention.role <= Role::DeclaresToken));
    }
    // The protocol allows no overlap, and no token of several lines. The outer and earlier wins.
    found.sort_by_key(|token| token.0.start);
    found.dedup_by(|later, kept| later.0.start < kept.0.end);
    let mut data = Vec::with_capacity(found.len());
    let mut last = lsp_types::Position::default();
    for (range, class, is_definition) in found {
        let mut start = range.start;
        for line in document.slice(&range).split('\n') {
            let place = document.range(&(start..start + line.len()));
            start += line.len() + 1;
            if line.is_empty() {
                continue;
            }
            let delta_line = place.start.line - last.line;
            data.push(SemanticToken {
                delta_line,
                delta_start: place.start.character
                    - if delta_line == 0 { last.character } else { 0 },
                length: place.end.character - place.start.character,
                token_type: class as u32,
                token_modifiers_bitset: is_definition.into(),
            });
            last = place.start;
        }
    }
    SemanticTokens { result_id: None, data }
}

/// A `/regex/` as the pieces between the names of `%pattern`s in it, and any other token as it is.
fn around_names((range, class, is_definition): Found, document: &Document) -> Vec<Found> {
    let (mut pieces, mut start) = (Vec::new(), range.start);
    if matches!(class, Class::Pattern) && !document.is_scanner() {
        for name in definition_uses(document.slice(&range)) {
            pieces.push((start..range.start + name.start, class, false));
            start = range.start + name.end;
        }
    }
    pieces.push((start..range.end, class, is_definition));
    pieces
}

/// The tokens whose class the syntax tree shows, without resolving any name.
fn lexical(syntax: &Syntax) -> Vec<Found> {
    match syntax {
        Syntax::Grammar(tree) => Vec::from_iter(tree.tokens.iter().filter_map(|token| {
            let (range, class) = match token.kind {
                Kind::Comment => (token.range(), Class::Comment),
                Kind::Directive(_) | Kind::Separator => (token.range(), Class::Directive),
                Kind::Epilogue => (token.start..token.inner().start, Class::Directive),
                Kind::Character(_) | Kind::String => (token.inner(), Class::Literal),
                Kind::Integer(_) => (token.range(), Class::Number),
                Kind::Tag => (token.inner(), Class::Type),
                Kind::Regex => (token.range(), Class::Pattern),
                Kind::Mark(b':' | b'|' | b'?' | b'*' | b'+') => (token.range(), Class::Operator),
                _ => return None,
            };
            Some((range, class, false))
        })),
        Syntax::Scanner(tree) => Vec::from_iter(tree.root().leaves().filter_map(|leaf| {
            use flex::Kind::*;
            let class = match leaf.kind() {
                Comment => Class::Comment,
                Directive | Separator | EndOfFile => Class::Directive,
                Type => Class::Type,
                PatternText => Class::Pattern,
                OptionName | FieldName => Class::Reference,
                OptionValue => Class::Literal,
                Bar => Class::Operator,
                _ => return None,
            };
            Some((leaf.range(), class, false))
        })),
    }
}
