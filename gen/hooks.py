"""The places inside the shared kernels at which a feature can act.

A feature's file defines `HOOK(OPTION, name) { ... }`, with the parameters listed here. The shared
kernels call `name(...)`, which runs the definitions whose option is on.
"""

import re

from .refusal import Refusal

HOOKS = {
    # The flow with which a span starts, and its gradient du_x / dy.
    "at_start": "const World *w, Span span, double *velocity, double *gradient",
    # Once for a span, at three points for a vector of its nodes, and for each pair after its
    # collision.
    "before_span": "const World *w, real *sizes",
    "before_collision": "const Collision *by, i64 x, Gain *gain",
    "at_rates": "const Collision *by, i64 node, int count, const lanes *f, rate *rates",
    "at_velocity": "const Collision *by, i64 node, int count, const lanes *u",
    "after_pair": "const Collision *by, const Gain *gain, int i, lanes *after",
    # How far a particle moves in this step.
    "at_move": "const World *w, Body *body, double *displacement",
    # Whether an outline's node is its own to cover or refill, and which links end in its own nodes.
    "at_node": "const World *w, i64 outline, i64 node, int *is_own",
    "at_links": "const World *w, const Bundle *bundle, const int *ends, i64 step, u64 *is_open",
    # The velocity of a node that is refilled.
    "at_refill": "const World *w, const Surface *surface, Change at, double *velocity",
    # Once a node has been covered (sign 1) or refilled (-1) with f. It lies at r from its body.
    "at_trade": "const World *w, i64 body, i64 node, const double *r, int sign, const double *f, "
    "int phase",
    # The viscosity that a vector of links meets.
    "at_link_nodes": "const World *w, const int *nodes, strip *viscosity",
    # What a vector of a solid's links returns while it rests, and its slope against the speed.
    "at_solid_link": "const World *w, const Bundle *bundle, int phase, int group, int first, "
    "strip *value, strip *slope",
    # A contact's resistances and patches, for a body with this radius and divergence of its slip.
    "at_film": "const World *w, Contact *contact, double gap, double radius, double divergence, "
    "double *patches",
    # A bundle's sums, before its body feels them.
    "at_bundle": "const World *w, int i, const double *shape, double *flow",
    # The momentum that a particle sets aside.
    "at_ledger": "const Body *body, const Totals *totals, double *carried",
    # Further loads on an owned particle: its system, the matrix that its passes invert, the loads
    # at the solved motion, and their moment. What is already in the system adds to `pressed` alone.
    "at_system": "const World *w, i64 item, System *system",
    "at_passes": "const World *w, i64 item, const double *held",
    "at_balance": "const World *w, i64 item, const double *motion, double *residual",
    "at_moment": "const World *w, i64 item, double *moment",
    # Once a step for each contact, and whenever its load is found.
    "at_contact": "const World *w, const Body *body, Contact *contact",
    "at_contact_load": "const Contact *contact, double *load",
}


def dispatchers(features: str) -> str:
    """The C that joins the hooks to their definitions in the text of all `features`."""
    defined = re.findall(r"^HOOK\((\w+), (\w+)\)", features, re.MULTILINE)
    for _, name in defined:
        if name not in HOOKS:
            raise Refusal(f"There is no hook {name!r}. Add it to gen/hooks.py, and call it.")
    text = "#define HOOK(option, name) INLINE void option##_##name(name##_PARAMETERS)\n"
    for name, parameters in HOOKS.items():
        options = [option for option, hook in defined if hook == name]
        arguments = ", ".join(re.findall(r"(\w+)(?:,|$)", parameters))
        text += f"\n#define {name}_PARAMETERS {parameters}\n"
        text += f"#define USES_{name} ({' || '.join(options) or 0})\n"
        text += "".join(f"HOOK({option}, {name});\n" for option in options)
        calls = "".join(f"    if ({k})\n        {k}_{name}({arguments});\n" for k in options)
        text += f"INLINE void {name}({parameters})\n{{\n{calls}}}\n"
    return text
