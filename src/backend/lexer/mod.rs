//! The generated lexer.

mod actions;
mod alone;
mod contextual;
mod copies;
mod direct;
mod driver;
mod for_text;
mod layout;
mod matcher;
mod rewind;
mod script;
mod shortcuts;

pub use alone::alone;
pub(super) use for_text::{TEXT_LEXER, has_text_lexer};
pub(super) use shortcuts::Shortcuts;

use super::actions::params;
use super::file::{ALLOW, generated, with_actions};
use super::runtime::{Feature, Features};
use super::types::generics::Generics;
use super::writer::{Rust, rust};
use super::{File, Unit, ascent, names, runtime, scope};
use crate::frontend::code::{Code, Language, Piece, Pieces, is_word_byte};
use crate::frontend::flex::{Action, ActionStep, Macro};
use crate::grammar::Param;
use crate::lexer::{Cut, Scanner, Value};
use crate::support::collect::{CollectVec, PushAll};
use actions::Actions;

const FROM_TEXT: &str = "
    /// A lexer at the start of `input`.
    pub fn new(«input»: &'input «text») -> Self {
        «use_conditions»
        Self {
            yy: yy_lexer::Cursor { input: «input», start: 0, end: 0 },
            «initial_values»
        }
    }";

const FROM_STREAM: &str = "
    /// A lexer at the start of `input`.
    pub fn new(«input»: &'input «text») -> Self {
        Self::yy_reading(yy_lexer::Box::new(«text_reader»))
    }

    fn yy_reading(yy_reader: «reader») -> Self {
        «use_conditions»
        Self {
            yy: yy_lexer::Stream::new(yy_reader, «copies»),
            «initial_values»
        }
    }";

const READERS: &str = "
    /// A lexer that reads no more of `reader` than its next token needs, and keeps no more than
    /// its longest. A read error, or bytes that are not text, is a lexical error. When the lexer
    /// is dropped, the reader stands after its last match.
    pub fn from_reader(«reader»: impl yy_lexer::BufRead + 'input) -> Self {
        Self::yy_reading(yy_lexer::Box::new(«reader»))
    }

    /// Reads `reader` next, and at its end goes on from here. Its offsets and lines are its own.
    pub fn push_reader(&mut self, «reader»: impl yy_lexer::BufRead + 'input) {
        self.yy.push(yy_lexer::Box::new(«reader»));
    }

    /// How many pushed readers have not come to their ends.
    pub fn reader_depth(&self) -> usize {
        self.yy.depth()
    }";

/// The parameter by which a parser tells the lexer more than that it wants a token.
const REQUEST: &str = ", yy_request: &mut yy::Request";
const PLAIN_REQUEST: &str =
    "&mut yy::Request { fits: &mut |_| yy_lexer::Some(true), skim: yy_lexer::None }, ";

fn takes_requests(scanner: &Scanner, target: &Target) -> bool {
    target.rewinds || !scanner.contextual.is_empty()
}

