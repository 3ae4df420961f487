"""Place nodes so that each community fills a disc of its own."""

import math
from typing import NamedTuple

import numpy as np
import scipy.sparse

from .._kernels.structures.arrays import Floats, Ints

#: The space kept clear around each disc, as a share of its radius.
MARGIN = 0.12
#: In each round, nodes take some steps towards their neighbours, and are spread out.
ROUNDS = 30
STEPS = 3


class Layout(NamedTuple):
    """Coordinates in which a disc of ``n`` nodes has the radius ``sqrt(n)``."""

    positions: Floats
    centres: Floats
    radii: Floats


def community_layout(tails: Ints, heads: Ints, labels: Ints, seed: int) -> Layout:
    """Return where every node and every community goes."""
    sizes = np.bincount(labels)
    radii = np.sqrt(sizes)
    centres = _pack(radii * (1 + MARGIN) + 0.6)
    positions = centres[labels]
    shape = len(labels), len(labels)
    links = scipy.sparse.csr_array((np.ones(len(tails)), (tails, heads)), shape=shape)
    communities = np.split(np.argsort(labels, kind="stable"), sizes.cumsum()[:-1])
    links, rng = links + links.T, np.random.default_rng(seed)
    for members in communities:
        if len(members) > 1:
            positions[members] += _fill_disc(links[members][:, members], rng)
    return Layout(positions, centres, radii)


def _sunflower(count: int) -> Floats:
    """Return points spread evenly over the unit disc, from the centre outwards."""
    steps = np.arange(count)
    angles = steps * math.pi * (3 - math.sqrt(5))
    directions = np.column_stack([np.cos(angles), np.sin(angles)])
    points: Floats = np.sqrt((steps + 0.5) / count)[:, None] * directions
    return points


def _pack(radii: Floats) -> Floats:
    """Return centres for discs that do not overlap, the largest in the middle."""
    # Discs of twice these radii cannot cover this area, so a spot is always free.
    reach = 2.1 * math.sqrt(radii @ radii)
    spots = reach * _sunflower(20_000 + 10 * len(radii))
    clearance = np.full(len(spots), np.inf)
    centres = np.zeros((len(radii), 2))
    middle, area = np.zeros(2), 0.0
    for disc in np.argsort(-radii, kind="stable"):
        free = spots[clearance >= radii[disc]]
        centres[disc] = free[np.hypot(*(free - middle).T).argmin()]
        gaps = np.hypot(*(spots - centres[disc]).T) - radii[disc]
        clearance = np.minimum(clearance, gaps)
        area += radii[disc] ** 2
        middle += (centres[disc] - middle) * radii[disc] ** 2 / area
    return centres


def _fill_disc(links: scipy.sparse.csr_array, rng: np.random.Generator) -> Floats:
    """Return evenly spaced positions in which neighbours tend to be close.

    igraph's layouts draw from a generator that the whole process shares, and
    NetworkX's take quadratic time.
    """
    count = links.shape[0]
    spots = _sunflower(count) * math.sqrt(count)
    rings = np.sqrt(np.arange(count)).astype(np.int64) // 2
    spots = spots[np.lexsort((np.arctan2(*spots.T), rings))]
    degrees = links.sum(axis=1)[:, None]
    positions = rng.permutation(spots)
    for _ in range(min(ROUNDS, count)):
        points = positions
        for _ in range(STEPS):
            points = (points + 2 * (links @ points) / degrees.clip(1)) / 3
        # That leaves a dense core in which nodes hide each other. Keep each node's
        # place from the centre and around it, but move it to a spot of its own.
        points -= points.mean(axis=0)
        outwards = np.argsort(np.hypot(*points.T), kind="stable")
        nodes = outwards[np.lexsort((np.arctan2(*points[outwards].T), rings))]
        positions[nodes] = spots
    return positions
