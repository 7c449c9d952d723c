"""The one way to change a run: through its State."""

from collections.abc import Sequence
from dataclasses import dataclass

from squirm.backends import open_backend
from squirm.backends.kernels import Folder, Kernels, open_kernels
from squirm.backends.machine import default_threads, is_default_threads
from squirm.engine import moves, watch
from squirm.engine.bodies.crowd import Crowd
from squirm.engine.budget import take_budget
from squirm.engine.changes import MOVES, Changes
from squirm.engine.engine import Engine
from squirm.engine.feature import Feature
from squirm.engine.interrupts import HeldInterrupt
from squirm.engine.parallel.ranks import launched_ranks
from squirm.engine.setup import Setup
from squirm.engine.state import State
from squirm.errors import SetupError
from squirm.model import checks

MOST_THREADS = 1024


@dataclass
class Machine:
    """How a run is carried out. None of it is in the State."""

    device: str
    threads: int | None
    split: Sequence[int] | None
    gather: bool
    kernels: Folder | Kernels | None


def checked_threads(threads: int | None) -> int:
    threads = default_threads(launched_ranks().on_this_host) if threads is None else threads
    if checks.whole("threads", threads, 1) > MOST_THREADS:
        raise checks.refuse("threads", threads, "give no more than the machine has cores")
    return int(threads)


class Host:
    """Holds a State and the engine that runs it. A change may replace the engine, never this."""

    def __init__(self, state: State, machine: Machine, features: Sequence[Feature]) -> None:
        self.machine, self.features, self.ranks = machine, features, launched_ranks()
        self.particle_views = {k: view for f in features for k, view in f.particle_views.items()}
        self.interrupt = HeldInterrupt()
        machine.device = checks.choice("device", machine.device, ("cpu", "cuda"))
        machine.kernels = self.kernels = self.ranks.together(lambda: open_kernels(machine.kernels))
        if state.has_begun and state.populations is None:
            raise SetupError("This state has no fluid. Take it with sim.state(fluid=True).")
        self.changes = Changes(state)
        self._set_up(state)

    def _set_up(self, state: State) -> None:
        machine, ranks = self.machine, self.ranks
        crowd, threads = (
            Crowd(ranks, checks.flag("gather", machine.gather)),
            checked_threads(machine.threads),
        )
        if not (crowd.is_everywhere or ranks.is_root):
            state.drop_particles()
        setup = ranks.together(lambda: Setup(state, self.kernels, self.features))
        backend = ranks.together(
            lambda: open_backend(
                machine.device, self.kernels, ranks.place_on_host, ranks.on_this_host
            )
        )
        self.engine = Engine(setup, backend, crowd, machine.split, threads, self.interrupt)
        self.state = state
        self.changes.follow(state)
        if is_default_threads(machine.threads) and ranks.size == 1:
            self.engine.memory.give_way()

    def apply_changes(self) -> None:
        """Bring the engine up to what a user has assigned. A refusal leaves the run as it was."""
        changed = self.changes.found()
        if not self.engine.bodies.crowd.is_everywhere and self.ranks.any(bool(changed)):
            changed = set().union(*self.ranks.all_gather(changed))
        if changed - {MOVES}:
            self._apply_settings(changed - {MOVES})
        if MOVES in changed:
            self._apply_moves()

    def _apply_settings(self, changed: set[str]) -> None:
        engine = self.engine
        if changed <= engine.setup.direct_rows.keys():
            engine.take_directly(changed)
            return self.changes.follow(self.state)
        tiling = engine.bodies.crowd.from_table(lambda: engine.setup.check_settings(changed))
        engine.bodies.cropping.require_reach(self.state.conditions.contact)
        if tiling is not engine.needs.tiling:
            return self._replace_engine(engine.state())
        engine.configure()
        self.changes.follow(self.state)

    def _apply_moves(self) -> None:
        engine, assigned, table = self.engine, self.changes.moves, self.engine.bodies.table
        if engine.bodies.crowd.from_table(lambda: moves.changes_nodes(table, assigned)):
            state, before = moves.moved_state(engine, assigned), take_budget(engine)
            kept = [feature.before_move(engine) for feature in engine.features]
            moves.release_nodes(engine)
            self._replace_engine(state)
            moves.settle_books(self.engine, before)
            for feature, part in zip(self.engine.features, kept, strict=True):
                feature.after_move(self.engine, part)
        else:
            engine.keep_last_step()
            moves.turn_spheres(engine, assigned)
        self.changes.moves = {}

    def _replace_engine(self, state: State) -> None:
        """The user may hold the old state's arrays and notes."""
        held, state = self.state, self._whole(state)
        state.settings, state.notes = held.settings, held.notes
        state.extras |= {name: held.extras[name] for name in self.changes.lent & held.extras.keys()}
        self._set_up(state)
        if held.wall_velocity.shape == state.wall_velocity.shape:
            state.wall_velocity = held.wall_velocity

    def _whole(self, state: State) -> State:
        fluid = self.engine.lattice.populations
        state.solids = self.engine.bodies.crowd.from_table(lambda: state.solids)
        state.populations = fluid.whole(fluid.slabs(), fluid.real)
        state.fields = {k: f.whole(f.slabs(), f.real) for k, f in self.engine.fields.items()}
        return state

    def snapshot(self, with_fluid: bool) -> State:
        self.engine.keep_last_step()
        self.apply_changes()
        return self._whole(self.engine.state()) if with_fluid else self.engine.state()

    def check(self) -> list[str]:
        """Raise if the fluid has blown up. Returns the warnings that are new."""
        found = watch.check(self.engine, self.state.warnings)
        self.state.warnings |= found
        return list(found.values())
