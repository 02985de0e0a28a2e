"""Sets metaheur beside pagmo and pycma. Usage: python optimizers.py PATH_TO_OUR_BINARY"""

import json
import math
import statistics
import subprocess
import sys
import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

import cma
import numpy as np
import pygmo as pg

DIMENSIONS = 10
TIMING_ROUNDS = 10
# Below this a problem is solved, and a ratio would compare only stop rules and rounding.
SOLVED = 1e-8


class Ellipsoid:
    """Condition number 1e6, centred on (1, ..., 1), and turned by the orthogonal DCT-IV matrix."""

    def __init__(self) -> None:
        index = np.arange(DIMENSIONS)
        turn = np.cos(np.pi * np.outer(index + 0.5, index + 0.5) / DIMENSIONS)
        self.axes = 1e3 ** (index / (DIMENSIONS - 1))[:, None] * math.sqrt(2 / DIMENSIONS) * turn

    def fitness(self, x: np.ndarray) -> list[float]:
        along = self.axes @ (x - 1.0)
        return [float(along @ along)]

    def get_bounds(self) -> tuple[list[float], list[float]]:
        return [-5.0] * DIMENSIONS, [5.0] * DIMENSIONS


PROBLEMS = {
    "Rosenbrock": pg.problem(pg.rosenbrock(DIMENSIONS)),
    "Rastrigin": pg.problem(pg.rastrigin(DIMENSIONS)),
    "Ackley": pg.problem(pg.ackley(DIMENSIONS)),
    "Ellipsoid": pg.problem(Ellipsoid()),
}

# A problem, a budget and a seed in; the lowest cost and the evaluations made out.
Solver = Callable[[pg.problem, int, int], tuple[float, int]]


def pagmo(algorithm: Callable[..., object], size: int, **settings: float) -> Solver:
    def solve(problem: pg.problem, evaluations: int, seed: int) -> tuple[float, int]:
        method = algorithm(gen=evaluations // size - 1, seed=seed, **settings)
        return evolve(method, pg.population(problem, size, seed=seed))

    return solve


def pagmo_annealing(problem: pg.problem, evaluations: int, seed: int) -> tuple[float, int]:
    # It makes ten steps per variable at each temperature. Its default last temperature, 0.1, would
    # leave every problem unrefined.
    stages = evaluations // (10 * DIMENSIONS)
    method = pg.simulated_annealing(Tf=1e-8, n_T_adj=stages, n_range_adj=1, bin_size=10, seed=seed)
    return evolve(method, pg.population(problem, 1, seed=seed))


def evolve(method: object, population: pg.population) -> tuple[float, int]:
    # A population's problem carries on the count of the one that it was copied from.
    before = population.problem.get_fevals() - len(population)
    population = pg.algorithm(method).evolve(population)
    return float(population.champion_f[0]), population.problem.get_fevals() - before


def pycma(problem: pg.problem, evaluations: int, seed: int) -> tuple[float, int]:
    lower, upper = problem.get_bounds()
    random = np.random.default_rng(seed)
    costs: list[float] = []

    def cost(x: np.ndarray) -> float:
        costs.append(float(problem.fitness(x)[0]))
        return costs[-1]

    options = {
        "bounds": [lower, upper],
        "maxfevals": evaluations,
        "ftarget": SOLVED,
        "seed": seed + 1,
        "verbose": -9,
    }
    step = 0.2 * (upper[0] - lower[0])
    cma.fmin2(cost, lambda: random.uniform(lower, upper), step, options, restarts=9)
    return min(costs[:evaluations]), len(costs)


@dataclass(frozen=True)
class Peer:
    ours: str
    name: str
    solve: Solver


PEERS = [
    Peer("pso", "pagmo `pso`", pagmo(pg.pso, 30)),
    Peer("ga", "pagmo `sga`", pagmo(pg.sga, 50)),
    Peer("aco", "pagmo `gaco`", pagmo(pg.gaco, 63)),
    Peer("de", "pagmo `de`", pagmo(pg.de, 30, ftol=0, xtol=0)),
    Peer("de", "pagmo `sade`", pagmo(pg.sade, 30, ftol=0, xtol=0)),
    Peer("cma-es", "pycma", pycma),
    Peer("annealing", "pagmo `simulated_annealing`", pagmo_annealing),
]


def ours(binary: str, task: str) -> dict[str, Any]:
    output = subprocess.run([binary, task], check=True, stdout=subprocess.PIPE).stdout
    result: dict[str, Any] = json.loads(output)
    return result


def print_table(header: list[str], rows: Iterable[list[str]]) -> None:
    for row in [header, ["---"] * len(header), *rows]:
        print("| " + " | ".join(row) + " |", flush=True)
    print()


def nanoseconds(peer: Peer, evaluations: int, seed: int) -> float:
    started = time.process_time_ns()
    _, made = peer.solve(PROBLEMS["Rosenbrock"], evaluations, seed)
    return (time.process_time_ns() - started) / made


def speed_rows(binary: str, evaluations: int) -> Iterable[list[str]]:
    # Taking turns shares out any drift in the machine's speed.
    rounds = [
        (ours(binary, "speed"), [nanoseconds(peer, evaluations, seed) for peer in PEERS])
        for seed in range(TIMING_ROUNDS)
    ]
    for index, peer in enumerate(PEERS):
        own = min(times[peer.ours] for times, _ in rounds)
        other = min(times[index] for _, times in rounds)
        yield [f"`{peer.ours}`", f"{own:.0f}", peer.name, f"{other:.0f}", f"{own / other:.2g}"]


def cost_text(cost: float) -> str:
    return "solved" if cost <= SOLVED else f"{cost:.3g}"


def quality_rows(quality: dict[str, Any]) -> Iterable[list[str]]:
    results = [quality["problems"][name]["medians"] for name in PROBLEMS]
    for peer in PEERS:
        row = [f"`{peer.ours}` / {peer.name}"]
        for problem, medians in zip(PROBLEMS.values(), results, strict=True):
            seeds = range(quality["seeds"])
            own = medians[peer.ours]
            other = statistics.median(
                peer.solve(problem, quality["evaluations"], s)[0] for s in seeds
            )
            ratio = max(own, SOLVED) / max(other, SOLVED)
            row.append(f"{cost_text(own)} / {cost_text(other)} ({ratio:.2g})")
        yield row
    yield ["`pso-ga`, which has no peer", *(cost_text(medians["pso-ga"]) for medians in results)]


def main() -> None:
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    binary = sys.argv[1]
    quality = ours(binary, "quality")
    for name, problem in PROBLEMS.items():
        if not math.isclose(
            problem.fitness(quality["probe"])[0], quality["problems"][name]["cost"]
        ):
            sys.exit(f"{name} is not the same function on both sides")

    print(f"pygmo {pg.__version__}, cma {cma.__version__}\n")
    print("Nanoseconds per evaluation on Rosenbrock, the objective included:\n")
    header = ["Ours", "ns", "Peer", "ns", "Ratio"]
    print_table(header, speed_rows(binary, quality["evaluations"]))
    print(f"Median cost of {quality['seeds']} seeds, ours / the peer's (ratio):\n")
    print_table(["Optimizers", *PROBLEMS], quality_rows(quality))


if __name__ == "__main__":
    main()
