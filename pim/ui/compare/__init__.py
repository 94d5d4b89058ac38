"""The Trade-off and Compare pages, and the suggestions that the Explore page offers."""

from pathlib import Path

STYLE = f"<style>{Path(__file__).with_name('compare.css').read_text('utf-8')}</style>"
