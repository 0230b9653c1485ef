"""How often the heuristic alone finds the proven optimum, on 200 seeded synthetic problems of 4 to 12 areas."""

import numpy as np

import regions


def random_problem(rng):
    size = rng.integers(4, 13)
    places, people = rng.random((size, 2)), rng.lognormal(11, 1, size).round()
    distance = np.linalg.norm(places - places[:, None], axis=2)
    pull = people * rng.lognormal(0, 1, (size, size)) / (0.05 + distance) ** rng.uniform(0, 3)
    np.fill_diagonal(pull, 0)
    flows = rng.uniform(0.05, 0.4, (size, 1)) * people[:, None] * pull / pull.sum(axis=1, keepdims=True)
    # Two areas touch when no third is nearer to both, which always leaves the land in one piece.
    touching = distance <= np.maximum(distance[:, None], distance[None]).min(axis=2)
    network = regions.Network([f"a{k:02}" for k in range(size)], people, flows, neighbours=touching, synthetic=True)
    seeds = {str(area): rng.uniform(10, 500) for area in rng.choice(network.ids, rng.integers(1, 4))}
    outbreak = regions.Outbreak.concentrated(seeds) if rng.random() < 0.7 else regions.Outbreak.even()
    parameters = regions.Parameters(reproduction_number=rng.uniform(1, 2.5), local_fraction=rng.uniform(0.2, 0.8))
    return regions.Problem(network, outbreak, parameters, int(rng.integers(14, 61)))


if __name__ == "__main__":
    found = {(method, contiguous): 0 for method in ("heuristic", "louvain") for contiguous in (False, True)}
    for seed in range(200):
        rng = np.random.default_rng(seed)
        problem, gamma = random_problem(rng), f"{rng.uniform(0.3, 2.5)}x"
        for method, contiguous in found:
            rules = regions.Constraints(contiguous)
            proven, result = (regions.optimise(problem, gamma, method=m, constraints=rules) for m in ("exact", method))
            found[method, contiguous] += result.gain >= proven.gain - 1e-9
    for (method, contiguous), count in found.items():
        print(f"{method}, {'contiguous' if contiguous else 'unconstrained'}: {count} of 200")
