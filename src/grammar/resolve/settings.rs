//! `%define` and the other directives that are settings, with the options laid over them.

use super::Report;
use crate::diagnostics::{Diagnostic, Span, Warning, excerpt, nearest};
use crate::frontend::code::Code;
use crate::frontend::yacc::{Declaration, File, Text, Value};
use crate::grammar::{Ambiguity, DefaultReduction, Expectation, LrType, Settings, StateForm};
use crate::options::{Algorithm, Options};

pub struct Directives {
    pub settings: Settings,
    /// The type in `%define api.value.type {T}`.
    pub value_type: Option<Code>,
    /// Whether a rule without `%prec` takes the precedence of its last token.
    pub default_prec: bool,
    pub has_scanner_file: bool,
    /// Whether the grammar or an option asks for GLR.
    pub may_be_glr: bool,
    /// The place of `%define glr.ambiguity first`.
    takes_first: Option<Span>,
    /// The place of `%define glr.left-recursion operators`.
    has_operators: Option<Span>,
}

const ANY: &[&str] = &[];
const BOOLEAN: &[&str] = &["", "true", "false"];

/// The variables, with the values that each takes.
pub const VARIABLES: [(&str, &[&str]); 47] = [
    ("api.filename.type", ANY),
    ("api.header.include", ANY),
    ("api.location.file", ANY),
    ("api.location.include", ANY),
    ("api.location.type", ANY),
    ("api.namespace", ANY),
    ("api.package", ANY),
    ("api.parser.abstract", BOOLEAN),
    ("api.parser.annotations", ANY),
    ("api.parser.class", ANY),
    ("api.parser.extends", ANY),
    ("api.parser.final", BOOLEAN),
    ("api.parser.implements", ANY),
    ("api.parser.public", BOOLEAN),
    ("api.parser.strictfp", BOOLEAN),
    ("api.position.type", ANY),
    ("api.prefix", ANY),
    ("api.pure", &["", "true", "false", "full"]),
    ("api.push-pull", &["pull", "push", "both"]),
    ("api.symbol.prefix", ANY),
    ("api.token.constructor", BOOLEAN),
    ("api.token.prefix", ANY),
    ("api.token.raw", BOOLEAN),
    ("api.value.automove", BOOLEAN),
    ("api.value.type", ANY),
    ("api.value.union.name", ANY),
    ("glr.ambiguity", &["error", "first"]),
    ("glr.left-recursion", &["plain", "operators"]),
    ("lexer.keyword-case", &["exact", "any"]),
    ("lexer.keywords", ANY),
    ("lr.default-reduction", &["most", "consistent", "accepting"]),
    ("lr.keep-unreachable-state", BOOLEAN),
    ("lr.states", &["auto", "code", "tables"]),
    ("lr.type", &["lalr", "ielr", "canonical-lr", "slr", "lr0", "lr(0)"]),
    ("lr.write-out", &["auto", "true", "false"]),
    ("parse.assert", BOOLEAN),
    ("parse.error", &["simple", "detailed", "verbose", "custom", "explained"]),
    ("parse.lac", &["none", "full"]),
    ("parse.lac.es-capacity-initial", ANY),
    ("parse.lac.memory-trace", &["failures", "full"]),
    ("parse.max-depth", ANY),
    ("parse.max-stack", ANY),
    ("parse.recovery", &["rules", "repair"]),
    ("parse.repair-lookahead", ANY),
    ("parse.repair-rewind", BOOLEAN),
    ("parse.trace", BOOLEAN),
    ("posix", BOOLEAN),
];

/// The former names of variables that matter here.
const RENAMED: [(&str, &str); 5] = [
    ("api.push_pull", "api.push-pull"),
    ("lr.default-reductions", "lr.default-reduction"),
    ("lr.keep-unreachable-states", "lr.keep-unreachable-state"),
    ("lr.keep_unreachable_states", "lr.keep-unreachable-state"),
    ("stype", "api.value.type"),
];

/// Former names, and variables of one skeleton, that mean nothing in Rust.
#[rustfmt::skip]
const OBSCURE: [&str; 23] = [
    "abstract", "annotations", "api.tokens.prefix", "define_location_comparison", "extends",
    "filename_type", "final", "global_tokens_and_yystype", "implements", "init_throws",
    "lex_symbol", "lex_throws", "location_type", "locations", "namespace", "package",
    "parser_class_name", "position_type", "public", "strictfp", "throws", "token_ctor", "variant",
];

