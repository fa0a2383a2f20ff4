// gen check g.y -Dparse.eror=verbose
%define lr.type fast
%define api.pure full
%define api.pure false
%define lr.default-reductions most
%define parse.max-depth 0
%no_default_prec
%pure_parser
%%
s: 'a' ;
