//! The generated lexer.

mod actions;
mod alone;
mod direct;
mod flow;
mod matcher;

pub use alone::alone;

use super::source::{fill, origin};
use super::{names, params};
use crate::diagnostics::{Sources, Span};
use crate::frontend::code::{Code, Language, Piece, Pieces, is_word_byte};
use crate::frontend::flex::{Action, Macro, Step};
use crate::grammar::{Origin, Spec, Symbol};
use crate::lexer::{Cut, Scanner, Value};
use actions::Actions;

const LEXER: &str = include_str!("lexer.rs.in");
const ERROR: &str = include_str!("../../runtime/lexer/error.rs");
const CURSOR: &str = include_str!("../../runtime/lexer/cursor.rs");
const PRINT: &str = include_str!("../../runtime/lexer/print.rs");
const MODES: &str = include_str!("../../runtime/lexer/modes.rs");

const ITERATOR: &str = "
«allow»
impl<'input> ::core::iter::Iterator for Lexer<'input> {
    type Item = (::core::result::Result<«token», LexError>, ::core::ops::Range<usize>);

    #[inline]
    fn next(&mut self) -> ::core::option::Option<Self::Item> {
        self.next_token()
    }
}";

const SKIP: &str = "self.yy.end = yy_lexer::skip_blanks(self.yy.bytes(), self.yy.end);";

const CONDITIONS: &str = "\
/// The set of rules that is active.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum StartCondition {
    #[default]
«variants»}
";

/// The grammar that a lexer serves. Its `Token` is emitted with the parser.
pub struct Host<'a> {
    pub spec: &'a Spec,
    /// The variant of `Token` for each token, by its number.
    pub variants: &'a [String],
    /// `Token` or `Token<'input>`.
    pub token_type: &'a str,
}

/// A lexer's part of a parser's file.
pub struct LexerCode {
    /// Top-level items, among them:
    ///
    /// ```text
    /// pub struct Lexer<'input>;
    /// Lexer::new(input: &'input str) -> Self
    /// Lexer::next_token(&mut self, PARAMS) -> Option<(Result<Token, LexError>, Range<usize>)>
    /// pub struct LexError;
    /// LexError::into_cause(self) -> Option<Box<dyn Error + Send + Sync>>
    /// ```
    pub items: String,
    /// The indices of the `%parse-param`s that `next_token` takes.
    pub params: Vec<usize>,
}

pub fn for_parser(scanner: &Scanner, host: &Host, sources: &Sources) -> LexerCode {
    let all = &host.spec.params;
    let params: Vec<usize> =
        (0..all.len()).filter(|&index| mentions(scanner, &all[index].name)).collect();
    let variants = scanner.bindings.iter().map(|binding| {
        let symbol = binding.symbol.and_then(|symbol| host.variants.get(symbol.0 as usize));
        symbol.cloned().unwrap_or_default()
    });
    let target = Target {
        token_type: host.token_type,
        variants: variants.collect(),
        character_variant: None,
        params: params
            .iter()
            .map(|&index| format!(", {}", params::declaration(&all[index])))
            .collect(),
        prints: true,
        methods: String::new(),
    };
    let lexicon = &scanner.lexicon;
    let own_code =
        |blocks| verbatim(&super::scope::without_shared_imports(blocks, host.spec), sources);
    let mut items = own_code(&lexicon.prologue);
    items += &lexer(scanner, &target, sources);
    items += &own_code(lexicon.epilogue.as_slice());
    LexerCode { items, params }
}

/// The name of each token in Rust, by its number.
pub fn variants(spec: &Spec) -> Vec<String> {
    super::tokens::Tokens::of(spec).variants
}

/// What differs between a parser's lexer and one that stands alone.
struct Target<'a> {
    token_type: &'a str,
    /// By `TokenId`.
    variants: Vec<String>,
    /// The variant that holds any character, where there is no grammar to list them.
    character_variant: Option<&'a str>,
    params: String,
    /// Whether `ECHO` writes to standard output, not to `yy_output`.
    prints: bool,
    methods: String,
}

