//! Places tokens on lines, with the comments between them.
//!
//! The invariant: each choice of white space depends only on facts that formatting preserves, such
//! as whether a comment starts its line. So formatting a second time changes nothing.

use crate::diagnostics::Edit;
use crate::frontend::yacc::{Kind, Node, Token, Tree};
use std::ops::Range;

const WIDTH: usize = 100;
/// Aligned actions start at a multiple of this, so that a small change seldom moves them all.
const STEP: usize = 4;
/// A line that is longer does not push its neighbours' comments aside.
const LONGEST_ALIGNED: usize = 72;
const TAB: usize = 8;

/// What goes before a token. A comment there may force a new line.
#[derive(Clone, Copy)]
pub enum Gap {
    None,
    Space,
    /// A space, or a new line if the file has one there.
    AsWritten,
    /// The same, and also a new line if so many columns would not fit.
    Fill(usize),
    /// The last action of a rule, if it is on one line.
    Action,
    /// The gap that suits this block of several lines: see [`Printer::before_block`].
    Block(Token),
    NextLine,
    /// A new line, after a blank one if the file has any.
    Line,
    /// A blank line, in front of any comments that lead up to the token.
    Paragraph,
}

struct Placed {
    /// The white space before it.
    space: String,
    /// Empty for an added `;`, and for the end.
    range: Range<usize>,
    kind: Kind,
}

/// A last action that waits for its column.
struct Pending {
    index: usize,
    /// Where the text before it ends.
    column: usize,
}

pub struct Printer<'a> {
    tree: &'a Tree,
    text: &'a str,
    /// The index of the first token that has not been passed.
    next: usize,
    placed: Vec<Placed>,
    column: usize,
    /// The indentation of the current line.
    indent: usize,
    /// The kind of the last thing placed.
    last: Kind,
    /// Whether the last thing placed opens a right side, so that even a comment joins its line.
    is_after_opener: bool,
    /// Whether the last thing placed is a comment that takes the rest of its line.
    is_line_full: bool,
    actions: Vec<Pending>,
    /// Whether the line holds one of the `actions`, so that `column` is not final.
    is_after_action: bool,
}

impl<'a> Printer<'a> {
    pub fn new(tree: &'a Tree, text: &'a str) -> Self {
        Self {
            tree,
            text,
            next: 0,
            placed: Vec::new(),
            column: 0,
            indent: 0,
            last: Kind::End,
            is_after_opener: false,
            is_line_full: false,
            actions: Vec::new(),
            is_after_action: false,
        }
    }

    pub fn is_tall(&self, token: Token) -> bool {
        self.text[token.range()].contains('\n')
    }

    /// About the columns that a node takes on one line, however it is spaced now.
    pub fn flat_width(&self, node: Node) -> usize {
        let widths = node.all_tokens().iter().map(|token| match token.kind {
            Kind::Space | Kind::Comment | Kind::StrayComma => 0,
            Kind::Mark(b'|') => 2,
            Kind::Mark(_) => 1,
            _ => 1 + advance(0, self.text[token.range()].lines().next().unwrap_or_default()),
        });
        widths.sum::<usize>().saturating_sub(1)
    }

    /// Places the comments before `token`, and then it. Any other token on the way is dropped.
    /// `indent` is for a new line.
    pub fn token(&mut self, token: Token, mut gap: Gap, indent: usize) {
        let mut has_own_lines = false;
        let mut breaks = self.pass(token.start);
        while self.tree.tokens[self.next].start < token.start {
            if (breaks > 0 || self.placed.is_empty()) && matches!(gap, Gap::Paragraph) {
                (gap, breaks) = (Gap::Line, 2);
            }
            has_own_lines |= self.comment(breaks, indent);
            breaks = self.pass(token.start);
        }
        self.next += 1;
        let line = |breaks: usize| "\n".repeat(breaks.clamp(1, 2)) + &" ".repeat(indent);
        let is_after_comment = self.last == Kind::Comment;
        let space = match gap {
            _ if self.placed.is_empty() => String::new(),
            _ if token.kind == Kind::End => {
                String::from(if self.last == Kind::Epilogue { "" } else { "\n" })
            }
            Gap::Block(block) => self.before_block(token, block, has_own_lines && breaks > 0),
            Gap::Paragraph => line(2),
            Gap::Line => line(breaks),
            Gap::NextLine => line(1),
            _ if self.is_line_full || has_own_lines && breaks > 0 => line(1),
            Gap::AsWritten | Gap::Fill(_) if breaks > 0 => line(1),
            Gap::Fill(width) if self.column + 1 + width > WIDTH && self.column > 2 * indent => {
                line(1)
            }
            Gap::Action => {
                self.is_after_action = true;
                self.actions.push(Pending { index: self.placed.len(), column: self.column });
                " ".into()
            }
            Gap::None if !is_after_comment => String::new(),
            _ => " ".into(),
        };
        self.place(space, token.range(), token.kind);
        self.is_after_opener = matches!(gap, Gap::Line | Gap::NextLine)
            && matches!(token.kind, Kind::Mark(b':' | b'|'));
    }

