"""Check a brief's page."""

from itertools import combinations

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
