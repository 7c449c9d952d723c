// ---- Fluid nodes with little room, whose links are all linear ----

#include "grid.h"

// Brings the flag of one of the block's own fluid nodes up to date. Returns whether it changed.
// Threads that meet at a node find the same, since no solid changes meanwhile.
APART int renew_cramped(const World *w, Frame frame, int x, int y, int z)
{
    const i64 node = node_index(frame, x, y, z);
    u8 *flags = w->grid.flags;
    const u8 flag = node < 0 ? GHOST : flags[node];
    if (flag & (SOLID | GHOST))
        return 0;
    int lines = 0;
    UNROLL for (int i = 1; i < Q; i += 2) lines +=
        !!(flags[node_index(frame, x + CX[i], y + CY[i], z + CZ[i])] & SOLID)
        & !!(flags[node_index(frame, x - CX[i], y - CY[i], z - CZ[i])] & SOLID);
    const u8 renewed = lines >= CRAMPED_LINES ? flag | CRAMPED : flag & ~CRAMPED;
    if (renewed != flag)
        SET_SHARED(flags[node], renewed);
    return renewed != flag;
}
