"""The dashboard for `panel serve app.py`. The `wmm-dash` command serves the same page."""

from wmm_dash.networks.catalogue import data_folder
from wmm_dash.ui.dashboard import Dashboard

Dashboard(data_folder()).template().servable()
