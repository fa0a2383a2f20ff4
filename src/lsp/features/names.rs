//! What a mention means among all the files of a grammar.

use crate::lsp::document::Document;
use crate::lsp::index::{Mention, Namespace, Role};
use crate::lsp::workspace::Workspace;
use crate::support::hash::{HashMap, HashSet};
use std::rc::Rc;

/// A document, and the files that share its names.
pub struct Project {
    pub document: Rc<Document>,
    /// The main file first. The document is among them.
    pub files: Vec<Rc<Document>>,
    tokens: HashSet<String>,
    skipped: HashSet<String>,
    templates: HashSet<String>,
    nonterminals: HashSet<String>,
    /// The token of each alias, both as written.
    aliased: HashMap<String, String>,
    pub token_prefix: String,
}

/// One thing with a name. A token goes by its name, not its alias.
#[derive(Clone, PartialEq, Eq)]
pub struct Meaning {
    pub namespace: Namespace,
    pub name: String,
}

impl Project {
    pub fn new(mut files: Vec<Rc<Document>>, document: Rc<Document>) -> Self {
        if files.iter().all(|file| file.path != document.path) {
            files.push(document.clone());
        }
        let [mut tokens, mut skipped, mut templates, mut nonterminals] =
            <[HashSet<_>; 4]>::default();
        let (mut aliased, mut token_prefix) = (HashMap::default(), String::new());
        let is_scanner_alone = files.iter().all(|file| file.is_scanner());
        for file in &files {
            let index = file.index();
            for mention in &index.mentions {
                let set = match (&mention.namespace, mention.role) {
                    (Namespace::Symbol, Role::DeclaresToken | Role::Ranks) => &mut tokens,
                    (Namespace::Symbol, Role::Returns) if is_scanner_alone => &mut tokens,
                    (Namespace::Symbol, Role::Defines) => &mut nonterminals,
                    (Namespace::Skipped, _) => &mut skipped,
                    (Namespace::Template, Role::Defines) => &mut templates,
                    _ => continue,
                };
                set.insert(file.slice(&mention.range).into());
            }
            for (name, alias) in &index.aliases {
                aliased.insert(file.slice(alias).into(), file.slice(name).into());
            }
            if !index.token_prefix.is_empty() {
                token_prefix.clone_from(&index.token_prefix);
            }
        }
        Self { document, files, tokens, skipped, templates, nonterminals, aliased, token_prefix }
    }

    /// Adds the other grammars that include a file which defines `meaning`.
    pub fn widened(self, workspace: &Workspace, meaning: &Meaning) -> Self {
        let mut files = self.files.clone();
        for (home, _) in self.definitions(meaning) {
            for file in workspace.project(&home.path) {
                if files.iter().all(|known| known.path != file.path) {
                    files.push(file);
                }
            }
        }
        Self::new(files, self.document)
    }

    pub fn is_token(&self, name: &str) -> bool {
        self.tokens.contains(name) || name == "error" || name.starts_with(['"', '\''])
    }

    pub fn is_nonterminal(&self, name: &str) -> bool {
        self.nonterminals.contains(name)
    }

    pub fn alias_of(&self, token: &str) -> Option<&str> {
        self.aliased.iter().filter(|entry| entry.1 == token).map(|entry| &**entry.0).min()
    }

    /// The namespace and the name that a mention stands for. `None` for a plain word of code.
    pub fn resolve<'a>(
        &'a self,
        file: &'a Document,
        mention: &'a Mention,
    ) -> Option<(&'a Namespace, &'a str)> {
        let text = file.slice(&mention.range);
        Some(match mention.namespace {
            Namespace::Symbol if mention.role == Role::Returns && self.skipped.contains(text) => {
                (&Namespace::Skipped, text)
            }
            Namespace::Symbol if mention.role.is_in_code() => {
                let bare = text
                    .strip_prefix(&*self.token_prefix)
                    .filter(|bare| self.tokens.contains(*bare));
                (&Namespace::Symbol, bare.or(self.tokens.contains(text).then_some(text))?)
            }
            // `%type` and `%inline` may name a `%rule`.
            Namespace::Symbol
                if self.templates.contains(text)
                    && !self.is_nonterminal(text)
                    && !self.is_token(text) =>
            {
                (&Namespace::Template, text)
            }
            Namespace::Symbol => {
                (&Namespace::Symbol, self.aliased.get(text).map_or(text, |name| name))
            }
            Namespace::Character(_) => (&mention.namespace, ""),
            _ => (&mention.namespace, text),
        })
    }

    /// The mention under the cursor, and its meaning.
    pub fn at(&self, offset: usize) -> Option<(&Mention, Meaning)> {
        let mention = self.document.index().mention_at(offset)?;
        let (namespace, name) = self.resolve(&self.document, mention)?;
        Some((mention, Meaning { namespace: namespace.clone(), name: name.into() }))
    }

    pub fn mentions(&self, meaning: &Meaning) -> Vec<(&Document, &Mention)> {
        let is_known_in = |file: &Document| match meaning.namespace {
            _ if file.path == self.document.path => true,
            Namespace::Local(_) | Namespace::Condition => false,
            Namespace::Definition => !file.is_scanner() && !self.document.is_scanner(),
            _ => true,
        };
        let files = self.files.iter().filter(|file| is_known_in(file));
        let all = files
            .flat_map(|file| file.index().mentions.iter().map(move |mention| (&**file, mention)));
        let wanted = Some((&meaning.namespace, meaning.name.as_str()));
        all.filter(|(file, mention)| self.resolve(file, mention) == wanted).collect()
    }

    /// The mentions that define `meaning`, or come nearest to that: its rules, or else its
    /// declaration.
    pub fn definitions(&self, meaning: &Meaning) -> Vec<(&Document, &Mention)> {
        let mut mentions = self.mentions(meaning);
        let best = mentions.iter().map(|(_, mention)| mention.role).min();
        mentions
            .retain(|(_, mention)| Some(mention.role) == best && mention.role <= Role::Describes);
        mentions
    }

    /// The type that a declaration gives a symbol.
    pub fn declared_type(&self, name: &str) -> Option<&str> {
        self.files.iter().find_map(|file| {
            let (_, ty) =
                file.index().types.iter().find(|(symbol, _)| file.slice(symbol) == name)?;
            Some(file.slice(ty).trim())
        })
    }
}
