// The tokens of these operators do not tell by themselves how they group.
grammar Query;
import Words;

script : query (';' query)* ';'? EOF ;
query  : 'select' column (',' column)* | 'skip' .*? 'stop' | 'say' ~(';' | 'stop')+ ;
column : value name? ;

value
    : value '<' '<' value
    | value '+' value
    | value '<' value
    | value 'not'? 'in' '(' value ')'
    | 'not' value
    | value 'and' value
    | value 'or' value
    | 'range' value 'and' name
    | 'all' name body
    | name
    ;

body : ':' value ;

name : WORD | 'in' ;
