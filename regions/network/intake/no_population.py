"""What a network holds in place of populations that were not given."""

from typing import Any, NoReturn

from numpy.lib.mixins import NDArrayOperatorsMixin

from regions.errors import RegionsError


class NoPopulation(NDArrayOperatorsMixin):
    """Refuses every use as an array, so that nothing can compute with people who were made up."""

    def _refuse(self, *_: Any, **__: Any) -> NoReturn:
        raise RegionsError(
            "This needs each area's population, and the network has none. Name the attribute or column that holds it "
            "with population=, or add it with dataclasses.replace(network, population={node: people, ...})."
        )

    __array__ = __array_ufunc__ = __array_function__ = __getitem__ = __iter__ = __len__ = __float__ = _refuse

    def __getattr__(self, name: str) -> NoReturn:
        # Pickles and notebooks look for private names, which they can do without.
        if name.startswith("_"):
            raise AttributeError(name)
        self._refuse()

    def __repr__(self) -> str:
        return "<no population>"
