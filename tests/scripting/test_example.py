import re

import nbclient
import nbformat
import pytest

from tests.harness import ROOT


@pytest.mark.slow
def test_the_example_notebook_runs_to_its_figures(tmp_path, monkeypatch):
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path / ".ipython"))
    notebook = nbformat.read(ROOT / "examples" / "graph-to-figure.ipynb", as_version=4)
    cells = [cell for cell in notebook.cells if cell.cell_type == "code"]
    assert not any(cell.outputs for cell in cells)
    nbclient.execute(notebook, cwd=tmp_path)

    for name in ("opinions.pdf", "spread.pdf"):
        assert (tmp_path / name).read_bytes().startswith(b"%PDF")
    assert "image/png" in cells[-1].outputs[-1].data
    for cell in cells:
        printed = "".join(output.get("text", "") for output in cell.outputs)
        assert "10/10" in printed if "wmm.sweep" in cell.source else not printed
        if re.search(r"\.plot\(|\.explore\(", cell.source):
            shown = cell.outputs[-1].data["text/html"]
            assert "Bokeh.embed" in shown
            assert not re.search(r"https://[^\"]*\.css", shown)
    assert sum(len(str(cell.outputs)) > 2_000_000 for cell in cells) == 1  # the scripts, once
