"""The fire of gradients.ts, differentiated by JAX: WENO5, the sub-cell switch and SSP-RK3, in double precision.

It prints JSON: the version, the slope of the burnt fraction by the logarithm of a uniform change in the map of cooling,
and the processor time of a run and of a gradient, in seconds and without compiling.
"""
import json
import os
import time

if hasattr(os, "sched_setaffinity"):
    os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})

import jax
import jax.numpy as jnp

jax.config.update("jax_enable_x64", True)
COLUMNS, ROWS, SPACING, STEP, STEPS, BETWEEN_CHECKPOINTS = 192, 128, 0.25, 0.125, 600, 25
WIND, CAPACITY, CONDUCTIVITY, RISE, AMBIENT, IGNITION = (0.1, 0.05), 4e4, 2000.0, 4000.0, 300.0, 400.0


def weno(a, b, c, d, e):
    s0 = (13 / 12 * (a - 2 * b + c) ** 2 + 0.25 * (a - 4 * b + 3 * c) ** 2 + 1e-6) ** 2
    s1 = (13 / 12 * (b - 2 * c + d) ** 2 + 0.25 * (b - d) ** 2 + 1e-6) ** 2
    s2 = (13 / 12 * (c - 2 * d + e) ** 2 + 0.25 * (3 * c - 4 * d + e) ** 2 + 1e-6) ** 2
    w0, w1, w2 = 0.1 * s1 * s2, 0.6 * s0 * s2, 0.3 * s0 * s1
    return (w0 * (2 * a - 7 * b + 11 * c) + w1 * (-b + 5 * c + 2 * d) + w2 * (2 * c + 5 * d - e)) / (6 * (w0 + w1 + w2))


def along(temperature, axis):
    """The rate of transport along one axis, and the change of temperature across a cell."""
    count = temperature.shape[axis]
    padded = jnp.pad(temperature, [(3, 3) if each == axis else (0, 0) for each in (0, 1)], "edge")

    def shifted(first, length):
        return jax.lax.slice_in_dim(padded, first, first + length, axis=axis)

    flux = WIND[axis] * weno(*(shifted(first, count + 1) for first in range(5)))
    before, here, after = (shifted(first, count) for first in (2, 3, 4))
    conduction = CONDUCTIVITY / CAPACITY * (before - 2 * here + after) / SPACING**2
    return conduction - jnp.diff(flux, axis=axis) / SPACING, (after - before) / 2


def rates(state, cooling):
    temperature, biomass = state
    east, across_x = along(temperature, 0)
    north, across_y = along(temperature, 1)
    lit = jnp.clip(0.5 + (temperature - IGNITION) / jnp.sqrt(across_x**2 + across_y**2 + 1e-12), 0, 1)
    burning = lit * 0.05 * jnp.exp(-400 / temperature) * biomass
    return jnp.stack([east + north + RISE * burning - cooling / CAPACITY * (temperature - AMBIENT), -burning])


def burnt_fraction(cooling):
    def step(start, _):
        first = start + STEP * rates(start, cooling)
        second = 0.75 * start + 0.25 * (first + STEP * rates(first, cooling))
        return start / 3 + 2 / 3 * (second + STEP * rates(second, cooling)), None

    stretch = jax.checkpoint(lambda state, _: jax.lax.scan(jax.checkpoint(step), state, length=BETWEEN_CHECKPOINTS))
    x, y = jnp.meshgrid((jnp.arange(COLUMNS) + 0.5) * SPACING, (jnp.arange(ROWS) + 0.5) * SPACING, indexing="ij")
    temperature = AMBIENT + 500 * jnp.exp(-((((x - 14) ** 2 + (y - 14) ** 2) / 9) ** 2))
    end, _ = jax.lax.scan(stretch, jnp.stack([temperature, jnp.ones_like(x)]), length=STEPS // BETWEEN_CHECKPOINTS)
    return 1 - end[1].mean()


def timed(function, cooling):
    compiled = jax.jit(function).lower(cooling).compile()
    seconds = []
    for _ in range(3):
        began = time.process_time()
        result = compiled(cooling).block_until_ready()
        seconds.append(time.process_time() - began)
    return result, sorted(seconds)[1]


cooling = jnp.full((COLUMNS, ROWS), 4000.0)
_, run = timed(burnt_fraction, cooling)
slopes, gradient = timed(jax.grad(burnt_fraction), cooling)
print(json.dumps({"version": jax.__version__, "slope": 4000 * float(slopes.sum()), "run": run, "gradient": gradient}))
