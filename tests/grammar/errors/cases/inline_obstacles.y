// gen check g.y
%token <u8> N
%inline sign late
%%
s: sign { f($1); } N | '!' sign under | '?' N late | '#' sign %expect 0 ;
sign <u8>: '+' N { $2 } | N ;
under: N { f($0); } ;
late: N { f($0); } ;
