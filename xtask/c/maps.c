/* Kronecker lengths, padded rotations, columns, and the messages of fht.h. */

#include <fht.h>
#include <math.h>

#include "check.h"

static int sylvester(size_t row, size_t column) { return __builtin_parityl(row & column) ? -1 : 1; }

/* Paley's matrix of order q + 1, for a prime q that is 3 modulo 4. It is not symmetric. */
static void paley(int q, int8_t *matrix) {
  for (int row = 0; row <= q; row++)
    for (int column = 0; column <= q; column++) {
      int entry = row == 0 || row == column ? 1 : -1;
      for (int root = 1; root < q && row > 0 && column > 0; root++)
        if (root * root % q == (column - row + q) % q) entry = 1;
      matrix[row * (q + 1) + column] = (int8_t)entry;
    }
}

static void a_kronecker_length_takes_the_callers_matrix(void) {
  enum { ORDER = 12, BLOCK = 64, LEN = ORDER * BLOCK };
  int8_t matrix[ORDER * ORDER];
  static double x[LEN], y[LEN];
  wht_plan *plan = NULL;
  paley(ORDER - 1, matrix);
  for (size_t i = 0; i < LEN; i++) x[i] = (double)(i * i % 13);
  OK(wht_kronecker_new(WHT_TYPE_F64, LEN, WHT_NORM_BACKWARD, matrix, ORDER, &plan));
  OK(wht_forward(plan, x, y, 1));
  for (size_t i = 0; i < LEN; i++) {
    double sum = 0;
    for (size_t j = 0; j < LEN; j++)
      sum += matrix[i / BLOCK * ORDER + j / BLOCK] * sylvester(i % BLOCK, j % BLOCK) * x[j];
    CHECK(y[i] == sum);
  }
  OK(wht_inverse(plan, y, y, 1));
  for (size_t i = 0; i < LEN; i++) CHECK(fabs(y[i] - x[i]) < 1e-12);
  wht_plan_free(plan);

  plan = NULL;
  REFUSED(wht_kronecker_new(WHT_TYPE_I32, LEN, 0, NULL, 0, &plan), "float");
  REFUSED(wht_kronecker_new(WHT_TYPE_F32, LEN, 4, NULL, 0, &plan), "wht_norm");
  REFUSED(wht_kronecker_new(WHT_TYPE_F32, LEN, 0, NULL, ORDER, &plan), "null");
  REFUSED(wht_kronecker_new(WHT_TYPE_F32, LEN, 0, matrix, 0, &plan), "order");
  REFUSED(wht_kronecker_new(WHT_TYPE_F32, LEN, 0, matrix, SIZE_MAX, &plan), "order");
  REFUSED(wht_kronecker_new(WHT_TYPE_F32, 36, 0, matrix, ORDER, &plan), "power of two");
  REFUSED(wht_kronecker_new(WHT_TYPE_F32, 668, 0, NULL, 0, &plan), "wht_rotation_new");
  REFUSED(wht_kronecker_new(WHT_TYPE_F32, LEN, 0, NULL, 0, NULL), "null");
  matrix[5] = -1;
  REFUSED(wht_kronecker_new(WHT_TYPE_F32, LEN, 0, matrix, ORDER, &plan), "no Hadamard");
  CHECK(plan == NULL);
}

static void a_kronecker_length_has_a_matrix_of_the_librarys(void) {
  enum { LEN = 14336 };
  static float x[LEN] = {0, 1};
  wht_plan *plan = NULL;
  OK(wht_kronecker_new(WHT_TYPE_F32, LEN, WHT_NORM_ORTHO, NULL, 0, &plan));
  OK(wht_forward(plan, x, x, 1));
  for (size_t i = 0; i < LEN; i++) CHECK(fabs(x[i] * x[i] * LEN - 1) < 1e-6);
  wht_plan_free(plan);
}

/* Reads the hexadecimal words of one of a line's lists. */
static size_t read_list(const char *line, const char *key, uint32_t *words) {
  size_t count = 0;
  for (const char *at = strstr(line, key) + strlen(key); *at != ']'; at += 11)
    words[count++] = (uint32_t)strtoul(at + 2, NULL, 16);
  return count;
}

static void a_padded_rotation_has_rabitqs_bits(void) {
  static char line[1 << 14];
  FILE *file = fopen("rabitq.jsonl", "r");
  int cases = 0;
  CHECK(file != NULL);
  for (; fgets(line, sizeof line, file); cases++) {
    uint32_t x[256], y[256];
    uint8_t signs[128];
    wht_plan *plan = NULL;
    const size_t unpadded = strtoul(strchr(line, ':') + 1, NULL, 10);
    const size_t dim = read_list(line, "\"x\":", x);
    CHECK(read_list(line, "\"y\":", y) == dim);
    const char *hex = strstr(line, "\"signs\":") + 9;
    for (size_t i = 0; i < dim / 2; i++) {
      const char pair[3] = {hex[2 * i], hex[2 * i + 1], 0};
      signs[i] = (uint8_t)strtoul(pair, NULL, 16);
    }
    REFUSED(wht_kac_rotation_padded(WHT_TYPE_F32, dim, dim + 1, signs, dim / 2, &plan), "padding");
    REFUSED(wht_kac_rotation_padded(WHT_TYPE_F32, dim, unpadded, NULL, dim / 2, &plan), "null");
    OK(wht_kac_rotation_padded(WHT_TYPE_F32, dim, unpadded, signs, dim / 2, &plan));
    OK(wht_forward(plan, x, x, 1));
    CHECK(memcmp(x, y, 4 * dim) == 0);
    wht_plan_free(plan);
  }
  CHECK(fclose(file) == 0 && cases == 3);
}

