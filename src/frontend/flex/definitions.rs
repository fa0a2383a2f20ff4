//! What the first section declares: names for patterns, start conditions, options and code.

use super::{Checked, Condition, Field, Kind, Node, Reader};
use crate::diagnostics::{Diagnostic, Span, Warning, excerpt, nearest};
use crate::support::collect::PushAll;

const MAX_CONDITIONS: usize = 1_000;

const MEANINGFUL_OPTIONS: &str = "bytes caseless case-insensitive caseful case-sensitive default debug \
                                  dfa-tables stdout main stream rewind warn posix-compat lex-compat";
/// These shape only flex's C, or ask for what is always there.
const QUIET_OPTIONS: &str = "\
    7bit 8bit align always-interactive ansi-definitions ansi-prototypes array backup batch \
    bison-bridge bison-locations c++ ecs extra-type fast full header header-file input interactive \
    line meta-ecs never-interactive outfile perf-report pointer prefix read reentrant reject stack \
    stdinit tables-file tables-verify unistd unput verbose yyalloc yyclass yyfree yylineno yymore \
    yyrealloc yywrap yy_pop_state yy_push_state yy_top_state yy_scan_buffer yy_scan_bytes \
    yy_scan_string";

/// The options that mean something in Rust.
#[cfg(feature = "cli")]
pub fn option_names() -> impl Iterator<Item = &'static str> {
    MEANINGFUL_OPTIONS.split(' ')
}

impl Reader<'_> {
    pub(super) fn definition(&mut self, item: Node) -> Checked<()> {
        let all = |kind| item.children().filter(move |child| child.kind() == kind);
        match item.kind() {
            Kind::Block => self.lexicon.prologue.push_all(self.code_of(item)),
            Kind::Definition => self.named_pattern(item)?,
            Kind::Inclusive | Kind::Exclusive => {
                for name in all(Kind::ConditionName) {
                    self.declare_condition(name, item.kind() == Kind::Exclusive)?;
                }
            }
            Kind::Tokens => {
                let ty = item.child(Kind::Type).map(|ty| self.written(ty));
                let ty = ty.filter(|&(ty, _)| ty != "()");
                for name in all(Kind::TokenName) {
                    let (name, span) = self.written(name);
                    let token = self.token(name, span);
                    let token = &mut self.lexicon.tokens[token];
                    token.ty = ty.map(|(ty, _)| ty.into());
                    token.ty_span = ty.map_or(Span::NOWHERE, |(_, span)| span);
                }
            }
            Kind::Field => self.lexicon.fields.push_all(self.field(item)),
            Kind::Options => all(Kind::OptionName).try_for_each(|name| self.option(name))?,
            _ => {}
        }
        Ok(())
    }

    fn named_pattern(&mut self, item: Node) -> Checked<()> {
        let Some((name, pattern)) = item.child(Kind::DefinitionName).zip(item.child(Kind::Pattern))
        else {
            return Ok(());
        };
        let (name, span) = self.written(name);
        match self.patterns.definitions.insert(name, pattern.range()) {
            None => Ok(()),
            Some(first) => Err(Diagnostic::error(format!("`{}` is defined twice", excerpt(name)))
                .at(span, "again here")
                .also(self.span(first), "first as this")
                .into()),
        }
    }

    fn declare_condition(&mut self, name: Node, exclusive: bool) -> Checked<()> {
        let (name, span) = self.written(name);
        if self.condition_numbers.contains_key(name) {
            let message = format!("the start condition {} is declared twice", excerpt(name));
            self.warn(Diagnostic::warning(Warning::Other, message).at(span, "ignored"));
        } else if self.lexicon.conditions.len() > MAX_CONDITIONS {
            let error = Diagnostic::error(format!("more than {MAX_CONDITIONS} start conditions"));
            return Err(self.fatal(error.at(span, "this is one too many")));
        } else {
            let condition = Condition { name: name.into(), exclusive, end_rule: None };
            self.condition_numbers.insert(name, self.lexicon.conditions.push(condition));
        }
        Ok(())
    }

    fn field(&self, item: Node) -> Option<Field> {
        let (name, span) = self.written(item.child(Kind::FieldName)?);
        let (ty, ty_span) = self.written(item.child(Kind::Type)?);
        let initial = self.code_of(item);
        let initial_span = initial.as_ref().map_or(Span::NOWHERE, |code| code.span);
        let initial = initial.map(|code| code.text);
        Some(Field { name: name.into(), ty: ty.into(), initial, span, ty_span, initial_span })
    }

    fn option(&mut self, name: Node) -> Checked<()> {
        let (word, span) = self.written(name);
        let (name, on) = word.strip_prefix("no").map_or((word, true), |name| (name, false));
        let settings = &mut self.lexicon.settings;
        let name = &*name.to_ascii_lowercase();
        match name {
            "bytes" => settings.bytes = on,
            "caseless" | "case-insensitive" => settings.case_insensitive = on,
            "caseful" | "case-sensitive" => settings.case_insensitive = !on,
            "default" => settings.no_default = !on,
            "debug" => settings.debug = on,
            "dfa-tables" => settings.dfa_tables = on,
            "stdout" => settings.stdout = on,
            "main" => settings.main = on,
            "stream" => settings.stream = on.then_some(span),
            "rewind" => settings.rewind = on.then_some(span),
            "warn" => settings.no_warnings = !on,
            "posix-compat" | "posix" => self.patterns.counts_bind_loosely = on,
            "lex-compat" => {
                self.patterns.counts_bind_loosely = on;
                self.patterns.definitions_are_bare = on;
            }
            _ if QUIET_OPTIONS.split(' ').any(|known| known == name) => {}
            _ if name.starts_with("yyget_") || name.starts_with("yyset_") => {}
            _ => {
                let mut error = Diagnostic::error(format!("unknown option `{}`", excerpt(word)))
                    .at(span, "here");
                if let Some(known) =
                    nearest(name, MEANINGFUL_OPTIONS.split(' ').chain(QUIET_OPTIONS.split(' ')))
                {
                    let prefix = if on { "" } else { "no" };
                    error = error.did_you_mean(span, &format!("{prefix}{known}"));
                }
                return Err(error.into());
            }
        }
        Ok(())
    }
}
