# 1 "declarations.c"
static const char *names[2] = { [1] = "b" };
extern int (*handler)(int, ...) __attribute__((weak));
struct point { int x, y : 4; };
