/* The frame of every C contestant; runner.rs is the same in Rust, and says how it is run. */
#include <inttypes.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef uint64_t u64;

static inline u64 mix(u64 sum, u64 value) { return sum * 31 + value; }

static void fail(const char *why) {
  fprintf(stderr, "%s\n", why);
  exit(1);
}

static void *read_input(const char *path, size_t *size) {
  FILE *file = fopen(path, "rb");
  if (!file || fseek(file, 0, SEEK_END)) fail("cannot open the input");
  *size = ftell(file);
  rewind(file);
  void *bytes = malloc(*size);
  if (fread(bytes, 1, *size, file) != *size) fail("cannot read the input");
  fclose(file);
  return bytes;
}

static u64 processor_time(void) {
  u64 time;
  sched_yield();
  FILE *file = fopen("/proc/thread-self/schedstat", "r");
  if (!file || fscanf(file, "%" SCNu64, &time) != 1) fail("cannot read Linux's schedstat");
  fclose(file);
  return time;
}

static void time_passes(u64 (*pass)(void), int passes) {
  u64 best = UINT64_MAX, checksum = 0;
  while (passes--) {
    u64 start = processor_time();
    checksum = pass();
    u64 time = processor_time() - start;
    if (time < best) best = time;
  }
  printf("%" PRIu64 " %" PRIu64 "\n", best, checksum);
}

static struct { char *bytes; size_t size; } *texts;
static u64 (*parse_text)(char *bytes, size_t size);

static u64 pass_over_texts(void) {
  u64 sum = 0;
  for (size_t i = 0; texts[i].bytes; i++) sum = mix(sum, parse_text(texts[i].bytes, texts[i].size));
  return sum;
}

/* Each text is given with the two zero bytes that let flex scan it in place. */
static void time_texts(u64 (*parse)(char *bytes, size_t size), int argc, char **argv) {
  if (argc != 3) fail("usage: PROGRAM INPUT PASSES");
  size_t size, count = 0;
  char *input = read_input(argv[1], &size), *copy = calloc(2, size);
  texts = calloc(size + 1, sizeof *texts);
  for (char *text = input; text < input + size; text += strlen(text) + 1) {
    texts[count].bytes = strcpy(copy, text);
    copy += texts[count++].size = strlen(text) + 2;
  }
  parse_text = parse;
  time_passes(pass_over_texts, atoi(argv[2]));
}

/* A list that grows as Rust's Vec does. */
#define LIST(T) struct { T *items; uint32_t len, capacity; }
#define PUSH(list, item)                                                        \
  do {                                                                          \
    if (list.len == list.capacity) {                                            \
      list.capacity = list.capacity ? 2 * list.capacity : 4;                    \
      list.items = list.len ? realloc(list.items, list.capacity * sizeof(item)) \
                            : malloc(list.capacity * sizeof(item));             \
    }                                                                           \
    list.items[list.len++] = item;                                              \
  } while (0)
