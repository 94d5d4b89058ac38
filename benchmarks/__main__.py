"""Speed and memory, beside the peers in the same run. Nothing else should run on the machine."""

import argparse
import importlib
import sys

PARTS = {
    "speed": "speed",
    "browser": "browser_latency",
    "sweep": "sweeping",
    "reading": "reading_growth",
    "pictures": "pictures",
    "large": "large_logs",
}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("parts", nargs="*", help=f"any of {', '.join(PARTS)}; by default all but pictures and large")
    parts = parser.parse_args().parts or ["speed", "browser", "sweep", "reading"]
    if unknown := set(parts) - set(PARTS):
        parser.error(f"there is no part {unknown.pop()!r}")
    del sys.argv[1:]  # a part has options of its own
    for part in parts:
        importlib.import_module(f"benchmarks.{PARTS[part]}").main()
