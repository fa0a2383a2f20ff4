//! What can be written at the cursor. The editor narrows the list by what is typed.

use super::directives;
use super::names::Project;
use crate::diagnostics::excerpt;
use crate::frontend::flex;
use crate::frontend::yacc::{self, Directive, Kind, NodeKind, Tree};
use crate::grammar::resolve::editor;
use crate::lsp::document::Document;
use crate::lsp::index::{Namespace, Role, Slot};
use crate::lsp::syntax::Syntax;
use crate::support::hash::{HashMap, HashSet};
use lsp_types::{
    CompletionItem, CompletionItemKind as Sort, CompletionTextEdit, Documentation, MarkupContent,
    MarkupKind,
};
use std::ops::Range;

const CONTROLS: [&str; 7] =
    ["YYABORT", "YYACCEPT", "YYERROR", "YYRECOVERING()", "yyclearin", "yyerrok", "yyreport"];

pub fn complete(project: &Project, at: usize) -> Vec<CompletionItem> {
    let mut list = List { project, at, typed: at..at, items: Vec::new(), seen: HashSet::default() };
    match project.document.syntax() {
        Syntax::Grammar(tree) => list.in_grammar(tree),
        Syntax::Scanner(tree) => list.in_scanner(tree),
    };
    list.items
}

struct List<'a> {
    project: &'a Project,
    at: usize,
    /// What an item replaces.
    typed: Range<usize>,
    items: Vec<CompletionItem>,
    seen: HashSet<String>,
}

impl<'a> List<'a> {
    /// Takes the word before the cursor as typed, with one of the `sigils` if it has one.
    fn take_word(&mut self, marks: &str, sigils: &str) -> Option<char> {
        let text = &self.project.document.text[..self.at];
        let before =
            text.trim_end_matches(|c: char| c.is_ascii_alphanumeric() || marks.contains(c));
        let sigil = before.chars().next_back().filter(|&c| sigils.contains(c));
        self.typed = before.len() - usize::from(sigil.is_some())..self.at;
        sigil
    }

    fn add(&mut self, label: &str, sort: Sort, detail: Option<String>) {
        if self.seen.insert(label.into()) {
            self.items.push(CompletionItem {
                label: label.into(),
                kind: Some(sort),
                detail,
                text_edit: Some(CompletionTextEdit::Edit(
                    self.project.document.edit(&self.typed, label),
                )),
                ..CompletionItem::default()
            });
        }
    }

    fn add_directive(&mut self, name: &str, help: &str) {
        self.add(name, Sort::KEYWORD, None);
        let content = MarkupContent { kind: MarkupKind::Markdown, value: help.into() };
        self.items.last_mut().into_iter().for_each(|item| {
            item.documentation = Some(Documentation::MarkupContent(content.clone()))
        });
    }

    fn in_grammar(&mut self, tree: &Tree) -> Option<()> {
        let (document, at) = (&self.project.document, self.at);
        let index = tree.tokens.partition_point(|token| token.end < at);
        let token = *tree.tokens.get(index)?;
        let text = document.slice(&token.range());
        let is_inside = at <= token.inner().end;
        match token.kind {
            _ if at == token.start => {}
            Kind::Code | Kind::Predicate if is_inside => return self.in_action(),
            Kind::Tag if is_inside => return self.types(token.inner().start),
            Kind::Regex if is_inside => return self.definitions(),
            Kind::Invalid if text == "<" => return self.types(at),
            Kind::Comment if at == token.end && text.starts_with("/*") => {}
            Kind::Comment | Kind::Prologue | Kind::Epilogue | Kind::Regex | Kind::Label => {
                return None;
            }
            Kind::Character(_) | Kind::Separator => return None,
            _ => {}
        }
        let is_string = text.starts_with('"') && at > token.start;
        if self.take_word("_.-", "%") == Some('%') && !is_string {
            return self.directives(tree);
        }
        if is_string {
            self.typed = token.start..if token.kind == Kind::String { token.end } else { at };
        }
        let before = tree.tokens[..=index].iter().rev().filter(|one| one.end <= self.typed.start);
        let mut before = before.filter(|one| !one.kind.is_trivia());
        let operands = before.clone().take_while(|one| !matches!(one.kind, Kind::Directive(_)));
        let operands = Vec::from_iter(operands.take(2).map(|one| document.slice(&one.range())));
        let lead = before.find(|one| {
            matches!(
                one.kind,
                Kind::Directive(_) | Kind::Separator | Kind::Mark(b':' | b';' | b'|')
            )
        });
        match (lead.map(|one| one.kind), &operands[..]) {
            (Some(Kind::Directive(Directive::Define)), []) => editor::variables()
                .iter()
                .for_each(|(name, _)| self.add(name, Sort::PROPERTY, None)),
            (Some(Kind::Directive(Directive::Define)), [variable]) => {
                let (_, values) = editor::variables().iter().find(|known| known.0 == *variable)?;
                let values =
                    values.iter().filter(|value| !value.is_empty() && !value.contains('('));
                values.for_each(|value| self.add(value, Sort::VALUE, None))
            }
            (Some(Kind::Directive(Directive::Option)), _) => {
                yacc::OPTIONS.iter().for_each(|option| self.add(option, Sort::VALUE, None))
            }
            (Some(Kind::Directive(Directive::Include | Directive::Lexer | Directive::As)), []) => {}
            (Some(Kind::Directive(Directive::Pattern | Directive::Nested)), _) => {}
            (Some(Kind::Directive(Directive::Prec)), [])
            | (Some(Kind::Directive(Directive::Brackets | Directive::Layout)), _) => {
                self.symbols(true, false)
            }
            (
                Some(Kind::Directive(Directive::Start | Directive::Inline | Directive::Flatten)),
                _,
            ) => self.symbols(false, true),
            _ => self.symbols(true, true),
        }
        Some(())
    }

