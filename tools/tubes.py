"""Families of Riemann problems for a gas with gamma = 1.4, as settings for prm/euler/sod.prm."""

from typing import Iterator

import numpy as np

from runs import Settings

State = tuple[float, float, float]  # rho, u, p


def riemann(left: State, right: State) -> Settings:
    pieces = (f"if(x < 0.5, {float(a)!r}, {float(b)!r})" for a, b in zip(left, right))
    return {"Initial state/Expression": "; ".join(pieces)}


def tube(left: State, right: State) -> Settings:
    """Ends before the fastest wave of either state has crossed 70% of its half."""
    speed = max(abs(u) + np.sqrt(1.4 * p / rho) for rho, u, p in (left, right))
    return {"End time": float(f"{0.35 / speed:.4g}"), **riemann(left, right)}


def shock_states(mach: float, wind: float) -> tuple[State, State]:
    """A shock that runs to the right, into gas with the sound speed 1 and the velocity `wind`."""
    compression = 2.4 * mach**2 / (0.4 * mach**2 + 2)
    behind = (1.4 * compression, wind + mach - mach / compression, (7 * mach**2 - 1) / 6)
    return behind, (1.4, wind, 1)


def shocks() -> Iterator[Settings]:
    for mach in (1.05, 1.2, 1.5, 2, 4, 10):
        for wind in (-0.6, 0, 0.5, 3):
            yield tube(*shock_states(mach, wind))


def contacts() -> Iterator[Settings]:
    for ratio in (1.05, 2, 100):
        for wind in (-5, 0.1, 1):
            yield tube((1.4 * ratio, wind, 1), (1.4, wind, 1))


def expansion_states(ratio: float, wind: float) -> tuple[State, State]:
    """One fan, from the sound speed 1 and the velocity `wind` to `ratio` times the density."""
    return (1.4, wind, 1), (1.4 * ratio, wind + 5 * (1 - ratio**0.2), ratio**1.4)


def expansions() -> Iterator[Settings]:
    for ratio in (0.95, 0.7, 0.4, 0.2, 0.1, 0.01, 0.001):
        for wind in (-4, -2, 0):
            yield tube(*expansion_states(ratio, wind))


def receding_streams() -> Iterator[Settings]:
    """From Mach 5 on, they leave a vacuum."""
    for mach in (0.1, 0.25, 0.5, 1, 1.5, 2, 3, 4, 6):
        for wind in (0, 0.5, 2):
            yield tube((1.4, wind - mach, 1), (1.4, wind + mach, 1))


def colliding_streams() -> Iterator[Settings]:
    for mach in (1, 10, 1e4):
        for ratio in (1, 4):
            for wind in (0, 0.5):
                yield tube((1.4, wind + 1, mach**-2), (1.4 * ratio, wind - 1, mach**-2))


def random_tubes(seed: int, count: int) -> Iterator[Settings]:
    """Pressure ratios up to 1e6, density ratios up to 1e3, and Mach numbers up to 6."""
    random = np.random.default_rng(seed)

    def state(width: float) -> State:
        rho, p = 10 ** (width * random.uniform(-0.5, 0.5)), 10 ** (width * random.uniform(-1, 1))
        return rho, width * random.uniform(-2, 2) * np.sqrt(1.4 * p / rho), p

    for width in np.linspace(0.3, 3, count):
        yield tube(state(width), state(width))
