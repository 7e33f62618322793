/* A program that has an fht_float of its own, and uses wht.h too. */

#include "check.h"

int fht_float(float *buf, int log_n);

int fht_float(float *buf, int log_n) {
  buf[0] = (float)log_n;
  return 42;
}

int main(void) {
  float x[2] = {1, 2};
  wht_plan *plan = NULL;
  OK(wht_plan_new(WHT_TYPE_F32, 2, NULL, &plan));
  OK(wht_forward(plan, x, x, 1));
  CHECK(x[0] == 3 && fht_float(x, 1) == 42);
  wht_plan_free(plan);
  return 0;
}
