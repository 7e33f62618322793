/* The name under which FALCONN includes FFHT. Here the program must still link the library. */

#include "fht.h"
