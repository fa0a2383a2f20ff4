//! One grammar from a file and those that it includes.
//!
//! An included file's declarations stand where its first `%include` does, since their order ranks
//! the precedences. Its rules follow those of the file that includes it, so that the first rule
//! of all is the main file's.

use super::damage::Damage;
use super::directives::Directive;
use super::lower::Lowering;
use super::syntax::{Declaration, File};
use super::tokens::Kind;
use super::tree::{Element, NodeKind, Tree};
use crate::diagnostics::{Diagnostic, Diagnostics, Failed, FileId, Span};
use crate::frontend::code::Language;
use crate::support::collect::{CollectVec, PushAll};
use crate::support::distinct;

/// One file of a grammar.
pub struct Part {
    pub tree: Tree,
    /// The place of each `%include`'s string that brought in a new file, and that file's index.
    pub included: Vec<(Span, usize)>,
}

/// The path in each `%include` or each `%lexer`, with its place.
pub fn paths(tree: &Tree, source: &str, directive: Directive) -> Vec<(String, Span)> {
    let nodes = tree.root().children();
    let nodes = nodes.filter(|node| node.kind() == NodeKind::Declaration(directive));
    nodes.filter_map(|node| Lowering { tree, source }.string(node)).collect_vec()
}

/// The typed syntax of a grammar. The first part is its main file.
pub fn lower<'a>(
    parts: &[Part],
    text_of: &dyn Fn(FileId) -> &'a str,
    diagnostics: &mut Diagnostics,
) -> Result<File<'a>, Failed> {
    let mut file = join(&parts[0].tree, &parts[0].included, parts, text_of);
    let trees = parts.iter().map(|part| (&part.tree, text_of(part.tree.file))).collect_vec();
    file.damage = Damage::of(&trees);
    let (main, source) = trees[0];
    if file.rules.is_empty() && main.file != Span::NOWHERE.file {
        if file.damage.is_none() {
            let end = source.trim_end().len();
            let separator = main.root().token(Kind::Separator);
            let error = Diagnostic::error("the grammar has no rules")
                .at(main.span(separator.map_or(end..end, |token| token.range())), "")
                .help("rules such as `list: %empty | list item ;` follow a line with `%%`");
            diagnostics.push(error);
        }
        return Err(Failed);
    }
    Ok(file)
}

/// The typed syntax of one file, whatever it includes or lacks.
#[cfg(feature = "cli")]
pub fn lower_alone<'a>(tree: &Tree, text: &'a str) -> File<'a> {
    join(tree, &[], &[], &|_| text)
}

fn join<'a>(
    tree: &Tree,
    included: &[(Span, usize)],
    parts: &[Part],
    text_of: &dyn Fn(FileId) -> &'a str,
) -> File<'a> {
    let lowering = Lowering { tree, source: text_of(tree.file) };
    let mut file = File {
        declarations: Vec::new(),
        rules: Vec::new(),
        templates: Vec::new(),
        epilogue: None,
        language: tree.language,
        foreign: tree.evidence.foreign(),
        damage: None,
        outline: Vec::new(),
    };
    let has_start = tree.root().children().any(|node| {
        matches!(node.kind(), NodeKind::Rule | NodeKind::Declaration(Directive::Start))
    });
    let (mut later_rules, mut later_places) = (Vec::new(), Vec::new());
    let mut included = included.iter().peekable();
    for element in tree.root().elements() {
        lowering.element(element, &mut file);
        let Element::Node(node) = element else { continue };
        file.outline.push(tree.span(node.range()));
        let is_here = |(span, _): &&(Span, usize)| node.range().contains(&(span.start as usize));
        let Some(&(_, index)) = included.next_if(is_here) else { continue };
        let mut part = join(&parts[index].tree, &parts[index].included, parts, text_of);
        // A part may have a `%start` so that it can be used alone.
        part.declarations.retain(|one| !(has_start && matches!(one, Declaration::Start(_))));
        file.declarations.append(&mut part.declarations);
        // The order of Rust's items does not matter.
        let epilogue = part.epilogue.map(|code| Declaration::Prologue { code, top: false });
        file.declarations.push_all(epilogue);
        file.templates.append(&mut part.templates);
        let heads = distinct(part.rules.iter().map(|rules| rules.lhs.span));
        for place in part.outline {
            let next = heads.get(
                heads.partition_point(|head| (head.file, head.start) < (place.file, place.start)),
            );
            let is_rule =
                next.is_some_and(|head| head.file == place.file && head.start < place.end);
            if is_rule { later_places.push(place) } else { file.outline.push(place) }
        }
        later_rules.append(&mut part.rules);
        file.foreign = file.foreign.or(part.foreign);
        if part.language == Language::C {
            file.language = Language::C;
        }
    }
    file.rules.append(&mut later_rules);
    file.outline.append(&mut later_places);
    file
}
