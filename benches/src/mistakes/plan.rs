//! The mistakes that are made in each language, and the tool that judges them.

use super::maker::Kind::{self, *};
use super::tokens::Lexicon;
use crate::languages::Language;

pub struct Plan {
    pub lexicon: Lexicon,
    /// The name of each kind of mistake, and how many broken files have it.
    pub kinds: &'static [(&'static str, Kind, usize)],
    /// The nonterminals that a mistake elsewhere in the file should leave in the tree.
    pub definitions: &'static [&'static str],
    pub tool: Option<Tool>,
}

/// A language's own parser. Its command runs in programs/mistakes. It takes a file of texts, and
/// prints a line for each: the lines that its error names, or 0.
pub struct Tool {
    pub name: &'static str,
    pub command: &'static str,
}

pub const CLOSER: Kind = Missing(") ] }");

const PYTHON: Plan = Plan {
    lexicon: Lexicon {
        passed_over: &[("#", "\n"), ("\"\"\"", "\"\"\""), ("'''", "'''")],
        has_escapes: true,
    },
    kinds: &[
        ("colon", MissingAtEnd(":"), 40),
        ("closer", CLOSER, 40),
        ("comma", Missing(","), 40),
        ("equals", Equals, 40),
        ("indentation", Indentation, 40),
        ("string", UnclosedString, 40),
        (
            "keyword",
            Misspelt(
                "assert class def elif else except finally for from import lambda raise return \
                 try while with yield",
            ),
            40,
        ),
        ("cut", CutOff, 40),
    ],
    definitions: &["function_definition", "class_definition"],
    tool: Some(Tool { name: "CPython", command: "python3.11 judge.py python" }),
};

const LUA: Plan = Plan {
    lexicon: Lexicon {
        passed_over: &[
            ("--[[", "]]"),
            ("--[=[", "]=]"),
            ("--", "\n"),
            ("[[", "]]"),
            ("[=[", "]=]"),
        ],
        has_escapes: true,
    },
    kinds: &[
        ("then", Missing("then do"), 40),
        ("end", Missing("end"), 40),
        ("closer", CLOSER, 40),
        ("comma", Missing(","), 40),
        ("equals", Equals, 40),
        ("string", UnclosedString, 40),
        (
            "keyword",
            Misspelt("else elseif end for function local repeat return then until while"),
            40,
        ),
        ("cut", CutOff, 40),
    ],
    definitions: &["stat"],
    tool: Some(Tool { name: "Lua", command: "lua5.4 judge.lua" }),
};

const SQL: Plan = Plan {
    lexicon: Lexicon {
        passed_over: &[("--", "\n"), ("/*", "*/"), ("$$", "$$")],
        has_escapes: false,
    },
    kinds: &[
        ("closer", CLOSER, 40),
        ("comma", Missing(","), 40),
        ("string", UnclosedString, 40),
        (
            "keyword",
            Misspelt(
                "alter create delete drop from function group having index insert into join \
                 limit order returns select table update values where",
            ),
            60,
        ),
        (
            "reserved",
            Reserved {
                after: "from into join table update view",
                reserved: "check column desc end group limit order table user",
            },
            30,
        ),
        ("cut", CutOff, 40),
    ],
    definitions: &[],
    tool: None,
};

const TOML: Plan = Plan {
    lexicon: PYTHON.lexicon,
    kinds: &[
        ("sign", Missing("="), 40),
        ("closer", CLOSER, 40),
        ("comma", Missing(","), 40),
        ("string", UnclosedString, 40),
        ("keyword", Misspelt("true false"), 40),
        ("cut", CutOff, 40),
    ],
    definitions: &["header", "pair"],
    tool: Some(Tool { name: "tomllib", command: "python3.11 judge.py toml" }),
};

/// gcc is no judge here, since it also refuses files for what their names mean.
const C: Plan = Plan {
    lexicon: Lexicon { passed_over: &[("#", "\n")], has_escapes: true },
    kinds: &[
        ("semicolon", MissingAtEnd(";"), 40),
        ("closer", Missing(") ]"), 40),
        ("brace", Missing("}"), 40),
        ("comma", Missing(","), 40),
        ("string", UnclosedString, 40),
        (
            "keyword",
            Misspelt("case char const else for int return static struct switch void while"),
            40,
        ),
        ("cut", CutOff, 40),
    ],
    definitions: &["function_definition"],
    tool: None,
};

/// Nothing has been tuned on these cases. To keep it so, look only at their figures.
const JSON: Plan = Plan {
    lexicon: Lexicon { passed_over: &[], has_escapes: true },
    kinds: &[
        ("colon", Missing(":"), 40),
        ("closer", CLOSER, 40),
        ("comma", Missing(","), 40),
        ("string", UnclosedString, 40),
        ("keyword", Misspelt("true false null"), 40),
        ("cut", CutOff, 40),
    ],
    definitions: &["member"],
    tool: Some(Tool { name: "json", command: "python3.11 judge.py json" }),
};

pub fn of(language: Language) -> Plan {
    match language {
        Language::Python => PYTHON,
        Language::Lua => LUA,
        Language::Sql => SQL,
        Language::Toml => TOML,
        Language::C => C,
        Language::Json => JSON,
    }
}