static void columns_are_transformed_at_any_alignment(void) {
  const int32_t x[4][3] = {{1, 1, 0}, {2, 1, 0}, {3, 1, 0}, {4, 1, 1}};
  const int32_t y[4][3] = {{10, 4, 1}, {-4, 0, -1}, {0, 0, 1}, {-2, 0, -1}};
  const wht_options options = {.ordering = WHT_ORDERING_SEQUENCY};
  int32_t memory[13];
  wht_plan *plan = NULL;
  OK(wht_plan_new(WHT_TYPE_I32, 4, &options, &plan));
  for (size_t offset = 0; offset < 2; offset++) {
    char *data = memcpy((char *)memory + offset, x, sizeof x);
    CHECK(wht_inverse_columns(plan, data, 3) == WHT_STATUS_INEXACT);
    REFUSED(wht_forward_columns(plan, data, SIZE_MAX / 2), "overflows");
    OK(wht_forward_columns(plan, data, 0));
    OK(wht_forward_columns(plan, data, 3));
    SAME(data, y);
    OK(wht_inverse_columns(plan, data, 3));
    SAME(data, x);
  }
  OK(wht_forward(plan, NULL, NULL, 0));
  OK(wht_inverse(plan, NULL, NULL, 0));
  OK(wht_forward_columns(plan, NULL, 0));
  REFUSED(wht_forward(NULL, NULL, NULL, 0), "null");
  REFUSED(wht_forward_columns(plan, NULL, 3), "null");
  REFUSED(wht_inverse_columns(NULL, memory, 3), "null");
  wht_plan_free(plan);
}

static void a_block_rotation_is_a_signed_plan_on_each_block(void) {
  enum { BLOCK = 16, DIM = 3 * BLOCK };
  const uint8_t signs[DIM / 8] = {0x12, 0xf0, 0x5a, 0x01, 0x80, 0x77};
  float x[DIM], y[DIM];
  wht_plan *plan = NULL, *one_block = NULL;
  for (size_t i = 0; i < DIM; i++) x[i] = 1.0f / (float)(i + 1);
  OK(wht_block_rotation_new(WHT_TYPE_F32, DIM, BLOCK, signs, &plan));
  OK(wht_forward(plan, x, y, 1));
  for (size_t at = 0; at < DIM; at += BLOCK) {
    const wht_options options = {.norm = WHT_NORM_ORTHO, .signs = signs + at / 8};
    OK(wht_plan_new(WHT_TYPE_F32, BLOCK, &options, &one_block));
    OK(wht_forward(one_block, x + at, x + at, 1));
    wht_plan_free(one_block);
  }
  SAME(x, y);
  wht_plan_free(plan);

  double ones[4] = {1, 1, 1, 1};
  OK(wht_block_rotation_new(WHT_TYPE_F64, 4, 4, NULL, &plan));
  OK(wht_forward(plan, ones, ones, 1));
  CHECK(ones[0] == 2 && ones[3] == 0);
  wht_plan_free(plan);
  REFUSED(wht_block_rotation_new(WHT_TYPE_F32, DIM, 32, signs, &plan), "divides");
  REFUSED(wht_block_rotation_new(WHT_TYPE_F32, SIZE_MAX, 1, signs, &plan), "width");
  REFUSED(wht_block_rotation_new(WHT_TYPE_I32, DIM, BLOCK, signs, &plan), "float");
}

static void every_plan_gives_columns_the_bits_of_rows(void) {
  enum { DIM = 24, COUNT = 19, PLANS = 4 };
  wht_plan *plans[PLANS];
  OK(wht_rotation_new(WHT_TYPE_F32, DIM, 1, &plans[0]));
  OK(wht_kac_rotation_new(WHT_TYPE_F32, DIM, 2, &plans[1]));
  OK(wht_kronecker_new(WHT_TYPE_F32, DIM, WHT_NORM_ORTHO, NULL, 0, &plans[2]));
  OK(wht_block_rotation_new(WHT_TYPE_F32, DIM, 8, (const uint8_t *)"wht", &plans[3]));
  for (size_t call = 0; call < 2 * PLANS; call++) {
    float rows[COUNT][DIM], columns[DIM][COUNT];
    for (size_t i = 0; i < DIM * COUNT; i++)
      rows[i / DIM][i % DIM] = columns[i % DIM][i / DIM] = 1.0f / (float)(i + 1);
    OK((call % 2 ? wht_inverse : wht_forward)(plans[call / 2], rows, rows, COUNT));
    OK((call % 2 ? wht_inverse_columns : wht_forward_columns)(plans[call / 2], columns, COUNT));
    for (size_t i = 0; i < DIM * COUNT; i++)
      CHECK(rows[i / DIM][i % DIM] == columns[i % DIM][i / DIM]);
  }
  for (size_t i = 0; i < PLANS; i++) wht_plan_free(plans[i]);
}

static void a_failed_fht_call_leaves_a_message(void) {
  float x[2] = {1, 2};
  CHECK(fht_float(x, 31) != 0 && strstr(wht_last_error(), "log_n"));
  CHECK(fht_float(x, 1) == 0 && fht_float(NULL, 1) != 0 && strstr(wht_last_error(), "null"));
}

int main(void) {
  a_kronecker_length_takes_the_callers_matrix();
  a_kronecker_length_has_a_matrix_of_the_librarys();
  a_padded_rotation_has_rabitqs_bits();
  columns_are_transformed_at_any_alignment();
  a_block_rotation_is_a_signed_plan_on_each_block();
  every_plan_gives_columns_the_bits_of_rows();
  a_failed_fht_call_leaves_a_message();
  return 0;
}
