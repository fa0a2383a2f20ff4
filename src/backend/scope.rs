//! The one scope that the grammar's code, the scanner's code and the generated items share.
//!
//! What would fail there is gen's error, at its place in the user's file, and not rustc's.
//!
//! A user's constant would turn a local of its name into a pattern, and a user's macro would hide
//! the standard one. So every local that gen writes there begins with `yy`, and macros have paths.

use super::writer::Rust;
use crate::diagnostics::{Diagnostic, Diagnostics, Failed, FileId, Warning};
use crate::frontend::code::{Code, Item, ItemKind, Language, Piece, Pieces, item_starts, items};
use crate::frontend::flex::Action;
use crate::grammar::{Fragment, Spec};
use crate::lexer::Scanner;
use crate::options::Algorithm;
use crate::support::collect::{CollectVec, PushAll};
use crate::support::hash::IndexMap;
use std::ops::Range;

/// yacc's names that no action has here, with what to write instead.
const ABSENT: [(&str, &str); 7] = [
    (
        "yyerror",
        "`yyreport(\"message\")` records an error and goes on, and `return Err(\"message\".into())` \
         ends the parse",
    ),
    ("yynerrs", "`parse_recovering` returns the errors"),
    ("yychar", "an action cannot see the lookahead; `ParseError::found()` has it after an error"),
    ("yylval", "a token's value is `$1`, `$2` and so on"),
    ("yylloc", "a symbol's span is `@1`, `@2` and so on"),
    ("YYBACKUP", "let the lexer choose the token, by a `%parse-param` that the actions set"),
    ("YYNOMEM", "`YYABORT` ends the parse"),
];

/// All of the user's code that stands at the top level.
pub fn blocks<'a>(spec: Option<&'a Spec>, scanner: Option<&'a Scanner>) -> Vec<&'a Code> {
    let mut blocks = Vec::new();
    if let Some(spec) = spec {
        blocks.push_all(spec.prologue.iter().chain(&spec.epilogue));
    }
    if let Some(Scanner { lexicon, .. }) = scanner {
        blocks.push_all(lexicon.prologue.iter().chain(&lexicon.epilogue));
    }
    blocks
}

/// Whether `blocks` define a constant or a static of this name, or import something by it.
pub fn names_constant(blocks: &[&Code], name: &str) -> bool {
    blocks.iter().filter(|code| code.text.contains(name)).any(|Code { text, .. }| {
        let may_be_constant = |kind| matches!(kind, ItemKind::Value | ItemKind::Import { .. });
        items(text).into_iter().any(|item| text[item.name] == *name && may_be_constant(item.kind))
    })
}

/// Whether `blocks` may bring a constant or a static of this name, which no local could then have.
/// A glob import and a macro call may bring any name.
pub fn may_have_constant(blocks: &[&Code], name: &str) -> bool {
    let calls_macro = |Code { text, .. }: &&Code| {
        item_starts(text).into_iter().any(|(_, start)| is_macro_call(&text[start..]))
    };
    names_constant(blocks, name) || names_constant(blocks, "*") || blocks.iter().any(calls_macro)
}

/// Whether the item with which `text` begins is a macro call, after any attributes.
fn is_macro_call(text: &str) -> bool {
    let (mut depth, mut last) = (0usize, "");
    for (piece, range) in Pieces::new(text, 0, Language::Rust) {
        match piece {
            Piece::Mark(b'[') => depth += 1,
            Piece::Mark(b']') => depth = depth.saturating_sub(1),
            _ if depth > 0 => {}
            Piece::Comment => {}
            Piece::Mark(b'!') if last != "#" => return last != "macro_rules",
            Piece::Word | Piece::Mark(b'#' | b'!' | b':') => last = &text[range],
            _ => break,
        }
    }
    false
}

/// An argument of a public function. Unlike other locals it has a plain name, unless that `is_taken`.
pub fn argument(name: &str, is_taken: bool) -> String {
    if is_taken { format!("yy_{name}") } else { name.into() }
}

