// NVRTC has no standard headers, so the kernels name their own types.
typedef long long i64;
typedef unsigned long long u64;
typedef short i16;
typedef signed char i8;
typedef unsigned char u8;

#if SINGLE
typedef float real;
#else
typedef double real;
#endif
