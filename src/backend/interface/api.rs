//! The public functions, which are the same for every algorithm, and the push parser.

use super::{own_tokens, reports};
use crate::backend::actions::params;
use crate::backend::runtime::Feature;
use crate::backend::writer::{Part, Rust, comment, rust};
use crate::backend::{File, Unit, ascent, lexer, scope, tree};
use crate::grammar::SymbolId;
use crate::lexer::Scanner;
use crate::support::hash::IndexSet;

/// What the name of a private function has in it if the function repairs errors.
pub const REPAIRING: &str = "_repairing";

/// A text that has no lexer of its own is read as a stream, since an action may push a reader.
const FROM_STREAM: &str = "
    fn yy_text«kind»_«index»«all»(yy_input: &'input «text», yy_params: &mut «tuple») -> yy::Outcome<«result»> {
        «in_place»
        let mut yy_scanner = Lexer::new(yy_input);
        «read_all»
        yy_stream«kind»_«index»(yy_scanner, yy::Some(yy_input.as_ref()), yy_params)
    }

    fn yy_stream«kind»_«index»«all»(mut yy_scanner: Lexer<'input>, yy_text: yy::Option<&[u8]>, yy_params: &mut «tuple») -> yy::Outcome<«result»> {
        let yy_ending = yy_text.map_or(yy::Ending::AfterLastToken, |yy_text| yy::Ending::At(yy_text.len()));
        let yy_is_reader = yy_text.is_none();
        «as_code»
        yy_parse«kind»_«index»(yy_params, &mut yy_scanner, «next_item», yy_ending)«locate»
    }";

/// The closure that takes a token from a stream.
const NEXT_IN_STREAM: &str = "
    #[inline(always)] move |yy_scanner, yy_params, mut yy_request| {
        «place_reports»
        let yy_item = «lex»?;
        «note_token»
        if !yy_is_reader && yy_scanner.yy.switches == 0 {
            return yy::Some(yy::Placed(yy_item, yy::None));
        }
        let yy_culprit = if yy_item.0.is_err() { yy_scanner.yy.culprit() } else { yy::None };
        let (yy_offset, yy_place) = (yy_item.1.start, yy_scanner.yy.place(yy_scanner.yy.start));
        yy::Some(yy::Placed(yy_item, yy::Some(yy::Reading { offset: yy_offset, line_and_column: yy_place, culprit: yy_culprit, switches: yy_scanner.yy.switches })))
    }";

const FROM_TEXT: &str = "
    «when»
    #[inline]
    fn «function»«kind»_«index»«all»(yy_input: &'input «text», yy_params: &mut «tuple»«old») -> yy::Outcome<«result»> {
        let (mut yy_scanner, yy_ending) = («lexer»::new(yy_input), yy::Ending::At(yy_input.len()));
        «before»
        «as_code»
        «reuse»
        yy_parse«kind»_«index»(yy_params, &mut yy_scanner, «next_item», yy_ending)«locate»
    }";

const WINDOW: &str = "
    impl<T: yy_lexer::Owned + ?Sized, R: yy_lexer::BufRead, const UNPUTS: bool> yy::Window for yy_lexer::Stream<T, R, UNPUTS> {
        fn end(&self) -> (usize, u32) { (self.offset(self.end), self.switches) }
        fn locate(&mut self, yy_offset: usize) -> yy::Option<(usize, usize)> { Self::locate(self, yy_offset) }
        fn recent_text(&self, yy_span: yy::Span) -> yy::Option<&[u8]> { Self::recent_text(self, yy_span.range()) }
    }";

pub fn has_readers(unit: &Unit) -> bool {
    unit.scanner.is_some_and(|scanner| scanner.lexicon.settings.stream.is_some())
}

