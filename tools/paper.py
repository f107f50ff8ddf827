"""The paper's five error tables, and the settings that rerun them."""

from runs import NO_FILES, Settings

SIZES = (64, 128, 256, 512)

# The L1 errors of Liu, Guo, Jiang and Zhang's five tables, by degree and size.
PAPER = {
    "scalar/linear-sine": [
        [3.39e-4, 8.09e-5, 1.99e-5, 4.94e-6],
        [4.38e-6, 3.90e-7, 4.65e-8, 5.75e-9],
        [6.13e-8, 1.98e-9, 1.08e-10, 7.10e-12],
    ],
    "scalar/burgers-smooth": [
        [4.52e-4, 1.16e-4, 2.95e-5, 7.49e-6],
        [1.22e-5, 1.45e-6, 1.82e-7, 2.28e-8],
        [4.28e-7, 2.42e-8, 1.52e-9, 9.69e-11],
    ],
    "scalar/burgers-2d-smooth": [
        [1.85e-3, 2.47e-4, 5.07e-5],
        [4.73e-5, 5.83e-6, 7.59e-7],
        [3.64e-6, 2.13e-7, 1.35e-8],
    ],
    "euler/sine": [
        [6.33e-5, 1.58e-5, 3.94e-6, 9.83e-7],
        [5.23e-7, 6.48e-8, 8.09e-9, 1.01e-9],
        [3.15e-9, 1.93e-10, 1.20e-11, 7.57e-13],
    ],
    "euler/vortex": [
        [6.43e-4, 9.89e-5, 1.45e-5],
        [1.08e-5, 1.01e-6, 1.26e-7],
        [6.17e-7, 2.61e-8, 1.38e-9],
    ],
}
C0 = {"euler/sine": 1e-5, "euler/vortex": 1e-7}  # of the published viscosity
TWO_DIMENSIONAL = ("scalar/burgers-2d-smooth", "euler/vortex")


def smooth_settings(case: str, viscosity: str, degree: int, cells: int) -> Settings:
    settings = {
        "Scheme/Viscosity": viscosity,
        "Scheme/Degree": degree,
        "Mesh/Cells": f"{cells}, {cells}" if case in TWO_DIMENSIONAL else cells,
    }
    if viscosity == "published":
        settings["Scheme/c0"] = C0.get(case, 1e-4)
        if degree == 3:
            settings["Scheme/Stepper"] = "ssp54"
    return {**settings, **NO_FILES}
