// ---- Quantities of the whole box. Each of these kernels has one item. ----

#include "grid.h"

KERNEL(apply_settings)
{
    Status *status = w->status;
    relaxation_rates(w->fluid.viscosity, w->fluid.magic, &status->even_rate, &status->odd_rate,
                     &status->odd_time);
    EACH(k, 3) status->force[k] = w->fluid.force[k];
}

KERNEL(end_step)
{
    w->status->step++;
    w->status->has_strayed = 0;
    w->status->has_contacts = 1;
    body_impulse(w->status->force, w->grid.open_nodes, w->status->supplied);
}
