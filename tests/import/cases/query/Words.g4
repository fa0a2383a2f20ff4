grammar Words;

// The grammar that imports this one has a rule of this name, which wins.
name : WORD ;

WORD  : [a-z]+ ;
BLANK : ' ' -> skip ;
