"""A model that a visitor has uploaded, as it reads for the log in view."""

from pim.log.variants import Variants
from pim.model.files import ModelFile, Reading
from pim.session.store import STORE


def reading(file: ModelFile, variants: Variants, pool: str | None) -> Reading:
    """The same object each time, as alignments are found again by their model."""
    return STORE.get(("own model", file, variants.activities, pool), lambda _: file.for_log(variants.activities, pool))
