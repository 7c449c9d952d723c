// ---- Keeping a solid of any shape tight, node by node ----
//
// Interpolated links create a little mass. A wall, tube or obstacle takes its total out of all its
// links. In a porous solid that would carry mass from pore to pore, so each node gives back its
// own, from the resting population, which has no momentum.

#include "grid.h"

KERNEL(seal_rims)
{
    const Rim rim = w->links.rims[item];
    const Frame frame = box_frame(w);
    const i64 node = node_index(frame, rim.x, rim.y, rim.z);
    if (w->grid.flags[node] & SOLID)
        return;
    double created = 0;
    for (int i = 1; i < Q; i++)
        if (rim.links >> i & 1)
            created +=
                (double)*incoming(w, frame, rim.x, rim.y, rim.z, OPPOSITE[i], !phase)
                - *incoming(w, frame, rim.x + CX[i], rim.y + CY[i], rim.z + CZ[i], i, !phase);
    w->fluid.populations[node] -= (real)created;
}
