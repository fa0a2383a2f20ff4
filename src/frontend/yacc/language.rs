//! Whether a file's code is Rust or of C's family.
//!
//! Where a block of code ends depends on its language, and the language shows only in the code.
//! So a file is read as Rust first, and again as C if that fails or turns up signs of C.

use super::directives::{Class, Directive};
use super::literals::string_value;
use super::parser::parse;
use super::tokens::Kind;
use super::tree::{Node, NodeKind, Tree};
use crate::diagnostics::{Diagnostics, FileId};
use crate::frontend::code::{Evidence, Language};
use crate::options::Purpose;
use crate::support::collect::CollectVec;

/// The better reading of the file, with its errors.
pub fn choose(text: &str, file: FileId, purpose: Purpose) -> (Tree, Diagnostics) {
    let read = |language| {
        let (mut tree, problems) = parse(text, file, language);
        tree.evidence = evidence(&tree, text, purpose);
        (tree, problems)
    };
    let (rust, problems) = read(Language::Rust);
    if rust.has_errors || rust.evidence.foreign().is_some() {
        let (c, problems) = read(Language::C);
        let is_foreign = c.evidence.foreign().is_some() && !rust.evidence.is_rust();
        let prefer_c = match c.has_errors {
            true => is_foreign && rust.has_errors,
            false => is_foreign || purpose != Purpose::Rust,
        };
        if prefer_c {
            return (c, problems);
        }
    }
    (rust, problems)
}

/// What is left out of the generated Rust may stay as it was in C, so it does not count there.
fn evidence(tree: &Tree, text: &str, purpose: Purpose) -> Evidence {
    let is_left_out = |node: &Node| purpose == Purpose::Rust && is_ignored(*node, text);
    let left_out = tree.root().children().filter(is_left_out).map(Node::range).collect_vec();
    let mut evidence = Evidence::default();
    let mut has_code = false;
    for token in &tree.tokens {
        let start = token.inner().start;
        let next = left_out.get(left_out.partition_point(|range| range.end <= start));
        if next.is_some_and(|range| range.contains(&start)) {
            continue;
        }
        match token.kind {
            Kind::Code | Kind::Prologue | Kind::Predicate | Kind::Epilogue => {
                evidence.examine(&text[token.inner()], tree.span(token.inner()), tree.language);
                has_code |= token.kind == Kind::Code;
            }
            Kind::Tag => evidence.examine_type(&text[token.inner()], tree.span(token.inner())),
            _ => {}
        }
    }
    for node in tree.root().children().filter(|node| !is_left_out(node)) {
        let NodeKind::Declaration(directive) = node.kind() else { continue };
        for token in node.tokens() {
            let (inner, span) = (&text[token.inner()], tree.span(token.inner()));
            match (directive, token.kind) {
                (Directive::Union | Directive::Param | Directive::LexParam, Kind::Code) => {
                    evidence.examine_fields(inner, span)
                }
                (Directive::Language, Kind::String) if has_code => {
                    if matches!(&*string_value(inner).to_lowercase(), "c" | "c++" | "d" | "java") {
                        evidence.add_foreign(span);
                    }
                }
                _ => {}
            }
        }
    }
    evidence
}

fn is_ignored(node: Node, text: &str) -> bool {
    match node.kind() {
        NodeKind::Declaration(Directive::Define) => {
            !node.tokens().any(|token| matches!(&text[token.inner()], "api.value.type" | "stype"))
        }
        NodeKind::Declaration(directive) => matches!(
            directive,
            Directive::Ignored(_)
                | Directive::Language
                | Directive::LexParam
                | Directive::Symbols(Class::Mention)
        ),
        _ => false,
    }
}
