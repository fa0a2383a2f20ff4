//! Rust types as text: one spelling for each, and the `name: Type` lists that declare some.

use super::{Resolver, Scope};
use crate::diagnostics::{Diagnostic, Span, excerpt, nearest};
use crate::frontend::code::{Code, Language, Piece, Pieces, add_value_macros, last_macro};
use crate::frontend::yacc::{Declaration, File, Text};
use crate::grammar::{Param, TypeId, TypeOrigin};
use crate::support::collect::{CollectVec, PushAll};
use crate::support::hash::{IndexMap, IndexSet};
use crate::support::index::IdVec;
use std::ops::Range;

/// The most bytes in an inferred type, and in all types. Nested `%rule`s can double them.
const MAX_TYPE: usize = 10_000;
const MAX_TOTAL: usize = 16 << 20;
/// The parameters are written again for each entry point, and sought in each action.
const MAX_PARAMS: usize = 100;

pub struct Types {
    pub spellings: IdVec<TypeId, String>,
    pub origins: IdVec<TypeId, TypeOrigin>,
    by_key: IndexMap<String, TypeId>,
    /// The fields of `%union`, and the tags met so far outside any `%rule`.
    by_tag: IndexMap<String, TypeId>,
    fields: Vec<String>,
    /// The names that the file's code defines with `type`, once they are asked for.
    aliases: Option<IndexSet<String>>,
    /// The macros of the grammar's code that plainly give a value, once someone has asked.
    value_macros: Option<IndexSet<String>>,
    total: usize,
    /// Whether a type passed a limit, and `()` took its place.
    pub overflowed: bool,
}

/// The text of a type, while shorthand puts it together from others.
#[derive(Default)]
pub struct Composition {
    pub text: String,
    /// Each of those types, with the offset of its end.
    parts: Vec<(usize, TypeId)>,
}

impl Composition {
    /// Once the text is too long for a type, it grows no further.
    pub fn push(&mut self, part: TypeId, types: &Types) {
        if self.text.len() <= MAX_TYPE {
            self.text += &types.spellings[part];
            self.parts.push((self.text.len(), part));
        }
    }
}

impl Types {
    pub fn new() -> Self {
        Self {
            spellings: vec!["()".into()].into(),
            origins: vec![TypeOrigin { span: Span::NOWHERE, parts: Vec::new() }].into(),
            by_key: [("()".into(), TypeId::UNIT)].into_iter().collect(),
            by_tag: IndexMap::default(),
            fields: Vec::new(),
            aliases: None,
            value_macros: None,
            total: 0,
            overflowed: false,
        }
    }

    /// The type that is written at `span`.
    pub fn intern(&mut self, text: &str, span: Span) -> TypeId {
        self.compose(Composition { text: text.into(), parts: Vec::new() }, span)
    }

    /// A type made of others. Without a `span` of its own it takes that of a part.
    pub fn compose(&mut self, Composition { text, parts }: Composition, span: Span) -> TypeId {
        self.overflowed |= text.len() > MAX_TYPE || self.total > MAX_TOTAL;
        if self.overflowed {
            return TypeId::UNIT;
        }
        let mut ends = parts.iter().map(|&(end, _)| end).collect_vec();
        let spelling = tidy(&text, true, &mut ends);
        let mut key = spelling.clone();
        for path in ["std::vec::", "alloc::vec::", "std::option::", "core::option::", "yy::"] {
            if key.contains(path) {
                key = key.replace(&format!("::{path}"), "").replace(path, "");
            }
        }
        *self.by_key.entry(key).or_insert_with(|| {
            self.total += spelling.len();
            let parts = parts.iter().zip(ends).filter_map(|(&(_, part), end)| {
                let range = end.checked_sub(self.spellings[part].len())?..end;
                (spelling.get(range.clone())? == self.spellings[part]).then_some((range, part))
            });
            let parts = parts.filter(|&(_, part)| part != TypeId::UNIT).collect_vec();
            let spans = parts.iter().map(|&(_, part)| self.origins[part].span);
            let span = [span].into_iter().chain(spans).find(|&span| span != Span::NOWHERE);
            self.origins.push(TypeOrigin { span: span.unwrap_or(Span::NOWHERE), parts });
            self.spellings.push(spelling)
        })
    }

    pub fn tuple(&mut self, members: &[TypeId]) -> TypeId {
        let mut tuple = Composition { text: "(".into(), parts: Vec::new() };
        for (index, &member) in members.iter().enumerate() {
            tuple.text += if index == 0 { "" } else { ", " };
            tuple.push(member, self);
        }
        tuple.text.push(')');
        self.compose(tuple, Span::NOWHERE)
    }

    /// As a message shows it.
    pub fn shown(&self, ty: TypeId) -> String {
        excerpt(&self.spellings[ty].replace("yy::", ""))
    }
}