/// Adds the lexer of a parser, whose `Token` it returns.
pub(super) fn for_parser(unit: &Unit, scanner: &Scanner, file: &mut File) {
    let (spec, lexicon) = (unit.spec, &scanner.lexicon);
    let variants = scanner.bindings.iter().map(|binding| {
        let symbol = binding.symbol.and_then(|symbol| unit.tokens.variants.get(symbol.0 as usize));
        symbol.cloned().unwrap_or_default()
    });
    let declared = params(scanner, &spec.params).into_iter();
    let mut target = Target {
        name: "Lexer",
        streams: scanner.streams,
        token_type: &unit.tokens.ty,
        token_turbofish: unit.tokens.generics.turbofish(),
        variants: variants.collect_vec(),
        character_variant: None,
        arguments: Rust::list(declared.clone().map(|index| &spec.params[index].name)),
        params: Rust::list(declared.map(|index| params::declaration(&spec.params[index]))),
        generics: generics(unit, scanner),
        prints: true,
        notes_matches: spec.settings.tree,
        leaves_marks: super::tree::is_reusable(unit),
        methods: Rust::new(),
        repairs: spec.settings.repairs.is_some(),
        rewinds: spec.settings.repairs.is_some() && scanner.may_rewind(),
        blocks: scope::blocks(Some(spec), Some(scanner)),
    };
    file.features.add(Feature::Lexer);
    file.user_code.paragraph(scope::without_shared_imports(&lexicon.prologue, spec));
    let has_text_lexer = has_text_lexer(unit);
    lexer(scanner, &target, has_text_lexer, file);
    if has_text_lexer {
        (target.name, target.streams) = (TEXT_LEXER, false);
        let Items { declaration, methods, scanning, rewinding } = items(scanner, &target);
        let mut all = Rust::new();
        [declaration, methods, scanning, rewinding].into_iter().for_each(|it| all.paragraph(it));
        all.paragraph(
            target.repairs.then(|| format!("impl yy::rests::Rests for {TEXT_LEXER}<'_> {{}}")),
        );
        // A build that is not optimised has one lexer, so rustc reports a fault in an action once.
        file.user_code.paragraph(rust!(
            "«when»\n«all»",
            when = ascent::condition(unit),
            all = generated(&all)
        ));
    }
    file.user_code.paragraph(scope::without_shared_imports(lexicon.epilogue.as_slice(), spec));
}

/// The indices of the `%parse-param`s that `next_token` takes.
pub(super) fn params(scanner: &Scanner, all: &[Param]) -> Vec<usize> {
    (0..all.len()).filter(|&index| mentions(scanner, &all[index].name)).collect_vec()
}

/// The expression by which a parser gets a token from `yy_scanner`. It sees `yy_params`
/// and `yy_request`.
pub(super) fn call(unit: &Unit, scanner: &Scanner) -> Rust {
    let all = &unit.spec.params;
    let rewinds = unit.spec.settings.repairs.is_some() && scanner.may_rewind();
    let takes_requests = rewinds || !scanner.contextual.is_empty();
    let mut arguments = Rust::lines(takes_requests.then_some("&mut yy_request"));
    for index in params(scanner, all) {
        arguments.item(params::argument_from_tuple(all, index));
    }
    let turbofish = generics(unit, scanner).turbofish();
    rust!("yy_scanner.yy_next«turbofish»(«arguments»)", turbofish, arguments)
}

/// The generic parameters that `next_token` needs: those of its types and of the scanner's code.
pub(super) fn generics(unit: &Unit, scanner: &Scanner) -> Generics {
    let spec = unit.spec;
    let mut types = vec![unit.tokens.ty.as_str()];
    types.push_all(params(scanner, &spec.params).into_iter().map(|index| &*spec.params[index].ty));
    let names = spec.interface.generics.iter().map(|generic| generic.name.text.as_str());
    types.push_all(names.filter(|name| mentions(scanner, name)));
    Generics::named_in(spec, &types)
}

/// What differs between a parser's lexers and one that stands alone.
struct Target<'a> {
    name: &'a str,
    /// Whether this lexer keeps a window. See [`for_text`] for one that differs from its scanner.
    streams: bool,
    token_type: &'a str,
    token_turbofish: String,
    /// By `TokenId`.
    variants: Vec<String>,
    /// The variant that holds any character, where there is no grammar to list them.
    character_variant: Option<&'a str>,
    params: Rust,
    /// Their names.
    arguments: Rust,
    generics: Generics,
    /// Whether `ECHO` writes to standard output, not to `yy_output`.
    prints: bool,
    /// Whether it keeps each match that it skips, for a tree, and so passes over no blanks unseen.
    notes_matches: bool,
    /// Whether it holds the marks by which a tree is reused.
    leaves_marks: bool,
    methods: Rust,
    /// Whether a parser holds it that repairs errors, and whether that may put it back.
    repairs: bool,
    rewinds: bool,
    /// The user's code at the top level of the file.
    blocks: Vec<&'a Code>,
}

/// The variants of `StartCondition`.
fn conditions(scanner: &Scanner) -> Vec<String> {
    let symbols = scanner.lexicon.conditions.iter().map(|it| names::symbol(&it.name));
    names::identifiers(symbols.collect_vec().iter(), &[])
}

