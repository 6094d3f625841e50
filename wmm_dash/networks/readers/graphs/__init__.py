"""Formats that describe a graph in a syntax of their own."""

# Module and wording of each format, tried in order.
FORMATS: dict[str, str] = {
    "gml": "GML",
    "graphml": "GraphML",
    "gexf": "GEXF",
    "pajek": "Pajek",
    "ucinet": "UCINET DL",
    "node_link": "node-link JSON",
}
