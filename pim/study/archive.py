"""Packs a study's tables and pictures into one zip file."""

import io
import re
import zipfile
from collections.abc import Iterator, Sequence

from pim.export.images import glyph_warnings, to_png
from pim.log.writing import csv_bytes
from pim.study.charts import favourites_chart, sliders_chart
from pim.study.heat_maps import heat_map
from pim.study.participant import PENS, Participant
from pim.study.results import LogResults, log_results
from pim.study.storage import Study
from pim.study.tables import tidy_tables


def archive(study: Study, people: Sequence[Participant]) -> bytes:
    buffer, warnings = io.BytesIO(), set()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as files:
        for name, table in tidy_tables(study, people).items():
            files.writestr(f"{name}.csv", csv_bytes(table))
        for results in log_results(study, people):
            for name, picture in _pictures(results):
                files.writestr(f"process-{results.index + 1}/{name}.svg", picture)
                files.writestr(f"process-{results.index + 1}/{name}.png", to_png(picture))
                warnings.update(glyph_warnings(picture))
        if warnings:
            files.writestr("png-warnings.txt", "\n".join(sorted(warnings)))
    return buffer.getvalue()


def _pictures(results: LogResults) -> Iterator[tuple[str, str]]:
    from vl_convert import vegalite_to_svg

    yield "variants", results.log.variants_picture
    yield "favourites", vegalite_to_svg(favourites_chart(results))
    if results.log.sliders:
        yield "sliders", vegalite_to_svg(sliders_chart(results))
    for index, model in enumerate(results.log.models):
        name = "-".join([str(index + 1), *re.findall(r"\w+", model.name[:60].lower())])
        yield name, model.picture
        for pen in PENS:
            yield f"{name}-{pen}", heat_map(results, index, pen)
