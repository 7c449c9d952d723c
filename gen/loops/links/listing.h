// ---- Listing a particle's links ----
//
// A convex body has one link on each lattice line that crosses it. A bundle keeps them in the order
// of their lines, so a link that moves along its line keeps its place. Whatever its history, a
// bundle is the same as one that is listed anew.

#include "bodies/outlines.h"
#include "bodies/shape.h"
#include "links/bundles.h"
#include "links/cramping.h"

#define LINES_ACROSS 1024  // more than any particle spans

// The lines of a bundle are numbered by where they meet a plane through the particle's cell.
typedef struct {
    const World *w;
    const Outline *outline;
    Bundle *bundle;
    LinkGroup *groups;
    Frame frame;
    int c[3], major[3], minor[3];  // the last two span that plane
    int numbering[3];              // its product with a node is the number of the node's line
    double corner[3], radius;
    Form form;
} Listing;

INLINE int whole_dot(const int *a, const int *b) { return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]; }

INLINE void start_listing(const World *w, const Outline *outline, Bundle *bundle, Listing *list)
{
    const Body *body = w->bodies + outline->body;
    const int i = bundle->direction, along = CX[i] ? 0 : CY[i] ? 1 : 2;
    const int c[3] = {CX[i], CY[i], CZ[i]};
    const int major[3] = {0, along == 2, along != 2}, minor[3] = {along != 0, along == 0, 0};
    list->w = w, list->outline = outline, list->bundle = bundle;
    list->groups = w->links.link_groups + bundle->first;
    list->frame = body_frame(w, &body->surface);
    UNROLL EACH(k, 3)
    {
        list->c[k] = c[k], list->major[k] = major[k], list->minor[k] = minor[k];
        list->numbering[k] = LINES_ACROSS * major[k] + minor[k];
    }
    const int drift = whole_dot(list->numbering, list->c);
    UNROLL EACH(k, 3) list->numbering[k] -= (k == along) * list->c[k] * drift;
    from_centre(&body->surface, 0, 0, 0, list->corner);
    list->radius = bounding_radius(&body->surface);
    list->form = form_of(&body->surface);
}

// Whether the link from `node` into the particle is this rank's, and ends in no fixed solid.
INLINE int is_link(const Listing *list, const int *node)
{
    const u8 *flags = list->w->grid.flags;
    const int *c = list->c;
    const i64 fluid = node_index(list->frame, node[0], node[1], node[2]);
    return fluid >= 0 && !(flags[fluid] & GHOST)
           && !(flags[node_index(list->frame, node[0] + c[0], node[1] + c[1], node[2] + c[2])]
                & FIXED);
}

// Whether the line through `start` has a link of this rank. If so, `node` gets its fluid node.
APART int find_link(const Listing *list, const int *start, int *node)
{
    // The chord only narrows the search. The outline decides, so that rounding cannot disagree.
    const double margin = 1e-6;
    double r[3], c[3], middle;
    UNROLL EACH(k, 3) r[k] = start[k] + list->corner[k], c[k] = list->c[k];
    const double half_squared = chord(list->form, r, c, &middle) + margin;
    if (half_squared < 0)
        return 0;
    const double half = sqrt(half_squared);
    for (int steps = (int)ceil(middle - half); steps <= middle + half; steps++) {
        int end[3];
        UNROLL EACH(k, 3) end[k] = start[k] + steps * list->c[k], node[k] = end[k] - list->c[k];
        if (covers(list->w, list->outline, end[0], end[1], end[2]))
            return is_link(list, node);
    }
    return 0;
}

