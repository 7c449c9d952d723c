#include "options.h"

// NVRTC has no standard headers, so the kernels name their own types.
typedef long long i64;
typedef unsigned long long u64;
typedef short i16;
typedef signed char i8;
typedef unsigned char u8;
typedef int int32_t;  // these two are pystencils' names
typedef unsigned char uint8_t;

#if SINGLE
typedef float real;
#else
typedef double real;
#endif