/// `parse` and `parse_tokens`, with their recovering forms.
pub fn functions(unit: &Unit, file: &mut File) {
    let (input, tokens) = (free_name(unit, "input"), free_name(unit, "tokens"));
    let repairing = unit.spec.settings.repairs.map(|_| REPAIRING);
    for (index, suffix) in entry_points(unit) {
        let holes: [(&str, &dyn Part); 7] = [
            ("no_old", &tree::is_reusable(unit).then_some(", yy::None")),
            ("repairing", &repairing),
            ("reader", &free_name(unit, "reader")),
            ("text", &unit.scanner.map(text_type)),
            ("suffix", &suffix),
            ("input", &input),
            ("tokens", &tokens),
        ];
        let fill = |template| fill_for(unit, index, template, &holes);
        if unit.scanner.is_some() {
            file.interface.paragraph(fill(include_str!("../templates/parse_text.rs.in")));
        }
        if has_readers(unit) {
            file.interface.paragraph(fill(include_str!("../templates/parse_reader.rs.in")));
        }
        file.interface.paragraph(fill(include_str!("../templates/parse_tokens.rs.in")));
    }
    let Some(scanner) = unit.scanner else { return };
    file.machinery.paragraph(tree::rests(unit));
    file.features.add_if(has_readers(unit), Feature::Stream);
    file.machinery.paragraph(has_readers(unit).then(|| rust!(WINDOW,)));
    for index in 0..unit.spec.grammar.starts().len() {
        for kind in [""].into_iter().chain(repairing) {
            if has_readers(unit) {
                file.machinery.paragraph(from_stream(unit, scanner, index, kind));
            }
            if !has_readers(unit) || lexer::has_text_lexer(unit) {
                file.machinery.paragraph(from_text(unit, scanner, index, kind));
            }
        }
    }
}

fn text_type(scanner: &Scanner) -> &'static str {
    if scanner.bytes { "[u8]" } else { "str" }
}

/// The function that parses a text with a lexer that borrows it.
fn from_text(unit: &Unit, scanner: &Scanner, index: usize, kind: &str) -> Rust {
    let reuse = |code: &'static str| tree::is_reusable(unit).then_some(code);
    let lex = lexer::call(unit, scanner);
    let next = rust!("#[inline(always)] |yy_scanner, yy_params, mut yy_request| «lex»", lex);
    let locate = rust!(
        ".located(yy_input.as_ref())«marks»«leaves»",
        marks = reuse(".with_marks(&mut yy_scanner.yy_marking)"),
        leaves = tree::after_text(unit),
    );
    let (when, function, lexer) = match has_readers(unit) {
        true => (ascent::condition(unit), "yy_in_place", lexer::TEXT_LEXER),
        false => (None, "yy_text", "Lexer"),
    };
    let lends = unit.spec.settings.tree;
    let holes: &[(&str, &dyn Part)] = &[
        ("when", &when),
        ("function", &function),
        ("kind", &kind),
        ("text", &text_type(scanner)),
        ("lexer", &lexer),
        ("next_item", &next),
        ("locate", &locate),
        ("as_code", &ascent::for_text(unit, index, &next, &locate, lends, kind == REPAIRING)),
        ("before", &tree::before_text(unit)),
        ("old", &reuse(", yy_old: yy::Option<yy::reuse::Old>")),
        ("reuse", &reuse("yy_scanner.yy_marking.begin(yy_old);")),
    ];
    fill_for(unit, index, FROM_TEXT, holes)
}

