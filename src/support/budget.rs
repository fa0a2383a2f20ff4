//! Limits on work, counted in steps so that no clock decides an outcome.

/// The work passed its limit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Exhausted;

#[derive(Clone, Debug)]
pub struct Budget {
    limit: usize,
    spent: usize,
}

impl Budget {
    pub fn new(limit: usize) -> Self {
        Self { limit, spent: 0 }
    }

    #[inline(always)]
    pub fn spend(&mut self, steps: usize) -> Result<(), Exhausted> {
        self.spent = self.spent.saturating_add(steps);
        if self.spent <= self.limit { Ok(()) } else { Err(Exhausted) }
    }

    pub fn spent(&self) -> usize {
        self.spent
    }
}
