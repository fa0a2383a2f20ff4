//! The command line.

use crate::inputs::{INPUTS, Input};
use crate::languages::Language;
use crate::options::Options;
use crate::{Result, sections, workloads};

const PEERS: [&str; 11] = [
    "bison",
    "flex",
    "full_moon",
    "lalrpop",
    "lrpar",
    "logos",
    "ruff",
    "rusty_lr",
    "serde_json",
    "sqlparser",
    "tree-sitter",
];

pub fn usage() -> String {
    format!(
        "usage: cargo run --release --manifest-path benches/Cargo.toml -- [SECTION...] [OPTIONS]

sections: {}

  --workloads A,B  {}
  --languages A,B  {}
  --inputs A,B     {}
  --peers A,B      {}
  --rounds N       how often the contestants take turns [default: 10]
  --verbose        print each command

All are run where none is named. GEN names another `gen`, CORPUS the folder of large grammars, and
FILES a folder of your own files to parse.",
        sections::ALL.map(|section| section.0).join(" "),
        workloads::NAMES.join(" "),
        Language::ALL.map(Language::name).join(" "),
        INPUTS.map(Input::name).join(" "),
        PEERS.join(" "),
    )
}

pub fn parse(mut arguments: impl Iterator<Item = String>) -> Result<Options> {
    let [sections, workloads, languages, inputs, peers] = Default::default();
    let mut options =
        Options { sections, workloads, languages, inputs, peers, rounds: 10, verbose: false };
    while let Some(argument) = arguments.next() {
        let mut value = || arguments.next().ok_or(format!("`{argument}` needs a value"));
        match argument.as_str() {
            "--workloads" => options.workloads.add(&value()?, &workloads::NAMES)?,
            "--languages" => {
                options.languages.add(&value()?, &Language::ALL.map(Language::name))?
            }
            "--inputs" => options.inputs.add(&value()?, &INPUTS.map(Input::name))?,
            "--peers" => options.peers.add(&value()?, &PEERS)?,
            "--rounds" => options.rounds = value()?.parse::<std::num::NonZeroUsize>()?.get(),
            "--verbose" => options.verbose = true,
            _ => options.sections.add(&argument, &sections::ALL.map(|section| section.0))?,
        }
    }
    Ok(options)
}
