//! Finding a generated name in Rust: by its path, or alone where a `use` has brought it in.

use super::generated::{Home, Name};
use super::sources::{Dialect, Source};
use super::{Finding, Renaming, Verdict};
use crate::lsp::index::Code;

/// The words after which a name is declared.
const DECLARING: [&str; 11] =
    ["as", "const", "enum", "fn", "let", "mod", "mut", "static", "struct", "trait", "type"];
const PRIMITIVES: [&str; 17] = [
    "bool", "char", "f32", "f64", "i8", "i16", "i32", "i64", "i128", "isize", "str", "u8", "u16",
    "u32", "u64", "u128", "usize",
];
/// How many aliases of aliases are followed.
const MAX_ALIASES: usize = 3;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Answer {
    No,
    Maybe,
    Yes,
}

use Answer::{Maybe, No, Yes};

/// A word in one of the sources.
#[derive(Clone, Copy)]
struct Word<'a> {
    source: &'a Source<'a>,
    at: usize,
}

impl<'a> Word<'a> {
    fn code(self) -> &'a Code<'a> {
        &self.source.code
    }

    fn text(self) -> &'a str {
        self.code().word(self.at)
    }

    fn qualifier(self) -> Option<Self> {
        Some(Self { at: self.code().qualifier(self.at)?, ..self })
    }

    fn is_in_use(self) -> bool {
        self.code().lead(self.at).contains(&"use")
    }

    fn is_alone(self) -> bool {
        self.qualifier().is_none() && !self.code().is_member(self.at)
    }

    /// The brace of the block or module whose statement holds the word. `None` is the whole file.
    fn scope(self) -> Option<usize> {
        self.code()
            .openers(self.at)
            .find(|&it| self.code().word(it) == "{" && !self.code().is_group(it))
    }

    /// Whether what this word declares or imports is known at `other`.
    fn reaches(self, other: Self) -> Answer {
        let is_here = std::ptr::eq(self.source, other.source);
        match self.scope() {
            None if is_here || self.source.is_own && other.source.is_own => Yes,
            Some(scope) if is_here && other.code().openers(other.at).any(|it| it == scope) => Yes,
            // Another module may import it in turn.
            _ if self.code().lead(self.at).contains(&"pub") => Maybe,
            _ => No,
        }
    }

    /// Whether it gives its name to something of the user's own.
    fn declares(self) -> bool {
        let code = self.code();
        code.is_in_enum(self.at)
            || code.before(self.at).last().is_some_and(|it| DECLARING.contains(it))
    }
}

struct Search<'a, 'b> {
    renaming: &'b Renaming<'a>,
    name: &'b Name,
    /// The `*` and the names in `use`s that bring the name in, each with how sure that is.
    imports: Vec<(Word<'a>, Answer)>,
}

pub fn find<'a>(renaming: &Renaming<'a>, name: &Name) -> Vec<Finding<'a>> {
    let mut search = Search { renaming, name, imports: Vec::new() };
    let imported = search.words("*").chain(search.words(&name.old)).filter(|word| word.is_in_use());
    let imported = imported.filter(|word| word.code().word(word.at + 1) != "as");
    let imports = imported.filter_map(|word| Some((word, search.is_home(word.qualifier()?))));
    search.imports = imports.filter(|import| import.1 != No).collect();

    let mut findings = Vec::new();
    let mut add =
        |Word { source, at }, verdict| findings.push(Finding { source, word: at, verdict });
    if let Some(new) = &name.new {
        let words = search.words(new.trim_start_matches("r#"));
        words.filter(|&word| search.would_capture(word)).for_each(|word| add(word, Verdict::Clash));
    }
    for word in search.words(&name.old) {
        match (search.means_name(word), &name.new) {
            (No, _) => {}
            (Yes, Some(new)) => add(word, Verdict::Change(new.clone())),
            _ => add(word, Verdict::Doubt),
        }
    }
    // A format string may name what is in scope.
    let holes = [format!("{{{}}}", name.old), format!("{{{}:", name.old)];
    let all = search
        .sources()
        .flat_map(|source| source.code.indices().map(move |at| Word { source, at }));
    for word in all.filter(|word| holes.iter().any(|hole| word.text().contains(hole))) {
        if search.is_in_scope(word) != No {
            add(word, Verdict::Doubt);
        }
    }
    findings
}