// A new link is closed until its rule is chosen.
APART void put_link(const Listing *list, unsigned k, const int *node)
{
    LinkGroup *links = list->groups + k / GROUP;
    Wrap *wrap = list->w->links.wraps + list->bundle->first + k / GROUP;
    const int lane = k % GROUP, x = node[0], y = node[1], z = node[2], *c = list->c;
    links->x[lane] = (i8)x;
    links->y[lane] = (i8)y;
    links->z[lane] = (i8)z;
    links->kind[lane] = CLOSED;
    links->nodes[lane] = (int)node_index(list->frame, x, y, z);
    if (list->bundle->has_wrap)
        UNROLL for (int steps = FIRST_ALONG; steps <= LAST_ALONG; steps++)
            wrap->nodes[column_of(steps) + lane] =
            (int)node_index(list->frame, x + steps * c[0], y + steps * c[1], z + steps * c[2]);
}

// Adds a link at the end. The spare links of a new group repeat it, so that they can be read.
INLINE void append_link(const Listing *list, const int *node)
{
    const int k = list->bundle->count++;
    EACH(spare, k % GROUP ? 1 : GROUP) put_link(list, k + spare, node);
}

INLINE void copy_link(const Listing *list, unsigned from, unsigned to)
{
    const LinkGroup *source = list->groups + from / GROUP;
    LinkGroup *target = list->groups + to / GROUP;
    Wrap *wraps = list->w->links.wraps + list->bundle->first;
    const int a = from % GROUP, b = to % GROUP;
    target->value[b] = source->value[a];
    target->arriving[b] = source->arriving[a];
    target->x[b] = source->x[a];
    target->y[b] = source->y[a];
    target->z[b] = source->z[a];
    target->kind[b] = source->kind[a];
    target->nodes[b] = source->nodes[a];
    if (list->bundle->has_wrap)
        UNROLL for (int steps = FIRST_ALONG; steps <= LAST_ALONG; steps++) wraps[to / GROUP]
            .nodes[column_of(steps) + b] = wraps[from / GROUP].nodes[column_of(steps) + a];
}

// Whether the indices along c are unevenly spaced anywhere near the particle.
APART int meets_wrap(const Listing *list)
{
    const i64 *parts[3] = {list->frame.x, list->frame.y, list->frame.z};
    const int reach = (int)list->outline->reach + 2;
    EACH(axis, 3)
        for (int k = -reach; list->c[axis] && k < reach; k++)
            if (parts[axis][k + 1] - parts[axis][k] != list->w->grid.spacing[axis])
                return 1;
    return 0;
}

APART void list_bundle(const Listing *list)
{
    Bundle *bundle = list->bundle;
    const i64 *spacing = list->w->grid.spacing;
    bundle->step =
        (int)(list->c[0] * spacing[0] + list->c[1] * spacing[1] + list->c[2] * spacing[2]);
    bundle->has_wrap = (i8)meets_wrap(list);
    bundle->unsettled = EVERY_GROUP;
    bundle->count = 0;
    // A line that meets the plane at a slant can do so farther out than the particle reaches.
    const int upright = (int)(list->radius + 0.5), slanted = (int)(LONGEST_LINK * list->radius + 1);
    const int major_reach = whole_dot(list->major, list->c) ? slanted : upright;
    const int minor_reach = whole_dot(list->minor, list->c) ? slanted : upright;
    for (int major = -major_reach; major <= major_reach; major++)
        for (int minor = -minor_reach; minor <= minor_reach; minor++) {
            int start[3], node[3];
            UNROLL EACH(k, 3) start[k] = major * list->major[k] + minor * list->minor[k];
            if (find_link(list, start, node) && bundle->count < bundle->capacity)
                append_link(list, node);
        }
}

// The items are the particles' bundles.
PARTICLE_KERNEL(list_links)
{
    Bundle *bundle = bundle_by_body(w, w->links.solid_bundles[w->held.solid_count] + item);
    Listing list;
    start_listing(w, w->shapes.outlines + item / (Q - 1), bundle, &list);
    list_bundle(&list);
    EACH(k, INTERPOLATED ? bundle->count : 0) {
        const LinkGroup *links = list.groups + k / GROUP;
        const int x = links->x[k % GROUP], y = links->y[k % GROUP], z = links->z[k % GROUP];
        if (w->grid.flags[node_index(list.frame, x - list.c[0], y - list.c[1], z - list.c[2])]
            & SOLID)
            renew_cramped(w, list.frame, x, y, z);
    }
}

