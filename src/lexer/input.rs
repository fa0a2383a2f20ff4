//! Decides whether a lexer borrows its input or copies it into a buffer of its own, and reports the
//! features that rule that choice out.

use super::Scanner;
use crate::diagnostics::{Diagnostic, Span};
use crate::frontend::flex::{Action, ActionStep, Fragment, Lexicon, Macro, Program, Rule};
use crate::grammar::Spec;
use crate::options::Purpose;
use crate::support::collect::{CollectVec, PushAll};
use regex_syntax::hir::HirKind;

impl Scanner {
    /// Decides on [`Self::streams`]. `spec` is the grammar, if there is one.
    pub fn choose_input(
        &mut self,
        spec: Option<&Spec>,
        purpose: Purpose,
        builds_tree: bool,
    ) -> Result<(), Box<Diagnostic>> {
        let lexicon = &mut self.lexicon;
        lexicon.settings.stream =
            lexicon.settings.stream.or(spec.and_then(|spec| spec.settings.stream));
        let (option, unput) = (lexicon.settings.stream, first_unput(lexicon, builds_tree));
        let borrowed = borrowing_type(lexicon, spec).filter(|_| !builds_tree);
        if purpose == Purpose::Inspect
            && (borrowed.is_none() || option.is_none() && !lexicon.is_rust)
        {
            return Ok(());
        }
        let (what, span) = match (option, unput) {
            (Some(span), _) => ("`%option stream`", span),
            (None, Some(span)) => ("`unput`", span),
            (None, None) => {
                self.streams = lexicon.settings.main
                    && spec.is_none()
                    && borrowed.is_none()
                    && !lexicon
                        .prologue
                        .iter()
                        .chain(&lexicon.epilogue)
                        .any(|code| code.text.contains("'input"))
                    && !lexicon.fields.iter().any(|field| {
                        field.initial.as_ref().is_some_and(|code| code.contains("input"))
                    });
                return Ok(());
            }
        };
        self.streams = true;
        let way_out = match option {
            Some(_) => "leave out `%option stream`",
            None => "give back the end of the match with `yyless(n)`",
        };
        if builds_tree {
            let error =
                Diagnostic::error(format!("a parser that builds a tree cannot have {what}"));
            let error = error.at(span, "here").note("the tree is of a text that stays as it is");
            return Err(error.help(way_out).into());
        }
        let Some(ty) = borrowed else { return Ok(()) };
        Err(Diagnostic::error(format!("with {what}, no type can borrow the input"))
            .at(span, "the lexer keeps only a piece of the input, which it changes")
            .also(ty, "this borrows it")
            .help(format!("use a type that owns its text, such as `String`, or {way_out}"))
            .into())
    }
}

/// The first `unput` that needs a window. A tree's lexer can still give back what it has just read.
fn first_unput(lexicon: &Lexicon, builds_tree: bool) -> Option<Span> {
    let in_program = |program: &Program| {
        let at = program.fragments.iter().position(|it| *it == Fragment::Macro(Macro::Unput))?;
        Some(program.spans[at])
    };
    let place = |action: &Action, rule: Option<&Rule>, span| {
        let ends_match = |c: char| matches!(rule.map(|rule| rule.pattern.head.kind()), Some(HirKind::Literal(text)) if text.0.ends_with(c.to_string().as_bytes()));
        let is_new = |step| matches!(step, ActionStep::Unput(c) if !ends_match(c));
        match action {
            Action::Code { program } => in_program(program),
            _ if builds_tree => (action.may(&is_new) && !action.does(Macro::Input)).then_some(span),
            _ => action.does(Macro::Unput).then_some(span),
        }
    };
    let mut ends = lexicon.conditions.iter().filter_map(|condition| condition.end_rule);
    let in_rules = lexicon
        .rules
        .iter()
        .find_map(|rule| place(&lexicon.actions[rule.action], Some(rule), rule.span));
    in_rules
        .or_else(|| ends.find_map(|(action, span)| place(&lexicon.actions[action], None, span)))
        .or_else(|| lexicon.entry.iter().find_map(in_program))
}

/// The place of a type that names `'input`. That of the file's own `Token` is not known.
fn borrowing_type(lexicon: &Lexicon, spec: Option<&Spec>) -> Option<Span> {
    let mut types = lexicon.fields.iter().map(|field| (&*field.ty, field.ty_span)).collect_vec();
    match spec {
        Some(spec) => {
            types
                .push_all(spec.types.entries().map(|(id, ty)| (&**ty, spec.type_origins[id].span)));
            types.push_all(spec.params.iter().map(|param| (&*param.ty, param.ty_span)));
        }
        None => types.push_all(
            lexicon.tokens.iter().filter_map(|token| Some((token.ty.as_deref()?, token.ty_span))),
        ),
    }
    let own = (spec.is_none() && lexicon.own_token() == Some(true)).then_some(Span::NOWHERE);
    types.into_iter().find(|(ty, _)| ty.contains("'input")).map(|(_, span)| span).or(own)
}