pub fn check(
    spec: &Spec,
    scanner: Option<&Scanner>,
    diagnostics: &mut Diagnostics,
) -> Result<(), Failed> {
    let mut types = vec!["TokenKind", "Span", "ParseError", "ParseErrorKind", "IntoToken"];
    let mut functions = vec!["parse_tokens", "parse_tokens_recovering"];
    let blocks = blocks(Some(spec), scanner);
    types.push_all((spec.settings.algorithm != Algorithm::Ll1).then_some("Parser"));
    let interface = &spec.interface;
    match (&interface.token_type, scanner) {
        (None, _) => types.push("Token"),
        (Some(_), None) => types.push_all(interface.error_type.as_ref().map(|_| "IntoTokenOr")),
        (Some(ty), Some(_)) => {
            let error = Diagnostic::error("the grammar has both a `%token-type` and a lexer")
                .at(ty.span, "these tokens come from a lexer of your own");
            diagnostics.push(
                error.help(
                    "leave out `%token-type` and `%is`, or else the patterns or the `.l` file",
                ),
            );
        }
    }
    types.push_all(spec.settings.repairs.map(|_| "Edit"));
    if spec.views.is_some() {
        types.push_all(["Tree", "Node", "NodeKind", "Leaf", "LeafKind", "ast"]);
    }
    let mut contextual = spec.grammar.symbols.iter().filter_map(|symbol| symbol.contextual);
    if let (Some(span), None) = (contextual.next(), scanner) {
        let error = Diagnostic::error("`%contextual` needs the grammar's own lexer")
            .at(span, "nothing here matches this token")
            .help("give the tokens /patterns/, or name a scanner with `%lexer`")
            .help("another lexer can ask `Parser::expected()` before each `push`");
        diagnostics.push(error);
    }
    if let Some(Scanner { lexicon, .. }) = scanner {
        types.push_all(["Lexer", "LexError"]);
        types.push_all((lexicon.conditions.len() > 1).then_some("StartCondition"));
        functions.push_all(["parse", "parse_recovering"]);
    }
    for Code { text, span } in interface.generics.iter().map(|generic| &generic.name) {
        if types.contains(&text.as_str()) {
            let error = Diagnostic::error(format!("the generated file has its own `{text}`"));
            diagnostics.push(error.at(*span, "this would hide it").help("give yours another name"));
        }
    }
    let mut has_glob = false;
    for code in &blocks {
        for Item { name: range, kind } in items(&code.text) {
            let name = &code.text[range.clone()];
            has_glob |= name == "*";
            let is_value = matches!(kind, ItemKind::Function | ItemKind::Value);
            if (if is_value { &functions } else { &types }).contains(&name) {
                let help = match kind {
                    ItemKind::Import { .. } => {
                        format!("drop the import, or rename it, as in `{name} as My{name}`")
                    }
                    _ => "give yours another name".into(),
                };
                let error = Diagnostic::error(format!("the generated file has its own `{name}`"));
                diagnostics
                    .push(error.at(code.span.part(range), "this is a second one").help(help));
            }
        }
    }
    if !has_glob {
        refuse_absent_names(spec, &blocks, diagnostics);
    }
    refuse_stray_reports(spec, scanner, has_glob, diagnostics);
    diagnostics.check()
}

/// `yyreport` is no function: in an action it stands for a call on the parser's list of errors.
fn refuse_stray_reports(
    spec: &Spec,
    scanner: Option<&Scanner>,
    has_glob: bool,
    diagnostics: &mut Diagnostics,
) {
    const IN_LEXER: &str = "an error that `?` passes on makes this token a lexical error";
    const ELSEWHERE: &str = "give the error to an action as a value, and report it there";
    let mut places =
        blocks(Some(spec), scanner).into_iter().map(|it| (it, ELSEWHERE)).collect_vec();
    let missing = spec.grammar.symbols.iter().filter_map(|symbol| symbol.missing.as_ref());
    let patterns = spec.interface.token_patterns.iter();
    let patterns = patterns.flat_map(|pattern| pattern.parts.iter().chain(&pattern.value));
    places.push_all(missing.chain(patterns).map(|code| (code, ELSEWHERE)));
    places.push_all(spec.patterns.iter().filter_map(|it| Some((it.value.as_ref()?, IN_LEXER))));
    if let Some(Scanner { lexicon, .. }) = scanner {
        let actions = lexicon.actions.iter().filter_map(|action| match action {
            Action::Code { program, .. } => Some(program),
            _ => None,
        });
        places.push_all(actions.chain(&lexicon.entry).map(|program| (&program.code, IN_LEXER)));
    }
    places.retain(|(code, _)| code.text.contains("yyreport"));

    let mut errors = Vec::new();
    for (Code { text, span }, help) in places {
        let pieces = Pieces::new(text, 0, Language::Rust).map(|piece| piece.1).collect_vec();
        let word = |index: usize| pieces.get(index).map_or("", |range| &text[range.clone()]);
        for index in (0..pieces.len()).filter(|&it| matches!(word(it), "yyreport" | "yyreport_at"))
        {
            let name = word(index);
            let is_param = spec.params.iter().any(|param| param.name == name);
            match (word(index.wrapping_sub(1)), word(index + 1)) {
                ("." | ":", "(") => {}
                // Any mention but a call defines or imports one of the user's own.
                (before, after) if is_param || before == "fn" || after != "(" => return,
                _ => {
                    let error =
                        Diagnostic::error(format!("only a rule's action can call `{name}`"))
                            .at(span.part(pieces[index].clone()), "")
                            .help(help);
                    // A glob may bring such a function, and a macro may never be used.
                    let is_sure = !has_glob && !text.contains("macro_rules");
                    errors.push(if is_sure { error } else { error.into_warning(Warning::Hint) });
                }
            }
        }
    }
    errors.into_iter().for_each(|error| diagnostics.push(error));
}