fn from_stream(unit: &Unit, scanner: &Scanner, index: usize, kind: &str) -> Rust {
    let next = rust!(
        NEXT_IN_STREAM,
        place_reports = reports::before_read(unit),
        lex = lexer::call(unit, scanner),
        note_token = reports::after_read(unit),
    );
    let locate = rust!(".placed(yy_text, &mut yy_scanner.yy)");
    let in_place = lexer::has_text_lexer(unit).then(|| {
        let call = "«when»\nreturn yy_in_place«kind»_«index»(yy_input, yy_params);";
        rust!(call, when = ascent::condition(unit), kind, index)
    });
    let holes: &[(&str, &dyn Part)] = &[
        ("kind", &kind),
        ("text", &text_type(scanner)),
        ("in_place", &in_place),
        // A repair looks at text that the lexer has not come to.
        ("read_all", &(kind == REPAIRING).then_some("while yy_scanner.yy.fill() {}")),
        ("next_item", &next),
        ("locate", &locate),
        ("as_code", &ascent::for_text(unit, index, &next, &locate, true, kind == REPAIRING)),
    ];
    fill_for(unit, index, FROM_STREAM, holes)
}

/// The function behind all forms of `parse` for one start symbol. Its `body` sees the parameters
/// in `yy_params`, has `yy_next` take tokens from `yy_scanner` until `yy_ending`, and gives a
/// `yy::Outcome`. Its `kind` is empty or [`REPAIRING`].
pub fn engine(unit: &Unit, start: usize, kind: &str, body: &Rust) -> Rust {
    let template = "
        fn yy_parse«kind»_«index»<«leading»YyScanner«bound», YyItem: IntoToken<«token»>>(
            yy_params: &mut «tuple»,
            yy_scanner: &mut YyScanner,
            yy_next: impl FnMut(&mut YyScanner, &mut «tuple», yy::Request) -> yy::Option<YyItem>,
            yy_ending: yy::Ending,
        ) -> yy::Outcome<«result»> {
            «body»
        }";
    let bound = match kind {
        REPAIRING => Some(": yy::repair::rewind::Rewind"),
        _ => tree::is_reusable(unit).then_some(": yy::rests::Rests"),
    };
    let mut as_code = kind.is_empty().then(|| ascent::for_tokens(unit, start));
    if let Some(call) = as_code.as_mut().filter(|it| bound.is_some() && !it.is_empty()) {
        *call = rust!("if !YyScanner::RESTS {\n    «call»\n}", call = *call);
    }
    let body = &Rust::lines([as_code, Some(reports::around(unit, body))]);
    fill_for(
        unit,
        start,
        template,
        &[
            ("kind", &kind),
            ("bound", &bound),
            ("body", body),
            ("leading", &unit.generics.all.leading()),
        ],
    )
}

/// `Parser`. For each start symbol, `ends` has the expressions that make a `yy_machine` and finish it.
/// Its type is `driver`.
pub fn push_parser(unit: &Unit, driver: &str, ends: &[(Rust, Rust)]) -> Rust {
    let generics = &unit.generics.values;
    let (leading, others) = (generics.leading(), unit.generics.all.without(generics));
    let (leading_arguments, item) = (generics.leading_arguments(), free_name(unit, "token"));
    let reports = reports::index(unit).map(|_| unit.spec.interface.reports_type());
    let mut constructors = Rust::new();
    for (index, suffix) in entry_points(unit) {
        let (machine, finish) = &ends[index];
        constructors.paragraph(fill_for(
            unit,
            index,
            "
            impl«generics» Parser<«leading_arguments»«result»> {
                /// A parser for `«start»`.
                #[inline]
                pub fn new«suffix»() -> Self {
                    Self { machine: «machine», finish: |yy_machine| «finish»«leaves»«reports» }
                }
            }",
            &[
                ("generics", generics),
                ("leading_arguments", &leading_arguments),
                (
                    "reports",
                    &reports.as_ref().map(|_| ", reports: ::core::default::Default::default()"),
                ),
                ("suffix", &suffix),
                ("machine", machine),
                ("finish", finish),
            ],
        ));
    }
    let (arguments, finish) =
        (params::gathered(&unit.spec.params), rust!("(self.finish)(&mut self.machine)"));
    let missing = unit.spec.settings.repairs.map(|_| ", yy_missing");
    let call = rust!(
        "self.machine.push(&mut «arguments», yy::Some(«item»), yy_reduce«missing»)",
        arguments,
        item,
        missing
    );
    let mut push = Rust::new();
    push.line(
        own_tokens::adapted(unit, &item, "self.reports")
            .map(|it| rust!("let «item» = «it»;", item, it)),
    );
    push.line(reports::push(unit, &item, &call));
    let holes: &[(&str, &dyn Part)] = &[
        ("missing", &missing),
        ("leading_arguments", &leading_arguments),
        ("parser_arguments", &generics.arguments()),
        ("reports_field", &reports.as_ref().map(|ty| format!("reports: {ty},"))),
        (
            "take_reports",
            &reports
                .as_ref()
                .map(|_| "let yy_reports = &mut ::core::mem::take(&mut self.reports);"),
        ),
        ("push", &push),
        ("finish", &reports::joined(unit, finish)),
        ("generics", generics),
        ("leading", &leading),
        ("driver", &driver),
        ("others", &others),
        ("item", &item),
        ("constructors", &constructors),
    ];
    fill_for(unit, 0, include_str!("../templates/push.rs.in"), holes)
}

