// ---- Which rule each link follows ----

#include "links/lags.h"
#include "links/lines.h"

// A word holds a byte for each link of a group, so that the rules are chosen without a branch.
#define IN_EVERY_BYTE 0x0101010101010101ull

#define EACH_MARKED(lane, bytes) \
    for (u64 left = (bytes), lane; left && (lane = LOWEST_BIT(left) / 8, 1); left &= left - 1)

INLINE u64 has(u64 bytes, int bit) { return bytes / bit & IN_EVERY_BYTE; }
INLINE u64 is_fluid(u64 flags) { return has(~flags, PARTICLE) & has(~flags, FIXED); }

INLINE u64 gather_flags(const World *w, Line line, int group, int steps)
{
    const u8 *flags = w->flags + shift_along(line, steps);
    const int *nodes = nodes_along(line, group, steps);
    u64 gathered = 0;
    if (is_run(line, group))
        memcpy(&gathered, flags + nodes[0], GROUP);
    else
        UNROLL EACH(lane, GROUP) gathered |= (u64)flags[nodes[lane]] << 8 * lane;
    return gathered;
}

// The rule of each of the group's first `count` links, and CLOSED for the spare ones. `waiting`
// marks those whose rule will change in the next step, even if no node does.
INLINE u64 rules_of(const World *w, Line line, int group, int count, u64 *waiting)
{
    const u64 behind = gather_flags(w, line, group, -1), far = gather_flags(w, line, group, -2);
    const u64 in_use = IN_EVERY_BYTE >> 8 * greater(GROUP - count, 0);
    const u64 is_open = in_use & is_fluid(gather_flags(w, line, group, 0));
    u64 reaches_one = line.interpolates ? is_open & is_fluid(behind) : 0;
    if (SHEAR)  // a node beyond the plane has no past to lag behind
        reaches_one &= is_fluid(far) | has(~behind, BEYOND);
    const u64 reaches_two = reaches_one & is_fluid(far);
    // A fresh node has no past, and if it is a ghost its refill has not arrived.
    *waiting = (reaches_one - reaches_two) & has(behind, FRESH);
    return is_open + reaches_one - *waiting + reaches_two;
}

INLINE u64 kinds_of(const LinkGroup *links)
{
    u64 kinds;
    memcpy(&kinds, links->kind, GROUP);
    return kinds;
}

// While a link's rule stays the same, the last step has left it the two populations that its fluid
// node is about to collide. Otherwise it reads them.
INLINE void set_rules(Line line, int group, u64 kinds, Copies *copies)
{
    LinkGroup *links = line.groups + group;
    const u64 changed = kinds ^ kinds_of(links);
    memcpy(links->kind, &kinds, GROUP);
    EACH_MARKED(lane, has(changed, 1) | has(changed, 2)) {
        keep(copies, at(sent_back(line, group, 0), lane), links->arriving + lane);
        keep(copies, at(sent_out(line, group, 0), lane), links->value + lane);
    }
}

// A link in a thin gap keeps what the other side has returned. Returns whether there is any.
INLINE int keep_lagged(Line line, Copies *copies)
{
    u64 any = 0;
    EACH(group, line.group_count) {
        LinkGroup *links = line.groups + group;
        const u64 kinds = kinds_of(links), lagging = has(kinds, LINEAR) ^ has(kinds, LAGGED_QUADRATIC);
        any |= lagging;
        EACH_MARKED(lane, lagging)
            keep(copies, at(sent_back(line, group, LINEAR - links->kind[lane]), lane), links->slope + lane);
    }
    return any != 0;
}
