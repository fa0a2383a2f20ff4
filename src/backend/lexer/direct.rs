//! A DFA as code (Bumbulis and Cowan, RE2C: a more versatile scanner generator, 1993).
//!
//! A state skips the bytes on which it loops, then branches on the next. The last match is noted
//! only on the way into a state that accepts nothing.

use crate::backend::writer::flow::{Flow, Jump};
use crate::backend::writer::{Rust, numbers, rust};
use crate::lexer::{DEAD, Dfa};
use crate::support::collect::{CollectVec, PushAll};
use crate::support::{self, sort::IndirectSort};

/// Past these, rustc takes longer than the speed is worth.
const MAX_STATES: usize = 600;
const MAX_ARMS: usize = 2_000;

pub struct Function {
    pub code: Rust,
    /// Whether it needs `ALPHABET`.
    pub reads_wide: bool,
}

type ByteSet = [bool; 256];

/// The ways out of a state.
#[derive(Default)]
struct Exits {
    /// The bytes on which it stays.
    stay: Vec<u8>,
    /// Each other state that one byte leads to, with those bytes; the fewest first.
    narrow: Vec<(u32, Vec<u8>)>,
    /// Each state that a longer character leads to, with the classes. None stands for all.
    wide: Vec<(u32, Vec<u16>)>,
}

/// If it `tells_reach`, the function has a further parameter, which it raises to the offset at which
/// it has given up on a longer match.
pub fn function(dfa: &Dfa, tells_reach: bool) -> Option<Function> {
    if dfa.state_count() > MAX_STATES {
        return None;
    }
    let exits = exits(dfa);
    let targets = |exits: &Exits| {
        let narrow = exits.narrow.iter().map(|arm| arm.0);
        narrow.chain(exits.wide.iter().map(|arm| arm.0)).collect_vec()
    };
    let successors: Vec<Vec<u32>> = exits.iter().map(targets).collect_vec();
    if successors.iter().map(Vec::len).sum::<usize>() > MAX_ARMS {
        return None;
    }
    let flow = Flow::new(&successors, &dfa.entries);
    let mut writer = Writer { dfa, exits: &exits, flow: &flow, sets: Vec::new(), tells_reach };
    let body = writer.body();
    let table = |sets: &[ByteSet]| {
        let bits =
            |byte: usize| sets.iter().zip(0..).map(|(set, bit)| u32::from(set[byte]) << bit).sum();
        numbers(&(0..256).map(bits).collect_vec())
    };
    let code = rust!(
        "
        static SETS: [[u8; 256]; «count»] = [«sets»];

        /// The rule with the longest match at `at`, and its end; or 0 and `at`.
        #[inline(always)]
        pub fn longest(input: &[u8], mut at: usize, entry: usize«reach») -> (u32, usize) {
            let mut last = (0, at);
            «body»
        }",
        reach = tells_reach.then_some(", reach: &mut usize"),
        count = writer.sets.len().div_ceil(8),
        sets = Rust::list(writer.sets.chunks(8).map(table)),
        body,
    );
    let reads_wide = exits.iter().flat_map(|exits| &exits.wide).any(|arm| !arm.1.is_empty());
    Some(Function { code, reads_wide })
}

fn exits(dfa: &Dfa) -> Vec<Exits> {
    fn add<T>(arms: &mut Vec<(u32, Vec<T>)>, target: u32, item: T) {
        match arms.iter_mut().find(|arm| arm.0 == target) {
            Some(arm) => arm.1.push(item),
            None => arms.push((target, vec![item])),
        }
    }
    let narrow = dfa.alphabet.narrow();
    let wide = dfa.alphabet.runs().filter(|&(_, last, _)| last as usize >= narrow.len());
    let wide = support::distinct(wide.map(|(_, _, class)| class));
    let of_state = |state: u32| {
        let (row, mut exits) = (dfa.row(state), Exits::default());
        for (&class, byte) in narrow.iter().zip(0..=u8::MAX) {
            match row[class as usize] {
                DEAD => {}
                target if target == state => exits.stay.push(byte),
                target => add(&mut exits.narrow, target, byte),
            }
        }
        exits.narrow.sort_indirectly_by_key(|arm| arm.1.len());
        for &class in wide.iter().filter(|&&class| row[class as usize] != DEAD) {
            add(&mut exits.wide, row[class as usize], class);
        }
        if let [(target, classes)] = &mut exits.wide[..]
            && classes.len() == wide.len()
        {
            classes.clear();
            if *target == state {
                exits.stay.push_all(0x80..=0xff);
                exits.wide.clear();
            }
        }
        exits
    };
    (0..dfa.state_count() as u32).map(of_state).collect_vec()
}

struct Writer<'a> {
    dfa: &'a Dfa,
    exits: &'a [Exits],
    flow: &'a Flow,
    sets: Vec<ByteSet>,
    tells_reach: bool,
}