    /// Goes to the next comment or to `end`, and returns the most line ends in a row on the way.
    fn pass(&mut self, end: usize) -> usize {
        let mut breaks = 0;
        loop {
            let token = self.tree.tokens[self.next];
            if token.start >= end || token.kind == Kind::Comment {
                return breaks;
            }
            breaks = breaks.max(self.text[token.range()].matches('\n').count());
            self.next += 1;
        }
    }

    /// Places the next token, a comment. Returns whether it starts a line.
    fn comment(&mut self, breaks: usize, indent: usize) -> bool {
        let token = self.tree.tokens[self.next];
        self.next += 1;
        let text = &self.text[token.range()];
        let is_first = self.placed.is_empty();
        let lines = "\n".repeat(if is_first { 0 } else { breaks.clamp(1, 2) });
        let starts_line = breaks > 0 || is_first;
        let space = match self.is_tall(token) {
            // Bison knows `#line` only at the start of a line.
            _ if text.starts_with('#') && starts_line => lines,
            // Its later lines stay where they are, so its first should too.
            true if starts_line => lines + &self.indentation(token),
            true if self.is_after_action => " ".into(),
            true => " ".repeat(self.column_of(token).saturating_sub(self.column).max(1)),
            false if starts_line && !self.is_after_opener => lines + &" ".repeat(indent),
            false => " ".into(),
        };
        let has_own_line = is_first || space.starts_with('\n');
        self.place(space, token.range(), Kind::Comment);
        self.is_line_full = !text.starts_with("/*");
        has_own_line
    }

    /// The lines inside a block stay as they are, so its `{` goes where it suits them: above its
    /// `}`, or else at the column that it had. `first` is the block or the type in front of it.
    fn before_block(&self, first: Token, block: Token, needs_line: bool) -> String {
        let may_join = !needs_line && !self.is_line_full;
        let text = &self.text[block.range()];
        let last_line = &text[text.rfind('\n').map_or(0, |at| at + 1)..text.len() - 1];
        if last_line.bytes().all(is_blank) {
            let is_level = (self.indent..=self.indent + 2).contains(&advance(0, last_line));
            return if may_join && is_level { " ".into() } else { format!("\n{last_line}") };
        }
        match self.column_of(first).checked_sub(self.column) {
            Some(gap @ 1..) if may_join => " ".repeat(gap),
            _ => format!("\n{}", self.indentation(first)),
        }
    }

