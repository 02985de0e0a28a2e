"""Times harmonica beside `geophys forward prisms`, on the same prisms and stations.

It does so for gravity and for the total-field anomaly.

Usage: prisms.py GEOPHYS_BINARY
"""

import resource
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import harmonica
import numpy as np
from numpy.typing import NDArray

PRISMS = 3000
STATIONS = 6000
REPEATS = 3
# In nT, and degrees of inclination and declination.
FIELD = (52000.0, -53.0, 6.5)

Array = NDArray[np.float64]


def scatter() -> tuple[Array, Array]:
    """Prisms of 15 to 50 m in a 1 km block, with their densities, and stations above them."""
    random = np.random.default_rng(0)
    sizes = random.uniform(15.0, 50.0, (PRISMS, 3))
    corners = random.uniform(0.0, 1000.0 - sizes) - [0.0, 0.0, 1000.0]
    sides = np.stack([corners, corners + sizes], axis=2).reshape(PRISMS, 6)
    prisms = np.column_stack([sides, random.uniform(100.0, 900.0, PRISMS)])
    return prisms, random.uniform([0.0, 0.0, 1.0], [1000.0, 1000.0, 20.0], (STATIONS, 3))


def their_gravity(prisms: Array, stations: Array) -> Array:
    places = tuple(stations.T.copy())
    return np.asarray(
        harmonica.prism_gravity(places, prisms[:, :6], prisms[:, 6], "g_z", parallel=False)
    )


def their_anomaly(prisms: Array, stations: Array) -> Array:
    """The last column of the prisms is their susceptibility."""
    intensity, inclination, declination = FIELD
    strength = prisms[:, 6] * intensity / (400.0 * np.pi)
    induced = harmonica.magnetic_angles_to_vec(strength, inclination, declination)
    places = tuple(stations.T.copy())
    field = harmonica.prism_magnetic(places, prisms[:, :6], induced, "b", parallel=False)
    direction = harmonica.magnetic_angles_to_vec(1.0, inclination, declination)
    return np.asarray(np.array(direction) @ np.array(field))


def timed(call: Callable[[Array, Array], Array], *arguments: Array) -> tuple[float, Array]:
    """Processor seconds for the call alone, and its values."""
    start = time.process_time()
    values = call(*arguments)
    return time.process_time() - start, values


def children_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def run_ours(command: list[str]) -> tuple[float, Array]:
    """Processor seconds for the whole command, reading and printing included, and its values."""
    start = children_seconds()
    table = subprocess.run(command, check=True, capture_output=True, text=True).stdout
    seconds = children_seconds() - start
    return seconds, np.loadtxt(table.splitlines(), delimiter=",", skiprows=1)[:, 3]


def compare(
    name: str,
    prisms: Array,
    stations: Array,
    flags: list[str],
    peer: Callable[[Array, Array], Array],
) -> None:
    with tempfile.TemporaryDirectory() as folder:
        model, places = Path(folder, "prisms.csv"), Path(folder, "stations.csv")
        np.savetxt(model, prisms, delimiter=",")
        np.savetxt(places, stations, delimiter=",")
        command = [sys.argv[1], "forward", "prisms", str(model), "--stations", str(places)]
        command += ["--threads=1", *flags]
        ours = min((run_ours(command) for _ in range(REPEATS)), key=lambda run: run[0])
    # One station first, which leaves out harmonica's compilation.
    peer(prisms, stations[:1])
    theirs = min((timed(peer, prisms, stations) for _ in range(REPEATS)), key=lambda run: run[0])

    times = " | ".join(f"{1e9 * run[0] / (PRISMS * STATIONS):.1f}" for run in (ours, theirs))
    difference = np.abs(ours[1] - theirs[1]).max() / np.abs(theirs[1]).max()
    print(f"| {name} | {times} | {theirs[0] / ours[0]:.0f} | {difference:.0e} |")


def main() -> None:
    prisms, stations = scatter()
    print("Nanoseconds for each prism and station.\n")
    peer = f"harmonica {harmonica.__version__}"
    print(f"| Field | geophys | {peer} | Times faster | Largest difference over the peak |")
    print("|---|---|---|---|---|")
    compare("Gravity", prisms, stations, [], their_gravity)
    prisms[:, 6] *= 1e-4
    field = ",".join(map(str, FIELD))
    compare("Total field", prisms, stations, ["--field", field], their_anomaly)


if __name__ == "__main__":
    main()
