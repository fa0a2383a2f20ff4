//! What a `.l` file says. A grammar's `/regex/` tokens are put in the same terms.

use super::script::{self, Memory, Script, Statement};
use crate::diagnostics::{Diagnostic, Span};
use crate::frontend::code::{Code, Language, Piece, Pieces};
use crate::support::index::{IdVec, define_id};
use regex_syntax::hir::Hir;

define_id!(ConditionId);
define_id!(ActionId);
define_id!(TokenId);

impl ConditionId {
    pub const INITIAL: Self = Self(0);
}

pub struct Lexicon {
    pub settings: Settings,
    pub conditions: IdVec<ConditionId, Condition>,
    /// In order of priority. Rule `n`, as flex and the automaton count, is at index `n - 1`.
    pub rules: Vec<Rule>,
    pub actions: IdVec<ActionId, Action>,
    /// Every token that is declared or that an action names.
    pub tokens: IdVec<TokenId, TokenName>,
    pub fields: Vec<Field>,
    pub prologue: Vec<Code>,
    /// Code before the first rule, which runs whenever a token is asked for.
    pub entry: Vec<Program>,
    pub epilogue: Option<Code>,
    /// The first sign that the file's code is C.
    pub foreign: Option<Span>,
    /// There is a sign that the file is written for Rust.
    pub is_rust: bool,

    // Where code is not compiled, what it does takes its place.
    pub memory: Memory,
    /// What runs whenever a token is asked for.
    pub entry_script: Script,
    /// What a hook has made of the action for text that no rule matches.
    pub unmatched: Option<ActionId>,
    /// The code that the actions had.
    pub replaced: Vec<(ActionId, Code)>,
    /// A warning for each thing that was assumed.
    pub doubts: Vec<Diagnostic>,
    /// The errors for [`Statement::Refuse`].
    pub refusals: Vec<Diagnostic>,
}

impl Lexicon {
    pub fn new(settings: Settings) -> Self {
        let initial = Condition { name: "INITIAL".into(), exclusive: false, end_rule: None };
        Self {
            settings,
            conditions: vec![initial].into(),
            rules: Vec::new(),
            actions: IdVec::new(),
            tokens: IdVec::new(),
            fields: Vec::new(),
            prologue: Vec::new(),
            entry: Vec::new(),
            epilogue: None,
            foreign: None,
            is_rust: false,
            memory: Memory::default(),
            entry_script: Vec::new(),
            unmatched: None,
            replaced: Vec::new(),
            doubts: Vec::new(),
            refusals: Vec::new(),
        }
    }

    /// If the file's own code defines or imports `Token`: whether that has a lifetime.
    pub fn own_token(&self) -> Option<bool> {
        self.prologue.iter().chain(&self.epilogue).find_map(|Code { text, .. }| {
            let (mut previous, mut in_use) = ("", false);
            for (_, range) in
                Pieces::new(text, 0, Language::Rust).filter(|(piece, _)| *piece != Piece::Comment)
            {
                let (word, rest) = (&text[range.clone()], text[range.end..].trim_start());
                let is_imported = in_use && rest.starts_with([';', ',', '}']);
                if word == "Token" && (is_imported || matches!(previous, "enum" | "type")) {
                    return Some(rest.starts_with('<'));
                }
                in_use = word == "use" || in_use && word != ";";
                previous = word;
            }
            None
        })
    }

    /// Whether any action, or the code before the first rule, may do what `word` does.
    pub fn does(&self, word: Macro) -> bool {
        self.actions.iter().any(|action| action.does(word))
            || self.entry.iter().any(|program| program.uses(word))
            || script::any(&self.entry_script, &mut |statement| statement.is(word))
    }

    pub fn token_with_code(&self, code: i64) -> Option<TokenId> {
        self.tokens.entries().find(|(_, token)| token.code == code).map(|(id, _)| id)
    }
}

/// The `%option`s that matter in Rust.
#[derive(Clone, Copy, Debug, Default)]
pub struct Settings {
    /// The input is `[u8]`, not `str`.
    pub bytes: bool,
    pub case_insensitive: bool,
    /// Unmatched text is an error, and is not copied.
    pub no_default: bool,
    pub debug: bool,
    /// The DFA is written as tables, even where it is small enough to be code.
    pub dfa_tables: bool,
    /// Copied text goes to standard output, not to a buffer.
    pub stdout: bool,
    pub main: bool,
    /// Where `%option stream` stands.
    pub stream: Option<Span>,
    /// Where `%option rewind` stands.
    pub rewind: Option<Span>,
    pub no_warnings: bool,
}

pub struct Condition {
    pub name: String,
    pub exclusive: bool,
    /// Its `<<EOF>>` rule.
    pub end_rule: Option<(ActionId, Span)>,
}

pub struct Rule {
    pub pattern: Pattern,
    /// The start conditions in which it is active.
    pub conditions: Vec<ConditionId>,
    pub action: ActionId,
    pub span: Span,
}

/// Expressions without assertions. Where the input is bytes, U+00 to U+FF stand for them.
pub struct Pattern {
    pub at_line_start: bool,
    pub head: Hir,
    /// The trailing context: it counts towards the longest match, and is then read again.
    pub tail: Option<Hir>,
}

pub enum Action {
    /// One that gen can run itself.
    Plain(Vec<ActionStep>),
    /// Rust that is to be compiled.
    Code { program: Program },
    /// What code does to the tokens, where that is more than steps can say.
    Script(Script),
}

