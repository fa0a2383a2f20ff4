//! The runtime's text, as `mod yy_runtime` and `mod yy_lexer`.
//!
//! Embedding begins at a root, puts the text of each module in the place of its `mod name;`, and
//! leaves out what stands under a `// only: A | B` if the file has none of those [`Feature`]s. A
//! module that is left out takes its `pub use` with it. This goes by lines, which is enough because
//! rustfmt has laid them out.

use super::File;
use super::writer::{Rust, rust};

macro_rules! features {
    ($($(#[$doc:meta])* $name:ident,)*) => {
        /// Something that only some generated files need.
        #[derive(Clone, Copy)]
        pub enum Feature {
            $($(#[$doc])* $name,)*
        }

        const FEATURES: &[&str] = &[$(stringify!($name)),*];
    };
}

features! {
    /// The shift-reduce driver.
    Lr,
    /// States as code, in front of it.
    Ascent,
    Glr,
    Descent,
    /// yacc's recovery and its macros, in the shift-reduce driver.
    Recovery,
    /// The tables and the code that explain errors.
    Guidance,
    Repair,
    /// Shorthand's lists.
    Lists,
    /// An action that ends in a macro call.
    Tail,
    /// `yyreport`, or `%error-type`, which has `Faults` too.
    Reports,
    Faults,
    /// `%token-type`, and that with an `%error-type`.
    OwnTokens,
    OwnTokensOrFaults,
    /// A parser that is asked again and again whether it would take a token.
    Asked,
    Trace,
    Tree,
    /// Marks in a tree, for `reparse`.
    Reuse,
    /// `mod ast`
    Views,
    /// A lexer beside the parser.
    Lexer,
    /// Characters beyond one byte that the DFA tells apart.
    Alphabet,
    DfaTables,
    /// The loops of a DFA that is code.
    Runs,
    /// Token values that come by `FromStr`.
    FromStr,
    /// Start conditions and the like.
    Modes,
    /// `%layout`
    Layout,
    /// `%nested`
    Nested,
    Print,
    /// A lexer with a window on a reader, and the parser's places in that.
    Stream,
    Reject,
    /// A lexer that a repair can put back.
    Rewind,
    /// Actions that were C.
    Script,
}

#[derive(Clone, Copy, Default)]
pub struct Features(u64);

impl Features {
    pub fn add(&mut self, feature: Feature) {
        self.0 |= 1 << feature as u32;
    }

    pub fn add_if(&mut self, is_needed: bool, feature: Feature) {
        self.0 |= u64::from(is_needed) << feature as u32;
    }

    pub fn has(self, feature: Feature) -> bool {
        self.0 >> feature as u32 & 1 == 1
    }

    /// `names` is a list such as `Lr | Trace`.
    fn has_any(self, names: &str) -> bool {
        names.split('|').map(str::trim).any(|name| {
            let bit = FEATURES.iter().position(|&known| known == name);
            self.0 >> bit.unwrap_or_else(|| panic!("there is no feature `{name}`")) & 1 == 1
        })
    }
}

macro_rules! files {
    ($($path:literal)*) => {
        &[$(($path, include_str!(concat!("../runtime/", $path, ".rs")))),*]
    };
}

/// The files of `src/runtime` that can be embedded.
const FILES: &[(&str, &str)] = files! {
    "actions" "ascent" "descent" "encoding" "faults" "input" "items" "own_errors" "own_tokens" "placed"
    "position" "reports" "slots" "span" "symbols" "tables" "tail" "trace"
    "error/account" "error/details" "error/edit" "error/message" "error/mod" "error/outcome" "error/render"
    "error/snippet"
    "explain/broken" "explain/source" "explain/spelling" "explain/story" "lines"
    "explain/explanation" "explain/guide" "explain/memo" "explain/mod" "explain/stacks"
    "explain/unfinished" "explain/wording"
    "glr/ambiguity" "glr/branches" "glr/expected" "glr/first" "glr/forest" "glr/graph" "glr/guided"
    "glr/losers" "glr/mod" "glr/order" "glr/plan" "glr/recent" "glr/repaired" "glr/replay"
    "glr/sweep" "glr/tables" "glr/turns"
    "lexer/ahead" "lexer/layout" "lexer/nested"
    "lexer/alphabet" "lexer/cursor" "lexer/error" "lexer/mod" "lexer/modes" "lexer/print"
    "lexer/reject" "lexer/runs" "lexer/script" "lexer/source" "lexer/stream" "lexer/tables"
    "lexer/rewind" "lexer/stream_rewind" "lexer/unput" "lexer/values"
    "lr/asking" "lr/failure" "lr/grammar" "lr/guided" "lr/mod" "lr/push" "lr/recovery" "lr/run" "lr/spans"
    "lr/rests" "lr/trial"
    "repair/completion" "repair/driver" "repair/forecast" "repair/front" "repair/ledger"
    "repair/mod" "repair/oddness" "repair/planner" "repair/rescan" "repair/rewind" "repair/verdict"
    "repair/search/earlier" "repair/search/mod" "repair/search/words"
    "repair/text" "repair/upcoming"
    "tree/builder" "tree/heights" "tree/laying" "tree/leaves" "tree/log" "tree/matches" "tree/mod"
    "tree/nodes" "tree/reuse" "tree/rewriter" "tree/views"
};

/// The modules that have a part of the generated interface. Of all others, a generated file has the
/// code without the comments.
const DOCUMENTED: &[&str] = &[
    "error",
    "error/account",
    "error/render",
    "items",
    "lexer/error",
    "lines",
    "own_errors",
    "repair/ledger",
    "repair/text",
    "span",
    "trace",
    "tree",
    "tree/leaves",
    "tree/nodes",
    "tree/rewriter",
];

/// The runtime's items that are part of the generated interface.
const EXPORTS: &[(&str, Option<Feature>)] = &[
    ("Span", None),
    ("ParseError", None),
    ("ParseErrorKind", None),
    ("IntoToken", None),
    ("IntoTokenOr", Some(Feature::OwnTokensOrFaults)),
    ("error::account::Edit", Some(Feature::Repair)),
    ("Tree", Some(Feature::Tree)),
    ("Node", Some(Feature::Tree)),
    ("set_trace", Some(Feature::Trace)),
];

/// Those that stand in the module `yy`, where they cannot meet a name of the user's, each with the
/// features of which it needs one.
const PUBLIC: &[(&str, &str)] = &[
    ("error::error", "Lr | Descent"),
    ("lines::Lines", "Guidance | Tree | Lexer"),
    ("repair::text::repaired", "Repair"),
    ("tree::nodes::{Event, Walk}", "Tree"),
    ("tree::rewriter::{RewriteError, Rewriter}", "Tree"),
];

const PUBLIC_MODULE: &str = "
    /// Further types and functions.
    pub mod yy {
        pub(super) use super::yy_runtime::*;
        «public»
    }";

/// Adds `mod yy` and `mod yy_runtime`, once all features are known.
pub(super) fn for_parser(file: &mut File) {
    let features = file.features;
    let exports = EXPORTS.iter().filter(|export| export.1.is_none_or(|it| features.has(it)));
    let exports = Rust::list(exports.map(|export| export.0));
    file.interface.paragraph(rust!("pub use self::yy_runtime::{«exports»};", exports));
    let public = PUBLIC.iter().filter(|item| features.has_any(item.1)).map(|item| item.0);
    let public = Rust::lines(public.map(|path| format!("pub use super::yy_runtime::{path};")));
    file.interface.paragraph(rust!(PUBLIC_MODULE, public));
    let mut modules = stand_ins(features);
    embed(include_str!("templates/runtime.rs.in"), "", features, &mut modules);
    file.machinery.paragraph(rust!(
        "use self::yy_runtime::prelude::*;\n\nmod yy_runtime {\n«modules»}",
        modules
    ));
}

/// What `runtime/stand_ins.rs` stands for, but for what every file has alike.
fn stand_ins(features: Features) -> Rust {
    let lexer = "
        use super::LexError;

        fn cause_of(error: LexError) -> Option<Cause> {
            if error.is_reported() { Some(Reported.into()) } else { error.into_cause() }
        }";
    let no_lexer = "
        enum LexError {}

        fn cause_of(error: LexError) -> Option<Cause> {
            match error {}
        }";
    let mut code = rust!(if features.has(Feature::Lexer) { lexer } else { no_lexer },);
    code.paragraph(match features.has(Feature::Guidance) {
        true => "use {self::error::account::Account, super::YY_GUIDANCE as GUIDANCE};\n\n",
        false => "type Account = ();\n\n",
    });
    code.paragraph(features.has(Feature::Tree).then_some(match features.has(Feature::Reuse) {
        true => "use self::tree::reuse::Marks;\n\n",
        false => "type Marks = ();\n\n",
    }));
    code
}

/// The modules for `mod yy_lexer`.
pub(super) fn for_lexer(features: Features) -> Rust {
    let mut modules = Rust::new();
    // A lexer may stand alone, so it has its own copy of what it shares with a parser.
    let root = module("lexer").0.replace("use super::position;", "mod position;");
    embed(&root, "lexer/", features, &mut modules);
    modules
}

/// The text of the module at `path`, and the folder of those within it.
fn module(path: &str) -> (&'static str, String) {
    let path = if path == "lexer/position" { "position" } else { path };
    let found = FILES.iter().find(|file| file.0.strip_suffix("/mod").unwrap_or(file.0) == path);
    (
        found.unwrap_or_else(|| panic!("`{path}` is not among the runtime's files")).1,
        format!("{path}/"),
    )
}

fn embed(text: &str, folder: &str, features: Features, out: &mut Rust) {
    let lines = Vec::from_iter(text.lines());
    let is_documented = DOCUMENTED.contains(&folder.trim_end_matches('/'));
    // The module's comment is for those who work on lrgen.
    let mut at = lines.iter().take_while(|line| line.starts_with("//!")).count();
    // Only a crate's root can put `alloc` in scope everywhere.
    if !folder.is_empty() && text.contains("alloc::") {
        out.add("\nextern crate alloc;\n");
    }
    let mut absent = Vec::new();
    while let Some(&line) = lines.get(at) {
        let words = line.trim_ascii_start();
        at += 1;
        if let Some(names) = words.strip_prefix("// only:") {
            if !features.has_any(names) {
                absent.extend(declared_module(lines[at]));
                at += item_len(&lines[at..]);
            }
        } else if reexported_module(line).is_some_and(|name| absent.contains(&name)) {
            at += item_len(&lines[at - 1..]) - 1;
        } else if words == "#[cfg(test)]" {
            at += item_len(&lines[at..]);
        } else if let Some(name) = declared_module(line) {
            let (text, inner) = module(&format!("{folder}{name}"));
            out.add(format!("\n{} {{\n", line.trim_end_matches(';')));
            embed(text, &inner, features, out);
            out.add(format!("}} // mod {name}\n\n"));
        } else if !words.starts_with("//") || is_documented && words.starts_with("///") {
            out.add("\t".repeat((line.len() - words.len()) / 4));
            add_with_macro_paths(words, out);
            out.add("\n");
        }
    }
}

/// Adds `line`. A `macro_rules!` of the user's reaches into modules, and must not replace these.
fn add_with_macro_paths(line: &str, out: &mut Rust) {
    for part in line.split_inclusive('!') {
        let is_in_path = |c: char| c.is_ascii_alphanumeric() || c == '_' || c == ':';
        let start = part.strip_suffix('!').map_or(part, |it| it.trim_end_matches(is_in_path)).len();
        out.add(&part[..start]);
        out.add(match &part[start..] {
            "format!" | "vec!" => "alloc::",
            "assert!" | "assert_eq!" | "cfg!" | "debug_assert!" | "matches!" | "panic!"
            | "unreachable!" | "write!" | "writeln!" => "core::",
            _ => "",
        });
        out.add(&part[start..]);
    }
}

fn declared_module(line: &str) -> Option<&str> {
    line.strip_prefix("pub ").unwrap_or(line).strip_prefix("mod ")?.strip_suffix(';')
}

fn reexported_module(line: &str) -> Option<&str> {
    Some(line.strip_prefix("pub use self::")?.split_once("::")?.0)
}

/// The lines of the item that `lines` begin with, its comments and
/// attributes included. It goes on while lines stand further in, or carry on its first line.
fn item_len(lines: &[&str]) -> usize {
    let indent = |line: &str| line.len() - line.trim_ascii_start().len();
    let is_preamble = |line: &&&str| line.trim_ascii_start().starts_with(['/', '#']);
    let head = lines.iter().take_while(is_preamble).count();
    let (level, mut end) = (indent(lines[head]), head + 1);
    for (at, line) in lines.iter().enumerate().skip(end).filter(|line| !line.1.is_empty()) {
        let carries_on =
            || line[level..].starts_with(['}', ')', ']', '>', '{']) || &line[level..] == "where";
        if indent(line) < level || indent(line) == level && !carries_on() {
            break;
        }
        end = at + 1;
    }
    end
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_a_file_does_not_need_is_left_out_whole() {
        let text = "\
//! Cut.
// only: Glr
/// Gone with its item.
#[inline]
fn gone(
    long: u8,
) -> u8
where
    u8: Copy,
{

    if long { 1 } else { 2 }
}
fn kept() {
    // only: Glr | Tree
    first();
    // only: Glr
    second()
        .chained();
}";
        let (mut features, mut code) = (Features::default(), Rust::new());
        features.add(Feature::Tree);
        embed(text, "", features, &mut code);
        let printed = crate::backend::writer::print(&code, &Default::default()).0;
        assert_eq!(printed, "fn kept() {\n\tfirst();\n}\n");
    }

    #[test]
    fn markers_are_few_and_stand_only_above_items() {
        let (mut count, keywords) =
            (0, ["mod ", "use ", "fn ", "impl", "struct ", "type ", "trait ", "const "]);
        for (path, text) in FILES {
            let lines = Vec::from_iter(text.lines().map(str::trim));
            for at in (0..lines.len()).filter(|&at| lines[at].starts_with("// only:")) {
                let item = lines[at..].iter().find(|line| !line.starts_with(['/', '#'])).unwrap();
                let item = item.trim_start_matches("pub(super) ").trim_start_matches("pub ");
                assert!(keywords.iter().any(|it| item.starts_with(it)), "{path}: {item}");
                count += 1;
            }
        }
        assert!((1..100).contains(&count), "{count}");
    }

    #[test]
    fn every_marker_names_known_features() {
        let markers = FILES.iter().flat_map(|file| file.1.lines());
        let markers = Vec::from_iter(markers.filter_map(|it| it.trim().strip_prefix("// only:")));
        assert!(!markers.is_empty());
        assert!(markers.iter().all(|names| !Features::default().has_any(names)));
    }
}
