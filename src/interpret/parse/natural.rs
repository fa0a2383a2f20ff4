//! Natural numbers of any size, for counting trees.

use std::fmt;

/// Digits in base 2⁶⁴, the lowest first, with no zero on top.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Natural(Vec<u64>);

impl Natural {
    pub fn one() -> Self {
        Self(vec![1])
    }

    pub fn is_one(&self) -> bool {
        matches!(*self.0, [1])
    }

    /// The number of digits, which is what arithmetic costs.
    pub fn width(&self) -> usize {
        self.0.len()
    }

    /// Adds `a * b`.
    pub fn add_product(&mut self, a: &Self, b: &Self) {
        self.0.resize(self.width().max(a.width() + b.width()) + 1, 0);
        for (shift, &factor) in a.0.iter().enumerate() {
            let mut carry = 0;
            let (low, high) = self.0[shift..].split_at_mut(b.width());
            for (digit, &other) in low.iter_mut().zip(&b.0) {
                let sum = *digit as u128 + factor as u128 * other as u128 + carry;
                (*digit, carry) = (sum as u64, sum >> 64);
            }
            for digit in high {
                let sum = *digit as u128 + carry;
                (*digit, carry) = (sum as u64, sum >> 64);
                if carry == 0 {
                    break;
                }
            }
        }
        self.trim();
    }

    /// Divides in place, and returns the remainder.
    fn divide(&mut self, divisor: u64) -> u64 {
        let mut rest = 0;
        for digit in self.0.iter_mut().rev() {
            let both = (rest as u128) << 64 | *digit as u128;
            (*digit, rest) = ((both / divisor as u128) as u64, (both % divisor as u128) as u64);
        }
        self.trim();
        rest
    }

    fn trim(&mut self) {
        while self.0.last() == Some(&0) {
            self.0.pop();
        }
    }
}

impl fmt::Display for Natural {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (mut rest, mut groups) = (self.clone(), Vec::new());
        while rest.width() > 0 {
            groups.push(rest.divide(10u64.pow(19)));
        }
        write!(f, "{}", groups.pop().unwrap_or(0))?;
        groups.iter().rev().try_for_each(|group| write!(f, "{group:019}"))
    }
}