fn converts_text(scanner: &Scanner) -> bool {
    let mut values = scanner.bindings.iter().map(|binding| &binding.value);
    values.any(|value| matches!(value, Value::FromStr | Value::Float | Value::UnreadNumber))
}

/// Adds `Lexer`, with its actions, and the module `yy_lexer`.
fn lexer(scanner: &Scanner, target: &Target, has_text_lexer: bool, file: &mut File) {
    let (lexicon, conditions) = (&scanner.lexicon, conditions(scanner));
    let Items { declaration, methods, scanning, rewinding } = items(scanner, target);
    file.interface.paragraph(rust!(
        "«declaration»\n\npub use self::yy_lexer::{LexError«condition»};",
        declaration,
        condition = (conditions.len() > 1).then_some(", StartCondition"),
    ));
    if target.params.is_empty() && target.generics.beside_input().0.is_empty() {
        file.interface.paragraph(rust!(
            "
            impl<'input> ::core::iter::Iterator for Lexer<'input> {
                type Item = (::core::result::Result<«token», LexError>, ::core::ops::Range<usize>);

                #[inline]
                fn next(&mut self) -> ::core::option::Option<Self::Item> {
                    self.next_token()
                }
            }",
            token = target.token_type,
        ));
    }

    file.user_code.paragraph(rust!("«ALLOW»\n«methods»", ALLOW, methods));
    file.user_code.paragraph(with_actions(ALLOW, scanning));
    file.machinery.paragraph(rewinding);

    let has_modes = target.streams || has_modes(scanner);
    let mut features = Features::default();
    features.add_if(has_modes || lexicon.settings.main, Feature::Modes);
    features.add_if(target.prints && echoes(scanner) || lexicon.settings.debug, Feature::Print);
    features.add_if(converts_text(scanner), Feature::FromStr);
    features.add_if(scanner.streams, Feature::Stream);
    features.add_if(scanner.layout.is_some(), Feature::Layout);
    features.add_if(!scanner.nested.is_empty(), Feature::Nested);
    features.add_if(script::scripts(lexicon).next().is_some(), Feature::Script);
    features.add_if(target.rewinds, Feature::Rewind);
    features.add_if(target.leaves_marks, Feature::Reuse);
    features.add_if(scanner.choices.is_some(), Feature::Reject);
    let blanks = matcher::blanks(scanner).filter(|_| !target.notes_matches);
    let mut matcher =
        matcher::items(scanner, blanks.as_deref(), target.leaves_marks, &mut features);
    matcher.paragraph(has_text_lexer.then(|| rust!(matcher::LONGEST_IN_TEXT,)));
    file.machinery.paragraph(rust!(
        "
        mod yy_lexer {
        «runtime»

        extern crate alloc;

        pub use alloc::{boxed::Box, string::String, vec::Vec};
        pub use core::option::Option::{None, Some};
        pub use core::result::Result::{Err, Ok};

        «conditions»

        «matcher»
        }",
        runtime = runtime::for_lexer(features),
        conditions = has_modes.then(|| start_conditions(&conditions)),
        matcher,
    ));
}

/// The type of one lexer, and its `impl`s.
struct Items {
    declaration: Rust,
    methods: Rust,
    /// The one that holds the actions.
    scanning: Rust,
    rewinding: Rust,
}

