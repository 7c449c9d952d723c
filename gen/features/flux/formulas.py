"""The uniform force that holds the net flux at zero."""

import sympy as sp

from ...formula import Formula
from ...method import Method


def hold_flux(method: Method) -> Formula:
    """Along one axis. The bodies have `taken` momentum from the fluid, and carry their own flux.

    `change` cancels the flux that the next step would have at this force. An error then shrinks by
    a factor of 0.7 a step, and a steady flow keeps none.
    """
    formula = Formula("hold_flux")
    names = ("momentum", "force", "taken", "body_flux", "fluid_nodes", "open_nodes")
    momentum, force, taken, body_flux, fluid_nodes, open_nodes = map(formula.uniform, names)
    gained = formula.let("gained", force * fluid_nodes - taken)
    j = formula.let("j", (momentum + gained) / fluid_nodes)
    u = method.velocity(0, sp.Matrix([j, 0, 0]), sp.Matrix([force, 0, 0]))[0]
    change = formula.let("change", -(u * fluid_nodes + body_flux) / open_nodes)
    return formula.adds_to(fluid_momentum=gained, flux_force=change)


def formulas(method: Method) -> list[Formula]:
    return [hold_flux(method)]
