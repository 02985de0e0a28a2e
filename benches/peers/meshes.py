"""Runs SimPEG beside our direct solver, on the same data, mesh, air and bounds.

Usage: meshes.py MESHES_BINARY
"""

import contextlib
import io
import json
import multiprocessing
import resource
import subprocess
import sys
import time
import warnings
from typing import Any

import discretize
import numpy as np
import simpeg
from numpy.typing import NDArray
from simpeg import data_misfit, directives, inverse_problem, inversion, optimization, regularization
from simpeg.potential_fields import gravity

Record = dict[str, Any]

# Each case, and whether SimPEG's sparse inversion is run on it as well as its smooth one.
CASES = {"slab": True, "mountains-coarse": False}
OURS = {
    "geophys": ["compact"],
    "geophys, until it first fits": ["compact", "--until-fitted"],
    "geophys, smooth": ["smooth"],
}


def run_ours(binary: str, case: str, arguments: list[str]) -> Record:
    printed = subprocess.run([binary, case, "--json", *arguments], check=True, capture_output=True)
    record: Record = json.loads(printed.stdout)
    return record


def simulate(
    mesh: discretize.TensorMesh, places: NDArray[np.float64], active: NDArray[np.bool_]
) -> gravity.Simulation3DIntegral:
    receivers = gravity.receivers.Point(places, components="gz")
    return gravity.Simulation3DIntegral(
        mesh,
        survey=gravity.Survey(gravity.SourceField([receivers])),
        rhoMap=simpeg.maps.IdentityMap(nP=int(active.sum())),
        active_cells=active,
        engine="choclo",
        numba_parallel=False,
    )


def run_simpeg(given: Record, is_air: list[bool], is_sparse: bool) -> Record:
    """The inversions of SimPEG's gravity tutorials. Its gravity is positive up, and in g/cm³."""
    warnings.simplefilter("ignore")
    simpeg.utils.get_logger().setLevel("ERROR")
    east, north, down = given["mesh"]["widths_m"]
    origin = np.array(given["mesh"]["corner_m"]) - [0.0, 0.0, sum(down)]
    mesh = discretize.TensorMesh([east, north, down[::-1]], origin)
    # For each of SimPEG's cells, our index of it.
    ours = np.arange(mesh.n_cells).reshape(len(north), len(east), len(down))
    order = ours.transpose(2, 0, 1)[::-1].ravel()
    active = ~np.array(is_air)[order]
    keys = ("x_m", "northing_m", "elevation_m", "value", "sigma")
    table = np.array([[station[key] for key in keys] for station in given["stations"]])
    start_model = np.full(active.sum(), 1e-6)
    simulate(mesh, table[:1, :3], active).dpred(start_model)  # Leaves out the compilation.

    start = time.process_time()
    simulation = simulate(mesh, table[:, :3], active)
    data = simpeg.data.Data(simulation.survey, dobs=-table[:, 3], standard_deviation=table[:, 4])
    misfit = data_misfit.L2DataMisfit(data=data, simulation=simulation)
    steps = [directives.UpdateSensitivityWeights(every_iteration=False)]
    first_weight = directives.BetaEstimate_ByEig(beta0_ratio=10.0, random_seed=0)
    if is_sparse:
        prior = regularization.Sparse(mesh, active_cells=active, norms=[0, 2, 2, 2])
        steps += [directives.UpdateIRLS(max_irls_iterations=25), first_weight]
    else:
        prior = regularization.WeightedLeastSquares(mesh, active_cells=active)
        cooling = directives.BetaSchedule(coolingFactor=2.0, coolingRate=1)
        steps += [first_weight, cooling, directives.TargetMisfit(chifact=1.0)]
    steps.append(directives.UpdatePreconditioner())
    low, high = np.array(given["range"]) / 1000.0
    optimizer = optimization.ProjectedGNCG(
        maxIter=100, lower=low, upper=high, maxIterLS=20, cg_maxiter=10, cg_rtol=1e-3
    )
    problem = inverse_problem.BaseInvProblem(misfit, prior, optimizer)
    with contextlib.redirect_stdout(io.StringIO()):
        model = inversion.BaseInversion(problem, steps).run(start_model)
    seconds = time.process_time() - start

    cells = np.zeros(mesh.n_cells)
    cells[order[active]] = 1000.0 * model
    return {
        "cells": cells.tolist(),
        "chi": float(np.sqrt(misfit(model) / len(table))),
        "seconds": seconds,
        "megabytes": resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024 / 1e6,
    }


def share_inside(given: Record, cells: list[float | None]) -> str:
    """The share of the anomalous mass that lies in the true body, if there is just one."""
    east, north, down = given["mesh"]["widths_m"]
    volumes = np.einsum("j,i,k->jik", north, east, down).ravel()
    masses = np.abs(np.nan_to_num(np.array(cells, dtype=float))) * volumes
    return f"{masses[given['inside']].sum() / masses.sum():.0%}" if any(given["inside"]) else ""


def main() -> None:
    print("| Case | Tool | Seconds | Times ours | Peak MB | χ | Mass inside the body |")
    print("|---|---|---|---|---|---|---|")
    for case, has_sparse in CASES.items():
        records = {name: run_ours(sys.argv[1], case, flags) for name, flags in OURS.items()}
        given = records["geophys"]["given"]
        results = {name: record["ours"] for name, record in records.items()}
        is_air = [cell is None for cell in results["geophys"]["cells"]]
        for is_sparse in [False, True][: 1 + has_sparse]:
            name = f"SimPEG {simpeg.__version__}, {'sparse' if is_sparse else 'smooth'}"
            # A process of its own, for its peak memory.
            with multiprocessing.get_context("fork").Pool(1) as pool:
                results[name] = pool.apply(run_simpeg, (given, is_air, is_sparse))
        for name, result in results.items():
            ratio = result["seconds"] / results["geophys"]["seconds"]
            print(
                f"| {case} | {name} | {result['seconds']:.2f} | {ratio:.1f} "
                f"| {result['megabytes']:.0f} | {result['chi']:.2f} "
                f"| {share_inside(given, result['cells'])} |",
                flush=True,
            )


if __name__ == "__main__":
    main()
