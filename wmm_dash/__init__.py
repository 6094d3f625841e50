"""The weighted-median model of opinion dynamics on networks."""
