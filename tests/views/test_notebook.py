import nbclient
import nbformat
import numpy as np
from matplotlib.figure import Figure

import shufflesearch as ss
from shufflesearch.views.styles import strokes


def test_a_real_kernel_shows_boards_tables_and_figures(tmp_path):
    sources = [
        "import shufflesearch as ss, pandas as pd\nresult = ss.solve('f_min', d=3, N=7)\nresult",
        "ss.solve('f_min', 9, 5000).shuffle",
        "ss.table('f_max', 2, N=range(1, 200), jobs=1)",
        "ss.limit('g_max', 4)",
        "ss.solve(tensor=pd.DataFrame([[1, 2], [4, 3]], ['<b>', 'Bo']))",
        "ss.plot(result)",
    ]
    notebook = nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, sources)))
    nbclient.execute(notebook, cwd=tmp_path, kernel_name="python3")
    *tables, figure = (cell.outputs[-1].data for cell in notebook.cells)
    for shown, part in zip(
        tables, ["certified", "σ9", "199 certified", "13/18", "&lt;b&gt;"], strict=True
    ):
        assert len(shown["text/plain"]) < 120
        assert part in shown["text/html"]
    assert "image/png" in figure


def test_a_plot_goes_on_given_axes_and_a_table_into_a_frame():
    axes = Figure().add_subplot()
    assert ss.plot(ss.solve("g_min", 4, 6), kind="graphs", ax=axes) is axes.figure
    axes.figure.draw_without_rendering()
    assert axes.get_legend().get_window_extent().x0 >= axes.get_window_extent().x1
    frame = ss.table("f_max", 2, range(1, 4), jobs=1).to_frame()
    assert frame.set_index("n")["value"].to_dict() == {1: 0, 2: 2, 3: 4}


def test_each_graph_is_darker_and_thinner_than_the_one_below_it():
    colours, widths = zip(*strokes(5, 10), strict=True)
    assert (np.diff(np.array(colours) @ [0.3, 0.59, 0.11]) < -0.1).all()
    assert (np.diff(widths) < -1).all()