pub fn read(file: &File, options: &Options, report: &mut Report) -> Directives {
    let mut directives = Directives {
        settings: Settings {
            tree: options.tree || options.views,
            views: options.views,
            ..Settings::default()
        },
        value_type: None,
        default_prec: true,
        has_scanner_file: options.lexer.is_some(),
        may_be_glr: false,
        takes_first: None,
        has_operators: None,
    };
    let settings = &mut directives.settings;
    let (mut glr, mut debug, mut own_skeleton) = (false, options.trace, false);
    let mut defines = Vec::new();
    for declaration in &file.declarations {
        let expectation = |count: u32, span| Some(Expectation { count: count as usize, span });
        match *declaration {
            Declaration::Define { name, value } => defines.push((name, value)),
            Declaration::Expect(count, span) => settings.expect_sr = expectation(count, span),
            Declaration::ExpectRr(count, span) => settings.expect_rr = expectation(count, span),
            Declaration::DefaultPrec(on) => directives.default_prec = on,
            Declaration::CaseInsensitive(span) => settings.case_insensitive = Some(span),
            Declaration::Debug => debug = true,
            Declaration::Glr => glr = true,
            Declaration::Tree(_) => (settings.tree, settings.views) = (true, true),
            Declaration::Verbose => settings.verbose = true,
            Declaration::Skeleton(ref name) => {
                glr |= name.starts_with("glr");
                own_skeleton = !["glr", "lalr1.", "yacc."].iter().any(|s| name.starts_with(s));
            }
            Declaration::Stream(span) => settings.stream = Some(span),
            Declaration::Lexer(ref path, span) => {
                directives.has_scanner_file = true;
                if let Some((_, first)) = settings.lexer.replace((path.clone(), span)) {
                    let error = Diagnostic::error("a grammar has one `%lexer`").at(span, "");
                    report.push(error.also(first, "the first").help("remove one of them"));
                }
            }
            _ => {}
        }
    }
    defines.extend(options.defines.iter().map(|(name, value)| from_option(name, value)));
    for (name, value) in last_values(defines, own_skeleton, report) {
        directives.define(name, value, report);
    }

    let settings = &mut directives.settings;
    settings.trace |= debug;
    let declared = match settings.lr_type {
        _ if glr => Algorithm::Glr,
        LrType::Lr0 => Algorithm::Lr0,
        LrType::Slr => Algorithm::Slr,
        LrType::Lalr => Algorithm::Lalr,
        LrType::Ielr => Algorithm::Ielr,
        LrType::Canonical => Algorithm::Lr1,
    };
    settings.algorithm = options.algorithm.unwrap_or(declared);
    settings.top_down = options.top_down || settings.algorithm == Algorithm::Ll1;
    settings.lr_type = match settings.algorithm {
        Algorithm::Lr0 => LrType::Lr0,
        Algorithm::Slr => LrType::Slr,
        Algorithm::Lalr => LrType::Lalr,
        Algorithm::Ielr => LrType::Ielr,
        Algorithm::Lr1 => LrType::Canonical,
        Algorithm::Glr | Algorithm::Ll1 => settings.lr_type,
    };
    directives.may_be_glr = glr || settings.algorithm == Algorithm::Glr;
    match directives.takes_first {
        Some(_) if settings.algorithm == Algorithm::Glr => settings.ambiguity = Ambiguity::First,
        Some(span) if !glr => {
            let message = "`glr.ambiguity` has no effect, since the parser is not GLR";
            let help = "add `%glr-parser`, or remove it";
            report.push(Diagnostic::warning(Warning::Hint, message).at(span, "").help(help));
        }
        _ => {}
    }
    if let (Some(span), None) = (directives.has_operators, directives.takes_first) {
        let message = "`glr.left-recursion` has no effect, since no reading is preferred";
        let help = "add `%define glr.ambiguity first`, or remove it";
        report.push(Diagnostic::warning(Warning::Hint, message).at(span, "").help(help));
    }
    settings.has_operators =
        directives.has_operators.is_some() && settings.ambiguity == Ambiguity::First;
    directives
}

fn from_option<'a>(name: &'a str, value: &'a str) -> (Text<'a>, Option<Value<'a>>) {
    let text = |text| Text { text, span: Span::NOWHERE };
    let between = |open, close| value.strip_prefix(open)?.strip_suffix(close);
    let braced = between('{', '}');
    let value = braced.or(between('"', '"')).unwrap_or(value);
    (text(name), Some(Value { text: text(value), braced: braced.is_some() }))
}

/// The value that counts for each known variable, under its present name.
fn last_values<'a>(
    defines: Vec<(Text<'a>, Option<Value<'a>>)>,
    own_skeleton: bool,
    report: &mut Report,
) -> Vec<(Text<'a>, Value<'a>)> {
    let mut values: Vec<(Text, Value)> = Vec::new();
    for (mut name, value) in defines {
        let mut value = value.unwrap_or(Value { text: Text { text: "", ..name }, braced: false });
        value.text = value.text.trim();
        if let Some((old, new)) = RENAMED.iter().find(|pair| pair.0 == name.text) {
            let warning =
                Diagnostic::warning(Warning::Deprecated, format!("`{old}` is deprecated"));
            report.push(warning.at(name.span, "").help(format!("write `{new}`")));
            name.text = new;
        }
        if !VARIABLES.iter().any(|variable| variable.0 == name.text) {
            if !own_skeleton && !OBSCURE.contains(&name.text) && !report.found.is_full() {
                report.push(unknown_variable(name));
            }
            continue;
        }
        let Some(earlier) = values.iter_mut().find(|pair| pair.0.text == name.text) else {
            values.push((name, value));
            continue;
        };
        if name.span != Span::NOWHERE && earlier.1.text.text != value.text.text {
            let error = Diagnostic::error(format!("`{}` is defined twice", name.text));
            let error = error.at(name.span, "").also(earlier.0.span, "the first definition");
            report.push(error.help("remove one of them"));
        }
        *earlier = (name, value);
    }
    values
}

