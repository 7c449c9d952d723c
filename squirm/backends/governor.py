"""Use no more threads than pay. The bits do not depend on their number, so it can be tried out.

Threads wait for each other after every kernel. That costs most in a small box, and on a busy
machine, where one of them is often without a core.
"""

WINDOW, LEAST_STEPS = 0.02, 6  # the seconds and steps that are timed together
SHORT_STEP = 2e-3  # seconds, below which fewer threads may be faster on an idle machine too
FULL_SHARE = 0.85  # of the time that the threads are running, below which the machine is busy
LONGEST_PAUSE = 128  # windows between trials


class Governor:
    """Now and then tries half or twice the `threads` for one window, and keeps what is faster."""

    def __init__(self, most: int) -> None:
        self.most = self.threads = most
        self._pause, self._waited, self._tries_more = 2, 0, False
        self._before: tuple[int, float] | None = None  # during a trial: the threads and their pace
        self._steps, self._seconds, self._running = 0, 0.0, 0.0

    def record(self, steps: int, seconds: float, running: float) -> None:
        """`running` is the sum of the seconds for which each thread had a core."""
        self._steps += steps
        self._seconds += seconds
        self._running += running
        if self._seconds < WINDOW or self._steps < LEAST_STEPS:
            return
        pace = self._seconds / self._steps
        if self._before:
            self._judge(pace, *self._before)
        else:
            self._consider(pace, self._running < FULL_SHARE * self.threads * self._seconds)
        self._steps, self._seconds, self._running = 0, 0.0, 0.0

    def _judge(self, pace: float, threads_before: int, pace_before: float) -> None:
        self._before, self._waited = None, 0
        if pace < pace_before:
            self._pause = 8
        else:
            self.threads, self._pause = threads_before, min(4 * self._pause, LONGEST_PAUSE)
            self._tries_more = not self._tries_more

    def _consider(self, pace: float, is_busy: bool) -> None:
        self._waited += 1
        choices = [self.threads // 2] * (self.threads > 1 and (is_busy or pace < SHORT_STEP))
        choices += [min(2 * self.threads, self.most)] * (self.threads < self.most)
        if choices and self._waited >= self._pause:
            self._before, self.threads = (self.threads, pace), choices[-self._tries_more]
