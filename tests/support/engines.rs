//! Compiles many parsers in one run of rustc, and runs the same checks on each.

use super::Scratch;

pub const ALL: &[&str] = &["lalr", "ielr", "glr", "ll1"];
/// `code` is LALR with its states as code, which cannot have yacc's macros.
pub const ALL_AND_CODE: &[&str] = &["lalr", "ielr", "glr", "ll1", "code"];
/// Those that have `Parser` and recovery.
pub const LR: &[&str] = &["lalr", "ielr", "glr"];

pub struct Program {
    pub scratch: Scratch,
    /// Those of `gen`.
    pub flags: Vec<&'static str>,
    items: String,
    calls: String,
    count: usize,
}

impl Program {
    /// `items` stand at the crate's root.
    pub fn new(items: &str) -> Self {
        Self {
            scratch: Scratch::new(),
            flags: vec!["-Werror,error=hints"],
            items: items.into(),
            calls: String::new(),
            count: 0,
        }
    }

    /// Adds a parser for each algorithm. `body` sees its items, and
    /// those of the root by `crate::`.
    #[track_caller]
    pub fn add(&mut self, algorithms: &[&str], grammar: &str, body: &str) -> &mut Self {
        self.count += 1;
        let file = format!("g{}.y", self.count);
        self.scratch.write(&file, grammar);
        let mut seen = Vec::new();
        for algorithm in algorithms {
            let name = format!("g{}_{algorithm}", self.count);
            let flag = match *algorithm {
                "code" => "-Dlr.states=code".into(),
                _ => format!("--algorithm={algorithm}"),
            };
            let output = format!("{name}.rs");
            self.scratch.lrgen(&[&[&file, &flag, "-o", &output], &self.flags[..]].concat()).ok();
            // IELR mostly gives the very file that LALR does.
            let code = self.scratch.read(&output);
            if seen.contains(&code) {
                continue;
            }
            seen.push(code);
            self.items +=
                &format!("\nmod {name};\nfn check_{name}() {{\nuse {name}::*;\n{body}\n}}");
            self.calls += &format!("eprintln!(\"{name}\"); check_{name}();\n");
        }
        self
    }

    /// What the checks printed.
    #[track_caller]
    pub fn run(&self) -> String {
        self.scratch.compile_and_run(&format!("{}\nfn main() {{\n{}}}", self.items, self.calls))
    }
}

/// The messages of rustc about a grammar whose Rust is wrong, one for each error.
#[track_caller]
pub fn rustc_errors(scratch: &Scratch, grammar: &str, algorithm: &str) -> Vec<String> {
    scratch.write("g.y", grammar).lrgen(&["g.y", "--algorithm", algorithm, "-o", "g.rs"]).ok();
    let flags = ["--edition=2024", "-Dwarnings", "--crate-type=lib", "--emit=metadata", "g.rs"];
    let text = format!("\n{}", scratch.run("rustc", &flags, "").failed());
    let errors = text.split("\nerror").skip(1).filter(|it| !it.starts_with(": aborting"));
    errors.map(String::from).collect()
}
