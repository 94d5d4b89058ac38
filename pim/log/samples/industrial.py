"""Simulated purchase-to-pay logs of any size, in the shape of the paper's largest log.

At `PAPER_CASES` cases there are 5.6 million events, 46 activities and 95,000 variants.
"""

import argparse
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.csv
import pyarrow.parquet

from pim.base.files import whole_file
from pim.log.samples.purchase_to_pay import APPROVE, GOODS, INVOICE, MATCH, ORDER, PAY, POST, REQUEST, Purchasing
from pim.log.samples.simulation import Task

PAPER_CASES = 616_717
DIRECT_SHARE = 0.595
TROUBLED_SHARE = 0.206

# The exceptions that give a real log its long tail: the task they follow, and their chance in a troubled case.
EXCEPTIONS = (
    (Task("Change requisition", "Requester", 5), REQUEST, 0.2),
    (Task("Check budget", "Manager", 4), REQUEST, 0.15),
    (Task("Attach specification", "Requester", 6), REQUEST, 0.08),
    (Task("Forward to deputy", "Manager", 3), REQUEST, 0.05),
    (Task("Give second approval", "Manager", 5), APPROVE, 0.2),
    (Task("Check compliance", "Manager", 8), APPROVE, 0.06),
    (Task("Create vendor record", "Buyer", 6), APPROVE, 0.04),
    (Task("Receive order confirmation", "Buyer", 15), ORDER, 0.5),
    (Task("Change quantity", "Buyer", 20), ORDER, 0.3),
    (Task("Change price", "Buyer", 25), ORDER, 0.25),
    (Task("Change delivery date", "Buyer", 25), ORDER, 0.2),
    (Task("Receive shipping notice", "Storekeeper", 30), ORDER, 0.12),
    (Task("Chase delivery", "Buyer", 45), ORDER, 0.08),
    (Task("Change storage location", "Storekeeper", 30), ORDER, 0.03),
    (Task("Change currency", "Buyer", 20), ORDER, 0.01),
    (Task("Block order item", "Buyer", 20), ORDER, 0.01),
    (Task("Inspect goods", "Storekeeper", 4), GOODS, 0.35),
    (Task("Record service entry", "Requester", 8), GOODS, 0.12),
    (Task("Cancel goods receipt", "Storekeeper", 10), GOODS, 0.07),
    (Task("Return goods", "Storekeeper", 18), GOODS, 0.04),
    (Task("Scan invoice", "Clerk", 2), INVOICE, 0.3),
    (Task("Park invoice", "Clerk", 4), INVOICE, 0.12),
    (Task("Correct tax code", "Clerk", 3), POST, 0.08),
    (Task("Cancel invoice", "Clerk", 10), POST, 0.04),
    (Task("Remove payment block", "Clerk", 18), MATCH, 0.35),
    (Task("Change payment terms", "Clerk", 20), MATCH, 0.08),
    (Task("Receive credit note", "Clerk", 35), MATCH, 0.06),
    (Task("Change bank details", "Clerk", 25), MATCH, 0.01),
    (Task("Send remittance advice", "Clerk", 3), PAY, 0.2),
    (Task("Close order item", "Buyer", 12), PAY, 0.1),
    (Task("Reverse payment", "Clerk", 20), PAY, 0.01),
    (Task("Audit order", "Manager", 60), PAY, 0.02),
    (Task("Archive documents", "Clerk", 40), PAY, 0.05),
)


def industrial_batches(cases: int, seed: int = 0) -> Iterator[pa.Table]:
    """Yield the log in tables of at most `PAPER_CASES` cases, each with its rows shuffled."""
    for first in range(0, cases, PAPER_CASES):
        year = Purchasing(min(PAPER_CASES, cases - first), seed + first, DIRECT_SHARE)
        trouble = np.where(year.random.random(len(year.cases)) < TROUBLED_SHARE, 1, 0.01)
        for task, after, chance in EXCEPTIONS:
            year.aside(task, after, chance * trouble)
        table = pa.Table.from_pandas(year.table(first), preserve_index=False)
        # Plain text and no pandas metadata, as a database would write it.
        fields = [
            field.with_type(pa.string()) if pa.types.is_dictionary(field.type) else field for field in table.schema
        ]
        yield table.take(year.random.permutation(len(table))).cast(pa.schema(fields))


def write_industrial_log(path: Path, cases: int = PAPER_CASES, seed: int = 0) -> None:
    """Write CSV or Parquet, by the extension. Memory does not grow with the number of cases."""
    batches = industrial_batches(cases, seed)
    first = next(batches)
    writer_type = pyarrow.csv.CSVWriter if path.suffix == ".csv" else pyarrow.parquet.ParquetWriter
    with whole_file(path) as file, writer_type(file, first.schema) as writer:
        writer.write_table(first)
        for table in batches:
            writer.write_table(table)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description="Write a simulated purchase-to-pay log, as .parquet or .csv.")
    parser.add_argument("path", type=Path)
    parser.add_argument("--cases", type=int, default=PAPER_CASES)
    parser.add_argument("--seed", type=int, default=0)
    given = parser.parse_args()
    if given.cases < 1 or given.seed < 0 or given.path.suffix not in (".csv", ".parquet"):
        parser.error("name a .parquet or .csv file, at least one case, and a seed of 0 or more")
    write_industrial_log(**vars(given))
