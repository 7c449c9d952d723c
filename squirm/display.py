"""How a simulation prints, in a terminal and in a notebook."""

import html
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from squirm.simulation import Simulation


def _rows(sim: "Simulation") -> dict[str, object]:
    return {
        "box": sim.box,
        "fluid": sim.fluid,
        "particles": sim.particles,
        "solids": sim.solids,
        "gravity": sim.gravity,
        "coupling": f"{sim.coupling}, lubrication {'on' if sim.lubrication else 'off'}",
        "contact": f"auto: {sim.repulsion}" if sim.contact == "auto" else sim.contact,
        "method": sim.method["description"],
        "kernels": f"{sim.target}, {sim.precision} precision, {sim.threads} threads, "
        f"ranks {sim.ranks}",
    }


def as_text(sim: "Simulation") -> str:
    rows = "".join(f"\n  {name:<10} {value}" for name, value in _rows(sim).items())
    return f"Simulation at step {sim.step}{rows}"


def as_html(sim: "Simulation") -> str:
    entries = [*_rows(sim).items(), *(("warning", text) for text in sim.warnings)]
    cell = '<td style="text-align: left">'
    rows = "".join(f"<tr><th>{k}</th>{cell}{html.escape(str(v))}</td></tr>" for k, v in entries)
    return f"<b>Simulation at step {sim.step}</b><table>{rows}</table>"
