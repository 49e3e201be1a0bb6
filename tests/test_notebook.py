"""The example notebook runs in a real kernel, and nothing in it shows as a dump of fields."""

import nbformat
from nbclient import NotebookClient

from tests.helpers.oracles import ROOT


def test_the_tour(monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(ROOT))
    notebook = nbformat.read(ROOT / "examples" / "tour.ipynb", as_version=4)
    NotebookClient(notebook, timeout=300).execute()
    outputs = [cell.outputs for cell in notebook.cells if cell.cell_type == "code"]
    assert all([output.output_type for output in cell] == ["execute_result"] for cell in outputs)
    plain = [cell[0].data["text/plain"] for cell in outputs if len(cell[0].data) == 1]
    assert plain == ["[1, 1, 1, 4, 9, 16, 36, 81, 169, 361, 784]", "12988816", "123"]
