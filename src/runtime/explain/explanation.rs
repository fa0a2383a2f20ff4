//! Chooses what a syntax error's message names: at most three expected things, and the opening
//! token that is still unclosed.

use super::super::span::Span;
use super::Scene;
use super::guide::{Guide, LAST, role};
use super::stacks::{Stack, Stacks};
use super::unfinished::{innermost, open_bracket, open_keyword};
use alloc::{vec, vec::Vec};

pub const MOST_NAMED: usize = 3;

/// If a name is expected together with more keywords than this, those are assumed to be unreserved
/// keywords that can be used as names.
const MOST_KEYWORDS: usize = 40;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Explanation {
    /// The tokens and nonterminals that the message names. If there is an opener, the last of them
    /// closes it.
    pub named: Vec<u32>,
    /// How many other symbols would also be valid.
    pub others: usize,
    pub opener: Option<Opener>,
    /// Where the token before the wrong one ends, if a token that is named seems to be missing there.
    pub gap: Option<usize>,
    /// The work that it took.
    pub steps: usize,
}

/// A token that has opened a construct.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Opener {
    pub token: u32,
    pub span: Span,
    /// Whether `span` covers a whole nonterminal that begins with the token.
    pub is_phrase: bool,
}

/// What the innermost unfinished construct of each stack needs next.
#[derive(Default)]
struct Wants {
    required: Vec<u32>,
    /// Optional symbols that could come before the required ones.
    optional: Vec<u32>,
    /// A token that would close it.
    closing: Option<(u32, Opener)>,
}

struct Explainer<'s, 'a> {
    scene: &'s Scene<'a>,
    stacks: &'s mut Stacks<'a>,
    tops: &'s [Stack],
    expected: &'s [u32],
    found: u32,
}

pub(super) fn explain<'a>(
    scene: &Scene<'a>,
    stacks: &mut Stacks<'a>,
    tops: &[Stack],
    expected: &[u32],
    found: u32,
) -> Explanation {
    let (guide, mut explainer) = (scene.guide, Explainer { scene, stacks, tops, expected, found });
    let Wants { required, optional, mut closing } = explainer.wants();
    let mut named = explainer.name(&required);
    let closer = closing.map(|closing| closing.0);
    // Inside brackets, a keyword that would not help begins a rare clause, as `for` does in `f(a`.
    if closer.is_some_and(|closer| guide.partner(closer).is_some()) {
        named.retain(|&it| !guide.is(it, role::KEYWORD) || explainer.lets_in(it));
    }

    let is_wanted = |&token: &u32| guide.is(token, role::SEPARATOR) && explainer.lets_in(token);
    let separators = expected.iter().copied().filter(is_wanted);
    let separator = separators.min_by_key(|&token| !guide.is(token, role::COMMA));
    // Optional symbols are worth naming only if the unexpected token does not suggest that the
    // construct has ended.
    if !explainer.belongs_outside(closer) {
        let others = explainer.briefly(&optional, MOST_NAMED.saturating_sub(named.len()));
        let is_phrase = others.iter().any(|&symbol| symbol >= guide.token_count);
        named = match (separator, closer) {
            _ if is_phrase => distinct(guide, [others, named].concat()),
            // In a list, the other ways to go on are rare beside these two.
            (Some(separator), Some(closer)) if guide.partner(closer).is_some() => {
                vec![separator, closer]
            }
            _ if named.len() >= MOST_NAMED => named,
            (Some(separator), _) => distinct(guide, [vec![separator], named].concat()),
            (None, _) => distinct(guide, [others, named].concat()),
        };
        // Stray punctuation in a block says nothing about where the block should end.
        if is_phrase && !guide.is(found, role::KEYWORD) {
            closing = closing.filter(|closing| !guide.is(closing.0, role::KEYWORD));
        }
    }

    let others = named.len().saturating_sub(MOST_NAMED);
    if others > 0 {
        let is_likely = |symbol| Some(symbol) == closer || symbol >= guide.token_count;
        let (likely, rest): (Vec<u32>, Vec<u32>) =
            named.iter().partition(|&&symbol| is_likely(symbol) || explainer.lets_in(symbol));
        // Three of many tokens that are all as unlikely would only mislead.
        if likely.is_empty() && others > MOST_NAMED {
            return Explanation::default();
        }
        named = likely.into_iter().chain(rest).take(MOST_NAMED).collect();
    }
    if let Some(at) = named.iter().position(|&symbol| Some(symbol) == closer || symbol == LAST) {
        named[at..].rotate_left(1);
    }
    let closing = closing.filter(|closing| others == 0 && named.last() == Some(&closing.0));
    let mut explanation =
        Explanation { named, others, opener: closing.map(|it| it.1), ..Explanation::default() };
    let mut tokens = explanation.named.iter().copied();
    if tokens.any(|it| explanation.may_end_line(guide, it) && explainer.lets_in(it)) {
        explanation.gap = scene.end();
    }
    explanation
}

impl Explanation {
    /// Whether `symbol` is a token that belongs right after the one before it, as `;` and `then` do.
    /// A closer often has a line of its own, and the message points to its opener.
    pub fn may_end_line(&self, guide: &Guide, symbol: u32) -> bool {
        let is_closer = self.opener.is_some() && self.named.last() == Some(&symbol);
        let is_fixed = symbol < guide.token_count && !guide.is(symbol, role::CLASS);
        self.named.contains(&symbol) && is_fixed && symbol != LAST && !is_closer
    }
}

