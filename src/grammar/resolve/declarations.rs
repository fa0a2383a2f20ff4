//! What the declarations say about symbols.
//!
//! They all apply before any rule is read, and `%token` before the others, so that a string has
//! met its token by the time it gets a type or a precedence.

use super::{Resolver, Scope};
use crate::diagnostics::{Diagnostic, Span, Warning, excerpt, nearest};
use crate::frontend::yacc::{Class, Declaration, Declared, Name, NameKind, Text, string_value};
use crate::grammar::{Associativity, Origin, Precedence, SymbolId};

/// Each start symbol has its own set of public functions.
const MAX_STARTS: usize = 1000;

impl<'a> Resolver<'a> {
    pub(super) fn declare_symbols(&mut self) {
        let file = self.file;
        let lists = || {
            file.declarations.iter().filter_map(|declaration| match declaration {
                Declaration::Symbols(class, list) => Some((*class, list)),
                _ => None,
            })
        };
        let mut all = lists().flat_map(|(_, list)| list);
        if let Some(&Declared { name, .. }) = all.find(|one| matches!(one.code, Some((0, _))))
            && name.kind == NameKind::Identifier
            && self.symbols.find(name).is_none()
        {
            self.symbols.rename_end(name);
        }
        for (_, list) in lists().filter(|(class, _)| *class == Class::Token) {
            list.iter().for_each(|declared| self.declare_token(declared));
        }
        let mut level = 0;
        for declaration in &file.declarations {
            match declaration {
                Declaration::Symbols(class, list) => {
                    level += u32::from(associativity(*class).is_some());
                    list.iter().for_each(|declared| self.declare(*class, declared, level));
                }
                &Declaration::Skip { name, matcher } => self.declare_skip(name, matcher),
                Declaration::SkipKind(name) => self.skip_kinds.push(name.to_code()),
                &Declaration::Pattern { name, regex } => self.declare_definition(name, regex),
                Declaration::Layout(names, span) => self.declare_layout(names, *span),
                Declaration::Start(names) => {
                    names.iter().for_each(|&name| self.declare_start(name))
                }
                _ => {}
            }
        }
    }

    fn declare_token(&mut self, declared: &Declared<'a>) {
        let id = self.symbols.mention(declared.name);
        self.symbols.entries[id].is_token = true;
        self.mark_declared(id, declared.name);
        let Some(alias) = declared.alias else { return };
        let entry = &self.symbols.entries[id];
        let (message, earlier) = match (self.symbols.find(alias), entry.alias) {
            (Some(other), _) if other == id => return,
            (Some(other), _) => {
                ("is the alias of another token already", self.symbols.entries[other].alias)
            }
            (None, Some(first)) => ("is a second alias of its token", Some(first)),
            (None, None) if id == SymbolId::ERROR || id == SymbolId::UNDEFINED => {
                ("cannot rename a built-in token", None)
            }
            (None, None) => {
                self.symbols.bind(alias, id);
                self.symbols.mention(alias);
                let symbol = &mut self.symbols.entries[id].symbol;
                symbol.name = alias.text.into();
                if id != SymbolId::END {
                    symbol.literal.get_or_insert_with(|| string_value(alias.text));
                }
                return;
            }
        };
        let other = self.symbols.mention(alias);
        self.symbols.entries[other].declared.get_or_insert(alias.span);
        let warning =
            Diagnostic::warning(Warning::Other, format!("{} {message}", excerpt(alias.text)))
                .at(alias.span, "this is ignored")
                .also(earlier.unwrap_or(Span::NOWHERE), "the first alias");
        self.report.push(warning.help("a token has one alias, and an alias one token"));
    }

    fn mark_declared(&mut self, id: SymbolId, name: Name) {
        let entry = &mut self.symbols.entries[id];
        let Some(first) = entry.declared else {
            entry.declared = Some(name.span);
            entry.symbol.span = name.span;
            return;
        };
        let message = format!("`{}` is declared twice", excerpt(name.text));
        let warning = Diagnostic::warning(Warning::Other, message).at(name.span, "");
        self.report.push(warning.also(first, "the first declaration").help("remove one of them"));
    }

