//! Chooses the files to break, and keeps the broken ones that a judge refuses.

use super::maker::{Kind, Mistake, make};
use super::plan::Plan;
use crate::bench::Bench;
use crate::languages::Source;
use crate::random::Random;
use crate::{Result, real_files};
use std::path::Path;

/// How often files are drawn for one kind of mistake, before it is taken that they have no more.
const DRAWS: usize = 100;

pub struct Case<'a> {
    pub kind: &'static str,
    pub source: &'a Source,
    pub mistake: Mistake,
    pub broken: String,
    /// The lines that the error of the language's own tool names.
    pub tool_lines: Vec<usize>,
}

impl Case<'_> {
    pub fn line(&self) -> usize {
        self.broken[..self.mistake.replaced.start].matches('\n').count() + 1
    }
}

pub struct Judge<'a> {
    pub bench: &'a Bench,
    pub plan: &'a Plan,
    /// programs/mistakes/lrgen.rs.in, built for the language.
    pub program: &'a Path,
}

impl Judge<'_> {
    /// Keeps the sources that both our parser and the language's own tool accept.
    pub fn keep_valid(&self, sources: &mut Vec<Source>) -> Result<()> {
        let texts = Vec::from_iter(sources.iter().map(|source| source.text.clone()));
        let mut verdicts = self.errors(&texts)?.into_iter().zip(self.accepts(&texts)?);
        sources.retain(|_| verdicts.next().is_some_and(|(error, ours)| error.is_none() && ours));
        Ok(())
    }

    /// The plan's number of cases of each kind, in files that are drawn at random.
    pub fn everyday<'a>(&self, sources: &[&'a Source]) -> Result<Vec<Case<'a>>> {
        let mut all = Vec::new();
        for &(name, kind, count) in self.plan.kinds {
            let (mut cases, mut random) = (Vec::new(), Random::seeded_by(name));
            for _ in 0..DRAWS {
                let drawn = Vec::from_iter((0..count).map(|_| random.pick(sources)));
                cases.extend(self.break_each(&drawn, name, kind, &mut random)?);
                if cases.len() >= count {
                    break;
                }
            }
            all.extend(cases.into_iter().take(count));
        }
        Ok(all)
    }

    /// Makes the mistake once in each source that has a place for it.
    pub fn break_each<'a>(
        &self,
        sources: &[&'a Source],
        name: &'static str,
        kind: Kind,
        random: &mut Random,
    ) -> Result<Vec<Case<'a>>> {
        let made =
            Vec::from_iter(sources.iter().filter_map(|&source| {
                Some((source, make(source, &self.plan.lexicon, kind, random)?))
            }));
        let texts = Vec::from_iter(made.iter().map(|(source, it)| it.apply(&source.text)));
        let errors = self.errors(&texts)?;
        let cases = made.into_iter().zip(texts).zip(errors);
        let cases = cases.filter_map(|(((source, mistake), broken), error)| {
            Some(Case { kind: name, source, mistake, broken, tool_lines: error? })
        });
        Ok(cases.collect())
    }

    /// For each text that is refused, the lines that the tool names. Where a language has no tool,
    /// our strict parser decides.
    fn errors(&self, texts: &[String]) -> Result<Vec<Option<Vec<usize>>>> {
        let Some(tool) = &self.plan.tool else {
            return Ok(self.accepts(texts)?.into_iter().map(|it| (!it).then(Vec::new)).collect());
        };
        let input = real_files::write_input_for(self.bench, self.program, texts)?;
        let mut command = self.bench.folder("inputs")?.command(tool.command);
        command.arg(input).current_dir(self.bench.root.join("benches/programs/mistakes"));
        let printed = self.bench.run(&mut command)?;
        printed.lines().map(|line| Ok(Some(numbers(line)?).filter(|it| it != &[0]))).collect()
    }

    fn accepts(&self, texts: &[String]) -> Result<Vec<bool>> {
        real_files::verdicts(self.bench, self.program, texts)
    }
}

pub fn numbers(line: &str) -> Result<Vec<usize>> {
    line.split_whitespace().map(|number| Ok(number.parse()?)).collect()
}