impl Action {
    pub fn does(&self, word: Macro) -> bool {
        match self {
            Self::Plain(steps) => steps.iter().any(|step| step.word() == Some(word)),
            Self::Code { program } => program.uses(word),
            Self::Script(script) => script::any(script, &mut |statement| statement.is(word)),
        }
    }

    /// Whether it may take a step for which `test` holds. Code is not looked into.
    pub fn may(&self, test: &dyn Fn(ActionStep) -> bool) -> bool {
        match self {
            Self::Plain(steps) => steps.iter().any(|&step| test(step)),
            Self::Code { .. } => false,
            Self::Script(script) => script::any(
                script,
                &mut |statement| matches!(statement, Statement::Step(step) if test(*step)),
            ),
        }
    }

    /// Whether an `<<EOF>>` rule with this action runs until it says `yyterminate()`.
    pub fn repeats(&self) -> bool {
        !matches!(self, Self::Plain(_)) && self.does(Macro::Terminate)
    }
}

/// A statement of a plain action. None follows one that is an exit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ActionStep {
    Begin(ConditionId),
    Push(ConditionId),
    Pop,
    Echo,
    More,
    Less(usize),
    Terminate,
    Return(TokenId),
    /// `return yytext[0];`
    ReturnFirst,
    Reject,
    Unput(char),
    /// `input();`, which drops a character.
    Input,
    /// The match is a lexical error.
    Fail,
}

impl ActionStep {
    /// The macro that does the same in code.
    pub fn word(self) -> Option<Macro> {
        Some(match self {
            Self::Begin(_) => Macro::Begin,
            Self::Push(_) => Macro::Push,
            Self::Pop => Macro::Pop,
            Self::Echo => Macro::Echo,
            Self::More => Macro::More,
            Self::Less(_) => Macro::Less,
            Self::Terminate => Macro::Terminate,
            Self::Return(token) => Macro::ReturnToken(token),
            Self::ReturnFirst => Macro::ReturnFirst,
            Self::Reject => Macro::Reject,
            Self::Unput(_) => Macro::Unput,
            Self::Input => Macro::Input,
            Self::Fail => return None,
        })
    }

    /// Whether the action ends with it.
    pub fn is_exit(self) -> bool {
        matches!(
            self,
            Self::Terminate | Self::Return(_) | Self::ReturnFirst | Self::Reject | Self::Fail
        )
    }
}

impl Statement {
    /// Whether it does what `word` does. A number that is returned may be any character.
    fn is(&self, word: Macro) -> bool {
        word == match self {
            Self::Step(step) => return step.word() == Some(word),
            Self::Begin(_) => Macro::Begin,
            Self::Push(_) => Macro::Push,
            Self::Less(_) => Macro::Less,
            Self::Unput(_) => Macro::Unput,
            Self::Input(_) => Macro::Input,
            Self::Return(_) => Macro::ReturnFirst,
            _ => return false,
        }
    }
}

/// Rust code, split at the words that mean something to lex.
pub struct Program {
    pub code: Code,
    pub fragments: Vec<Fragment>,
    /// For each fragment, the text of the file that it is or that it replaces.
    pub spans: Vec<Span>,
}

impl Program {
    pub fn uses(&self, word: Macro) -> bool {
        self.fragments.contains(&Fragment::Macro(word))
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Fragment {
    Text(String),
    Macro(Macro),
}

/// One that takes arguments covers its name alone; the others cover their `()` too.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Macro {
    Begin,
    Push,
    Pop,
    Top,
    /// `YY_START`
    Current,
    AtLineStart,
    Echo,
    /// `yyout`
    Output,
    More,
    Less,
    Terminate,
    Reject,
    Unput,
    Input,
    /// `yylineno`, in an action that changes it by `input()`, `unput` or `yyless`.
    Line,
    /// The two sides of each such call in that action.
    BeforeMove,
    AfterMove,
    /// The `return` before a `Token`.
    Return,
    /// The `return Err` before an error in parentheses.
    ReturnError,
    /// A whole `return NAME` or `return 'c'`.
    ReturnToken(TokenId),
    ReturnFirst,
}

/// The codes of tokens that have only names start past those of all characters.
pub const FIRST_CODE: i64 = 1 << 24;

pub struct TokenName {
    /// `NUM`, or `'+'`.
    pub name: String,
    pub character: Option<char>,
    /// Its value in a script.
    pub code: i64,
    /// The type that a `%token` gives it.
    pub ty: Option<String>,
    pub ty_span: Span,
    /// Where it is first named.
    pub span: Span,
    /// Where an action first returns it by name, leaving its value to be made from the text.
    pub returned: Option<Span>,
    /// Where an action first builds it with a value, as in `Token::NUM(1)`.
    pub built: Option<Span>,
}

impl TokenName {
    pub fn new(name: String, span: Span) -> Self {
        let ty_span = Span::NOWHERE;
        Self {
            name,
            character: None,
            code: 0,
            ty: None,
            ty_span,
            span,
            returned: None,
            built: None,
        }
    }
}

/// A `%field { name: Type = initial }`.
pub struct Field {
    pub name: String,
    pub ty: String,
    pub initial: Option<String>,
    /// The place of the name.
    pub span: Span,
    pub ty_span: Span,
    pub initial_span: Span,
}
