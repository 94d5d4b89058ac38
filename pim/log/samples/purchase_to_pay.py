"""A simulated purchase-to-pay process. Its deviations have causes that the attributes reveal."""

import numpy as np
import pandas as pd

from pim.log.samples.simulation import Simulation, Task

STAFF = {"Requester": 12, "Manager": 4, "Buyer": 5, "Storekeeper": 3, "Clerk": 6, "Payment run": 1}
SITES = {"Rotterdam": 0.38, "Hamburg": 0.3, "Lyon": 0.2, "Gdansk": 0.12}
CATEGORIES = {"Raw materials": 0.35, "Spare parts": 0.25, "Packaging": 0.22, "IT equipment": 0.18}
VENDORS = {"Vendor A": 0.3, "Vendor B": 0.25, "Vendor C": 0.2, "Vendor D": 0.15, "Vendor E": 0.1}

REQUEST = Task("Create requisition", "Requester", 0.1)
APPROVE = Task("Approve requisition", "Manager", 7)
CALL_OFF = Task("Call off contract", "Buyer", 4)
QUOTES = Task("Request quotes", "Buyer", 6)
SELECT = Task("Select vendor", "Buyer", 30)
ORDER = Task("Send purchase order", "Buyer", 4)
GOODS = Task("Receive goods", "Storekeeper", 55)
INVOICE = Task("Receive invoice", "Clerk", 58)
POST = Task("Post invoice", "Clerk", 6)
MATCH = Task("Match to order", "Clerk", 4)
RESOLVE = Task("Resolve mismatch", "Buyer", 28)
REMINDER = Task("Receive reminder", "Clerk", 160)
PAY = Task("Pay invoice", "Payment run", 50)


class Purchasing(Simulation):
    """Simulates the cases of one year until each is paid. The share `direct` is ordered with no requisition."""

    def __init__(self, cases: int, seed: int, direct: float = 0) -> None:
        super().__init__(cases, seed, STAFF)
        self.site = self.attribute(SITES)
        self.category = self.attribute(CATEGORIES)
        self.vendor = self.attribute(VENDORS)
        self.amount = np.round(self.random.lognormal(7.6, 1.1, cases), 2)
        self._source(self.some(self.cases, 1 - direct))
        self._order()
        self._receive()
        self._settle()

    def _source(self, cases: np.ndarray) -> None:
        self.do(cases, REQUEST)
        _unapproved, approved = self.split(cases, np.where(self.site == "Lyon", 0.08, 0.003))
        self.do(approved, APPROVE)
        tendered, contracted = self.split(cases, np.where(self.amount > 5000, 0.8, 0.25))
        self.do(contracted, CALL_OFF)
        self.do(tendered, QUOTES, SELECT)

    def _order(self) -> None:
        self.do(self.cases, ORDER)
        repriced = self.some(self.cases, np.where(self.category == "Raw materials", 0.05, 0.003))
        self.wait(repriced, 60)
        self.do(repriced, APPROVE, ORDER)

    def _receive(self) -> None:
        self._prepaid, self._on_account = self.split(self.cases, np.where(self.vendor == "Vendor E", 0.15, 0.002))
        for branch in self.branches(self._on_account, 2):
            self.do(self._on_account, (GOODS, INVOICE)[branch])
        self.do(self._prepaid, INVOICE)

    def _settle(self) -> None:
        self.do(self.cases, POST, MATCH)
        for disputed in self.rounds(self._on_account, np.where(self.vendor == "Vendor C", 0.4, 0.16)):
            self.do(disputed, RESOLVE, POST, MATCH)
        self.do(self.some(self._on_account, np.where(self.site == "Gdansk", 0.05, 0.001)), REMINDER)
        self.do(self.cases, PAY)
        self.do(self._prepaid, GOODS)

    def table(self, first_order: int = 0) -> pd.DataFrame:
        """Return the events so far, as an ERP system would export them."""
        events = self.events()
        case = events["case"].to_numpy()
        orders = "PO-" + pd.Series(4_500_000_001 + first_order + self.cases.astype(np.int64)).astype("str")
        return pd.DataFrame(
            {
                "Case ID": orders.array.take(case),
                "Activity": events["activity"],
                "Timestamp": events["completed"],
                "Resource": events["resource"],
                "Site": self.site[case],
                "Category": self.category[case],
                "Vendor": self.vendor[case],
                "Amount": self.amount[case],
            }
        )


def purchase_to_pay() -> pd.DataFrame:
    return Purchasing(cases=3000, seed=1).table()