fn items(scanner: &Scanner, target: &Target) -> Items {
    let (lexicon, name, conditions) = (&scanner.lexicon, target.name, conditions(scanner));
    let copies = target.streams && target.prints && (echoes(scanner) || lexicon.settings.main);
    let actions = Actions { scanner, target, conditions: &conditions, copies };
    let has_modes = actions.has_modes();
    let (text, token) = (if scanner.bytes { "[u8]" } else { "str" }, target.token_type);
    let argument = |name| scope::argument(name, scope::may_have_constant(&target.blocks, name));
    // The first value of a `%field` may use the input by this name.
    let is_used = lexicon.fields.iter().flat_map(|it| &it.initial).any(|it| it.contains("input"));
    let input = match is_used && !scope::names_constant(&target.blocks, "input") {
        true => "input".into(),
        false => argument("input"),
    };
    let (reader, text_reader) = reader(scanner, &input);
    let (fields, initial_values) = fields(scanner, target, has_modes);
    let declaration = rust!(
        "
        /// Splits an input into tokens.
        «public»struct «name»<'input> {
            yy: yy_lexer::«place»,
            «fields»
        }",
        public = (name != TEXT_LEXER).then_some("pub "),
        name,
        place = match target.streams {
            true => format!("Stream<{text}, {reader}, {}>", lexicon.does(Macro::Unput)),
            false => format!("Cursor<'input, {text}>"),
        },
        fields,
    );

    let (generics, clause) = target.generics.beside_input();
    let use_conditions = has_modes.then_some("use self::yy_lexer::StartCondition::*;");
    let constructors = rust!(
        if target.streams { FROM_STREAM } else { FROM_TEXT },
        input,
        text,
        reader,
        text_reader,
        copies = copies.to_string(),
        use_conditions,
        initial_values,
    );
    let mut methods = actions.character_method();
    methods.paragraph(script::scripts(lexicon).next().map(|_| actions.script_methods()));
    let takes_readers = lexicon.settings.stream.filter(|_| target.streams);
    methods.paragraph(takes_readers.map(|_| rust!(READERS, reader = argument("reader"))));
    methods.paragraph(contextual::method(&actions));
    methods.paragraph(layout::methods(&actions));
    methods.paragraph(&target.methods);
    let for_tree = |statement| target.notes_matches.then_some(statement);
    let takes_requests = takes_requests(scanner, target);
    let params = (!target.params.is_empty()).then(|| rust!(", «it»", it = target.params));
    let methods = rust!(
        include_str!("../templates/lexer_api.rs.in"),
        name,
        constructors,
        token,
        generics,
        clause,
        params,
        turbofish = generics.turbofish(),
        arguments = target.arguments,
        no_oracle = takes_requests.then_some(PLAIN_REQUEST),
        methods = (!methods.is_empty()).then(|| rust!("\n\n«methods»", methods)),
    );
    let scanning = rust!(
        include_str!("../templates/lexer.rs.in"),
        name,
        scan = if scanner.layout.is_some() { "yy_scan" } else { "yy_next" },
        token,
        generics,
        clause,
        use_conditions,
        use_refusal = converts_text(scanner).then_some("use self::yy_lexer::OtherRefusal as _;"),
        params,
        oracle = takes_requests.then_some(REQUEST),
        question = contextual::question(&actions),
        no_match = for_tree("let mut yy_match = yy_lexer::None;"),
        note_skipped = for_tree("self.yy_matches.note(yy_match.take());"),
        this_match = for_tree("yy_match = yy_lexer::Some((self.yy.start, yy_rule));"),
        before_token = driver::before_token(&actions),
        matching =
            driver::matching(&actions, !target.notes_matches && matcher::blanks(scanner).is_some()),
        // Locals are quicker than the cursor, and the same unless an action can move that.
        range = if has_modes { "self.yy.span()" } else { "yy_at..yy_end" },
        after_action = driver::after_action(scanner, copies),
        arms = actions.arms(),
        end = layout::at_end(&actions, |finish| actions.at_end(finish)),
        unmatched = actions.unmatched(),
    );
    let is_steered = !target.params.is_empty();
    let rewinding = Rust::lines(target.repairs.then(|| rewind::items(&actions, is_steered)));
    Items { declaration, methods, scanning, rewinding }
}

/// The type of a stream's reader, and the expression for one that reads the text `input`.
fn reader(scanner: &Scanner, input: &str) -> (&'static str, String) {
    let bytes = if scanner.bytes { input.into() } else { format!("{input}.as_bytes()") };
    match scanner.lexicon.settings.stream {
        Some(_) => ("yy_lexer::AnyReader<'input>", bytes),
        None if scanner.lexicon.does(Macro::Unput) => ("yy_lexer::OwnReader<'input>", bytes),
        // `%option main` must not make a lexer hold on to its text until it is dropped.
        None => {
            ("yy_lexer::OwnReader<'static>", format!("::std::io::Cursor::new({bytes}.to_vec())"))
        }
    }
}

