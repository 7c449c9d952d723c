// ---- Populations that links keep, since the sweep is about to replace them ----

#include "links/lines.h"

// A copy waits here until its population has reached the cache. A GPU has other threads to run.
#define QUEUED (THREAD_PER_NODE ? 1 : 128)

typedef struct {
    const real *from[QUEUED];
    real *to[QUEUED], unused;
    unsigned next;
} Copies;

INLINE void start_copies(Copies *copies)
{
    EACH(k, QUEUED) copies->from[k] = copies->to[k] = &copies->unused;
    copies->unused = 0;
    copies->next = 0;
}

INLINE void keep(Copies *copies, const real *from, real *to)
{
    const unsigned k = copies->next++ % QUEUED;
    *copies->to[k] = *copies->from[k];
    copies->from[k] = from;
    copies->to[k] = to;
    PREFETCH_NEAR(from);
}

INLINE void finish_copies(Copies *copies)
{
    EACH(k, QUEUED) *copies->to[k] = *copies->from[k];
}
