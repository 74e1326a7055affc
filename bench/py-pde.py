"""The base model's 1D front in py-pde, for bench/peer.ts.

Each line of input is a case in JSON. The answer is a line with the temperatures at half time and at the end, the
seconds that stepping took, and those that py-pde spent compiling.
"""
import json
import sys
import time

import pde

print(json.dumps(pde.__version__), flush=True)
for line in sys.stdin:
    case = json.loads(line)
    grid = pde.CartesianGrid([[0, case["length"]]], case["cells"])
    burning = "preExponential * exp(-activation / T) * Y * Heaviside(T - ignition)"
    equation = pde.PDE(
        {"T": f"diffusivity * laplace(T) - cooling * (T - ambient) + heat * {burning}", "Y": f"-{burning}"},
        consts=case["constants"],
    )
    temperature = pde.ScalarField(grid, case["constants"]["ambient"], label="T")
    temperature.data[grid.axes_coords[0] < case["lit"]] = case["hot"]
    state = pde.FieldCollection([temperature, pde.ScalarField(grid, 1, label="Y")])

    began = time.perf_counter()
    solver = pde.solvers.SolverBase.from_name(case["solver"], pde=equation, backend="numba", adaptive=False)
    stepper = solver.make_stepper(state, dt=case["timeStep"])
    stepper(state.copy(), 0.0, case["timeStep"])
    compiled = time.perf_counter()
    profiles = []
    for start in (0.0, case["until"] / 2):
        stepper(state, start, start + case["until"] / 2)
        profiles.append(state[0].data.tolist())
    stepping = time.perf_counter() - compiled
    print(json.dumps({"profiles": profiles, "stepping": stepping, "compiling": compiled - began}), flush=True)
