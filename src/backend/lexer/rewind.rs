//! What repair adds to a lexer: marks of its whole state, and a way to read without values.
//! `runtime/repair/rewind.rs` explains them.

use super::actions::Actions;
use crate::backend::writer::{Rust, rust};
use crate::grammar::SymbolId;
use crate::lexer::Scanner;

const REWIND: &str = "
    struct YyMarkOf«name»<'input> {
        yy: yy_lexer::Spot,
        yy_input: ::core::marker::PhantomData<&'input ()>,
        «fields»
    }

    impl<'input> yy::repair::rewind::Rewind for «name»<'input> {
        const REWINDS: bool = true;

        type Mark = YyMarkOf«name»<'input>;

        fn mark(&self) -> yy::Option<Self::Mark> {
            «while_holding»
            yy::Some(YyMarkOf«name» {
                yy: self.yy.spot()?,
                yy_input: ::core::marker::PhantomData,
                «copies»
            })
        }

        fn rewind(&mut self, yy_mark: &Self::Mark) -> bool {
            if !self.yy.seek(yy_mark.yy) {
                return false;
            }
            «restorations»
            true
        }

        fn is_at(&self, yy_mark: &Self::Mark) -> bool {
            use self::yy_lexer::Incomparable as _;
            self.yy.span().end == yy_mark.yy.end
                «comparisons»
        }

        #[inline]
        fn offset(&self) -> usize {
            self.yy.span().end
        }

        «source»

        fn go_to(&mut self, yy_offset: usize) {
            self.yy.go_to(yy_offset);
        }

        fn has_state(&self) -> bool {
            «has_state»
        }

        «methods»
    }";

const SCAN_TEXT: &str = "
    fn scan_text(&mut self, [yy_token, yy_index]: [usize; 2], yy_scan: &mut dyn FnMut(&mut Self) -> usize) -> yy::Option<usize> {
        let yy_text = YY_GUIDANCE.insertions.texts[yy_token][yy_index];
        let yy_outer = self.yy.enter(«text»);
        «before»
        let yy_found = yy_scan(self);
        «after»
        self.yy.leave(yy_outer);
        yy::Some(yy_found)
    }";

const LAYOUT_EDITS: &str = "
    fn line_start(&self) -> yy::Option<[u32; 2]> {
        self.yy_layout.line_start()
    }

    fn has_mended_blocks(&self) -> bool {
        self.yy_layout.has_mended_blocks()
    }

    fn note_inserted(&mut self, yy_token: usize) {
        self.yy_layout.note_inserted(Self::yy_role(yy_token), self.yy.span().end);
    }

    fn note_deleted(&mut self, yy_token: usize) {
        self.yy_layout.note_deleted(Self::yy_role(yy_token));
    }";