fn unknown_variable(Text { text, span }: Text) -> Diagnostic {
    // The words before the last dot are shared by many, and would make any two names seem close.
    fn last(name: &str) -> &str {
        name.rsplit('.').next().unwrap_or(name)
    }
    let near = nearest(text, VARIABLES.map(|variable| variable.0)).filter(|near| {
        let is_respelled = near.len() == text.len() && last(near).len() != last(text).len();
        is_respelled || last(near) == last(text) || nearest(last(text), [last(near)]).is_some()
    });
    let error =
        Diagnostic::error(format!("unknown `%define` variable `{}`", excerpt(text))).at(span, "");
    match near {
        Some(near) => error.did_you_mean(span, near),
        None => error
            .help("the variables are Bison's, and a few of lrgen's for errors, lexers and limits")
            .help(
                "if it belongs to a skeleton of your own, a line `%skeleton \"name\"` lets it pass",
            ),
    }
}

impl Directives {
    fn define(&mut self, name: Text, value: Value, report: &mut Report) {
        let word = value.text.text;
        let mut refuse = |help: String| {
            let message = format!("`{}` cannot be `{}`", name.text, excerpt(word));
            report.push(Diagnostic::error(message).at(value.text.span, "").help(help));
        };
        let allowed =
            VARIABLES.iter().find(|variable| variable.0 == name.text).map_or(ANY, |v| v.1);
        if !allowed.is_empty() && !allowed.contains(&word) {
            let words: Vec<&str> =
                allowed.iter().copied().filter(|word| !word.is_empty()).collect();
            return refuse(format!("choose from {}", words.join(", ")));
        }
        let settings = &mut self.settings;
        match (name.text, word) {
            ("api.push-pull", "push" | "both") => {
                settings.push = Some(name.span.to(value.text.span))
            }
            ("api.token.prefix", _) => settings.token_prefix = word.into(),
            ("api.value.type", "union" | "union-directive" | "variant") if !value.braced => {}
            ("api.value.type", "") => refuse("give a type in braces, such as `{f64}`".into()),
            ("api.value.type", _) => self.value_type = Some(value.text.to_code()),
            ("glr.ambiguity", "first") => self.takes_first = Some(name.span),
            ("glr.left-recursion", "operators") => self.has_operators = Some(name.span),
            ("lexer.keyword-case", _) => settings.keywords_ignore_case = word == "any",
            ("lexer.keywords", "") => refuse("give the name of a file, in quotes".into()),
            ("lexer.keywords", _) => settings.keywords = Some((word.into(), value.text.span)),
            ("lr.default-reduction", _) => {
                settings.default_reduction = Some(match word {
                    "most" => DefaultReduction::Most,
                    "consistent" => DefaultReduction::Consistent,
                    _ => DefaultReduction::Accepting,
                })
            }
            ("lr.keep-unreachable-state", _) => settings.keep_unreachable_states = word != "false",
            ("lr.states", "code") => settings.states = Some((StateForm::Code, value.text.span)),
            ("lr.states", "tables") => settings.states = Some((StateForm::Tables, value.text.span)),
            ("lr.type", "ielr") => settings.lr_type = LrType::Ielr,
            ("lr.type", "canonical-lr") => settings.lr_type = LrType::Canonical,
            ("lr.type", "slr") => settings.lr_type = LrType::Slr,
            ("lr.type", "lr0" | "lr(0)") => settings.lr_type = LrType::Lr0,
            ("lr.write-out", "true" | "false") => settings.write_out = Some(word == "true"),
            ("parse.max-depth", _) => match word.replace('_', "").parse::<u32>() {
                Ok(depth @ 1..) => settings.max_depth = Some(depth as usize),
                _ => refuse("give the most symbols that the stack may hold, such as 100000".into()),
            },
            ("parse.max-stack", _) => match word.replace('_', "").parse::<u32>() {
                Ok(bytes @ 1..) => settings.max_stack = Some(bytes as usize),
                _ => refuse(
                    "give the bytes of stack that the parser may use, such as 6000000".into(),
                ),
            },
            ("parse.error", "explained") => settings.explains = Some(name.span.to(value.text.span)),
            ("parse.recovery", "repair") => settings.repairs = Some(name.span.to(value.text.span)),
            ("parse.repair-lookahead", _) => match word.replace('_', "").parse::<usize>() {
                Ok(tokens @ 8..=1_000_000) => settings.repair_lookahead = Some(tokens),
                _ => refuse("give the tokens that a repair is judged by, from 8 to 1000000".into()),
            },
            ("parse.repair-rewind", _) => settings.repair_rewind = Some(word != "false"),
            ("parse.trace", _) => settings.trace = word != "false",
            _ => {}
        }
    }
}
