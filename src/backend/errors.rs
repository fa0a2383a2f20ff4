//! What a parser gets for explaining and repairing syntax errors, if its grammar asks.

use super::actions::params;
use super::runtime::Feature;
use super::writer::{Rust, numbers, rust, string};
use super::{File, Unit, lexer};
use crate::analysis::lr::Automaton;
use crate::diagnostics::{Diagnostic, Diagnostics, Warning};
use crate::grammar::{SymbolId, TypeId};
use crate::support::collect::CollectVec;
use crate::support::index::Id;
use crate::tables::Packed;
use crate::tables::guide::{GuideTables, InsertionTables, closing_tokens, is_insertable};

/// A message in the plain wording lists up to this many tokens.
const MOST_LISTED: usize = 25;

pub struct ErrorTables {
    guide: GuideTables,
    insertions: Option<InsertionTables>,
}

impl ErrorTables {
    /// `None` if the grammar asks neither for explained errors nor for repair.
    pub fn new(unit: &Unit, automaton: &Automaton, diagnostics: &mut Diagnostics) -> Option<Self> {
        let (spec, settings) = (unit.spec, &unit.spec.settings);
        settings.explains.or(settings.repairs)?;
        let insertions = settings.repairs.map(|span| {
            let is_steered =
                unit.scanner.is_some_and(|it| !lexer::params(it, &spec.params).is_empty());
            if let Some(remark) = unit.scanner.and_then(|it| it.review_rewinding(spec, is_steered))
            {
                diagnostics.push(remark);
            }
            let tables = InsertionTables::new(
                spec,
                unit.scanner,
                &|token| is_insertable(spec, token),
                is_steered,
            );
            for start in spec.grammar.starts().filter(|&start| !tables.can_make(start)) {
                let message = format!(
                    "a repair cannot make up a whole `{}`, so an empty input gives no value",
                    spec.grammar.name(start)
                );
                let warning = Diagnostic::warning(Warning::Hint, message).at(span, "");
                diagnostics.push(
                    warning.help("give a token that it needs a value, as in `%missing NUM { 0 }`"),
                );
            }
            tables
        });
        Some(Self { guide: GuideTables::new(spec, unit.scanner, automaton), insertions })
    }
}

/// Adds `YY_GUIDANCE`, and for a parser that repairs, `yy_missing`.
pub(super) fn guidance(unit: &Unit, tables: &ErrorTables, packed: &Packed, file: &mut File) {
    let ErrorTables { guide, insertions } = tables;
    file.features.add(Feature::Guidance);
    let mut field = rust!("yy::Insertions::NONE");
    if let Some(insertions) = insertions {
        for feature in [Feature::Repair, Feature::Recovery] {
            file.features.add(feature);
        }
        let grammar = &unit.spec.grammar;
        field = rust!(
            "
            yy::Insertions {
                tokens: &«tokens»,
                shortest: &«shortest»,
                lookahead: «lookahead»,
                has_error_rules: «has_error_rules»,
                may_reparse: «may_reparse»,
                texts: &[
                    «texts»
                ],
                blank: «blank»,
                layout: «layout»,
            }",
            texts = texts(insertions),
            blank = string(insertions.blank),
            layout = format!("{:?}", insertions.layout),
            may_reparse = insertions.may_reparse,
            tokens = numbers(&insertions.tokens),
            shortest = numbers(&insertions.shortest),
            lookahead = insertions.lookahead,
            has_error_rules =
                grammar.rule_ids().any(|rule| grammar.rules[rule].rhs.contains(&SymbolId::ERROR)),
        );
        missing(unit, insertions, file);
    }
    let (mut rows, mut row_states, mut words) = (Vec::new(), Vec::new(), Rust::new());
    for &(row, state) in &packed.rows {
        rows.push(row);
        row_states.push(state.0);
    }
    for text in &guide.words {
        words.wrap(&(string(text) + ","));
    }
    file.machinery.paragraph(rust!(
        include_str!("templates/guidance.rs.in"),
        token_count = guide.token_count,
        states = numbers(&guide.states),
        kernels = numbers(&guide.kernels),
        gotos = numbers(&guide.gotos),
        items = numbers(&guide.items),
        rules = numbers(&guide.rules),
        symbols = numbers(&guide.symbols),
        mentions = numbers(&guide.mentions),
        firsts = numbers(&guide.firsts),
        phrases = numbers(&guide.phrases),
        words,
        brackets = numbers(&guide.brackets),
        classes = numbers(&guide.beginnings.classes.iter().map(|&it| it.into()).collect_vec()),
        beginning_rows = numbers(&guide.beginnings.rows),
        width = guide.beginnings.width,
        kinds = Rust::list(guide.kinds.iter().map(|it| format!("({}, {})", it.0, string(&it.1)))),
        rows = numbers(&rows),
        row_states = numbers(&row_states),
        explains = unit.spec.settings.explains.is_some(),
        insertions = field,
    ));
}

