"""A synthetic country under nonsense headers, among decoys, comes in right or gets a question; never wrong."""

import ast
import re

import numpy as np
import pandas as pd
import pytest

import regions

pytestmark = pytest.mark.filterwarnings("ignore::regions.RegionsWarning")
SYLLABLES = ["qa", "zu", "xo", "vy", "qi", "zy", "xu", "yx"]


class Disguised:
    """`tables` are the files, and `truth` has the columns that a user could name."""

    def __init__(self, seed):
        rng = self.rng = np.random.default_rng(seed)
        size = int(rng.integers(4, 14))
        numbers = np.sort(rng.choice(self.pick(size, 40, 9000), size, replace=False)) + 1
        self.ids = np.array(list(map(self.pick("{}", "{:04}", "K{}").format, numbers)))
        self.names = np.array([f"{letter}ton" for letter in "ABCDEFGHIJKLM"[:size]])
        self.people = rng.integers(8000, 600_000, size)
        self.flows = rng.integers(1, self.pick(12, 600), (size, size)) * (rng.random((size, size)) < 0.8)
        self.flows[np.arange(size), np.arange(size) - 1] += 1
        self.days = pd.date_range("2021-03-01", periods=rng.integers(6, 40))
        self.new = rng.poisson(np.outer(1.03 ** np.arange(len(self.days)), self.people * self.pick(3e-5, 4e-4)))
        self.truth = {}
        self.tables = {"areas": self.areas(), "flows": self.trips(), "cases": self.cases()}

    def pick(self, *options):
        return options[self.rng.integers(len(options))]

    def disguise(self, kind, needed, decoys):
        columns = needed | {name: cells for name, cells in decoys.items() if self.rng.random() < 0.5}
        table = pd.DataFrame(columns).sample(frac=1, random_state=self.rng)
        rows = len(table)
        further = {
            "row": np.arange(rows) + self.pick(0, 1),
            "constant": self.pick("XX", 2021, 1),
            "remark": self.rng.choice(["", "revised after a recount", "figure is not yet final"], rows),
        }
        table = table.assign(**{name: cells for name, cells in further.items() if self.rng.random() < 0.5})
        words = self.rng.permutation([first + second for first in SYLLABLES for second in SYLLABLES])
        headers = dict(zip(table.columns, words.tolist(), strict=False))
        self.truth |= {f"{kind}.{role}": header for role, header in headers.items()}
        return table[self.rng.permutation(table.columns)].rename(columns=headers)

    def labels(self):
        return self.pick(self.ids, self.names, np.char.add(np.char.add(self.ids, ": "), self.names))

    def areas(self):
        needed = {"id": self.ids, "name": self.names, "population": self.people}
        density = (self.people / self.rng.uniform(50, 900, len(self.ids))).round(1)
        return self.disguise("areas", needed, {"density": density, "ill": self.new[-5:].sum(axis=0)})

    def trips(self):
        homes, others = np.nonzero(self.flows)
        count = self.flows[homes, others]
        needed = {"origin": self.labels()[homes], "destination": self.labels()[others], "count": count}
        decoys = {"home label": self.names[homes], "other label": self.names[others], "size": self.people[homes]}
        return self.disguise("flows", needed, decoys | {"rate": (1000 * count / self.people[homes]).round(4)})

    def cases(self):
        day, area = np.indices(self.new.shape).reshape(2, -1)
        totals = self.new.cumsum(axis=0)
        self.kind = self.pick("daily", "cumulative")
        count, twin = (self.new, totals) if self.kind == "daily" else (totals, self.new)
        needed = {"id": self.labels()[area], "date": self.days.strftime("%Y-%m-%d")[day], "count": count.ravel()}
        longest = min(10, len(self.days) - 2)  # an illness that outlasts the series gives the running total
        decoys = {
            "twin": twin.ravel(),
            "label": self.names[area],
            "size": self.people[area],
            "rate": (1e5 * count / self.people).round(2).ravel(),
            "ill": pd.DataFrame(self.new)
            .rolling(self.pick(4, longest), min_periods=1)
            .sum()
            .astype(int)
            .to_numpy()
            .ravel(),
        }
        return self.disguise("cases", needed, decoys)

    def is_true(self, answer):
        """Whether an answer to a question says only what is so."""
        for text in answer.get("column", ()):
            role, header = text.split("=")
            aliases = {"flows.origin": "flows.home label", "flows.destination": "flows.other label"}
            aliases |= {"cases.id": "cases.label", "areas.id": "areas.name", "cases.count": "cases.twin"}
            if header not in (self.truth[role], self.truth.get(aliases.get(role))):
                return False
        return True

    def assert_right(self, network):
        order = [network.index(name) for name in self.names]
        assert np.array_equal(network.population[order], self.people) and len(network) == len(order)
        assert np.array_equal(network.flows.toarray()[order][:, order], self.flows)
        assert np.array_equal(network.cases.cumulative[:, order], self.new.cumsum(axis=0))
        assert network.cases.first == self.days[0].date() and not network.divisions


def keywords(text):
    call = ast.parse(f"f({text.replace(' and ', ', ')})", mode="eval").body
    return {keyword.arg: ast.literal_eval(keyword.value) for keyword in call.keywords}


def questions(message):
    """The answers on offer for each question."""
    answers = (re.findall(r"^   - .*?, give (.*?)\.(?: That|$)", part, re.MULTILINE) for part in message.split("\n\n"))
    return [list(map(keywords, found)) for found in answers if found]


def joined(arguments, more):
    return arguments | more | {"column": [*dict.fromkeys([*arguments.get("column", ()), *more.get("column", ())])]}


def tries(seed):
    """Paste each proposal, and answer each question as a user who knows the files would."""
    country, arguments = Disguised(seed), {}
    for attempt in range(1, 5):
        try:
            network = regions.import_dataset(**country.tables, **arguments)
        except regions.RegionsError as error:
            message = str(error)
        else:
            country.assert_right(network)
            return attempt
        if proposal := re.search(r"^import_dataset\(\.\.\., (.*)\)$", message, re.MULTILINE):
            assert country.is_true(keywords(proposal[1])), message
            arguments = joined(arguments, keywords(proposal[1]))
        for answers in questions(message):
            is_twin = f"cases.count={country.truth.get('cases.twin')}" in str([arguments, message])
            kind = "daily" if (country.kind == "daily") != is_twin else "cumulative"
            true = [answer for answer in answers if country.is_true(answer) and answer.get("case_counts", kind) == kind]
            assert true, message
            arguments = joined(arguments, true[0])
    raise AssertionError(message)


def test_proposals_are_right_and_the_rest_is_asked():
    assert np.mean([tries(seed) <= 2 for seed in range(20)]) > 0.8


@pytest.mark.parametrize("seed", [28, 132, 150, 171, 427])
def test_neither_populations_in_other_files_nor_an_index_become_the_ids(seed):
    assert tries(seed) <= 3
