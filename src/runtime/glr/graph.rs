//! The graph-structured stack (Tomita, "Efficient parsing for natural language", 1986).
//!
//! A vertex is a state at a position in the input, and an edge is a phrase of the forest. The graph
//! sits on top of the LR driver's stack, which is called its *base*. A state of the base becomes a
//! vertex when a reduction first reaches it.
//!
//! As in BRNGLR, a reduction pops one symbol at a time. Reductions by the same rule that meet at a
//! vertex continue as one *item*, so the work is at most cubic.
//!
//! With empty rules, a vertex can gain an edge after an item has passed it. RNGLR (Scott and
//! Johnstone, 2006) avoids that by reducing before a nullable tail, but that would override what
//! precedence says about the tail. Here the item stays at the vertex and crosses the new edge too.
//! Each item crosses each edge exactly once, so no packing is made twice, and a cyclic grammar just
//! gives a cyclic forest.

use super::forest::{Forest, Phrase};
use super::recent::Recent;
use super::tables::{GlrTables, NOTHING};
use alloc::{borrow::Cow, vec, vec::Vec};

/// The position of the top of the base. Positions count down by one for each symbol below it, and
/// up by one for each token shifted after it.
pub const ORIGIN: u32 = 1 << 31;

/// Gives the state at some depth in the base, where the top has depth 0.
pub type Base<'a> = &'a dyn Fn(usize) -> u32;

/// The forest has passed its limit.
pub struct Overgrown;

#[derive(Clone, Copy)]
pub struct Vertex {
    pub state: u32,
    pub position: u32,
    /// The newest edge. The others are linked from it.
    pub(super) edges: u32,
    /// The newest item at this vertex. The index may be stale, which `newest_item` checks.
    items: u32,
    pub(super) is_base: bool,
    /// Whether only one path leads from this vertex down to the base.
    pub(super) is_linear: bool,
}

/// The graph's half of an edge, whose other half is the phrase with the same index. It holds the
/// vertex that the edge leads to, and the next older edge of the vertex that it leaves.
#[derive(Clone, Copy)]
pub(super) struct Link {
    pub below: u32,
    pub older: u32,
}

/// A reduction that has come down to `vertex`, and has `left` symbols still to pop.
#[derive(Clone, Copy)]
struct Item {
    vertex: u32,
    /// The rule. If `left` is 0, it is the rule's left side instead: such an item only serves to
    /// look up the edge for that symbol. The newest edge of a vertex needs no such item.
    key: u32,
    left: u32,
    /// The phrase for the symbols that it has popped so far.
    phrase: u32,
    older: u32,
}

/// The sizes of the graph just after the last shift, to which it can be rewound.
#[derive(Clone, Copy, Default)]
struct Mark {
    vertices: usize,
    phrases: usize,
    packings: usize,
    tops: usize,
    floor: u32,
}

#[derive(Clone, Default)]
pub struct Graph {
    pub forest: Forest,
    pub(super) vertices: Vec<Vertex>,
    pub(super) links: Vec<Link>,
    /// The deepest state of the base that has become a vertex so far.
    pub(super) floor: u32,
    pub(super) position: u32,
    /// The vertices at `position`, and whether each has taken its actions.
    pub(super) tops: Vec<(u32, bool)>,
    /// For each state, its vertex among the tops. An entry may be stale, which `top_for` checks.
    places: Vec<u32>,
    /// The items at this position. The first `started` have crossed the edges that they found.
    items: Vec<Item>,
    started: usize,
    /// Items that have been started, each with an edge that its vertex gained afterwards.
    late: Vec<(u32, u32)>,
    /// The lookahead of the reductions since the last shift, if any of them needed one.
    token: Option<u32>,
    /// The pending shifts: each is a vertex and the state that it shifts to.
    shifts: Vec<(u32, u32)>,
    /// Whether a reduction has given some vertex a second edge since the last shift.
    pub(super) has_forked: bool,
    mark: Mark,
    recent: Recent,
    /// Scratch space for dropping losers, kept so that it is allocated only once.
    pub(super) rivals: Vec<u32>,
    /// The limit on the entries in the forest plus the `spent` ones, which have been swept out.
    limit: usize,
    pub(super) spent: usize,
    /// The position and the size of the forest after the last sweep.
    pub(super) swept_at: u32,
    pub(super) swept_size: usize,
}

