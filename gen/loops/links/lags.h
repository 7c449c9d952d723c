// ---- Populations that have crossed a thin gap ----

#include "links/ahead.h"
#include "links/lines.h"
#include "links/rules.h"

// The links in thin gaps: those of the linear and the lagged quadratic rule.
INLINE void list_lags(const World *w, Bundle *bundle)
{
    const Line lines[2] = {bundle_line(w, bundle, 0), bundle_line(w, bundle, 1)};
    Lag *lags = w->lags + GROUP * (i64)bundle->first;
    int count = 0;
    EACH(group, lines[0].group_count) {
        const u64 kinds = kinds_of(lines[0].groups + group);
        EACH_MARKED(lane, has(kinds, LINEAR) ^ has(kinds, LAGGED_QUADRATIC)) {
            const int behind = lines[0].groups[group].kind[lane] == LAGGED_QUADRATIC;
            UNROLL EACH(phase, 2) lags[count].nodes[phase]
                = (int)(at(sent_back(lines[phase], group, -behind), lane) - lines[phase].back);
            lags[count++].link = GROUP * group + lane;
        }
    }
    bundle->lag_count = count;
}

INLINE real *kept_for(LinkGroup *groups, Lag lag)
{
    return groups[(unsigned)lag.link / GROUP].slope + (unsigned)lag.link % GROUP;
}

// A link in a thin gap keeps what the other side has returned, which the sweep is about to replace.
TEAM_KERNEL(keep_lagged)
{
    const Bundle *later = bundle_ahead(w, item, 4), *next = bundle_ahead(w, item, 2);
    PREFETCH(bundle_ahead(w, item, 12));
    PREFETCH_ALL(w->lags + GROUP * (i64)later->first, later->lag_count);
    Line line = bundle_line(w, next, phase);
    const Lag *lags = w->lags + GROUP * (i64)next->first;
    EACH(k, next->lag_count) {
        PREFETCH(line.back + lags[k].nodes[phase]);
        PREFETCH(kept_for(line.groups, lags[k]));
    }
    const Bundle *bundle = w->bundles + item;
    line = bundle_line(w, bundle, phase);
    lags = w->lags + GROUP * (i64)bundle->first;
    EACH_SHARED(k, bundle->lag_count) *kept_for(line.groups, lags[k]) = line.back[lags[k].nodes[phase]];
}
