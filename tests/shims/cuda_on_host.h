// Lets a C++ compiler build the CUDA source, and runs a kernel's threads one after another.
#include <math.h>
#include <string.h>

#define __global__
#define __device__
#define __forceinline__ inline
#define __ffsll __builtin_ffsll

static struct { unsigned x; } blockIdx, blockDim, threadIdx;

typedef void (*Kernel)(const void *, long long, long long, long long);

// Backwards, so that a kernel which depends on the order of its threads differs from the CPU's.
extern "C" void launch(Kernel kernel, unsigned blocks, unsigned threads, const void *world,
                       long long first, long long count, long long phase)
{
    blockDim.x = threads;
    for (blockIdx.x = blocks; blockIdx.x-- > 0;)
        for (threadIdx.x = threads; threadIdx.x-- > 0;)
            kernel(world, first, count, phase);
}
