/* What the checks in C share. */

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <wht.h>

#define CHECK(condition)                                                               \
  do {                                                                                 \
    if (!(condition)) {                                                                \
      fprintf(stderr, "line %d: %s (%s)\n", __LINE__, #condition, wht_last_error());   \
      exit(1);                                                                         \
    }                                                                                  \
  } while (0)
#define OK(call) CHECK((call) == WHT_STATUS_OK)
#define REFUSED(call, word) \
  CHECK((call) == WHT_STATUS_INVALID_ARGUMENT && strstr(wht_last_error(), word))
#define SAME(a, b) CHECK(memcmp(a, b, sizeof(b)) == 0)
