// gen check g.y -Wall,dangling-alias,yacc -Werror=empty-rule
%nterm s
%%
s: | "word" <u8>{ $$ = 1; } 'b' ;
