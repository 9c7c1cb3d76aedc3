"""What every benchmark shares: the clock, the memory gauge and the table of results."""

import time
import tracemalloc

missed = []


def timed(work, within=2):
    """Return the answer and its processor time: the least of five runs, or of all `within` seconds."""
    times = []
    while len(times) < 5 and sum(times) < within:
        start = time.process_time()
        answer = work()
        times.append(time.process_time() - start)
    return answer, min(times)


def report(work, result, target="", met=True):
    print(f"| {work} | {result} | {target}{'' if met else ': MISSED'} |", flush=True)
    if not met:
        missed.append(work)


def peak_memory(work):
    """Return the most bytes that `tracemalloc` sees in use during the work."""
    tracemalloc.start()
    try:
        work()
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
