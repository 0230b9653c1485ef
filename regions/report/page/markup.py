"""Small pieces of markup, in which users' text stays text."""

from collections.abc import Iterable
from html import escape


def each(tag: str, texts: Iterable[str], kind: str = "") -> str:
    """An element for each of the `texts`, of the class `kind`."""
    opening = f'{tag} class="{kind}"' if kind else tag
    return "".join(f"<{opening}>{escape(text)}</{tag}>" for text in texts)


def button(text: str, position: int, compare: int | None = None) -> str:
    """Shows the division at this `position` among the page's, beside the one at `compare`."""
    against = "" if compare is None else f' data-compare="{compare}"'
    return f'<button class="link" data-choose="{position}"{against}>{escape(text)}</button>'
