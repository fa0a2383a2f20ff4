//! Finding the names that Bison and flex derive from a symbol or a start condition, in C and its kin.

use super::sources::{Dialect, Source};
use super::{Finding, Renaming, Verdict};
use crate::lsp::index::{Code, Namespace};

/// The keywords of C and C++, and the names from the headers that every parser and scanner includes.
const RESERVED: &str = "BUFSIZ EOF FILE NULL alignas alignof and asm auto bool break case catch char \
    class const constexpr continue default delete do double else enum errno exit explicit export extern \
    false float for free friend goto if inline int long malloc mutable namespace new not nullptr operator \
    or private protected public register restrict return short signed size_t sizeof static stderr stdin \
    stdout struct switch template this throw true try typedef typename typeof union unsigned using \
    virtual void volatile while xor";

/// The words after which a name is used. After any other name, it is declared.
const USING: [&str; 10] =
    ["BEGIN", "return", "case", "else", "do", "sizeof", "and", "or", "not", "throw"];

pub fn is_reserved(name: &str) -> bool {
    RESERVED.split(' ').any(|word| word == name) || name.starts_with("yy") || name.starts_with("YY")
}

/// A kind of derived name.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Form {
    /// `NUM`, after any `api.token.prefix`.
    Token,
    /// `YYSYMBOL_NUM`, or `S_NUM` in C++.
    Kind,
    /// `make_NUM`
    Maker,
    /// `yylval.NUM`
    Member,
    /// A macro for a number.
    Condition,
}

pub fn find<'a>(renaming: &Renaming<'a>) -> Vec<Finding<'a>> {
    let Renaming { meaning, is_token, setup, .. } = *renaming;
    let mut forms = Vec::new();
    match meaning.namespace {
        Namespace::Condition => forms.push((Form::Condition, "")),
        Namespace::Symbol => {
            // Bison puts it before the member of a nonterminal too.
            let token_prefix = &*setup.token_prefix;
            if is_token {
                forms.extend([(Form::Token, token_prefix), (Form::Maker, "make_")]);
            }
            forms.extend(setup.has_members.then_some((Form::Member, token_prefix)));
            match &setup.symbol_prefix {
                Some(prefix) => forms.push((Form::Kind, prefix)),
                None => forms.extend([(Form::Kind, "YYSYMBOL_"), (Form::Kind, "S_")]),
            }
        }
        _ => {}
    }
    let sources = Vec::from_iter(renaming.sources.iter().filter(|it| it.dialect != Dialect::Rust));
    let mut findings = Vec::new();
    for (form, prefix) in forms {
        let search = Search { renaming, sources: &sources, form };
        let [old, new] = [&*meaning.name, renaming.new].map(|name| match form {
            Form::Kind => format!("{prefix}{}", name.replace(['.', '-'], "_")),
            _ => format!("{prefix}{name}"),
        });
        for &source in sources.iter().filter(|it| form != Form::Condition || it.is_scanner) {
            let mut add = |word, verdict| findings.push(Finding { source, word, verdict });
            let clashes = source.code.find(&new).filter(|&at| search.clashes(source, at));
            clashes.for_each(|at| add(at, Verdict::Clash));
            for at in source.code.find(&old) {
                let is_c = source.dialect == Dialect::C
                    || source.code.is_returned(at)
                    || old.starts_with("YY");
                let is_sure = is_c && !new.contains(['.', '-']);
                match search.means_name(source, at) {
                    Some(true) if is_sure => add(at, Verdict::Change(new.clone())),
                    Some(false) => {}
                    _ => add(at, Verdict::Doubt),
                }
            }
            pastes(&sources, &source.code, &old).for_each(|at| add(at, Verdict::Doubt));
        }
    }
    findings.extend(without_prefix(renaming, &sources));
    findings
}

/// gen itself also takes a scanner's `return NUM;` without the prefix.
fn without_prefix<'a>(renaming: &Renaming, sources: &[&'a Source<'a>]) -> Vec<Finding<'a>> {
    let mut findings = Vec::new();
    for &source in
        sources.iter().filter(|_| renaming.is_token && !renaming.setup.token_prefix.is_empty())
    {
        let words =
            source.code.find(&renaming.meaning.name).filter(|&at| source.code.is_returned(at));
        let change = |word| Finding { source, word, verdict: Verdict::Change(renaming.new.into()) };
        findings.extend(words.map(change));
    }
    findings
}

struct Search<'a> {
    renaming: &'a Renaming<'a>,
    sources: &'a [&'a Source<'a>],
    form: Form,
}

