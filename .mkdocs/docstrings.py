"""A Griffe extension that turns the examples and the manual's pages in a docstring into Markdown."""

import re

import griffe

EXAMPLE = re.compile(r"^>>> .*(?:\n.+)*", re.M)
PAGE = re.compile(r"\bdocs/([\w-]+\.md)")


class Markdown(griffe.Extension):
    def on_instance(self, *, obj, **_):
        if obj.docstring:
            text = EXAMPLE.sub(r"```pycon\n\g<0>\n```", obj.docstring.value)
            obj.docstring.value = PAGE.sub(r"[\g<0>](\1)", text)
