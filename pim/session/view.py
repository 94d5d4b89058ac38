"""The view: one frozen value that says what a visitor is looking at.

The address, the pages and the downloads all derive from it, so they cannot disagree. What is only clicked or unfolded
is no part of it; `choices.py` has that.
"""

from dataclasses import dataclass, field, replace
from enum import StrEnum

from pim.base.errors import InputError
from pim.base.wording import slider_setting
from pim.conformance.selection import DEFAULT_PATHS
from pim.discovery.miner import DEFAULT_PERCENTILE, check_sliders
from pim.editing.steering import UNSTEERED, Steering
from pim.explanation.cohorts.splits import Split
from pim.explanation.rules import Rule
from pim.log.filters import Filter
from pim.log.reading.options import ReadOptions
from pim.session.narrowing import Narrowing
from pim.session.settings import Settings, Sliders
from pim.session.sources import Source

MOST_PATHS, MOST_RULES = 200, 40


class Refine(StrEnum):
    """The state of the Refine switch, spelled as in a link."""

    UNDECIDED = ""  # off, for as long as PIM's own model makes no false statement
    NEEDED = "needed"  # It has switched itself on.
    ON = "1"
    OFF = "0"

    @classmethod
    def of(cls, choice: bool | None) -> "Refine":
        return cls.UNDECIDED if choice is None else cls.ON if choice else cls.OFF


@dataclass(frozen=True)
class View:
    # These give the log that the model is mined from.
    source: Source
    reading: ReadOptions = field(default_factory=ReadOptions)
    filters: tuple[Filter, ...] = ()
    # These give the model.
    percentile: float = DEFAULT_PERCENTILE
    top_k: int | None = None  # None keeps every activity.
    refine: Refine = Refine.UNDECIDED
    steering: Steering = UNSTEERED
    # These say which cases are shown on it, and how.
    narrowing: Narrowing | None = None
    approximate: bool = False
    overlay: bool = True
    paths: int = DEFAULT_PATHS
    present: bool = False
    title: str = ""  # of the picture, for a slide
    shares: bool = False  # whether the picture has shares of the cases in place of counts
    # These are the visitor's questions about the cases.
    rules: tuple[Rule, ...] = ()
    milestones: tuple[str, ...] = ()  # the activities that divide a case into stages
    # These belong to single pages.
    own_model: Source | None = None  # Deviations checks the log against it.
    pool: str | None = None  # of that model; None takes the one that matches the log best
    compared_models: tuple[Source, ...] = ()  # Compare gives each a row.
    split: Split | Narrowing | Source | None = None  # Group A is given by it, or for a file, group B.

    def __post_init__(self) -> None:
        check_sliders(self.percentile, self.top_k)
        if len(self.rules) > MOST_RULES:
            raise InputError(f"There can be at most {MOST_RULES} rules.")

    def with_settings(self, settings: Settings) -> "View":
        sliders = settings.sliders
        return replace(
            self,
            reading=settings.reading,
            filters=settings.filters,
            percentile=sliders.percentile,
            top_k=sliders.top_k,
            refine=Refine.of(sliders.refine),
            approximate=sliders.approximate,
            steering=settings.steering,
            rules=settings.rules,
            milestones=settings.milestones,
        )

    @property
    def settings(self) -> Settings:
        """Return the part of the view that also applies to another file, as a settings file holds it."""
        refine = None if self.refine is Refine.UNDECIDED else self.refine is not Refine.OFF
        sliders = Sliders(self.percentile, self.top_k, refine, self.approximate)
        return Settings(self.reading, self.filters, sliders, self.steering, self.rules, self.milestones)

    @property
    def refines(self) -> bool:
        return self.refine in (Refine.NEEDED, Refine.ON) or bool(self.steering.requirement)

    @property
    def is_undecided(self) -> bool:
        return self.refine is Refine.UNDECIDED and not self.refines

    @property
    def model_name(self) -> str:
        return ", ".join([slider_setting(self.percentile, self.top_k), *self.model_traits])

    @property
    def log_stem(self) -> str:
        """Return the start of the name of a download that holds the cases in view, such as sepsis-filtered."""
        return self.source.stem + "-filtered" * bool(self.filters) + "-narrowed" * bool(self.narrowing)

    @property
    def model_stem(self) -> str:
        """Return the start of the name of a download that holds the model, such as sepsis-f99.5-k12-refined."""
        top_k = [f"k{self.top_k}"] if self.top_k else []
        return "-".join([self.log_stem, f"f{self.percentile:g}", *top_k, *self.model_traits])

    @property
    def model_traits(self) -> list[str]:
        return ["refined"] * self.refines + ["edited"] * self.steering.has_edits

    @property
    def log_facts(self) -> dict[str, object]:
        """Return what a report says about which cases it holds."""
        narrowed = {"Narrowed to": self.narrowing.describe()} if self.narrowing else {}
        return {"Filters": "; ".join(step.describe() for step in self.filters) or "none", **narrowed}

    @property
    def facts(self) -> dict[str, object]:
        """Return what a report says about its cases and about how its model was found."""
        return {
            "Percentile": f"{self.percentile:g}",
            "Top k": self.top_k or "all activities",
            "Refined": "yes" if self.refines else "no",
            **self.steering.summary,
            **self.log_facts,
        }
