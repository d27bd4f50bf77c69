#include <stdio.h>
#include <stdlib.h>

enum { LENGTH = 400 };

static void sequence(long *items, long seed) {
  for (long i = 0; i < LENGTH; i++) seed = (seed * 75 + 74) % 65537, items[i] = seed % 4;
}

static long min(long a, long b) { return a <= b ? a : b; }

static long distance(const long *a, const long *b) {
  long side = LENGTH + 1, *table = calloc(side * side, sizeof(long));
  for (long i = 0; i < side; i++)
    for (long j = 0; j < side; j++) {
      long *cell = &table[i * side + j];
      if (i == 0 || j == 0) *cell = i + j;
      else *cell = min(cell[-side - 1] + (a[i - 1] != b[j - 1]), min(cell[-side], cell[-1]) + 1);
    }
  long result = table[side * side - 1];
  free(table);
  return result;
}

int main(void) {
  long a[LENGTH], b[LENGTH], total = 0;
  for (long n = 0; n < 600; n++) sequence(a, n), sequence(b, n + 1000), total += distance(a, b);
  printf("%ld\n", total);
}
