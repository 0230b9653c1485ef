"""What reading a data set turned up."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal

from regions.errors import RegionsError
from regions.io.reading.remedies import InputError, Remedy
from regions.network.losses import Loss


@dataclass(frozen=True)
class Finding:
    """Something that `check` or an import has to say about the data.

    Parameters
    ----------
    level : {"error", "warning", "note"}
        An error stops every command, a warning is shown by those that it bears on, and a note tells how a file is read.
    kind : str
        What it is about, such as `unknown-areas`.
    message : str
        The whole text.
    brief : str, default=""
        A warning in a few words, or an error without its remedies.
    undecided : bool, default=False
        Whether only the user can choose among an error's remedies.
    remedies : tuple, default=()
        The ways to settle an error. Each has a `purpose`, and `arguments` for `import_dataset`.

    Examples
    --------
    >>> network, findings = regions.check("nowhere")
    >>> list(findings[0].to_dict())
    ['level', 'kind', 'message']
    """

    level: Literal["error", "warning", "note"]
    kind: str
    message: str
    brief: str = ""
    undecided: bool = False
    remedies: tuple[Remedy, ...] = field(default=(), hash=False)

    def to_dict(self) -> dict[str, str]:
        """As `regions check --json` prints it."""
        return {"level": self.level, "kind": self.kind, "message": self.message}


def warnings_in_brief(findings: Iterable[Finding]) -> str:
    """Each warning once, on one line; empty if there is none."""
    return "; ".join(dict.fromkeys(finding.brief for finding in findings if finding.level == "warning"))


@dataclass(frozen=True)
class Findings:
    """Raises at the first error or, with `keep_going`, lists it and lets the reader carry on without the culprit."""

    keep_going: bool = False
    items: list[Finding] = field(default_factory=list)
    losses: list[Loss] = field(default_factory=list)

    @property
    def failed(self) -> bool:
        return any(finding.level == "error" for finding in self.items)

    def error(self, kind: str, problem: str, remedies: Sequence[Remedy] = (), undecided: bool = False) -> None:
        error = InputError(problem, remedies, undecided)
        if not self.keep_going:
            raise error
        self.items.append(Finding("error", kind, str(error), problem, undecided, error.remedies))

    def warning(self, kind: str, brief: str, message: str) -> None:
        self.items.append(Finding("warning", kind, message, brief))

    def loss(
        self,
        kind: str,
        subject: str,
        path: Path,
        what: str,
        share: float | None = None,
        more: str = "",
        brief: str = "",
    ) -> None:
        """A warning about `cases` or `travel` that the network lacks, and which stays with it. `more` is advice."""
        self.warning(kind, brief or what, f"{path}: {what}.{more}")
        self.losses.append(
            Loss(subject, None if share is None else min(max(float(share), 0), 1), f"{path.name}: {what}.")
        )

    def repeat(self, loss: Loss) -> None:
        """A loss of an earlier import."""
        self.warning("losses", f"at import, {loss.message.rstrip('.')}", f"At import, {loss.message}")
        self.losses.append(loss)

    def note(self, kind: str, message: str) -> None:
        if (note := Finding("note", kind, message)) not in self.items:
            self.items.append(note)

    @contextmanager
    def step(self) -> Iterator[None]:
        """A block whose failure need not keep the other files from being checked."""
        try:
            yield
        except RegionsError as error:
            if not self.keep_going:
                raise
            known = error if isinstance(error, InputError) else InputError(str(error))
            self.error("unreadable", known.problem, known.remedies, known.undecided)
