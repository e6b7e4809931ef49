/* The most single-precision multiply-adds that one core does: twelve independent chains of the widest vectors, all in registers. */
#include <stdio.h>
#include <time.h>

#ifdef __AVX512F__
#define LANES 16
#else
#define LANES 8
#endif

enum { CHAINS = 12, ROUNDS = 2000000, ATTEMPTS = 50 };
typedef float vector __attribute__((vector_size(LANES * sizeof(float))));

static volatile float seed = 0.5f;

int main(void) {
  double best = 0;
  for (int attempt = 0; attempt < ATTEMPTS; attempt++) {
    const vector zero = {0}, half = zero + seed;
    vector chains[CHAINS];
    for (int i = 0; i < CHAINS; i++) chains[i] = half + (float)i;
    struct timespec from, to;
    clock_gettime(CLOCK_MONOTONIC, &from);
    for (int round = 0; round < ROUNDS; round++) {
#pragma GCC unroll 12
      for (int i = 0; i < CHAINS; i++) chains[i] = chains[i] * half + half;
    }
    vector sum = zero;
    for (int i = 0; i < CHAINS; i++) sum += chains[i];
    volatile vector kept = sum;
    (void)kept;
    clock_gettime(CLOCK_MONOTONIC, &to);
    const double rate = 2.0 * LANES * CHAINS * ROUNDS / ((to.tv_sec - from.tv_sec) * 1e9 + (to.tv_nsec - from.tv_nsec));
    best = rate > best ? rate : best;
  }
  printf("{\"gflops\": %.1f}\n", best);
  return 0;
}
