"""Times disba and pysurf96 beside our kernel and our command line, on the same models.

Usage: dispersion.py CASES_BINARY GEOPHYS_BINARY CRITERION_FOLDER
"""

import json
import resource
import subprocess
import sys
import tempfile
import time
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

import disba
import numpy as np
import pysurf96

# The criterion benchmark cycles through this many of the models.
BENCHMARKED = 200
KEYS = ("thickness_m", "vp_m_s", "vs_m_s", "density_kg_m3")

Model = list[list[float]]
Peer = Callable[[Any, Any], Any]

PEERS: dict[str, Peer] = {
    "disba": lambda columns, periods: disba.PhaseDispersion(*columns)(periods),
    "pysurf96": lambda columns, periods: pysurf96.surf96(
        *columns, periods, wave="rayleigh", mode=1, velocity="phase", flat_earth=False
    ),
}


def time_peer(peer: Peer, models: list[Model], frequencies: list[float]) -> tuple[float, int]:
    """Processor seconds for each model that the peer solves, and how many it gives up on."""
    periods = np.sort(1.0 / np.array(frequencies))
    times = []
    for model in models:
        columns = np.array(model).T.copy() / 1000.0
        start = time.process_time()
        try:
            peer(columns, periods)
        except Exception:  # Each peer has its own way to say that it lost a root.
            continue
        times.append(time.process_time() - start)
    return float(np.mean(times)), len(models) - len(times)


def time_command(geophys: str, models: list[Model], frequencies: list[float]) -> float:
    """Processor seconds for each model, from reading the file to writing the table."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "models.txt")
        with path.open("w") as file:
            for model in models:
                print(len(model), *(" ".join(map(str, row)) for row in model), sep="\n", file=file)
        listed = ",".join(map(str, frequencies))
        command = [geophys, "forward", "dispersion", str(path), "--frequencies", listed]
        before = resource.getrusage(resource.RUSAGE_CHILDREN)
        with Path(folder, "curves.csv").open("w") as output:
            subprocess.run([*command, "--threads", "1"], stdout=output, check=True)
        after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return (after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime) / len(models)


def main() -> None:
    cases_binary, geophys, criterion = sys.argv[1:]
    warnings.simplefilter("ignore")
    print("| Case | Solver | µs for a curve | The faster peer's time over it | Models given up |")
    print("|---|---|---|---|---|")
    for case in json.loads(subprocess.check_output([cases_binary])):
        name, frequencies = case["name"], case["frequencies_hz"]
        models = [[[layer[key] or 0.0 for key in KEYS] for layer in m] for m in case["models"]]
        rows = {
            # The best of several passes leaves out numba's compiling.
            label: min(time_peer(peer, models[:BENCHMARKED], frequencies) for _ in range(5))
            for label, peer in PEERS.items()
        }
        fastest = min(seconds for seconds, _ in rows.values())
        for path in sorted(Path(criterion, name).glob("*/new/estimates.json")):
            nanoseconds = json.loads(path.read_text())["median"]["point_estimate"]
            rows[f"geophys, {path.parts[-3]}"] = (nanoseconds * 1e-9, 0)
        command = min(time_command(geophys, models, frequencies) for _ in range(5))
        rows[f"geophys forward, {len(models)} models"] = (command, 0)
        for label, (seconds, failures) in rows.items():
            lost = f"{failures} of {BENCHMARKED}" if label in PEERS else ""
            print(f"| {name} | {label} | {seconds * 1e6:.1f} | {fastest / seconds:.1f} | {lost} |")


if __name__ == "__main__":
    main()
