// gen check g.y
%token <String> ID
%type <f64> e
%%
e: ID | '(' e ')' { let _ = '}'; $2 } ;
