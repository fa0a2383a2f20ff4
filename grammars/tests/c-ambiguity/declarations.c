typedef char *text;
void f();
{ int a[2], (b) = -f(&a) / 2; return b = b - 1; }
