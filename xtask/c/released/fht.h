/* FFHT's interface, on wht. The results have the same bits, and buffers may have any alignment.
 *
 * Each function transforms 2^log_n numbers in Hadamard order, unscaled. It returns 0, or non-zero
 * for a null pointer or a log_n outside 0 to 30. The _oop forms leave `in` as it is, unless it
 * overlaps `out`. */

#ifndef FHT_H
#define FHT_H

/* Programs written for FFHT may rely on its header for these. */
#include <stdlib.h>
#include <string.h>

#ifdef __cplusplus
extern "C" {
#endif

int fht_float(float *buf, int log_n);
int fht_double(double *buf, int log_n);
int fht_float_oop(float *in, float *out, int log_n);
int fht_double_oop(double *in, double *out, int log_n);

#ifdef __cplusplus
}

inline int fht(float *buf, int log_n) { return fht_float(buf, log_n); }
inline int fht(double *buf, int log_n) { return fht_double(buf, log_n); }
inline int fht(float *in, float *out, int log_n) { return fht_float_oop(in, out, log_n); }
inline int fht(double *in, double *out, int log_n) { return fht_double_oop(in, out, log_n); }
#endif

#endif
