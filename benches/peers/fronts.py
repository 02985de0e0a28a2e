"""Compare our NSGA-II with pagmo's and pymoo's, and our NSGA-III with pymoo's.

Each has its default operators.

Usage: python fronts.py PATH_TO_OUR_BINARY
"""

import json
import os
import resource
import statistics
import subprocess
import sys
import time
from dataclasses import dataclass
from functools import partial
from typing import Any

# NumPy reads this as it loads; every side runs on one thread.
os.environ["OMP_NUM_THREADS"] = "1"

import numpy as np
import pygmo
import pymoo
from numpy.typing import NDArray
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.algorithms.moo.nsga3 import NSGA3
from pymoo.core.problem import Problem
from pymoo.optimize import minimize
from pymoo.problems import get_problem
from pymoo.util.ref_dirs import get_reference_directions

Array = NDArray[np.float64]

POPULATION = 100
EVALUATIONS = 25_000
SEEDS = range(1, 10)
REFERENCE = 1.1
ZDT_VARIABLES = {"ZDT1": 30, "ZDT2": 30, "ZDT3": 30, "ZDT4": 10, "ZDT6": 10}
SHIFTED = "ZDT1 shifted"
PROBLEMS = [*ZDT_VARIABLES, SHIFTED, "DTLZ2"]


@dataclass
class Result:
    """One run: the costs of its front, and its processor time."""

    costs: Array
    seconds: float

    def hypervolume(self) -> float:
        """By pagmo's code for every side, so that ours does not judge itself."""
        inside = self.costs[(self.costs < REFERENCE).all(axis=1)]
        if len(inside) == 0:
            return 0.0
        return float(pygmo.hypervolume(inside).compute([REFERENCE] * inside.shape[1]))


def shifted_costs(points: Array) -> Array:
    """ZDT1 with its optimum at 0.35 instead of on the lower bound."""
    first = points[..., 0]
    height = 1 + 9 * np.abs(points[..., 1:] - 0.35).mean(axis=-1)
    return np.stack([first, height * (1 - np.sqrt(first / height))], axis=-1)


class PagmoShifted:
    """The shifted problem, as pagmo takes it."""

    def fitness(self, point: Array) -> Array:
        return shifted_costs(point)

    def get_bounds(self) -> tuple[list[float], list[float]]:
        return [0.0] * 30, [1.0] * 30

    def get_nobj(self) -> int:
        return 2


class PymooShifted(Problem):  # type: ignore[misc]
    """The shifted problem, as pymoo takes it."""

    def _evaluate(self, points: Array, out: dict[str, Array], *_: object, **__: object) -> None:
        out["F"] = shifted_costs(points)


def run_pagmo(name: str, seed: int) -> Result:
    problem: Any
    if name == SHIFTED:
        problem = PagmoShifted()
    elif name == "DTLZ2":
        problem = pygmo.dtlz(prob_id=2, dim=12, fdim=3)
    else:
        problem = pygmo.zdt(prob_id=int(name[-1]), param=ZDT_VARIABLES[name])
    algorithm = pygmo.algorithm(pygmo.nsga2(gen=EVALUATIONS // POPULATION - 1, seed=seed))
    start = time.process_time()
    population = algorithm.evolve(pygmo.population(problem, POPULATION, seed=seed))
    return Result(population.get_f(), time.process_time() - start)


def run_pymoo(name: str, seed: int) -> Result:
    if name == SHIFTED:
        problem = PymooShifted(n_var=30, n_obj=2, xl=0.0, xu=1.0)
    elif name == "DTLZ2":
        problem = get_problem("dtlz2", n_var=12, n_obj=3)
    else:
        problem = get_problem(name.lower(), n_var=ZDT_VARIABLES[name])
    start = time.process_time()
    found = minimize(problem, NSGA2(pop_size=POPULATION), ("n_eval", EVALUATIONS), seed=seed)
    return Result(found.F, time.process_time() - start)


def run_pymoo_nsga3(seed: int) -> Result:
    algorithm = NSGA3(get_reference_directions("das-dennis", 5, n_partitions=5))
    problem = get_problem("dtlz2", n_var=14, n_obj=5)
    start = time.process_time()
    found = minimize(problem, algorithm, ("n_eval", 25_200), seed=seed)
    return Result(found.pop.get("F"), time.process_time() - start)


def children_time() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def run_ours(binary: str, name: str, seed: int) -> Result:
    """Our time is that of the whole process, so its start and its printing count against us."""
    start = children_time()
    done = subprocess.run([binary, name, str(seed)], check=True, stdout=subprocess.PIPE)
    return Result(np.array(json.loads(done.stdout)), children_time() - start)


def print_table(title: str, header: list[str], rows: list[list[str]]) -> None:
    print(f"{title}\n")
    for cells in [header, ["---"] * len(header), *rows]:
        print(f"| {' | '.join(cells)} |")
    print()


def compare_nsga3(binary: str) -> None:
    turns = [(run_ours(binary, "DTLZ2-5", seed), run_pymoo_nsga3(seed)) for seed in SEEDS]
    rows = []
    for name, runs in zip(["Ours", "pymoo"], zip(*turns, strict=True), strict=True):
        volumes = [run.hypervolume() for run in runs]
        figures = [f"{pick(volumes):.4f}" for pick in (np.median, np.min)]
        rows.append([name, *figures, f"{1e3 * min(run.seconds for run in runs):.0f}"])
    header = ["NSGA-III", "Median hypervolume", "Least", "Milliseconds"]
    print_table("DTLZ2 with five objectives.", header, rows)


def main() -> None:
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    tools = (partial(run_ours, sys.argv[1]), run_pagmo, run_pymoo)
    volumes, times = [], []
    for name in PROBLEMS:
        # The tools take turns, so that a busy spell on the machine falls on all of them.
        turns = [[run(name, seed) for run in tools] for seed in SEEDS]
        sides = list(zip(*turns, strict=True))
        medians = [statistics.median(run.hypervolume() for run in runs) for runs in sides]
        ratio = medians[0] / max(medians[1:])
        volumes.append([name, *(f"{median:.4f}" for median in medians), f"{ratio:.4f}"])
        # pagmo calls back into Python for the shifted problem, which would time Python.
        if name != SHIFTED:
            best = [min(run.seconds for run in runs) for runs in sides]
            ratios = [f"{seconds / best[0]:.1f}" for seconds in best[1:]]
            times.append([name, *(f"{1e3 * seconds:.1f}" for seconds in best), *ratios])

    header = ["Problem", "Ours", f"pagmo {pygmo.__version__}", f"pymoo {pymoo.__version__}"]
    title = f"Median hypervolume of {len(SEEDS)} seeds; higher is better."
    print_table(title, [*header, "Ours / better peer"], volumes)
    title = f"Milliseconds of processor time for a run, best of {len(SEEDS)}."
    print_table(title, [*header, "pagmo / ours", "pymoo / ours"], times)
    compare_nsga3(sys.argv[1])


if __name__ == "__main__":
    main()
