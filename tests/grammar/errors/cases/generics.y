// gen g.y
%generics { 'a, A = u8, A::Out: Clone, const N, 'static, <B>, for<'x> F: Fn(&'x str) where C: Copy }
%generics { const M: usize, M }
%error-type { }
%error-type { Fault }
%error-type { Fault }
%error-type { Other }
%token '+' %is { Tok::Plus }
%%
s: '+';
