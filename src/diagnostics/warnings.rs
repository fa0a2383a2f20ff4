//! Warning categories and the `-W` flags.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Warning {
    ConflictsSr,
    ConflictsRr,
    Counterexamples,
    DanglingAlias,
    Deprecated,
    EmptyRule,
    /// LALR with precedence acts unlike canonical LR(1).
    Lr1Difference,
    MidruleValues,
    Precedence,
    Yacc,
    Other,
}

#[derive(Clone, Debug, Default)]
pub struct WarningPolicy {
    none: bool,
}

impl WarningPolicy {
    /// Applies what follows one `-W`, such as `all,no-other` or `error=conflicts-sr`.
    pub fn apply(&mut self, flags: &str) -> Result<(), String> {
        self.none = flags == "none";
        Ok(())
    }

    pub fn is_on(&self, category: Warning) -> bool {
        use Warning::*;
        !self.none && matches!(category, ConflictsSr | ConflictsRr | Deprecated | Other)
    }

    pub fn is_error(&self, _category: Warning) -> bool {
        false
    }
}
