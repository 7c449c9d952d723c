// ---- Which rule each link follows ----

// A word holds a byte for each link of a group, so that the rules are chosen without a branch.
#define IN_EVERY_BYTE 0x0101010101010101ull

INLINE u64 has(u64 bytes, int bit) { return bytes / bit & IN_EVERY_BYTE; }
INLINE u64 is_fluid(u64 flags) { return has(~flags, PARTICLE) & has(~flags, FIXED); }

INLINE u64 gather_flags(const World *w, Line line, int group, int steps)
{
    const u8 *flags = w->flags + steps * line.step;
    const int *nodes = nodes_along(line, group, steps);
    u64 gathered = 0;
    if (is_run(line, group))
        memcpy(&gathered, flags + nodes[0], GROUP);
    else
        UNROLL EACH(lane, GROUP) gathered |= (u64)flags[nodes[lane]] << 8 * lane;
    return gathered;
}

// The rule of each of the group's first `count` links, and CLOSED for the spare ones.
INLINE u64 choose_rules(const World *w, Line line, int group, int count)
{
    const u64 behind = gather_flags(w, line, group, -1), far = gather_flags(w, line, group, -2);
    const u64 in_use = IN_EVERY_BYTE >> 8 * greater(GROUP - count, 0);
    const u64 is_open = in_use & is_fluid(gather_flags(w, line, group, 0));
    const u64 interpolates = w->multireflection ? is_open : 0;
    const u64 reaches_two = interpolates & is_fluid(behind | far);
    // A fresh node has no past, and if it is a ghost its refill has not arrived.
    const u64 reaches_one = reaches_two | (interpolates & is_fluid(behind) & has(~behind, FRESH));
    return is_open + interpolates + reaches_one + reaches_two;
}

// Sets a group's rules, and returns them. While they stay the same, the last step has left each
// link the two populations that its fluid node is about to collide. Otherwise it reads them.
INLINE u64 renew_rules(const World *w, Line line, int group, int count)
{
    LinkGroup *links = line.groups + group;
    const u64 kinds = choose_rules(w, line, group, count);
    u64 old_kinds;
    memcpy(&old_kinds, links->kind, GROUP);
    if (kinds != old_kinds) {
        memcpy(links->kind, &kinds, GROUP);
        EACH(lane, GROUP) {
            links->arriving[lane] = *at(sent_back(line, group, 0), lane);
            links->value[lane] = *at(sent_out(line, group, 0), lane);
        }
    }
    return kinds;
}

// Before the sweep: chooses each link's rule. A link in a thin gap also keeps what the other side
// has returned, since the sweep is about to replace it.
KERNEL(open_links, BY_DEMAND)
{
    const Line line = bundle_line(w, w->bundles + item, phase);
    const Line later = line_ahead(w, item, 2, phase);
    const int count = (int)w->bundles[item].count;
    EACH_BATCH(begin, end, line) {
        unsigned lagging[BATCH * GROUP];
        int lagging_count = 0;
        EACH_GROUP(group, begin, end) {
            PREFETCH(later.groups[group].kind);
            // Only the two lagged rules have this bit.
            const u64 lags = has(renew_rules(w, line, group, count - GROUP * group), LAGGED_LINEAR);
            if (!lags)
                continue;
            UNROLL EACH(lane, GROUP) {
                lagging[lagging_count] = GROUP * group + lane;
                lagging_count += lags >> 8 * lane & 1;
            }
        }
        EACH(k, lagging_count) {
            const int group = lagging[k] / GROUP, lane = lagging[k] % GROUP;
            LinkGroup *links = line.groups + group;
            const int behind = links->kind[lane] == LAGGED_QUADRATIC;
            real *kept = behind ? links->slope : links->arriving;
            kept[lane] = *at(sent_back(line, group, -behind), lane);
        }
    }
}
