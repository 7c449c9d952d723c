// ---- Which rule each link follows ----

#include "links/lags.h"
#include "links/lines.h"

// A word holds a byte for each link of a group, so that the rules are chosen without a branch.
#define IN_EVERY_BYTE 0x0101010101010101ull

#define EACH_MARKED(lane, bytes) \
    for (u64 left = (bytes), lane; left && (lane = LOWEST_BIT(left) / 8, 1); left &= left - 1)

INLINE u64 has(u64 bytes, int bit) { return bytes / bit & IN_EVERY_BYTE; }
INLINE u64 as_bits(u64 bytes) { return bytes * 0x0102040810204080ull >> 56; }
INLINE u64 is_fluid(u64 flags) { return has(~flags, PARTICLE) & has(~flags, FIXED); }

// The flags of the nodes x, x - c and x - 2c, for the marked links.
INLINE void gather_flags(const World *w, Line line, int group, u64 marked, u64 *flags)
{
    if (is_run(line, group)) {
        UNROLL EACH(k, 3)
            memcpy(flags + k,
                   w->grid.flags + shift_along(line, -k) + nodes_along(line, group, -k)[0], GROUP);
        return;
    }
    UNROLL EACH(k, 3) flags[k] = 0;
    EACH_MARKED(lane, marked)
        UNROLL EACH(k, 3) flags[k] |=
            (u64)w->grid.flags[shift_along(line, -k) + nodes_along(line, group, -k)[lane]]
            << 8 * lane;
}

// The rules of the marked links. `waiting` marks those whose rule will change in the next step,
// even if no node does.
INLINE u64 rules_of(const World *w, const Bundle *bundle, Line line, int group, u64 marked,
                    u64 *waiting)
{
    u64 flags[3];
    gather_flags(w, line, group, marked, flags);
    const u64 behind = flags[1], far = flags[2];
    u64 is_open = marked & is_fluid(flags[0]);
    at_links(w, bundle, nodes_along(line, group, 1), shift_along(line, 1), &is_open);
    u64 reaches_one = line.interpolates ? is_open & is_fluid(behind) & has(~flags[0], CRAMPED) : 0;
    if (HAS_OPEN_FACES)  // a node beyond one has no past to lag behind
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
INLINE void set_rules(Line line, int group, u64 marked, u64 rules, Copies *copies)
{
    LinkGroup *links = line.groups + group;
    const u64 kinds = (kinds_of(links) & ~(0xff * marked)) | rules,
              changed = kinds ^ kinds_of(links);
    memcpy(links->kind, &kinds, GROUP);
    EACH_MARKED(lane, has(changed, 1) | has(changed, 2)) {
        keep(copies, at(sent_back(line, group, 0), lane), links->arriving + lane);
        keep(copies, at(sent_out(line, group, 0), lane), links->value + lane);
    }
}

// A link in a thin gap keeps what the other side has returned. Returns whether there is any.
// One loop takes the links of eight groups, since the end of each loop is hard to predict.
INLINE int keep_lagged(Line line, Copies *copies)
{
    u64 any = 0;
    for (int first = 0; first < line.group_count; first += 8) {
        u64 lagging = 0;
        EACH(k, lesser(8, line.group_count - first)) {
            const u64 kinds = kinds_of(line.groups + first + k);
            lagging |= as_bits(has(kinds, LINEAR) ^ has(kinds, LAGGED_QUADRATIC)) << GROUP * k;
        }
        for (any |= lagging; lagging; lagging &= lagging - 1) {
            const int group = first + LOWEST_BIT(lagging) / GROUP,
                      lane = LOWEST_BIT(lagging) % GROUP;
            LinkGroup *links = line.groups + group;
            keep(copies, at(sent_back(line, group, LINEAR - links->kind[lane]), lane),
                 lagged_of(links) + lane);
        }
    }
    return any != 0;
}
