lexer grammar MarkupLexer;

channels { NOTES }
tokens { STRING }

NOTE  : '<!--' .*? '-->' -> channel(NOTES) ;
OPEN  : '<' -> pushMode(TAG) ;
RAW   : '<?' -> more, pushMode(INSTRUCTION) ;
AT    : '@' -> mode(WORD) ;
TEXT  : ~[<@]+ ;

// Between the angle brackets.
mode TAG;
CLOSE  : '>' -> popMode ;
SLASH  : '/' ;
EQUALS : '=' ;
SINGLE : '\'' ~'\''* '\'' -> type(STRING) ;
DOUBLE : '"' (ESCAPE | .)*? '"' -> type(STRING) ;
BRACES : '{' (BRACES | ~[{}])* '}' ;
NAME   : LETTERS ;
BLANK  : ' '+ -> skip ;
fragment ESCAPE  : '\\' [a-z"]+ ;
fragment LETTERS : [a-z]+ ;

mode INSTRUCTION;
CODE : '?>' -> popMode ;
REST : . -> more ;

mode WORD;
HANDLE : LETTERS ;
DONE   : -> skip, mode(DEFAULT_MODE) ;
