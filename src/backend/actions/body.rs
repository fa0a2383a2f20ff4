//! An action's text as the body of a function.
//!
//! An action that names `$$` assigns its value; any other ends in it. As in yacc, `$$` starts out
//! as `$1`, where the types agree and the action does not move `$1` itself.

use super::variables::Variables;
use super::{Call, texts};
use crate::backend::types::{Types, is_scalar};
use crate::backend::writer::{Rust, rust};
use crate::diagnostics::Span;
use crate::frontend::code::{Language, Piece, Pieces};
use crate::grammar::{Action, Control, Fragment, Spec, Tail, TypeId};
use crate::support::collect::CollectVec;

/// The value of the block `yytail`, or else `otherwise`. `runtime/tail.rs` explains it.
const BY_TYPE: &str = "
    {
        #[allow(unused_imports)]
        use self::yy::tail::{Coerces as _, HasParts as _, IsUnit as _, IsWhole as _};
        let yykind = yy::tail::of::<_, «ty»>(&yytail).kind();
        match yykind.value(yytail) {
            yy::Some(yygiven) => {
                let yytypes = yy::tail::of::<_, «ty»>(&yygiven);
                yy::tail::fitted!(yytypes, yygiven, «value», - - -)
            }
            yy::None => { yykind.otherwise(); «otherwise» }
        }
    }";

/// The body of an action whose `?` converts to the `%error-type`.
const CATCH: &str = "
    yy_reports.catch::<«ty»>(|yy_reports| {
        «statements»
        yy::Ok(«value»)
    })";

const CATCH_OR_SIGNAL: &str = "
    yy_reports.catch_or_signal::<«ty»>(|yy_reports| {
        «statements»
        yy::Ok(yy::Some(«value»))
    })";

pub struct Body {
    pub code: Rust,
    /// It needs `$1` whether the action names it or not.
    pub keeps_first: bool,
    pub fallible: bool,
    pub accepts_result: bool,
    /// Its errors are of the `%error-type`, so it needs the list that keeps them.
    pub catches: bool,
}

impl Body {
    /// `ty` is the type of `$$`, and `first` that of `$1`.
    pub fn new(
        spec: &Spec,
        types: &Types,
        ty: TypeId,
        first: Option<TypeId>,
        action: &Action,
        variables: &Variables,
        call: &Call,
    ) -> Self {
        let symbols = &spec.grammar.symbols;
        let first_fits = ty != TypeId::UNIT && first == Some(ty);
        let assigns = action.assigns();
        let returns = texts(action).any(may_return);
        let (fallible, catches) = (call.fallible || returns, returns && types.error.is_some());
        // No value of the user's error type can stand for a signal, so `None` does.
        let is_optional = catches && call.fallible;
        let signal = |name: &str| match is_optional {
            true => format!("return {{ yycontrol.raise(yy::Signal::{name}); yy::Ok(yy::None) }}"),
            false => format!("return yy::Err(yycontrol.raise(yy::Signal::{name}))"),
        };
        let is_statements =
            assigns || (action.tail != Tail::Value && (first_fits || spec.implicit_int));
        let keeps_first = first_fits
            && is_statements
            && (!assigns || !call.owned.contains(&1) || is_scalar(&spec.types[ty]));
        let first = variables.value(1);
        let initial = if keeps_first {
            &first
        } else if spec.implicit_int {
            "0"
        } else {
            ""
        };

        // `YYACCEPT` ends the parse with `$$`, if there is one by then that can be its result.
        let is_accept =
            |fragment: &Fragment| matches!(fragment, Fragment::Control(Control::Accept, _));
        let accept_at = action.fragments.iter().position(is_accept);
        let accepts_result = accept_at.is_some_and(|at| {
            let has_value = keeps_first
                || (is_statements && !initial.is_empty())
                || action.fragments[..at].iter().any(|one| matches!(one, Fragment::Result(_)));
            ty != TypeId::UNIT
                && has_value
                && spec.grammar.starts().any(|start| symbols[start].ty == ty)
        });
        let result = if assigns { "yyval" } else { initial };
        let accept = match accepts_result {
            true => {
                let result = if is_optional { &format!("yy::Some({result})") } else { result };
                format!(
                    "return {{ yycontrol.raise(yy::Signal::AcceptResult({ty})); yy::Ok({result}) }}"
                )
            }
            false => signal("Accept"),
        };
        let block = block(action, variables, call, &accept, &signal);

        // What is wrong with a value that the action leaves behind is wrong at its end.
        let left = |value: &str| Rust::stand_in(value, braces(action).1);
        let (statements, value) = match () {
            () if ty == TypeId::UNIT => (rust!("«block»;", block), rust!("()")),
            () if assigns => {
                let initial = (!initial.is_empty()).then(|| rust!(" = «initial»", initial));
                let ty = types.placed(ty);
                (rust!("let mut yyval: «ty»«initial»;\n«block»;", ty, initial, block), left(result))
            }
            () if action.tail == Tail::ByType => (
                rust!("let yytail = «block»;", block),
                rust!(BY_TYPE, ty = types.name(ty), value = left("yygiven"), otherwise = result),
            ),
            () if is_statements => (rust!("«block»;", block), left(result)),
            () => (Rust::new(), block),
        };
        let template = match () {
            () if is_optional => CATCH_OR_SIGNAL,
            () if catches => CATCH,
            () if fallible => "«statements»\nyy::Ok(«value»)",
            () => "«statements»\n«value»",
        };
        let code = rust!(template, statements, value, ty = types.name(ty));
        Self { code, keeps_first, fallible, accepts_result, catches }
    }
}

