// ---- Holding the net flux at zero. Each of these kernels has one item. ----

#include "grid.h"

// Adds a coarse and a fine part, each on a grid on which sums are exact. So the total does not
// depend on the order of the particles, nor on which rank owns them.
INLINE void tally_up(double *tally, int k, double value)
{
    const double per_coarse = 1ll << 22, per_fine = 1ll << 60;
    const double coarse = rint(value * per_coarse) / per_coarse;
    tally[k] += coarse;
    tally[7 + k] += rint((value - coarse) * per_fine) / per_fine;
}

// Every change to the fluid's momentum passes through a body, so the flux needs no sum over nodes.
KERNEL(tally_flux)
{
    double *tally = w->status->tally;
    EACH(k, 14) tally[k] = 0;
    for (i64 n = 0; n < w->held.owned_count; n++) {
        const Body *body = w->bodies + w->held.owned[n];
        const double covered = body->surface.covered - body->buried;
        EACH(k, 3) {
            tally_up(tally, k, w->solve.totals[w->held.owned[n]].node_load[k]);
            tally_up(tally, 3 + k, covered * body->motion[k]);
        }
        tally[6] += covered;
    }
    for (i64 n = 0; n < w->held.solid_count * w->held.counts_solids; n++)
        EACH(k, 3) tally_up(tally, k, w->bodies[w->held.particle_count + n].load[k]);
}

KERNEL(steer_flux)
{
    Status *status = w->status;
    double tally[7];
    EACH(k, 7) tally[k] = status->tally[k] + status->tally[7 + k];
    const double fluid_nodes = w->grid.open_nodes - tally[6];
    EACH(k, 3)
        if (status->flux_axes[k]) {
            hold_flux(status->fluid_momentum[k], status->force[k], tally[k], tally[3 + k],
                      fluid_nodes, w->grid.open_nodes, status->fluid_momentum + k,
                      status->flux_force + k);
            status->force[k] = w->fluid.force[k] + status->flux_force[k];
        }
}
