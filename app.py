"""The dashboard for `panel serve app.py`. The `wmm-dash` command serves the same page."""

from wmm_dash.networks.catalogue import data_folder
from wmm_dash.server.pages import open_page

open_page(data_folder())
