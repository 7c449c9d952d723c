"""What a feature declares, and where a run calls on it. `squirm/features/` has them."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np

from squirm.engine.bodies.tiling import Tiling
from squirm.engine.fluid.field import Slabs
from squirm.engine.state import State
from squirm.method import CONSTANTS
from squirm.model.attributes import Attribute
from squirm.model.parts import Part

if TYPE_CHECKING:
    from squirm.engine.engine import Engine
    from squirm.engine.setup import Setup
    from squirm.engine.step import Step

View = Callable[["Engine"], np.ndarray]


@dataclass(frozen=True)
class Refusal:
    """Something that a feature cannot be combined with. `found` names it, if a run has it."""

    other: str
    found: Callable[["Setup"], object]
    instead: str


@dataclass(frozen=True)
class JobOutput:
    """A file of a job. `is_usual` says whether a case with this box gets it without asking.

    `options` has the writer's further arguments, by their key in the case's [output].
    """

    file: str
    writer: type
    is_usual: Callable[[Any], bool] = lambda box: False
    options: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class NodeArray:
    """Numbers on the nodes. `slabs` gives a rank's own: all planes along z, or one."""

    slabs: Callable[["Engine", int | None], Slabs]
    width: int
    quantity: str | None

    def whole(self, engine: "Engine") -> np.ndarray:
        """Indexed [x, y, z]."""
        values = engine.lattice.populations.whole(self.slabs(engine, None), float).swapaxes(0, 2)
        return values[..., 0] if self.width == 1 else values


@dataclass
class Needs:
    """How a run is to be stepped. The engine starts it, and each feature in use adjusts it."""

    link_rule: str  # the name of a coupling
    options: dict[str, int] = field(default_factory=dict)
    tiling: type[Tiling] = Tiling
    allows_leaps: bool = True
    density_tolerance: float = CONSTANTS["DENSITY_TOLERANCE"]
    mean_gradient: float = 0.0  # ∂u_x / ∂y of a flow that fills the box
    barrier_energy: float = 0.0  # the least that contact="auto" must hold back
    halo: float = 0.0  # the distance between centres up to which a rank must know particles
    largest_push: float = 0.0  # of any particle against that


class Feature:
    """It holds nothing itself. Its state is in the State, and its arrays in the engine's memory.

    Attributes:
        name: The keyword by which a user knows it.
        keys: Its keywords in a case, each with its quantity for physical units.
        argument: The argument of Simulation, and the table of a case, that takes its `parts`.
            It takes a list of them if `takes_list`.
        attributes: Its rows of the particles' table.
        samples: Values that turn it on, by argument of Simulation and keyword. The test of all
            sequences of actions draws its scenes and assignments from them.
        books: The members of the kernels' Status that a State keeps, and so a copy or a checkpoint.
        members: The same for each particle's record.
        refusals: What it cannot be combined with.
        stages: What it launches at the end of each named stage of a step.
        particle_views: Further members of `sim.particles`. So are `solid_views` and `flow_views`.
        node_arrays: What it adds to the flow's output and pictures.
        particles: Its own classes of particle, each by the keys that mark one in a case.
        outputs: A job's further files, by their key in the case's [output].
        table: The name of the file beside a trajectory that has its `frame`.
    """

    name: ClassVar[str]
    keys: ClassVar[Mapping[str, str]] = {}
    argument: ClassVar[str | None] = None
    parts: ClassVar[Sequence[type[Part]]] = ()
    takes_list: ClassVar[bool] = True
    attributes: ClassVar[Sequence[Attribute]] = ()
    samples: ClassVar[Mapping[str, Mapping[str, Sequence[object]]]] = {}
    books: ClassVar[Sequence[str]] = ()
    members: ClassVar[Sequence[str]] = ()
    refusals: ClassVar[Sequence[Refusal]] = ()
    stages: ClassVar[Mapping[str, Callable[["Step"], None]]] = {}
    particle_views: ClassVar[Mapping[str, View]] = {}
    solid_views: ClassVar[Mapping[str, View]] = {}
    flow_views: ClassVar[Mapping[str, View]] = {}
    node_arrays: ClassVar[Mapping[str, NodeArray]] = {}
    particles: ClassVar[Mapping[str, type]] = {}
    outputs: ClassVar[Mapping[str, JobOutput]] = {}
    table: ClassVar[str | None] = None

    def is_used(self, state: State) -> bool:
        raise NotImplementedError

    def take(self, state: State, parts: Sequence[Any]) -> None:
        """Put what its argument was given into a State."""
        state.conditions.parts = {**state.conditions.parts, str(self.argument): tuple(parts)}

    def take_particles(self, state: State, particles: Sequence[Any]) -> None:
        """Put into a new State what these have for it, beyond the rows of their table."""

    def check(self, setup: "Setup") -> None:
        """Refuse settings that are not valid."""

    def adjust(self, needs: Needs, state: State) -> None:
        """Ask for options of the kernels, and the like."""

    def prepare(self, setup: "Setup") -> None:
        """Change the records of a new run, before it has memory."""

    def place(self, setup: "Setup") -> None:
        """Follow the records' places: in a new run, and after a user has assigned them."""

    def apply(self, setup: "Setup", particles: np.ndarray) -> None:
        """Add to what the settings have put into these records."""

    def attach(self, engine: "Engine") -> None:
        """Take memory, before the bodies are placed."""

    def follow(self, engine: "Engine") -> None:
        """Follow new lists of a rank's particles."""

    def begin(self, engine: "Engine") -> None:
        """Open the books of a new run, once its bodies are placed."""

    def start(self, engine: "Engine") -> None:
        """Finish a new run, once it is configured and has its fluid."""

    def change(self, engine: "Engine", particles: np.ndarray) -> None:
        """Bring the table of particles up to the settings, before the engine does."""

    def configure(self, engine: "Engine") -> None:
        """Hand the settings to the kernels, after the engine has."""

    def keep(self, engine: "Engine") -> None:
        """Put into `engine.last_step` what a State must have of it."""

    def store(self, engine: "Engine", state: State) -> None:
        """Put into a copy of the State what else it holds in the engine's memory."""

    def between_steps(self, engine: "Engine") -> None:
        """Tidy up, every few steps. It must change no bit."""

    def watch(self, engine: "Engine") -> None:
        """Fail the run if its state has blown up."""

    def before_move(self, engine: "Engine") -> Any:
        """What `after_move` needs of the engine that ends when a user assigns places."""

    def after_move(self, engine: "Engine", before: Any) -> None:
        """Mend its books in the new engine."""

    def trouble(self, state: State, body: np.void) -> str | None:
        """What its kernels have reported of a body, if the trouble is its own."""
        return None

    def frame(self, engine: "Engine") -> dict[str, tuple[float, str]]:
        """The numbers that were in force in the last step, each with its quantity."""
        return {}

    def numbers(self, setup: "Setup") -> dict[str, str]:
        """Rows for `squirm check`."""
        return {}

    def advice(self, setup: "Setup", particles: np.ndarray) -> list[str]:
        return []
