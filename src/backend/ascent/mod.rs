//! The states as functions, in front of the table driver. `tables::ascent` has planned them.

mod function;
mod questions;
mod steps;
mod turns;

use super::actions::{Semantics, params};
use super::interface::reports;
use super::lr::values;
use super::names::stem;
use super::runtime::Feature;
use super::writer::{Rust, numbers, rust};
use super::{File, Unit, lexer, tree};
use crate::grammar::{Grammar, RuleId, SymbolId, TypeId};
use crate::support::index::{Id, IdVec};
use crate::tables::ascent::{FunctionId, Obstacle, Plan, Reaches};
use crate::tables::{Packed, ParserTables};

/// The bytes of stack that the code may use unless the grammar says otherwise. The tables use next
/// to none, so nobody expects to need a large thread for an LR parser.
const DEFAULT_STACK_ROOM: usize = 8 << 10;
/// Twice this still fits in a `usize` of 32 bits.
const MOST_STACK_ROOM: usize = 1 << 30;

const SWAP_LOG: &str = "

    fn swap_log(&mut self, yy_log: &mut Self::Log) {
        ::core::mem::swap(&mut self.tree, yy_log);
    }";

const NOTE_STATES: &str = "

    fn note_states(yy_log: &mut Self::Log, yy_states: &mut dyn ::core::iter::Iterator<Item = usize>) {
        yy_log.note_states(yy_states);
    }";

const REST: &str = "

    #[inline(always)]
    fn rest(yy_log: &mut Self::Log, yy_input: &mut impl yy::Input) {
        yy_input.mark_if_due(yy_log);
    }";

/// Whether the code does nothing but build a tree. That is only calls, which rustc is quick with.
pub fn only_builds_a_tree(unit: &Unit) -> bool {
    tree::restarts(unit)
}

/// What the parser has that the code cannot do, if anything.
pub fn needs_tables(unit: &Unit, tables: &ParserTables) -> Option<&'static str> {
    let features = [
        (
            tables.glr.as_ref().is_some_and(|it| !it.tracked.is_empty()),
            "what `first` needs to order these rules",
        ),
        (unit.spec.settings.trace, "a trace"),
        (questions::need_the_stack(unit), "`%contextual` tokens in such a scanner"),
        (unit.actions.initial.as_ref().is_some_and(|call| call.control), "yacc's macros"),
    ];
    features.iter().find(|feature| feature.0).map(|feature| feature.1)
}

/// The statement by which `yy_parse_N` leaves its work to the code.
pub(super) fn for_tokens(unit: &Unit, index: usize) -> Rust {
    let call = "
        «when»
        return {
            let mut yy_next = yy_next;
            YyAscent::parse_«index»(yy_params, (), move |_, yy_params, yy_request| yy_next(yy_scanner, yy_params, yy_request), yy_ending, false)
        };";
    Rust::lines(unit.ascent.as_ref().map(|_| rust!(call, when = condition(unit), index)))
}

/// The same for a function that has its own `yy_scanner`. The closure `next` takes a token from
/// that, and `locate` are the calls on the outcome, for which it `lends` the lexer or else gives it away.
/// A function that `repairs` only tries the code,
/// and after an error begins again on the tables.
pub(super) fn for_text(
    unit: &Unit,
    index: usize,
    next: &Rust,
    locate: &Rust,
    lends: bool,
    repairs: bool,
) -> Option<Rust> {
    unit.ascent.as_ref().filter(|_| !repairs || tree::restarts(unit))?;
    let call = rust!(
        "YyAscent::parse_«index»(yy_params, «lent»yy_scanner, «next», yy_ending, «repairs»)«locate»",
        index,
        lent = lends.then_some("&mut "),
        next,
        repairs = repairs.to_string(),
        locate,
    );
    let template = match repairs {
        true => {
            "«when»\nif «is_first» {\n    let mut yy_scanner = Lexer::new(yy_input);\n    «before»\n    if let yy_outcome @ yy::Outcome::Clean(_) = «call» {\n        return yy_outcome;\n    }\n}"
        }
        false if tree::is_reusable(unit) => "«when»\nif «is_first» {\n    return «call»;\n}",
        false => "«when»\nreturn «call»;",
    };
    // Only the tables can go on from a mark.
    let is_first = if tree::is_reusable(unit) { "yy_old.is_none()" } else { "true" };
    Some(rust!(template, when = condition(unit), is_first, before = tree::before_text(unit), call))
}

/// What each rule's action needs of the stack, for the plan.
pub fn reaches(unit: &Unit) -> Reaches {
    let reach = |(id, semantics): (RuleId, &Semantics)| {
        let Semantics::Call(call) = semantics else { return Some(0) };
        // A function is told the span of the symbol under its frame.
        let spans = call.spans.iter().map(|&position| position + 1);
        let positions = call.borrowed.iter().map(|borrow| borrow.position).chain(spans);
        let lowest = positions.min().map_or(0, |position| depth_under(unit, id, position));
        (!call.control).then_some(lowest)
    };
    unit.actions.rules.entries().map(reach).collect()
}

