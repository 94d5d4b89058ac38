"""Paths in a graph that is given as a boolean matrix."""

import numpy as np

from pim.base.kernel import kernel


def reachable(edges: np.ndarray) -> np.ndarray:
    """Return a matrix that says at [a, b] whether a path leads from a to b. Every node reaches itself."""
    paths = np.array(edges, np.bool_, order="C")
    _warshall(paths)
    return paths


def components(edges: np.ndarray) -> list[np.ndarray]:
    """Return the connected components, whatever the direction of the edges, each as a mask over the nodes."""
    paths = reachable(edges | edges.T)
    return [paths[node] for node, first in enumerate(paths.argmax(axis=1).tolist()) if node == first]


@kernel
def _warshall(paths: np.ndarray) -> None:
    for via in range(len(paths)):
        paths[via, via] = True
        for source in range(len(paths)):
            if paths[source, via] and source != via:
                for target in range(len(paths)):
                    paths[source, target] |= paths[via, target]
