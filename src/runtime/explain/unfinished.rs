//! The innermost unfinished construct, read off the items of the states on a stack.
//!
//! An item whose remaining symbols can all be empty is a *complete* phrase. Reducing it leads to
//! another state, whose items are examined in turn, and so on outwards. The other items on the way
//! are *unfinished*. An unfinished item that begins within a complete phrase could only make that
//! phrase longer. The ones that matter are those that begin before it. For `( a`:
//!
//! ```text
//! exp: NAME •            complete, from slot 2
//! exp: exp • '+' exp     unfinished, from slot 2: it would lengthen the phrase
//! exp: '(' exp • ')'     unfinished, from slot 1: the construct
//! ```

use super::guide::{ABSENT, Guide, role};
use super::memo::Memo;
use super::stacks::{Stack, Stacks};
use alloc::{vec, vec::Vec};

/// An item on a stack.
#[derive(Clone, Copy)]
pub struct Unfinished {
    pub item: u32,
    /// That item, with its dot moved past the symbols that can be empty.
    pub required: u32,
    /// The stack under the rule's first symbol.
    pub under: Stack,
    /// The slot of that symbol. Slots count from 1, and `$accept` begins in slot 0.
    pub slot: u32,
}

#[derive(Default)]
pub struct Construct {
    /// The ways to go on with it, in the grammar's order.
    pub ways: Vec<Unfinished>,
    /// Symbols that could come first, though nothing needs them: a list's next element, or an
    /// optional part. The likeliest is first.
    pub optional: Vec<u32>,
}

pub fn innermost(guide: &Guide, stacks: &mut Stacks, stack: Stack) -> Construct {
    let (mut construct, mut tails) = (Construct::default(), Vec::new());
    let (mut complete, mut earliest) = (Memo::default(), ABSENT);
    let symbol = guide.symbol(stacks.state(stack));
    if symbol >= guide.token_count {
        earliest = stacks.depth(stack);
        complete.add([earliest, symbol, 0], 0);
    }
    // Each entry is a state and a stack. The state replaces that stack's top.
    let mut pending = vec![(stacks.state(stack), stack)];
    while let Some((state, stack)) = pending.pop() {
        for &item in guide.kernel(state) {
            stacks.step();
            let (rule, required) = (guide.rule(item), guide.required(item));
            if guide.is_outermost(rule) {
                construct.ways.push(Unfinished { item, required, under: stack, slot: 0 });
                continue;
            }
            let dot = item - rule.first_item;
            let (under, first) = (stacks.pop(stack, dot), stacks.pop(stack, dot - 1));
            let slot = stacks.depth(first);
            let way = Unfinished { item, required, under, slot };
            if guide.next(required) != ABSENT {
                construct.ways.push(way);
                continue;
            }
            tails.push(way);
            if complete.add([slot, rule.lhs, 0], 0).is_none() {
                earliest = earliest.min(slot);
                pending.extend(guide.goto(stacks.state(under), rule.lhs).map(|next| (next, first)));
            }
        }
    }

    // A list right after a phrase may only hold that phrase's operators, as in `term ('+' term)*`.
    // Any other list is the construct's content.
    let is_content = |way: &Unfinished| {
        let before = guide.symbol(stacks.state(way.under));
        let is_mark = before < guide.token_count && !guide.is(before, role::CLASS);
        way.slot == earliest || is_mark || guide.is(before, role::LIST | role::NULLABLE)
    };
    for way in construct.ways.iter().rev() {
        let rule = guide.rule(way.item);
        let repeats = guide.is(rule.lhs, role::LIST) && guide.next(rule.first_item) == rule.lhs;
        // In `lines: %empty | lines exp ';'`, nothing stands between the elements.
        let next = guide.next(way.required);
        let begins_element = guide.next(way.required + 1) == ABSENT
            || (guide.is(rule.lhs, role::NULLABLE) && !guide.is(next, role::SEPARATOR));
        if repeats && begins_element && next != rule.lhs && is_content(way) {
            construct.optional.push(next);
        }
    }
    let depth = stacks.depth(stack);
    let is_on_top =
        |way: &Unfinished| way.slot + (way.item - guide.rule(way.item).first_item) > depth;
    construct.ways.sort_by_key(|way| way.item);
    for way in construct.ways.iter().filter(|way| is_on_top(way)) {
        let rule = guide.rule(way.item);
        // The list's next element may stand in another rule, as in `entry: lines pair`.
        let follows_list = guide.is(symbol, role::LIST)
            && guide.is(symbol, role::NULLABLE)
            && way.item == rule.first_item + 1
            && rule.lhs != symbol
            && guide.next(way.required) >= guide.token_count;
        // After a comma that may be a trailing one, another element is still likely.
        if follows_list || guide.is(symbol, role::COMMA) {
            let phrases = construct.optional.iter().take_while(|&&it| it >= guide.token_count);
            construct.optional.insert(phrases.count(), guide.next(way.required));
        }
    }
    for way in &tails {
        let (rule, next) = (guide.rule(way.item), guide.next(way.item));
        let follows_mark = is_on_top(way) && guide.is(symbol, role::KEYWORD | role::COMMA);
        if next != ABSENT && (follows_mark || (next == rule.lhs && way.slot == earliest)) {
            construct.optional.insert(0, next);
        }
    }
    if construct.ways.iter().any(|way| way.slot < earliest) {
        construct.ways.retain(|way| way.slot < earliest);
    } else {
        // The complete phrase is all there is of the construct so far, as `a.b` is of `a.b = 1`.
        construct
            .ways
            .retain(|way| way.slot == earliest && !lengthens(guide, stacks, way, &complete));
    }
    for way in &construct.ways {
        construct.optional.extend((way.item..way.required).map(|item| guide.next(item)));
    }
    construct
}