    /// The file's text from the start of the line to the token, or its end if that is very long.
    fn before(&self, token: Token) -> &'a str {
        let mut from = token.start.saturating_sub(4 * WIDTH);
        while !self.text.is_char_boundary(from) {
            from += 1;
        }
        self.text[from..token.start].rsplit('\n').next().unwrap_or_default()
    }

    fn column_of(&self, token: Token) -> usize {
        advance(0, self.before(token)).min(2 * WIDTH)
    }

    /// White space that puts the token at the column where the file has it.
    fn indentation(&self, token: Token) -> String {
        match self.before(token) {
            before if before.bytes().all(is_blank) => before.into(),
            _ => " ".repeat(self.column_of(token)),
        }
    }

    /// Ends a rule that has no `;`, after the comments that go with its last alternative.
    pub fn add_semicolon(&mut self, indent: usize) {
        let tokens = &self.tree.tokens;
        loop {
            let mut rest = tokens[self.next..].iter();
            let Some(&next) = rest.find(|one| !matches!(one.kind, Kind::Space | Kind::StrayComma))
            else {
                break;
            };
            let between = &self.text[tokens[self.next].start..next.start];
            let breaks = between.matches('\n').count();
            if next.kind != Kind::Comment || breaks > 1 || between.ends_with('\n') {
                break;
            }
            self.pass(next.start);
            self.comment(breaks, indent);
        }
        let end = tokens[self.next].start;
        self.place(format!("\n{:indent$}", ""), end..end, Kind::Mark(b';'));
    }

    fn place(&mut self, space: String, range: Range<usize>, kind: Kind) {
        self.column = advance(self.column, &space);
        if space.contains('\n') {
            (self.indent, self.is_after_action) = (self.column, false);
        }
        self.column = advance(self.column, &self.text[range.clone()]);
        (self.last, self.is_after_opener, self.is_line_full) = (kind, false, false);
        self.placed.push(Placed { space, range, kind });
    }

    /// Gives a rule's last actions the leftmost column that most of them fit. Any other goes on a
    /// line of its own, at `indent`.
    pub fn align_actions(&mut self, indent: usize) {
        let actions = std::mem::take(&mut self.actions);
        let columns = Vec::from_iter(actions.iter().map(|action| {
            let rest = self.placed[action.index + 1..].iter();
            let line =
                rest.take_while(|next| next.kind != Kind::Comment && !next.space.contains('\n'));
            let width = |one: &Placed| advance(0, &self.text[one.range.clone()]);
            let rest: usize = line.map(|next| next.space.len() + width(next)).sum();
            action.column + 2..=WIDTH.saturating_sub(width(&self.placed[action.index]) + rest)
        }));
        let fitting = |column: &usize| columns.iter().filter(|one| one.contains(column)).count();
        let best = (0..WIDTH).step_by(STEP).rev().max_by_key(fitting).unwrap_or_default();
        for (action, columns) in actions.iter().zip(&columns) {
            self.placed[action.index].space = match columns.contains(&best) {
                true => " ".repeat(best - action.column),
                false => format!("\n{:indent$}", ""),
            };
        }
    }

    /// Gives the comments that end neighbouring lines one column.
    fn align_comments(&mut self) {
        // The index of each such comment, its line, and where the text before it ends.
        let mut found: Vec<(usize, usize, usize)> = Vec::new();
        let (mut line, mut column) = (0, 0);
        for (index, one) in self.placed.iter().enumerate() {
            let text = self.text_of(one);
            if one.kind == Kind::Comment
                && index > 0
                && !one.space.contains('\n')
                && !text.contains('\n')
            {
                let follows_opener = matches!(self.text_of(&self.placed[index - 1]), ":" | "|");
                if !follows_opener && self.placed[index + 1].space.contains('\n') {
                    found.push((index, line, column));
                }
            }
            line += one.space.matches('\n').count() + text.matches('\n').count();
            column = advance(advance(column, &one.space), text);
        }
        for run in found.chunk_by(|a, b| a.1 + 1 == b.1) {
            let ends = run.iter().map(|comment| comment.2).filter(|&end| end <= LONGEST_ALIGNED);
            let longest = ends.max().unwrap_or_default();
            for &(index, _, end) in run {
                self.placed[index].space = " ".repeat(2 + longest.saturating_sub(end));
            }
        }
    }

    fn text_of(&self, placed: &Placed) -> &'a str {
        if placed.kind == Kind::Mark(b';') { ";" } else { &self.text[placed.range.clone()] }
    }

    /// The edits, and the text with them made.
    pub fn finish(mut self) -> (Vec<Edit>, String) {
        self.align_comments();
        let (mut edits, mut formatted) = (Vec::new(), String::with_capacity(self.text.len()));
        // The ends of the last token that was kept, in the old text and in the new.
        let (mut old, mut new) = (0, 0);
        for one in &self.placed {
            formatted += &one.space;
            let text = self.text_of(one);
            if text == ";" && one.range.is_empty() {
                formatted += text;
                continue;
            }
            let start = one.range.start;
            if self.text[old..start] != formatted[new..] {
                edits
                    .push(Edit { span: self.tree.span(old..start), text: formatted[new..].into() });
            }
            formatted += text;
            (old, new) = (start + text.len(), formatted.len());
        }
        (edits, formatted)
    }
}

fn is_blank(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t')
}

/// The column after `text`, which starts at `column`.
fn advance(column: usize, text: &str) -> usize {
    let (column, line) = text.rsplit_once('\n').map_or((column, text), |(_, line)| (0, line));
    line.chars()
        .fold(column, |column, c| if c == '\t' { (column / TAB + 1) * TAB } else { column + 1 })
}