    /// Within a rule, those that belong there come first.
    fn directives(&mut self, tree: &Tree) -> Option<()> {
        let last =
            tree.root().children().take_while(|node| node.range().start < self.typed.start).last();
        let in_rule = last.is_some_and(|node| {
            matches!(node.kind(), NodeKind::Rule | NodeKind::Template)
                && node
                    .all_tokens()
                    .last()
                    .is_some_and(|end| end.kind != Kind::Mark(b';') || end.start > self.typed.start)
        });
        for (name, directive) in yacc::DIRECTIVES {
            self.add_directive(name, directives::of_grammar(directive)?);
            let is_late = directive.is_annotation() != in_rule;
            self.items.last_mut()?.sort_text = Some(format!("{}{name}", u8::from(is_late)));
        }
        Some(())
    }

    /// The `%pattern`s, after a `{` in a `/regex/`.
    fn definitions(&mut self) -> Option<()> {
        self.take_word("_.-", "");
        self.project.document.text[..self.typed.start].strip_suffix('{')?;
        for file in self.project.files.iter().filter(|file| !file.is_scanner()) {
            self.names_in(file, &Namespace::Definition, Sort::CONSTANT);
        }
        Some(())
    }

    fn types(&mut self, start: usize) -> Option<()> {
        self.typed = start..self.at;
        for file in &self.project.files {
            for (_, ty) in &file.index().types {
                if ty.start != start || file.path != self.project.document.path {
                    self.add(file.slice(ty).trim(), Sort::CLASS, None);
                }
            }
        }
        Some(())
    }

    fn symbols(&mut self, tokens: bool, nonterminals: bool) {
        let project = self.project;
        let types = project.files.iter().flat_map(|file| {
            file.index().types.iter().map(|(name, ty)| (file.slice(name), file.slice(ty).trim()))
        });
        let types: HashMap<&str, &str> = types.collect();
        for file in &project.files {
            let is_here = file.path == project.document.path;
            for mention in &file.index().mentions {
                let name = file.slice(&mention.range);
                let sort = match (&mention.namespace, mention.role) {
                    _ if is_here && mention.range.start == self.typed.start => continue,
                    (Namespace::Symbol, Role::Defines) if nonterminals => Sort::FUNCTION,
                    (Namespace::Template, Role::Defines) if nonterminals => Sort::CONSTRUCTOR,
                    (Namespace::Local(scope), Role::Uses)
                        if is_here && scope.contains(&self.typed.start) =>
                    {
                        Sort::TYPE_PARAMETER
                    }
                    (Namespace::Symbol, role)
                        if tokens && (role.is_token() || name.starts_with('"')) =>
                    {
                        Sort::ENUM_MEMBER
                    }
                    (Namespace::Character(_), _) if tokens => Sort::ENUM_MEMBER,
                    _ => continue,
                };
                let named = project.resolve(file, mention).map_or(name, |meaning| meaning.1);
                self.add(name, sort, types.get(named).map(|ty| format!("<{ty}>")));
            }
        }
        if tokens && nonterminals {
            self.add("error", Sort::KEYWORD, None);
            for (name, head) in editor::built_in_rules() {
                self.add(name, Sort::CONSTRUCTOR, Some(head));
            }
        }
    }

