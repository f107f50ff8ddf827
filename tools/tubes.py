"""Families of Riemann problems for a gas, as settings for prm/euler/sod.prm."""

from typing import Iterator

import numpy as np

from runs import Settings

State = tuple[float, float, float]  # rho, u, p


def riemann(left: State, right: State) -> Settings:
    pieces = (f"if(x < 0.5, {float(a)!r}, {float(b)!r})" for a, b in zip(left, right))
    return {"Initial state/Expression": "; ".join(pieces)}


def tube(left: State, right: State, gamma: float = 1.4) -> Settings:
    """Ends before the fastest wave of either state has crossed 70% of its half."""
    speed = max(abs(u) + np.sqrt(gamma * p / rho) for rho, u, p in (left, right))
    return {"End time": float(f"{0.35 / speed:.4g}"), "Equation/Gamma": gamma,
            **riemann(left, right)}


def shock_states(mach: float, wind: float, gamma: float = 1.4) -> tuple[State, State]:
    """A shock that runs to the right, into gas with the sound speed 1 and the velocity `wind`."""
    compression = (gamma + 1) * mach**2 / ((gamma - 1) * mach**2 + 2)
    pressure = 1 + 2 * gamma / (gamma + 1) * (mach**2 - 1)
    return (gamma * compression, wind + mach - mach / compression, pressure), (gamma, wind, 1)


def shocks() -> Iterator[Settings]:
    for mach in (1.05, 1.2, 1.5, 2, 4, 10):
        for wind in (-1.02 * mach, -0.6, 0, 3):
            for gamma in (1.05, 1.4, 2):
                yield tube(*shock_states(mach, wind, gamma), gamma)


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
