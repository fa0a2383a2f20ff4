/* C11 after the preprocessor, to a lossless tree with typed views. Syntax errors are explained and
   repaired. Call it as `parse_recovering(text, &mut Names::default())`.

   `T * x;` is a declaration if `T` names a type there, and else a product. So the actions keep the
   names that are in scope in `Names`, and the scanner asks that of each identifier. `gen parse`
   and `gen test` run no Rust, and so know of no typedef.

   What `gcc -E` leaves of the system's headers is GNU C, which is dealt with in three ways:
   - Line markers, `#pragma`, `__attribute__((…))` and `__extension__` are skipped, wherever they
     stand. They are leaves of the kinds DIRECTIVE and ATTRIBUTE.
   - The scanner reads other spellings of a keyword, such as `__restrict` and `__inline__`.
   - The alternatives that are marked GNU are extensions. Their keywords are only those that C
     reserves, so for `asm` and `typeof` give gcc `-Dasm=__asm__ -Dtypeof=__typeof__`.
   Nested functions, the implicit `int` of C90, and `int f(a);` without a body are errors.

   The standard's constraints are left to the tree's user: `long char`, `1 = 2` and a `break`
   outside a loop all parse. */

%tree
%lexer "c.l"
%define parse.error explained
%define parse.recovery repair

/* `Names` goes by offsets, so a repair may parse a text again. A repair is judged by more tokens than
   the usual 16, but not by very many, since it misreads the types that are declared among them. */
%define parse.repair-rewind true
%define parse.repair-lookahead 200

