//! What `%layout` adds to a lexer: the calls that `runtime/lexer/layout.rs` lists.
//!
//! The layout's tokens come before the first token of a line, but only that token tells that the
//! line counts. Where the matched rule is sure to give a token, the lexer returns an `INDENT` or
//! `DEDENT` before the action runs, and matches again at the next call. Only a token that an action
//! has decided on is held, in `yy_held`.

use super::Target;
use super::actions::Actions;
use crate::backend::writer::{Rust, rust};
use crate::frontend::flex::{Macro, TokenId};
use crate::lexer::{LINE_END_RULE, Layout, Scanner};
use crate::support::collect::CollectVec;
use crate::support::{self, index::Id};

/// `yy_next` stands in front of `yy_scan`, since that has many ways to return.
const METHODS: &str = "
    #[inline(always)]
    fn yy_next«generics»(&mut self«oracle»«params») -> yy_lexer::Next<«token»>«clause» {
        «mark»
        let yy_item = «item»;
        let yy_role = match &yy_item.0 {
            yy_lexer::Ok(yy_token) => Self::yy_role(yy_token.kind() as usize).ok(),
            «withheld»
            // Such an error is the layout's own, or else stands for no token of the line.
            yy_lexer::Err(_) if yy_item.1.is_empty()«or_is_early» => yy_lexer::None,
            yy_lexer::Err(_) => yy_lexer::Some(yy_lexer::Role::Other),
        };
        if let yy_lexer::Some(yy_role) = yy_role {
            «hold»
            self.yy_layout.note(yy_role);
        }
        yy_lexer::Some(yy_item)
    }

    // What the token of this number is to the layout. It is `Err` if the layout makes it.
    #[inline(always)]
    fn yy_role(yy_number: usize) -> ::core::result::Result<yy_lexer::Role, yy_lexer::Made> {
        match yy_number {
            «roles»
            _ => yy_lexer::Ok(yy_lexer::Role::Other),
        }
    }

    #[inline(always)]
    fn yy_made«generics»((yy_made, yy_at): (yy_lexer::Made, usize)) -> yy_lexer::Next<«token»>«clause» {
        let yy_result = match yy_made {
            yy_lexer::Made::Fault(yy_fault) => yy_lexer::Err(yy_fault.into_error()),
            «made»
        };
        yy_lexer::Some((yy_result, yy_at..yy_at))
    }";

const HELD_OR_SCANNED: &str = "
    match self.yy_held.take() {
        yy_lexer::Some(yy_held) => yy_held,
        yy_lexer::None => «scanned»,
    }";

const HOLD: &str = "
    if let yy_lexer::Some(yy_made) = self.yy_layout.before_token(yy_item.1.start) {
        «read_again»
        self.yy_held = yy_lexer::Some(yy_item);
        return Self::yy_made«turbofish»(yy_made);
    }";

/// A mark cannot hold a token. So a lexer that skims goes back, and reads the token again later.
const MARK: &str = "
    let yy_skims = yy_request.skim.is_some() && !self.yy_layout.is_in_line();
    let yy_mark = if yy_skims { yy::repair::rewind::Rewind::mark(self) } else { yy_lexer::None };";

const READ_AGAIN: &str = "
    if let (yy_lexer::Some(mut yy_mark), yy_lexer::Some(yy_skim)) = (yy_mark, &mut yy_request.skim) {
        (yy_mark.yy_layout, yy_skim.withheld) = (::core::mem::take(&mut self.yy_layout), yy_lexer::None);
        yy::repair::rewind::Rewind::rewind(self, &yy_mark);
        return Self::yy_made«turbofish»(yy_made);
    }";

const WITHHELD: &str = "
    yy_lexer::Err(_) if yy_request.withheld().is_some() => {
        yy_request.withheld().and_then(|yy_number| Self::yy_role(yy_number).ok())
    }";

const BEFORE_ACTION: &str = "
    if self.yy_layout.awaits_first_token() {
        if yy_rule == 0 && self.yy.skip_byte_order_mark() {
            continue;
        }
        if !::core::matches!(yy_rule, «unsure») && yy_at < self.yy.bytes().len() {
            if let yy_lexer::Some(yy_made) = self.yy_layout.before_token(self.yy.span().start) {
                «keep_start»
                return Self::yy_made«turbofish»(yy_made);
            }
            self.yy_layout.note(yy_lexer::Role::Other);
        }
    }";

const AT_END: &str = "
    if let yy_lexer::Some(yy_made) = self.yy_layout.at_end(self.yy.span().end) {
        return Self::yy_made«turbofish»(yy_made);
    }";

fn has_blocks(scanner: &Scanner) -> bool {
    scanner.layout.as_ref().is_some_and(|layout| layout.blocks.is_some())
}

/// Adds the layout's fields to those of `Lexer`, and their first values.
pub fn fields(scanner: &Scanner, target: &Target, fields: &mut Rust, values: &mut Rust) {
    if scanner.layout.is_some() {
        fields.line("yy_layout: yy_lexer::Layout,");
        values.line("yy_layout: ::core::default::Default::default(),");
    }
    if scanner.holds_token_for_layout() {
        fields.line(rust!("yy_held: yy_lexer::Next<«token»>,", token = target.token_type));
        values.line("yy_held: yy_lexer::None,");
    }
}

