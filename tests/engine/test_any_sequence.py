"""Any sequence of a user's actions, against a twin that is rebuilt from its State at each of them.

Features join through their `samples`. SQUIRM_TEST_MINUTES makes it a long search with fresh seeds,
which also draws the coupling, precision, shapes and slips.
"""

import contextlib
import copy
import dataclasses
import os
import shutil
import tempfile
import time
from pathlib import Path

import hypothesis
import hypothesis.strategies as st
import numpy as np
import pytest
from hypothesis import stateful
from scenes import assert_close, full_state

import squirm
from squirm.engine.setup import Setup
from squirm.features.shear.images import SlidingTiling
from squirm.simulation import FEATURES

MINUTES = float(os.environ.get("SQUIRM_TEST_MINUTES", 0))
SIZE = (15, 14, 13)
COMMON = {
    "fluid": {"viscosity": (0.37, 0.9), "force": ((2e-6, -1e-6, 3e-6),)},
    "particles": {
        "b2": (0.004,),
        "throttle": (0.4,),
        "external_force": ((0.02, -0.01, 0.015),),
        "external_torque": ((0.05, 0.02, -0.03),),
        "bottom_heaviness": (0.04,),
        "prescribed_spin": ((0, 0, np.nan),),
    }
    | ({"b5": (0.003,)} if MINUTES else {}),
    "sim": {"gravity": ((0, 1e-5, -2e-5),), "contact": (squirm.Barrier(1.7, 0.01), "auto")},
}
SAMPLES = [
    (owner, key, value)
    for table in (COMMON, *(feature.samples for feature in FEATURES))
    for owner, keys in table.items()
    for key, values in keys.items()
    for value in values
]
AT_START = [sample for sample in SAMPLES if sample[0] in ("start", "solid")]
SAMPLES = [sample for sample in SAMPLES if sample[0] not in ("start", "solid")]
OF_FEATURES = [sample for sample in SAMPLES if sample[1] not in COMMON.get(sample[0], ())]
REFUSALS = ("cannot be combined", "Of the box", "A viscosity can change only")
OFF = {"potentials": ()}
WRITERS = (
    (squirm.TrajectoryCSV, "trajectory.csv"),
    (squirm.StressCSV, "stress.csv"),
    (squirm.FlowVTK, "flow.vtkhdf"),
)


class Failure(Exception):
    pass


def assign(sim, owner, key, value):
    if owner == "sim":
        setattr(sim, key, value)
    elif owner == "particles":
        getattr(sim.particles, key)[0] = value
    else:
        setattr(sim, owner, dataclasses.replace(getattr(sim, owner), **{key: value}))


def present(sim, owner, key):
    found = getattr(sim if owner == "sim" else getattr(sim, owner), key)
    return found[0].copy() if owner == "particles" else found


def unaccounted(sim):
    budget = sim.budget()
    return np.r_[budget.momentum - budget.supplied, budget.mass]