/// The fields of `Lexer` beside its cursor: their declarations, and their first values.
fn fields(scanner: &Scanner, target: &Target, has_modes: bool) -> (Rust, Rust) {
    const DEFAULT: &str = "::core::default::Default::default()";
    let (mut fields, mut values) = (Rust::new(), Rust::new());
    if has_modes {
        fields.line("yy_modes: yy_lexer::Modes<yy_lexer::StartCondition>,");
        values.line("yy_modes: yy_lexer::Modes::new(INITIAL),");
    }
    if target.streams {
        fields.line("yy_input: ::core::marker::PhantomData<&'input ()>,");
        values.line(format!("yy_input: {DEFAULT},"));
    }
    if scanner.choices.is_some() {
        fields.line("yy_choices: yy_lexer::Choices,");
        values.line(format!("yy_choices: {DEFAULT},"));
    }
    layout::fields(scanner, target, &mut fields, &mut values);
    if script::scripts(&scanner.lexicon).next().is_some() {
        fields.line("yy_strings: yy_lexer::Strings,");
        values.line(format!("yy_strings: {DEFAULT},"));
    }
    let variables = &*scanner.lexicon.memory.variables;
    if !variables.is_empty() {
        fields.line(format!("yy_variables: [i64; {}],", variables.len()));
        values.line(format!("yy_variables: {variables:?},"));
    }
    if target.notes_matches {
        fields.line("yy_matches: yy::matches::Matches,");
        values.line(format!("yy_matches: {DEFAULT},"));
    }
    if target.leaves_marks {
        fields.line("yy_marking: yy::reuse::Marking,");
        values.line(format!("yy_marking: {DEFAULT},"));
    }
    if !target.prints {
        fields.line(format!("yy_output: {},", buffer_type(scanner)));
        values.line(format!("yy_output: {DEFAULT},"));
    }
    for field in &scanner.lexicon.fields {
        let (name, ty) =
            (Rust::stand_in(&field.name, field.span), Rust::stand_in(&field.ty, field.ty_span));
        let value = match &field.initial {
            Some(initial) => Rust::stand_in(initial, field.initial_span),
            None => Rust::stand_in(DEFAULT, field.ty_span),
        };
        fields.line(rust!("/// State of the scanner's own.\npub «name»: «ty»,", name, ty));
        values.line(rust!("«name»: «value»,", name, value));
    }
    (fields, values)
}

fn start_conditions(names: &[String]) -> Rust {
    let variant = |name| rust!("/// The rules of `<«name»>`.\n«name»,", name);
    rust!(
        "
        /// The set of rules that is active.
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
        pub enum StartCondition {
            #[default]
            «variants»
        }",
        variants = Rust::lines(names.iter().map(variant)),
    )
}

/// Whether the lexer of a text does more than return tokens and skip text. That of a stream always does.
pub(super) fn has_modes(scanner: &Scanner) -> bool {
    let lexicon = &scanner.lexicon;
    let is_simple = |step: &ActionStep| {
        matches!(step, ActionStep::Return(_) | ActionStep::ReturnFirst | ActionStep::Echo)
    };
    lexicon.conditions.len() > 1
        || !lexicon.entry_script.is_empty()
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
        || lexicon.does(Macro::Echo)
        || code(scanner).any(|code| code.text.contains("yyout") || code.text.contains("ECHO"))
}

fn buffer_type(scanner: &Scanner) -> &'static str {
    if scanner.bytes { "yy_lexer::Vec<u8>" } else { "yy_lexer::String" }
}

/// All user code that runs within `next_token`.
fn code(scanner: &Scanner) -> impl Iterator<Item = &Code> {
    let actions = scanner.lexicon.actions.iter().filter_map(|action| match action {
        Action::Code { program, .. } => Some(&program.code),
        _ => None,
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