/// The statement that comes before a match.
pub fn measure(scanner: &Scanner) -> Option<&'static str> {
    has_blocks(scanner).then_some("self.yy_layout.measure(&mut self.yy);")
}

/// The statements that follow a match, and give what must come before its token.
pub fn before_action(Actions { scanner, target, .. }: &Actions) -> Option<Rust> {
    let lexicon = &scanner.lexicon;
    has_blocks(scanner).then(|| {
        let unsure = (0..lexicon.rules.len()).filter(|&index| !scanner.surely_gives_token(index));
        let unsure = lexicon.unmatched.map(|_| 0).into_iter().chain(unsure.map(|index| index + 1));
        rust!(
            BEFORE_ACTION,
            unsure = alternatives(unsure),
            keep_start = lexicon.does(Macro::More).then_some("self.yy_modes.more = true;"),
            turbofish = target.generics.turbofish(),
        )
    })
}

/// What comes before the action of the rule at `index`, if that is the one for line ends.
pub fn line_end(scanner: &Scanner, index: usize) -> Option<&'static str> {
    (scanner.layout.is_some() && index == LINE_END_RULE)
        .then_some("if !self.yy_layout.end_line() { continue; }")
}

/// The expression for the end of the input. `own` is the scanner's, which may run `<<EOF>>` rules,
/// and is given the expression that ends the scan.
///
/// The last line and the blocks end before those rules run. Only in an exclusive start condition,
/// such as that of a string, the rule comes first.
pub fn at_end(actions: &Actions, own: impl FnOnce(Rust) -> Rust) -> Rust {
    let Actions { scanner, target, .. } = actions;
    if scanner.layout.is_none() {
        return own(rust!("return yy_lexer::None"));
    }
    let close = rust!(AT_END, turbofish = target.generics.turbofish());
    let own = own(rust!("{\n    «close»\n    return yy_lexer::None;\n}", close));
    let conditions = scanner.lexicon.conditions.entries();
    let inclusive = conditions.filter(|(_, it)| !it.exclusive && it.end_rule.is_some());
    let names = inclusive.map(|(condition, _)| actions.condition(condition)).collect_vec();
    if names.is_empty() {
        return own;
    }
    rust!(
        "{\n    if ::core::matches!(self.yy_modes.condition, «names») {\n        «close»\n    }\n    «own»\n}",
        names = names.join(" | "),
        close,
        own,
    )
}

/// `yy_next` and its helpers.
pub fn methods(actions: &Actions) -> Option<Rust> {
    let Actions { scanner, target, .. } = actions;
    let layout = scanner.layout.as_ref()?;
    let (generics, clause) = target.generics.beside_input();
    let (turbofish, holds) = (generics.turbofish(), scanner.holds_token_for_layout());
    let (takes_requests, rewinds) = (super::takes_requests(scanner, target), target.rewinds);
    let scanned = rust!(
        "self.yy_scan«turbofish»(«oracle»«arguments»)?",
        turbofish,
        oracle = takes_requests.then_some("yy_request, "),
        arguments = target.arguments,
    );
    let arm = |made: &str, token: TokenId| {
        rust!("«made» => yy_lexer::Ok(«token»),", made, token = actions.token(token))
    };
    let mut made = Rust::new();
    if let Some([indent, dedent]) = layout.blocks {
        made.line(arm("yy_lexer::Made::Indent", indent));
        made.line(arm("yy_lexer::Made::Dedent", dedent));
    }
    made.line(arm("_", layout.newline));
    Some(rust!(
        METHODS,
        generics,
        clause,
        oracle = takes_requests.then_some(super::REQUEST),
        params = (!target.params.is_empty()).then(|| rust!(", «it»", it = target.params)),
        token = target.token_type,
        item = if holds { rust!(HELD_OR_SCANNED, scanned) } else { scanned },
        or_is_early = (!holds).then_some(" || self.yy_layout.awaits_first_token()"),
        hold = holds.then(|| rust!(
            HOLD,
            turbofish,
            read_again = rewinds.then(|| rust!(READ_AGAIN, turbofish))
        )),
        mark = (holds && rewinds).then(|| rust!(MARK,)),
        withheld = rewinds.then(|| rust!(WITHHELD,)),
        roles = roles(scanner, layout),
        made,
    ))
}

/// The arms of `yy_role`.
fn roles(scanner: &Scanner, layout: &Layout) -> Rust {
    let made = layout.tokens().filter_map(|token| scanner.bindings[token].symbol);
    let mut arms = Rust::lines(
        made.zip(["Newline", "Indent", "Dedent"])
            .map(|(token, made)| format!("{token} => yy_lexer::Err(yy_lexer::Made::{made}),")),
    );
    for (side, role) in ["Opener", "Closer"].into_iter().enumerate() {
        let tokens = support::distinct(layout.brackets.iter().map(|pair| pair[side].index()));
        arms.line((!tokens.is_empty()).then(|| {
            let numbers = alternatives(tokens.into_iter());
            rust!("«numbers» => yy_lexer::Ok(yy_lexer::Role::«role»),", numbers, role)
        }));
    }
    arms
}

/// The pattern that matches any of `numbers`.
fn alternatives(numbers: impl Iterator<Item = usize>) -> String {
    numbers.map(|number| number.to_string()).collect_vec().join(" | ")
}
