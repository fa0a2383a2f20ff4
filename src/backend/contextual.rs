//! What `%contextual` changes in a shift-reduce parser. `runtime/contextual.rs` explains it.

use super::Unit;
use super::writer::{Rust, rust};
use crate::frontend::flex::Macro;

pub(super) fn is_used(unit: &Unit) -> bool {
    unit.scanner.is_some_and(|scanner| !scanner.contextual.is_empty())
}

/// The statements that run `machine` on the lexer `next`. `act` ends the arguments of its `run`.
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
        let mut feed = yy::Feed::new(next, «always_pauses»);
        loop {
            let until = feed.ending(ending);
            machine.run(yy_params, #[inline(always)] |yy_params| feed.next(yy_params), until, «act»);
            if machine.is_finished() {
                break;
            }
            if feed.waits()«hurry» {
                feed.resume(yy_params, &mut |kind| machine.takes(kind));
            }
        }",
        always_pauses,
        act,
        hurry = repairs.then_some(" && !machine.hurry()"),
    ))
}
