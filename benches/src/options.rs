//! The command line.

use crate::{Result, sections, workloads};

const PEERS: [&str; 9] = [
    "bison",
    "flex",
    "full_moon",
    "lalrpop",
    "lrpar",
    "logos",
    "rusty_lr",
    "serde_json",
    "tree-sitter",
];

pub struct Options {
    pub sections: Choice,
    pub workloads: Choice,
    pub inputs: Choice,
    pub peers: Choice,
    pub rounds: usize,
    pub verbose: bool,
}

/// The names that were asked for. To name none is to ask for all.
#[derive(Default)]
pub struct Choice(Vec<String>);

pub fn usage() -> String {
    format!(
        "usage: cargo run --release --manifest-path benches/Cargo.toml -- [SECTION...] [OPTIONS]

sections: {}

  --workloads A,B  {}
  --inputs A,B     {}
  --peers A,B      {}
  --rounds N       how often the contestants take turns [default: 10]
  --verbose        print each command

All are run where none is named. GEN names another `gen`, CORPUS the folder of large grammars, and
FILES a folder of JSON and Lua files.",
        sections::ALL.map(|section| section.0).join(" "),
        workloads::NAMES.join(" "),
        workloads::INPUTS.map(workloads::Input::name).join(" "),
        PEERS.join(" "),
    )
}

impl Options {
    pub fn parse(mut arguments: impl Iterator<Item = String>) -> Result<Self> {
        let [sections, workloads, inputs, peers] = Default::default();
        let mut options = Self { sections, workloads, inputs, peers, rounds: 10, verbose: false };
        while let Some(argument) = arguments.next() {
            let mut value = || arguments.next().ok_or(format!("`{argument}` needs a value"));
            match argument.as_str() {
                "--workloads" => options.workloads.add(&value()?, &workloads::NAMES)?,
                "--inputs" => {
                    options.inputs.add(&value()?, &workloads::INPUTS.map(workloads::Input::name))?
                }
                "--peers" => options.peers.add(&value()?, &PEERS)?,
                "--rounds" => options.rounds = value()?.parse::<std::num::NonZeroUsize>()?.get(),
                "--verbose" => options.verbose = true,
                _ => options.sections.add(&argument, &sections::ALL.map(|section| section.0))?,
            }
        }
        Ok(options)
    }
}

impl Choice {
    pub fn has(&self, name: &str) -> bool {
        self.0.is_empty() || self.0.iter().any(|chosen| chosen == name)
    }

    fn add(&mut self, list: &str, known: &[&str]) -> Result<()> {
        for name in list.split(',') {
            if !known.contains(&name) {
                return Err(format!("`{name}` is none of {}", known.join(", ")).into());
            }
            self.0.push(name.into());
        }
        Ok(())
    }
}
