"""Times harmonica beside `geophys forward prisms`, on the same prisms and stations.

Usage: prisms.py GEOPHYS_BINARY
"""

import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import harmonica
import numpy as np
from numpy.typing import NDArray

PRISMS = 3000
STATIONS = 6000
REPEATS = 3

Array = NDArray[np.float64]


def scatter() -> tuple[Array, Array]:
    """Prisms of 15 to 50 m in a 1 km block, with their densities, and stations above them."""
    random = np.random.default_rng(0)
    sizes = random.uniform(15.0, 50.0, (PRISMS, 3))
    corners = random.uniform(0.0, 1000.0 - sizes) - [0.0, 0.0, 1000.0]
    sides = np.stack([corners, corners + sizes], axis=2).reshape(PRISMS, 6)
    prisms = np.column_stack([sides, random.uniform(100.0, 900.0, PRISMS)])
    return prisms, random.uniform([0.0, 0.0, 1.0], [1000.0, 1000.0, 20.0], (STATIONS, 3))


def run_harmonica(prisms: Array, stations: Array) -> tuple[float, Array]:
    """Processor seconds for the call alone, and the gravity."""
    places = tuple(stations.T.copy())
    start = time.process_time()
    gravity = harmonica.prism_gravity(places, prisms[:, :6], prisms[:, 6], "g_z", parallel=False)
    return time.process_time() - start, gravity


def children_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def run_ours(binary: str, model: Path, stations: Path) -> tuple[float, Array]:
    """Processor seconds for the whole command, reading and printing included, and the gravity."""
    command = [binary, "forward", "prisms", str(model), "--stations", str(stations), "--threads=1"]
    start = children_seconds()
    table = subprocess.run(command, check=True, capture_output=True, text=True).stdout
    seconds = children_seconds() - start
    return seconds, np.loadtxt(table.splitlines(), delimiter=",", skiprows=1)[:, 3]


def main() -> None:
    prisms, stations = scatter()
    with tempfile.TemporaryDirectory() as folder:
        files = Path(folder, "prisms.csv"), Path(folder, "stations.csv")
        for file, rows in zip(files, (prisms, stations), strict=True):
            np.savetxt(file, rows, delimiter=",")
        # The least of several, which leaves out harmonica's compilation.
        ours = min((run_ours(sys.argv[1], *files) for _ in range(REPEATS)), key=lambda run: run[0])
    theirs = min((run_harmonica(prisms, stations) for _ in range(REPEATS)), key=lambda run: run[0])

    print("| Tool | ns for each prism and station | Time against ours |")
    print("|---|---|---|")
    for name, (seconds, _) in (("geophys", ours), (f"harmonica {harmonica.__version__}", theirs)):
        print(f"| {name} | {1e9 * seconds / (PRISMS * STATIONS):.1f} | {seconds / ours[0]:.1f} |")
    print(f"\nThe largest relative difference is {np.abs(ours[1] / theirs[1] - 1.0).max():.0e}.")


if __name__ == "__main__":
    main()