/// The type with rustfmt's spacing and no comments. In a value's type an elided lifetime can only
/// be the input's, so `fill_lifetimes` writes it in. `ends` are rising offsets of the ends of
/// words in `text`, and become those in the result.
fn tidy(text: &str, fill_lifetimes: bool, ends: &mut [usize]) -> String {
    let pieces = Pieces::new(text, 0, Language::Rust).filter(|(piece, _)| *piece != Piece::Comment);
    let words = pieces.map(|(piece, at)| (piece, &text[at.clone()], at.end)).collect_vec();
    let mut ends = ends.iter_mut().peekable();
    let has_function = words.iter().any(|word| matches!(word.1, "fn" | "Fn" | "FnMut" | "FnOnce"));
    let fills = fill_lifetimes && !has_function;
    let mut out = String::new();
    let mut last = (Piece::Comment, "");
    for (mut piece, mut word, end) in words {
        if fills && last.1 == "&" && piece != Piece::Lifetime {
            out.push_str("'input");
            last = (Piece::Lifetime, "");
        }
        if fills && word == "'_" {
            (piece, word) = (Piece::Lifetime, "'input");
        }
        let is_spaced = match (last, word) {
            ((_, "," | ";"), ")" | ">") => false,
            ((_, "," | ";" | "+" | "="), _) | (_, "+" | "=" | "-") => true,
            ((Piece::Lifetime, _) | (_, "mut" | "dyn" | "const"), "[" | "(" | "&" | "*" | ":") => {
                true
            }
            ((Piece::Word | Piece::Lifetime, _), _) => !matches!(piece, Piece::Mark(_)),
            _ => out.ends_with("->"),
        };
        out.extend([if is_spaced { " " } else { "" }, word]);
        while let Some(offset) = ends.next_if(|offset| **offset <= end) {
            *offset = out.len();
        }
        last = (piece, word);
    }
    out
}

/// A type, spelled as that of a symbol would be.
pub fn value_type(text: &str) -> String {
    tidy(text, true, &mut [])
}

/// A type or a bound that can stand within a line of generated code.
pub fn one_line(Text { text, span }: Text) -> Code {
    let text = if text.contains(['\n', '/']) { tidy(text, false, &mut []) } else { text.into() };
    Code { text, span }
}

/// A name and its type.
type Field<'a> = (Text<'a>, Text<'a>);

/// Splits `a: T, b: U` at its commas or semicolons. The error is a part of another form.
fn fields(list: Text<'_>) -> Result<Vec<Field<'_>>, Span> {
    let text = list.text;
    let pieces = Pieces::new(text, 0, Language::Rust).filter(|(piece, _)| *piece != Piece::Comment);
    let end = (Piece::Mark(b','), text.len()..text.len());
    let (mut fields, mut part, mut depth) = (Vec::new(), Vec::new(), 0usize);
    for (piece, range) in pieces.chain([end]) {
        match piece {
            Piece::Mark(b',' | b';') if depth == 0 || range.is_empty() => {
                fields.push_all(field(list, &part)?);
                part.clear();
                continue;
            }
            Piece::Mark(b'<' | b'(' | b'[' | b'{') => depth += 1,
            Piece::Mark(b'>') if text[..range.start].ends_with('-') => {}
            Piece::Mark(b'>' | b')' | b']' | b'}') => depth = depth.saturating_sub(1),
            _ => {}
        }
        part.push(range);
    }
    Ok(fields)
}

/// The name and the type in some pieces of `list`, if there are any.
fn field<'a>(list: Text<'a>, pieces: &[Range<usize>]) -> Result<Option<Field<'a>>, Span> {
    let (Some(first), Some(last)) = (pieces.first(), pieces.last()) else { return Ok(None) };
    let word = |range: &Range<usize>| &list.text[range.clone()];
    match &pieces[usize::from(matches!(word(first), "mut" | "pub"))..] {
        [name, colon, ty, ..] if word(colon) == ":" && !list.text[colon.end..].starts_with(':') => {
            Ok(Some((list.slice(name.clone()), list.slice(ty.start..last.end))))
        }
        _ => Err(list.span.part(first.start..last.end)),
    }
}

impl<'a> Resolver<'a> {
    /// The distinct fields of the blocks that `select` picks.
    fn fields_of(
        &mut self,
        what: &str,
        select: fn(&Declaration<'a>) -> Option<Text<'a>>,
    ) -> Vec<Field<'a>> {
        let (mut all, mut names) = (Vec::new(), IndexSet::default());
        for block in self.file.declarations.iter().filter_map(select) {
            let fields = fields(block).unwrap_or_else(|span| {
                let error = Diagnostic::error(format!("a {what} is written `name: Type`"));
                let help = "for code in another language, `--tree` ignores it";
                self.report.in_rust(error.at(span, "").help(help));
                Vec::new()
            });
            for (name, ty) in fields {
                if ty
                    .text
                    .split(|c: char| !c.is_alphanumeric() && c != '_')
                    .any(|word| word == "impl")
                {
                    let error =
                        Diagnostic::error(format!("a {what} cannot have an `impl Trait` type"));
                    let help = "name the type, or write `&mut dyn Trait` or `Box<dyn Trait>`";
                    self.report.in_rust(error.at(name.span, "").help(help));
                }
                if names.insert(name.text) {
                    all.push((name, ty));
                } else if !self.report.is_full() {
                    let error =
                        Diagnostic::error(format!("a second {what} `{}`", excerpt(name.text)));
                    self.report.in_rust(error.at(name.span, "").help("rename one of them"));
                }
            }
        }
        all
    }