    fn declare(&mut self, class: Class, declared: &Declared<'a>, level: u32) {
        let Declared { name, tag, code, ref patterns, .. } = *declared;
        if class == Class::Type && self.type_template(name, tag) {
            return;
        }
        if class == Class::Nonterminal
            && self.is_only_template(name)
            && (tag.is_none() || self.type_template(name, tag))
        {
            return;
        }
        let id = self.symbols.mention(name);
        self.symbols.entries[id].symbol.is_declared = true;
        if let Some(tag) = tag {
            self.declare_type(id, name, tag);
        }
        if let Some(associativity) = associativity(class) {
            self.require_token(id, name);
            let precedence = Precedence { level, associativity, span: name.span };
            if let Some(first) = self.symbols.entries[id].symbol.precedence.replace(precedence) {
                self.twice("precedence", name, name.span, first.span);
            }
        }
        if let Some((code, span)) = code {
            let symbol = &mut self.symbols.entries[id].symbol;
            if *symbol.code.get_or_insert(code) != code {
                let first = symbol.span;
                self.twice("number", name, span, first);
            }
        }
        let entry = &mut self.symbols.entries[id];
        match class {
            Class::Nonterminal if entry.is_token => self.not_a_nonterminal(id, name),
            Class::Nonterminal => self.mark_declared(id, name),
            Class::Type if entry.is_token => {
                let message = "POSIX yacc reserves `%type` for nonterminals";
                self.report.push(Diagnostic::warning(Warning::Yacc, message).at(name.span, ""));
            }
            _ => entry.has_pattern |= !patterns.is_empty(),
        }
        for &(matcher, value) in patterns {
            self.declare_pattern(id, name, matcher, value);
        }
    }

    fn declare_type(&mut self, id: SymbolId, name: Name, tag: Text<'a>) {
        let entry = &mut self.symbols.entries[id];
        entry.symbol.tag = Some(tag.text.into());
        match entry.tag.replace((tag, Scope::TOP)) {
            Some((first, _)) if first.text != tag.text => {
                self.twice("type", name, tag.span, first.span)
            }
            _ => {}
        }
    }

    fn twice(&mut self, what: &str, name: Name, span: Span, first: Span) {
        let error = Diagnostic::error(format!("`{}` is given a second {what}", excerpt(name.text)));
        self.report.push(error.at(span, "").also(first, "the first").help("remove one of them"));
    }

    fn declare_start(&mut self, name: Name<'a>) {
        let id = self.symbols.mention(name);
        if self.symbols.entries[id].used.replace(name.span).is_none() {
            if self.starts.len() == MAX_STARTS {
                let error = Diagnostic::error(format!("more than {MAX_STARTS} start symbols"));
                self.report
                    .push(error.at(name.span, "").help("make them alternatives of one rule"));
            }
            return self.starts.push(id);
        }
        let message = format!("`{}` is a start symbol already", excerpt(name.text));
        self.report.push(Diagnostic::warning(Warning::Other, message).at(name.span, ""));
    }

    /// The token that `directive` names in order to make it `what`. The lexer must find it in the
    /// text, so it may be neither built in nor one of those that the lexer has `made` up.
    pub(super) fn token_with_text(
        &mut self,
        name: Name,
        directive: &str,
        what: &str,
        made: &[SymbolId],
    ) -> Option<SymbolId> {
        let error = |why: &str| {
            Diagnostic::error(format!("`{}` {why}", excerpt(name.text))).at(name.span, "")
        };
        let error = match self.symbols.find(name) {
            Some(id) if id <= SymbolId::UNDEFINED || made.contains(&id) => {
                error(&format!("cannot be {what}")).help("no text stands for this token")
            }
            Some(id) if self.symbols.entries[id].is_token => return Some(id),
            Some(_) => {
                error("is no token").help(format!("`{directive}` names what the lexer returns"))
            }
            None => error("is no token of this grammar")
                .help("spell it as its `%token` or the rules do"),
        };
        self.report.push(error);
        None
    }

