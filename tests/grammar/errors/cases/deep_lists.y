// gen check g.y --algorithm ll1
%token <u8> N
%rule items(X): %empty | X (',' items(X))? ;
%%
top: '[' items('x') ']' | '(' closed | '<' N N far | '!' stmt | '{' trailing_list(',', N) '}' flat ;
closed: ')' | 'x' more ;
more: ')' | ',' closed ;
far: %empty | N far { f($-1); } ;
stmt: ';' | 'w' body ;
body: 'x' | '.' stmt ;
flat: %empty | 'x' flat ;
