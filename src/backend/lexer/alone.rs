//! A lexer without a grammar: its own `Token`, and what makes it a filter.

use super::{Target, buffer_type, lexer};
use crate::backend::writer::{Rust, comment, rust, string};
use crate::backend::{File, names, scope};
use crate::diagnostics::Span;
use crate::frontend::flex::Macro;
use crate::lexer::Scanner;
use crate::support::collect::CollectVec;

const FILTER: &str = "
    /// Takes the text that has been copied so far: what no rule matches, `ECHO` and `yyout`.
    pub fn take_output(&mut self) -> «buffer» {
        ::core::mem::take(&mut self.yy_output)
    }

    /// Runs to the end of the input, dropping any tokens, and returns the text that was copied.
    ///
    /// # Errors
    /// The first lexical error.
    pub fn rewrite(&mut self) -> ::core::result::Result<«buffer», LexError> {
        while let yy_lexer::Some((yy_token, _)) = self.next_token() {
            yy_token?;
        }
        yy_lexer::Ok(self.take_output())
    }";

/// For a scanner with a type that borrows the input.
const MAIN: &str = r#"
/// Runs the scanner on standard input.
pub fn main() -> ::std::process::ExitCode {
    let mut yy_input = <«buffer»>::new();
    if let yy_lexer::Err(yy_error) = ::std::io::Read::«read»(&mut ::std::io::stdin(), &mut yy_input) {
        ::std::eprintln!("error: {yy_error}");
        return ::std::process::ExitCode::FAILURE;
    }
    for (yy_token, yy_span) in Lexer::new(&yy_input) {
        if let yy_lexer::Some(yy_error) = yy_token.err() {
            let yy_line = 1 + yy_lexer::line_ends(yy_input.as_ref(), 0..yy_span.start);
            ::std::eprintln!("error: line {yy_line}: {yy_error}");
            return ::std::process::ExitCode::FAILURE;
        }
    }
    ::std::process::ExitCode::SUCCESS
}
"#;

const STREAMING_MAIN: &str = r#"
/// Runs the scanner on standard input, as that comes.
pub fn main() -> ::std::process::ExitCode {
    let mut yy_scanner = Lexer::yy_reading(yy_lexer::Box::new(::std::io::BufReader::with_capacity(64 << 10, ::std::io::stdin())));
    while let yy_lexer::Some((yy_token, _)) = yy_scanner.next_token() {
        if let yy_lexer::Some(yy_error) = yy_token.err() {
            ::std::eprintln!("error: line {}: {yy_error}", yy_scanner.yy.place(yy_scanner.yy.start).0);
            return ::std::process::ExitCode::FAILURE;
        }
    }
    ::std::process::ExitCode::SUCCESS
}
"#;

const CHARACTER_VARIANT: &str = "Char";

/// A variant of `Token`, with its value's type and the place of that.
type Variant<'a> = (&'a str, Option<(&'a str, Span)>);

/// A whole file: a lexer without a grammar.
pub fn alone(scanner: &Scanner) -> File {
    let lexicon = &scanner.lexicon;
    let has_characters = lexicon.tokens.iter().any(|token| token.character.is_some())
        || lexicon.does(Macro::ReturnFirst);
    let named = lexicon.tokens.iter().filter(|token| token.character.is_none());
    let symbols = named.clone().map(|token| names::symbol(&token.name)).collect_vec();
    let names = names::identifiers(symbols.iter(), &[]);
    let mut declared: Vec<Variant> = Vec::new();
    for (name, token) in names.iter().zip(named) {
        declared.push((name, token.ty.as_deref().map(|ty| (ty, token.ty_span))));
    }
    let mut rest = names.iter();
    let variants = lexicon.tokens.iter().map(|token| {
        let name = if token.character.is_none() { rest.next() } else { None };
        name.map_or(CHARACTER_VARIANT, String::as_str).to_owned()
    });
    if has_characters {
        declared.retain(|(name, _)| *name != CHARACTER_VARIANT);
        declared.push((
            CHARACTER_VARIANT,
            Some((if scanner.bytes { "u8" } else { "char" }, Span::NOWHERE)),
        ));
    }
    let borrows = declared.iter().any(|(_, ty)| ty.is_some_and(|ty| ty.0.contains("'input")));
    let own = lexicon.own_token();
    let token_type = if borrows || own == Some(true) { "Token<'input>" } else { "Token" };

    let prints = lexicon.settings.stdout || lexicon.settings.main;
    let buffer = buffer_type(scanner);
    let target = Target {
        name: "Lexer",
        streams: scanner.streams,
        token_type,
        variants: variants.collect_vec(),
        character_variant: Some(CHARACTER_VARIANT),
        params: Rust::new(),
        arguments: Rust::new(),
        generics: Default::default(),
        token_turbofish: String::new(),
        prints,
        notes_matches: false,
        leaves_marks: false,
        repairs: false,
        rewinds: false,
        methods: if prints { Rust::new() } else { rust!(FILTER, buffer) },
        blocks: scope::blocks(None, Some(scanner)),
    };
    let mut file = File::new(&lexicon.prologue, lexicon.epilogue.as_ref(), None);
    if own.is_none() {
        token(token_type, &declared, &mut file);
    }
    lexer(scanner, &target, false, &mut file);
    if lexicon.settings.main {
        let read = if scanner.bytes { "read_to_end" } else { "read_to_string" };
        file.interface.paragraph(rust!(
            if scanner.streams { STREAMING_MAIN } else { MAIN },
            buffer,
            read
        ));
    }
    file
}

fn token(token: &str, declared: &[Variant], file: &mut File) {
    let variant = |&(name, ty): &Variant| {
        let value = ty.map(|(ty, span)| rust!("(«ty»)", ty = Rust::stand_in(ty, span)));
        rust!("/// The token `«shown»`.\n«name»«value»,", shown = comment(name), name, value)
    };
    let derives = declared.iter().all(|(_, ty)| ty.is_none_or(|ty| is_standard(ty.0)));
    file.interface.paragraph(rust!(
        "/// What the lexer returns.\n«derive»\npub enum «token» {\n    «variants»\n}",
        derive = derives.then_some("#[derive(Clone, Debug, PartialEq)]"),
        token,
        variants = Rust::lines(declared.iter().map(variant)),
    ));
    // The values may not be `Debug` themselves.
    if !derives {
        let arm = |(name, _): &Variant| format!("Self::{name} {{ .. }} => {},", string(name));
        file.machinery.paragraph(rust!(
            "
            impl<'input> ::core::fmt::Debug for «token» {
                fn fmt(&self, yy_f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                    yy_f.write_str(match self {
                        «arms»
                    })
                }
            }",
            token,
            arms = Rust::lines(declared.iter().map(arm)),
        ));
    }
}

/// Whether `ty` is made of types that are known to be `Clone`, `Debug` and `PartialEq`.
fn is_standard(ty: &str) -> bool {
    const KNOWN: &str = "bool char str f32 f64 i8 i16 i32 i64 i128 isize u8 u16 u32 u64 u128 usize \
                         String Vec Option Box Rc Arc Cow input static";
    let mut words =
        ty.split(|c: char| !c.is_alphanumeric() && c != '_').filter(|word| !word.is_empty());
    words.all(|word| KNOWN.split(' ').any(|known| known == word))
}