%parse-param { names: &mut Names<'input> }
%initial-action { *names = Names::default(); }

%skip COMMENT
%skip DIRECTIVE
%skip ATTRIBUTE

%token <&'input str> IDENTIFIER "identifier" TYPE_NAME "type name"
%token <&'input str> NUMBER "number" CHARACTER "character constant" STRING "string"

%token AUTO "auto" BREAK "break" CASE "case" CHAR "char" CONST "const" CONTINUE "continue"
%token DEFAULT "default" DO "do" DOUBLE "double" ELSE "else" ENUM "enum" EXTERN "extern"
%token FLOAT "float" FOR "for" GOTO "goto" IF "if" INLINE "inline" INT "int" LONG "long"
%token REGISTER "register" RESTRICT "restrict" RETURN "return" SHORT "short" SIGNED "signed"
%token SIZEOF "sizeof" STATIC "static" STRUCT "struct" SWITCH "switch" TYPEDEF "typedef"
%token UNION "union" UNSIGNED "unsigned" VOID "void" VOLATILE "volatile" WHILE "while"
%token ALIGNAS "_Alignas" ALIGNOF "_Alignof" ATOMIC "_Atomic" BOOL "_Bool" COMPLEX "_Complex"
%token GENERIC "_Generic" NORETURN "_Noreturn" STATIC_ASSERT "_Static_assert"
%token THREAD_LOCAL "_Thread_local"

%token ARROW "->" INCREMENT "++" DECREMENT "--" SHIFT_LEFT "<<" SHIFT_RIGHT ">>" AT_MOST "<="
%token AT_LEAST ">=" EQUAL "==" UNEQUAL "!=" AND "&&" OR "||" ELLIPSIS "..."
%token MULTIPLY_ASSIGN "*=" DIVIDE_ASSIGN "/=" MODULO_ASSIGN "%=" ADD_ASSIGN "+="
%token SUBTRACT_ASSIGN "-=" SHIFT_LEFT_ASSIGN "<<=" SHIFT_RIGHT_ASSIGN ">>=" AND_ASSIGN "&="
%token XOR_ASSIGN "^=" OR_ASSIGN "|="

/* GNU */
%token <&'input str> BUILTIN_TYPE "built-in type"
%token ASM "__asm__" TYPEOF "__typeof__" LABEL "__label__" REAL "__real__" IMAGINARY "__imag__"
%token VA_ARG "__builtin_va_arg" OFFSETOF "__builtin_offsetof"
%token TYPES_COMPATIBLE "__builtin_types_compatible_p" CONVERT_VECTOR "__builtin_convertvector"

/* An `else` belongs to the nearest `if`, and `_Atomic (` always begins a type. */
%precedence "if" "_Atomic"
%precedence "else" '('

%left "||"
%left "&&"
%left '|'
%left '^'
%left '&'
%left "==" "!="
%left '<' '>' "<=" ">="
%left "<<" ">>"
%left '+' '-'
%left '*' '/' '%'

/* What messages call things */

%nterm external_declaration "a declaration" declaration "a declaration"
%nterm specifiers "a type" specifier_qualifiers "a type" type_name "a type" type_specifier "a type"
%nterm declarator "a name" bare_declarator "a name" init_declarator "a name"
%nterm member_declarator "a name" parameter_declarator "a name" name "a name"
%nterm member "a member" enumerator "an enumerator" parameter "a parameter"
%nterm initializer "an initializer" initializer_item "an initializer"
%nterm statement "a statement" block_item "a statement" association "a type or \"default\""
%nterm expression "an expression" assignment "an expression" conditional "an expression"
%nterm binary "an expression" cast "an expression" unary "an expression" postfix "an expression"

%flatten expression assignment conditional binary cast unary postfix
%flatten declarator bare_declarator object_declarator direct_object function_declarator
    direct_function parameter_declarator inner_parameter_declarator
    direct_parameter_declarator named_as_type old_style direct_old_style
%flatten abstract_declarator direct_abstract_declarator
%flatten specifiers specifier_qualifiers

%inline binary_operator

%%

translation_unit
    : external_declaration*[declarations]
    ;

external_declaration
    : function_definition %as FunctionDefinition
    | declaration %as Declaration
    | "__asm__" '(' STRING+[parts] ')' ';' %as FileAsm  /* GNU */
    | ';' %as EmptyDeclaration                          /* GNU */
    ;

function_definition
    : specifiers function_declarator[declarator] { names.declare_function(@declarator); } block[body]
        { names.leave_scope(@declarator.end); names.end_declaration(@$); }
    | specifiers old_style[declarator] { names.declare(@declarator); }
      declaration*[parameter_declarations] block[body]
        { names.leave_scope(@declarator.end); names.end_declaration(@$); }
    ;

/* A declarator with a list of names, as in `int f(a, b) int a, b; {}`. Only such a one can have
   declarations after it, so a `;` that is missing between two declarations is found at once. */
old_style
    : direct_old_style
    | pointer(old_style) %as PointerDeclarator
    ;

direct_old_style
    : bare_declarator[declarator] identifiers %as FunctionDeclarator
    | '(' old_style[declarator] ')' %as ParenthesizedDeclarator
    | direct_old_style[declarator] dimension %as ArrayDeclarator
    | direct_old_style[declarator] parameters
        { names.leave_scope(@parameters.start); } %as FunctionDeclarator
    ;

/* Declarations */

declaration
    : specifiers separated_list(',', init_declarator)[declarators] ';'
        { names.end_declaration(@$); } %as Definitions
    | static_assertion %as StaticAssertion
    ;

static_assertion
    : "_Static_assert" '(' conditional[condition] ',' STRING+[message] ')' ';'
    ;

/* A name is in scope from the end of its declarator, and so in its own initializer. */
init_declarator
    : declarator { names.declare(@declarator); } asm_label? ('=' initializer)?
    ;

asm_label  /* GNU */
    : "__asm__" '(' STRING+[parts] ')'
    ;

specifiers
    : typed((storage_class | qualifier | function_specifier | alignment))[items]
        { names.begin_declaration(@$); }
    ;

specifier_qualifiers
    : typed((qualifier | alignment))[items]     { names.begin_declaration(@$); }
    ;

/* Among any OTHER specifiers, a type is either one typedef name or some keywords. So once there
   is a type, a typedef name can only be what is declared anew, as in `int T;`. */
%rule typed(OTHER)
    : TYPE_NAME[typedef_name] OTHER*
    | OTHER+ TYPE_NAME[typedef_name] OTHER*
    | type_specifier (OTHER | type_specifier)*
    | OTHER+ type_specifier (OTHER | type_specifier)*
    ;

storage_class
    : "typedef"     { names.note_typedef(@$); }
    | "extern"
    | "static"
    | "_Thread_local"
    | "auto"
    | "register"
    ;

qualifier
    : "const"
    | "restrict"
    | "volatile"
    | "_Atomic"
    ;

function_specifier
    : "inline"
    | "_Noreturn"
    ;

alignment
    : "_Alignas" '(' (type_name | conditional)[operand] ')'
    ;

type_specifier
    : ("void" | "char" | "short" | "int" | "long" | "float" | "double" | "signed" | "unsigned"
      | "_Bool" | "_Complex" | BUILTIN_TYPE)[keyword] %as BasicType
    | "_Atomic" '(' type_name ')' %as AtomicType
    | ("struct" | "union")[keyword] name[tag] %as Record
    | ("struct" | "union")[keyword] name?[tag] '{' member*[members] '}' %as Record
    | "enum" name[tag] %as Enumeration
    | "enum" name?[tag] '{' commas(enumerator[enumerators]) '}' %as Enumeration
    | "__typeof__" '(' (type_name | expression)[operand] ')' %as Typeof  /* GNU */
    ;

/* One or more X, and perhaps a comma after the last. */
%rule commas(X)
    : separated_nonempty_list(',', X) ','?
    ;

/* Tags, members and labels have name spaces of their own, so a typedef does not bear on them. */
name
    : IDENTIFIER
    | TYPE_NAME
    ;

member
    : specifier_qualifiers[specifiers] separated_list(',', member_declarator)[declarators] ';'
        { names.end_declaration(@$); } %as Fields
    | static_assertion %as StaticAssertion
    | ';' %as EmptyMember  /* GNU */
    ;

member_declarator
    : declarator (':' conditional[width])?
    | ':' conditional[width]
    ;

enumerator
    : IDENTIFIER[name] ('=' conditional[value])?    { names.declare_constant($name, @$); }
    | TYPE_NAME[name] ('=' conditional[value])?     { names.declare_constant($name, @$); }
    ;

/* Declarators */

/* They are of three kinds, by what binds to the name first. Only a function's can have a body. */
declarator
    : bare_declarator
    | object_declarator
    | function_declarator
    ;

bare_declarator
    : declared(IDENTIFIER) %as NameDeclarator
    | declared(TYPE_NAME) %as NameDeclarator
    | '(' bare_declarator[declarator] ')' %as ParenthesizedDeclarator
    ;

object_declarator
    : direct_object
    | pointer(bare_declarator) %as PointerDeclarator
    | pointer(object_declarator) %as PointerDeclarator
    ;

direct_object
    : bare_declarator[declarator] dimension %as ArrayDeclarator
    | '(' object_declarator[declarator] ')' %as ParenthesizedDeclarator
    | direct_object[declarator] dimension %as ArrayDeclarator
    | function(direct_object) %as FunctionDeclarator
    ;

function_declarator
    : direct_function
    | pointer(function_declarator) %as PointerDeclarator
    ;

direct_function
    : function(bare_declarator) %as FunctionDeclarator
    | '(' function_declarator[declarator] ')' %as ParenthesizedDeclarator
    | direct_function[declarator] dimension %as ArrayDeclarator
    | function(direct_function) %as FunctionDeclarator
    ;

%rule pointer(DECLARATOR)
    : '*' qualifier*[qualifiers] DECLARATOR[declarator]
    ;

%rule declared(NAME)
    : NAME[name]    { names.note_declarator($name); }
    ;

%rule function(DECLARATOR)
    : DECLARATOR[declarator] parameters     { names.leave_parameters(@parameters); }
    ;

/* In `int f(int (T))`, a typedef name is the parameter of a function that has no name. So the
   declarators of parameters are those above, but for a typedef name right after a `(`. */
parameter_declarator
    : direct_parameter_declarator
    | named_as_type
    | pointer(parameter_declarator) %as PointerDeclarator
    ;

inner_parameter_declarator
    : direct_parameter_declarator
    | pointer(parameter_declarator) %as PointerDeclarator
    ;

direct_parameter_declarator
    : declared(IDENTIFIER) %as NameDeclarator
    | '(' inner_parameter_declarator[declarator] ')' %as ParenthesizedDeclarator
    | direct_parameter_declarator[declarator] dimension %as ArrayDeclarator
    | function(direct_parameter_declarator) %as FunctionDeclarator
    ;

named_as_type
    : declared(TYPE_NAME) %as NameDeclarator
    | named_as_type[declarator] dimension %as ArrayDeclarator
    | function(named_as_type) %as FunctionDeclarator
    ;

dimension
    : '[' qualifier*[qualifiers] (assignment[size] | '*'[star])? ']'
    | '[' "static" qualifier*[qualifiers] assignment[size] ']'
    | '[' qualifier+[qualifiers] "static" assignment[size] ']'
    ;

parameters
    : '(' (separated_nonempty_list(',', parameter)[items] (',' "...")?)? ')'
    ;

identifiers
    : '(' separated_nonempty_list(',', IDENTIFIER)[items] ')'
    ;

parameter
    : specifiers parameter_declarator[declarator]
        { names.declare(@declarator); names.end_declaration(@$); }
    | specifiers abstract_declarator?   { names.end_declaration(@$); }
    ;

type_name
    : specifier_qualifiers[specifiers] abstract_declarator?     { names.end_declaration(@$); }
    ;

abstract_declarator
    : direct_abstract_declarator
    | '*' qualifier*[qualifiers] abstract_declarator?[declarator] %as AbstractPointer
    ;

direct_abstract_declarator
    : '(' abstract_declarator[declarator] ')' %as AbstractParenthesized
    | dimension %as AbstractArray
    | direct_abstract_declarator[declarator] dimension %as AbstractArray
    | parameters    { names.leave_scope(@parameters.start); } %as AbstractFunction
    | direct_abstract_declarator[declarator] parameters
        { names.leave_scope(@parameters.start); } %as AbstractFunction
    ;

/* Initializers */

initializer
    : assignment[value] %as Value
    | initializer_list %as InitializerList
    ;

/* An empty one is GNU. */
initializer_list
    : '{' commas(initializer_item[items])? '}'
    ;

initializer_item
    : (designator+[designators] '=')? initializer
    ;

designator
    : '[' conditional[index] ']' %as IndexDesignator
    | '.' name %as MemberDesignator
    | '[' conditional[first] "..." conditional[last] ']' %as RangeDesignator  /* GNU */
    ;

/* Statements */

block
    : '{' { names.enter_block(@1); } block_item*[items] '}'     { names.leave_scope(@1.start); }
    ;

block_item
    : declaration %as Declaration
    | statement %as Statement
    | "__label__" separated_nonempty_list(',', name)[labels] ';' %as LocalLabels  /* GNU */
    ;

/* A selection or a loop is a scope, and so is each statement that it governs. */
statement
    : block %as Block
    | expression? ';' %as ExpressionStatement
    | name[label] ':' statement %as Labeled
    | "case" conditional[value] ':' statement %as Case
    | "case" conditional[value] "..." conditional[last] ':' statement %as Case  /* GNU */
    | "default" ':' statement %as DefaultCase
    | "if" head(expression[condition]) before_else(statement[then]) %prec "if"
        { names.leave_scope(@1.start); } %as If
    | "if" head(expression[condition]) before_else(statement[then]) "else" { names.note_else(); }
      statement[otherwise]                          { names.leave_scope(@1.start); } %as If
    | "switch" head(expression[condition]) statement[body]
        { names.leave_scope(@1.start); } %as Switch
    | "while" head(expression[condition]) statement[body]
        { names.leave_scope(@1.start); } %as While
    | "do" statement[body] { names.leave_scope(@1.start); } "while" '(' expression[condition] ')'
      ';'                                           { names.leave_scope(@1.start); } %as DoWhile
    | "for" '(' (declaration | expression?[start] ';') expression?[condition] ';' expression?[step]
      ')' { names.end_head(@1); } statement[body]   { names.leave_scope(@1.start); } %as For
    | "goto" name[label] ';' %as Goto
    | "continue" ';' %as Continue
    | "break" ';' %as Break
    | "return" expression?[value] ';' %as Return
    | "goto" '*' expression[address] ';' %as ComputedGoto  /* GNU */
    | "__asm__" ("volatile" | "inline" | "goto")*[qualifiers] '(' STRING+[template]
      (':' separated_list(',', asm_operand)[operands])* ')' ';' %as Asm  /* GNU */
    ;

%rule head(CONDITION)
    : '(' CONDITION ')'     { names.end_head(@$); }
    ;

%rule before_else(STATEMENT)
    : STATEMENT     { names.await_else(@$); }
    ;

/* An output, an input, a register that is clobbered, or a label. */
asm_operand  /* GNU */
    : ('[' name ']')? STRING+[constraint] ('(' expression ')')?
    | name
    ;

/* Expressions */

expression
    : assignment
    | expression[left] ',' assignment[right] %as Comma
    ;

assignment
    : conditional
    | unary[target]
      ('=' | "*=" | "/=" | "%=" | "+=" | "-=" | "<<=" | ">>=" | "&=" | "^=" | "|=")[operator]
      assignment[value] %as Assignment
    ;

/* To leave out what is between `?` and `:` is GNU. */
conditional
    : binary
    | binary[condition] '?' expression?[then] ':' conditional[otherwise] %as Conditional
    ;

binary
    : cast
    | binary[left] binary_operator[operator] binary[right] %as Binary
    ;

binary_operator
    : "||"
    | "&&"
    | '|'
    | '^'
    | '&'
    | "=="
    | "!="
    | '<'
    | '>'
    | "<="
    | ">="
    | "<<"
    | ">>"
    | '+'
    | '-'
    | '*'
    | '/'
    | '%'
    ;

cast
    : unary
    | '(' type_name ')' cast[operand] %as Cast
    ;

unary
    : postfix
    | ("++" | "--")[operator] unary[operand] %as Unary
    | ('&' | '*' | '+' | '-' | '~' | '!')[operator] cast[operand] %as Unary
    | "sizeof" unary[operand] %as Sizeof
    | "sizeof" '(' type_name ')' %as SizeofType
    | "_Alignof" '(' type_name ')' %as AlignofType
    | "_Alignof" unary[operand] %as Alignof                        /* GNU */
    | ("__real__" | "__imag__")[operator] cast[operand] %as Unary  /* GNU */
    | "&&" name[label] %as LabelAddress                            /* GNU */
    ;

postfix
    : IDENTIFIER %as Variable
    | NUMBER %as Number
    | CHARACTER %as Character
    | STRING+[parts] %as Strings
    | '(' expression ')' %as Parenthesized
    | "_Generic" '(' assignment[subject] (',' association[associations])+ ')' %as Generic
    | postfix[array] '[' expression[index] ']' %as Subscript
    | postfix[callee] '(' separated_list(',', assignment)[arguments] ')' %as Call
    | postfix[object] ('.' | "->")[operator] name %as Access
    | postfix[operand] ("++" | "--")[operator] %as Postfix
    | '(' type_name ')' initializer_list %as CompoundLiteral
    | '(' block ')' %as StatementExpression  /* GNU */
    | "__builtin_va_arg" '(' assignment[list] ',' type_name ')' %as VaArg  /* GNU */
    | "__builtin_offsetof" '(' type_name ',' name (designator | "->" name)*[path] ')'
      %as Offsetof  /* GNU */
    | "__builtin_types_compatible_p" '(' type_name[left] ',' type_name[right] ')'
      %as TypesCompatible  /* GNU */
    | "__builtin_convertvector" '(' assignment[vector] ',' type_name ')' %as ConvertVector  /* GNU */
    ;

association
    : (type_name | "default") ':' assignment[value]
    ;

%%

/// The ordinary identifiers that are in scope, and which of them name types.
///
/// A scope is never opened. Each name has the offset at which it was declared, and to leave a scope
/// is to forget all names from its first offset on. So the scopes stay right, whatever a repair drops
/// or parses again.
#[derive(Default)]
pub struct Names<'input> {
    /// In the order of their declarations.
    bindings: Vec<Binding<'input>>,
    /// The index of each name's innermost binding.
    innermost: std::collections::HashMap<&'input str, usize>,
    /// Those that have begun and not ended. A parameter's lies above that of its function.
    declarations: Vec<OpenDeclaration<'input>>,
    /// The offsets of the `typedef`s whose specifiers have not ended.
    typedefs: Vec<usize>,
    /// Whether the parser is about to look for an `else`.
    awaits_else: bool,
}

