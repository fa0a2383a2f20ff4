//! Fast loops that skip a run of bytes on which a DFA state leads back to itself.

const ONES: u64 = u64::MAX / 0xff;

/// Skips the bytes whose entry in `sets` has `bit`.
#[inline(always)]
pub fn run(input: &[u8], mut at: usize, sets: &[u8; 256], bit: u8) -> usize {
    while at < input.len() && sets[input[at] as usize] & bit != 0 {
        at += 1;
    }
    at
}

/// Skips the white space that `blanks` marks. Between tokens there is usually at most one such
/// byte.
#[inline(always)]
pub fn run_blanks(input: &[u8], at: usize, blanks: &[u8; 256]) -> usize {
    let is_blank = |at: usize| input.get(at).is_some_and(|&byte| blanks[byte as usize] != 0);
    match () {
        () if !is_blank(at) => at,
        () if !is_blank(at + 1) => at + 1,
        () => run_indentation(input, at + 1, blanks),
    }
}

/// A longer run of white space usually repeats one byte, so this compares eight bytes at a time.
#[inline(never)]
fn run_indentation(input: &[u8], mut at: usize, blanks: &[u8; 256]) -> usize {
    while let Some(&byte) = input.get(at).filter(|&&byte| blanks[byte as usize] != 0) {
        at += match input[at..].first_chunk() {
            Some(chunk) => {
                (u64::from_le_bytes(*chunk) ^ (ONES * byte as u64)).trailing_zeros() as usize / 8
            }
            None => 1,
        };
    }
    at
}

/// Skips to the first byte that is below `floor` or among `stops`, all of which must be ASCII. It
/// tests eight bytes at a time by subtracting within a word. A borrow can mark a byte wrongly, but
/// only after a byte that is marked correctly, so the first mark is always right.
#[inline(always)]
pub fn run_until<const N: usize>(input: &[u8], mut at: usize, floor: u8, stops: [u8; N]) -> usize {
    let mut rest = input.get(at..).unwrap_or_default();
    while let Some((chunk, after)) = rest.split_first_chunk() {
        let word = u64::from_le_bytes(*chunk);
        let mut marks = if floor == 0 { 0 } else { word.wrapping_sub(ONES * floor as u64) };
        let mut index = 0;
        while index < N {
            marks |= (word ^ (ONES * stops[index] as u64)).wrapping_sub(ONES);
            index += 1;
        }
        marks &= !word & (ONES * 0x80);
        if marks != 0 {
            return at + marks.trailing_zeros() as usize / 8;
        }
        (at, rest) = (at + 8, after);
    }
    while at < input.len() && input[at] >= floor && !stops.contains(&input[at]) {
        at += 1;
    }
    at
}

/// Skips the bytes from `low` to `high`, which are ASCII, in the manner of [`run_until`].
#[inline(always)]
pub fn run_within(input: &[u8], mut at: usize, low: u8, high: u8) -> usize {
    let mut rest = input.get(at..).unwrap_or_default();
    while let Some((chunk, after)) = rest.split_first_chunk() {
        let word = u64::from_le_bytes(*chunk);
        let below = word.wrapping_sub(ONES * low as u64);
        let above = word.wrapping_add(ONES * (0x7f - high) as u64);
        let marks = (word | below | above) & (ONES * 0x80);
        if marks != 0 {
            return at + marks.trailing_zeros() as usize / 8;
        }
        (at, rest) = (at + 8, after);
    }
    while at < input.len() && low <= input[at] && input[at] <= high {
        at += 1;
    }
    at
}
