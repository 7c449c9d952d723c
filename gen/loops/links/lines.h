// ---- The populations along a bundle's links ----

#include "grid.h"
#include "links/bundles.h"

typedef struct {
    LinkGroup *groups;
    const Wrap *wraps;  // null if the bundle has none
    real *out, *back;   // the two arrays of populations that the links use
    i64 step;
    int phase, group_count, has_runs, interpolates;
} Line;

INLINE Line bundle_line(const World *w, const Bundle *bundle, int phase)
{
    const int i = bundle->direction;
    const Line line = {w->links.link_groups + bundle->first,
                       bundle->has_wrap ? w->links.wraps + bundle->first : 0,
                       slots(w, OPPOSITE[i], phase),
                       slots(w, i, phase),
                       bundle->step,
                       phase,
                       group_count(bundle),
                       !bundle->has_wrap && is_solid_body(w, bundle->body),
                       INTERPOLATED && bundle->seal != SEAL_NEEDLESS};
    return line;
}

// With shift_along added, these are the indices of a group's nodes x + steps c.
INLINE const int *nodes_along(Line line, int group, int steps)
{
    return line.wraps ? line.wraps[group].nodes + column_of(steps) : line.groups[group].nodes;
}

INLINE i64 shift_along(Line line, int steps) { return line.wraps ? 0 : steps * line.step; }

// Whether a group's nodes follow each other in memory, as they do along a wall. A solid's links are
// in the order of their nodes, and its spare ones repeat the last.
INLINE int is_run(Line line, int group)
{
    const int *nodes = line.groups[group].nodes;
    return !THREAD_PER_NODE && line.has_runs && nodes[GROUP - 1] - nodes[0] == GROUP - 1
           && nodes[GROUP - 1] != nodes[GROUP - 2];
}

// One population for each link of a group, at values[nodes[lane]].
typedef struct {
    real *values;
    const int *nodes;
} Column;

INLINE Column column(Line line, real *values, int group, int steps)
{
    const Column found = {values + shift_along(line, steps), nodes_along(line, group, steps)};
    return found;
}

// Where the sweep puts f_i and f_ī of node x + steps c. Before it, each holds the other.
INLINE Column sent_out(Line line, int group, int steps)
{
    return column(line, line.out, group, steps + line.phase);
}

INLINE Column sent_back(Line line, int group, int steps)
{
    return column(line, line.back, group, steps - line.phase);
}

// The populations that the rule reads: f_i of x, x - c and x - 2c, then f_ī of x and x - c.
#define SENT 5

INLINE Column sent_column(Line line, int group, int n)
{
    return n < 3 ? sent_out(line, group, -n) : sent_back(line, group, 3 - n);
}

INLINE real *at(Column column, int lane) { return column.values + column.nodes[lane]; }

#define EACH_VECTOR(first) for (int first = 0; first < GROUP; first += STRIP)

// On a GPU, each thread of the team takes one link.
#if THREAD_PER_NODE
#define EACH_LINK_VECTOR(group, first, line) \
    for (int k_ = TEAM_MEMBER, group, first; \
         group = k_ / GROUP, first = k_ % GROUP, group < (line).group_count; k_ += TEAM_SIZE)
#else
#define EACH_LINK_VECTOR(group, first, line) \
    EACH(group, (line).group_count) \
        EACH_VECTOR(first)
#endif

INLINE strip read_sent(Line line, int group, int first, int n)
{
    const Column column = sent_column(line, group, n);
    return is_run(line, group) ? load_strip(at(column, first))
                               : gather_strip(column.values, column.nodes + first);
}

INLINE strip viscosity_at(const World *w, const LinkGroup *links, int first)
{
    const strip zeros = {0};
    strip viscosity = (real)w->fluid.viscosity - zeros;
    at_link_nodes(w, links->nodes + first, &viscosity);
    return viscosity;
}
