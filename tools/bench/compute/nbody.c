#include <math.h>
#include <stdio.h>

int main(void) {
  double x[5], y[5], z[5], vx[5], vy[5], vz[5], mass[5];
  for (int k = 0; k < 5; k++) {
    double i = k;
    x[k] = i * 3.0, y[k] = i * i * 0.5, z[k] = 1.0 - i;
    vx[k] = 0.1 * i, vy[k] = 0.7 * i, vz[k] = 0.05 * i;
    mass[k] = k == 0 ? 39.0 : 0.01 * i;
  }
  for (long step = 0; step < 5000000; step++) {
    for (int i = 0; i < 5; i++)
      for (int j = i + 1; j < 5; j++) {
        double dx = x[i] - x[j], dy = y[i] - y[j], dz = z[i] - z[j];
        double squared = dx * dx + dy * dy + dz * dz;
        double pull = 0.01 / (squared * sqrt(squared));
        double on_i = mass[j] * pull, on_j = mass[i] * pull;
        vx[i] -= dx * on_i, vy[i] -= dy * on_i, vz[i] -= dz * on_i;
        vx[j] += dx * on_j, vy[j] += dy * on_j, vz[j] += dz * on_j;
      }
    for (int i = 0; i < 5; i++) x[i] += 0.01 * vx[i], y[i] += 0.01 * vy[i], z[i] += 0.01 * vz[i];
  }
  printf("%ld\n", (long)(x[1] + y[2] + z[3]));
}