/// Code nests deep here, so a level takes two columns.
impl Writer<'_> {
    fn body(&mut self) -> Rust {
        if let [root] = self.flow.roots[..] {
            return self.state(root);
        }
        let mut arms = Rust::new();
        for (index, &root) in self.flow.roots.iter().enumerate() {
            let is_last = index + 1 == self.flow.roots.len();
            let pattern = if is_last { format!("_ /* {root} */") } else { root.to_string() };
            arms.line(rust!("«pattern» => {\n  «code»\n}", pattern, code = self.state(root)));
        }
        rust!(
            "
            let mut state: u32 = [«entries»][entry];
            'dispatch: loop {
              match state {
                «arms»
              }
            }",
            entries = Rust::list(&self.dfa.entries),
            arms,
        )
    }

    /// The code of a state and of all that it dominates. It never runs off its end.
    fn state(&mut self, state: u32) -> Rust {
        let mut code = Rust::lines(self.run(&self.exits[state as usize].stay));
        code.line(self.branch(state));
        for &follower in &self.flow.followers[state as usize] {
            let after = self.state(follower);
            code = rust!("'to«follower»: {\n  «code»\n}\n«after»", follower, code, after);
        }
        if self.flow.loops[state as usize] {
            code = rust!("'loop«state»: loop {\n  «code»\n}", state, code);
        }
        code
    }

    /// The statement that skips the bytes on which a state stays.
    fn run(&mut self, stay: &[u8]) -> Option<String> {
        let (set, floor) = (byte_set(stay), *stay.first()?);
        let stops: Vec<u8> = (floor..=u8::MAX).filter(|&byte| !set[byte as usize]).collect_vec();
        Some(if floor <= b' ' && stops.len() <= 4 && stops.is_ascii() {
            let stops: Vec<String> = stops.into_iter().map(literal).collect_vec();
            format!("at = run_until(input, at, {floor}, [{}]);", stops.join(", "))
        } else if is_range(stay) && stay.is_ascii() {
            let (low, high) = (literal(floor), literal(stay[stay.len() - 1]));
            format!("at = run_within(input, at, {low}, {high});")
        } else {
            let (table, bit) = self.set(set);
            format!("at = run(input, at, &SETS[{table}], {bit});")
        })
    }

    fn branch(&mut self, state: u32) -> Rust {
        let Exits { narrow, wide, .. } = &self.exits[state as usize];
        let stop = match self.dfa.accepts[state as usize] {
            0 if self.tells_reach => "return { *reach = at.max(*reach); last }".into(),
            0 => "return last".into(),
            rule => format!("return ({rule}, at)"),
        };
        if narrow.is_empty() && wide.is_empty() {
            return rust!("«stop»;", stop);
        }
        let matching = |subject: &str, arms: Rust| {
            rust!("match «subject» {\n  «arms»\n  _ => «stop»,\n}", subject, arms, stop)
        };
        // rustc tests ranges one by one, but makes a jump table of single bytes.
        let is_switch = narrow.len() > 5;
        let (mut arms, mut earlier) = (Rust::new(), Vec::new());
        for (target, bytes) in narrow {
            earlier.extend(bytes);
            let pattern = if bytes.len() <= 2 || is_switch {
                format!("Some({})", bytes.iter().copied().map(literal).collect_vec().join(" | "))
            } else if is_range(bytes) {
                format!("Some({}..={})", literal(bytes[0]), literal(bytes[bytes.len() - 1]))
            } else {
                // With the bytes of the earlier arms, the states of all keywords share one set.
                let (table, bit) = self.set(byte_set(&earlier));
                format!("Some(&byte) if SETS[{table}][byte as usize] & {bit} != 0")
            };
            arms.line(self.arm(&pattern, state, *target, "at += 1;"));
        }
        const WIDE: &str = "Some(&byte) if byte >= 0x80";
        match &wide[..] {
            [] => {}
            [(target, classes)] if classes.is_empty() => {
                arms.line(self.arm(WIDE, state, *target, "at += byte.leading_ones() as usize;"));
            }
            _ => {
                let mut inner = Rust::new();
                for (target, classes) in wide {
                    let classes = classes.iter().map(u16::to_string).collect_vec().join(" | ");
                    inner.line(self.arm(&format!("({classes}, end)"), state, *target, "at = end;"));
                }
                let inner = matching("ALPHABET.read_wide(input, at)", inner);
                arms.line(rust!("«pattern» => «inner»", pattern = WIDE, inner));
            }
        }
        matching("input.get(at)", arms)
    }

    fn arm(&mut self, pattern: &str, from: u32, to: u32, advance: &str) -> Rust {
        let note = match (self.dfa.accepts[from as usize], self.dfa.accepts[to as usize]) {
            (rule @ 1.., 0) => Some(format!("last = ({rule}, at);")),
            _ => None,
        };
        let jump = match self.flow.jump(from, to) {
            Jump::Inline => self.state(to),
            Jump::Break => rust!("break 'to«to»;", to),
            Jump::Continue => rust!("continue 'loop«to»;", to),
            Jump::Dispatch => rust!("state = «to»; continue 'dispatch;", to),
        };
        rust!("«pattern» => {\n  «note»\n  «advance»\n  «jump»\n}", pattern, note, advance, jump)
    }

    /// The table and the bit that hold `set`.
    fn set(&mut self, set: ByteSet) -> (usize, u8) {
        let index = self.sets.iter().position(|known| *known == set).unwrap_or_else(|| {
            self.sets.push(set);
            self.sets.len() - 1
        });
        (index / 8, 1 << (index % 8))
    }
}

fn byte_set(bytes: &[u8]) -> ByteSet {
    let mut set = [false; 256];
    bytes.iter().for_each(|&byte| set[byte as usize] = true);
    set
}

/// `bytes` ascend.
fn is_range(bytes: &[u8]) -> bool {
    usize::from(bytes[bytes.len() - 1] - bytes[0]) + 1 == bytes.len()
}

fn literal(byte: u8) -> String {
    format!("b'{}'", byte.escape_ascii())
}