fn texts(insertions: &InsertionTables) -> Rust {
    let mut code = Rust::new();
    for texts in &insertions.texts {
        let texts = texts.iter().map(|text| format!("b\"{}\"", text.escape_ascii())).collect_vec();
        code.wrap(&format!("&[{}],", texts.join(", ")));
    }
    code
}

/// `yy_missing`, which makes the tokens that a repair inserts. Each `%missing` is a function of the user's.
fn missing(unit: &Unit, insertions: &InsertionTables, file: &mut File) {
    let (spec, mut arms) = (unit.spec, Rust::new());
    for &token in unit.tokens.public.iter().filter(|token| insertions.tokens.contains(&token.0)) {
        let (symbol, variant) =
            (&spec.grammar.symbols[token], &unit.tokens.variants[token.index()]);
        let value = match &symbol.missing {
            _ if symbol.ty == TypeId::UNIT => Rust::new(),
            None => rust!("(::core::default::Default::default())"),
            Some(code) => {
                let (mut declared, mut arguments) = (Rust::new(), Rust::new());
                for (index, param) in spec.params.iter().enumerate() {
                    if code.text.contains(param.name.trim_start_matches("r#")) {
                        declared.item(params::declaration(param));
                        arguments.item(params::argument_from_tuple(&spec.params, index));
                    }
                }
                file.user_code.paragraph(rust!(
                    "
                    #[allow(dead_code, unused_braces, unused_variables, clippy::all, clippy::pedantic)]
                    fn yy_missing_«token»«all»(«declared») -> «ty» {«code»}",
                    token,
                    all = unit.generics.all,
                    declared,
                    ty = unit.types.placed(symbol.ty),
                    code = Rust::quote(code),
                ));
                rust!(
                    "(yy_missing_«token»«turbofish»(«arguments»))",
                    turbofish = unit.generics.all.turbofish(),
                    token,
                    arguments
                )
            }
        };
        arms.line(rust!(
            "«token» => «name»::«variant»«value»,",
            name = unit.tokens.name,
            token,
            variant,
            value
        ));
    }
    file.machinery.paragraph(rust!(
        "
        fn yy_missing«all»(yy_number: usize, yy_params: &mut «tuple») -> «token» {
            match yy_number {
                «arms»
                _ => yy::missing_value(),
            }
        }",
        all = unit.generics.all,
        tuple = params::tuple_type(&spec.params),
        token = unit.tokens.ty,
        arms,
    ));
}

/// Adds `YY_CLOSING`, the tokens that a list which is cut short has to keep.
pub(super) fn closing(unit: &Unit, file: &mut File) {
    let is_cut_short = unit.tokens.public.len() >= MOST_LISTED;
    let tokens = if is_cut_short { closing_tokens(unit.spec, unit.scanner) } else { Vec::new() };
    let tokens = tokens.iter().map(|token| token.0).collect_vec();
    file.machinery
        .paragraph(rust!("static YY_CLOSING: &[u32] = &«tokens»;", tokens = numbers(&tokens)));
}
