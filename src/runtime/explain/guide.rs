//! The *guide* holds what the packed tables leave out: the rules, the states' items, and the words
//! that messages use for the symbols.

use super::broken::Beginnings;

/// No symbol, position or item.
pub const ABSENT: u32 = u32::MAX;

/// The number of the end of the input.
pub const LAST: u32 = 0;

/// The length of a symbol that cannot be made of tokens that may be inserted.
pub const ENDLESS: u32 = u32::MAX;

/// The tables that a grammar gets for explaining or repairing its errors.
pub struct Guidance<'a> {
    pub guide: Guide<'a>,
    /// The rows that the driver's stack can hold, sorted. `row_states` has the automaton's state
    /// for each.
    pub rows: &'a [u32],
    pub row_states: &'a [u32],
    /// `%define parse.error explained`
    pub explains: bool,
    pub insertions: Insertions<'a>,
}

impl Guidance<'_> {
    pub fn state_of(&self, row: u32) -> u32 {
        self.row_states[self.rows.partition_point(|&other| other < row)]
    }
}

/// What a repair may insert, and how it goes about its search.
#[derive(Clone, Copy)]
pub struct Insertions<'a> {
    /// The tokens that may be inserted, the likeliest to be missing first.
    pub tokens: &'a [u32],
    /// For each symbol: the length of its shortest sentence of such tokens, and the first item of
    /// the rule that gives it.
    pub shortest: &'a [u32],
    /// How many tokens are read ahead to evaluate a repair.
    pub lookahead: usize,
    /// The grammar has `error` rules to fall back on.
    pub has_error_rules: bool,
    /// Whether a repair may parse some text a second time, which runs its actions again.
    pub may_reparse: bool,
    /// For each token, the texts by which it may be written, the likeliest first.
    pub texts: &'a [&'a [&'a [u8]]],
    /// The text that separates two tokens, if the lexer skips any.
    pub blank: &'a str,
    /// The tokens of `%layout`, or [`ABSENT`]: `NEWLINE`, `INDENT` and `DEDENT`.
    pub layout: [u32; 3],
}

impl Insertions<'_> {
    /// Those of a parser that does not repair.
    pub const NONE: Self = Self {
        tokens: &[],
        shortest: &[],
        lookahead: 0,
        has_error_rules: false,
        may_reparse: false,
        texts: &[],
        blank: "",
        layout: [ABSENT; 3],
    };

    pub fn length(&self, symbol: u32) -> u32 {
        self.shortest[2 * symbol as usize]
    }

    pub fn first_item(&self, nonterminal: u32) -> u32 {
        self.shortest[2 * nonterminal as usize + 1]
    }
}

/// What a symbol is, as bits.
pub mod role {
    pub const NULLABLE: u32 = 1;
    /// A token whose text varies, such as a name or a number.
    pub const CLASS: u32 = 2;
    /// A comma or a semicolon.
    pub const SEPARATOR: u32 = 4;
    /// A token that is a word.
    pub const KEYWORD: u32 = 8;
    /// A token on which some state had a conflict, whether or not precedence settled it.
    pub const CONTESTED: u32 = 16;
    /// A nonterminal that is a left-recursive list.
    pub const LIST: u32 = 32;
    pub const COMMA: u32 = 64;
    /// A token whose text varies and is a word, so that it could be mistaken for a keyword.
    pub const NAME: u32 = 128;
    /// A token of `%layout`, and among those the one that opens a block.
    pub const LAYOUT: u32 = 256;
    pub const INDENT: u32 = 512;
}

#[derive(Clone, Copy)]
pub struct Guide<'a> {
    pub token_count: u32,
    /// For each state, and one more: its symbol, and where its kernel and its gotos start.
    pub states: &'a [u32],
    pub kernels: &'a [u32],
    /// A symbol and a state for each.
    pub gotos: &'a [u32],
    /// For each item: the symbol after its dot, and its rule. A rule's items are consecutive.
    pub items: &'a [u32],
    /// The fields of [`GuideRule`].
    pub rules: &'a [u32],
    /// For each symbol, and one more: its roles, the bracket that it closes, and where its
    /// `mentions` start.
    pub symbols: &'a [u32],
    /// The symbols that a message names in place of another.
    pub mentions: &'a [u32],
    /// For each nonterminal, a bit for each token that can begin it.
    pub firsts: &'a [u32],
    /// Pairs of an item and an `%inline` symbol that was inlined after its dot, for the symbols
    /// that have words from a `%nterm`.
    pub phrases: &'a [u32],
    /// What a message calls each symbol. It is empty for a nonterminal whose name would mean nothing
    /// to a reader.
    pub words: &'a [&'a str],
    /// Pairs of an opening bracket and its closer. Several may have one closer, as `{` and `${` do.
    pub brackets: &'a [u32],
    pub beginnings: Beginnings<'a>,
}

