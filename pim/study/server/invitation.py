"""A page for the projector. The facilitator's own screens name the miners, so the room must not see those."""

from html import escape

import segno


def invitation(title: str, link: str) -> str:
    code = segno.make_qr(link).svg_inline(omitsize=True, title="QR code of the link")
    return f"""<!doctype html>
<html lang="en">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{escape(title)}</title>
<link rel="icon" href="data:,">
<link rel="stylesheet" href="/browser/page.css">
<link rel="stylesheet" href="/browser/steps.css">
<main class="invitation"><h1>{escape(title)}</h1>{code}<a href="{escape(link)}">{escape(link)}</a></main>
"""