    /// A precedence makes a token of a name that is nothing yet.
    pub(super) fn require_token(&mut self, id: SymbolId, name: Name) {
        let entry = &mut self.symbols.entries[id];
        match entry.first_rule.or(entry.declared) {
            Some(span) if !entry.is_token => {
                let error = Diagnostic::error(format!("`{}` is no token", excerpt(name.text)))
                    .at(name.span, "only a token has a precedence")
                    .also(span, "it is a nonterminal");
                self.report.push(error.help("declare a new name with `%precedence`, for `%prec`"));
            }
            _ => entry.is_token = true,
        }
    }

    pub(super) fn not_a_nonterminal(&mut self, id: SymbolId, name: Name) {
        let message = format!("`{}` is a token, so it cannot have rules", excerpt(name.text));
        let error = Diagnostic::error(message)
            .at(name.span, "")
            .also(self.symbols.entries[id].symbol.span, "declared as a token");
        self.report.push(error.help("rename one, or give a nonterminal its type with `%type`"));
    }

    /// Reports the symbols that are never defined.
    pub(super) fn check_symbols(&mut self) {
        let entries = &self.symbols.entries;
        let is_defined = |id: SymbolId| {
            let entry = &entries[id];
            entry.is_token || entry.first_rule.is_some() || entry.declared.is_some()
        };
        // Each search reads every name, so a huge grammar gets fewer of them.
        let mut searches = 1 + 200_000 / entries.len();
        for (id, entry) in entries.entries().filter(|pair| pair.1.symbol.origin == Origin::Written)
        {
            let name = || entry.spelling();
            if is_defined(id) {
                if let (Some(span), Span::NOWHERE, None) =
                    (entry.alias, entry.first_mention, entry.declared)
                {
                    let message = format!("{} is the alias of no token", name());
                    let help = format!("declare it, as in `%token NAME {}`", name());
                    let warning = Diagnostic::warning(Warning::DanglingAlias, message);
                    self.report.push(warning.at(span, "").help(help));
                }
                continue;
            }
            let mut near = None;
            if searches > 0 {
                searches -= 1;
                let defined = entries.ids().filter(|&id| is_defined(id));
                let names = defined.filter_map(|id| entries[id].symbol.identifier.as_deref());
                near = nearest(&entry.symbol.name, names);
            }
            let span = entry.used.unwrap_or(entry.symbol.span);
            let mut diagnostic = Diagnostic::error(format!("undefined symbol `{}`", name()))
                .at(span, "it is no token and has no rules");
            if entry.used.is_none() {
                diagnostic = diagnostic.into_warning(Warning::Other);
            }
            self.report.push(match near {
                Some(near) => diagnostic.did_you_mean(span, near),
                None if self.expander.has_template(&entry.symbol.name) => diagnostic
                    .help(format!("its arguments follow with no space, as in `{}(…)`", name())),
                None => diagnostic
                    .help(format!("write a rule for it, or declare it with `%token {}`", name())),
            });
        }
        for entry in self.starts.iter().map(|&id| &entries[id]).filter(|entry| entry.is_token) {
            let error =
                Diagnostic::error(format!("the start symbol `{}` is a token", entry.spelling()));
            let error = error.at(entry.used.unwrap_or(Span::NOWHERE), "");
            self.report.push(error.help("start from a nonterminal"));
        }
    }
}

fn associativity(class: Class) -> Option<Associativity> {
    match class {
        Class::Left => Some(Associativity::Left),
        Class::Right => Some(Associativity::Right),
        Class::NonAssoc => Some(Associativity::NonAssoc),
        Class::Precedence => Some(Associativity::Unspecified),
        Class::Token | Class::Nonterminal | Class::Type | Class::Mention => None,
    }
}
