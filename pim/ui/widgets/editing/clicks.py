"""Clicks that come too late. The browser drops the second click of a double click; `tab.js` does that."""

from collections.abc import Callable

from pim.ui.widgets.visitor import current


def while_current(action: Callable[[], None]) -> Callable[[], None]:
    """Return a callback that does nothing once the view has changed since its button was drawn.

    Use it only for buttons that are drawn again with each change, as all of the Explore page's stage are.
    """
    drawn = current().view
    return lambda: action() if current().view == drawn else None
