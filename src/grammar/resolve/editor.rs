//! What the language server asks of the checker, about a file that need not be free of errors.

pub use super::views::{camel_case, view_name, view_names};

use super::references::{FIELD_COLON, Names, Part, Site, Target, counted};
use super::{Report, settings, shorthand};
use crate::diagnostics::{Diagnostics, Span};
use crate::frontend::code::Language;
use crate::frontend::yacc::{self, Alternative, ItemKind, Text};
use crate::options::Purpose;
use crate::support::collect::CollectVec;

/// A `$` or `@` in an action.
pub struct Located<'a> {
    pub written: Text<'a>,
    /// The left side is 0.
    pub position: usize,
    /// It also names a struct's field, as in `Call { $callee }`.
    pub is_field: bool,
}

/// The references in the actions of an alternative.
/// One that means nothing, or something under the rule, is left out.
pub fn references<'a>(
    left: &'a str,
    alternative: &'a Alternative<'a>,
    language: Language,
) -> Vec<Located<'a>> {
    // For a tree, faults in code go untold.
    let mut report = Report::new(&Diagnostics::default(), Purpose::Tree, true);
    let names = Names::new(left, alternative);
    let counted = counted(alternative).map(|item| &item.kind).collect_vec();
    let mut found = Vec::new();
    for (before, kind) in counted.iter().enumerate() {
        let ItemKind::Action { code, predicate, .. } = **kind else { continue };
        let is_mid_rule = before + 1 < counted.len();
        let site = Site { names: &names, before, is_mid_rule };
        let mut follows_colon = false;
        for part in site.read(code, predicate, language, &mut report).parts {
            let is_colon = matches!(part, Part::Text(text) if (text.text, text.span) == (FIELD_COLON.text, FIELD_COLON.span));
            let is_field = std::mem::replace(&mut follows_colon, is_colon);
            let (Part::Value(reference) | Part::Span(reference)) = part else { continue };
            let position = match reference.target {
                Target::Result => {
                    if is_mid_rule {
                        before + 1
                    } else {
                        0
                    }
                }
                Target::Position(position @ 1..) => position as usize,
                Target::Position(_) => continue,
            };
            found.push(Located { written: reference.written, position, is_field });
        }
    }
    found
}

/// The variables of `%define`, each with the values that it takes if they are few.
pub fn variables() -> &'static [(&'static str, &'static [&'static str])] {
    &settings::VARIABLES
}

/// The built-in `%rule`s, each with its parameters and its type.
pub fn built_in_rules() -> Vec<(&'static str, String)> {
    let (file, purpose) = (Span::NOWHERE.file, Purpose::Rust);
    let files = [shorthand::BUILT_IN, shorthand::TRAILING_BOTTOM_UP]
        .map(|text| yacc::parse(text, file, purpose, &mut Diagnostics::default()));
    let templates = files.iter().flatten().flat_map(|file| &file.templates);
    Vec::from_iter(templates.map(|template| {
        let parameters = Vec::from_iter(template.parameters.iter().map(|one| one.text)).join(", ");
        let ty = template.tag.map(|tag| format!(" <{}>", tag.text.replace("yy::", "")));
        (
            template.name.text,
            format!("{}({parameters}){}", template.name.text, ty.unwrap_or_default()),
        )
    }))
}