    pub(super) fn params(&mut self) -> Vec<Param> {
        let fields = self.fields_of("parameter", |declaration| match declaration {
            Declaration::Param(block) => Some(*block),
            _ => None,
        });
        let (mut params, mut size) = (Vec::new(), 0);
        for (name, ty) in fields {
            size += name.text.len() + ty.text.len();
            if params.len() == MAX_PARAMS || size > MAX_TYPE {
                let message =
                    format!("more than {MAX_PARAMS} parameters, or {MAX_TYPE} bytes of them");
                let error = Diagnostic::error(message).at(name.span, "");
                self.report.in_rust(error.help("gather them in a struct"));
                break;
            }
            params.push(Param {
                name: name.text.into(),
                name_span: name.span,
                ty: tidy(ty.text, false, &mut []),
                ty_span: ty.span,
                supplied: None,
            });
        }
        params
    }

    pub(super) fn declare_union(&mut self) {
        let fields = self.fields_of("`%union` field", |declaration| match declaration {
            Declaration::Union(block) => Some(*block),
            _ => None,
        });
        for (name, ty) in fields {
            let ty = self.types.intern(ty.text, ty.span);
            self.types.by_tag.insert(name.text.into(), ty);
            self.types.fields.push(name.text.into());
        }
    }

    /// The type that a tag names. A parameter in it stands for the type of its argument.
    pub(super) fn type_of_tag(&mut self, tag: Text, scope: Scope) -> TypeId {
        let Text { text, span } = tag.trim();
        let (mut expanded, mut copied) = (Composition::default(), 0);
        if scope != Scope::TOP {
            for (_, range) in Pieces::new(text, 0, Language::Rust) {
                let is_path = text[..range.start].ends_with(':');
                if let Some(binding) = self.bound(&text[range.clone()], scope).filter(|_| !is_path)
                {
                    let ty = self.symbols.entries[binding.symbol].symbol.ty;
                    expanded.text += &text[copied..range.start];
                    expanded.push(ty, &self.types);
                    copied = range.end;
                }
                if expanded.text.len() > MAX_TYPE {
                    break;
                }
            }
        }
        if copied > 0 {
            expanded.text += &text[copied..];
            return self.types.compose(expanded, span);
        }
        if let Some(&ty) = self.types.by_tag.get(text) {
            return ty;
        }
        self.check_field(text, tag.span);
        let ty = self.types.intern(text, span);
        self.types.by_tag.insert(text.into(), ty);
        ty
    }

    /// Whether the type shows a reference, a slice, a trait object, a function or an alias.
    pub(super) fn may_need_coercion(&mut self, ty: TypeId) -> bool {
        fn words(text: &str) -> impl Iterator<Item = &str> {
            Pieces::new(text, 0, Language::Rust).map(|(_, range)| &text[range])
        }
        let aliases = self.types.aliases.get_or_insert_with(|| {
            let mut aliases = IndexSet::default();
            for code in code_blocks(self.file) {
                let pairs = words(&code.text).zip(words(&code.text).skip(1));
                aliases.extend(pairs.filter(|pair| pair.0 == "type").map(|pair| pair.1.to_owned()));
            }
            aliases
        });
        words(&self.types.spellings[ty])
            .any(|word| matches!(word, "&" | "*" | "[" | "dyn" | "fn") || aliases.contains(word))
    }

    /// Whether `code` ends in a call of a macro that the grammar defines as a value.
    pub(super) fn ends_in_value_macro(&mut self, code: &str) -> bool {
        let macros = self.types.value_macros.get_or_insert_with(|| {
            let mut macros = IndexSet::default();
            code_blocks(self.file).for_each(|code| add_value_macros(&code.text, &mut macros));
            macros
        });
        last_macro(code).is_some_and(|name| macros.contains(name))
    }

    /// Beside a `%union`, a lower-case word that is no primitive type is meant as a field.
    fn check_field(&mut self, text: &str, span: Span) {
        let is_sized = text.starts_with(['i', 'u', 'f']) && text[1..].parse::<u8>().is_ok();
        let is_primitive = is_sized || matches!(text, "bool" | "char" | "isize" | "usize");
        let is_word = text.starts_with(|c: char| c.is_ascii_lowercase())
            && text.bytes().all(crate::frontend::code::is_word_byte);
        if self.types.fields.is_empty() || is_primitive || !is_word || self.report.is_full() {
            return;
        }
        let error =
            Diagnostic::error(format!("`%union` has no field `{}`", excerpt(text))).at(span, "");
        let near = nearest(text, self.types.fields.iter().take(1000).map(String::as_str));
        self.report.in_rust(match near {
            Some(near) => error.did_you_mean(span, near),
            None => error.help("add the field, or write a Rust type here"),
        });
    }
}

fn code_blocks(file: &File) -> impl Iterator<Item = Code> {
    super::prologue(file).into_iter().chain(file.epilogue.map(Text::to_code))
}
