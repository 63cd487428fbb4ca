from umrap_app.ui import inspect
from umrap_app.ui.shared import results, shell, widgets

shell.guard()
selection, kept = results.require_selection(results.require_result())

design = inspect.design_picker(selection, kept)
inspect.overview(design, selection)

widgets.tabs("inspect_tab", inspect.tabs_for(design.system), design, selection, kept)
