"""One measurement, in a process of its own so that the peak memory is its own."""

import importlib
import json
import resource
import sys
import time

# Short work is repeated for this long, and its best time counts.
ENOUGH_SECONDS = 2


def main(topic, name, arguments):
    work, answer = getattr(importlib.import_module(topic), name)(*json.loads(arguments))
    times = []
    while sum(times) < ENOUGH_SECONDS:
        result = None
        started = time.perf_counter()
        result = work()
        times.append(time.perf_counter() - started)
    peak = max(resource.getrusage(who).ru_maxrss for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
    megabytes = peak / (10**6 if sys.platform == "darwin" else 10**6 / 1024)
    print(json.dumps({"seconds": min(times), "megabytes": megabytes, "answer": answer(result)}))


if __name__ == "__main__":
    main(*sys.argv[1:])
