/* A program that links another library made with Rust. */

#include <fht.h>

int other(void);

int main(void) {
  float x[2] = {1, 2};
  return fht_float(x, 1) != 0 || x[0] != 3 || other() != 7;
}
