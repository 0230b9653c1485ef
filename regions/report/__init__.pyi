from .charts.front_plot import plot_front as plot_front
from .charts.rivals_plot import plot_rivals as plot_rivals
from .maps.choices import plot_choices as plot_choices
from .maps.division_map import plot_division as plot_division
from .maps.geojson import write_regions as write_regions
from .maps.shaded import plot_changes as plot_changes
from .maps.shaded import plot_incidence as plot_incidence
from .page.html import write_report as write_report
