"""Ctrl-C, callbacks that raise, copies and other processes."""

import copy
import os
import pickle
import random
import signal
import time

import numpy as np
import pytest
from cases import outputs
from scenes import assert_close, full_state, simulate

import squirm


def press_ctrl_c(*_):
    os.kill(os.getpid(), signal.SIGINT)


def weaken(sim):
    """Calling it twice for one step, or not at all, would change the result."""
    sim.particles.b1 *= 0.999


def written_to(folder):
    writers = [
        squirm.TrajectoryCSV(folder / "trajectory.csv", 2),
        squirm.TrajectoryGSD(folder / "trajectory.gsd", 5),
        squirm.FlowVTK(folder / "flow.vtkhdf", 50),
        squirm.ParticlesVTK(folder / "particles.vtkhdf", 35),
        squirm.Checkpoints(folder / "checkpoint.h5", 100),
    ]
    return simulate("contact", callback=weaken, callback_every=3, writers=writers)


def test_sixty_interrupts_change_no_bit_and_no_frame(tmp_path):
    broken, moments = written_to(tmp_path / "broken"), random.Random(3)
    before = signal.signal(signal.SIGVTALRM, press_ctrl_c)
    for _ in range(60):
        with pytest.raises(KeyboardInterrupt):
            signal.setitimer(signal.ITIMER_VIRTUAL, moments.uniform(0.001, 0.012))
            broken.run(10**6)
    signal.signal(signal.SIGVTALRM, before)
    assert broken.step > 60
    broken.run(100 - broken.step % 100)
    whole = written_to(tmp_path / "whole")
    whole.run(broken.step)
    assert_close(full_state(broken), full_state(whole))
    assert_close(outputs(tmp_path / "broken"), outputs(tmp_path / "whole"))


@pytest.mark.parametrize(
    "presses, error", [(1, KeyboardInterrupt), (2, KeyboardInterrupt), (0, ZeroDivisionError)]
)
def test_a_callback_that_is_interrupted_or_raises(presses, error):
    pending = [9]

    def steer(sim):
        weaken(sim)
        sim.gravity = np.add(sim.gravity, (0, 0, 1e-6))
        if sim.step in pending:
            pending.clear()
            for _ in range(presses):
                press_ctrl_c()
                time.sleep(0.01)
            1 / presses

    sim = simulate("contact", callback=steer)
    with pytest.raises(error):
        sim.run(20)
    assert sim.step == 9 + (presses == 1)
    sim.run(20 - sim.step)
    assert_close(full_state(sim), full_state(simulate("contact", 20, callback=steer)))


def test_a_frame_that_is_cut_short_is_written_again(tmp_path):
    class Failing(squirm.TrajectoryCSV):
        failures = 1

        def append(self, sim):
            super().append(sim)
            if sim.step == 4 and self.failures:
                self.failures = 0
                os.truncate(self.path, self.path.stat().st_size - 40)
                raise KeyboardInterrupt

    sim = simulate("contact", writers=[Failing(tmp_path / "broken.csv", 2)])
    with pytest.raises(KeyboardInterrupt):
        sim.run(8)
    sim.run(4)
    simulate("contact", 8, writers=[squirm.TrajectoryCSV(tmp_path / "whole.csv", 2)])
    assert (tmp_path / "broken.csv").read_text() == (tmp_path / "whole.csv").read_text()


def test_a_step_that_is_broken_into_ends_the_run(tmp_path, monkeypatch):
    sim = simulate("contact", 4)
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(
            sim.engine.bodies.neighbours,
            "renew",
            lambda: [(press_ctrl_c(), time.sleep(0.01)) for _ in "12"],
        )
        sim.run(5)
    for action in (lambda: sim.run(1), lambda: sim.save(tmp_path / "x.h5"), lambda: copy.copy(sim)):
        with pytest.raises(squirm.InstabilityError, match="second Ctrl-C"):
            action()
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler


def test_ctrl_c_on_one_rank_stops_all_at_the_same_step(python):
    script = """
import os, signal, scenes
from mpi4py import MPI
def press(sim):
    if sim.step == 10 and MPI.COMM_WORLD.rank == 1:
        os.kill(os.getpid(), signal.SIGINT)
sim = scenes.simulate("periodic", callback=press, callback_every=10)
try:
    sim.run(30)
except KeyboardInterrupt:
    print(f"<{sim.step}>")
sim.run(30 - sim.step)
scenes.assert_close(scenes.state(sim), scenes.state(scenes.simulate("periodic", 30)))
"""
    assert python("-c", script, ranks=2).stdout.count("<12>") == 2


@pytest.mark.parametrize(
    "clone", [copy.copy, copy.deepcopy, lambda s: pickle.loads(pickle.dumps(s))]
)
def test_a_copy_has_the_same_future_and_no_writers(clone, tmp_path):
    sim = written_to(tmp_path)
    sim.run(17)
    sim.particles.b2[0] = 0.003
    sim.notes["list"] = [1]
    twin, particles, flow = clone(sim), clone(sim.particles), clone(sim.flow)
    np.testing.assert_array_equal(flow.velocity, sim.flow.velocity)
    twin.run(23)
    twin.notes["list"].append(2)
    assert (sim.step, sim.notes["list"], twin.writers) == (17, [1], [])
    np.testing.assert_array_equal(particles.position, sim.particles.position)
    particles.b1 = 0
    sim.run(23)
    assert_close(full_state(twin), full_state(sim))
    assert (particles.position != sim.particles.position).all()


@pytest.mark.parametrize("method", ["fork", "forkserver", "spawn"])
def test_a_sweep_after_a_threaded_run(method, python, tmp_path):
    (tmp_path / "sweep.py").write_text(f"""
import concurrent.futures, multiprocessing, scenes
def fresh(steps):
    return scenes.simulate("periodic", steps, threads=2).particles.velocity.tolist()
def onward(sim):
    sim.run(3)
    return sim.particles
if __name__ == "__main__":
    expected, context = fresh(5), multiprocessing.get_context("{method}")
    with context.Pool(1) as pool:
        assert pool.apply_async(fresh, [5]).get(100) == expected
    with concurrent.futures.ProcessPoolExecutor(1, context) as pool:
        sim = scenes.simulate("periodic", 2, threads=2)
        assert pool.submit(onward, sim).result(100).velocity.tolist() == expected
""")
    python("sweep.py")


def test_a_forked_process_runs_an_inherited_simulation_but_not_its_writers(python):
    script = """
import os, signal, scenes, squirm
sim = scenes.simulate("periodic", 2, threads=2, writers=[squirm.TrajectoryCSV("t.csv", 1)])
if os.fork():
    raise SystemExit(os.wait()[1])
signal.alarm(60)
try:
    sim.run(1)
except squirm.SetupError as error:
    print(error)
sim.writers = []
sim.run(3)
print(sim.step, sim.threads)
"""
    printed = python("-c", script).stdout
    assert "belongs to another process" in printed and "5 1" in printed


def test_a_progress_bar(capsys):
    simulate("empty").run(300, progress=True)
    assert "300/300" in capsys.readouterr().err
