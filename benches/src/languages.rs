//! Real languages: the tree parser of each, and files that other people wrote in it.

use crate::bench::{Bench, Folder};
use crate::contestants::RUNNER_RS;
use crate::{Result, real_files};
use std::collections::BTreeSet;
use std::path::PathBuf;

/// The scripts of PostgreSQL's own extensions and catalogs, and of a framework for tests.
const SQL_PACKAGES: &str = "postgresql-15 postgresql-15-pgtap";

/// The manifests and settings of Rust's compiler, library and tools.
const TOML_PACKAGES: &str = "rust-src";

/// Example programs, and the headers that they need.
const C_PACKAGES: &str = "libcurl4-doc libcurl4-openssl-dev zlib1g-dev";

#[derive(Clone, Copy, PartialEq)]
pub enum Language {
    Python,
    Lua,
    Sql,
    Toml,
    C,
    Json,
}

/// A real file, or in SQL one statement of it. It may be invalid.
pub struct Source {
    pub path: PathBuf,
    pub text: String,
    /// Where the file's own text begins, after the headers that it includes.
    pub own_start: usize,
}

impl Language {
    pub const ALL: [Self; 6] =
        [Self::Python, Self::Lua, Self::Sql, Self::Toml, Self::C, Self::Json];

    pub fn name(self) -> &'static str {
        match self {
            Self::Python => "python",
            Self::Lua => "lua",
            Self::Sql => "sql",
            Self::Toml => "toml",
            Self::C => "c",
            Self::Json => "json",
        }
    }

    /// Writes parser.rs, which gives trees and repairs errors, and the runner. There is no folder
    /// if the grammar is in the corpus and that is missing.
    pub fn prepare<'a>(self, bench: &'a Bench, section: &str) -> Result<Option<Folder<'a>>> {
        let mut folder = bench.folder(&format!("{section}-{}", self.name()))?;
        let shipped = |name: &str| bench.root.join("grammars").join(name);
        let mut grammar = shipped(&format!("{}.y", self.name()));
        let flags = match self {
            Self::Python => "",
            Self::Toml => "--tree",
            Self::Json => "--tree -D parse.error=explained -D parse.recovery=repair",
            Self::Lua => {
                folder.copy("lua.l", &shipped("lua.l"))?;
                "--tree"
            }
            Self::C => {
                folder.copy("c.l", &shipped("c.l"))?;
                ""
            }
            Self::Sql => {
                let Some(postgres) = bench.corpus("postgres.y") else { return Ok(None) };
                folder.write("postgres.l", include_str!("../grammars/postgres.l"))?;
                folder.write("keywords.txt", keywords(&std::fs::read_to_string(&postgres)?))?;
                grammar = postgres;
                "--tree --lexer postgres.l -D lexer.keywords=keywords.txt \
                 -D parse.error=explained -D parse.recovery=repair"
            }
        };
        folder.copy("parser.y", &grammar)?;
        let parser = folder.run(&format!("gen parser.y {flags} -o -"))?;
        folder.write("parser.rs", parser)?;
        folder.write("runner.rs", RUNNER_RS)?;
        Ok(Some(folder))
    }

    /// What the parser's functions take after the text, in Rust.
    pub fn arguments(self) -> &'static str {
        if self == Self::C { ", &mut parser::Names::default()" } else { "" }
    }

    pub fn sources(self, bench: &Bench) -> Result<Vec<Source>> {
        let paths = match self {
            Self::Python => match real_files::given("py")? {
                given if given.is_empty() => real_files::find("/usr/lib/python3.11".into(), "py")?,
                given => given,
            },
            Self::Lua => real_files::given_or_packaged(bench, "lua", real_files::LUA_PACKAGES)?,
            Self::Sql => real_files::given_or_packaged(bench, "sql", SQL_PACKAGES)?,
            Self::Toml => real_files::given_or_packaged(bench, "toml", TOML_PACKAGES)?,
            Self::Json => real_files::given_or_packaged(bench, "json", real_files::JSON_PACKAGES)?,
            Self::C => return preprocessed(bench),
        };
        let mut sources = Vec::new();
        for path in paths {
            let Some(text) = real_files::read(std::slice::from_ref(&path)).pop() else { continue };
            let source = |text| Source { path: path.clone(), text, own_start: 0 };
            match self {
                Self::Sql => sources.extend(statements(&text).into_iter().map(source)),
                _ => sources.push(source(text)),
            }
        }
        if self == Self::Sql {
            // The scripts that upgrade an extension repeat most of its statements.
            let mut seen = BTreeSet::new();
            sources.retain(|source| seen.insert(source.text.clone()));
        }
        Ok(sources)
    }
}

/// The C files after `gcc -E`. Those that need a header which is not there are left out.
fn preprocessed(bench: &Bench) -> Result<Vec<Source>> {
    const MARK: &str = "#pragma own_text\n";
    let headers = real_files::packaged(bench, "h", C_PACKAGES)?;
    let folders = BTreeSet::from_iter(headers.iter().flat_map(|it| it.ancestors().skip(1).take(2)));
    let (mut folder, mut sources) = (bench.folder("preprocessed")?, Vec::new());
    for path in real_files::given_or_packaged(bench, "c", C_PACKAGES)? {
        let Ok(text) = std::fs::read_to_string(&path) else { continue };
        let mut lines = Vec::from_iter(text.split_inclusive('\n'));
        let last_include = lines.iter().rposition(|line| line.starts_with("#include"));
        lines.insert(last_include.map_or(0, |index| index + 1), MARK);
        folder.write("marked.c", lines.concat())?;
        let mut gcc = folder.command("gcc -E -P marked.c");
        for included in path.parent().into_iter().chain(folders.iter().copied()) {
            gcc.arg("-I").arg(included);
        }
        let Ok(text) = bench.run(&mut gcc) else { continue };
        if let Some((headers, own)) = text.split_once(MARK) {
            sources.push(Source { path, text: [headers, own].concat(), own_start: headers.len() });
        }
    }
    Ok(sources)
}

/// PostgreSQL's grammar lists every keyword in one of four rules. A token is named as its word is
/// spelt, but some have `_P` added.
fn keywords(grammar: &str) -> String {
    let mut list = String::from("* IDENT\n");
    for class in ["unreserved", "col_name", "type_func_name", "reserved"] {
        let rule = grammar.split(&format!("\n{class}_keyword\n")).nth(1).unwrap_or_default();
        let words = rule.split_whitespace().take_while(|&word| word != ";");
        for token in words.filter(|word| word.starts_with(char::is_alphabetic)) {
            list += &format!("{} {token}\n", token.trim_end_matches("_P").to_lowercase());
        }
    }
    list
}

/// Cuts a script after each line that ends in a semicolon outside `$$`. The comments and the
/// commands of psql between the statements are left out.
fn statements(script: &str) -> Vec<String> {
    let (mut statements, mut statement) = (Vec::new(), String::new());
    for line in script.lines() {
        let is_aside = line.trim().is_empty() || line.starts_with("--") || line.starts_with('\\');
        if !(statement.is_empty() && is_aside) {
            statement += line;
            statement.push('\n');
        }
        if statement.ends_with(";\n") && statement.matches("$$").count() % 2 == 0 {
            statements.push(std::mem::take(&mut statement));
        }
    }
    statements
}
