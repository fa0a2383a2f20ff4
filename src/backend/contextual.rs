//! What `%contextual` changes in a shift-reduce parser. `runtime/contextual.rs` explains it.

use super::Unit;
use super::writer::{Rust, rust};
use crate::frontend::flex::Macro;

pub(super) fn is_used(unit: &Unit) -> bool {
    unit.scanner.is_some_and(|scanner| !scanner.contextual.is_empty())
}

/// The statements that run `yy_machine` on the lexer `yy_next`. `act` ends the arguments of its `run`.
pub(super) fn run(unit: &Unit, act: &Rust, repairs: bool) -> Option<Rust> {
    let scanner = unit.scanner.filter(|_| is_used(unit))?;
    let lexicon = &scanner.lexicon;
    // Each of these has done something that a second try would do again, or would lose.
    let always_pauses = !lexicon.entry.is_empty()
        || !lexicon.entry_script.is_empty()
        || scanner.gathering.is_some()
        || lexicon.does(Macro::More)
        || lexicon.does(Macro::Reject);
    Some(rust!(
        "
        let mut yy_feed = yy::Feed::new(yy_next, «always_pauses»);
        loop {
            let yy_until = yy_feed.ending(yy_ending);
            yy_machine.run(yy_params, #[inline(always)] |yy_params| yy_feed.next(yy_params), yy_until, «act»);
            if yy_machine.is_finished() {
                break;
            }
            if yy_feed.waits()«hurry» {
                yy_feed.resume(yy_params, &mut |yy_kind| yy_machine.takes(yy_kind));
            }
        }",
        always_pauses,
        act,
        hurry = repairs.then_some(" && !yy_machine.hurry()"),
    ))
}
