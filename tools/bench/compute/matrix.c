#include <stdio.h>
#include <stdlib.h>

static double **make(long n) {
  double **rows = malloc(n * sizeof(double *));
  for (long i = 0; i < n; i++) rows[i] = malloc(n * sizeof(double));
  return rows;
}

int main(void) {
  long n = 200;
  double **a = make(n), **b = make(n), **product = make(n), total = 0;
  for (long seed = 0; seed < 40; seed++) {
    for (long i = 0; i < n; i++)
      for (long j = 0; j < n; j++) a[i][j] = (i + 2 * j + seed) % 7, b[i][j] = (3 * i + j) % 5;
    for (long i = 0; i < n; i++)
      for (long j = 0; j < n; j++) {
        double sum = 0;
        for (long k = 0; k < n; k++) sum += a[i][k] * b[k][j];
        product[i][j] = sum;
      }
    for (long i = 0; i < n; i++) total += product[i][i];
  }
  printf("%ld\n", (long)total);
}
