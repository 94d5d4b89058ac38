"""A replay as one HTML file: the viewer with its picture and its run, and nothing to fetch."""

import json
from pathlib import Path
from typing import Any

from pim.base.xml.text import escape
from pim.ui.widgets.components import bundle

_FOLDER = Path(__file__).parent
_PAGE_STYLE = """
body { --st-border-color: #dce2ec; --st-primary-color: #1f5fbf; --st-font: system-ui, sans-serif; margin: 0; }
main { display: flex; flex-direction: column; box-sizing: border-box; height: 100dvh; padding: 10px 16px 16px; }
header { margin-bottom: 8px; color: #44536b; font: 14px var(--st-font); }
h1 { display: inline; margin-right: 12px; color: #1b2638; font-size: 18px; }
.viewer { flex: 1; }
"""


def to_html(title: str, caption: str, picture: str, run: dict[str, Any]) -> bytes:
    data = {
        "svg": picture,
        "subject": title,
        "highlight": [],
        "focus": [],
        "provisional": False,
        "clickable": False,
        "smallest_label": 0,
        "replay": {"key": "file", "run": run},
    }
    inert = json.dumps(data).replace("<", "\\u003c")  # so that no name can end the element
    return f"""<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{escape(title)} · Replay</title>
<style>{(_FOLDER / "viewer.css").read_text("utf-8")}{_PAGE_STYLE}</style>
</head>
<body>
<main>
<header><h1>{escape(title)}</h1> {escape(caption)}</header>
{(_FOLDER / "viewer.html").read_text("utf-8")}
</main>
<script id="data" type="application/json">{inert}</script>
<script type="module">{bundle(_FOLDER / "offline.js")}</script>
</body>
</html>
""".encode()
