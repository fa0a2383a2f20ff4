//! From a grammar's patterns or a `.l` file to a scanner.

use super::Job;
use crate::backend;
use crate::diagnostics::{Diagnostic, Failed, FileId, Span, Warning, excerpt};
use crate::frontend::flex;
use crate::grammar::Spec;
use crate::lexer::{self, Keywords, Scanner, Vocabulary};
use crate::options::Purpose;

impl Job {
    /// The scanner of a grammar: from `--lexer`, from `%lexer`, or from its patterns.
    pub fn scanner_of(&mut self, spec: &Spec, purpose: Purpose) -> Result<Option<Scanner>, Failed> {
        self.review_case(spec);
        self.review_scanner_file(spec)?;
        let file = match (&self.options.lexer, &spec.settings.lexer, spec.patterns.first()) {
            (Some(path), ..) => self.read_source(&path.clone())?,
            (None, Some((name, span)), None) => {
                self.read_named(&self.path_beside(span.file, name), *span)?
            }
            (None, Some((_, span)), Some(pattern)) => {
                let error = Diagnostic::error("the grammar has two lexers")
                    .at(*span, "this one")
                    .also(pattern.regex.span, "and the one that its patterns make")
                    .help("move the patterns to the `.l` file, or leave out `%lexer`");
                return Err(self.diagnostics.fail(error));
            }
            (None, None, None) => {
                let stream = spec.settings.stream.map(|span| ("%option stream", span));
                let needs = stream.or(spec.layout.map(|layout| ("%layout", layout.span)));
                let Some((what, span)) = needs.filter(|_| purpose != Purpose::Inspect) else {
                    return Ok(None);
                };
                let error = Diagnostic::error(format!("`{what}` needs a lexer")).at(span, "the grammar has none")
                    .help("give the tokens patterns, or name a scanner with `%lexer`; `parse_tokens` takes any iterator as it is");
                return Err(self.diagnostics.fail(error));
            }
            (None, None, Some(_)) => {
                let build = |job: &mut Self| {
                    lexer::from_patterns(
                        spec,
                        purpose,
                        job.options.max_states,
                        &mut job.diagnostics,
                    )
                };
                let scanner = self.stage("lexer", build)?;
                return self.with_input(scanner, Some(spec), purpose).map(Some);
            }
        };
        let purpose = self.purpose_of_scanner(file, purpose);
        let mut vocabulary = Vocabulary::new(spec, &backend::names::token_variants(&spec.grammar));
        vocabulary.keywords = self.keywords(spec, &vocabulary, purpose)?;
        let scanner = self.flex_scanner(
            file,
            Some(&vocabulary),
            spec.settings.case_insensitive.is_some(),
            purpose,
        )?;
        self.with_input(scanner, Some(spec), purpose).map(Some)
    }

    /// `--views` drops a scanner's code only if that is C.
    pub(super) fn purpose_of_scanner(&self, file: FileId, purpose: Purpose) -> Purpose {
        let is_c = || {
            let tree = flex::parse(&self.sources.files[file].text, file, Purpose::Rust);
            tree.evidence.foreign().is_some()
        };
        if purpose == Purpose::Tree && self.options.views && !is_c() {
            Purpose::Rust
        } else {
            purpose
        }
    }

    /// Some declarations are only for a grammar with a `.l` file, and some only for one without.
    fn review_scanner_file(&mut self, spec: &Spec) -> Result<(), Failed> {
        let has_file = self.options.lexer.is_some() || spec.settings.lexer.is_some();
        if let Some(kind) = spec.skip_kinds.first().filter(|_| !has_file) {
            let name = excerpt(&kind.text);
            let error = Diagnostic::error(format!("`%skip {name}` has no pattern"))
                .at(kind.span, "and the grammar has no `.l` file to return it")
                .help(format!(r"write `%skip {name} /regex/`; inside a pattern, a slash is `\/`"));
            return Err(self.diagnostics.fail(error));
        }
        if let Some((_, span)) = spec.settings.keywords.as_ref().filter(|_| !has_file) {
            let warning = Diagnostic::warning(Warning::Hint, "`lexer.keywords` has no effect");
            self.diagnostics.push(warning.at(*span, "").note("it is for a scanner in a `.l` file"));
        }
        if let Some(definition) = spec.definitions.first().filter(|_| spec.patterns.is_empty()) {
            let warning = Diagnostic::warning(Warning::Hint, "`%pattern` has no effect")
                .at(definition.name.span, "no token and no `%skip` has a `/regex/`")
                .help("a `.l` file has definitions of its own, as in `DIGIT [0-9]`");
            self.diagnostics.push(warning);
        }
        Ok(())
    }