impl<'a> Search<'a, '_> {
    fn sources(&self) -> impl Iterator<Item = &'a Source<'a>> {
        self.renaming.sources.iter().filter(|source| {
            source.dialect != Dialect::C && (self.name.is_in_own_code || !source.is_own)
        })
    }

    fn words(&self, text: &str) -> impl Iterator<Item = Word<'a>> {
        self.sources()
            .flat_map(move |source| source.code.find(text).map(move |at| Word { source, at }))
    }

    fn means_name(&self, word: Word<'a>) -> Answer {
        let (code, at) = (word.code(), word.at);
        match (self.name.home, word.qualifier()) {
            (Home::Returned, _) if code.is_returned(at) => {
                // A scanner alone makes no `Token` if its code has one, whose variants it then returns.
                let mut types =
                    self.words("Token").filter(|it| it.source.is_own && it.scope().is_none());
                match !self.renaming.setup.has_grammar
                    && types.any(|it| self.is_generated(it) != Yes)
                {
                    true => Maybe,
                    false => self.unless_declared(word),
                }
            }
            (Home::Returned, _) => No,
            (Home::Method, Some(qualifier)) => {
                let is_view = qualifier.text().starts_with(|c: char| !c.is_lowercase())
                    && !matches!(qualifier.text(), "NodeKind" | "Token" | "TokenKind");
                if is_view { Maybe } else { No }
            }
            (Home::Method, None) => match (code.before(at), code.after(at)) {
                ([.., "."], ["(" | "::", ..]) => Maybe,
                _ => self.may_be_macro_argument(word, |it| it.text() == "."),
            },
            (_, Some(qualifier)) => self.is_home(qualifier),
            _ if code.is_member(at) => No,
            // That is a token, though a start condition may have the same name.
            (Home::In("StartCondition"), None) if code.is_returned(at) => No,
            (_, None) => match self.is_in_scope(word) {
                No => self.may_be_macro_argument(word, |it| {
                    it.text() == "::"
                        && it.at > 0
                        && self.is_home(Word { at: it.at - 1, ..it }) != No
                }),
                _ if code.word(at + 1) == ":" || self.is_shadowed(word) => Maybe,
                answer => answer.min(self.unless_declared(word)),
            },
        }
    }

    /// Whether the word before a `::` is the type or module that has the name.
    fn is_home(&self, word: Word<'a>) -> Answer {
        let is_path = |word: Word| word.code().is_name(word.at) && !word.code().is_member(word.at);
        let is_module = |word: Word| {
            word.text().starts_with(char::is_lowercase) && !PRIMITIVES.contains(&word.text())
        };
        let owner = match self.name.home {
            Home::In(owner) => owner,
            Home::Top if self.is_own_module(word) => return Yes,
            Home::Top if is_module(word) => return Maybe,
            _ => return No,
        };
        match word.text() {
            "Self" => self.self_type(word).map_or(No, |ty| self.is_home(ty)),
            // As in `<Token>::NUM` and `$ty::NUM`.
            _ if !is_path(word) => Maybe,
            text if text == owner => self.is_generated(word),
            _ => {
                // A module may pass on what it has imported.
                let passes_on = is_module(word) && !self.imports.is_empty();
                self.is_alias(word, owner, MAX_ALIASES).max(if passes_on { Maybe } else { No })
            }
        }
    }

    fn is_own_module(&self, word: Word) -> bool {
        let is_in_module =
            || word.code().openers(word.at).any(|it| word.code().lead(it).contains(&"mod"));
        word.source.is_own
            && word.qualifier().is_none()
            && word.text() == if is_in_module() { "super" } else { "self" }
    }

    /// Whether a word that is spelled like the name's owner is the generated one.
    fn is_generated(&self, word: Word<'a>) -> Answer {
        if let Some(path) = word.qualifier() {
            return if self.is_own_module(path) { Yes } else { Maybe };
        }
        let mut answer = Yes;
        for other in self.words(word.text()).filter(|other| other.reaches(word) == Yes) {
            let is_declared = other.code().before(other.at).last().is_some_and(|before| {
                matches!(*before, "enum" | "mod" | "struct" | "type")
                    || *before == "as" && other.is_in_use()
            });
            let is_imported = other.is_in_use()
                && other.qualifier().is_some_and(|path| !self.is_own_module(path));
            if is_declared && !word.source.is_own {
                return No;
            } else if is_declared || is_imported {
                answer = Maybe;
            }
        }
        answer
    }

    /// After `use Token as T` or `type T = Token`.
    fn is_alias(&self, word: Word<'a>, owner: &str, depth: usize) -> Answer {
        let Some(depth) = depth.checked_sub(1) else { return Maybe };
        let mut answers = Vec::new();
        for alias in self.words(word.text()).filter(|alias| alias.reaches(word) != No) {
            let (code, at) = (alias.code(), alias.at);
            let target = match code.before(at) {
                [.., "self", "as"] => code.qualifier(at - 2),
                [.., _, "as"] if alias.is_in_use() => Some(at - 2),
                [.., "type"] => last_name(code, at + 1),
                _ => continue,
            };
            let answer = match target.map(|at| Word { at, ..alias }) {
                Some(target) if target.text() == owner => self.is_generated(target),
                // As in `type Result = io::Result`.
                Some(target) if target.text() != word.text() => self.is_alias(target, owner, depth),
                _ => No,
            };
            answers.push(answer.min(alias.reaches(word)));
        }
        match answers[..] {
            [only] => only,
            _ => answers.into_iter().max().unwrap_or(No).min(Maybe),
        }
    }

    /// The type of the `impl` around `word`.
    fn self_type(&self, word: Word<'a>) -> Option<Word<'a>> {
        let code = word.code();
        let is_impl = |&opener: &usize| {
            code.lead(opener).contains(&"impl") && !code.lead(opener).contains(&"fn")
        };
        let at = last_name(code, code.statement(code.openers(word.at).find(is_impl)?))?;
        Some(Word { at, ..word }).filter(|ty| ty.text() != "Self")
    }

    /// Whether the name can stand alone at `word`.
    fn is_in_scope(&self, word: Word<'a>) -> Answer {
        let given = match self.name.home {
            Home::Top if word.source.is_own => Yes,
            Home::Top => Maybe,
            Home::In("StartCondition") if word.source.is_scanner && word.scope().is_some() => {
                // The lexer imports them for its actions and its fields, but not for functions.
                let outermost = word.code().openers(word.at).last();
                if outermost.is_some_and(|it| word.code().range(it).is_empty()) {
                    Yes
                } else {
                    Maybe
                }
            }
            Home::In("StartCondition") if word.source.is_scanner => Maybe,
            _ => No,
        };
        self.imports
            .iter()
            .map(|&(import, sure)| import.reaches(word).min(sure))
            .fold(given, Ord::max)
    }

    /// Whether a glob in an inner block may bring in something else of that name.
    fn is_shadowed(&self, word: Word<'a>) -> bool {
        let is_variant = matches!(self.name.home, Home::In("Token" | "TokenKind"));
        let is_rival = |glob: Word<'a>| {
            glob.qualifier().is_some_and(|path| {
                let is_twin = is_variant && matches!(path.text(), "Token" | "TokenKind");
                !is_twin && !self.is_own_module(path) && self.is_home(path) != Yes
            })
        };
        let mut globs =
            self.words("*").filter(|glob| glob.scope().is_some() && glob.reaches(word) == Yes);
        globs.any(is_rival)
            || is_variant
                && word.source.is_scanner
                && self.renaming.setup.conditions.contains(&self.name.old)
    }

    /// `Maybe` if the user's code gives the name to something else too.
    fn unless_declared(&self, word: Word<'a>) -> Answer {
        let is_rival = |other: Word<'a>| {
            let is_import = |path: Word<'a>| {
                let is_ours =
                    matches!(path.text(), "Token" | "TokenKind") || self.is_own_module(path);
                other.is_in_use() && !is_ours && self.is_home(path) == No
            };
            other.declares() || other.qualifier().is_some_and(is_import)
        };
        // What an action itself returns is a token in any case, unlike what its closures return.
        let code = word.code();
        let has_function = || {
            code.openers(word.at).any(|it| code.lead(it).iter().any(|w| matches!(*w, "|" | "fn")))
        };
        let is_certain = self.name.home == Home::Returned && !has_function();
        let mut others = self.words(word.text()).filter(|other| other.reaches(word) != No);
        if !is_certain && (word.declares() || others.any(is_rival)) { Maybe } else { Yes }
    }

    /// `Maybe` for a word in a macro call, if some macro could make the name of it, as
    /// `Token::$name` does. `leads` tests the word before the `$`.
    fn may_be_macro_argument(&self, word: Word<'a>, leads: impl Fn(Word<'a>) -> bool) -> Answer {
        let code = word.code();
        let is_in_call = code.openers(word.at).any(|it| code.before(it).ends_with(&["!"]));
        let holes = || {
            self.words("$").filter(|sign| sign.at > 0 && leads(Word { at: sign.at - 1, ..*sign }))
        };
        if is_in_call && !code.is_member(word.at) && holes().next().is_some() { Maybe } else { No }
    }

    /// Whether `word`, which is spelled like the new name, would come to mean it or to hide it.
    /// In another file the user may have made the change already.
    fn would_capture(&self, word: Word<'a>) -> bool {
        let is_returned = word.code().is_returned(word.at);
        word.source.is_own
            && match self.name.home {
                Home::Returned => is_returned,
                Home::In("StartCondition") if is_returned => false,
                _ => {
                    let is_keyword =
                        self.name.new.as_ref().is_some_and(|new| new.starts_with("r#"))
                            && word.code().range(word.at).len() == word.text().len();
                    let is_visible = word.is_alone() || word.is_in_use();
                    is_visible && !is_keyword && self.is_in_scope(word) != No
                }
            }
    }
}

/// The last name outside `<…>`, from `start` to the end of a type's alias or of the head of an `impl`.
fn last_name(code: &Code, start: usize) -> Option<usize> {
    let (mut depth, mut last) = (0, None);
    for at in start..code.indices().end {
        match code.word(at) {
            ";" | "{" | "where" => break,
            "<" => depth += 1,
            ">" => depth -= 1,
            _ if depth == 0 && code.is_name(at) => last = Some(at),
            _ => {}
        }
    }
    last
}
