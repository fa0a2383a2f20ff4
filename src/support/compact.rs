//! Sequences of a hundred million items and more, in little memory.

/// Pushes `item`. A full vector grows by an eighth, since doubling would reserve a gigabyte that
/// is never used.
#[inline(always)]
pub fn push_frugally<T>(items: &mut Vec<T>, item: T) {
    if items.len() == items.capacity() {
        items.reserve_exact(items.len() / 8 + 64);
    }
    items.push(item);
}

/// Gives back the memory of a large vector that has lost a quarter of its items.
#[inline(always)]
pub fn trim<T>(items: &mut Vec<T>) {
    if items.capacity() > 1 << 20 && items.len() < items.capacity() / 4 * 3 {
        items.shrink_to(items.len() + items.len() / 8);
    }
}

/// A stack of numbers that are mostly small. One below 8 takes half a byte.
///
/// A number is written in octal, lowest digit first, with four bits for each digit. The fourth bit
/// marks the last digit, so that the stack can be read in both directions: 5, 19 is `D 3 A`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Numbers {
    bytes: Vec<u8>,
    digits: usize,
}

const LAST: u8 = 8;

impl Numbers {
    /// The bytes that it has reserved.
    #[inline(always)]
    pub fn memory(&self) -> usize {
        self.bytes.capacity()
    }

    /// The place of the next number to be pushed.
    pub fn end(&self) -> usize {
        self.digits
    }

    pub fn push(&mut self, mut number: usize) {
        while number >= 8 {
            self.push_digit(number as u8 & 7);
            number >>= 3;
        }
        self.push_digit(number as u8 | LAST);
    }

    /// Pushes what [`add_difference`] needs to get from `old` to `new`.
    pub fn push_difference(&mut self, old: usize, new: usize) {
        self.push(if new >= old { 2 * (new - old) } else { 2 * (old - new) - 1 });
    }

    pub fn pop(&mut self) -> Option<usize> {
        let mut end = self.digits;
        let number = self.before(&mut end)?;
        self.digits = end;
        self.bytes.truncate(end.div_ceil(2));
        if end % 2 == 1 {
            self.bytes[end / 2] &= 15;
        }
        trim(&mut self.bytes);
        Some(number)
    }

    /// The numbers from the top down.
    pub fn newest_first(&self) -> impl Iterator<Item = usize> {
        let mut end = self.digits;
        std::iter::from_fn(move || self.before(&mut end))
    }

    /// Reads the number at `place`, which moves on to the next.
    pub fn read(&self, place: &mut usize) -> usize {
        let (mut number, mut shift) = (0, 0);
        loop {
            let digit = self.digit(*place);
            *place += 1;
            number |= usize::from(digit & 7) << shift;
            if digit >= LAST {
                return number;
            }
            shift += 3;
        }
    }

    /// Reads the number that ends at `end`, which moves back to its start.
    fn before(&self, end: &mut usize) -> Option<usize> {
        *end = end.checked_sub(1)?;
        let mut number = usize::from(self.digit(*end) & 7);
        while *end > 0 && self.digit(*end - 1) < LAST {
            *end -= 1;
            number = number << 3 | usize::from(self.digit(*end));
        }
        Some(number)
    }

    #[inline(always)]
    fn digit(&self, place: usize) -> u8 {
        self.bytes[place / 2] >> (place % 2 * 4) & 15
    }

    #[inline(always)]
    fn push_digit(&mut self, digit: u8) {
        match self.digits % 2 {
            0 => push_frugally(&mut self.bytes, digit),
            _ => self.bytes[self.digits / 2] |= digit << 4,
        }
        self.digits += 1;
    }
}

/// The inverse of [`Numbers::push_difference`].
#[inline(always)]
pub fn add_difference(old: usize, difference: usize) -> usize {
    if difference.is_multiple_of(2) { old + difference / 2 } else { old - difference.div_ceil(2) }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::support::random::Random;

    #[test]
    fn numbers_act_as_a_vector_does() {
        let (mut random, mut numbers, mut plain) = (Random::new(1), Numbers::default(), Vec::new());
        for _ in 0..5000 {
            if random.below(5) < 2 {
                assert_eq!(numbers.pop(), plain.pop());
            } else {
                let number = usize::MAX >> random.below(usize::BITS as usize) >> random.below(9);
                let number = number - random.below(9).min(number);
                numbers.push(number);
                plain.push(number);
            }
        }
        assert!(numbers.newest_first().eq(plain.iter().rev().copied()));
        let mut place = 0;
        assert_eq!(Vec::from_iter(plain.iter().map(|_| numbers.read(&mut place))), plain);
        assert_eq!(place, numbers.end());
    }
}