    /// The keywords that `%define lexer.keywords` names. Code that is compiled needs none.
    fn keywords(
        &mut self,
        spec: &Spec,
        vocabulary: &Vocabulary,
        purpose: Purpose,
    ) -> Result<Option<Keywords>, Failed> {
        let named = spec.settings.keywords.as_ref().filter(|_| purpose != Purpose::Rust);
        let Some((name, span)) = named else { return Ok(None) };
        let path =
            if *span == Span::NOWHERE { name.into() } else { self.path_beside(span.file, name) };
        let file = self.read_named(&path, *span)?;
        let source = (self.sources.files[file].text.as_str(), file, *span);
        Keywords::read(
            source,
            spec.settings.keywords_ignore_case,
            vocabulary,
            &mut self.diagnostics,
        )
        .map(Some)
    }

    /// Warns where a request to ignore case has no lexer to act on.
    fn review_case(&mut self, spec: &Spec) {
        if self.options.lexer.is_some() || spec.settings.lexer.is_some() {
            return;
        }
        let warn = |what| Diagnostic::warning(Warning::Hint, format!("{what} has no effect"));
        let (has_patterns, option) = (!spec.patterns.is_empty(), spec.settings.case_insensitive);
        let warning = match option {
            Some(span) if !has_patterns => warn("`%option case-insensitive`")
                .at(span, "the grammar has no lexer")
                .help("a `/regex/`, a `%skip` or a `%lexer` gives it one"),
            None if self.options.case_insensitive => warn("`-i`")
                .note("like `Builder::case_insensitive`, it applies only to `.l` files")
                .help(
                    "for a grammar's own patterns and literals, write `%option case-insensitive`",
                ),
            _ => return,
        };
        self.diagnostics.push(warning);
    }

    /// The scanner of a `.l` file without a grammar.
    pub fn scanner_alone(&mut self, file: FileId, purpose: Purpose) -> Result<Scanner, Failed> {
        let scanner = self.flex_scanner(file, None, false, purpose)?;
        self.with_input(scanner, None, purpose)
    }

    fn with_input(
        &mut self,
        mut scanner: Scanner,
        spec: Option<&Spec>,
        purpose: Purpose,
    ) -> Result<Scanner, Failed> {
        let chosen =
            scanner.choose_input(spec, purpose, spec.is_some_and(|spec| spec.settings.tree));
        chosen.map(|()| scanner).map_err(|error| self.diagnostics.fail(*error))
    }

    fn flex_scanner(
        &mut self,
        file: FileId,
        vocabulary: Option<&Vocabulary>,
        ignores_case: bool,
        purpose: Purpose,
    ) -> Result<Scanner, Failed> {
        let settings = flex::Settings {
            case_insensitive: self.options.case_insensitive || ignores_case,
            no_default: self.options.no_default_rule,
            debug: self.options.trace && vocabulary.is_none(),
            ..flex::Settings::default()
        };
        let grammar = vocabulary.map(|vocabulary| vocabulary as &dyn flex::Grammar);
        let context = flex::Context { file, purpose, settings, grammar };
        self.stage("lexer", |job| {
            let lexicon = flex::read(&job.sources.files[file].text, context, &mut job.diagnostics)?;
            lexer::from_flex(
                lexicon,
                vocabulary,
                purpose,
                job.options.max_states,
                &mut job.diagnostics,
            )
        })
    }

    /// Tells what was assumed of the code that is not run.
    #[cfg(feature = "cli")]
    pub fn warn_of_guesses(&mut self, scanner: &Scanner) {
        lexer::warn_of_guesses(&scanner.lexicon, &mut self.diagnostics);
    }
}
