"""Time the default policy grid: ``python benchmarks/policies.py``. The target is a minute."""

import time

import bristolbay

for daily in (False, True):
    wall, cpu = time.perf_counter(), time.process_time()
    result = bristolbay.policies(daily=daily)
    print(
        f"fit and {len(result.grid):,} policies{', then the daily fishery' if daily else ''}: "
        f"{time.perf_counter() - wall:.1f} s, {time.process_time() - cpu:.1f} s of CPU"
    )