impl Graph {
    /// Empties the graph, and puts it on a base that has `state` on top. The forest may grow to
    /// `limit` entries.
    pub fn restart(&mut self, tables: &GlrTables, state: u32, limit: usize) {
        self.mark = Mark::default();
        self.truncate();
        self.places.resize(tables.state_count(), 0);
        self.recent.prepare(tables);
        (self.spent, self.swept_at, self.swept_size) = (0, ORIGIN, 0);
        (self.position, self.limit) = (ORIGIN, limit.min(ORIGIN as usize / 2));
        self.floor = self.new_vertex(state, ORIGIN, true);
        self.tops.push((self.floor, false));
        self.set_mark();
    }

    /// Makes every reduction that `token` allows. Without a token, it makes those that need no
    /// lookahead. Reductions that were made for a different token are undone first.
    pub fn reduce(
        &mut self,
        tables: &GlrTables,
        base: Base,
        token: Option<u32>,
    ) -> Result<(), Overgrown> {
        if self.token.is_some() && self.token != token {
            self.rewind();
        }
        self.token = token;
        let mut next = 0;
        while let Some(&(vertex, has_acted)) = self.tops.get(next) {
            let state = self.vertex(vertex).state;
            if !has_acted && (token.is_some() || tables.is_eager(state)) {
                self.tops[next].1 = true;
                let actions = self.recent.actions(tables, state, token.unwrap_or(NOTHING));
                if actions.shift != NOTHING {
                    self.shifts.push((vertex, actions.shift));
                }
                for rule in (0..).map_while(|index| tables.nth_reduction(actions, index)) {
                    match tables.rule(rule).len {
                        0 => self.complete(tables, vertex, rule, NOTHING, NOTHING),
                        len => self.add_item(vertex, rule, len, NOTHING),
                    }
                }
                self.drain(tables, base)?;
            }
            next += 1;
        }
        if self.has_forked {
            self.find_linear();
        }
        Ok(())
    }

    /// Whether any stack takes the token that [`Self::reduce`] was given.
    #[inline]
    pub fn can_shift(&self) -> bool {
        !self.shifts.is_empty()
    }

    /// Shifts the token that [`Self::reduce`] was given, if any stack takes it.
    pub fn shift(&mut self) -> bool {
        if !self.can_shift() {
            return false;
        }
        self.position += 1;
        self.tops.clear();
        for index in 0..self.shifts.len() {
            let (below, state) = self.shifts[index];
            let top = self.top_for(state);
            self.new_edge(top, below);
        }
        self.shifts.clear();
        self.items.clear();
        (self.started, self.has_forked, self.token) = (0, false, None);
        self.set_mark();
        true
    }

    /// Whether any stack would shift `token`. It undoes all reductions since the last shift.
    pub fn takes(&mut self, tables: &GlrTables, base: Base, token: u32) -> bool {
        self.rewind();
        self.reduce(tables, base, Some(token)).is_ok() && !self.shifts.is_empty()
    }

    /// Whether every stack rejects `token`. If some stack takes it, the token is likely to come
    /// next, so its reductions are kept.
    pub fn refuses(&mut self, tables: &GlrTables, base: Base, token: u32) -> bool {
        let is_done = self.reduce(tables, base, Some(token)).is_ok();
        let refuses = is_done && !self.can_shift();
        if refuses || !is_done {
            self.rewind();
        }
        refuses
    }