#[derive(Clone, Copy)]
pub struct GuideRule {
    pub lhs: u32,
    pub first_item: u32,
    /// The keyword that opens the rule, and the position of the symbol that begins with it.
    pub opener: u32,
    pub opener_at: u32,
    /// The position of a token that closes what a keyword has opened, here or in the rule above.
    pub closer_at: u32,
}

impl<'a> Guide<'a> {
    /// The symbol of every transition into `state`. A token stands for a nonterminal that is
    /// nothing but that token.
    pub fn symbol(&self, state: u32) -> u32 {
        self.states[3 * state as usize]
    }

    pub fn kernel(&self, state: u32) -> &'a [u32] {
        let at = 3 * state as usize + 1;
        &self.kernels[self.states[at] as usize..self.states[at + 3] as usize]
    }

    pub fn goto(&self, state: u32, symbol: u32) -> Option<u32> {
        let at = 3 * state as usize + 2;
        let gotos = &self.gotos[self.states[at] as usize..self.states[at + 3] as usize];
        gotos.chunks(2).find(|goto| goto[0] == symbol).map(|goto| goto[1])
    }

    /// The symbol after the item's dot, or [`ABSENT`].
    pub fn next(&self, item: u32) -> u32 {
        self.items[2 * item as usize]
    }

    /// The symbol after the item's dot. Where an `%inline` symbol with words was written out there,
    /// it is that symbol.
    pub fn wanted(&self, item: u32) -> u32 {
        self.phrases.chunks(2).find(|pair| pair[0] == item).map_or(self.next(item), |pair| pair[1])
    }

    /// The item with its dot moved past the symbols that can be empty.
    pub fn required(&self, mut item: u32) -> u32 {
        while self.is(self.next(item), role::NULLABLE) {
            item += 1;
        }
        item
    }

    pub fn rule(&self, item: u32) -> GuideRule {
        let cells = &self.rules[5 * self.items[2 * item as usize + 1] as usize..];
        let (lhs, first_item) = (cells[0], cells[1]);
        GuideRule { lhs, first_item, opener: cells[2], opener_at: cells[3], closer_at: cells[4] }
    }

    /// Whether the rule is one of `$accept`, which lies under the whole stack.
    pub fn is_outermost(&self, rule: GuideRule) -> bool {
        rule.lhs == self.token_count
    }

    pub fn is(&self, symbol: u32, roles: u32) -> bool {
        symbol != ABSENT && self.symbols[3 * symbol as usize] & roles != 0
    }

    /// If `symbol` is a closing bracket, the opening one.
    pub fn partner(&self, symbol: u32) -> Option<u32> {
        Some(self.symbols[3 * symbol as usize + 1]).filter(|&partner| partner != ABSENT)
    }

    pub fn closer_of(&self, symbol: u32) -> Option<u32> {
        self.brackets.chunks(2).find(|pair| pair[0] == symbol).map(|pair| pair[1])
    }

    /// The text of a keyword or of punctuation, as far as its description shows it.
    pub fn spelling(&self, token: u32) -> &'a [u8] {
        match self.words[token as usize].as_bytes() {
            [b'"' | b'\'', inner @ .., _] => inner,
            name => name,
        }
    }

    pub fn mentions(&self, symbol: u32) -> &'a [u32] {
        let at = 3 * symbol as usize + 2;
        &self.mentions[self.symbols[at] as usize..self.symbols[at + 3] as usize]
    }

    pub fn begins_with(&self, symbol: u32, token: u32) -> bool {
        match symbol.checked_sub(self.token_count) {
            Some(row) => {
                let word = row * self.token_count.div_ceil(32) + token / 32;
                self.firsts[word as usize] >> (token % 32) & 1 == 1
            }
            None => symbol == token,
        }
    }
}
