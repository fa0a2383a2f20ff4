//! An action's text as the body of a function.
//!
//! An action that names `$$` assigns its value; any other ends in it. As in yacc, `$$` starts out
//! as `$1`, where the types agree and the action does not move `$1` itself.

use super::Call;
use crate::backend::params::is_scalar;
use crate::frontend::code::{Language, Piece, Pieces};
use crate::grammar::{Action, Control, Fragment, Rule, Spec, Tail, TypeId};

pub struct Body {
    pub text: String,
    /// It needs `$1` whether the action names it or not.
    pub keeps_first: bool,
    pub fallible: bool,
    pub accepts_result: bool,
}

impl Body {
    pub fn new(spec: &Spec, rule: Option<&Rule>, action: &Action, call: &Call) -> Self {
        let symbols = &spec.grammar.symbols;
        let ty = rule.map_or(TypeId::UNIT, |rule| symbols[rule.lhs].ty);
        let type_text = &spec.types[ty];
        let first_fits = ty != TypeId::UNIT
            && rule.and_then(|rule| rule.rhs.first()).is_some_and(|&first| symbols[first].ty == ty);
        let assigns = action.assigns();
        let plain = render(action, call, "YYACCEPT");
        let fallible = call.fallible || may_return(&plain);
        let is_statements =
            assigns || (action.tail == Tail::None && (first_fits || spec.implicit_int));
        let keeps_first = first_fits
            && is_statements
            && (!assigns || !call.owned.contains(&1) || is_scalar(type_text));
        let initial = if keeps_first {
            "yy_1"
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
        let code = match accept_at {
            None => plain,
            Some(_) if accepts_result => render(
                action,
                call,
                &format!(
                    "return {{ yy_control.raise(yy::Signal::AcceptResult({ty})); yy::Ok({result}) }}"
                ),
            ),
            Some(_) => render(action, call, "return yy::Err(yy_control.raise(yy::Signal::Accept))"),
        };

        let wrapped =
            |value: &str| if fallible { format!("yy::Ok({value})") } else { value.into() };
        let text = match () {
            () if ty == TypeId::UNIT => format!("    {{{code}}};\n    {}", wrapped("()")),
            () if assigns && initial.is_empty() => {
                format!("    let mut yyval: {type_text};\n    {{{code}}};\n    {}", wrapped(result))
            }
            () if assigns => format!(
                "    let mut yyval: {type_text} = {initial};\n    {{{code}}};\n    {}",
                wrapped(result)
            ),
            () if is_statements => format!("    {{{code}}};\n    {}", wrapped(result)),
            () => format!("    {}", wrapped(&format!("{{{code}}}"))),
        };
        Self { text, keeps_first, fallible, accepts_result }
    }
}

/// The position in an action that is just `$2` or `$$ = $2;`.
pub fn only_moves(action: &Action) -> Option<usize> {
    let is_blank = |fragment: &&Fragment| matches!(fragment, Fragment::Text(text) if text.text.trim().is_empty());
    if action.fragments.len() > 5 {
        return None;
    }
    let position =
        match Vec::from_iter(action.fragments.iter().filter(|fragment| !is_blank(fragment)))[..] {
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

/// `yy_2`, or `yy_minus_1`.
pub fn variable(prefix: &str, position: i32) -> String {
    if position < 0 {
        format!("{prefix}_minus_{}", position.unsigned_abs())
    } else {
        format!("{prefix}_{position}")
    }
}

fn render(action: &Action, call: &Call, accept: &str) -> String {
    let mut out = String::new();
    for fragment in &action.fragments {
        match *fragment {
            Fragment::Text(ref text) => out += &text.text,
            Fragment::Result(_) => out += "yyval",
            Fragment::ResultSpan(_) => out += "(*yy_span)",
            Fragment::Value { position, .. }
                if call.borrowed.iter().any(|borrow| borrow.position == position) =>
            {
                out += &format!("(*{})", variable("yy", position));
            }
            Fragment::Value { position, .. } => out += &variable("yy", position),
            Fragment::Span { position, .. } => out += &variable("yy_span", position),
            Fragment::Control(control, _) => {
                out += match control {
                    Control::Accept => accept,
                    Control::Abort => "return yy::Err(yy_control.raise(yy::Signal::Abort))",
                    Control::Error => "return yy::Err(yy_control.raise(yy::Signal::Error))",
                    Control::ErrOk => "yy_control.end_recovery()",
                    Control::ClearIn => "yy_control.clear = true",
                    Control::Recovering => "yy_control.recovering()",
                }
            }
        }
    }
    out
}

/// Whether the code has `?`, `return`, or a macro that could hide one.
fn may_return(code: &str) -> bool {
    #[rustfmt::skip]
    const PLAIN_MACROS: [&str; 16] = [
        "assert", "assert_eq", "assert_ne", "dbg", "debug_assert", "eprint", "eprintln", "format",
        "matches", "panic", "print", "println", "unreachable", "vec", "write", "writeln",
    ];
    let mut word = "";
    Pieces::new(code, 0, Language::Rust).any(|(piece, range)| {
        let opens_group = code[range.end..].trim_start().starts_with(['(', '[', '{']);
        let before =
            std::mem::replace(&mut word, if piece == Piece::Word { &code[range] } else { "" });
        let is_macro = piece == Piece::Mark(b'!') && !before.is_empty() && opens_group;
        piece == Piece::Mark(b'?')
            || word == "return"
            || (is_macro && !PLAIN_MACROS.contains(&before))
    })
}
