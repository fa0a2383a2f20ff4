grammar Code;
options { superClass = Base; }
@parser::members { int depth = 0; /* a } in a comment */ String brace = "}"; }

list[int[] limits] returns [int count] locals [int i]
@init { $count = 0; }
    : ({depth < 3}? item[1] { $count++; })* MISSING?
    ;
    catch [RecognitionException e] { throw e; }

item[int n] : WORD<node=Leaf> ;

WORD : [a-z\p{InGreek_Extended}]+ {getText().length() < 9}? ;
DOT  : '.' (' ' | EOF) ;
WS   : ' ' { skipped++; } -> skip ;
