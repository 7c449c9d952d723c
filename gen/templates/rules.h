// ---- Which rule each link follows ----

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
    const u64 reaches_one = w->multireflection ? is_open & is_fluid(behind) : 0;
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
INLINE void set_rules(Line line, int group, u64 kinds)
{
    LinkGroup *links = line.groups + group;
    const u64 changed = kinds ^ kinds_of(links);
    memcpy(links->kind, &kinds, GROUP);
    EACH_MARKED(lane, has(changed, 1) | has(changed, 2)) {
        links->arriving[lane] = *at(sent_back(line, group, 0), lane);
        links->value[lane] = *at(sent_out(line, group, 0), lane);
    }
}

// The links in thin gaps: those of the linear and the lagged quadratic rule.
INLINE void list_lags(const World *w, Bundle *bundle)
{
    const Line lines[2] = {bundle_line(w, bundle, 0), bundle_line(w, bundle, 1)};
    Lag *lags = w->lags + GROUP * bundle->first;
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

// A changed node matters to the rule of another body's link that lies up to two nodes ahead of it.
INLINE void unsettle_ahead(const World *w, const Outline *outline, Frame frame, Change at, int i)
{
    for (int steps = 1; steps <= 3; steps++) {
        const int x = at.x + steps * CX[i], y = at.y + steps * CY[i], z = at.z + steps * CZ[i];
        const i64 node = node_index(frame, x, y, z);
        const int flag = node < 0 ? 0 : w->flags[node];
        if (flag & FIXED)
            w->status->solids_stirred = w->status->step + 1;
        if (flag & PARTICLE && !covers(w, outline, x, y, z))
            w->bundles[particles_bundle(w, w->owners[node], i)].unsettled = EVERY_GROUP;
        if (flag & SOLID)
            return;
    }
}

// Marks the bundles that this step's changed nodes concern. Threads that meet write the same value.
KERNEL(mark_bundles, BY_DEMAND)
{
    const Outline *outline = w->outlines + item;
    if (!outline->change_count && !outline->shifted)
        return;
    const Frame frame = body_frame(w, w->bodies + outline->body);
    for (int i = 1; i < Q; i++) {
        int moved = (int)outline->shifted;
        EACH(k, outline->change_count) {
            const Change change = w->changes[outline->changes + k];
            moved |= moves_link(w, outline, change, i);
            unsettle_ahead(w, outline, frame, change, i);
        }
        w->bundles[particles_bundle(w, item, i)].moved = (i8)moved;
    }
}

// The solids' bundles, then the particles' with those of a particle side by side.
INLINE Bundle *bundle_by_body(const World *w, i64 item)
{
    const i64 k = item - w->solid_bundles[w->solid_count];
    return w->bundles + (k < 0 ? item : particles_bundle(w, k / (Q - 1), 1 + (int)(k % (Q - 1))));
}

// Brings a marked bundle's links, rules and lags up to date.
KERNEL(renew_links, BY_DEMAND)
{
    if (item + 72 < w->solid_bundles[w->solid_count] + w->outline_count * (Q - 1)) {
        PREFETCH(bundle_by_body(w, item + 72));
        const Bundle *later = bundle_by_body(w, item + 3);
        if (later->moved | later->unsettled) {
            EACH(group, group_count(later)) PREFETCH(w->link_groups[later->first + group].kind);
            prefetch_bytes(w->lags + GROUP * later->first, later->lag_count * sizeof(Lag));
        }
    }
    Bundle *bundle = bundle_by_body(w, item);
    if (is_solid_body(w, bundle->body) && w->status->solids_stirred > w->status->step)
        bundle->unsettled = EVERY_GROUP;
    if (!bundle->moved && !bundle->unsettled)
        return;
    if (bundle->moved)
        move_links(w, w->outlines + (item - w->solid_bundles[w->solid_count]) / (Q - 1), bundle);
    const Line line = bundle_line(w, bundle, phase);
    i8 unsettled = 0;
    EACH(group, line.group_count) if (bundle->unsettled & group_bit(group)) {
        u64 waiting;
        set_rules(line, group, rules_of(w, line, group, bundle->count - GROUP * group, &waiting));
        unsettled |= waiting ? group_bit(group) : 0;
    }
    bundle->moved = 0;
    bundle->unsettled = unsettled;
    if (w->multireflection)
        list_lags(w, bundle);
}

INLINE real *kept_for(LinkGroup *groups, Lag lag)
{
    return groups[(unsigned)lag.link / GROUP].slope + (unsigned)lag.link % GROUP;
}

// A link in a thin gap keeps what the other side has returned, which the sweep is about to replace.
KERNEL(keep_lagged, BY_DEMAND)
{
    const Bundle *later = bundle_ahead(w, item, 4), *next = bundle_ahead(w, item, 2);
    PREFETCH(bundle_ahead(w, item, 12));
    prefetch_bytes(w->lags + GROUP * later->first, later->lag_count * sizeof(Lag));
    Line line = bundle_line(w, next, phase);
    const Lag *lags = w->lags + GROUP * next->first;
    EACH(k, next->lag_count) {
        PREFETCH(line.back + lags[k].nodes[phase]);
        PREFETCH(kept_for(line.groups, lags[k]));
    }
    const Bundle *bundle = w->bundles + item;
    line = bundle_line(w, bundle, phase);
    lags = w->lags + GROUP * bundle->first;
    EACH(k, bundle->lag_count) *kept_for(line.groups, lags[k]) = line.back[lags[k].nodes[phase]];
}
