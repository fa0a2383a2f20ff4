//! The names in generated Rust that change with a name of the grammar.

use super::Renaming;
use crate::backend::names::{self, identifier, identifiers, snake_case};
use crate::frontend::yacc::{self, Declaration};
use crate::grammar::resolve::editor::{camel_case, view_names};
use crate::grammar::{Origin, Symbol};
use crate::lsp::facts::Facts;
use crate::lsp::features::names::Project;
use crate::lsp::index::Namespace;
use crate::lsp::syntax::Syntax;

/// How the names of the functions for one start symbol end.
const FORMS: [&str; 6] =
    ["", "_recovering", "_tokens", "_tokens_recovering", "_reader", "_reader_recovering"];

/// What a grammar's files declare about the code that is generated from them.
#[derive(Default)]
pub struct Setup {
    /// False for a scanner alone.
    pub has_grammar: bool,
    /// Whether it has a directive that Bison lacks.
    pub is_only_for_rust: bool,
    has_tree: bool,
    has_token_type: bool,
    starts: Vec<String>,
    inlined: Vec<String>,
    /// The `%as` names, in CamelCase.
    variants: Vec<String>,
    pub conditions: Vec<String>,
    pub token_prefix: String,
    pub symbol_prefix: Option<String>,
    /// Under `%define api.value.type union`, each symbol is a member of `yylval`.
    pub has_members: bool,
}

impl Setup {
    pub fn of(project: &Project) -> Self {
        let mut setup = Self { token_prefix: project.token_prefix.clone(), ..Self::default() };
        for file in &project.files {
            let mentions = file.index().mentions.iter();
            let conditions = mentions.filter(|it| it.namespace == Namespace::Condition);
            setup.conditions.extend(conditions.map(|it| file.slice(&it.range).into()));
            let Syntax::Grammar(tree) = file.syntax() else { continue };
            let syntax = yacc::lower_alone(tree, &file.text);
            setup.has_grammar = true;
            setup.is_only_for_rust |= file.index().has_patterns;
            syntax.declarations.iter().for_each(|declaration| setup.declare(declaration));
            let alternatives = syntax.rules.iter().flat_map(|rules| &rules.alternatives);
            setup.variants.extend(alternatives.filter_map(|it| Some(camel_case(it.variant?.text))));
        }
        setup.is_only_for_rust |= setup.has_tree || setup.has_token_type;
        setup
    }

    fn declare(&mut self, declaration: &Declaration) {
        match declaration {
            Declaration::Tree(_) => self.has_tree = true,
            Declaration::TokenType(_) => self.has_token_type = true,
            Declaration::Start(names) => self.starts.extend(names.iter().map(|it| it.text.into())),
            Declaration::Inline(names) => {
                self.inlined.extend(names.iter().map(|it| it.text.into()))
            }
            Declaration::Define { name, value: Some(value) } => match name.text {
                "api.symbol.prefix" => self.symbol_prefix = Some(value.text.text.trim().into()),
                "api.value.type" => self.has_members = !value.braced && value.text.text == "union",
                _ => {}
            },
            _ => {}
        }
    }
}

/// Where generated Rust has a name.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Home {
    /// In the type or the module of this name.
    In(&'static str),
    /// In the generated file's own module.
    Top,
    /// In some views. Only rustc knows the type before a method's dot.
    Method,
    /// In a scanner's `return NAME;`, which gen itself reads.
    Returned,
}

pub struct Name {
    pub home: Home,
    /// Without any `r#`.
    pub old: String,
    /// The new name, or `None` if gen cannot be sure which name will mean the same afterwards.
    pub new: Option<String>,
    /// Whether the grammar's own code can mean it. `--tree` makes names, but drops that code.
    pub is_in_own_code: bool,
}

