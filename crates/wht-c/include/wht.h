/* The Walsh-Hadamard transform. docs/c.md is the manual.
 * cbindgen makes this file from crates/wht-c/src. Do not edit it. */

#ifndef WHT_H
#define WHT_H

#include <stddef.h>
#include <stdint.h>

/**
 * What a call returns. After any but `WHT_STATUS_OK`, it has changed nothing.
 */
typedef enum wht_status {
  WHT_STATUS_OK = 0,
  /**
   * A null pointer, an unknown value, a wrong length or scale, or buffers that partly overlap.
   */
  WHT_STATUS_INVALID_ARGUMENT = 1,
  /**
   * An integer result does not fit its type.
   */
  WHT_STATUS_OVERFLOW = 2,
  /**
   * A division of integers is not exact.
   */
  WHT_STATUS_INEXACT = 3,
  WHT_STATUS_OUT_OF_MEMORY = 4,
  /**
   * A bug in the library. The output may have been changed.
   */
  WHT_STATUS_INTERNAL = 5,
} wht_status;

/**
 * The type of an element. Half floats are passed as `uint16_t`, and computed in `float`.
 */
typedef enum wht_type {
  WHT_TYPE_F32 = 0,
  WHT_TYPE_F64 = 1,
  WHT_TYPE_I16 = 2,
  WHT_TYPE_I32 = 3,
  WHT_TYPE_I64 = 4,
  WHT_TYPE_F16 = 5,
  WHT_TYPE_BF16 = 6,
} wht_type;

/**
 * The order of the outputs.
 */
typedef enum wht_ordering {
  WHT_ORDERING_HADAMARD = 0,
  WHT_ORDERING_SEQUENCY = 1,
  WHT_ORDERING_PALEY = 2,
  WHT_ORDERING_KACZMARZ = 3,
  /**
   * Given by `masks`.
   */
  WHT_ORDERING_LINEAR = 4,
} wht_ordering;

/**
 * Which direction divides by the length: the inverse, both by its root, the forward one, or none.
 */
typedef enum wht_norm {
  WHT_NORM_BACKWARD = 0,
  WHT_NORM_ORTHO = 1,
  WHT_NORM_FORWARD = 2,
  WHT_NORM_NONE = 3,
} wht_norm;

/**
 * A transform or a rotation of rows of one length and type. Threads may share it.
 */
typedef struct wht_plan wht_plan;

/**
 * The choices for a plan. All zeros are the defaults. The plan copies what they point to.
 */
typedef struct wht_options {
  /**
   * A `wht_ordering`.
   */
  uint32_t ordering;
  /**
   * A `wht_norm`.
   */
  uint32_t norm;
  /**
   * Unless it is 0, it replaces the norm: the forward transform multiplies by it, and the
   * inverse by `1 / (scale * len)`.
   */
  double scale;
  /**
   * For a linear ordering, `log2(len)` masks: mask `r` is the Hadamard index of output `2^r`.
   */
  const uint32_t *masks;
  /**
   * Null, or `(len + 7) / 8` bytes: input `i` is negated first if bit `i % 8` of byte `i / 8`
   * is set.
   */
  const uint8_t *signs;
  /**
   * If it is not 0, integers give `WHT_STATUS_OVERFLOW` where they would wrap.
   */
  uint32_t checked;
} wht_options;

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

/**
 * Makes the transform of rows of `len` elements, a power of two. `type` is a `wht_type`.
 *
 * # Safety
 * `options` is null, for the defaults, or points to options whose own pointers are valid.
 */
enum wht_status wht_plan_new(uint32_t type,
                             size_t len,
                             const struct wht_options *options,
                             struct wht_plan **plan);

/**
 * Makes the random rotation of any width from 1 to 2^28 that `seed` selects, for a float type.
 *
 * # Safety
 * `plan` is null or can be written.
 */
enum wht_status wht_rotation_new(uint32_t type, size_t dim, uint64_t seed, struct wht_plan **plan);

/**
 * Makes the rotation of RaBitQ-Library and Lance, for an even width, with signs from a seed.
 *
 * # Safety
 * `plan` is null or can be written.
 */