INLINE int line_of_link(const Listing *list, unsigned k)
{
    const LinkGroup *links = list->groups + k / GROUP;
    const int node[3] = {links->x[k % GROUP], links->y[k % GROUP], links->z[k % GROUP]};
    return whole_dot(list->numbering, node);
}

// Counting groups and then lanes is quicker than bisection, each of whose steps waits for the last.
INLINE int links_before(const Listing *list, int line)
{
    const int count = list->bundle->count;
    int first = 0, lanes_before = 0;
    for (int k = GROUP; k < count; k += GROUP) first += GROUP * (line_of_link(list, k) < line);
    UNROLL EACH(lane, GROUP) lanes_before +=
        (first + lane < count) & (line_of_link(list, first + lane) < line);
    return first + lanes_before;
}

// A node at which a line leaves the particle is the end of no link in that direction.
INLINE int moves_link(Change at, int i)
{
    return (~at.neighbours >> OPPOSITE[i] | at.neighbours >> i) & 1;
}

// Moves, adds or removes the link on the line through a changed node.
INLINE void relink(const Listing *list, Change at)
{
    Bundle *bundle = list->bundle;
    const int changed[3] = {at.x, at.y, at.z}, line = whole_dot(list->numbering, changed);
    const int k = links_before(list, line);
    const int had_link = k < bundle->count && line_of_link(list, k) == line;
    // Most changed nodes end the link or start it, which saves the search.
    const int i = bundle->direction, is_end = at.kind > 0;
    const int is_on_link = is_end ? ~at.neighbours >> OPPOSITE[i] & 1 : at.neighbours >> i & 1;
    int node[3];
    UNROLL EACH(axis, 3) node[axis] = changed[axis] - is_end * list->c[axis];
    const int has_link = is_on_link ? is_link(list, node) : find_link(list, changed, node);
    if (had_link != has_link && bundle->unsettled)
        bundle->unsettled = EVERY_GROUP;  // since links are about to change groups
    if (had_link && !has_link) {
        const unsigned last = --bundle->count;
        for (unsigned later = k; later < last; later++) copy_link(list, later + 1, later);
        list->groups[last / GROUP].kind[last % GROUP] = CLOSED;
        return;
    }
    if (!has_link || (!had_link && bundle->count == bundle->capacity))
        return;
    if (!had_link) {
        append_link(list, node);
        for (int later = bundle->count - 1; later > k; later--) copy_link(list, later - 1, later);
    }
    put_link(list, k, node);
    list->groups[k / GROUP].kind[k % GROUP] = CLOSED | MOVED;
}

// Counts the links' places from the particle's new cell. Their nodes and their order stay the same.
INLINE void shift_links(const Listing *list)
{
    const i64 *shift = list->outline->shift;
    for (unsigned k = 0; k < (unsigned)list->bundle->count; k++) {
        LinkGroup *links = list->groups + k / GROUP;
        links->x[k % GROUP] -= shift[0];
        links->y[k % GROUP] -= shift[1];
        links->z[k % GROUP] -= shift[2];
    }
}

INLINE void move_links(const World *w, const Outline *outline, Bundle *bundle)
{
    Listing list;
    start_listing(w, outline, bundle, &list);
    if (has_shifted(outline) && meets_wrap(&list) != bundle->has_wrap) {
        list_bundle(&list);
        return;
    }
    if (has_shifted(outline))
        shift_links(&list);
    // Nodes that were left come first, so that the bundle never outgrows its capacity.
    for (int kind = -1; kind <= 1; kind += 2)
        EACH(n, outline->change_count) {
            const Change change = w->shapes.changes[outline->changes + n];
            if ((change.kind == kind) & moves_link(change, bundle->direction))
                relink(&list, change);
        }
}
