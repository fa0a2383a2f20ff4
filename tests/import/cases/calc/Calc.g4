/* Statements and expressions, with every kind of operator. */
grammar Calc;

program : statement* EOF ;

// An `else` belongs to the nearest `if`.
statement
    : 'if' expr 'then' statement ('else' statement)?  # If
    | target=NAME ':=' expr ';'                       # Assign
    | expr ';'                                        # Expr_  // In CamelCase, the rule `expr` has this name too.
    ;

expr
    : expr '(' (args+=expr (',' args+=expr)*)? ')'  # Call
    | <assoc=right> expr '^' expr                   # Power
    | '-' expr                                      # Negate
    | left=expr op=('*' | '/') right=expr           # Binary
    | left=expr op=(PLUS | '-') right=expr          # Binary
    | expr '!'                                      # Factorial
    // It binds less tightly than what may stand before it.
    | 'not' expr                                    # Not
    | <assoc=right> expr '?' expr ':' expr          # Choose
    | lambda                                        # Function
    | '(' expr ')'                                  # Parens
    | (NAME | NUMBER)                               # Atom
    ;

lambda : 'fn' NAME '=>' expr ;

PLUS    : '+' ;
NUMBER  : DIGIT+ ('.' DIGIT+)? ;  // No exponent.
NAME    : LETTER (LETTER | DIGIT)* ;

fragment DIGIT  : '0'..'9' ;
fragment LETTER : [\p{L}_] ;
fragment UNUSED : 'x' ;

COMMENT : '/*' (COMMENT | .)*? '*/' -> channel(HIDDEN) ;
LINE    : '//' ~[\r\n]* ('\r'? '\n' | EOF) -> channel(HIDDEN) ;
WS      : [ \t\r\n]+ -> skip ;
