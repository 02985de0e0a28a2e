"""Runs COCO's noiseless BBOB suite. Usage: python bbob.py PATH_TO_OUR_BINARY [SOLVER ...]"""

import contextlib
import statistics
import subprocess
import sys
from collections.abc import Callable

import cma
import cocoex
import numpy as np
import pygmo as pg
import scipy
from scipy import optimize

DIMENSIONS = [5, 10, 20]
EVALUATIONS_PER_DIMENSION = 2000
# Our defaults were chosen on instances 101 to 116.
INSTANCES = [1]
BOUND = 5.0
# The suite's 51 targets, as heights above the minimum.
TARGETS = np.logspace(2, -8, 51)
GROUPS = {
    "Separable": range(1, 6),
    "Moderate": range(6, 10),
    "Ill-conditioned": range(10, 15),
    "Multimodal": range(15, 20),
    "Weak structure": range(20, 25),
}


class Over(Exception):
    """The budget is spent, or the last target is reached."""


class Trial:
    """One instance of one function, which keeps the score and ends the search."""

    def __init__(self, function: int, dimensions: int, instance: int) -> None:
        self.problem = cocoex.BareProblem("bbob", function, dimensions, instance)
        self.minimum = float(self.problem.best_value())
        self.dimensions = dimensions
        self.bounds = [(-BOUND, BOUND)] * dimensions
        self.budget = EVALUATIONS_PER_DIMENSION * dimensions
        self.random = np.random.default_rng([function, dimensions, instance])
        self.evaluations = 0
        self.height = np.inf

    def __call__(self, x: np.ndarray) -> float:
        if self.evaluations == self.budget or self.height <= TARGETS[-1]:
            raise Over
        cost = float(self.problem(x))
        self.evaluations += 1
        self.height = min(self.height, cost - self.minimum)
        return cost

    def seed(self) -> int:
        return int(self.random.integers(1, 2**31))


# A solver that returns before the trial is over is started again.
Solver = Callable[[Trial], None]


def ours(binary: str, name: str) -> Solver:
    def solve(trial: Trial) -> None:
        command = [binary, name, str(trial.dimensions), str(trial.budget), str(trial.seed())]
        with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
            assert process.stdin and process.stdout
            while header := process.stdout.read(8):
                count = int(np.frombuffer(header, "<f8")[0])
                points = np.frombuffer(process.stdout.read(8 * count * trial.dimensions), "<f8")
                costs = [trial(x) for x in points.reshape(count, -1).copy()]
                process.stdin.write(np.array(costs, "<f8").tobytes())
                process.stdin.flush()
        if process.returncode != 0:
            sys.exit(f"{binary} failed")
        raise Over

    return solve


def pycma(trial: Trial) -> None:
    # As in COCO's own example: starts within -4…4, a step of 2, no bounds, and IPOP restarts.
    def start() -> np.ndarray:
        return np.asarray(trial.random.uniform(-4, 4, trial.dimensions))

    cma.fmin2(trial, start, 2.0, {"seed": trial.seed(), "verbose": -9}, restarts=9)


def pagmo(algorithm: Callable[..., object], size: int) -> Solver:
    def solve(trial: Trial) -> None:
        class Problem:
            def fitness(self, x: np.ndarray) -> list[float]:
                return [trial(x)]

            def get_bounds(self) -> tuple[list[float], list[float]]:
                return [-BOUND] * trial.dimensions, [BOUND] * trial.dimensions

        method = algorithm(gen=trial.budget // size, ftol=1e-11, xtol=1e-11, seed=trial.seed())
        pg.algorithm(method).evolve(pg.population(Problem(), size, seed=trial.seed()))

    return solve


def scipy_evolution(trial: Trial) -> None:
    # Its default tolerance is relative to the cost, and would end every run far above the targets.
    optimize.differential_evolution(trial, trial.bounds, tol=0, atol=1e-11, rng=trial.seed())


def reached(solve: Solver, function: int, dimensions: int, instance: int) -> float:
    trial = Trial(function, dimensions, instance)
    with contextlib.suppress(Over):
        while True:
            solve(trial)
    return float(np.mean(trial.height <= TARGETS))


def percent(solve: Solver, functions: range, dimensions: int) -> float:
    shares = [reached(solve, f, dimensions, i) for f in functions for i in INSTANCES]
    return 100 * statistics.mean(shares)


def print_row(cells: list[str]) -> None:
    print("| " + " | ".join(cells) + " |", flush=True)


def main() -> None:
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    solvers = {name: ours(sys.argv[1], name) for name in ["auto", "de", "cma-es"]} | {
        "pycma": pycma,
        "pagmo sade": pagmo(pg.sade, 30),
        "scipy differential_evolution": scipy_evolution,
    }
    print(f"cocoex {cocoex.__version__}, cma {cma.__version__}, pygmo {pg.__version__}, ", end="")
    print(f"scipy {scipy.__version__}\n\nPercent of the targets reached; by group in 10-D:\n")
    header = ["Optimizer", *(f"{dimensions}-D" for dimensions in DIMENSIONS), *GROUPS]
    print_row(header)
    print_row(["---"] * len(header))
    for name in sys.argv[2:] or solvers:
        groups = {n: [percent(solvers[name], fs, n) for fs in GROUPS.values()] for n in DIMENSIONS}
        sizes = [len(functions) for functions in GROUPS.values()]
        overall = [statistics.fmean(groups[n], sizes) for n in DIMENSIONS]
        print_row([name, *(f"{share:.0f}" for share in overall + groups[10])])


if __name__ == "__main__":
    main()
