//! What a run has been asked for.

use crate::Result;

pub struct Options {
    pub sections: Choice,
    pub workloads: Choice,
    pub languages: Choice,
    pub inputs: Choice,
    pub peers: Choice,
    pub rounds: usize,
    pub verbose: bool,
}

/// The names that were asked for. To name none is to ask for all.
#[derive(Default)]
pub struct Choice(Vec<String>);

impl Choice {
    pub fn has(&self, name: &str) -> bool {
        self.0.is_empty() || self.0.iter().any(|chosen| chosen == name)
    }

    pub fn add(&mut self, list: &str, known: &[&str]) -> Result<()> {
        for name in list.split(',') {
            if !known.contains(&name) {
                return Err(format!("`{name}` is none of {}", known.join(", ")).into());
            }
            self.0.push(name.into());
        }
        Ok(())
    }
}
