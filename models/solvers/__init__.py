"""Linear programming: HiGHS for the masters, and a small simplex for the stations."""
