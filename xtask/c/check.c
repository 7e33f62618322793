/* The functions of the first release, as a C program uses them. It is also built with that
 * release's headers, so it must use nothing newer. */

#include <fht.h>
#include <math.h>
#include <pthread.h>
#include <stdio.h>
#include <wht.h>

#include "check.h"

enum { MAX_LOG = 14, MAX_LEN = 1 << MAX_LOG };

/* FFHT's bits are those of the plain loop. Each buffer starts at several byte offsets. */
#define FHT_TEST(type)                                                                   \
  static void fht_##type##_has_the_plain_loops_bits(void) {                              \
    static type x[MAX_LEN], y[MAX_LEN], memory[2 * MAX_LEN + 8];                         \
    for (int log_n = 0; log_n <= MAX_LOG; log_n++) {                                     \
      size_t n = (size_t)1 << log_n, bytes = n * sizeof(type);                           \
      for (size_t i = 0; i < n; i++) x[i] = y[i] = (type)(i * i % 101) / (type)7 - 5;    \
      for (size_t d = 1; d < n; d *= 2)                                                  \
        for (size_t i = 0; i < n; i++)                                                   \
          if (!(i & d)) {                                                                \
            type a = y[i], b = y[i + d];                                                 \
            y[i] = a + b, y[i + d] = a - b;                                              \
          }                                                                              \
      for (size_t offset = 0; offset <= 2 * sizeof(type); offset += offset < 2 ? 1 : 2) { \
        void *in = (char *)memory + offset, *out = (char *)in + bytes;                   \
        memcpy(in, x, bytes);                                                            \
        CHECK(fht_##type##_oop(in, out, log_n) == 0);                                    \
        CHECK(memcmp(in, x, bytes) == 0 && memcmp(out, y, bytes) == 0);                  \
        CHECK(fht_##type(in, log_n) == 0 && memcmp(in, y, bytes) == 0);                  \
      }                                                                                  \
    }                                                                                    \
    CHECK(fht_##type(NULL, 3) && fht_##type(x, -1) && fht_##type(x, 31));                \
    CHECK(fht_##type##_oop(NULL, y, 3) && fht_##type##_oop(x, NULL, 3));                 \
  }
FHT_TEST(float)
FHT_TEST(double)

static void options_take_effect(void) {
  const uint8_t signs[] = {2};
  const uint32_t masks[] = {2, 3};
  const struct {
    wht_options options;
    double expected[4];
  } cases[] = {
      {{.ordering = WHT_ORDERING_HADAMARD}, {10, -2, -4, 0}},
      {{.ordering = WHT_ORDERING_SEQUENCY}, {10, -4, 0, -2}},
      {{.ordering = WHT_ORDERING_PALEY, .norm = WHT_NORM_ORTHO}, {5, -2, -1, 0}},
      {{.ordering = WHT_ORDERING_KACZMARZ, .norm = WHT_NORM_FORWARD}, {2.5, -1, -0.5, 0}},
      {{.ordering = WHT_ORDERING_LINEAR, .masks = masks}, {10, -4, 0, -2}},
      {{.scale = 0.5}, {5, -1, -2, 0}},
      {{.signs = signs}, {6, 2, -8, 4}},
  };
  for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
    const double x[] = {1, 2, 3, 4};
    double y[4];
    wht_plan *plan;
    OK(wht_plan_new(WHT_TYPE_F64, 4, &cases[i].options, &plan));
    OK(wht_forward(plan, x, y, 1));
    for (int at = 0; at < 4; at++) CHECK(y[at] == cases[i].expected[at]);
    OK(wht_inverse(plan, y, y, 1));
    SAME(y, x);
    wht_plan_free(plan);
  }
}

#define PAIR(name, type, one, two)                   \
  do {                                               \
    type rows[] = {one, one, two, 0};                \
    const type expected[] = {two, 0, two, two};      \
    wht_plan *plan;                                  \
    OK(wht_plan_new(name, 2, NULL, &plan));          \
    OK(wht_forward(plan, rows, rows, 2));            \
    SAME(rows, expected);                            \
    wht_plan_free(plan);                             \
  } while (0)

static void each_type_has_a_plan(void) {
  PAIR(WHT_TYPE_F32, float, 1, 2);
  PAIR(WHT_TYPE_I16, int16_t, 1, 2);
  PAIR(WHT_TYPE_I32, int32_t, 1, 2);
  PAIR(WHT_TYPE_I64, int64_t, 1, 2);
  PAIR(WHT_TYPE_F16, uint16_t, 0x3c00, 0x4000);
  PAIR(WHT_TYPE_BF16, uint16_t, 0x3f80, 0x4000);
}

static void a_failure_changes_nothing(void) {
  int16_t data[] = {30000, 30001, 0, 0};
  const int16_t before[] = {30000, 30001, 0, 0};
  wht_plan *plan = NULL;
  REFUSED(wht_plan_new(7, 2, NULL, &plan), "wht_type");
  REFUSED(wht_plan_new(WHT_TYPE_F32, 6, NULL, &plan), "power of two");
  REFUSED(wht_plan_new(WHT_TYPE_F32, SIZE_MAX / 2 + 1, NULL, &plan), "overflows");
  REFUSED(wht_plan_new(WHT_TYPE_F32, 2, &(wht_options){.ordering = 5}, &plan), "wht_ordering");
  REFUSED(wht_plan_new(WHT_TYPE_F32, 2, &(wht_options){.ordering = 4}, &plan), "masks");
  REFUSED(wht_plan_new(WHT_TYPE_F32, 2, &(wht_options){.norm = 4}, &plan), "wht_norm");
  REFUSED(wht_plan_new(WHT_TYPE_F32, 2, &(wht_options){.scale = NAN}, &plan), "scale");
  REFUSED(wht_plan_new(WHT_TYPE_F32, 2, NULL, NULL), "null");
  REFUSED(wht_rotation_new(WHT_TYPE_I32, 8, 1, &plan), "float");
  REFUSED(wht_kac_rotation_new(WHT_TYPE_F32, 99, 1, &plan), "odd");
  REFUSED(wht_kac_rotation_with_signs(WHT_TYPE_F32, 8, (const uint8_t *)"abc", 3, &plan), "signs");
  CHECK(plan == NULL);
  OK(wht_plan_new(WHT_TYPE_I16, 2, &(wht_options){.checked = 1}, &plan));
  CHECK(wht_forward(plan, data, data, 2) == WHT_STATUS_OVERFLOW);
  CHECK(wht_inverse(plan, data, data + 2, 1) == WHT_STATUS_INEXACT);
  REFUSED(wht_forward(plan, data, data + 1, 1), "overlap");
  REFUSED(wht_forward(plan, data, data, SIZE_MAX / 2), "overflows");
  REFUSED(wht_forward(plan, NULL, data, 1), "input");
  REFUSED(wht_forward(plan, data, NULL, 1), "output");
  REFUSED(wht_inverse(NULL, data, data, 1), "plan");
  SAME(data, before);
  wht_plan_free(plan);
  wht_plan_free(NULL);
}

enum { DIM = 768 };

static void *rotate_and_undo(void *plan) {
  float x[DIM] = {1};
  for (int round = 0; round < 20; round++) {
    OK(wht_forward(plan, x, x, 1));
    CHECK(fabsf(x[0]) < 0.3f);
    OK(wht_inverse(plan, x, x, 1));
    CHECK(fabsf(x[0] - 1) < 1e-4f);
  }
  return NULL;
}

static void threads_share_a_rotation(void) {
  wht_plan *plans[3];
  const uint8_t *signs;
  size_t signs_len;
  OK(wht_rotation_new(WHT_TYPE_F32, DIM, 1, &plans[0]));
  OK(wht_kac_rotation_new(WHT_TYPE_F32, DIM, 1, &plans[1]));
  REFUSED(wht_kac_rotation_signs(plans[0], &signs, &signs_len), "Kac");
  OK(wht_kac_rotation_signs(plans[1], &signs, &signs_len));
  OK(wht_kac_rotation_with_signs(WHT_TYPE_F32, DIM, signs, signs_len, &plans[2]));
  float seeded[DIM] = {1, 2}, stored[DIM] = {1, 2};
  OK(wht_forward(plans[1], seeded, seeded, 1));
  OK(wht_forward(plans[2], stored, stored, 1));
  SAME(seeded, stored);
  for (int i = 0; i < 3; i++) {
    pthread_t other;
    CHECK(pthread_create(&other, NULL, rotate_and_undo, plans[i]) == 0);
    rotate_and_undo(plans[i]);
    CHECK(pthread_join(other, NULL) == 0);
    wht_plan_free(plans[i]);
  }
}

int main(void) {
  fht_float_has_the_plain_loops_bits();
  fht_double_has_the_plain_loops_bits();
  options_take_effect();
  each_type_has_a_plan();
  a_failure_changes_nothing();
  threads_share_a_rotation();
  return 0;
}