impl Explainer<'_, '_> {
    fn wants(&mut self) -> Wants {
        let (guide, mut wants) = (self.scene.guide, Wants::default());
        for (branch, &top) in self.tops.iter().enumerate() {
            let construct = innermost(guide, self.stacks, top);
            for &way in &construct.ways {
                let symbol = guide.wanted(way.required);
                if !wants.required.contains(&symbol) {
                    wants.required.push(symbol);
                }
                for closer in self.mentions(symbol) {
                    let open = match guide.partner(closer) {
                        _ if wants.closing.is_some() => break,
                        Some(_) => open_bracket(guide, self.stacks, top, closer),
                        None => open_keyword(guide, self.stacks, way),
                    };
                    let Some(open) = open else { continue };
                    // A token that a repair has inserted is not in the text, so the message cannot
                    // point at it.
                    let span = self.scene.span(branch, open.slot as usize);
                    let opener = Opener { token: open.token, span, is_phrase: open.is_phrase };
                    wants.closing = (span.start != span.end).then_some((closer, opener));
                }
            }
            wants.optional.extend(construct.optional);
        }
        wants
    }

    /// The symbols that a message names for `symbol`, leaving out those that precedence has ruled
    /// out.
    fn mentions(&self, symbol: u32) -> Vec<u32> {
        let guide = self.scene.guide;
        let is_possible =
            |&symbol: &u32| self.expected.iter().any(|&token| guide.begins_with(symbol, token));
        let mut named = Vec::new();
        for mention in guide.mentions(symbol).iter().copied().filter(is_possible) {
            if !guide.words[mention as usize].is_empty() {
                named.push(mention);
                continue;
            }
            // Where a name fits, keywords that do too are most likely taken as names.
            let tokens = self.expected.iter().copied().filter(|&it| guide.begins_with(mention, it));
            let has_name = tokens.clone().any(|token| guide.is(token, role::NAME));
            let is_many = tokens.clone().count() > MOST_KEYWORDS;
            named
                .extend(tokens.filter(|&it| !(has_name && is_many && guide.is(it, role::KEYWORD))));
        }
        named
    }

    /// Names the first of `symbols` that can be named by at most `room` things.
    ///
    /// A keyword may begin a clause that is seldom used. So it is named only if the token found
    /// would fit after it, or if hardly anything else could come.
    fn briefly(&mut self, symbols: &[u32], room: usize) -> Vec<u32> {
        let guide = self.scene.guide;
        for &symbol in symbols.iter().filter(|_| room > 0) {
            let mut mentions = self.mentions(symbol);
            let (is_few, is_all) = (mentions.len() <= room, self.expected.len() < MOST_NAMED);
            mentions.retain(|&it| is_all || !guide.is(it, role::KEYWORD) || self.lets_in(it));
            match mentions.iter().find(|&&part| part >= guide.token_count) {
                Some(&phrase) => return vec![phrase],
                None if mentions.is_empty() => {}
                None if is_few => return mentions,
                None if guide.words[symbol as usize].is_empty() => {}
                None => return vec![symbol],
            }
        }
        Vec::new()
    }

    /// Lists what the symbols can begin with, if that list is short. Otherwise it uses the symbols'
    /// own names.
    fn name(&self, required: &[u32]) -> Vec<u32> {
        let (guide, mut long, mut short) = (self.scene.guide, Vec::new(), Vec::new());
        for &symbol in required {
            let mentions = self.mentions(symbol);
            let has_name = mentions.len() > 1 && !guide.words[symbol as usize].is_empty();
            long.extend(&mentions);
            short.extend(if has_name { vec![symbol] } else { mentions });
        }
        match distinct(guide, long) {
            long if long.is_empty() => self.expected.to_vec(),
            long if long.len() <= MOST_NAMED => long,
            _ => distinct(guide, short),
        }
    }

    /// Whether the token found would fit after `token`.
    fn lets_in(&mut self, token: u32) -> bool {
        let (mut after, spare) = (self.tops.to_vec(), &mut Vec::new());
        self.stacks.advance(&mut after, token, spare);
        after.retain(|&stack| stack != Stack::ACCEPTED);
        self.stacks.advance(&mut after, self.found, spare);
        !after.is_empty()
    }

    /// Whether the token found closes an outer construct, or the input.
    fn belongs_outside(&mut self, closer: Option<u32>) -> bool {
        let (guide, found) = (self.scene.guide, self.found);
        let closes_bracket =
            self.tops.iter().any(|&top| open_bracket(guide, self.stacks, top, found).is_some());
        found == LAST
            || match closer.filter(|&closer| guide.is(closer, role::KEYWORD)) {
                Some(keyword) => {
                    (closes_bracket || guide.is(found, role::KEYWORD)) && self.lets_in(keyword)
                }
                None => closes_bracket,
            }
    }
}

/// Removes each symbol whose first tokens are all covered by another symbol, or that is described
/// in the same words as another.
fn distinct(guide: &Guide, symbols: Vec<u32>) -> Vec<u32> {
    let covers = |wide: u32, narrow: u32| {
        if narrow < guide.token_count {
            return guide.begins_with(wide, narrow);
        }
        let is_covered =
            |token| guide.begins_with(wide, token) || !guide.begins_with(narrow, token);
        wide >= guide.token_count && (0..guide.token_count).all(is_covered)
    };
    let mut kept: Vec<u32> = Vec::new();
    for symbol in symbols {
        let words = |symbol: u32| guide.words[symbol as usize];
        if !kept.iter().any(|&other| covers(other, symbol) || words(other) == words(symbol)) {
            kept.retain(|&other| !covers(symbol, other));
            kept.push(symbol);
        }
    }
    kept
}
