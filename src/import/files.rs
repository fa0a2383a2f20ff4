//! Finds the files of a grammar, and joins them as ANTLR does.
//!
//! A rule overrides the rules of the same name in the grammars that its file imports, and an
//! earlier import overrides a later one.

use super::reader;
use super::syntax::{Comment, File, FileKind, Name, Rule, Setting, is_token_name};
use crate::diagnostics::{Diagnostic, Failed, Span, excerpt};
use crate::pipeline::Job;
use crate::support::hash::{HashMap, IndexMap};
use std::path::{Path, PathBuf};

const MAX_FILES: usize = 200;

/// All files of a grammar as one.
#[derive(Default)]
pub struct Grammar {
    /// Whether a string in a parser rule makes a token, as it does in a combined grammar.
    pub makes_tokens: bool,
    pub ignores_case: bool,
    pub parser: Part,
    pub lexer: Part,
    /// The names in `tokens { … }`.
    pub tokens: Vec<Name>,
    pub modes: Vec<Name>,
}

#[derive(Default)]
pub struct Part {
    pub head: Vec<Comment>,
    pub rules: IndexMap<String, Rule>,
    pub foot: Vec<Comment>,
}

/// Reads the files at `paths` and those that they name. Also gives the path of the parser's file.
pub fn load(job: &mut Job, paths: &[PathBuf]) -> Result<(Grammar, PathBuf), Failed> {
    let mut given = Vec::new();
    for path in paths {
        given.push(read(job, path)?);
    }
    let mut loader = Loader { job, given, joined: Vec::new(), grammar: Grammar::default() };
    let main = loader.take_main()?;
    let path = loader.job.sources.files[main.name.span.file].path.clone();
    let (name, vocabulary) = (main.name.clone(), option(&main, "tokenVocab").cloned());
    loader.grammar.makes_tokens = main.kind == FileKind::Combined;
    loader.join(main, true)?;
    let lexer = match vocabulary {
        Some(Setting { value, .. }) => loader.find(&value)?,
        None => loader.take_given(|file| file.kind == FileKind::Lexer),
    };
    if let Some(lexer) = lexer {
        loader.join(lexer, true)?;
    }
    let Loader { job, given, grammar, .. } = loader;
    let error = if let Some(other) = given.first() {
        Diagnostic::error(format!("`{}` is no part of `{}`", other.name.text, name.text))
            .at(other.name.span, "no `import` or `tokenVocab` names this grammar")
            .help("import one language at a time")
    } else if grammar.parser.rules.is_empty() {
        Diagnostic::error("the grammar has no parser rules")
            .at(name.span, "")
            .help("name the parser's file too, as in `gen import Lexer.g4 Parser.g4`")
    } else if grammar.lexer.rules.is_empty() && !grammar.makes_tokens {
        Diagnostic::error("the grammar has no lexer rules")
            .at(name.span, "")
            .help("name the lexer's file too, as in `gen import Lexer.g4 Parser.g4`")
    } else {
        return job.diagnostics.check().map(|()| (grammar, path));
    };
    Err(job.diagnostics.fail(error))
}

fn read(job: &mut Job, path: &Path) -> Result<File, Failed> {
    let file = job.read_foreign_source(path)?;
    reader::read(&job.sources.files[file].text, file, &mut job.diagnostics)
}

fn option<'a>(file: &'a File, name: &str) -> Option<&'a Setting> {
    file.options.iter().rfind(|setting| setting.name.text == name)
}

struct Loader<'a> {
    job: &'a mut Job,
    /// The files of the command line that are not joined yet.
    given: Vec<File>,
    /// The names of the grammars that have been joined.
    joined: Vec<String>,
    grammar: Grammar,
}

impl Loader<'_> {
    fn take_given(&mut self, is_wanted: impl Fn(&File) -> bool) -> Option<File> {
        let index = self.given.iter().position(is_wanted)?;
        Some(self.given.remove(index))
    }

    /// The file that no other imports, and if possible one with parser rules.
    fn take_main(&mut self) -> Result<File, Failed> {
        let imports = self.given.iter().flat_map(|file| &file.imports);
        let imported = Vec::from_iter(imports.map(|name| name.text.clone()));
        self.take_given(|file| file.kind != FileKind::Lexer && !imported.contains(&file.name.text))
            .or_else(|| self.take_given(|_| true))
            .ok_or_else(|| self.job.diagnostics.fail(Diagnostic::error("no grammar is named")))
    }

    /// The grammar of this name, from the command line or else from beside the file that names it.
    /// `None` if it is joined already.
    fn find(&mut self, name: &Name) -> Result<Option<File>, Failed> {
        let written = name.text.trim_matches('\'');
        let stem = written.rsplit('/').next().unwrap_or(written);
        if self.joined.iter().any(|joined| joined == stem) {
            return Ok(None);
        }
        if let Some(file) = self.take_given(|file| file.name.text == stem) {
            return Ok(Some(file));
        }
        let path = self.job.path_beside(name.span.file, &format!("{written}.g4"));
        let error = if !path.is_file() {
            Diagnostic::error(format!("cannot find the grammar `{}`", excerpt(stem)))
                .at(name.span, format!("there is no file {}", path.display()))
                .help("name its file on the command line too")
        } else if self.job.sources.files.len() >= MAX_FILES {
            Diagnostic::error(format!("the grammar has more than {MAX_FILES} files"))
                .at(name.span, "")
        } else {
            self.joined.push(stem.into());
            return read(self.job, &path).map(Some);
        };
        Err(self.job.diagnostics.fail(error))
    }

    /// Options count only in a root, which is a file that no other file imports.
    fn join(&mut self, file: File, is_root: bool) -> Result<(), Failed> {
        self.joined.push(file.name.text.clone());
        self.refuse_duplicates(&file.rules);
        let grammar = &mut self.grammar;
        if is_root
            && file.kind != FileKind::Parser
            && let Some(setting) = option(&file, "caseInsensitive")
        {
            grammar.ignores_case = setting.value.text == "true";
        }
        let own =
            if file.kind == FileKind::Lexer { &mut grammar.lexer } else { &mut grammar.parser };
        own.head.extend(file.head);
        own.foot.extend(file.foot);
        grammar.tokens.extend(file.tokens);
        grammar.modes.extend(file.modes);
        for rule in file.rules {
            let is_token = is_token_name(&rule.name.text);
            let part = if is_token { &mut grammar.lexer } else { &mut grammar.parser };
            part.rules.entry(rule.name.text.clone()).or_insert(rule);
        }
        for name in &file.imports {
            if let Some(imported) = self.find(name)? {
                self.join(imported, false)?;
            }
        }
        Ok(())
    }

    fn refuse_duplicates(&mut self, rules: &[Rule]) {
        let mut places: HashMap<&str, Span> = HashMap::default();
        for Rule { name, .. } in rules {
            if let Some(first) = places.insert(&name.text, name.span) {
                let error = Diagnostic::error(format!("`{}` has two rules", excerpt(&name.text)))
                    .at(name.span, "the second")
                    .also(first, "the first");
                self.job.diagnostics.push(error.help("join their alternatives with `|`"));
            }
        }
    }
}

impl Grammar {
    /// Whether a lexer rule or `tokens { … }` defines this token.
    pub fn has_token(&self, name: &str) -> bool {
        self.lexer.rules.get(name).is_some_and(|rule| !rule.is_fragment)
            || self.tokens.iter().any(|token| token.text == name)
    }
}