enum wht_status wht_kac_rotation_new(uint32_t type,
                                     size_t dim,
                                     uint64_t seed,
                                     struct wht_plan **plan);

/**
 * The same from stored signs, which it copies: four runs of `(dim + 7) / 8` bytes.
 *
 * # Safety
 * `signs` is null or points to `signs_len` bytes.
 */
enum wht_status wht_kac_rotation_with_signs(uint32_t type,
                                            size_t dim,
                                            const uint8_t *signs,
                                            size_t signs_len,
                                            struct wht_plan **plan);

/**
 * The same for vectors of width `unpadded` that are padded with zeros to `dim`, as those of
 * RaBitQ-Library are. `unpadded` is from half of `dim` to all of it, and rows are `dim` wide.
 *
 * # Safety
 * `signs` is null or points to `signs_len` bytes.
 */
enum wht_status wht_kac_rotation_padded(uint32_t type,
                                        size_t dim,
                                        size_t unpadded,
                                        const uint8_t *signs,
                                        size_t signs_len,
                                        struct wht_plan **plan);

/**
 * Gives the signs of such a rotation, to store. They live as long as the plan.
 *
 * # Safety
 * Each pointer is null or valid.
 */
enum wht_status wht_kac_rotation_signs(const struct wht_plan *plan,
                                       const uint8_t **signs,
                                       size_t *signs_len);

/**
 * Makes the randomised Hadamard transform of quantisers, for a float type. It negates element `i`
 * of a row if bit `i % 8` of byte `i / 8` of `signs` is set, and then gives each `block` elements
 * the orthonormal transform. `block` is a power of two that divides `dim`. The signs are copied,
 * and null negates nothing.
 *
 * # Safety
 * `signs` is null or points to `(dim + 7) / 8` bytes.
 */
enum wht_status wht_block_rotation_new(uint32_t type,
                                       size_t dim,
                                       size_t block,
                                       const uint8_t *signs,
                                       struct wht_plan **plan);

/**
 * Makes the transform of rows of `len = order * 2^k` by the Kronecker product of a Hadamard matrix
 * and Sylvester's, for a float type. `norm` is a `wht_norm`. The matrix is row-major, and is
 * checked and copied. With a null `matrix` and an `order` of 0, the library chooses its own.
 *
 * # Safety
 * `matrix` is null or points to `order * order` entries.
 */
enum wht_status wht_kronecker_new(uint32_t type,
                                  size_t len,
                                  uint32_t norm,
                                  const int8_t *matrix,
                                  size_t order,
                                  struct wht_plan **plan);

/**
 * Transforms `rows` rows that lie back to back, at any alignment. With `input == output` it
 * works in place. With no rows, both may be null.
 *
 * # Safety
 * Each pointer is null or valid, and no other thread uses `output` or writes `input` meanwhile.
 */
enum wht_status wht_forward(const struct wht_plan *plan,
                            const void *input,
                            void *output,
                            size_t rows);

/**
 * Undoes `wht_forward`.
 *
 * # Safety
 * As for `wht_forward`.
 */
enum wht_status wht_inverse(const struct wht_plan *plan,
                            const void *input,
                            void *output,
                            size_t rows);

/**
 * Transforms each column of a row-major matrix in place, at any alignment. The matrix has as many
 * rows as the plan's length.
 *
 * # Safety
 * Each pointer is null or valid, and no other thread uses `data` meanwhile.
 */
enum wht_status wht_forward_columns(const struct wht_plan *plan, void *data, size_t columns);

/**
 * Undoes `wht_forward_columns`.
 *
 * # Safety
 * As for `wht_forward_columns`.
 */
enum wht_status wht_inverse_columns(const struct wht_plan *plan, void *data, size_t columns);

/**
 * Frees a plan. A null pointer is ignored.
 *
 * # Safety
 * The plan is not in use, and is not used again.
 */
void wht_plan_free(struct wht_plan *plan);

/**
 * The message of the last call on this thread that failed, or "". It is valid until the next
 * such call or the end of the thread.
 */
const char *wht_last_error(void);

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* WHT_H */