/// The position in an action that is just `$2` or `$$ = $2;`.
pub fn only_moves(action: &Action) -> Option<usize> {
    let is_blank = |fragment: &&Fragment| matches!(fragment, Fragment::Text(text) if text.text.trim().is_empty());
    if action.fragments.len() > 5 {
        return None;
    }
    let position =
        match action.fragments.iter().filter(|fragment| !is_blank(fragment)).collect_vec()[..] {
            [Fragment::Value { position, .. }] => position,
            [Fragment::Result(_), Fragment::Text(equals), Fragment::Value { position, .. }]
                if equals.text.trim() == "=" =>
            {
                position
            }
            [
                Fragment::Result(_),
                Fragment::Text(equals),
                Fragment::Value { position, .. },
                Fragment::Text(end),
            ] if equals.text.trim() == "=" && end.text.trim() == ";" => position,
            _ => return None,
        };
    usize::try_from(*position).ok().filter(|&position| position > 0)
}

/// The places of the braces around an action.
fn braces(action: &Action) -> (Span, Span) {
    match action.span {
        Span::NOWHERE => (Span::NOWHERE, Span::NOWHERE),
        span => (
            Span { start: span.start.saturating_sub(1), end: span.start, ..span },
            Span { start: span.end, end: span.end + 1, ..span },
        ),
    }
}

/// The action in its braces. `accept` stands for `YYACCEPT`, and `signal` gives the other exits.
fn block(
    action: &Action,
    variables: &Variables,
    call: &Call,
    accept: &str,
    signal: &dyn Fn(&str) -> String,
) -> Rust {
    let (open, close) = braces(action);
    let mut code = Rust::stand_in("{", open);
    for fragment in &action.fragments {
        code.add(match *fragment {
            Fragment::Text(ref text) => Rust::quote(text),
            Fragment::Result(span) => Rust::stand_in("yyval", span),
            Fragment::ResultSpan(span) => Rust::stand_in("(*yyloc)", span),
            Fragment::Value { position, span, .. } => {
                let name = variables.value(position);
                match call.borrowed.iter().any(|borrow| borrow.position == position) {
                    true => Rust::stand_in(&format!("(*{name})"), span),
                    false => Rust::stand_in(&name, span),
                }
            }
            Fragment::Span { position, span } => Rust::stand_in(&variables.span(position), span),
            Fragment::Control(control, span) => {
                let text = match control {
                    Control::Accept => accept,
                    Control::Abort => &signal("Abort"),
                    Control::Error => &signal("Error"),
                    Control::ErrOk => "yycontrol.end_recovery()",
                    Control::ClearIn => "yycontrol.clear = true",
                    Control::Recovering => "yycontrol.recovering()",
                };
                Rust::stand_in(text, span)
            }
        });
    }
    code.add(Rust::stand_in("}", close));
    code
}

/// Whether this is a macro of `std` that is known to hide no `return` and no item.
pub fn is_plain_macro(name: &str) -> bool {
    const NAMES: &str = "assert assert_eq assert_ne dbg debug_assert eprint eprintln format matches \
                         panic print println unreachable vec write writeln";
    NAMES.split(' ').any(|plain| plain == name)
}

/// Whether the code has `?`, `return`, or a macro that could hide one.
fn may_return(code: &str) -> bool {
    let mut word = "";
    Pieces::new(code, 0, Language::Rust).any(|(piece, range)| {
        let opens_group = code[range.end..].trim_start().starts_with(['(', '[', '{']);
        let before =
            std::mem::replace(&mut word, if piece == Piece::Word { &code[range] } else { "" });
        let is_macro = piece == Piece::Mark(b'!') && !before.is_empty() && opens_group;
        piece == Piece::Mark(b'?') || word == "return" || (is_macro && !is_plain_macro(before))
    })
}
