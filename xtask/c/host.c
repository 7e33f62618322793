/* A program's own arithmetic, which must be the same with and without the library. */

#include <complex.h>
#include <errno.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#ifndef WITHOUT_WHT
#include <fht_header_only.h>
#endif

int main(void) {
  volatile double minus_one = strtod("-1", NULL), zero = strtod("0", NULL), cube = 27, other = 0.3;
  volatile double complex a = 1.1 + 2.3 * I, b = 0.7 - 1e-3 * I;
#ifndef WITHOUT_WHT
  float x[2] = {1, 2};
  if (fht_float(x, 1) != 0 || x[0] != 3) return 1;
#endif
  errno = 0;
  const int root_is_nan = isnan(sqrt(minus_one)) != 0;
  printf("%d %d\n", root_is_nan, errno);
  errno = 0;
  const int rest_is_nan = isnan(fmod(cube, zero)) != 0;
  printf("%d %d\n", rest_is_nan, errno);
  printf("%a %a %a %a\n", cbrt(cube), cbrt(other), creal(a / b), cimag(a / b));
  return 0;
}
