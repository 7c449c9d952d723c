"""Hold Ctrl-C back until a step is whole."""

import signal
import threading
from types import FrameType
from typing import Any


class HeldInterrupt:
    """Within the block, a first Ctrl-C only sets `is_pending`, and takes effect at the block's end.

    A second one takes effect at once, so that a callback which never returns can be stopped.
    """

    def __init__(self) -> None:
        self.is_pending = False
        self._handler: Any = None
        self._depth = 0

    def _hold(self, number: int, frame: FrameType | None) -> None:
        if self.is_pending:
            self._handler(number, frame)
        self.is_pending = True

    def __enter__(self) -> None:
        if not self._depth:
            self.is_pending = False
            # Only the main thread gets signals, and only a handler in Python can raise.
            is_main = threading.current_thread() is threading.main_thread()
            handler = signal.getsignal(signal.SIGINT)
            self._handler = handler if is_main and callable(handler) else None
            if self._handler:
                signal.signal(signal.SIGINT, self._hold)
        self._depth += 1

    def __exit__(self, kind: type | None, *_: object) -> None:
        self._depth -= 1
        if self._depth:
            return
        if self._handler:
            signal.signal(signal.SIGINT, self._handler)
        if self.is_pending and kind is None:
            (self._handler or signal.default_int_handler)(signal.SIGINT, None)