pub fn rust_names(renaming: &Renaming, project: &Project, facts: Option<&Facts>) -> Vec<Name> {
    let Renaming { meaning, new, setup, .. } = *renaming;
    let (old, mut all) = (&*meaning.name, Vec::new());
    let mut add = |home, old: &str, new: Option<String>| {
        let is_in_own_code = home != Home::In("NodeKind") || setup.has_tree;
        if new.as_deref() != Some(old) {
            all.push(Name { home, old: old.trim_start_matches("r#").into(), new, is_in_own_code });
        }
    };
    if meaning.namespace == Namespace::Condition {
        add(Home::In("StartCondition"), &identifier(old), Some(identifier(new)));
        return all;
    }
    if renaming.is_token {
        for (before, after) in variants(facts, true, old, new) {
            add(Home::In("TokenKind"), &before, Some(after.clone()));
            if !setup.has_token_type {
                add(Home::In("Token"), &before, Some(after));
            }
        }
        add(Home::Returned, old, Some(new.into()));
        if let Some(prefix) = Some(&setup.token_prefix).filter(|prefix| !prefix.is_empty()) {
            add(Home::Returned, &format!("{prefix}{old}"), Some(format!("{prefix}{new}")));
        }
        if old.contains(['.', '-']) {
            add(Home::Returned, &identifier(old), None);
        }
    } else if meaning.namespace == Namespace::Symbol {
        for (before, after) in variants(facts, false, old, new) {
            add(Home::In("NodeKind"), &before, Some(after));
        }
        for (before, after) in views(facts, setup, old, new).into_iter().filter(|_| setup.has_tree)
        {
            // `call %as Call` shares the view of `call`, but only as long as the names agree.
            let shared = [&before, &after].map(|view| setup.variants.contains(view));
            add(Home::In("ast"), &before, (shared == [false, false]).then(|| after.clone()));
            for (view, _) in [before, after].iter().zip(shared).filter(|it| it.1) {
                add(Home::Method, view, None);
            }
        }
        if setup.starts.len() > 1 && setup.starts.iter().any(|start| start == old) {
            let [before, after] = [old, new].map(|name| name.replace(['.', '-'], "_"));
            // Where the functions of two start symbols would meet, one gets underscores.
            let may_meet =
                |name: &str| FORMS[1..].iter().any(|it| format!("_{name}").ends_with(it));
            let is_sure = !may_meet(&after) && !setup.starts.iter().any(|start| may_meet(start));
            for form in FORMS {
                let new = is_sure.then(|| format!("parse_{after}{form}"));
                add(Home::Top, &format!("parse_{before}{form}"), new);
            }
            add(
                Home::In("Parser"),
                &format!("new_{before}"),
                is_sure.then(|| format!("new_{after}")),
            );
        }
    }
    if setup.has_tree {
        let [before, after] = [old, new].map(snake_case);
        // Of two parts whose methods would have one name, one gets an underscore.
        let is_taken = |method: &str| {
            project.files.iter().filter(|file| !file.is_scanner()).any(|file| {
                let mentions = file.index().mentions.iter().filter(|it| !it.role.is_in_code());
                let mut others = mentions.map(|it| file.slice(&it.range));
                others.any(|other| {
                    other != old && !other.starts_with('"') && snake_case(other) == method
                })
            })
        };
        let changed = [(before != after).then_some(&before), is_taken(&after).then_some(&after)];
        for stem in changed.into_iter().flatten() {
            for method in [stem.clone(), format!("{stem}_"), format!("all_{stem}")] {
                add(Home::Method, &method, None);
            }
        }
    }
    all
}

/// The variants of `TokenKind` or of `NodeKind` that change, before and after. That may be more
/// than one: `'+'` is `Plus`, unless a token has that name.
fn variants(facts: Option<&Facts>, of_tokens: bool, old: &str, new: &str) -> Vec<(String, String)> {
    let taken = if of_tokens { names::BUILT_IN_TOKEN_KINDS } else { names::BUILT_IN_NODE_KINDS };
    changes(written(facts, of_tokens, old), old, new, &|symbols| identifiers(symbols.iter(), taken))
}

/// The same for the views. Of two that would have one name, the later has an underscore.
fn views(facts: Option<&Facts>, setup: &Setup, old: &str, new: &str) -> Vec<(String, String)> {
    let mut symbols = written(facts, false, old);
    // The facts are of the grammar without its `%inline`s.
    symbols.retain(|symbol| !setup.inlined.contains(&symbol.name));
    let views = facts.and_then(|facts| facts.spec.views.as_deref()).unwrap_or_default();
    symbols.sort_by_cached_key(|symbol| views.iter().position(|view| view.symbol == symbol.name));
    changes(symbols, old, new, &|symbols| {
        view_names(symbols.iter().filter_map(|symbol| symbol.identifier.as_deref()))
    })
}

/// The tokens, or else the nonterminals that nodes are named after. If the grammar does not tell
/// of `old`, it is taken to be one of them.
fn written(facts: Option<&Facts>, of_tokens: bool, old: &str) -> Vec<Symbol> {
    let (mut symbols, mut is_known) = (Vec::new(), false);
    for grammar in facts.iter().map(|facts| &facts.spec.grammar) {
        for (id, symbol) in grammar.symbols.entries() {
            if grammar.is_token(id) == of_tokens && symbol.origin == Origin::Written {
                is_known |= symbol.identifier.as_deref() == Some(old);
                symbols.extend((grammar.node_symbol(id) == id).then(|| symbol.clone()));
            }
        }
    }
    symbols.extend((!is_known).then(|| names::symbol(old)));
    symbols
}

/// The results of `name` that differ once `old` is called `new`.
fn changes(
    mut symbols: Vec<Symbol>,
    old: &str,
    new: &str,
    name: &dyn Fn(&[Symbol]) -> Vec<String>,
) -> Vec<(String, String)> {
    let before = name(&symbols);
    for symbol in symbols.iter_mut().filter(|it| it.identifier.as_deref() == Some(old)) {
        symbol.identifier = Some(new.into());
    }
    before.into_iter().zip(name(&symbols)).filter(|(before, after)| before != after).collect()
}
