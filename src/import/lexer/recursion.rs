//! Lexer rules that use themselves, which no regular expression can.
//!
//! There are three ways out, of which only the last loses anything. A rule that ends in itself is a
//! loop. A token that balances an opener and a closer is `%nested`. Any other rule is copied for
//! each level of nesting, up to some depth.

use super::pattern::{Definitions, Pattern};
use crate::import::syntax::{Count, Member, Repeat};
use crate::support::digraph::Relation;
use crate::support::hash::HashMap;

const MAX_LEVELS: usize = 8;
/// Where a lazy loop holds the recursion, each level multiplies the states of the DFA.
const MAX_LAZY_LEVELS: usize = 3;
/// Fewer levels are written where these would have more parts than this.
const MAX_UNROLLED_SIZE: usize = 1_000;

/// `A: x A | y` becomes `x* y`, and `A: x A?` becomes `x* x`.
pub fn tail_as_loop(name: &str, pattern: Pattern) -> Pattern {
    let own = Pattern::Named(name.into());
    let (mut again, mut last) = (Vec::new(), Vec::new());
    for choice in pattern.choices() {
        let Some((end, front)) = choice.parts().split_last() else {
            last.push(Pattern::EMPTY);
            continue;
        };
        let front = Pattern::sequence(front.to_vec());
        match end {
            _ if *end == own => again.push(front),
            Pattern::Repeat(inner, Repeat { count: Count::Optional, .. }) if **inner == own => {
                again.push(front.clone());
                last.push(front);
            }
            _ => last.push(choice.clone()),
        }
    }
    if again.is_empty() {
        return pattern;
    }
    Pattern::sequence([Pattern::choice(again).greedy(Count::Any), Pattern::choice(last)])
}

/// The opener and the closer, if the rule `name` takes any text in which these are balanced.
pub fn nested(name: &str, definitions: &Definitions) -> Option<[String; 2]> {
    let pattern = definitions[name].with_names(&|other| match &definitions[other] {
        simple @ (Pattern::Literal(_) | Pattern::Set { .. }) => simple.clone(),
        _ => Pattern::Named(other.into()),
    });
    let [Pattern::Literal(opener), inside @ .., Pattern::Literal(closer)] = pattern.parts() else {
        return None;
    };
    let is_mark = |c: char| opener.contains(c) || closer.contains(c);
    let (mut takes_itself, mut takes_text) = (false, false);
    for part in inside.iter().flat_map(Pattern::descendants) {
        let is_plain = match part {
            Pattern::Named(other) => other == name,
            Pattern::Literal(text) => text.chars().all(is_mark),
            Pattern::Set { members, .. } => members
                .iter()
                .all(|it| matches!(*it, Member::Range(low, high) if (low..=high).all(is_mark))),
            _ => true,
        };
        if !is_plain {
            return None;
        }
        takes_itself |= matches!(part, Pattern::Named(_));
        takes_text |= matches!(part, Pattern::Set { is_negated: true, .. });
    }
    let is_loop = |part: &Pattern| matches!(part, Pattern::Repeat(_, it) if it.count == Count::Any);
    let can_nest = !opener.starts_with(closer) && !format!("{opener}{closer}").contains('\0');
    (takes_itself && takes_text && can_nest && inside.iter().all(is_loop))
        .then(|| [opener.clone(), closer.clone()])
}

/// The groups of rules that use each other, each after those that it uses. Most are one rule.
pub fn components(definitions: &Definitions) -> Vec<Vec<String>> {
    let mut edges = Vec::new();
    for (from, pattern) in definitions.values().enumerate() {
        let used = pattern.names().filter_map(|name| definitions.get_index_of(name));
        edges.extend(used.map(|to| (from as u32, to as u32)));
    }
    let names = Vec::from_iter(definitions.keys());
    let mut components = Vec::new();
    let roots = &mut (0..names.len() as u32);
    Relation::new(names.len(), &edges).components(roots, &mut |members| {
        let mut members = members.to_vec();
        members.sort_unstable();
        components.push(members.iter().map(|&index| names[index as usize].clone()).collect());
    });
    components
}

/// Replaces rules that use each other by copies that do not: `A` uses `A_2`, and so on. Gives the
/// number of levels.
pub fn unroll(members: &[String], definitions: &mut Definitions) -> usize {
    let mut separator = String::from("_");
    let is_taken = |separator: &str| {
        let mut copies = members.iter().flat_map(|it| (2..=MAX_LEVELS).map(move |n| (it, n)));
        copies.any(|(name, level)| definitions.contains_key(&format!("{name}{separator}{level}")))
    };
    while is_taken(&separator) {
        separator.push('_');
    }
    let copies = |levels| copies(members, levels, &separator, definitions);
    let recurs_lazily = |part: &Pattern| {
        matches!(part, Pattern::Repeat(_, repeat) if repeat.is_lazy)
            && part.names().any(|name| members.iter().any(|member| member == name))
    };
    let is_lazy = members.iter().any(|name| definitions[name].descendants().any(recurs_lazily));
    let most = if is_lazy { MAX_LAZY_LEVELS } else { MAX_LEVELS };
    let levels = (2..=most).rfind(|&levels| copies(levels).1 <= MAX_UNROLLED_SIZE);
    let levels = levels.unwrap_or(2);
    let copies = copies(levels).0;
    definitions.extend(copies);
    levels
}

/// The copies, the innermost first, and the size of the largest when it is written out.
fn copies(
    members: &[String],
    levels: usize,
    separator: &str,
    definitions: &Definitions,
) -> (Definitions, usize) {
    let copy_name = |name: &str, level: usize| match level {
        1 => name.to_owned(),
        _ => format!("{name}{separator}{level}"),
    };
    let (mut copies, mut sizes) = (Definitions::default(), HashMap::<String, usize>::default());
    for level in (1..=levels).rev() {
        for (index, name) in members.iter().enumerate().rev() {
            let copy = definitions[name].with_names(&|used| {
                let Some(other) = members.iter().position(|it| it == used) else {
                    return Pattern::Named(used.into());
                };
                // Each cycle has a step to a rule that is not later, which leads one level down.
                let used = copy_name(used, level + usize::from(other <= index));
                match copies.get(&used) {
                    Some(copy) if *copy != Pattern::NEVER => Pattern::Named(used),
                    _ => Pattern::NEVER,
                }
            });
            let inner = copy.names().filter_map(|used| sizes.get(used));
            let size = inner.fold(copy.descendants().count(), |sum, &it| sum.saturating_add(it));
            sizes.insert(copy_name(name, level), size);
            copies.insert(copy_name(name, level), copy);
        }
    }
    (copies, sizes.into_values().max().unwrap_or(0))
}
