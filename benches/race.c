/* fht_float of the static library against FFHT's, one row a call. Prints a Markdown table. */

#define _POSIX_C_SOURCE 200809L
#include <fht.h>
#include <stdio.h>
#include <time.h>

int ffht_float(float *buf, int log_n);

enum { LEN = 4096, RUNS = 8, TRIALS = 20000, FIRST = 4, LAST = 12 };
static _Alignas(64) float input[LEN], data[LEN], expected[LEN];

static double now(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

/* A macro, so that each side is a direct call. */
#define TRIAL(transform, best)                                                  \
  do {                                                                          \
    memcpy(data, input, sizeof data);                                           \
    const double start = now();                                                 \
    for (int run = 0; run < RUNS; run++)                                        \
      for (int at = 0; at < LEN; at += 1 << log_n) transform(data + at, log_n); \
    const double seconds = now() - start;                                       \
    if (seconds < best) best = seconds;                                         \
  } while (0)

int main(void) {
  for (int at = 0; at < LEN; at++) input[at] = (float)(at * at % 101) / 70 - 0.7f;
  printf("| Length | `fht_float`, times as fast as FFHT's |\n|---|---|\n");
  for (int log_n = FIRST; log_n <= LAST; log_n += 2) {
    double theirs = 1, ours = 1;
    for (int trial = 0; trial < TRIALS; trial++) {
      TRIAL(ffht_float, theirs);
      memcpy(expected, data, sizeof data);
      TRIAL(fht_float, ours);
      if (memcmp(expected, data, sizeof data) != 0) return 1;
    }
    printf("| %d | %.1f |\n", 1 << log_n, theirs / ours);
  }
  return 0;
}