struct Binding<'input> {
    name: &'input str,
    offset: usize,
    is_type: bool,
    /// Whether it was declared in the parentheses of a selection or a loop.
    is_in_head: bool,
    /// The index of the binding that it hides.
    hidden: Option<usize>,
}

struct OpenDeclaration<'input> {
    start: usize,
    is_typedef: bool,
    /// The name in the declarator at hand.
    name: &'input str,
    /// What the first list of parameters after that name has declared.
    parameters: Option<Vec<&'input str>>,
}

impl<'input> Names<'input> {
    /// Whether `name` is a typedef name here. After a parse, that is at the end of the file.
    pub fn is_type(&self, name: &str) -> bool {
        let mut index = self.innermost.get(name).copied();
        // In `for (int T;;) if (a) b; T c;` the parser must see the second `T` before it can leave
        // the loop. But since that is no `else`, all the statements that end here are over.
        if self.awaits_else {
            let in_heads = self.bindings.iter().rev().take_while(|it| it.is_in_head).count();
            while let Some(ended) = index.filter(|&it| it + in_heads >= self.bindings.len()) {
                index = self.bindings[ended].hidden;
            }
        }
        index.is_some_and(|index| self.bindings[index].is_type)
    }

    fn bind(&mut self, name: &'input str, offset: usize, is_type: bool) {
        let hidden = self.innermost.insert(name, self.bindings.len());
        self.bindings.push(Binding { name, offset, is_type, is_in_head: false, hidden });
    }

