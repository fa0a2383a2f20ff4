//! `Tree::reparse`, and what a parser needs to reuse an old tree. `runtime/tree/reuse.rs` tells how.

use crate::backend::interface::api;
use crate::backend::runtime::Feature;
use crate::backend::writer::{Rust, rust};
use crate::backend::{File, Unit, lexer};
use crate::lexer::Value;
use crate::options::Algorithm;
use crate::support::collect::CollectVec;

const METHOD: &str = "
    impl Tree {
        /// Gives just what `parse_recovering` gives for a changed text, and reuses this tree where it
        /// can. The bytes `replaced` of the tree's text have become so many `inserted` bytes.
        pub fn reparse«all»(self, «input»: &'input «text», «replaced»: ::core::ops::Range<usize>, «inserted»: usize«params») -> (::core::option::Option<Tree>, yy::Vec<«error»>) {
            «begin»
            let yy_start = yy::start_symbol(&self);
            «old»
            (match yy_start {
                «arms»
            })«recovering»
        }
    }";

const RESTS: &str = "
    impl yy::rests::Rests for Lexer<'_> {
        const RESTS: bool = true;

        #[inline(always)]
        fn is_due(&self) -> bool {
            self.yy.end >= self.yy_marking.due
        }

        #[inline(never)]
        fn rest<YyV: yy::Values>(&mut self, yy_machine: yy::Option<&mut yy::Machine<YyV>>) -> usize {
            «resting»
            let yy::Some((yy_offset, yy_state, yy_tokens)) = self.yy_marking.rest(yy_machine, yy_resting) else { return 0 };
            (self.yy.start, self.yy.end) = (yy_offset, yy_offset);
            «resume»
            yy_tokens
        }
    }";

const RESTING: &str = "
    let yy_state = (|| yy::Some((«state»)))()«unless_holding»;
    let yy_resting = yy::reuse::Resting { offset: self.yy.end, state: yy_state, matches: &mut self.yy_matches };";

const MARK_FROM_CODE: &str = "

    #[inline(always)]
    fn mark_if_due(&mut self, yy_tree: &mut yy::TreeBuilder) {
        if self.yy.end >= self.yy_marking.due {
            «resting»
            self.yy_marking.leave(yy_tree, yy_resting);
        }
    }";

/// Whether the tree of a stretch of text depends on nothing but the states of lexer and parser there.
pub fn is_reusable(unit: &Unit) -> bool {
    let settings = &unit.spec.settings;
    unit.spec.views.is_some() && settings.algorithm != Algorithm::Ll1 && is_pure(unit)
}

fn is_pure(unit: &Unit) -> bool {
    let settings = &unit.spec.settings;
    let is_plain = settings.tree && !settings.trace && unit.actions.calls().next().is_none();
    unit.scanner.filter(|_| is_plain).is_some_and(|scanner| {
        scanner.runs_no_code() && lexer::params(scanner, &unit.spec.params).is_empty()
    })
}

/// Whether nobody could tell if a text were parsed twice, by the code and then by the tables.
pub fn restarts(unit: &Unit) -> bool {
    let mut values = unit.scanner.iter().flat_map(|it| it.bindings.iter()).map(|it| &it.value);
    is_pure(unit) && !values.any(|value| matches!(value, Value::Block { .. }))
}

pub(super) fn method(unit: &Unit, file: &mut File) {
    file.features.add_if(is_reusable(unit), Feature::Reuse);
    let Some(scanner) = unit.scanner.filter(|_| unit.spec.views.is_some()) else { return };
    let [input, replaced, inserted] =
        ["input", "replaced", "inserted"].map(|it| api::free_name(unit, it));
    let old = is_reusable(unit).then(|| {
        format!("let yy_old = yy::Some(yy::reuse::Old::new(self, {replaced}, {inserted}, {input}.len()));")
    });
    let last = unit.spec.grammar.starts().len() - 1;
    let arm = |index: usize| {
        let template = "«pattern» => yy_text«repairing»_«index»(«input», &mut «arguments»«old»),";
        api::fill_for(
            unit,
            index,
            template,
            &[
                ("pattern", &if index == last { "_".into() } else { index.to_string() }),
                ("repairing", &unit.spec.settings.repairs.map(|_| api::REPAIRING)),
                ("input", &input),
                ("old", &old.as_ref().map(|_| ", yy_old")),
            ],
        )
    };
    file.interface.paragraph(api::fill_for(
        unit,
        0,
        METHOD,
        &[
            ("input", &input),
            ("replaced", &replaced),
            ("inserted", &inserted),
            ("text", &if scanner.bytes { "[u8]" } else { "str" }),
            ("old", &old),
            ("arms", &Rust::lines((0..=last).map(arm))),
        ],
    ));
}

/// The parts of a lexer's state between two tokens: the type, the copy, and the way back.
fn state(unit: &Unit) -> Vec<[&'static str; 3]> {
    let Some(scanner) = unit.scanner.filter(|_| is_reusable(unit)) else { return Vec::new() };
    let layout = scanner.layout.as_ref().map(|_| {
        ["super::yy_lexer::Layout,", "self.yy_layout.resting()?,", "self.yy_layout = «part»;"]
    });
    let modes = lexer::has_modes(scanner).then_some([
        "super::yy::Vec<super::yy_lexer::StartCondition>,",
        "self.yy_modes.resting()?,",
        "self.yy_modes.resume(«part»);",
    ]);
    layout.into_iter().chain(modes).collect_vec()
}

pub(super) fn state_type(unit: &Unit) -> String {
    format!("({})", String::from_iter(state(unit).iter().map(|part| part[0])))
}

/// The lexer's `impl` of `Rests`, if a driver asks for one.
pub fn rests(unit: &Unit) -> Option<Rust> {
    if !is_reusable(unit) {
        return unit.spec.settings.repairs.map(|_| rust!("impl yy::rests::Rests for Lexer<'_> {}"));
    }
    let parts = state(unit);
    let resume = |(index, part): (usize, &[&'static str; 3])| {
        rust!(part[2], part = format!("yy_state.{index}"))
    };
    let resume = Rust::lines(parts.iter().enumerate().map(resume));
    Some(rust!(RESTS, resting = resting(unit), resume))
}

/// The method of the lexer's `impl` of `yy::Input` by which the states as code leave marks.
pub fn marks_from_code(unit: &Unit) -> Option<Rust> {
    is_reusable(unit).then(|| rust!(MARK_FROM_CODE, resting = resting(unit)))
}

fn resting(unit: &Unit) -> Rust {
    let holds = unit.scanner.is_some_and(|scanner| scanner.holds_token_for_layout());
    rust!(
        RESTING,
        state = String::from_iter(state(unit).iter().map(|part| part[1])),
        unless_holding = holds.then_some(".filter(|_| self.yy_held.is_none())"),
    )
}
