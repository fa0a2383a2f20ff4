//! Turns a stack of the graph into a *plan*: the instructions that compute the values of its
//! symbols.
//!
//! The instructions are the steps that an LR parser would have taken if it had guessed right at
//! each conflict. The whole plan is made first, so no action runs before every ambiguity in the
//! stack is settled.
//!
//! Under `%merge`, the readings are built in turn, and a phrase that an earlier reading has built
//! is copied. An empty phrase is always built anew, because it may occur twice in one tree, and
//! because a mid-rule action belongs to its own reading.

use super::first::Judge;
use super::forest::{Forest, Packing, Reading};
use super::graph::{Graph, ORIGIN};
use super::tables::NOTHING;
use alloc::vec::Vec;

/// `state` is the top state after the instruction. A *slot* is a place to keep the value of a leaf
/// or a phrase that several readings share.
#[derive(Clone, Copy)]
pub enum Instruction {
    /// Shifts the next token.
    Shift {
        state: u32,
    },
    Reduce {
        rule: u32,
        state: u32,
    },
    /// Copies the top value into `slot`, if that slot is ever reused.
    Keep {
        slot: u32,
        state: u32,
    },
    Reuse {
        slot: u32,
        state: u32,
    },
    /// Pops the value of one reading, and holds it until the next reading is built.
    SetAside {
        state: u32,
    },
    Merge {
        function: u32,
        state: u32,
    },
}

/// Why there is no plan.
pub enum Unsettled {
    /// This phrase has these two readings.
    Ambiguous(u32, Vec<Reading>),
    Overgrown,
}

#[derive(Clone, Copy)]
enum Task {
    Visit(u32),
    /// Ends a phrase, after reducing the rule if there is one.
    Close {
        phrase: u32,
        rule: u32,
    },
    Emit(Instruction),
}

#[derive(Clone, Copy, PartialEq)]
enum Progress {
    Unseen,
    Open,
    Merging,
    Built,
}

#[derive(Default)]
pub struct Plan {
    pub instructions: Vec<Instruction>,
    /// How many symbols must first be popped from the base. Their values go into the first slots.
    pub lifted: usize,
    /// How often each slot is reused.
    pub uses: Vec<u32>,
    pub has_merges: bool,
    tasks: Vec<Task>,
    progress: Vec<Progress>,
    /// `floor` is the position of the leaf in slot 0. The slots of phrases come after all `leaves`.
    floor: u32,
    leaves: u32,
    open_merges: usize,
}

/// How ambiguities are settled, and how large a plan may grow.
pub struct Policy<'a> {
    pub judge: Judge<'a>,
    pub limit: usize,
}

impl Plan {
    /// Plans the oldest stack under `top`.
    pub fn make(&mut self, policy: &Policy, graph: &mut Graph, top: u32) -> Result<(), Unsettled> {
        self.tasks.clear();
        self.floor = ORIGIN;
        for phrase in graph.path(top) {
            self.floor = graph.forest.phrase(phrase).start;
            self.tasks.push(Task::Visit(phrase));
        }
        self.leaves = graph.vertex(top).position - self.floor;
        let forest = &mut graph.forest;
        let slots = self.leaves as usize + forest.phrases.len();
        self.instructions.clear();
        self.uses.clear();
        self.uses.resize(slots, 0);
        self.progress.clear();
        self.progress.resize(slots, Progress::Unseen);
        (self.has_merges, self.open_merges) = (false, 0);

        while let Some(task) = self.tasks.pop() {
            match task {
                Task::Visit(mut phrase) => {
                    while phrase != NOTHING {
                        phrase = self.visit(policy, forest, phrase)?;
                    }
                }
                Task::Close { phrase, rule } => self.close(forest, phrase, rule),
                Task::Emit(instruction) => self.instructions.push(instruction),
            }
            if self.instructions.len() + self.tasks.len() > policy.limit {
                return Err(Unsettled::Overgrown);
            }
        }
        // The leaves in the base come first. Their values are already on the stack, and stay there
        // unless several readings need them.
        self.lifted = (ORIGIN - self.floor) as usize;
        if !self.has_merges {
            self.instructions.drain(..core::mem::take(&mut self.lifted));
        }
        Ok(())
    }

    /// Returns the phrase to visit next, or `NOTHING` if the next step is among the tasks.
    #[inline]
    fn visit(&mut self, policy: &Policy, forest: &mut Forest, id: u32) -> Result<u32, Unsettled> {
        let phrase = forest.phrase(id);
        let (state, is_leaf) = (phrase.state, phrase.packings == NOTHING);
        if state == NOTHING {
            return Ok(self.expand(forest.packings[phrase.packings as usize]));
        }
        let slot = if is_leaf { phrase.start - self.floor } else { self.leaves + id };
        match self.progress[slot as usize] {
            Progress::Open | Progress::Merging => return Err(self.cycle(forest)),
            Progress::Unseen if !is_leaf => return self.open(policy, forest, id),
            Progress::Unseen if phrase.start >= ORIGIN => {
                self.instructions.push(Instruction::Shift { state });
                self.built(slot, state);
            }
            Progress::Unseen | Progress::Built => {
                self.uses[slot as usize] += 1;
                self.instructions.push(Instruction::Reuse { slot, state });
            }
        }
        Ok(NOTHING)
    }