    fn in_action(&mut self) -> Option<()> {
        let (project, at) = (self.project, self.at);
        let document = &*project.document;
        // The action of a group comes before that of the rule around it.
        let (side, position) = document.index().sides.iter().find_map(|side| {
            let holds =
                |slot: &Slot| slot.is_action && slot.range.start < at && at <= slot.range.end;
            Some((side, side.slots.iter().position(holds)?))
        })?;
        let Some(sigil) = self.take_word("_", "$@") else {
            CONTROLS.iter().for_each(|control| self.add(control, Sort::KEYWORD, None));
            return Some(());
        };
        // Nothing follows `$$`.
        if document.text[..self.typed.start].ends_with(['$', '@']) {
            return None;
        }
        let detail = |slot: &Slot| {
            let item = document.slice(&slot.range);
            let ty =
                slot.tag.as_ref().map(|tag| document.slice(tag)).or(project.declared_type(item));
            let item = if slot.is_action { "{ … }".into() } else { excerpt(item) };
            Some(ty.map_or(item.clone(), |ty| format!("{item} <{ty}>")))
        };
        let is_last = position + 1 == side.slots.len();
        self.add(
            &format!("{sigil}$"),
            Sort::VARIABLE,
            detail(if is_last { &side.left } else { &side.slots[position] }),
        );
        let visible = &side.slots[..position];
        let name_of = |slot: &'a Slot| slot.name.as_ref().map(|name| document.slice(&name.range));
        let mut counts: HashMap<&str, usize> = HashMap::default();
        for name in visible.iter().chain(is_last.then_some(&side.left)).filter_map(name_of) {
            *counts.entry(name).or_default() += 1;
        }
        for (number, slot) in (1..).zip(visible) {
            self.add(&format!("{sigil}{number}"), Sort::VARIABLE, detail(slot));
            match name_of(slot).filter(|name| counts[name] == 1) {
                Some(name) if name.contains(['.', '-']) => {
                    self.add(&format!("{sigil}[{name}]"), Sort::VARIABLE, detail(slot))
                }
                Some(name) => self.add(&format!("{sigil}{name}"), Sort::VARIABLE, detail(slot)),
                None => {}
            }
        }
        Some(())
    }

    fn in_scanner(&mut self, tree: &flex::Tree) -> Option<()> {
        let (document, at) = (&*self.project.document, self.at);
        let around = tree
            .root()
            .descendants()
            .filter(|node| node.range().start < at && at <= node.range().end);
        let around = Vec::from_iter(around.map(|node| node.kind()));
        if around.iter().any(|kind| matches!(kind, flex::Kind::Comment | flex::Kind::Literal)) {
            return None;
        }
        let is_code = around.contains(&flex::Kind::Code);
        let sigil = self.take_word(if is_code { "_" } else { "_-" }, "%");
        let line = document.text[..self.typed.start].rsplit('\n').next()?;
        if sigil.is_some() && line.is_empty() {
            directives::OF_SCANNER.iter().for_each(|(name, help)| self.add_directive(name, help));
        } else if line.starts_with("%option") {
            flex::option_names().for_each(|option| self.add(option, Sort::VALUE, None));
        } else if line.trim_start().starts_with('<') && !line.contains('>')
            || line.trim_end_matches([' ', '(']).ends_with("BEGIN")
        {
            self.add("INITIAL", Sort::MODULE, None);
            self.own_names(&Namespace::Condition, Sort::MODULE);
        } else if line.ends_with('{') && !is_code {
            self.own_names(&Namespace::Definition, Sort::CONSTANT);
        } else if is_code || line.trim_end().ends_with("return") {
            for file in &self.project.files {
                self.names_in(file, &Namespace::Skipped, Sort::ENUM_MEMBER);
                let tokens = file.index().mentions.iter().filter(|one| one.role.is_token());
                for name in tokens
                    .map(|one| file.slice(&one.range))
                    .filter(|name| !name.starts_with(['"', '\'']))
                {
                    self.add(
                        &format!("{}{name}", self.project.token_prefix),
                        Sort::ENUM_MEMBER,
                        None,
                    );
                }
            }
            self.own_names(&Namespace::Condition, Sort::MODULE);
        }
        Some(())
    }

    fn own_names(&mut self, namespace: &Namespace, sort: Sort) {
        self.names_in(&self.project.document, namespace, sort);
    }

    fn names_in(&mut self, document: &Document, namespace: &Namespace, sort: Sort) {
        let mentions = document.index().mentions.iter();
        for mention in
            mentions.filter(|one| one.namespace == *namespace && one.role == Role::Defines)
        {
            self.add(document.slice(&mention.range), sort, None);
        }
    }
}
