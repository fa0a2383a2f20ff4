// gen check g.y
%type <i32> s item item.len
%%
s: 'a' { $$ = $ 1; } | 'b' { $$ = $.x; } | item item.len { $$ = $item.len + @ 1; }
 | 'c' item { path!($.x, @) + $item.len() } ;
item: 'i' { 1 } ;
item.len: 'l' { 2 } ;
