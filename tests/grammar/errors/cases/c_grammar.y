// gen g.y
%union { struct node *tree; }
%type <tree> e
%%
e: 'n' { $$ = leaf('ab'); /* /* */ } ;
