"""Objects pass to worker processes, whatever the parent's threads were doing at the fork."""

import pytest

POOL = """
import multiprocessing, sys, kof, numpy as np

def height(at):
    return at.r * at.nz

def work(plan, orbit, inspiral):
    t = np.linspace(0, 500, 5000)
    return plan.derive(orbit, t), inspiral.trajectory(t, plan=plan).values

if __name__ == "__main__":
    orbit = kof.Orbit(0.9, 6, 0.5, 0.866, start=(1, 2, 3))
    plans = (kof.Plan("strain", order=4, threads=2),
             kof.Plan(kof.Functional.from_function(height), method="exact"))
    jobs = [(plan, orbit, kof.Inspiral(orbit, "radiation_reaction")) for plan in plans]
    here = [work(*job) for job in jobs]
    with multiprocessing.get_context(sys.argv[1]).Pool(2) as pool:
        there = pool.starmap_async(work, jobs).get(100)
    assert all(map(np.array_equal, here, there))
"""

HELD = """
import os, signal, threading, kof, numpy as np

parent, inside, forked = os.getpid(), threading.Semaphore(0), threading.Event()

def wait(*_):
    if os.getpid() == parent:
        inside.release()
        forked.wait()

def radius(at):
    wait()
    return at.r

def hold_a_plan():
    with compiled._borrow():
        wait()

orbit = kof.Orbit(0, 10, 0, 1)
python = kof.Plan(kof.Functional.from_function(radius), method="exact")
compiled, inspiral = kof.Plan("f = r"), kof.Inspiral(orbit)
jobs = lambda: python.derive(orbit, 0), hold_a_plan, lambda: inspiral.trajectory(9, progress=wait)
for job in jobs:
    threading.Thread(target=job).start()
    inside.acquire()
child = os.fork()
if not child:
    signal.alarm(100)
    found = python.derive(orbit, 0), compiled.derive(orbit, 0), inspiral.derive(python, 5).values
    os._exit(not all(np.allclose(r, 10) for r in found))
forked.set()
assert os.waitpid(child, 0)[1] == 0
"""

TABLES = """
import os, signal, threading, kof

def build_tables():
    global orbit
    while going:
        orbit = kof.Orbit(0.9, 20, 0.9999, 0.5)
        orbit.trajectory(1)

going, orbit = True, kof.Orbit(0.9, 20, 0.9999, 0.5)
theirs = orbit.trajectory(1).r
threading.Thread(target=build_tables, daemon=True).start()
for _ in range(40):
    child = os.fork()
    if not child:
        signal.alarm(20)
        os._exit(int(orbit.trajectory(1).r != theirs))
    assert os.waitpid(child, 0)[1] == 0
going = False
"""


@pytest.mark.parametrize("method", ["fork", "spawn"])
def test_workers_give_the_bits_of_a_parent_that_has_used_threads(python_shell, method):
    python_shell.write("pool.py", POOL)
    python_shell.run(f"$PYTHON pool.py {method}")


@pytest.mark.parametrize("script", [HELD, TABLES], ids=["the package's", "an orbit's"])
def test_a_child_works_though_other_threads_held_locks_at_the_fork(python_shell, script):
    python_shell.write("held.py", script)
    python_shell.run("$PYTHON held.py")
