"""The solute's part of a step."""

from squirm.engine.step import Step

FACES = 6


def sense(step: Step, phase: int, has_stepped: bool) -> None:
    """From the solute as it is in this phase."""
    routes, lists = step.memory.plans.get("solute routes"), step.lists
    step.launch("survey_shells", len(lists.touching), phase)
    if routes:
        routes["surveys"].run()
        routes["products"].run()
    step.launch("sense_solute", len(lists.owned), has_stepped)
    if routes:
        routes["news"].run()
    step.launch("adopt_sensed", len(lists.active))


def renew_level(step: Step, phase: int) -> None:
    step.launch("sum_solute", len(step.terrain.spans), phase)
    step.launch("total_solute", 1, phase)
    if step.seams:
        step.seams.add_up("status", member="solute_sums")
    step.launch("renew_level", 1, phase)


def _cross_plane(step: Step, copy: int) -> None:
    rows = 2 * int(step.block.size[2])
    step.launch("clear_solute_plane", step.memory.length("plane_rows"))
    step.launch("pack_solute", rows, copy)
    if step.seams:
        step.seams.add_up("plane_rows")
    step.launch("cross_solute", rows, copy)


def transport(step: Step) -> None:
    substeps, halos = step.memory.plans["substeps"], step.memory.plans.get("solute halos")
    spans = step.memory.backend.items(len(step.terrain.spans), int(step.block.size[0]))
    renew_level(step, step.phase)
    if halos:
        step.memory.plans["velocities"][step.leap_step].run()
    step.launch("weigh_faces", len(step.lists.touching))
    for done in range(substeps):
        copy = (step.phase * substeps + done) % 2
        if halos:
            halos[copy].run()
        step.launch("sweep_solute", spans, copy)
        if step.block.is_open.any():
            _cross_plane(step, copy)
        for direction in range(1, FACES + 1):
            step.launch("cross_surfaces", len(step.lists.touching), copy + 2 * direction)
        step.launch("feed_from_walls", step.memory.length("wall_nodes"), copy)
    sense(step, 1 - step.phase, has_stepped=True)
