#include <stdio.h>

static long n, items[16], copy[16], total;

static void swap(long i, long j, long *in) {
  long held = in[i];
  in[i] = in[j], in[j] = held;
}

static void permute(long size) {
  if (size == 1) {
    for (long i = 0; i < n; i++) copy[i] = items[i];
    for (; copy[0] != 0; total++)
      for (long low = 0, high = copy[0]; low < high; low++, high--) swap(low, high, copy);
  } else
    for (long i = 0; i < size; i++) permute(size - 1), swap(size % 2 == 0 ? i : 0, size - 1, items);
}

int main(void) {
  for (int round = 0; round < 2; round++) {
    for (n = 0; n < 10; n++) items[n] = n;
    permute(n);
  }
  printf("%ld\n", total);
}
