"""What a user has changed since the engine last took the settings."""

from collections.abc import Callable

import numpy as np

from squirm.engine.state import State
from squirm.model import notes

CONDITIONS, MOVES = "conditions", "moves"


class Changes:
    """An array can change only once it has been lent to a user, so only those are looked at.

    `moves` has the positions and directions that were assigned.
    """

    def __init__(self, state: State) -> None:
        self._applied: dict[str, bytes] = {}
        self.moves: dict[str, np.ndarray] = {}
        self.follow(state)

    def follow(self, state: State) -> None:
        """The engine has all of this state's settings."""
        self.state, self._conditions = state, vars(state.conditions).copy()
        self._applied = {name: state.array(name).tobytes() for name in self._applied}

    def lend(self, name: str) -> np.ndarray:
        array = self.state.array(name)
        if name not in self._applied:
            self._applied[name] = array.tobytes()
        return array

    @property
    def lent(self) -> set[str]:
        return set(self._applied)

    def found(self) -> set[str]:
        array = self.state.array
        names = {name for name, was in self._applied.items() if array(name).tobytes() != was}
        names |= {MOVES} if self.moves else set()
        return names if vars(self.state.conditions) == self._conditions else names | {CONDITIONS}

    def remember(self) -> Callable[[], None]:
        """A function that undoes whatever is changed from now on, in the notes too."""
        state = self.state
        conditions, recall_notes = vars(state.conditions).copy(), notes.remember(state.notes)
        contents = {name: state.array(name).tobytes() for name in self._applied}
        applied, moves = self._applied, dict(self.moves)

        def undo() -> None:
            vars(self.state.conditions).update(conditions)
            self.state.notes, self.moves = recall_notes(), moves
            for name, content in (self._applied | applied | contents).items():
                array = self.state.array(name)  # in place, since a user may hold it
                array[...] = np.frombuffer(content, array.dtype).reshape(array.shape)

        return undo
