"""A simulated help desk, with the start and the end of every piece of work."""

import numpy as np
import pandas as pd

from pim.log.samples.simulation import Simulation, Task

STAFF = {"Agent": 8, "Specialist": 4, "Team lead": 2}
CHANNELS = {"Portal": 0.5, "E-mail": 0.3, "Phone": 0.2}
PRIORITIES = {"Low": 0.35, "Normal": 0.5, "Urgent": 0.15}
PRODUCTS = {"Accounts": 0.35, "Laptops": 0.25, "Network": 0.2, "ERP": 0.2}

REGISTER = Task("Register ticket", "Agent", 0.05, 0.08)
CLASSIFY = Task("Classify ticket", "Agent", 0.7, 0.1)
ANSWER = Task("Answer from knowledge base", "Agent", 1.2, 0.25)
ESCALATE = Task("Escalate to second line", "Agent", 1.0, 0.1)
DIAGNOSE = Task("Diagnose problem", "Specialist", 5, 1.2)
FIX = Task("Apply fix", "Specialist", 3, 1.5)
REASSIGN = Task("Reassign ticket", "Team lead", 6, 0.1)
ASK = Task("Ask user for details", "Agent", 0.5, 0.2)
NOTIFY = Task("Notify user", "Agent", 1.2, 0.1)
DOCUMENT = Task("Document solution", "Agent", 1.0, 0.3)
CLOSE = Task("Close ticket", "Team lead", 8, 0.05)


def help_desk() -> pd.DataFrame:
    desk = Simulation(cases=2000, seed=2, staff=STAFF)
    channel, priority, product = (desk.attribute(shares) for shares in (CHANNELS, PRIORITIES, PRODUCTS))

    desk.do(desk.cases, REGISTER)
    _rushed, classified = desk.split(desk.cases, np.where(priority == "Urgent", 0.14, 0.003))
    unclear = desk.some(classified, np.where(channel == "E-mail", 0.025, 0.001))
    desk.do(unclear, ASK)
    desk.wait(unclear, 18)
    desk.do(classified, CLASSIFY)
    escalated, simple = desk.split(desk.cases, np.where(product == "Accounts", 0.25, 0.65))
    desk.do(simple, ANSWER)
    desk.do(escalated, ESCALATE, DIAGNOSE, FIX)
    for unsolved in desk.rounds(escalated, np.where(product == "ERP", 0.45, 0.2)):
        desk.do(unsolved, REASSIGN, DIAGNOSE, FIX)
    for branch in desk.branches(desk.cases, 2):
        desk.do(desk.cases, (NOTIFY, DOCUMENT)[branch])
    desk.do(desk.cases, CLOSE)
    reopened = desk.some(escalated, np.where(product == "Network", 0.1, 0.005))
    desk.wait(reopened, 25)
    desk.do(reopened, FIX, CLOSE)

    events = desk.events()
    case = events["case"].to_numpy()
    return pd.DataFrame(
        {
            "Case ID": "T-" + (events["case"] + 10_001).astype("str"),
            "Activity": events["activity"],
            "Start time": events["started"],
            "End time": events["completed"],
            "Resource": events["resource"],
            "Channel": channel[case],
            "Priority": priority[case],
            "Product": product[case],
        }
    )
