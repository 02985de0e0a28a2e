"""Times a whole inversion by evodcinv and by ours, on one budget and in the same bounds.

Usage: inversion.py GEOPHYS_BINARY
"""

import json
import os
import resource
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import disba
import evodcinv
import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
# A model is a row of thickness, Vp, Vs and density for each layer, in km, km/s and g/cm³.
Solver = Callable[[int], tuple[float, Array]]

POPULATION, GENERATIONS, SEEDS = 50, 200, 5
# One run of ours is shorter than the machine's changes of pace, so its time is a mean of these.
REPEATS = 20
DENSITY, POISSON = 1.9, (0.25, 0.45)

# Each layer's thickness and Vs in metres and m/s, and the band in hertz.
CASES = {
    "4 layers, 40 picks": ([(4, 200), (2, 300), (6, 400), (10, 500)], (5, 80, 40)),
    "6 layers, 56 picks": (
        [(2, 160), (3, 220), (4, 180), (8, 350), (15, 500), (10, 900)],
        (3, 80, 56),
    ),
}


def velocities(model: Array, periods: Array) -> Array:
    """By disba with a fine step, which judges both sides' models."""
    return np.asarray(disba.PhaseDispersion(*model.T, dc=1e-4)(periods).velocity)


def by_peer(
    truth: Array, periods: Array, observed: Array, step: float, seed: int
) -> tuple[float, Array]:
    model = evodcinv.EarthModel()
    for thickness, _, vs, _ in truth:
        ranges = ([0.5 * value, 1.5 * value] for value in (thickness, vs))
        model.add(evodcinv.Layer(*ranges, POISSON))
    budget = {"popsize": POPULATION, "maxiter": GENERATIONS, "workers": 1, "seed": seed}
    model.configure(density=lambda _: DENSITY, dc=step, optimizer_args=budget)
    curve = evodcinv.Curve(periods, observed, 0, "rayleigh", "phase")
    # Its progress bar holds the real stderr.
    terminal = os.dup(2)
    with open(os.devnull, "w") as nowhere:
        os.dup2(nowhere.fileno(), 2)
    try:
        start = time.process_time()
        result = model.invert([curve])
        return time.process_time() - start, np.asarray(result.model)
    finally:
        os.dup2(terminal, 2)
        os.close(terminal)


def by_us(
    geophys: str, truth: Array, periods: Array, observed: Array, seed: int
) -> tuple[float, Array]:
    with tempfile.TemporaryDirectory() as folder:
        picks = (f"{period},{1e3 * value}" for period, value in zip(periods, observed, strict=True))
        Path(folder, "data.csv").write_text("\n".join(["period,velocity", *picks]))
        rows = ["thickness_min,thickness_max,vs_min,vs_max,poisson_min,poisson_max,density"]
        for number, (thickness, _, vs, density) in enumerate(1e3 * truth, start=1):
            span = f"{0.5 * thickness},{1.5 * thickness}" if number < len(truth) else ","
            rows.append(f"{span},{0.5 * vs},{1.5 * vs},{POISSON[0]},{POISSON[1]},{density}")
        Path(folder, "bounds.csv").write_text("\n".join(rows))
        flags = f"--evaluations {POPULATION * GENERATIONS} --seed {seed} --threads 1 --json"
        command = [geophys, *f"invert dispersion data.csv --bounds bounds.csv {flags}".split()]
        before = resource.getrusage(resource.RUSAGE_CHILDREN)
        for _ in range(REPEATS):
            printed = subprocess.run(command, cwd=folder, capture_output=True, check=True).stdout
        after = resource.getrusage(resource.RUSAGE_CHILDREN)
    keys = ("thickness_m", "vp_m_s", "vs_m_s", "density_kg_m3")
    layers = json.loads(printed)["model"]["layers"]
    model = np.array([[layer[key] or 1.0 for key in keys] for layer in layers]) / 1e3
    seconds = after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime
    return seconds / REPEATS, model


def main() -> None:
    print("| Case | Tool | Seconds | Times ours | Median RMS (m/s) | Worst RMS (m/s) |")
    print("|---|---|---|---|---|---|")
    for name, (layers, band) in CASES.items():
        truth = np.array([[h / 1e3, 2.2 * vs / 1e3, vs / 1e3, DENSITY] for h, vs in layers])
        periods = np.sort(1.0 / np.geomspace(*band))
        noise = 0.01 * np.random.default_rng(1).standard_normal(len(periods))
        observed = velocities(truth, periods) * (1.0 + noise)
        solvers: dict[str, Solver] = {
            "geophys": partial(by_us, sys.argv[1], truth, periods, observed),
            "evodcinv": partial(by_peer, truth, periods, observed, 0.001),
            "evodcinv, a step of 5 m/s": partial(by_peer, truth, periods, observed, 0.005),
        }
        # The tools take turns. The median leaves out numba's compiling.
        runs = [[solve(seed) for solve in solvers.values()] for seed in range(SEEDS)]
        ours = statistics.median(run[0][0] for run in runs)
        for tool, own in zip(solvers, zip(*runs, strict=True), strict=True):
            seconds = statistics.median(seconds for seconds, _ in own)
            misfits = [
                1e3 * np.sqrt(np.mean((velocities(model, periods) - observed) ** 2))
                for _, model in own
            ]
            cells = f"{np.median(misfits):.3f} | {max(misfits):.3f}"
            print(f"| {name} | {tool} | {seconds:.3f} | {seconds / ours:.1f} | {cells} |")


if __name__ == "__main__":
    main()
