//! What the name under the cursor is.

use super::directives;
use super::names::{Meaning, Project};
use crate::diagnostics::excerpt;
use crate::frontend::flex;
use crate::frontend::yacc::{self, Kind, NodeKind};
use crate::grammar::resolve::editor;
use crate::grammar::{Associativity, SymbolId};
use crate::lsp::document::Document;
use crate::lsp::facts::Facts;
use crate::lsp::index::{Namespace, Slot};
use crate::lsp::syntax::Syntax;
use lsp_types::{Hover, HoverContents, MarkupContent, MarkupKind};
use std::ops::Range;

/// The most tokens of a FIRST set, and lines of a comment, that are shown.
const MAX_SHOWN: usize = 30;

/// The flag beside the `facts` says whether they describe the present text.
pub fn hover(
    project: &Project,
    facts: Option<(&Facts, bool)>,
    at: usize,
    is_markdown: bool,
) -> Option<Hover> {
    let document = &*project.document;
    let mut card = Card {
        project,
        facts: facts.map(|facts| facts.0),
        is_current: facts.is_some_and(|facts| facts.1),
        is_markdown,
        paragraphs: Vec::new(),
    };
    let range = if let Some((reference, slot)) = document.index().reference_at(at) {
        card.reference(document.slice(&reference.range), slot, reference.slot.is_none());
        reference.range.clone()
    } else if let Some((mention, meaning)) = project.at(at) {
        card.name(document.slice(&mention.range), &meaning)?;
        mention.range.clone()
    } else {
        let (range, text) = directive_at(document, at)?;
        card.paragraphs.push(text.into());
        range
    };
    let kind = if is_markdown { MarkupKind::Markdown } else { MarkupKind::PlainText };
    let content = MarkupContent { kind, value: card.paragraphs.join("\n\n") };
    Some(Hover { contents: HoverContents::Markup(content), range: Some(document.range(&range)) })
}

fn directive_at(document: &Document, at: usize) -> Option<(Range<usize>, &'static str)> {
    match document.syntax() {
        Syntax::Grammar(tree) => {
            let token = tree.tokens.iter().find(|token| token.range().contains(&at))?;
            let Kind::Directive(directive) = token.kind else { return None };
            Some((token.range(), directives::of_grammar(directive)?))
        }
        Syntax::Scanner(tree) => {
            let mut leaves = tree.root().leaves();
            let leaf = leaves
                .find(|leaf| leaf.kind() == flex::Kind::Directive && leaf.range().contains(&at))?;
            let known = directives::OF_SCANNER
                .iter()
                .find(|entry| entry.0 == document.slice(&leaf.range()));
            Some((leaf.range(), known?.1))
        }
    }
}

/// The paragraphs of a hover. Plain text keeps only the backticks of Markdown, as quotes.
struct Card<'a> {
    project: &'a Project,
    facts: Option<&'a Facts>,
    is_current: bool,
    is_markdown: bool,
    paragraphs: Vec<String>,
}

