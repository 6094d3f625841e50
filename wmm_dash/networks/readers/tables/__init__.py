"""Delimited text and workbooks: one table of cells, and the shapes that it can have."""
