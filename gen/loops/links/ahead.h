// ---- Prefetching for the links ----
//
// Links touch memory in no order that the hardware can guess. So a bundle prefetches, during its
// own arithmetic, the populations of the next one and the groups of the one after that. A core can
// wait for only a few cache lines at once, so the requests are spread evenly over the work.
// Of other bundles this reads only places and counts, which no kernel that looks ahead changes.

#include "links/bundles.h"
#include "links/lines.h"

typedef struct {
    const real *sent[SENT], *returned;  // as if there were no wrap, which is wrong for few links
    const LinkGroup *next, *later;
    int next_count, later_count;
} Ahead;

INLINE const Bundle *bundle_ahead(const World *w, i64 item, int distance)
{
    const i64 last = bundle_count(w) - 1;
    return w->links.bundles + (item + distance < last ? item + distance : last);
}

INLINE Ahead look_ahead(const World *w, i64 item, int phase)
{
    const Bundle *later = bundle_ahead(w, item, 2);
    Line next = bundle_line(w, bundle_ahead(w, item, 1), phase);
    next.wraps = 0;
    Ahead ahead = {{0},
                   sent_back(next, 0, 1).values,
                   next.groups,
                   w->links.link_groups + later->first,
                   next.group_count,
                   group_count(later)};
    UNROLL EACH(n, SENT) ahead.sent[n] = sent_column(next, 0, n).values;

    PREFETCH(bundle_ahead(w, item, 6));
    PREFETCH_ALL(w->bodies[later->body].surface.fraction, 3);
    if (later->has_wrap)
        EACH(group, ahead.later_count) {
            PREFETCH(w->links.wraps[later->first + group].nodes + column_of(-2));
            PREFETCH(w->links.wraps[later->first + group].nodes + column_of(0));
        }
    return ahead;
}

INLINE int groups_ahead(Ahead ahead) { return greater(ahead.next_count, ahead.later_count); }

// An eighth of what a vector of links reads in reflect_links.
INLINE void prefetch_sent(Ahead ahead, int group, int first, int eighth)
{
    if (eighth * STRIP % 8)
        return;
    const int lane = first + eighth * STRIP / 8;
    if (lane % 2 == 0)
        PREFETCH((const char *)(ahead.later + group) + lane * sizeof(LinkGroup) / GROUP);
    const i64 node = ahead.next[lesser(group, greater(ahead.next_count - 1, 0))].nodes[lane];
    UNROLL EACH(n, SENT) PREFETCH(ahead.sent[n] + node);
}

// What a group reads and writes in close_links.
INLINE void prefetch_returned(Ahead ahead, int group)
{
    if (group < ahead.later_count)
        UNROLL for (int k = 0; k < (int)sizeof(LinkGroup); k += CACHE_LINE)
            PREFETCH((const char *)(ahead.later + group) + k);
    if (group < ahead.next_count)
        UNROLL EACH(lane, GROUP) PREFETCH_NEAR(ahead.returned + ahead.next[group].nodes[lane]);
}