    #[inline]
    fn open(&mut self, policy: &Policy, forest: &mut Forest, id: u32) -> Result<u32, Unsettled> {
        let (slot, state) = ((self.leaves + id) as usize, forest.phrase(id).state);
        self.progress[slot] = Progress::Open;
        let mut only = forest.only_packing(id);
        if only.is_none() && policy.judge.tables.takes_first() {
            policy.judge.settle(forest, id);
            only = forest.only_packing(id);
        }
        if let Some(packing) = only {
            self.tasks.push(Task::Close { phrase: id, rule: packing.rule });
            return Ok(self.expand(packing));
        }
        self.tasks.push(Task::Close { phrase: id, rule: NOTHING });
        let readings = settle(policy, forest, id)?;
        if readings.len() > 1 {
            self.progress[slot] = Progress::Merging;
            self.has_merges = true;
            self.open_merges += 1;
        }
        for (index, Reading { rule, symbols }) in readings.into_iter().enumerate().rev() {
            let function = policy.judge.tables.rule(rule).merge;
            self.tasks
                .extend((index > 0).then_some(Task::Emit(Instruction::Merge { function, state })));
            self.tasks.push(Task::Emit(Instruction::Reduce { rule, state }));
            self.tasks.extend(symbols.into_iter().rev().map(Task::Visit));
            self.tasks.extend((index > 0).then_some(Task::Emit(Instruction::SetAside { state })));
        }
        Ok(NOTHING)
    }

    #[inline]
    fn expand(&mut self, packing: Packing) -> u32 {
        if packing.rest != NOTHING {
            self.tasks.push(Task::Visit(packing.rest));
        }
        packing.first
    }

    #[inline]
    fn close(&mut self, forest: &Forest, id: u32, rule: u32) {
        let (phrase, slot) = (forest.phrase(id), self.leaves + id);
        if rule != NOTHING {
            self.instructions.push(Instruction::Reduce { rule, state: phrase.state });
        }
        let progress = core::mem::replace(&mut self.progress[slot as usize], Progress::Unseen);
        self.open_merges -= usize::from(progress == Progress::Merging);
        if phrase.start != phrase.end {
            self.built(slot, phrase.state);
        }
    }

    #[inline]
    fn built(&mut self, slot: u32, state: u32) {
        self.progress[slot as usize] = Progress::Built;
        if self.open_merges > 0 {
            self.instructions.push(Instruction::Keep { slot, state });
        }
    }

    /// Reports that a phrase is a part of itself. The innermost open phrase that has several
    /// readings lies on that cycle.
    #[cold]
    fn cycle(&self, forest: &Forest) -> Unsettled {
        let choice = self.tasks.iter().rev().find_map(|task| match *task {
            Task::Close { phrase, .. } if forest.only_packing(phrase).is_none() => Some(phrase),
            _ => None,
        });
        let phrase = choice.expect("a cycle passes a phrase with several readings");
        Unsettled::Ambiguous(phrase, forest.readings(forest.packings(phrase), 2))
    }
}

/// The one reading that `%dprec` leaves, or all that `%merge` joins.
fn settle(policy: &Policy, forest: &Forest, phrase: u32) -> Result<Vec<Reading>, Unsettled> {
    let preferred: Vec<Packing> = forest.preferred(policy.judge.tables, phrase).collect();
    let terms = |packing: &Packing| {
        let rule = policy.judge.tables.rule(packing.rule);
        (rule.merge, rule.dprec)
    };
    let (first, (function, _)) = (preferred[0], terms(&preferred[0]));
    if let Some(&other) = preferred.iter().find(|packing| terms(packing) != terms(&first)) {
        let readings = [first, other].map(|packing| forest.readings([packing].into_iter(), 1));
        return Err(Unsettled::Ambiguous(phrase, readings.into_iter().flatten().collect()));
    }
    // The oldest reading is never cyclic.
    let oldest_first = preferred.into_iter().rev();
    let most = policy.limit / 16;
    match function {
        0 => match forest.readings(oldest_first, 2) {
            readings if readings.len() == 1 => Ok(readings),
            readings => Err(Unsettled::Ambiguous(phrase, readings)),
        },
        _ if !policy.judge.merges => Ok(forest.readings(oldest_first, 1)),
        _ => match forest.readings(oldest_first, most) {
            readings if readings.len() < most => Ok(readings),
            _ => Err(Unsettled::Overgrown),
        },
    }
}
