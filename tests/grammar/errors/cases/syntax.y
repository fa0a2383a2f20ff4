// gen check g.y
%tokn NUM
%token A, B
%type <i32>
%expect many
%skip //[^\n]*/
%token WORD /select/i OPEN /[(/
%prec A
%%
a: 'ab' "\q" 1st ;
b: A [c d] | B ) ;
c: list (A, B) ;
# a comment
d: "open ;
e: A %prec ;