/// Whether finishing `way` can give a phrase that is complete already, as a call gives an expression.
fn lengthens(guide: &Guide, stacks: &Stacks, way: &Unfinished, complete: &Memo) -> bool {
    let (mut symbols, mut done) = (vec![guide.rule(way.item).lhs], 0);
    while let Some(&symbol) = symbols.get(done) {
        if complete.get([way.slot, symbol, 0]).is_some() {
            return true;
        }
        done += 1;
        let after = guide.goto(stacks.state(way.under), symbol);
        for &item in after.map_or(&[][..], |state| guide.kernel(state)) {
            let rule = guide.rule(item);
            let is_whole =
                item == rule.first_item + 1 && guide.next(guide.required(item)) == ABSENT;
            if is_whole && !symbols.contains(&rule.lhs) {
                symbols.push(rule.lhs);
            }
        }
    }
    false
}

/// A token that has opened a construct. The symbol in `slot` is that token, or a phrase that
/// begins with it.
pub struct Open {
    pub token: u32,
    pub slot: u32,
    pub is_phrase: bool,
}

/// The innermost bracket on the stack that `closer` would close.
pub fn open_bracket(
    guide: &Guide,
    stacks: &mut Stacks,
    mut stack: Stack,
    closer: u32,
) -> Option<Open> {
    let mut closed = guide.partner(closer).map(|_| 0)?;
    for slot in (1..=stacks.depth(stack)).rev() {
        stacks.step();
        match guide.symbol(stacks.state(stack)) {
            token if guide.closer_of(token) == Some(closer) && closed == 0 => {
                return Some(Open { token, slot, is_phrase: false });
            }
            token if guide.closer_of(token) == Some(closer) => closed -= 1,
            symbol if symbol == closer => closed += 1,
            _ => {}
        }
        stack = stacks.pop(stack, 1);
    }
    None
}

// only: Repair
/// The innermost bracket or keyword on the stack that is still open, and the token that closes it.
pub fn open_construct(guide: &Guide, stacks: &mut Stacks, mut stack: Stack) -> Option<(u32, Open)> {
    const DEEPEST: usize = 64;
    let (mut closed, mut bound) = (0, ABSENT);
    for slot in (1..=stacks.depth(stack)).rev().take(DEEPEST) {
        let (state, token) = (stacks.state(stack), guide.symbol(stacks.state(stack)));
        // The items of lower slots do not know that a rule has got past its closer.
        for &item in guide.kernel(state).iter().filter(|_| closed == 0 && slot < bound) {
            let rule = guide.rule(item);
            let (dot, required) =
                (item - rule.first_item, rule.first_item.wrapping_add(rule.closer_at));
            if rule.closer_at == ABSENT {
                continue;
            } else if dot > rule.closer_at {
                bound = slot + 1 - dot;
                break;
            }
            let way =
                Unfinished { item, required, under: stacks.pop(stack, dot), slot: slot + 1 - dot };
            if let Some(open) = open_keyword(guide, stacks, way).filter(|_| !in_bracket(guide, way))
            {
                return Some((guide.next(required), open));
            }
        }
        match guide.closer_of(token) {
            Some(closer) if closed == 0 => {
                return Some((closer, Open { token, slot, is_phrase: false }));
            }
            Some(_) => closed -= 1,
            None => closed += usize::from(guide.partner(token).is_some()),
        }
        stacks.step();
        stack = stacks.pop(stack, 1);
    }
    None
}

// only: Repair
/// Whether the item's dot lies between a pair of brackets of its own rule.
fn in_bracket(guide: &Guide, way: Unfinished) -> bool {
    let before = (guide.rule(way.item).first_item..way.item).rev().map(|item| guide.next(item));
    let mut brackets = before.filter(|&it| guide.closer_of(it).or(guide.partner(it)).is_some());
    brackets.next().is_some_and(|last| guide.closer_of(last).is_some())
}

/// The keyword that the required token of `way` would close, in its rule or in the one above.
pub fn open_keyword(guide: &Guide, stacks: &Stacks, way: Unfinished) -> Option<Open> {
    let rule = guide.rule(way.item);
    if way.required - rule.first_item != rule.closer_at {
        return None;
    }
    // The opener of an item's rule, if it has been read. `after` is the slot of the item's next symbol.
    let open = |item: u32, after: u32| {
        let rule = guide.rule(item);
        let back = (item - rule.first_item).checked_sub(rule.opener_at).filter(|&back| back > 0)?;
        let is_phrase = guide.next(item - back) != rule.opener;
        Some(Open { token: rule.opener, slot: after - back, is_phrase })
    };
    if rule.opener != ABSENT {
        return open(way.item, way.slot + (way.item - rule.first_item));
    }
    let above = guide.kernel(stacks.state(way.under)).iter();
    above.filter(|&&item| guide.next(item) == rule.lhs).find_map(|&item| open(item, way.slot))
}
