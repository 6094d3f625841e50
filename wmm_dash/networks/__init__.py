"""Networks: the immutable matrix, generators, file readers and the catalogue of names."""
