"""Which vertices and edges take part in which classes, and in what place."""
