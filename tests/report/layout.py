"""Check a brief's page, and a plot on the caller's axes."""

from itertools import combinations

import matplotlib.style
from matplotlib.colors import same_color, to_hex, to_rgb
from matplotlib.figure import Figure
from matplotlib.text import Text

from regions.report.drawing.style import lettered


def check_layout(figure):
    """No two texts may overlap, and none may leave the page. Returns all that the page says."""
    lettered(figure).canvas.draw()
    texts = [*figure.texts, *(text for axes in figure.axes for text in axes.texts)]
    boxes = [(text.get_text(), text.get_window_extent().padded(-1)) for text in texts if text.get_text().strip()]
    assert [(a, b) for (a, first), (b, second) in combinations(boxes, 2) if first.overlaps(second)] == []
    page = figure.bbox.padded(-0.3 * figure.dpi)
    assert [text for text, box in boxes if not (page.contains(*box.p0) and page.contains(*box.p1))] == []
    return " ".join(text for text, _ in boxes)


def check_callers_style(result):
    """On the caller's axes, `result` follows the caller's style, changes no setting and writes no sentence."""
    cycle = ["#aa0000", "#00aa00", "#0000aa"]
    own = {"font.size": 7, "font.family": "serif", "axes.prop_cycle": matplotlib.cycler(color=cycle)}
    with matplotlib.style.context(["dark_background", own]):
        before, axes = dict(matplotlib.rcParams.copy()), Figure().add_subplot()
        assert result.plot(ax=axes) is axes and axes.has_data()
        assert dict(matplotlib.rcParams.copy()) == before
        texts = [text for text in axes.figure.findobj(Text) if text.get_text()]
        assert texts and not axes.get_title() and not axes.get_title("left")
        for text in texts:
            assert (text.get_fontsize(), text.get_fontfamily()[0]) == (7, "serif"), text
            assert same_color(text.get_color(), "white") and len(text.get_text().split()) < 8, text
        assert not any(line.get_visible() for line in axes.get_xgridlines())
        for line in axes.lines:
            assert len(set(to_rgb(line.get_color()))) == 1 or to_hex(line.get_color()) in cycle, line