impl Search<'_> {
    /// `None` if it cannot be known.
    fn means_name(&self, source: &Source, at: usize) -> Option<bool> {
        let code = &source.code;
        let receiver = match code.before(at) {
            [.., "$" | "@"] | [.., "$" | "@", "["] => return Some(false),
            [.., "$", "<", _, ">"] | [.., "$", "<"] => return Some(false),
            [.., receiver, "." | "->"] => Some(*receiver),
            _ => None,
        };
        match (self.form, receiver, code.qualifier(at).map(|it| code.word(it))) {
            (Form::Member, Some(receiver), _) if self.is_value(receiver) => Some(true),
            // A nonterminal's name is a likely one for a member of the user's own struct.
            (Form::Member, Some(_), _) if self.renaming.is_token => None,
            (Form::Member, ..) => Some(false),
            // Java and D have `Lexer.NUM` and `SymbolKind.S_NUM`.
            (_, Some("TokenKind" | "SymbolKind" | "Lexer"), _) => Some(true),
            (Form::Maker, Some(_), _) => None,
            (_, Some(_), _) => Some(false),
            (Form::Maker, _, Some(_)) => Some(true),
            // The user's own function of that name often wraps Bison's.
            (Form::Maker, ..) => Some(!self.is_declared_anywhere(code.word(at))),
            _ if is_declared(source, at) => None,
            (Form::Condition, ..) if code.is_returned(at) && self.renaming.names_token => {
                Some(false)
            }
            (Form::Token | Form::Kind, _, Some(scope)) => {
                self.is_bisons(scope).or((source.dialect == Dialect::Unknown).then_some(false))
            }
            (Form::Token, ..) if source.is_scanner && self.is_also_condition() => {
                match code.before(at) {
                    [.., "BEGIN"] | [.., "BEGIN" | "yy_push_state", "("] => Some(false),
                    _ => code.is_returned(at).then_some(true),
                }
            }
            // Only C++ has that form, and mostly with its scope.
            (Form::Kind, ..)
                if code.word(at).starts_with("S_")
                    && self.renaming.setup.symbol_prefix.is_none() =>
            {
                self.is_declared_anywhere(code.word(at)).then_some(false)
            }
            _ => Some(true),
        }
    }

    fn is_also_condition(&self) -> bool {
        let Renaming { setup, meaning, .. } = self.renaming;
        setup.token_prefix.is_empty() && setup.conditions.contains(&meaning.name)
    }

    fn is_declared_anywhere(&self, word: &str) -> bool {
        self.sources.iter().any(|source| source.code.find(word).any(|at| is_declared(source, at)))
    }

    /// Whether the variable is `yylval`, or is declared with its type.
    fn is_value(&self, name: &str) -> bool {
        let is_typed = |code: &Code, at| match code.before(at) {
            [.., ty, "*"] | [.., ty] => ty.ends_with("STYPE"),
            [] => false,
        };
        matches!(name, "yylval" | "yylval_param")
            || self.sources.iter().any(|it| it.code.find(name).any(|at| is_typed(&it.code, at)))
    }

    /// Whether the name before a `::` is a scope of Bison's C++, or an alias for one.
    fn is_bisons(&self, scope: &str) -> Option<bool> {
        let is_scope = |word: &str| {
            matches!(word, "token" | "token_type" | "token_kind_type" | "yytokentype")
                || matches!(word, "symbol_kind" | "symbol_kind_type" | "yysymbol_kind_t")
        };
        let is_alias = |source: &&Source| {
            source.code.find(scope).any(|at| {
                let lead = source.code.lead(at);
                let rest = source.code.after(at).iter().take_while(|&&word| word != ";");
                lead.iter().any(|word| matches!(*word, "typedef" | "using" | "define"))
                    && lead.iter().chain(rest).any(|word| is_scope(word))
            })
        };
        match scope {
            _ if is_scope(scope) || self.sources.iter().any(is_alias) => Some(true),
            _ if self.is_declared_anywhere(scope) => Some(false),
            _ => None,
        }
    }

    /// Whether a word that is spelled like the new name would be taken for it. In another file the
    /// user may have made the change already, so there only a declaration counts.
    fn clashes(&self, source: &Source, at: usize) -> bool {
        let code = &source.code;
        match self.form {
            _ if source.dialect == Dialect::Unknown => false,
            Form::Member => false,
            // A start condition is a macro, which knows no scope.
            Form::Condition => true,
            _ if source.is_own => !code.is_c_member(at) && code.qualifier(at).is_none(),
            _ => {
                is_declared(source, at)
                    && code.openers(at).all(|it| code.lead(it).contains(&"enum"))
            }
        }
    }
}

/// Whether the word names a macro, a variable, a member or an enumerator of the user's there.
fn is_declared(source: &Source, at: usize) -> bool {
    let code = &source.code;
    let is_enumerator = matches!(code.before(at), [.., "{" | ","]) && code.is_in_enum(at);
    let is_field = matches!(code.after(at), [";" | "," | "[", ..])
        && !code.before(at).ends_with(&["="])
        && code.openers(at).next().is_some_and(|it| {
            matches!(
                code.before(it),
                [.., "struct" | "union" | "class"] | [.., "struct" | "union" | "class", _]
            )
        });
    let follows_name = at > 0 && code.is_name(at - 1) && !USING.contains(&code.word(at - 1));
    // After `#define LAST` comes its value, and after a directive's line any statement.
    let line_start = |at| source.text[..code.range(at).start].rfind('\n').map_or(0, |end| end + 1);
    let is_value = || {
        matches!(code.before(at), [.., "define", _])
            || line_start(at) != line_start(at - 1)
                && source.text[line_start(at - 1)..].trim_start().starts_with('#')
    };
    is_enumerator || is_field || follows_name && !is_value()
}

/// The words of `code` that some macro may paste together to `name`, as in `T_ ## x`.
fn pastes<'a>(
    sources: &[&'a Source<'a>],
    code: &'a Code,
    name: &'a str,
) -> impl Iterator<Item = usize> + use<'a> {
    let mut parts = Vec::new();
    for source in sources {
        for at in source.code.find("##").filter(|&at| at > 0) {
            let [left, right] = [at - 1, at + 1].map(|at| source.code.word(at));
            parts.extend(name.strip_prefix(left).into_iter().chain(name.strip_suffix(right)));
        }
    }
    parts.retain(|part| !part.is_empty() && *part != name);
    code.indices().filter(move |&at| {
        matches!(code.before(at), [.., "(" | ","]) && parts.contains(&code.word(at))
    })
}