    /// This graph without the reductions since the last shift. It is cloned if there are any.
    pub fn rewound(&self) -> Cow<'_, Self> {
        let mut graph = Cow::Borrowed(self);
        if self.tops.iter().any(|&(_, has_acted)| has_acted) {
            graph.to_mut().rewind();
        }
        graph
    }

    /// Undoes all reductions since the last shift.
    pub fn rewind(&mut self) {
        self.truncate();
        self.vertices[self.floor as usize].edges = NOTHING;
    }

    #[inline]
    pub fn vertex(&self, vertex: u32) -> Vertex {
        self.vertices[vertex as usize]
    }

    /// The vertices at the present position.
    pub fn tops(&self) -> impl Iterator<Item = u32> + '_ {
        self.tops.iter().map(|top| top.0)
    }

    /// The top of the only stack that waits for a token, if there is just one.
    #[inline]
    pub fn sole_top(&self) -> Option<u32> {
        let mut waiting = self.tops.iter().filter(|top| !top.1);
        let &(top, _) = waiting.next()?;
        (waiting.next().is_none() && self.vertex(top).is_linear).then_some(top)
    }

    /// The vertex that the newest edge of `top` leads to.
    pub fn under(&self, top: u32) -> u32 {
        self.links[self.vertex(top).edges as usize].below
    }

    /// The phrases of the oldest path from `top` down to the base.
    pub fn path(&self, top: u32) -> impl Iterator<Item = u32> + '_ {
        let oldest = |vertex: u32| match self.vertex(vertex).is_base {
            true => None,
            false => self.edges(vertex).last(),
        };
        core::iter::successors(oldest(top), move |&edge| oldest(self.links[edge as usize].below))
    }

    /// Up to `most` stacks, each as its top vertex and its phrases from the top down. The oldest
    /// stack under each top comes first. Then come the stacks that branch off from an earlier one.
    pub fn stacks(&self, most: usize) -> Vec<(u32, Vec<u32>)> {
        let below = |edge: u32| self.below(edge);
        let mut found =
            Vec::from_iter(self.tops().take(most).map(|top| (top, Vec::from_iter(self.path(top)))));
        // For each stack, the number of edges at its top whose alternatives are already covered.
        let (mut settled, mut done) = (vec![0; found.len()], 0);
        while done < found.len() && found.len() < most {
            let (top, path) = found[done].clone();
            for at in settled[done]..path.len() {
                let vertex = if at == 0 { top } else { below(path[at - 1]) };
                let leads_down =
                    |&edge: &u32| below(edge) < vertex || self.vertex(below(edge)).is_base;
                for edge in self
                    .edges(vertex)
                    .filter(|&edge| edge != path[at])
                    .filter(leads_down)
                    .take(most - found.len())
                {
                    let phrases =
                        path[..at].iter().copied().chain([edge]).chain(self.path(below(edge)));
                    found.push((top, phrases.collect()));
                    settled.push(at + 1);
                }
            }
            done += 1;
        }
        found
    }

    /// Removes edges until `path`, one of the [`Self::stacks`], is the only stack under `vertex`.
    pub fn keep_only(&mut self, mut vertex: u32, path: &[u32]) {
        for &edge in path {
            self.set_edges(vertex, &[edge]);
            vertex = self.below(edge);
        }
    }

    /// The latest vertex that is on a live stack, is not in the base, and has a `wanted` state.
    pub fn latest(&self, wanted: impl Fn(u32) -> bool) -> Option<u32> {
        let fits = |&index: &u32| !self.vertex(index).is_base && wanted(self.vertex(index).state);
        self.live_vertices().into_iter().filter(fits).max()
    }

    /// The tops, and all vertices that can be reached from them.
    pub(super) fn live_vertices(&self) -> Vec<u32> {
        let (mut seen, mut live) = (vec![false; self.vertices.len()], Vec::new());
        let mut pending: Vec<u32> = self.tops().collect();
        while let Some(vertex) = pending.pop() {
            if !core::mem::replace(&mut seen[vertex as usize], true) {
                live.push(vertex);
                pending.extend(self.edges(vertex).map(|edge| self.below(edge)));
            }
        }
        live
    }

    #[inline(always)]
    pub(super) fn below(&self, edge: u32) -> u32 {
        self.links[edge as usize].below
    }

    #[inline]
    pub(super) fn only_edge(&self, vertex: u32) -> Option<u32> {
        let edge = self.vertex(vertex).edges;
        self.links.get(edge as usize).filter(|link| link.older == NOTHING).map(|_| edge)
    }

    /// Keeps only these edges of the vertex. They are given oldest first.
    pub(super) fn set_edges(&mut self, vertex: u32, edges: &[u32]) {
        let mut newest = NOTHING;
        for &edge in edges {
            self.links[edge as usize].older = core::mem::replace(&mut newest, edge);
        }
        self.vertices[vertex as usize].edges = newest;
    }

    /// The edges of a vertex, newest first.
    #[inline]
    pub(super) fn edges(&self, vertex: u32) -> impl Iterator<Item = u32> + '_ {
        let real = |edge: u32| (edge != NOTHING).then_some(edge);
        let older = move |&edge: &u32| real(self.links[edge as usize].older);
        core::iter::successors(real(self.vertex(vertex).edges), older)
    }

    /// Lets every item cross every edge of its vertex.
    #[inline(always)]
    fn drain(&mut self, tables: &GlrTables, base: Base) -> Result<(), Overgrown> {
        while self.forest.size() + self.spent <= self.limit {
            if let Some((item, edge)) = self.late.pop() {
                self.cross(tables, item as usize, edge);
                continue;
            }
            let item = self.started;
            let Some(&Item { vertex, left, .. }) = self.items.get(item) else { return Ok(()) };
            self.started += 1;
            if left == 0 {
                continue;
            }
            if vertex == self.floor {
                let position = self.vertex(self.floor).position - 1;
                self.floor = self.new_vertex(base((ORIGIN - position) as usize), position, true);
                self.new_edge(vertex, self.floor);
            }
            let mut edge = self.vertex(vertex).edges;
            while edge != NOTHING {
                self.cross(tables, item, edge);
                edge = self.links[edge as usize].older;
            }
        }
        Err(Overgrown)
    }

    #[inline(always)]
    fn cross(&mut self, tables: &GlrTables, item: usize, edge: u32) {
        let Item { key: rule, left, phrase: popped, .. } = self.items[item];
        let (below, left) = (self.links[edge as usize].below, left - 1);
        if left == 0 {
            return self.complete(tables, below, rule, edge, popped);
        }
        // Only one edge for the rule's last symbol can end at `below`, so no tail is needed.
        if popped == NOTHING {
            return self.add_item(below, rule, left, edge);
        }
        let tail = self.find(below, rule, left).unwrap_or_else(|| {
            let tail = self.new_phrase(NOTHING, below, self.position, NOTHING);
            self.add_item(below, rule, left, tail);
            tail
        });
        self.forest.pack(tail, rule, edge, popped);
    }

    /// Ends a reduction that has popped all its symbols, down to `below`.
    #[inline(always)]
    fn complete(&mut self, tables: &GlrTables, below: u32, rule: u32, first: u32, rest: u32) {
        let lhs = tables.rule(rule).lhs;
        let state = self.recent.goto(tables, self.vertex(below).state, lhs);
        let top = self.top_for(state);
        let edge = match self.vertex(top).edges {
            NOTHING => self.new_edge(top, below),
            newest if self.below(newest) == below => newest,
            _ => self.find(below, lhs, 0).unwrap_or_else(|| self.fork(top, below, lhs)),
        };
        self.forest.pack(edge, rule, first, rest);
    }

    /// Gives `top` one more edge, which the items that have passed it must cross too.
    fn fork(&mut self, top: u32, below: u32, lhs: u32) -> u32 {
        let older = self.vertex(top).edges;
        self.add_item(self.below(older), lhs, 0, older);
        let edge = self.new_edge(top, below);
        let mut index = self.newest_item(top);
        while let Some(item) = self.items.get(index as usize) {
            if item.left > 0 && (index as usize) < self.started {
                self.late.push((index, edge));
            }
            index = item.older;
        }
        self.has_forked = true;
        edge
    }

    /// The phrase of the item at `vertex` with this `key` and `left`, if there is one.
    #[inline(always)]
    fn find(&self, vertex: u32, key: u32, left: u32) -> Option<u32> {
        let mut item = self.items.get(self.newest_item(vertex) as usize)?;
        while (item.key, item.left) != (key, left) {
            item = self.items.get(item.older as usize)?;
        }
        Some(item.phrase)
    }

    #[inline(always)]
    fn newest_item(&self, vertex: u32) -> u32 {
        let index = self.vertex(vertex).items;
        match self.items.get(index as usize) {
            Some(item) if item.vertex == vertex => index,
            _ => NOTHING,
        }
    }

    #[inline(always)]
    fn add_item(&mut self, vertex: u32, key: u32, left: u32, phrase: u32) {
        let older = self.newest_item(vertex);
        self.vertices[vertex as usize].items = self.items.len() as u32;
        self.items.push(Item { vertex, key, left, phrase, older });
    }

    /// Finds or creates the vertex for `state` at the current position. The top of the base is
    /// never returned, since it must not gain an edge.
    #[inline(always)]
    fn top_for(&mut self, state: u32) -> u32 {
        let known = self.places[state as usize];
        let is_top = |it: &Vertex| it.state == state && it.position == self.position && !it.is_base;
        if self.vertices.get(known as usize).is_some_and(is_top) {
            return known;
        }
        let top = self.new_vertex(state, self.position, false);
        self.places[state as usize] = top;
        self.tops.push((top, false));
        top
    }

    #[inline(always)]
    fn new_vertex(&mut self, state: u32, position: u32, is_base: bool) -> u32 {
        let (edges, items) = (NOTHING, NOTHING);
        self.vertices.push(Vertex { state, position, edges, items, is_base, is_linear: is_base });
        self.vertices.len() as u32 - 1
    }

    #[inline(always)]
    fn new_edge(&mut self, above: u32, below: u32) -> u32 {
        let Vertex { state, position, edges, .. } = self.vertex(above);
        let edge = self.new_phrase(state, below, position, edges);
        let is_linear = edges == NOTHING && self.vertex(below).is_linear;
        let above = &mut self.vertices[above as usize];
        (above.edges, above.is_linear) = (edge, is_linear);
        edge
    }

    #[inline(always)]
    fn new_phrase(&mut self, state: u32, below: u32, end: u32, older: u32) -> u32 {
        let start = self.vertex(below).position;
        self.forest.phrases.push(Phrase { state, start, end, packings: NOTHING });
        self.links.push(Link { below, older });
        self.links.len() as u32 - 1
    }

    /// Recomputes `is_linear` for the tops. A vertex's first edge leads to an older vertex, so one
    /// pass in order is enough. That may not hold after a loser has been dropped. Then a linear
    /// vertex can be missed, which only delays the end of the split.
    pub(super) fn find_linear(&mut self) {
        for &(top, _) in &self.tops {
            let vertex = self.vertices[top as usize];
            if !vertex.is_base {
                let Link { below, older } = self.links[vertex.edges as usize];
                self.vertices[top as usize].is_linear =
                    older == NOTHING && self.vertices[below as usize].is_linear;
            }
        }
    }

    pub(super) fn set_mark(&mut self) {
        self.mark = Mark {
            vertices: self.vertices.len(),
            phrases: self.links.len(),
            packings: self.forest.packings.len(),
            tops: self.tops.len(),
            floor: self.floor,
        };
    }

    /// Goes back to the mark. Truncating is enough, because a reduction never adds an edge or a
    /// packing to anything that a shift has made.
    fn truncate(&mut self) {
        self.vertices.truncate(self.mark.vertices);
        self.links.truncate(self.mark.phrases);
        self.forest.phrases.truncate(self.mark.phrases);
        self.forest.packings.truncate(self.mark.packings);
        self.forest.is_settled.truncate(self.mark.phrases);
        self.tops.truncate(self.mark.tops);
        self.tops.iter_mut().for_each(|top| top.1 = false);
        (self.floor, self.started, self.has_forked) = (self.mark.floor, 0, false);
        self.token = None;
        self.items.clear();
        self.late.clear();
        self.shifts.clear();
    }
}
