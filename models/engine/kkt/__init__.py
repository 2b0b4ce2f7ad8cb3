"""The paper's single-level model: stations replaced by their KKT conditions, with big-Ms."""
