/* Counts the heap of a program with one thread, into which it is loaded by LD_PRELOAD. An allocator
   in Rust would not see what tree-sitter takes from malloc.

   Each sched_yield prints the bytes that are in use, and the most that were since the last one. */

#include <errno.h>
#include <malloc.h>
#include <stdio.h>
#include <unistd.h>

void *__libc_malloc(size_t size);
void *__libc_calloc(size_t count, size_t size);
void *__libc_realloc(void *block, size_t size);
void *__libc_memalign(size_t alignment, size_t size);
void __libc_free(void *block);

static long used, peak;

static void *counted(void *block) {
    used += malloc_usable_size(block);
    if (used > peak) peak = used;
    return block;
}

void *malloc(size_t size) { return counted(__libc_malloc(size)); }

void *calloc(size_t count, size_t size) { return counted(__libc_calloc(count, size)); }

void *realloc(void *block, size_t size) {
    used -= malloc_usable_size(block);
    return counted(__libc_realloc(block, size));
}

int posix_memalign(void **block, size_t alignment, size_t size) {
    *block = counted(__libc_memalign(alignment, size));
    return *block ? 0 : ENOMEM;
}

void free(void *block) {
    used -= malloc_usable_size(block);
    __libc_free(block);
}

int sched_yield(void) {
    char line[48];
    int length = snprintf(line, sizeof line, "%ld %ld\n", used, peak);
    peak = used;
    return write(STDOUT_FILENO, line, length) == length ? 0 : -1;
}
