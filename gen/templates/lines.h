// ---- The populations along a bundle's links ----

#define EACH_GROUP(group, begin, end) for (int group = (begin); group < (end); group++)
// A batch of groups goes through several short loops, which run faster than one long one.
#define EACH_BATCH(begin, end, line) \
    for (int begin = 0, end; begin < (end = lesser(begin + BATCH, line.group_count)); begin = end)

typedef struct {
    LinkGroup *groups;
    real *out, *back;  // the two arrays of populations that the links use
    i64 step;
    int phase, group_count, has_runs;
} Line;

INLINE Line bundle_line(const World *w, const Bundle *bundle, int phase)
{
    const int i = (int)bundle->direction;
    const Line line = {w->link_groups + bundle->first, slots(w, OPPOSITE[i], phase),
                       slots(w, i, phase), bundle->step, phase, group_count(bundle),
                       bundle->step && is_solid_body(w, bundle->body)};
    return line;
}

// With line.step added `steps` times, these are the indices of a group's nodes x + steps c.
INLINE const int *nodes_along(Line line, int group, int steps)
{
    return line.groups[group].nodes + (line.step ? 0 : column_of(steps));
}

// Whether a group's nodes follow each other in memory, as they do along a wall. A solid's links are
// in the order of their nodes, and its spare ones repeat the last.
INLINE int is_run(Line line, int group)
{
    const int *nodes = line.groups[group].nodes;
    return line.has_runs && nodes[GROUP - 1] - nodes[0] == GROUP - 1
           && nodes[GROUP - 1] != nodes[GROUP - 2];
}

// One population for each link of a group, at values[nodes[lane]].
typedef struct {
    real *values;
    const int *nodes;
} Column;

INLINE Column column(Line line, real *values, int group, int steps)
{
    const Column found = {values + steps * line.step, nodes_along(line, group, steps)};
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

INLINE real *at(Column column, int lane) { return column.values + column.nodes[lane]; }

// Links touch memory in no order that the hardware can guess. So a bundle prefetches, during its
// own arithmetic, the populations of the next one and the groups of the one after that.
INLINE Line line_ahead(const World *w, i64 item, int distance, int phase)
{
    const i64 last = w->solid_bundles[w->solid_count] + w->outline_count * (Q - 1) - 1;
    return bundle_line(w, w->bundles + (item + distance < last ? item + distance : last), phase);
}

INLINE void prefetch_column(Line line, int group, Column column)
{
    if (group >= line.group_count)
        return;
    PREFETCH(at(column, 0));
    if (!is_run(line, group))
        UNROLL for (int lane = 1; lane < GROUP; lane++) PREFETCH(at(column, lane));
}

// The nodes beyond x matter only at a seam.
INLINE void prefetch_group(Line line, int group)
{
    const LinkGroup *links = line.groups + group;
    if (group >= line.group_count)
        return;
    PREFETCH(links->value);
    PREFETCH(links->slope);
    PREFETCH(links->arriving);
    PREFETCH(links->kind);
    if (!line.step) {
        PREFETCH(links->nodes + column_of(-1));
        PREFETCH(links->nodes + column_of(1));
    }
}
