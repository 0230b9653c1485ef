import io
import warnings
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.text import Text
from PIL import Image
from scipy.ndimage import gaussian_filter

from regions import RegionsWarning
from regions.report import plot_division, plot_front
from regions.report.drawing import fonts, style
from regions.report.drawing.stand_ins import one_font_note
from tests.builders import grid
from tests.report.fronts import front_of

pytestmark = pytest.mark.filterwarnings("error")
# Not in any font that is likely to be installed.
RARE = "\N{LINEAR A SIGN AB001}\N{TANGUT COMPONENT-001}"


@pytest.fixture(scope="module")
def front():
    network = grid()
    return front_of(replace(network, names=[RARE, *network.names[1:]]))


def test_pictures_drawn_in_threads_share_one_note_that_names_them(front, tmp_path):
    with pytest.warns(RegionsWarning) as caught, one_font_note(), ThreadPoolExecutor() as pool:
        jobs = [
            pool.submit(plot_front, front, tmp_path / "a.png"),
            pool.submit(plot_division, front.problem.network, "closed", tmp_path / "b.pdf"),
            pool.submit(plot_division, front.problem.network, "open", tmp_path / "sound.png"),
        ]
        assert [job.result() for job in jobs] == [None, True, True]
    assert [str(note.message).split(", so")[0] for note in caught] == [
        "No installed font has all the letters in a.png, b.pdf"
    ]


def test_on_a_callers_axes_the_id_stands_for_the_name(front):
    with pytest.warns(RegionsWarning, match="in the figure") as caught:
        axes = front.plot(Figure().add_subplot())
    assert len(caught) == 1
    axes.figure.savefig(io.BytesIO())
    assert any(text.get_text().startswith("Isolate a00") for text in axes.findobj(Text))


def test_another_installed_font_draws_what_the_own_one_lacks(tmp_path):
    letter = next(
        (c for c in map(chr, range(0x2000, 0x5000)) if c.isprintable() and fonts._family(c) not in (None, fonts.OWN)),
        None,
    )
    if letter is None:
        pytest.skip("no other font is installed")
    figure = style.new_figure(letter)
    style.save(figure, tmp_path / "a.png")
    assert figure.texts[0].get_text() == letter


def test_quick_letters_and_png_look_like_matplotlibs(tmp_path):
    figure = style.new_figure("AVATAR Città 1,234%", "γ* · naïve “Ελλάδα”\nWavy type", size=(4, 1))
    figure.text(0.9, 0.1, "Upright", rotation=90)
    style.save(figure, tmp_path / "quick.png")
    FigureCanvasAgg(figure)
    with warnings.catch_warnings(action="error"):
        figure.savefig(tmp_path / "plain.png")
    quick, plain = (
        255.0 - np.asarray(Image.open(tmp_path / f"{name}.png").convert("L")) for name in ("quick", "plain")
    )
    assert np.corrcoef(gaussian_filter(quick, 3).ravel(), gaussian_filter(plain, 3).ravel())[0, 1] > 0.93
    assert quick.sum() == pytest.approx(plain.sum(), rel=0.1)