    /// The index of the first binding that was made at `offset` or later.
    fn first_from(&self, offset: usize) -> usize {
        self.bindings.iter().rposition(|it| it.offset < offset).map_or(0, |before| before + 1)
    }

    fn leave_scope(&mut self, start: usize) {
        let first = self.first_from(start);
        for Binding { name, hidden, .. } in self.bindings.drain(first..).rev() {
            match hidden {
                Some(index) => self.innermost.insert(name, index),
                None => self.innermost.remove(name),
            };
        }
        self.awaits_else = false;
    }

    /// Binds the brace, which no identifier can be. It divides the heads outside from those inside.
    fn enter_block(&mut self, brace: Span) {
        self.bind("{", brace.start, false);
    }

    fn end_head(&mut self, head: Span) {
        let first = self.first_from(head.start);
        self.bindings[first..].iter_mut().for_each(|binding| binding.is_in_head = true);
    }

    fn await_else(&mut self, statement: Span) {
        self.leave_scope(statement.start);
        self.awaits_else = true;
    }

    fn note_else(&mut self) {
        self.awaits_else = false;
    }

    fn note_typedef(&mut self, keyword: Span) {
        self.typedefs.push(keyword.start);
    }

    fn begin_declaration(&mut self, specifiers: Span) {
        // A repair may have gone back. What was noted further on is going to be noted again.
        self.leave_scope(specifiers.end);
        self.end_declaration(specifiers);
        let start = specifiers.start;
        let outer = self.typedefs.partition_point(|&offset| offset < start);
        let is_typedef = self.typedefs.drain(outer..).len() > 0;
        self.declarations.push(OpenDeclaration { start, is_typedef, name: "", parameters: None });
    }

