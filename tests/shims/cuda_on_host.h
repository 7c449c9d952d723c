// Lets a C++ compiler build the CUDA source, and runs blocks, warps and threads in a shuffled order.
//
// In a team's block each thread has a stack of its own. A warp's threads meet at every shuffle, and
// a warp runs on alone until it reaches a barrier. So a missing barrier changes the result.
#include <algorithm>
#include <math.h>
#include <numeric>
#include <random>
#include <setjmp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <ucontext.h>
#include <vector>

#define __global__
#define __device__
#define __shared__ static
#define __forceinline__ inline
#define __noinline__
#define __launch_bounds__(threads, blocks)
#define __ffsll __builtin_ffsll

static struct { unsigned x; } blockIdx, blockDim, threadIdx;

static int atomicExch(int *place, int value) { return std::swap(*place, value), value; }

namespace shim {

typedef void (*Kernel)(const void *, long long, long long, long long);
enum Stop { ENDED, SHUFFLE, BARRIER };
const unsigned LANES = 32, THREADS = 1024, STACK = 1 << 16;

static struct { Kernel kernel; const void *world; long long first, count, phase; } call;
static struct { jmp_buf place; Stop stop; char *stack; unsigned shuffles; double offered[2]; } threads[THREADS];
static jmp_buf scheduler;
static bool is_team;
static std::minstd_rand dice;

static void fail(const char *cause) { fprintf(stderr, "CUDA shim: %s\n", cause), abort(); }

static void pause(Stop stop)
{
    if (!is_team)
        fail("a kernel that is no team waits for other threads");
    threads[threadIdx.x].stop = stop;
    if (!_setjmp(threads[threadIdx.x].place))
        _longjmp(scheduler, 1);
}

static void serve()
{
    for (;;) {
        call.kernel(call.world, call.first, call.count, call.phase);
        pause(ENDED);
    }
}

__attribute__((noinline)) static Stop resume(unsigned thread)
{
    threadIdx.x = thread;
    if (_setjmp(scheduler))
        return threads[threadIdx.x].stop;
    if (threads[threadIdx.x].stack)
        _longjmp(threads[threadIdx.x].place, 1);
    static ucontext_t start;
    getcontext(&start);
    start.uc_stack.ss_sp = threads[threadIdx.x].stack = (char *)malloc(STACK);
    start.uc_stack.ss_size = STACK;
    makecontext(&start, serve, 0);
    setcontext(&start);
    abort();
}

static std::vector<unsigned> shuffled(unsigned count)
{
    std::vector<unsigned> order(count);
    std::iota(order.begin(), order.end(), 0);
    std::shuffle(order.begin(), order.end(), dice);
    return order;
}

static Stop run_warp(unsigned warp)
{
    const std::vector<unsigned> lanes = shuffled(LANES);
    for (;;) {
        const Stop stop = resume(LANES * warp + lanes[0]);
        for (unsigned k = 1; k < LANES; k++)
            if (resume(LANES * warp + lanes[k]) != stop)
                fail("a warp's threads wait in different places");
        if (stop != SHUFFLE)
            return stop;
    }
}

static void run_team()
{
    for (unsigned at_barrier = 1; at_barrier;) {
        at_barrier = 0;
        for (unsigned warp : shuffled(blockDim.x / LANES))
            at_barrier += run_warp(warp) == BARRIER;
        if (at_barrier % (blockDim.x / LANES))
            fail("only some warps reach a barrier");
    }
}

}  // namespace shim

static void __syncthreads() { shim::pause(shim::BARRIER); }

static double __shfl_down_sync(unsigned mask, double value, unsigned distance)
{
    if (mask != ~0u)
        shim::fail("a shuffle leaves out some threads");
    const unsigned turn = shim::threads[threadIdx.x].shuffles++ % 2;
    shim::threads[threadIdx.x].offered[turn] = value;
    shim::pause(shim::SHUFFLE);
    const bool is_inside = threadIdx.x % shim::LANES + distance < shim::LANES;
    return shim::threads[threadIdx.x + is_inside * distance].offered[turn];
}

extern "C" void launch(shim::Kernel kernel, int is_team, unsigned blocks, unsigned threads,
                       const void *world, long long first, long long count, long long phase)
{
    shim::call = {kernel, world, first, count, phase};
    shim::is_team = is_team;
    blockDim.x = threads;
    const std::vector<unsigned> order = shim::shuffled(threads);
    for (unsigned block : shim::shuffled(blocks)) {
        blockIdx.x = block;
        if (is_team)
            shim::run_team();
        else
            for (unsigned thread : order)
                threadIdx.x = thread, kernel(world, first, count, phase);
    }
}
