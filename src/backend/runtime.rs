//! The runtime's text, as `mod yy`.

use super::Unit;
use super::source::fill;

/// A file of `src/runtime`.
#[derive(Clone, Copy)]
pub struct Module {
    name: &'static str,
    text: &'static str,
    /// Its items that are part of the generated interface.
    exports: &'static [&'static str],
}

macro_rules! module {
    ($name:literal $(, $export:literal)*) => {
        Module { name: $name, text: include_str!(concat!("../runtime/", $name, ".rs")), exports: &[$($export),*] }
    };
}

const COMMON: [Module; 4] = [
    module!("span", "Span"),
    module!("error", "ParseError", "ParseErrorKind"),
    module!("input", "IntoToken"),
    module!("actions"),
];
const TREE: Module = module!("tree", "Tree", "Node");
pub const GLR: [Module; 7] = [
    module!("glr"),
    module!("glr_ambiguity"),
    module!("glr_forest"),
    module!("glr_graph"),
    module!("glr_plan"),
    module!("glr_replay"),
    module!("glr_tables"),
];
pub const TABLES: Module = module!("tables");
pub const DESCENT: Module = module!("descent");
pub const LR: [Module; 5] =
    [TABLES, module!("slots"), module!("lr"), module!("recovery"), module!("push")];
pub const TRACE: Module = module!("trace", "set_trace");

const NO_LEXER: &str = "
    pub enum LexError {}

    impl LexError {
        pub fn into_cause(self) -> Option<Cause> {
            match self {}
        }
    }";

pub(super) fn embed(unit: &Unit, engine: Vec<Module>, has_lexer: bool) -> String {
    let modules: Vec<Module> =
        COMMON.into_iter().chain(unit.options.tree.then_some(TREE)).chain(engine).collect();
    let exports: Vec<&str> = modules.iter().flat_map(|module| module.exports).copied().collect();
    let mut imports = vec!["TokenKind", "YY_TOKEN_KINDS as TOKEN_KINDS"];
    imports.extend(has_lexer.then_some("LexError"));
    imports.extend(unit.options.tree.then_some("NodeKind"));
    fill(
        include_str!("templates/runtime.rs.in"),
        &[
            ("exports", &exports.join(", ")),
            ("imports", &imports.join(", ")),
            (
                "globs",
                &modules
                    .iter()
                    .map(|module| format!("self::{}::*, ", module.name))
                    .collect::<String>(),
            ),
            ("no_lexer", if has_lexer { "" } else { NO_LEXER }),
            ("modules", modules.iter().map(inline).collect::<String>().trim_end()),
        ],
    )
}

/// Only a crate's root can put `alloc` in scope everywhere, so each module names it itself.
fn inline(module: &Module) -> String {
    let mut out = format!("\n    mod {} {{\n        extern crate alloc;\n", module.name);
    for line in module.text.lines().skip_while(|line| line.starts_with("//!")) {
        out.extend([if line.is_empty() { "" } else { "        " }, line, "\n"]);
    }
    out + "    }\n"
}
