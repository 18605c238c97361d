"""Time and convergence of the default fit.

Usage: python benchmarks/fit_speed.py [MORE TABLES]
"""

import sys
import time

import bristolbay

if __name__ == "__main__":
    started = time.perf_counter()
    parameters = bristolbay.fit(["built-in", *sys.argv[1:]]).parameters
    print(
        f"{parameters.stock.nunique()} stocks in {time.perf_counter() - started:.0f} s; "
        f"largest R-hat {parameters.r_hat.max():.4f}, least bulk ESS {parameters.ess.min():,.0f}"
    )
