"""A simulated loan process with planted causes, as a table for pandas and as a log."""

import numpy as np
import pandas as pd

import pim


def loans(seed=0, cases=1500):
    """Large requests are approved more often, and Cleo approves slowly. Requests made on a Sunday are checked late.

    "mood" is recorded only after the decision, and "colour" has no effect.
    """
    rng, rows = np.random.default_rng(seed), []
    for case in range(cases):
        amount, colour = int(rng.integers(1, 201)) * 100, rng.choice(["red", "green", "blue"])
        time = pd.Timestamp("2024-01-01") + pd.Timedelta(minutes=int(rng.integers(140 * 1440)))
        is_approved = rng.random() < (0.7 if amount > 15_000 else 0.2)
        checks = ["Check"] * int(rng.integers(1, 3))
        for activity in ["Request", *checks, "Approve" if is_approved else "Reject", "Close"]:
            who = rng.choice(["Ann", "Bob", "Cleo"])
            is_slow = (activity, who) == ("Approve", "Cleo") or (
                rows and rows[-1][1] == "Request" and time.day_of_week == 6
            )
            time += pd.Timedelta(minutes=int(rng.integers(1, 70)) + 60 * bool(is_slow)) * int(activity != "Request")
            mood = (
                rng.choice(["glad", "sad"], p=[0.9, 0.1] if is_approved else [0.1, 0.9])
                if activity == "Close"
                else None
            )
            rows.append((f"c{case}", activity, time, who, amount, colour, mood))
    return pd.DataFrame(
        rows, columns=["case", "activity", "timestamp", "resource", "case:amount", "case:colour", "mood"]
    )


def log_of_frame(frame):
    return pim.read_log(frame, case="case", activity="activity", timestamp="timestamp", resource="resource")
