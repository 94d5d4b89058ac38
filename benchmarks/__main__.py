"""Speed and memory, beside the peers in the same run. Nothing else should run on the machine."""

import argparse
import inspect
import pkgutil

from benchmarks.public_logs import NAMES

PARTS = {
    "discovery": "peers:discovery",
    "alignment": "peers:alignment",
    "xes": "peers:xes",
    "sliders": "speed:sliders",
    "refinement": "speed:refinement",
    "latency": "browser_latency:latency",
    "replay": "frame_rate:main",
    "memory": "browser_latency:memory",
    "start": "browser_latency:start",
    "features": "features:main",
    "reshaping": "reshaping:main",
    "growth": "growth:main",
    "sweep": "sweeping:main",
    "reading": "reading_growth:main",
    "pictures": "pictures:main",
    "large": "large_logs:main",
    "answers": "answers:main",
}
ON_REQUEST = ("pictures", "large")

if __name__ == "__main__":
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("parts", nargs="*", help=f"any of {', '.join(PARTS)}; by default not {' or '.join(ON_REQUEST)}")
    parser.add_argument("--logs", nargs="+", choices=NAMES, default=NAMES, help="for the parts that go through them")
    options = parser.parse_args()
    if unknown := set(options.parts) - set(PARTS):
        parser.error(f"there is no part {unknown.pop()!r}")
    for part in options.parts or [part for part in PARTS if part not in ON_REQUEST]:
        run = pkgutil.resolve_name(f"benchmarks.{PARTS[part]}")
        run(*[options.logs] if "names" in inspect.signature(run).parameters else [])
