//! Warning categories and the `-W` flags, which work as Bison's do.

use super::{excerpt, nearest};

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
    /// A guess, or a check that the first release did not make. Only `-Werror=hints` makes it an
    /// error, so a newer gen fails no build that an older one passed. Every new warning is a hint.
    Hint,
}

use Warning::*;

/// In the order of the variants.
const NAMES: [&str; 12] = [
    "conflicts-sr",
    "conflicts-rr",
    "counterexamples",
    "dangling-alias",
    "deprecated",
    "empty-rule",
    "lr1-difference",
    "midrule-values",
    "precedence",
    "yacc",
    "other",
    "hints",
];

const EVERYTHING: u16 = (1 << NAMES.len()) - 1;
const DEFAULT: u16 =
    ConflictsSr.bit() | ConflictsRr.bit() | Deprecated.bit() | Other.bit() | Hint.bit();
const ALL: u16 = DEFAULT | EmptyRule.bit() | MidruleValues.bit() | Precedence.bit();

impl Warning {
    /// As it follows `-W`.
    pub fn name(self) -> &'static str {
        NAMES[self as usize]
    }

    const fn bit(self) -> u16 {
        1 << self as u16
    }
}

/// Each field but the last is a set of categories.
#[derive(Clone, Debug)]
pub struct WarningPolicy {
    on: u16,
    /// `-Werror=X`
    errors: u16,
    /// `-Wno-error=X`
    spared: u16,
    /// `-Werror`
    strict: bool,
}

impl Default for WarningPolicy {
    fn default() -> Self {
        Self { on: DEFAULT, errors: 0, spared: 0, strict: false }
    }
}

impl WarningPolicy {
    /// Applies what follows one `-W`, such as `all,no-other` or `error=conflicts-sr`.
    pub fn apply(&mut self, flags: &str) -> Result<(), String> {
        for flag in flags.split(',').map(str::trim) {
            let (mut wanted, flag) = flag.strip_prefix("no-").map_or((true, flag), |f| (false, f));
            if flag == "error" {
                self.strict = wanted;
                continue;
            }
            let name = flag.strip_prefix("error=").unwrap_or(flag);
            wanted ^= matches!(name, "n" | "no" | "non" | "none");
            let set = categories(name)?;
            let update = |old: u16, set: u16, add: bool| if add { old | set } else { old & !set };
            if name != flag {
                // No group makes errors of the hints.
                let set = if wanted && set != Hint.bit() { set & !Hint.bit() } else { set };
                self.errors = update(self.errors, set, wanted);
                self.spared = update(self.spared, set, !wanted);
            }
            if name == flag || wanted {
                // In Bison `other` is all that has no other name, so it switches the hints too.
                let set = if set == Other.bit() { set | Hint.bit() } else { set };
                self.on = update(self.on, set, wanted);
            }
        }
        Ok(())
    }

    pub fn is_on(&self, category: Warning) -> bool {
        self.on & category.bit() != 0
    }

    pub fn is_error(&self, category: Warning) -> bool {
        let errors = if self.strict && category != Hint { !self.spared } else { self.errors };
        self.on & errors & category.bit() != 0
    }
}

fn categories(name: &str) -> Result<u16, String> {
    match name {
        "" | "a" | "al" | "all" => return Ok(ALL),
        "n" | "no" | "non" | "none" | "everything" => return Ok(EVERYTHING),
        "ce" | "cex" => return Ok(Counterexamples.bit()),
        _ => {}
    }
    // As in Bison, a name may be cut short while it stays unique.
    let mut matches = (0..NAMES.len()).filter(|&index| NAMES[index].starts_with(name));
    if let (Some(index), None) = (matches.next(), matches.next()) {
        return Ok(1 << index);
    }
    let hint = match nearest(name, NAMES) {
        Some(near) => format!("did you mean `{near}`?"),
        None => format!("choose from all, none, error, {}", NAMES.join(", ")),
    };
    Err(format!("there is no warning category `{}`; {hint}", excerpt(name)))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Whether the category is on, and whether it is an error.
    fn state(flags: &str, category: Warning) -> (bool, bool) {
        let mut policy = WarningPolicy::default();
        policy.apply(flags).unwrap();
        (policy.is_on(category), policy.is_error(category))
    }

    #[test]
    fn only_their_own_flag_makes_errors_of_hints() {
        for flags in ["all", "error", "error=other", "error=all", "error=everything", "none,other"]
        {
            assert_eq!(state(flags, Hint), (true, false), "{flags}");
        }
        for flags in ["no-hints", "no-other", "none"] {
            assert_eq!(state(flags, Hint), (false, false), "{flags}");
        }
        assert_eq!(state("error=hints", Hint), (true, true));
        assert_eq!(state("error=hints,no-error=all", Hint), (true, false));
        assert_eq!(state("error=hints", Other), (true, false));
        assert_eq!(state("no-hints", Other), (true, false));
    }

    #[test]
    fn flags_combine_as_in_bison() {
        assert_eq!(state("all", EmptyRule), (true, false));
        assert_eq!(state("all,error", Lr1Difference), (false, false));
        assert_eq!(state("none,cex", Counterexamples), (true, false));
        assert_eq!(state("none,cex", Other), (false, false));
        assert_eq!(state("error=yacc", Yacc), (true, true));
        assert_eq!(state("error=yacc,no-error", Yacc), (true, true));
        assert_eq!(state("no-error=other,error", Other), (true, false));
        assert_eq!(state("no-error=other,error", ConflictsSr), (true, true));
        assert_eq!(state("error=other,no-other", Other), (false, false));
        assert!(WarningPolicy::default().apply("conflicts").is_err());
    }
}
