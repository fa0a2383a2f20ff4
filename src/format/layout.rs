//! The style: what goes before each token of the tree.
//!
//! ```yacc
//! expr <i32>
//!     : expr '+' expr     { $1 + $3 }
//!     | NUM
//!     ;
//! ```

use super::printer::{Gap, Printer};
use crate::frontend::yacc::{Element, Kind, Node, NodeKind, Token, Tree};

/// The indentation of `:`, `|` and `;`, and of the later lines of a declaration.
const INDENT: usize = 4;
/// The indentation of the later lines of a right side. Each open parenthesis adds as much as `: `
/// does.
const ITEMS: usize = INDENT + 2;
/// The indentation of a last action, or of a pattern's block, that has a line of its own.
const ACTION: usize = 2 * INDENT;

pub fn lay_out<'a>(tree: &'a Tree, text: &'a str) -> Printer<'a> {
    let mut out = Printer::new(tree, text);
    // Whether a blank line must follow the last item, and whether that was a declaration.
    let (mut is_apart, mut is_declaration) = (false, false);
    for element in tree.root().elements() {
        let gap = if is_apart { Gap::Paragraph } else { Gap::Line };
        (is_apart, is_declaration) = match element {
            Element::Node(node) if matches!(node.kind(), NodeKind::Declaration(_)) => {
                declaration(&mut out, node, gap);
                (false, true)
            }
            Element::Node(node) => {
                rule(&mut out, node);
                (true, false)
            }
            Element::Token(token) => match token.kind {
                // Bison wants one after a declaration among the rules.
                Kind::Mark(b';') if is_declaration => {
                    out.token(token, Gap::None, 0);
                    (false, false)
                }
                Kind::Separator | Kind::Epilogue => {
                    out.token(token, Gap::Paragraph, 0);
                    (true, false)
                }
                Kind::End => {
                    out.token(token, gap, 0);
                    continue;
                }
                _ => continue,
            },
        };
    }
    out
}

fn significant(node: Node) -> impl Iterator<Item = Element> {
    node.elements().filter(|one| !matches!(one, Element::Token(token) if token.kind.is_trivia()))
}

fn declaration(out: &mut Printer, node: Node, gap: Gap) {
    let mut last = node.first_token();
    out.token(last, gap, 0);
    for element in significant(node).skip(1) {
        match element {
            // As in `%name-prefix="yy"`.
            Element::Token(token) if [last.kind, token.kind].contains(&Kind::Mark(b'=')) => {
                out.token(token, Gap::None, INDENT);
                last = token;
            }
            Element::Token(token) => {
                operand(out, token, Gap::AsWritten, INDENT);
                last = token;
            }
            Element::Node(declared) => {
                // The first symbol stays with its directive or type, however long it is.
                let is_first = matches!(last.kind, Kind::Directive(_) | Kind::Tag);
                let mut gap =
                    if is_first { Gap::AsWritten } else { Gap::Fill(out.flat_width(declared)) };
                for token in declared.tokens() {
                    let indent = if token.kind == Kind::Code { ACTION } else { INDENT };
                    operand(out, token, std::mem::replace(&mut gap, Gap::AsWritten), indent);
                }
                last = declared.first_token();
            }
        }
    }
}

fn operand(out: &mut Printer, token: Token, gap: Gap, indent: usize) {
    match token.kind {
        Kind::Code if out.is_tall(token) => out.token(token, Gap::Block(token), indent),
        _ => out.token(token, gap, indent),
    }
}

/// A rule or a `%rule`. Its own semicolons give way to one at the end.
fn rule(out: &mut Printer, node: Node) {
    let (mut last, mut semicolon) = (None, None);
    for element in significant(node) {
        match element {
            Element::Node(alternative) => {
                right_side(out, alternative);
                semicolon = None;
            }
            Element::Token(token) if token.kind == Kind::Mark(b';') => {
                semicolon = semicolon.or(Some(token))
            }
            Element::Token(token) => {
                let gap = match (last, token.kind) {
                    (None, _) => Gap::Paragraph,
                    (Some(Kind::Mark(b'(')), _) | (_, Kind::Label | Kind::Mark(_)) => Gap::None,
                    _ => Gap::Space,
                };
                out.token(token, gap, if last.is_none() { 0 } else { INDENT });
                last = Some(token.kind);
            }
        }
    }
    match semicolon {
        Some(token) => out.token(token, Gap::NextLine, INDENT),
        None => out.add_semicolon(INDENT),
    }
    out.align_actions(ACTION);
}

fn right_side(out: &mut Printer, node: Node) {
    let opener = node.first_token();
    let gap = if opener.kind == Kind::Mark(b':') { Gap::NextLine } else { Gap::Line };
    out.token(opener, gap, INDENT);
    let last = node.children().filter(|item| !matches!(item.kind(), NodeKind::Annotation(_)));
    let last = last.last().filter(|item| item.kind() == NodeKind::Action);
    let last = last.map(|action| action.first_token().start);
    let mut is_past_action = false;
    for (index, element) in significant(node).skip(1).enumerate() {
        match element {
            Element::Token(label) => out.token(label, Gap::None, ITEMS),
            Element::Node(action) if Some(action.first_token().start) == last => {
                item(out, action, Gap::Action, ACTION);
                is_past_action = true;
            }
            Element::Node(child) if index == 0 || is_past_action => {
                item(out, child, Gap::Space, ITEMS)
            }
            Element::Node(child) => item(out, child, Gap::Fill(out.flat_width(child)), ITEMS),
        }
    }
}

/// An item, or a part of one, with `gap` before its first token.
fn item(out: &mut Printer, node: Node, mut gap: Gap, indent: usize) {
    let kind = node.kind();
    if kind == NodeKind::Action
        && let Some(block) = node.tokens().last().filter(|&block| out.is_tall(block))
    {
        gap = Gap::Block(block);
    }
    let mut last = None;
    for element in significant(node) {
        let first = match element {
            Element::Node(child) => child.first_token(),
            Element::Token(token) => token,
        };
        let gap = match (last, first.kind, element) {
            (None, ..) => gap,
            (_, Kind::Mark(b'|'), _) => Gap::AsWritten,
            (Some(Kind::Mark(b'|' | b',' | b'=')), ..) => Gap::Space,
            (_, Kind::Label, _) | (Some(Kind::Mark(b'(')), ..) => Gap::None,
            (.., Element::Node(child)) if kind == NodeKind::Alternative => {
                Gap::Fill(out.flat_width(child))
            }
            _ if matches!(kind, NodeKind::Annotation(_)) => Gap::Space,
            _ => Gap::None,
        };
        let inner = if kind == NodeKind::Alternative && last.is_some() { 2 } else { 0 };
        last = Some(match element {
            Element::Node(child) => {
                item(out, child, gap, indent + inner);
                Kind::Identifier
            }
            Element::Token(token) => {
                out.token(token, gap, indent);
                token.kind
            }
        });
    }
}