class Actions(stateful.RuleBasedStateMachine):
    sim = None

    @stateful.initialize(
        chosen=st.lists(st.sampled_from(OF_FEATURES + AT_START), min_size=1, max_size=2),
        has_walls=st.sampled_from([False, False, True]),
        aspect=st.sampled_from([1, 1.3] if MINUTES else [1]),
        coupling=st.sampled_from(["multireflection", "bounce-back"][: 1 + bool(MINUTES)]),
        precision=st.sampled_from(["double", "single"][: 1 + bool(MINUTES)]),
    )
    def start(self, chosen, has_walls, aspect, coupling, precision):
        given = {
            owner: {key: value for of, key, value in chosen if of == owner}
            for owner in ("box", "fluid", "particles", "sim", "start", "solid")
        }
        with contextlib.suppress(squirm.SetupError):  # a combination that is refused
            particles = [  # the first two touch across the box's faces
                squirm.Squirmer(
                    2.6, (3, 1, 6), (0.2, -1, 0.1), 0.01, density=3, **given["particles"]
                ),
                squirm.Spheroid(2.2, aspect, (3.9, 9.6, 6.4), (0, 0, 1), density=3.5),
                squirm.Squirmer(2.1, (10.3, 6, 3.1), (1, 1, -1), 0.008, -1, density=4),
            ]
            self.sim = squirm.Simulation(
                squirm.Box(SIZE, (True, True, not (has_walls or given["solid"])), **given["box"]),
                squirm.Fluid(given["start"].pop("viscosity", 0.5), **given["fluid"]),
                particles,
                [squirm.Wall("z", "low", **given["solid"])] if given["solid"] else [],
                coupling=coupling,
                precision=precision,
                **given["sim"] | given["start"],
            )
        hypothesis.assume(self.sim)
        self.folder, self.folders, self.seen = Path(tempfile.mkdtemp()), 0, {}
        self.first = {sample[:2]: present(self.sim, *sample[:2]) for sample in SAMPLES}
        self.twin, self.books = copy.copy(self.sim), unaccounted(self.sim)
        self.held = self.sim.particles, self.sim.flow, self.sim.particles.b2

    def teardown(self):
        if self.sim:
            shutil.rmtree(self.folder)

    def both(self, action):
        """The twin takes each action in a new engine."""
        self.twin = squirm.Simulation.from_state(self.twin.state())
        for sim in (self.sim, self.twin):
            action(sim)

    @stateful.rule(steps=st.integers(1, 9))
    def run(self, steps):
        before = self.sim.step
        self.both(lambda sim: sim.run(steps))
        assert self.sim.step == before + steps
        self.note_frame()

    def note_frame(self):
        sim = self.sim
        self.seen[sim.step] = sim.particles.position, sim.stress(), sim.flow.velocity, sim.fluid

    @stateful.rule(sample=st.sampled_from(SAMPLES + 2 * OF_FEATURES), steps=st.integers(0, 5))
    def change(self, sample, steps):
        owner, key, _value = sample
        before = present(self.sim, owner, key)

        def change(sim):
            try:
                assign(sim, *sample)
                sim.state(fluid=False)
            except squirm.SetupError as error:
                assert any(words in str(error) for words in REFUSALS)
                assign(sim, owner, key, before)

        self.both(change)
        if steps:
            self.run(steps)

    @stateful.rule(steps=st.integers(1, 5), which=st.sampled_from([OF_FEATURES, SAMPLES]))
    def switch_off(self, steps, which):
        for owner, key, _ in which:
            first = self.first[owner, key]
            self.change(
                (
                    owner,
                    key,
                    OFF.get(key, 0) if which is OF_FEATURES and key != "zero_flux" else first,
                ),
                0,
            )
        self.run(steps)

    @stateful.rule(steps=st.integers(1, 4))
    def move(self, steps):
        def move(sim):
            sim.particles.position = sim.particles.position + np.array([2.3, 0, 0])
            sim.particles.direction = (
                sim.particles.direction + 0.2 * (sim.particles.aspect == 1)[:, None]
            )
            sim.run(steps)

        self.both(move)
        self.note_frame()

    @stateful.rule(how=st.sampled_from(["copy", "load"]))
    def go_on_with_another(self, how):
        writers = self.sim.writers
        if how == "copy":
            self.sim = copy.deepcopy(self.sim)
        else:
            self.sim.save(self.folder / "state.h5")
            self.sim = squirm.load(self.folder / "state.h5")
        self.seen.pop(self.sim.step, None)  # the writers will write this frame anew
        self.sim.writers = writers
        self.sim.run(0)
        self.held = self.sim.particles, self.sim.flow, self.sim.particles.b2

    @stateful.rule(sample=st.sampled_from(SAMPLES), after=st.integers(0, 3))
    def fail_in_a_callback(self, sample, after):
        at, notes = self.sim.step + after, copy.deepcopy(self.sim.notes)

        def fail(sim):
            if sim.step == at:
                sim.notes.setdefault("log", []).append(np.arange(3))
                with contextlib.suppress(squirm.SetupError):
                    assign(sim, *sample)
                sim.writers = []
                raise Failure

        self.sim.callback, writers = fail, list(self.sim.writers)
        with pytest.raises(Failure):
            self.sim.run(5)
        self.sim.callback = None
        self.twin.run(after)
        assert (self.sim.notes, self.sim.writers) == (notes, writers)

    @stateful.rule()
    def swap_writers(self):
        self.folders, self.seen = self.folders + 1, {}
        out = self.folder / str(self.folders)
        self.sim.writers = [kind(out / name, 1, resume=True) for kind, name in WRITERS]
        self.run(1)

    @stateful.invariant()
    def equals_its_twin(self):
        assert_close(full_state(self.sim), full_state(self.twin))

    @stateful.invariant()
    def the_budget_closes(self):
        error = unaccounted(self.sim) - self.books
        leaks_mass = self.sim.coupling == "bounce-back"
        assert np.abs(error[: 4 - leaks_mass]).max() < (
            1e-10 if self.sim.precision == "double" else 1e-3
        )

    @stateful.invariant()
    def held_views_stay_live(self):
        particles, flow, b2 = self.held
        np.testing.assert_array_equal(particles.position, self.sim.particles.position)
        np.testing.assert_array_equal(flow.density, self.sim.flow.density)
        assert b2 is self.sim.particles.b2

    @stateful.invariant()
    def the_files_say_what_the_views_said(self):
        if not self.folders:
            return
        out = self.folder / str(self.folders)
        run, stresses = squirm.analysis.load(out), squirm.analysis.load_stress(out)
        assert (np.diff(run.step) == 1).all() and run.step[-1] == self.sim.step
        for step in list(self.seen)[-2:]:
            (position, stress, flow, fluid), frame = self.seen[step], step - run.step[0]
            np.testing.assert_array_equal(run.position[frame], position)
            np.testing.assert_array_equal(stresses.total[frame - len(run.step)], stress)
            stored = run.flow(frame)
            np.testing.assert_array_equal(stored.velocity, flow.astype(stored.velocity.dtype))
            assert stored.viscosity == run.viscosity[frame]
            assert stored.viscosity == fluid.viscosity or "viscosity" in stored.arrays
            assert tuple(stored.force) == fluid.force


class Sheared(Actions):
    @stateful.initialize()
    def start(self):
        super().start([("box", "shear_rate", 0.002)], False, 1, "multireflection", "double")


def search(examples=40, machine=Actions, **settings):
    chosen = hypothesis.settings(max_examples=examples, stateful_step_count=12, **settings)
    stateful.run_state_machine_as_test(machine, settings=chosen)


def test_any_sequence_of_actions():
    search(20)  # each new set of features is compiled
    end, rounds = time.monotonic() + 60 * MINUTES, 0
    while time.monotonic() < end:
        search(derandomize=False)
        print(rounds := rounds + 1, "rounds", flush=True)


@pytest.mark.targets
def test_it_finds_a_run_that_forgets_its_offset(monkeypatch):
    """Without the mend, a run that stops shearing is not set up anew from its State."""
    check = Setup.check_settings

    def without_the_mend(setup, *changed):
        tiling = check(setup, *changed)
        return SlidingTiling if "jump" in setup.state.totals else tiling

    monkeypatch.setattr(Setup, "check_settings", without_the_mend)
    with pytest.raises(AssertionError):
        search(machine=Sheared, phases=[hypothesis.Phase.generate], report_multiple_bugs=False)