/// How many symbols under the rule's own its action's `position` lies.
fn depth_under(unit: &Unit, id: RuleId, position: i32) -> usize {
    let rule = &unit.spec.grammar.rules[id];
    let before = rule.context.as_ref().map_or(0, Vec::len) as i32;
    (before + 1 - position).max(0) as usize
}

/// Whether the functions take `yy_under`, the span of the symbol under their frame.
fn passes_span_under(unit: &Unit) -> bool {
    unit.actions.rules.entries().any(|(id, semantics)| match semantics {
        Semantics::Call(call) => call.spans.iter().any(|&at| depth_under(unit, id, at) > 0),
        _ => false,
    })
}

/// The functions of a plan, written.
pub struct Ascent {
    functions: Rust,
    starts: Vec<FunctionId>,
    /// Only for a GLR parser.
    lists: Option<Vec<turns::List>>,
    has_spans: bool,
    right_sides: Vec<u32>,
    /// How many symbols may lie under a frame that checks the depth.
    room: usize,
    /// Some sentences are longer than any bound.
    pub has_cycle: bool,
}

/// What is shared while the functions are written.
struct Writer<'a> {
    unit: &'a Unit<'a>,
    plan: &'a Plan,
    scan: lexer::Shortcuts,
    answers: questions::Answers,
    shapes: Option<tree::Shapes>,
    leaves_marks: bool,
    has_spans: bool,
    right_sides: Vec<u32>,
    /// Where each rule is among those, once it is.
    places: IdVec<RuleId, Option<usize>>,
    /// How many more steps may be written.
    budget: usize,
    /// How many slots the function at hand has had.
    variables: usize,
    /// The token that is about to be shifted is in the local `yy_token`, not in `yy_m`.
    is_token_local: bool,
    has_cycle: bool,
    passes_span_under: bool,
}

impl Ascent {
    /// `limit` bounds the steps that are written.
    pub fn new(unit: &Unit, plan: &Plan, limit: usize) -> Result<Self, Obstacle> {
        let mut writer = Writer {
            unit,
            plan,
            scan: lexer::Shortcuts::of(unit),
            answers: questions::Answers::new(unit, plan),
            shapes: unit.spec.settings.tree.then(|| tree::Shapes::of(unit)),
            leaves_marks: tree::is_reusable(unit),
            has_spans: has_spans(unit, plan),
            right_sides: Vec::new(),
            places: IdVec::filled(None, unit.spec.grammar.rule_count()),
            budget: limit,
            variables: 0,
            is_token_local: false,
            has_cycle: false,
            passes_span_under: passes_span_under(unit),
        };
        let mut functions = Rust::new();
        for (id, function) in plan.functions.entries() {
            if let Some(function) = function {
                functions.paragraph(writer.function(id, function)?);
            }
        }
        let lists = writer.lists();
        let Writer { right_sides, has_cycle, has_spans, .. } = writer;
        let room = unit.max_depth().min(i32::MAX as usize).checked_sub(plan.slack);
        if right_sides.len() > usize::from(u16::MAX) {
            return Err(Obstacle::TooLarge);
        }
        let room = room.ok_or(Obstacle::TooShallow)?;
        Ok(Self {
            functions,
            starts: plan.starts.clone(),
            lists,
            has_spans,
            right_sides,
            room,
            has_cycle,
        })
    }

    /// Adds the functions, and a `parse_N` among them for each start symbol.
    pub(super) fn items(&self, unit: &Unit, packed: &Packed, file: &mut File) {
        let (types, is_tree) = (unit.stacked_types(), unit.spec.settings.tree);
        let mut helpers = steps::spill(unit, TypeId::UNIT, self.has_spans);
        for &ty in &types {
            helpers.paragraph(steps::spill(unit, ty, self.has_spans));
            helpers.paragraph(steps::take(unit, ty));
        }
        for (index, &start) in self.starts.iter().enumerate() {
            helpers.paragraph(self.entry(unit, packed, index, start));
        }
        file.features.add(Feature::Ascent);
        file.machinery.paragraph(rust!(
            "
            /// The states as code. They run until the input has an error or nests deeply.
            enum YyAscent {}

            «when»
            impl YyAscent {
                «helpers»

                «functions»
            }

            «when»
            impl«generics» yy::Ascending for «values» {
                const GRAMMAR: YyGrammar = YyGrammar;
                const RIGHT_SIDES: &'static [u32] = &«right_sides»;
                const STACK_ROOM: usize = «stack_room»;

                type Log = «log»;

                fn empty() -> Self {
                    Self::new()
                }
                «swap_log»
                «rest»
                «note_states»

                fn take_spilled(&mut self, yy_spilled: &mut Self) {
                    «moves»
                }
            }

            «input»",
            when = condition(unit),
            log = if is_tree { "yy::TreeBuilder" } else { "()" },
            swap_log = is_tree.then(|| rust!(SWAP_LOG,)),
            note_states =
                (tree::is_reusable(unit) && self.lists.is_some()).then(|| rust!(NOTE_STATES,)),
            rest = tree::is_reusable(unit).then(|| rust!(REST,)),
            helpers,
            functions = self.functions,
            generics = unit.generics.values,
            values = values::ty(unit),
            stack_room =
                unit.spec.settings.max_stack.unwrap_or(DEFAULT_STACK_ROOM).min(MOST_STACK_ROOM),
            right_sides = numbers(&self.right_sides),
            moves =
                Rust::lines(types.iter().map(|ty| format!(
                    "yy::move_reversed(&mut yy_spilled.v{ty}, &mut self.v{ty});"
                ))),
            input = lexer::Shortcuts::of(unit).input,
        ));
    }

