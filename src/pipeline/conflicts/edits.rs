//! A proposal of precedences as edits of the grammar's text.

use crate::analysis::conflicts::advice::Proposal;
use crate::diagnostics::{FileId, Fix, Sources, Span};
use crate::frontend::yacc::{Kind, NodeKind, Part, Token, Tree};
use crate::grammar::{Associativity, Grammar, Precedence};
use crate::support::distinct;

/// Adds the edits to `fix`. `None` if one of their places is in no file.
pub fn edits(
    mut fix: Fix,
    proposal: &Proposal,
    grammar: &Grammar,
    parts: &[Part],
    sources: &Sources,
) -> Option<Fix> {
    let declaration = |level: Precedence| Declaration::at(level.span, parts);
    for &(level, associativity) in &proposal.associativities {
        let Declaration { tree, first, .. } = declaration(level)?;
        fix = fix.replace(tree.span(first.range()), directive(associativity));
    }
    for (level, name) in &proposal.joins {
        let Declaration { tree, last_symbol_end, .. } = declaration(*level)?;
        fix = fix.insert(tree.file, last_symbol_end, format!(" {name}"));
    }
    let levels = grammar.tokens().filter_map(|token| grammar.symbols[token].precedence);
    let lowest = levels.min_by_key(|level| level.level);
    for level in &proposal.levels {
        let line = format!("{} {}", directive(level.associativity), level.names.join(" "));
        let (file, offset, text) = match (level.after, lowest) {
            (Some(after), _) => declaration(after)?.line_after(&line, sources),
            (None, Some(lowest)) => {
                let Declaration { tree, first, .. } = declaration(lowest)?;
                line_before(tree.file, first.start, &line, sources)
            }
            (None, None) => {
                // A file that only includes others may have no `%%`.
                let mut trees = parts.iter().map(|part| &part.tree);
                let (main, separator) =
                    trees.find_map(|tree| Some((tree, tree.root().token(Kind::Separator)?)))?;
                let head = sources.files[main.file].text[..separator.start].trim_end();
                // Blank lines before the `%%` stay where they are.
                let blank = sources.files[main.file].text[head.len()..separator.start].find('\n');
                let offset = blank.filter(|_| !head.is_empty()).map(|at| head.len() + at + 1);
                line_before(main.file, offset.unwrap_or(separator.start), &line, sources)
            }
        };
        fix = fix.insert(file, offset, text);
    }
    // The copies that `%inline` makes of a rule share its text, and one `%prec` serves them all.
    let precs = proposal.precs.iter().map(|(rule, name)| (grammar.rules[*rule].span, name));
    for (span, name) in distinct(precs) {
        let tree = &parts.iter().find(|part| part.tree.file == span.file)?.tree;
        // The `[name]` of the last symbol has to stay next to it.
        let rest = &tree.tokens[tree.tokens.partition_point(|it| it.start < span.end as usize)..];
        let label = rest.iter().find(|it| !it.kind.is_trivia()).filter(|it| it.kind == Kind::Label);
        let end = label.map_or(span.end as usize, |label| label.end);
        let is_word = |c: char| c.is_alphanumeric() || "_.-".contains(c);
        let gap = if sources.files[tree.file].text[end..].starts_with(is_word) { " " } else { "" };
        fix = fix.insert(tree.file, end, format!(" %prec {name}{gap}"));
    }
    Some(fix)
}

fn directive(associativity: Associativity) -> &'static str {
    match associativity {
        Associativity::Left => "%left",
        Associativity::Right => "%right",
        Associativity::NonAssoc => "%nonassoc",
        Associativity::Unspecified => "%precedence",
    }
}

/// A `%left` or one of its like.
struct Declaration<'a> {
    tree: &'a Tree,
    first: Token,
    last_symbol_end: usize,
    end: usize,
}

impl<'a> Declaration<'a> {
    /// The one that holds the symbol at `span`.
    fn at(span: Span, parts: &'a [Part]) -> Option<Self> {
        let tree = &parts.iter().find(|part| part.tree.file == span.file)?.tree;
        let node = tree.root().children().find(|it| it.range().contains(&(span.start as usize)))?;
        let last_symbol = node.children().filter(|it| it.kind() == NodeKind::Declared).last()?;
        let (first, end) = (node.first_token(), node.range().end);
        Some(Self { tree, first, last_symbol_end: last_symbol.range().end, end })
    }

    /// The insertion of a line under this one's, past a `;` and the comments that end there.
    fn line_after(&self, line: &str, sources: &Sources) -> (FileId, usize, String) {
        let Tree { file, tokens, .. } = self.tree;
        let text = &sources.files[*file].text;
        let rest = tokens[tokens.partition_point(|token| token.start < self.end)..].iter();
        let line_end = rest
            .take_while(|token| token.kind.is_trivia() || token.kind == Kind::Mark(b';'))
            .filter(|token| token.kind == Kind::Space)
            .find_map(|token| Some(token.start + text[token.range()].find('\n')?));
        match line_end {
            Some(at) => {
                let indent = indent_before(text, self.first.start).unwrap_or_default();
                (*file, at + 1, format!("{indent}{line}\n"))
            }
            None => (*file, self.end, format!(" {line}")),
        }
    }
}

/// The insertion of a line in front of what stands at `offset`.
fn line_before(
    file: FileId,
    offset: usize,
    line: &str,
    sources: &Sources,
) -> (FileId, usize, String) {
    let indent = indent_before(&sources.files[file].text, offset);
    match indent {
        Some(indent) => (file, offset - indent.len(), format!("{indent}{line}\n")),
        None => (file, offset, format!("{line} ")),
    }
}

/// What stands before `offset` on its line, if that is blank.
fn indent_before(text: &str, offset: usize) -> Option<&str> {
    let before = &text[text[..offset].rfind('\n').map_or(0, |at| at + 1)..offset];
    before.trim().is_empty().then_some(before)
}
