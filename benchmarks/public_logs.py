"""The paper's benchmark logs, all but BPIC17_f, as `logs/NAME.xes.gz` in the folder that PIM_DATA names."""

import os
import sys
from pathlib import Path

import pim

DATA = Path(os.environ.get("PIM_DATA", Path(__file__).parents[2] / "shared"))
WITH_LIFECYCLE = ("bpic12", "bpic13_cp", "bpic13_inc")  # as in the paper, an activity is name plus transition
NAMES = (*WITH_LIFECYCLE, "bpic14_f", *(f"bpic15_{number}f" for number in range(1, 6)), "rtfmp", "sepsis")


def log_file(name: str) -> Path:
    path = DATA / "logs" / f"{name}.xes.gz"
    if not path.exists():
        sys.exit(f"Skipped: {path} is missing. Set PIM_DATA to the folder of the public logs; see docs/accuracy.md.")
    return path


def lifecycle_of(name: str) -> str:
    return "split" if name in WITH_LIFECYCLE else "ignore"


def read_public(name: str) -> "pim.EventLog":
    return pim.read_log(log_file(name), lifecycle=lifecycle_of(name))
