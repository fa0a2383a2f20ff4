//! What the command line or the builder asks for. These override the grammar's own directives.

use std::path::PathBuf;

/// The kind of parser to generate.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Algorithm {
    /// LALR(1), as in yacc.
    #[default]
    Lalr,
    /// LR(0): reduces without looking ahead.
    Lr0,
    /// SLR(1): reduces on the FOLLOW set.
    Slr,
    /// IELR(1): acts as canonical LR(1) does, with about as few states as LALR(1).
    Ielr,
    /// Canonical LR(1).
    Lr1,
    /// Generalised LR: follows every conflict that precedence leaves.
    Glr,
    /// LL(1) recursive descent.
    Ll1,
}

#[derive(Clone, Debug)]
pub struct Options {
    pub algorithm: Option<Algorithm>,
    /// `-D name=value`; the value is empty for a bare name.
    pub defines: Vec<(String, String)>,
    pub lexer: Option<PathBuf>,
    /// The rules are wanted as a top-down parser takes them, whatever the algorithm.
    pub top_down: bool,
    pub tree: bool,
    /// As `tree`, but with typed views, and with the code of a scanner in Rust.
    pub views: bool,
    pub trace: bool,
    /// The limit on any automaton, the lexer's too.
    pub max_states: usize,
    /// flex's `-i`.
    pub case_insensitive: bool,
    /// flex's `-s`.
    pub no_default_rule: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            algorithm: None,
            defines: Vec::new(),
            lexer: None,
            top_down: false,
            tree: false,
            views: false,
            trace: false,
            max_states: 200_000,
            case_insensitive: false,
            no_default_rule: false,
        }
    }
}

/// What a file is read for, which decides how its code is treated.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Purpose {
    /// To generate Rust: actions and types are Rust, and are checked as such.
    Rust,
    /// To generate a parser that returns a tree: all user code and types are dropped.
    Tree,
    /// To check, analyse or interpret: actions may be in any language, and are not run.
    Inspect,
}

/// The optional parts of the `.output` report.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct ReportParts {
    pub itemsets: bool,
    pub lookaheads: bool,
    pub solved: bool,
    pub counterexamples: bool,
}

impl ReportParts {
    /// Reads a list such as `states,lookaheads`. As in Bison, a word may be cut short, and `none`
    /// takes back the words before it. The result is `None` if no report is left.
    pub fn read(list: &str) -> Result<Option<Self>, String> {
        let mut report = None;
        for word in list.split(',').map(str::trim).filter(|word| !word.is_empty()) {
            let is = |name: &str| name.starts_with(word);
            let parts: &mut Self = report.get_or_insert_default();
            match () {
                () if is("states") => {}
                () if is("itemsets") => parts.itemsets = true,
                () if is("lookaheads") => parts.lookaheads = true,
                () if is("solved") => parts.solved = true,
                () if is("counterexamples") || is("cex") => parts.counterexamples = true,
                () if is("all") => {
                    *parts = Self {
                        itemsets: true,
                        lookaheads: true,
                        solved: true,
                        counterexamples: true,
                    }
                }
                () if is("none") => report = None,
                () => {
                    return Err(format!(
                        "a report has no part `{word}`; choose from states, itemsets, lookaheads, solved, counterexamples, all, none"
                    ));
                }
            }
        }
        Ok(report)
    }
}
