/* With m operators a sentence has Catalan(m) trees. The actions count them, modulo 2^64. */
%type <u64> E
%start E
%%
E : E '+' E %merge <merge> { $1 * $3 }
  | E '*' E %merge <merge> { $1 * $3 }
  | 'n' { 1 }
  ;
