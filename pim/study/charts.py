"""Builds the charts of the results as Vega-Lite, which both the page and the export can draw."""

from typing import Any

from pim.drawing.svg import BLUE
from pim.study.results import LogResults

Chart = dict[str, Any]


def favourites_chart(results: LogResults) -> Chart:
    rows = [{"model": name, "first": count} for name, count in zip(results.names, results.favourites, strict=True)]
    count_axis = {"title": "Participants who ranked it first", "axis": {"tickMinStep": 1, "format": "d"}}
    return {
        "data": {"values": rows},
        "width": 420,
        "height": {"step": 36},
        "encoding": {
            "y": {"field": "model", "type": "nominal", "sort": None, "title": None},
            "x": {"field": "first", "type": "quantitative", **count_axis},
        },
        "layer": [
            {"mark": {"type": "bar", "color": BLUE, "height": 22}},
            {"mark": {"type": "text", "align": "left", "dx": 5}, "encoding": {"text": {"field": "first"}}},
        ],
    }


def sliders_chart(results: LogResults) -> Chart:
    """Chart each participant's slider moves as a line, with a disc wherever some of them settled."""
    stops = results.log.sliders.stops if results.log.sliders else ()
    moves = [
        {"participant": person.number, "move": number, "percentile": move.percentile, "top_k": move.top_k}
        for person in results.participants
        for number, move in enumerate(person.path(results.index))
    ]
    choices = [{"percentile": stop.percentile, "top_k": stop.top_k, "chosen": n} for stop, n in results.choices.items()]

    def axis(field: str, title: str, reverse: bool) -> Chart:
        values = sorted({getattr(stop, field) for stop in stops}, reverse=reverse)
        look = {"grid": True, "labelAngle": 0}
        return {"field": field, "type": "ordinal", "title": title, "scale": {"domain": values}, "axis": look}

    size = {"field": "chosen", "type": "quantitative", "scale": {"rangeMin": 150, "rangeMax": 700}, "legend": None}
    return {
        "width": 520,
        "height": 320,
        "encoding": {"x": axis("top_k", "Top k activities", False), "y": axis("percentile", "Percentile", True)},
        "layer": [
            {
                "data": {"values": moves},
                "mark": {"type": "line", "color": BLUE, "opacity": 0.25, "point": {"color": BLUE, "opacity": 0.25}},
                "encoding": {"detail": {"field": "participant"}, "order": {"field": "move", "type": "quantitative"}},
            },
            {
                "data": {"values": choices},
                "mark": {"type": "circle", "color": BLUE, "opacity": 1},
                "encoding": {"size": size},
            },
            {
                "data": {"values": choices},
                "mark": {"type": "text", "color": "white", "fontWeight": "bold"},
                "encoding": {"text": {"field": "chosen"}},
            },
        ],
    }
