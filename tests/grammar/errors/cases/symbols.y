// gen check g.y
%token NUM 300 "n" OTHER 300 "n"
%token <i32> NUM
%type <u8> NUM unused
%left '+'
%right '+'
%%
expr: epxr '+' term | num | %empty NUM | NUM %prec expr ;
NUM: '0' ;
