"""The master for import limits: Benders decomposition by station."""