    fn end_declaration(&mut self, declaration: Span) {
        let outer = self.declarations.partition_point(|it| it.start < declaration.start);
        self.declarations.truncate(outer);
    }

    fn note_declarator(&mut self, name: &'input str) {
        if let Some(declaration) = self.declarations.last_mut() {
            (declaration.name, declaration.parameters) = (name, None);
        }
    }

    fn leave_parameters(&mut self, list: Span) {
        let declared = &self.bindings[self.first_from(list.start)..];
        if let Some(declaration) = self.declarations.last_mut() {
            declaration.parameters.get_or_insert_with(|| declared.iter().map(|it| it.name).collect());
        }
        self.leave_scope(list.start);
    }

    fn declare(&mut self, declarator: Span) {
        if let Some(&OpenDeclaration { name, is_typedef, .. }) = self.declarations.last() {
            self.bind(name, declarator.start, is_typedef);
        }
    }

    fn declare_constant(&mut self, name: &'input str, enumerator: Span) {
        self.bind(name, enumerator.start, false);
    }

    /// Also brings the parameters back into scope, for the body.
    fn declare_function(&mut self, declarator: Span) {
        self.declare(declarator);
        let parameters = self.declarations.last_mut().and_then(|it| it.parameters.take());
        for name in parameters.unwrap_or_default() {
            self.bind(name, declarator.end, false);
        }
    }
}