/// The lexer as a repair holds it. It `is_steered` if it reads a `%parse-param`.
pub fn items(actions: &Actions, is_steered: bool) -> Rust {
    let Actions { scanner, target, .. } = actions;
    let source = rust!(
        "fn source(&self) -> yy::Source<'_> {\n    yy::Source { bytes: self.yy.bytes(), base: «base» }\n}",
        base = if target.streams { "self.yy.offset(0)" } else { "0" },
    );
    if !target.rewinds {
        let template = "impl yy::repair::rewind::Rewind for «name»<'_> {\n    type Mark = ();\n\n    «source»\n}";
        return rust!(template, name = target.name, source);
    }
    let [mut fields, mut copies, mut restorations, mut comparisons] = [(); 4].map(|()| Rust::new());
    if actions.has_modes() {
        fields.line("yy_modes: yy_lexer::Modes<yy_lexer::StartCondition>,");
        copies.line("yy_modes: self.yy_modes.mark()?,");
        restorations.line("self.yy_modes.clone_from(&yy_mark.yy_modes);");
        comparisons.line("&& self.yy_modes.is_same(&yy_mark.yy_modes)");
    }
    for (name, ty) in cloned_fields(scanner) {
        fields.line(rust!("«name»: «ty»,", name, ty));
        // rustc's error for a type that is not `Clone` points to that type.
        let clone = rust!("<«ty» as ::core::clone::Clone>::clone", ty);
        copies.line(rust!(
            "«name»: «clone»(&self.«name»), /* %option rewind needs Clone */",
            name,
            clone
        ));
        restorations.line(rust!("self.«name» = «clone»(&yy_mark.«name»);", name, clone));
        comparisons.line(rust!("&& yy_lexer::Pair(&self.«name», &yy_mark.«name»).is_same()", name));
    }
    let holds = scanner.holds_token_for_layout();
    restorations.line(holds.then_some("self.yy_held = yy::None;"));

    let method = |head: &str, body: &str| rust!("fn «head» {\n    «body»\n}", head, body);
    let mut methods = scan_text(actions);
    methods.paragraph(scanner.layout.as_ref().map(|_| rust!(LAYOUT_EDITS,)));
    if actions.has_modes() {
        methods.paragraph(method("condition(&self) -> usize", "self.yy_modes.condition as usize"));
    }
    // Reading again would not see the `%parse-param`s as they were.
    methods.paragraph(is_steered.then(|| method("stride(&self) -> usize", "0")));
    if target.streams {
        methods.paragraph(method(
            "keep(&mut self, yy_bytes: usize)",
            "self.yy.keep_history(yy_bytes);",
        ));
        methods.paragraph(method("changes(&self) -> u32", "self.yy.changes()"));
    }
    // A tree is never of a stream.
    let on_trial = [(target.streams, "yy"), (target.notes_matches, "yy_matches")];
    methods.paragraph(on_trial.iter().find(|field| field.0).map(|(_, field)| {
        let body = format!("self.{field}.set_on_trial(yy_is_on)");
        method("set_on_trial(&mut self, yy_is_on: bool) -> bool", &body)
    }));
    rust!(
        REWIND,
        name = target.name,
        source,
        fields,
        copies,
        restorations,
        comparisons,
        while_holding = holds.then_some("if self.yy_held.is_some() { return yy::None; }"),
        has_state = scanner.has_state(),
        methods,
    )
}

/// The name and type of each field of `Lexer` that a mark copies as it is.
fn cloned_fields(scanner: &Scanner) -> Vec<(Rust, Rust)> {
    let (lexicon, mut fields) = (&scanner.lexicon, Vec::new());
    if scanner.layout.is_some() {
        fields.push((rust!("yy_layout"), rust!("yy_lexer::Layout")));
    }
    if let count @ 1.. = lexicon.memory.variables.len() {
        fields.push((rust!("yy_variables"), rust!("[i64; «count»]", count)));
    }
    for field in &lexicon.fields {
        fields.push((
            Rust::stand_in(&field.name, field.span),
            Rust::stand_in(&field.ty, field.ty_span),
        ));
    }
    fields
}

fn scan_text(actions: &Actions) -> Rust {
    let scanner = actions.scanner;
    if !scanner.has_own_state() {
        return Rust::new();
    }
    let (mut before, mut after) = (Rust::new(), Rust::new());
    if actions.has_modes() {
        before
            .line("let mut yy_progress = yy_lexer::Modes::new(yy_lexer::StartCondition::INITIAL);");
        before.line("self.yy_modes.swap_progress(&mut yy_progress);");
        after.line("self.yy_modes.swap_progress(&mut yy_progress);");
    }
    if scanner.layout.is_some() {
        before.line("let yy_layout = ::core::mem::replace(&mut self.yy_layout, yy_lexer::Layout::in_line());");
        after.line("self.yy_layout = yy_layout;");
    }
    rust!(
        SCAN_TEXT,
        text = if scanner.bytes { "yy_text" } else { "::core::str::from_utf8(yy_text).ok()?" },
        before,
        after
    )
}

/// The statement after a match has been found, at which a repair may have the lexer stop.
pub fn stop(actions: &Actions) -> Option<Rust> {
    let template = "
        if let yy_lexer::Some(yy_skim) = &mut yy_request.skim {
            if yy_skim.stops(self.yy.span().end, «condition») {
                return yy_lexer::None;
            }
        }";
    let condition = if actions.has_modes() { "self.yy_modes.condition as usize" } else { "0" };
    actions.target.rewinds.then(|| rust!(template, condition))
}

/// The statement before the block of `token`, which a repair may not want to run.
pub fn withhold(actions: &Actions, token: Option<SymbolId>) -> Option<Rust> {
    let template = "
        if yy_request.skim.as_mut().is_some_and(|yy_skim| yy_skim.withholds(«token», self.yy.span().into())) {
            return yy_lexer::Err(::core::fmt::Error.into());
        }";
    token.filter(|_| actions.target.rewinds).map(|token| rust!(template, token))
}
