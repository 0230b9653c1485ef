"""Run docs/provinces.ipynb and store it with its tables and pictures, so that it can be read without running it."""

import base64
import io
import os
import tempfile
from pathlib import Path

import nbformat
from nbclient import NotebookClient
from PIL import Image

NOTEBOOK = Path(__file__).resolve().parents[2] / "docs" / "provinces.ipynb"


def smaller(picture):
    """A palette takes a third of the room."""
    with Image.open(io.BytesIO(base64.b64decode(picture))) as image:
        small = image.convert("RGB").quantize(256, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE)
    buffer = io.BytesIO()
    small.save(buffer, "png", optimize=True)
    return base64.b64encode(buffer.getvalue()).decode()


# Any other backend than the notebook's own would show no pictures.
os.environ.pop("MPLBACKEND", None)
notebook = nbformat.read(NOTEBOOK, as_version=4)
with tempfile.TemporaryDirectory() as folder:
    NotebookClient(notebook, timeout=600, record_timing=False, resources={"metadata": {"path": folder}}).execute()

# Python's version, and the paths in warnings, belong to one machine.
notebook.metadata.language_info = {"name": "python"}
for cell in notebook.cells:
    if cell.cell_type == "code":
        cell.outputs = [output for output in cell.outputs if output.get("name") != "stderr"]
        for output in cell.outputs:
            if "image/png" in output.get("data", ()):
                output.data["image/png"] = smaller(output.data["image/png"])
nbformat.write(notebook, NOTEBOOK)
