from umrap_app.ui import compare
from umrap_app.ui.shared import results, shell, widgets

shell.guard()
selection, kept = results.require_selection(results.require_result())

parts = {"Chosen designs": compare.chosen_designs, "Against a baseline": compare.against_baseline}
widgets.tabs("compare_tab", parts, selection, kept)