/// Fills a template with `holes` and with what is known of a start symbol and the parameters.
pub fn fill_for(unit: &Unit, index: usize, template: &str, holes: &[(&str, &dyn Part)]) -> Rust {
    let (spec, start) = (unit.spec, start(unit, index));
    let result = unit.result_type(start);
    let glue = reports::glue(unit);
    let known: &[(&str, &dyn Part)] = &[
        ("error", &glue.error),
        ("begin", &glue.begin),
        ("leaves", &tree::after_tokens(unit)),
        ("strict", &glue.strict),
        ("recovering", &glue.recovering),
        ("item_trait", &own_tokens::item_trait(unit)),
        ("next", &own_tokens::next(unit)),
        ("index", &index),
        ("start", &comment(spec.grammar.name(start))),
        ("result", &result),
        ("token", &unit.tokens.ty),
        ("all", &unit.generics.all),
        ("params", &params::as_declared(&spec.params)),
        ("arguments", &params::gathered(&spec.params)),
        ("tuple", &params::tuple_type(&spec.params)),
    ];
    Rust::fill(template, &[known, holes].concat())
}

fn start(unit: &Unit, index: usize) -> SymbolId {
    unit.spec.grammar.starts().nth(index).expect("the index of a start symbol")
}

/// The start symbols by number, with what their functions add to `parse` and `new`. The first
/// has the plain names, so that a second `%start` breaks no caller.
fn entry_points(unit: &Unit) -> Vec<(usize, String)> {
    const FORMS: [&str; 6] =
        ["", "_recovering", "_tokens", "_tokens_recovering", "_reader", "_reader_recovering"];
    let forms = &FORMS[..if has_readers(unit) { 6 } else { 4 }];
    let grammar = &unit.spec.grammar;
    let mut taken: IndexSet<String> = forms.iter().map(|&form| form.into()).collect();
    let mut points = vec![(0, String::new())];
    for (index, start) in grammar.starts().enumerate().filter(|_| grammar.starts().len() > 1) {
        let mut suffix =
            format!("_{}", grammar.name(start).replace(|c: char| !c.is_ascii_alphanumeric(), "_"));
        while forms.iter().any(|form| taken.contains(&format!("{suffix}{form}"))) {
            suffix.push('_');
        }
        taken.extend(forms.iter().map(|form| format!("{suffix}{form}")));
        points.push((index, suffix));
    }
    points
}

/// `name`, unless a `%parse-param` has it or a constant of the user's may have it.
pub fn free_name(unit: &Unit, name: &str) -> String {
    let is_param = unit.spec.params.iter().any(|param| param.name == name);
    let blocks = scope::blocks(Some(unit.spec), unit.scanner);
    scope::argument(name, is_param || scope::may_have_constant(&blocks, name))
}