fn lexer(scanner: &Scanner, target: &Target, sources: &Sources) -> String {
    let lexicon = &scanner.lexicon;
    let symbols =
        Vec::from_iter(lexicon.conditions.iter().map(|condition| symbol(&condition.name)));
    let conditions = names::identifiers(symbols.iter(), &[]);
    let actions = Actions { scanner, target, sources, conditions: &conditions };

    let mut runtime = vec![ERROR.to_owned(), CURSOR.to_owned()];
    let (mut fields, mut initial_values) = (Vec::new(), Vec::new());
    let mut field = |declaration: String, value: String| {
        fields.push(format!("    {declaration},"));
        initial_values.push(format!("            {value},"));
    };
    let has_modes = has_modes(scanner);
    if has_modes {
        let variant = |name| format!("    /// The rules of `<{name}>`.\n    {name},\n");
        let variants: String = conditions.iter().map(variant).collect();
        runtime.extend([MODES.to_owned(), fill(CONDITIONS, &[("variants", &variants)])]);
        let ty = "yy_lexer::Modes<yy_lexer::StartCondition>";
        field(format!("yy_modes: {ty}"), "yy_modes: yy_lexer::Modes::new(INITIAL)".into());
    }
    if !target.prints {
        field(
            format!("yy_output: {}", buffer_type(scanner)),
            "yy_output: ::core::default::Default::default()".into(),
        );
    }
    if target.prints && echoes(scanner) || lexicon.settings.debug {
        runtime.push(PRINT.into());
    }
    for user in &lexicon.fields {
        let (name, place) = (&user.name, origin(sources, user.span));
        let value = user.initial.as_deref().unwrap_or("::core::default::Default::default()");
        let declaration =
            format!("/// State of the scanner's own.\n    {place}\n    pub {name}: {}", user.ty);
        field(declaration, format!("{place}\n            {name}: {value}"));
    }
    let blanks = matcher::blanks(scanner);
    runtime.push(matcher::items(scanner, blanks.as_deref()));

    let anchored = lexicon.rules.iter().any(|rule| rule.pattern.at_line_start);
    let entry = match (conditions.len() > 1, anchored) {
        (false, false) => "0",
        (false, true) => "self.yy.at_line_start() as usize",
        (true, false) => "2 * self.yy_modes.condition as usize",
        (true, true) => "2 * self.yy_modes.condition as usize + self.yy.at_line_start() as usize",
    };
    let start = match lexicon.does(&Step::More, Macro::More) {
        true => "if !::core::mem::take(&mut self.yy_modes.more) { self.yy.start = yy_at; }",
        false => "self.yy.start = yy_at;",
    };
    let iterator = fill(ITERATOR, &[("token", target.token_type)]);
    fill(
        LEXER,
        &[
            ("text", if scanner.bytes { "[u8]" } else { "str" }),
            ("token", target.token_type),
            ("exports", if conditions.len() > 1 { "LexError, StartCondition" } else { "LexError" }),
            ("fields", &fields.join("\n")),
            ("initial_values", &initial_values.join("\n")),
            (
                "use_conditions",
                if has_modes { "        use self::yy_lexer::StartCondition::*;" } else { "" },
            ),
            ("params", &target.params),
            ("entry_code", &actions.entry_code()),
            ("skip", if blanks.is_some() { SKIP } else { "" }),
            ("start", start),
            ("entry", entry),
            ("arms", actions.arms().trim_end()),
            ("end", &actions.at_end()),
            ("unmatched", &actions.unmatched()),
            ("methods", &(actions.character_method() + &target.methods)),
            ("iterator", if target.params.is_empty() { &iterator } else { "" }),
            ("runtime", runtime.join("\n").trim_end()),
        ],
    )
}

/// Whether the lexer does more than return tokens and skip text.
fn has_modes(scanner: &Scanner) -> bool {
    let lexicon = &scanner.lexicon;
    let is_simple = |step: &Step| matches!(step, Step::Return(_) | Step::ReturnFirst | Step::Echo);
    lexicon.conditions.len() > 1
        || lexicon.conditions.iter().any(|condition| condition.end_rule.is_some())
        || !lexicon.entry.is_empty()
        || lexicon.rules.iter().any(|rule| rule.pattern.at_line_start)
        || scanner.cuts.iter().any(|&cut| cut != Cut::Whole)
        || lexicon
            .actions
            .iter()
            .any(|action| !matches!(action, Action::Plain(steps) if steps.iter().all(is_simple)))
        || code(scanner).any(|code| code.text.contains("yylineno"))
}

fn echoes(scanner: &Scanner) -> bool {
    let lexicon = &scanner.lexicon;
    !lexicon.settings.no_default
        || lexicon.does(&Step::Echo, Macro::Echo)
        || code(scanner).any(|code| code.text.contains("yyout") || code.text.contains("ECHO"))
}

fn buffer_type(scanner: &Scanner) -> &'static str {
    if scanner.bytes { "yy_lexer::Vec<u8>" } else { "yy_lexer::String" }
}

/// All user code that runs within `next_token`.
fn code(scanner: &Scanner) -> impl Iterator<Item = &Code> {
    let actions = scanner.lexicon.actions.iter().filter_map(|action| match action {
        Action::Code { program, .. } => Some(&program.code),
        Action::Plain(_) => None,
    });
    let blocks = scanner.bindings.iter().filter_map(|binding| match &binding.value {
        Value::Block { code, .. } => Some(code),
        _ => None,
    });
    actions.chain(blocks).chain(scanner.lexicon.entry.iter().map(|program| &program.code))
}

/// Whether the lexer's code may use the variable `name`, be it in a format string.
fn mentions(scanner: &Scanner, name: &str) -> bool {
    code(scanner).any(|Code { text, .. }| {
        Pieces::new(text, 0, Language::Rust).any(|(piece, range)| {
            let (before, this) = (&text[..range.start], &text[range]);
            let is_hole = |rest: &str| {
                rest.strip_prefix(name)
                    .is_some_and(|rest| !rest.bytes().next().is_some_and(is_word_byte))
            };
            match piece {
                Piece::Word => this == name && (!before.ends_with('.') || before.ends_with("..")),
                Piece::Literal => this.split('{').skip(1).any(is_hole),
                _ => false,
            }
        })
    })
}

fn verbatim(blocks: &[Code], sources: &Sources) -> String {
    let block = |code: &Code| format!("{}\n{}\n", origin(sources, code.span), code.text);
    blocks.iter().filter(|code| !code.text.trim().is_empty()).map(block).collect()
}

/// A name as [`names::identifiers`] takes it.
fn symbol(name: &str) -> Symbol {
    Symbol { identifier: Some(name.into()), ..Symbol::new(name, Origin::Written, Span::NOWHERE) }
}
