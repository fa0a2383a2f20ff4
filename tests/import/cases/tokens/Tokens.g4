grammar Tokens;

file   : line+ ;
line   : (error | a_b | aB)* end ;
error  : 'if' | LATE | NUL ;
a_b    : WORD | NUMBER | QUOTED ;
aB     : LONG | LIST | SIGN | LAZY | FACE ;
end    : ';' | '.' EOF ;

WORD   : [a-z]+ ;
// WORD comes first, and takes this text.
LATE   : 'late' ;
NUL    : '\u0000' ;
NUMBER : [0-9]+ ;
HEX    : '#' [0-9a-f]+ -> type(NUMBER) ;
QUOTED : '"' .*? ('"' | EOF) ;
LONG   : '[' LEVEL ']' ;
LIST   : '@' [a-z] LIST? ;
SIGN   : [&&~~^\]\-/\\] ;
LAZY   : '<' | '<=' | '<<' .*? '>>' ;
FACE   : '\u{1F600}' | [\uD800-\uDBFF] [\uDC00-\uDFFF] ;
BLANK  : ' ' -> skip ;

fragment LEVEL : '=' LEVEL '=' | '[' .*? ']' ;
