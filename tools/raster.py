"""Turns high-order cells into pixels. The cost follows the size of the picture, not of the mesh.

An array of patches is indexed [cell, j, i, channel], on equally spaced points of the unit square.
The channels are the two coordinates, the value, and a depth: the patch counts where that is in
[0, 1], which trims a slice to the cell that it was cut from.
"""

import numpy as np

from frames import Array, FolderError, Solution

VALUE, DEPTH = 2, 3
SAMPLES_PER_PIXEL = 1.6  # above sqrt(2), so that a turned patch misses no pixel
MAX_PATCH_PIXELS = 16  # larger patches are halved, so that a close zoom skips what is not seen
CHUNK = 2_000_000  # samples held at once


def lagrange(nodes: Array, at: Array) -> Array:
    """The Lagrange polynomials of `nodes`, along a new last axis of `at`."""
    inverse = np.linalg.inv(np.vander(nodes, increasing=True))
    return np.asarray(at[..., None] ** np.arange(len(nodes)) @ inverse)


def resample(patches: Array, axis: int, at: Array, nodes: Array | None = None) -> Array:
    matrix = lagrange(np.linspace(0, 1, patches.shape[axis]) if nodes is None else nodes, at)
    return np.moveaxis(np.tensordot(patches, matrix, (axis, 1)), -1, axis)


def cells_of(solution: Solution, values: Array) -> Array:
    """[cell, (k,) j, i, channel], with the coordinates and then the value as channels."""
    n, dimension = len(solution.nodes), solution.dimension
    cells = np.column_stack([solution.points, values]).reshape(-1, *[n] * dimension, dimension + 1)
    if solution.nodes[0] != 0:
        for axis in range(1, dimension + 1):
            cells = resample(cells, axis, np.linspace(0, 1, n), solution.nodes)
    return cells


def flat_patches(cells: Array) -> Array:
    return np.concatenate([cells, np.zeros_like(cells[..., :1])], axis=-1)


def slice_patches(cells: Array, axis: int, position: float) -> Array:
    """Cuts 3D cells by a plane, each along its own direction that is most nearly normal to it."""
    height = cells[..., axis].reshape(len(cells), -1)
    low, high = height.min(axis=1), height.max(axis=1)
    if not low.min() <= position <= high.max():
        raise FolderError(f"the slice must lie between {low.min():g} and {high.max():g}")
    # A plane that holds a face takes the cell on one side.
    margin = 1e-3 * float((high - low).min())
    position = min(position + margin, float(high.max()) - margin)
    cells = cells[(low <= position) & (position < high)].astype(float)

    nodes = np.linspace(0, 1, cells.shape[1])
    rises = [np.diff(cells[..., axis], axis=a).sum(axis=(1, 2, 3)) for a in (1, 2, 3)]
    across = np.abs(rises).argmax(axis=0)
    lines = np.concatenate([np.moveaxis(cells[across == a], a + 1, 3) for a in range(3)])
    height = lines[..., axis] - position
    depth = np.full(height.shape[:-1], 0.5)
    for _ in range(6):  # the chord method: exact at once on a straight cell
        miss = (lagrange(nodes, depth) * height).sum(axis=-1)
        depth = np.clip(depth - miss / (height[..., -1] - height[..., 0]), -1, 2)
    cut = np.einsum("cjik,cjikm->cjim", lagrange(nodes, depth), np.delete(lines, axis, axis=-1))
    return np.concatenate([cut, depth[..., None]], axis=-1)


def edges_of(patches: Array) -> Array:
    """The patches' outlines as one polyline, with NaN between them."""
    sides = [patches[:, 0], patches[:, :, -1], patches[:, -1, ::-1], patches[:, ::-1, 0]]
    outline = np.concatenate([*sides, np.full_like(patches[:, 0, :1], np.nan)], axis=1)
    outline[np.abs(outline[..., DEPTH] - 0.5) > 0.5] = np.nan
    return np.asarray(outline[..., :2]).reshape(-1, 2)


def visible(patches: Array, lower: Array, upper: Array) -> Array:
    points = patches[..., :2]
    low, high = points.min(axis=(1, 2)), points.max(axis=(1, 2))
    bulge = 0.1 * (high - low)
    return np.asarray(patches[((high + bulge >= lower) & (low - bulge <= upper)).all(axis=1)])


def length(patches: Array, axis: int) -> Array:
    """A bound on the length of each patch along its direction `axis`."""
    steps = np.diff(patches[..., :2], axis=axis)
    longest = np.hypot(steps[..., 0], steps[..., 1]).max(axis=(1, 2))
    return np.asarray(longest * (patches.shape[axis] - 1))


def rasterize(patches: Array, lower: Array, upper: Array, size: tuple[int, int]) -> Array:
    """The mean value in each pixel of the window, [row, column]; NaN outside the mesh."""
    width, height = size
    patches = visible(patches, lower, upper).astype(float)
    patches[..., :2] = (patches[..., :2] - lower) / (upper - lower) * size
    half = np.linspace(0, 0.5, patches.shape[1])
    while any((length(patches, axis) > MAX_PATCH_PIXELS).any() for axis in (1, 2)):
        for axis in (1, 2):
            large = length(patches, axis) > MAX_PATCH_PIXELS
            halves = [resample(patches[large], axis, start + half) for start in (0, 0.5)]
            patches = np.concatenate(
                [patches[~large], visible(np.concatenate(halves), np.zeros(2), np.array(size))])

    total, count = np.zeros(width * height), np.zeros(width * height)
    extent = np.maximum(length(patches, 1), length(patches, 2))
    n_samples = np.ceil(SAMPLES_PER_PIXEL * extent).astype(int).clip(1)
    for n in np.unique(n_samples):
        group, at = patches[n_samples == n], (np.arange(n) + 0.5) / n
        for part in np.array_split(group, len(group) * n * n // CHUNK + 1):
            x, y, value, depth = np.moveaxis(resample(resample(part, 1, at), 2, at), -1, 0)
            seen = (x >= 0) & (x < width) & (y >= 0) & (y < height) & (np.abs(depth - 0.5) <= 0.5)
            pixel = y[seen].astype(int) * width + x[seen].astype(int)
            total += np.bincount(pixel, value[seen], len(total))
            count += np.bincount(pixel, minlength=len(count))
    return np.asarray(total / np.where(count > 0, count, np.nan)).reshape(height, width)