    fn entry(&self, unit: &Unit, packed: &Packed, index: usize, function: FunctionId) -> Rust {
        let grammar = &unit.spec.grammar;
        let start = grammar.starts().nth(index).expect("the index of a start symbol");
        let (ty, take) = values::result(unit, start);
        let mut is_small = rust!("true");
        for ty in unit.stacked_types() {
            let name = unit.types.name(ty);
            is_small.line(format!("    && ::core::mem::size_of::<{name}>() <= yy::LARGEST_LOCAL"));
        }
        let initial = unit.actions.initial.as_ref().map(|call| {
            rust!("«call»;", call = steps::call(unit, call, Rust::new(), "break 'code"))
        });
        let body = rust!(
            "
            let yy_m = &mut yy::Ascent::new(yy_input, yy_next, yy_ending, YyItem::PLACE);
            'code: {
                «initial»
                «first_span»
                if «is_small» {
                    if let yy::Some(yy_value) = Self::«function»(yy_m, yy_params, «room»«under») {
                        «success»
                    }
                }
            }
            «give_up»
            Self::resume_«index»(yy_m, yy_params)",
            give_up = (tree::restarts(unit) && self.lists.is_none()).then_some("if yy_only_tries { return yy::Outcome::new(yy::None, ::core::default::Default::default()); }"),
            success = match unit.spec.settings.tree {
                true => format!("return yy::Outcome::new(yy_m.tree.finish({index}), ::core::default::Default::default());"),
                false => "return yy::Outcome::Clean(yy_value);".into(),
            },
            initial,
            is_small,
            first_span = passes_span_under(unit).then_some("let yy_under = yy_m.last;"),
            under = passes_span_under(unit).then_some(", yy_under"),
            function = function_name(grammar, function, start),
            room = self.room,
            index,
        );
        rust!(
            include_str!("../templates/ascent.rs.in"),
            index,
            body = reports::around(unit, &body),
            generics = generics(unit),
            machine = machine_type(unit),
            tuple = params::tuple_type(&unit.spec.params),
            result = unit.result_type(start),
            hand_over = self.hand_over(packed, packed.starts[index], &is_small),
            ty,
            take,
        )
    }
}

/// The attribute of all that is there only for speed, as the code is. Where nothing is optimised the
/// code would be no faster than the tables, and slower to compile.
pub(super) fn condition(unit: &Unit) -> Option<&'static str> {
    unit.spec.settings.states.is_none().then_some("#[cfg(not(debug_assertions))]")
}

/// Explaining an error, repairing one, and reporting an ambiguity need the span of every symbol on the stack.
fn has_spans(unit: &Unit, plan: &Plan) -> bool {
    let settings = &unit.spec.settings;
    unit.tracks_spans() || settings.explains.or(settings.repairs).is_some() || plan.lists.is_some()
}

/// The generic parameters of each function.
fn generics(unit: &Unit) -> Rust {
    let (leading, token) = (unit.generics.all.leading(), &unit.tokens.ty);
    rust!("<«leading»YyInput: yy::Input, YyItem: IntoToken<«token»>>", leading, token)
}

fn machine_type(unit: &Unit) -> Rust {
    rust!(
        "yy::Ascent<«values», YyInput, impl FnMut(&mut YyInput, &mut «tuple», yy::Request) -> yy::Option<YyItem>>",
        values = values::ty(unit),
        tuple = params::tuple_type(&unit.spec.params),
    )
}

impl Writer<'_> {
    /// The place of the rule's right side in `RIGHT_SIDES`.
    fn right_side(&mut self, id: RuleId) -> usize {
        let rhs = &self.unit.spec.grammar.rules[id].rhs;
        *self.places[id].get_or_insert_with(|| {
            let place = self.right_sides.len();
            self.right_sides.push(rhs.len() as u32);
            self.right_sides.extend(rhs.iter().map(|symbol| symbol.index() as u32));
            place
        })
    }
}

/// `expr_f12`
fn function_name(grammar: &Grammar, id: FunctionId, result: SymbolId) -> String {
    format!("{}_f{id}", stem(grammar.name(result)))
}
