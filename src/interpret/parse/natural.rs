//! Natural numbers of any size, for counting trees.

use std::fmt;

const BASE: u64 = 1_000_000_000;

/// Digits in base 10⁹, the lowest first, with no zero on top.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Natural(Vec<u32>);

impl Natural {
    pub fn one() -> Self {
        Self(vec![1])
    }

    pub fn is_one(&self) -> bool {
        self.0 == [1]
    }

    /// The number of digits, which is what arithmetic costs.
    pub fn width(&self) -> usize {
        self.0.len()
    }

    /// Adds `a * b`.
    pub fn add_product(&mut self, a: &Self, b: &Self) {
        self.0.resize(self.width().max(a.width() + b.width()) + 1, 0);
        for (shift, &digit) in a.0.iter().enumerate() {
            let (mut at, mut carry) = (0, 0);
            while at < b.width() || carry > 0 {
                let product = b.0.get(at).map_or(0, |&other| other as u64 * digit as u64);
                let sum = self.0[shift + at] as u64 + product + carry;
                self.0[shift + at] = (sum % BASE) as u32;
                (at, carry) = (at + 1, sum / BASE);
            }
        }
        while self.0.last() == Some(&0) {
            self.0.pop();
        }
    }
}

impl fmt::Display for Natural {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut digits = self.0.iter().rev();
        write!(f, "{}", digits.next().unwrap_or(&0))?;
        digits.try_for_each(|digit| write!(f, "{digit:09}"))
    }
}
