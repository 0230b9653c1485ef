"""What a division is worth under an `Aim`."""

import numpy as np

from regions.search.engine.kernels.bundles import REWARD, Aim, Array, Links
from regions.search.engine.kernels.native.compiler import inner


def utility(aim: Aim, movements: Array, infections: Array) -> Array:
    """The objective, less what the aim's spring or goal takes off. It takes numbers or arrays."""
    objective = movements - aim.gamma * infections
    if aim.min_movements >= 0:
        slack = movements - aim.min_movements
    elif aim.max_infections >= 0:
        slack = aim.gamma * (aim.max_infections - infections)
    else:
        return objective - aim.stiffness / 2 * (movements - aim.pin) * (movements - aim.pin)
    passed_by = np.maximum(slack, 0.0)
    missed_by = np.maximum(-slack, 0.0)
    return objective - aim.over * passed_by - aim.under * missed_by


compiled_utility = inner(utility)


@inner
def kept_movements(flows: Links, labels: Array) -> float:
    """The movements within regions."""
    movements = 0.0
    for block in range(len(labels)):
        movements += flows.inner[block, REWARD]
        for entry in range(flows.pointers[block], flows.pointers[block + 1]):
            if labels[flows.neighbours[entry]] == labels[block]:
                movements += flows.weights[entry, REWARD]
    return movements / 2