fn refuse_absent_names(spec: &Spec, blocks: &[&Code], diagnostics: &mut Diagnostics) {
    let is_users = |name: &str| {
        blocks.iter().any(|code| code.text.contains(name))
            || spec.params.iter().any(|param| param.name == name)
    };
    let absent = ABSENT.into_iter().filter(|(name, _)| !is_users(name)).collect_vec();
    for action in spec.grammar.rules.iter().filter_map(|rule| rule.action.as_ref()) {
        let texts = action.fragments.iter().filter_map(|fragment| match fragment {
            Fragment::Text(Code { text, .. }) if text.contains("yy") || text.contains("YY") => {
                Some(text)
            }
            _ => None,
        });
        let words = texts
            .flat_map(|text| Pieces::new(text, 0, Language::Rust).map(|(_, range)| &text[range]))
            .collect_vec();
        for (name, help) in &absent {
            let first = words.iter().position(|word| word == name);
            if first
                .is_some_and(|at| at == 0 || !matches!(words[at - 1], "." | ":" | "let" | "mut"))
            {
                let error = Diagnostic::error(format!("lrgen has no `{name}`"));
                diagnostics.push(error.at(action.span, "this action uses it").help(*help));
            }
        }
    }
}

/// One name that a `use` brings in.
struct Import<'a> {
    path: String,
    name: Range<usize>,
    /// Where its `use` starts.
    statement: usize,
    /// The `#[cfg(…)]` before that, or nothing.
    condition: &'a str,
    is_public: bool,
    file: FileId,
}

fn imports(Code { text, span }: &Code) -> impl Iterator<Item = Import<'_>> {
    items(text).into_iter().filter_map(|Item { name, kind }| {
        let ItemKind::Import { path, statement } = kind else { return None };
        let before = text[..statement].trim_end();
        let attribute =
            before.rfind("#[").filter(|_| before.ends_with(']')).map(|at| &before[at..]);
        Some(Import {
            path: path.replace("::self", ""),
            name,
            statement,
            condition: attribute.filter(|it| it.starts_with("#[cfg(")).unwrap_or_default(),
            is_public: text[statement..].starts_with("pub"),
            file: span.file,
        })
    })
}

/// `blocks`, where what another file of the grammar imports too is imported as `_`. A scanner and an
/// included file each import what they need, but Rust refuses to import a name twice.
pub fn without_shared_imports(blocks: &[Code], spec: &Spec) -> Rust {
    // Of the imports of one path, that one stays which holds most widely.
    let mut staying: IndexMap<String, Import> = IndexMap::default();
    let width = |import: &Import| (import.condition.is_empty(), import.is_public);
    for import in self::blocks(Some(spec), None).into_iter().flat_map(imports) {
        if staying.get(&import.path).is_none_or(|known| width(known) < width(&import)) {
            staying.insert(import.path.clone(), import);
        }
    }
    let is_shared = |import: &Import| {
        staying.get(&import.path).is_some_and(|known| {
            let conditions = [known.condition, import.condition];
            known.file != import.file
                && (conditions.contains(&"") || conditions[0] == conditions[1])
        })
    };
    let mut all = Rust::new();
    for code in blocks.iter().filter(|code| !code.text.trim_ascii().is_empty()) {
        let (mut block, mut done) = (Rust::new(), 0);
        let part = |from: usize, to: usize| {
            Rust::quote_text(&code.text[from..to], code.span.part(from..to))
        };
        for Import { path, name, statement, .. } in imports(code).filter(is_shared) {
            if statement >= done {
                block.add(part(done, statement));
                block.add("#[allow(unused_imports)] ");
                done = statement;
            }
            let (kept, added) = match () {
                () if path.ends_with('*') => (name.end, ""),
                () if path.contains(" as ") => (name.start, "_"),
                () => (name.end, " as _"),
            };
            block.add(part(done, kept));
            block.add(added);
            done = name.end;
        }
        block.add(part(done, code.text.len()));
        all.paragraph(block);
    }
    all
}
