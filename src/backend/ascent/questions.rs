//! What the code answers a lexer that asks about `%contextual` tokens.

use crate::backend::Unit;
use crate::frontend::flex::Macro;
use crate::grammar::SymbolId;
use crate::support::index::{Id, IdVec};
use crate::tables::ascent::{FunctionId, NodeId, Plan, answers};

/// Whether the lexer could not give up on a token halfway, and read it again for the tables. Each
/// of these has done something by then that a second try would do again, or would lose.
pub fn need_the_stack(unit: &Unit) -> bool {
    unit.scanner.filter(|scanner| !scanner.contextual.is_empty()).is_some_and(|scanner| {
        let lexicon = &scanner.lexicon;
        !lexicon.entry.is_empty()
            || !lexicon.entry_script.is_empty()
            || scanner.gathering.is_some()
            || lexicon.does(Macro::More)
            || lexicon.does(Macro::Reject)
    })
}

/// The answer of each step of each function, if the step can tell.
type Known = IdVec<FunctionId, Vec<Option<bool>>>;

/// Those for each contextual token.
pub struct Answers(Vec<(SymbolId, Known)>);

impl Answers {
    pub fn new(unit: &Unit, plan: &Plan) -> Self {
        let tokens = unit.spec.grammar.contextual_tokens();
        Self(tokens.map(|token| (token, answers(plan, token))).collect())
    }

    /// Those of one step, as `runtime::ascent::Ascent::answers` holds them.
    pub fn at(&self, function: FunctionId, node: NodeId) -> Option<String> {
        let mut text = vec!['-'; self.0.iter().map(|it| it.0.index()).max()? + 1];
        for (token, answers) in &self.0 {
            text[token.index()] = match answers[function][node.index()] {
                Some(true) => 'y',
                Some(false) => 'n',
                None => '?',
            };
        }
        Some(String::from_iter(text))
    }
}
