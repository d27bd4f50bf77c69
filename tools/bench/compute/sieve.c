#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>

static long primes_below(long limit) {
  bool *composite = calloc(limit, sizeof(bool));
  long count = 0;
  for (long n = 2; n < limit; n++)
    if (!composite[n]) {
      count++;
      for (long at = n * n; at < limit; at += n) composite[at] = true;
    }
  free(composite);
  return count;
}

int main(void) {
  long total = 0;
  for (long round = 0; round < 600; round++) total += primes_below(200000 + round);
  printf("%ld\n", total);
}