impl Card<'_> {
    fn block(&mut self, language: &str, text: &str) {
        if !self.is_markdown {
            return self.paragraphs.push(text.into());
        }
        let fence = "`".repeat(longest_ticks(text).max(2) + 1);
        self.paragraphs.push(format!("{fence}{language}\n{text}\n{fence}"));
    }

    fn reference(&mut self, written: &str, slot: &Slot, is_left: bool) {
        let document = &self.project.document;
        let item = document.slice(&slot.range);
        let by_place = self
            .facts
            .filter(|_| self.is_current)
            .and_then(|facts| facts.written_at(&document.path, &slot.range));
        let symbol = by_place.or_else(|| self.facts?.named(item));
        let ty = match (self.facts, symbol) {
            _ if written.starts_with('@') => Some("Span".into()),
            (Some(facts), Some(symbol)) if self.is_current => {
                Some(facts.type_of(symbol).unwrap_or("()".into()))
            }
            _ => self
                .type_of(item, symbol)
                .or(slot.tag.as_ref().map(|tag| document.slice(tag).into())),
        };
        self.block("rust", &ty.map_or(written.into(), |ty| format!("{written}: {ty}")));
        let what = if written.starts_with('@') { "span" } else { "value" };
        self.paragraphs.push(match (slot.is_action, is_left) {
            (true, _) => format!("The {what} of a mid-rule action."),
            (_, true) => format!("The {what} of the left side, {}.", code(&excerpt(item))),
            _ => format!("The {what} of {}.", code(&excerpt(item))),
        });
    }

    /// If the facts are out of date, a type that the present text declares wins over theirs.
    fn type_of(&self, name: &str, symbol: Option<SymbolId>) -> Option<String> {
        let known = self.facts.zip(symbol).and_then(|(facts, symbol)| facts.type_of(symbol));
        let declared = self.project.declared_type(name).map(String::from);
        if self.is_current { known.or(declared) } else { declared.or(known) }
    }

    fn name(&mut self, written: &str, meaning: &Meaning) -> Option<()> {
        let project = self.project;
        let definition = project.definitions(meaning).first().copied();
        match (&meaning.namespace, definition) {
            (Namespace::Symbol, _) => {
                self.symbol(&meaning.name, definition.map(|(file, it)| (file, it.range.start)))?
            }
            (&Namespace::Character(c), _) => {
                self.symbol(&yacc::character_name(c, written), None)?
            }
            (Namespace::Template, None) => {
                let rules = editor::built_in_rules();
                let (_, head) = rules.iter().find(|rule| rule.0 == meaning.name)?;
                self.block("yacc", &format!("%rule {head}"));
                self.paragraphs.push("Built in.".into());
            }
            // The line that defines it says it all.
            (_, definition) => {
                let (file, mention) = definition?;
                let line = file.slice(&file.lines.line_range(file.lines.line(mention.range.start)));
                self.block(if file.is_scanner() { "lex" } else { "yacc" }, &excerpt(line.trim()));
                if meaning.namespace == Namespace::Template {
                    self.comment(file, mention.range.start);
                }
            }
        }
        Some(())
    }

    fn symbol(&mut self, name: &str, definition: Option<(&Document, usize)>) -> Option<()> {
        let project = self.project;
        let id = self.facts.and_then(|facts| facts.named(name));
        let ty = self.type_of(name, id).map(|ty| format!(" <{ty}>")).unwrap_or_default();
        if project.is_nonterminal(name) {
            self.block("yacc", &format!("{name}{ty}"));
        } else if project.is_token(name) {
            let alias = project.alias_of(name).map(|alias| format!(" {alias}")).unwrap_or_default();
            self.block("yacc", &format!("%token{ty} {name}{alias}"));
        } else {
            return None;
        }
        definition.inspect(|&(file, at)| self.comment(file, at));
        let known = self.paragraphs.len();
        match self.facts.zip(id) {
            Some((facts, id)) if facts.spec.grammar.is_token(id) => self.token(facts, id),
            Some((facts, id)) => self.nonterminal(facts, id),
            None => {}
        }
        if self.paragraphs.len() > known && !self.is_current {
            let stress = if self.is_markdown { "*" } else { "" };
            self.paragraphs.push(format!("{stress}As of the last version without errors.{stress}"));
        }
        Some(())
    }

    fn token(&mut self, facts: &Facts, id: SymbolId) {
        for pattern in facts.spec.patterns.iter().filter(|pattern| pattern.token == Some(id)) {
            self.paragraphs.push(format!("Matches {}", code(&pattern.written())));
        }
        let symbols = &facts.spec.grammar.symbols;
        let Some(precedence) = symbols[id].precedence else { return };
        let levels = symbols.iter().filter_map(|symbol| Some(symbol.precedence?.level)).max();
        let grouping = match precedence.associativity {
            Associativity::Left => ", left-associative",
            Associativity::Right => ", right-associative",
            Associativity::NonAssoc => ", non-associative",
            Associativity::Unspecified => "",
        };
        let (level, levels) = (precedence.level, levels.unwrap_or_default());
        self.paragraphs.push(format!("Precedence {level} of {levels}{grouping}."));
    }

    fn nonterminal(&mut self, facts: &Facts, id: SymbolId) {
        let grammar = &facts.spec.grammar;
        let Some((first, is_nullable)) = facts.first(id) else {
            return self.paragraphs.push("It is useless in the grammar.".into());
        };
        let mut shown =
            Vec::from_iter(first.iter().take(MAX_SHOWN).map(|&token| code(grammar.name(token))));
        shown.extend(
            (first.len() > MAX_SHOWN).then(|| format!("and {} more", first.len() - MAX_SHOWN)),
        );
        shown.extend(is_nullable.then(|| code("%empty")));
        self.paragraphs.push(format!("FIRST: {}", shown.join(" ")));
        if let Some(tokens) = facts.example(id) {
            let names = Vec::from_iter(tokens.iter().map(|&token| grammar.name(token))).join(" ");
            self.paragraphs.push(format!(
                "Shortest: {}",
                code(if tokens.is_empty() { "%empty" } else { &names })
            ));
        }
    }

    /// The comments right above the rule or declaration that holds the offset `at`.
    fn comment(&mut self, file: &Document, at: usize) {
        let Syntax::Grammar(tree) = file.syntax() else { return };
        let Some(node) = tree.root().children().find(|node| node.range().contains(&at)) else {
            return;
        };
        // Above a list of tokens, a comment speaks of them all.
        if matches!(node.kind(), NodeKind::Declaration(_)) && node.children().nth(1).is_some() {
            return;
        }
        let end = node.range().start;
        let mut start = end;
        for token in
            tree.tokens[..tree.tokens.partition_point(|token| token.start < end)].iter().rev()
        {
            let before = file.text[..token.start].trim_end_matches([' ', '\t']);
            match token.kind {
                Kind::Space if file.slice(&token.range()).matches('\n').count() < 2 => {}
                Kind::Comment if before.is_empty() || before.ends_with('\n') => start = token.start,
                _ => break,
            }
        }
        if start < end {
            let lines = Vec::from_iter(file.text[start..end].trim_end().lines().take(MAX_SHOWN));
            self.block("yacc", &lines.join("\n"));
        }
    }
}

fn longest_ticks(text: &str) -> usize {
    text.split(|c| c != '`').map(str::len).max().unwrap_or_default()
}

/// A span of code that no text can break out of.
fn code(text: &str) -> String {
    let ticks = "`".repeat(longest_ticks(text) + 1);
    let space = if text.contains('`') { " " } else { "" };
    format!("{ticks}{space}{}{space}{ticks}", text.replace('\n', " "))
}
