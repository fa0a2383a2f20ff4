// gen check g.y
%define api.parser.struct {P}
%define api.push_pul both
%initial-action { if late() { YYACCEPT; } }
%%
s: 'a' %dprec 1 | 'b' %merge <pick> ;
