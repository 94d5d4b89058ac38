"""Makes pytest-timeout's limit hold inside Playwright and inside compiled code."""

import asyncio
import faulthandler
import os
import signal

import greenlet
import pytest

GRACE = 120  # seconds past the limit, after which a test that hears no signal takes its process down
SETTINGS = pytest.StashKey()
TERMINAL = pytest.StashKey()


def pytest_configure(config):
    config.stash[TERMINAL] = os.dup(2)  # while a test runs, its output is captured


def pytest_timeout_set_timer(item, settings):
    item.stash[SETTINGS] = settings
    faulthandler.dump_traceback_later(settings.timeout + GRACE, exit=True, file=item.config.stash[TERMINAL])
    if hasattr(signal, "SIGALRM"):
        test = greenlet.getcurrent()

        def fail(*_):
            faulthandler.dump_traceback(2)
            failure = pytest.fail.Exception(f"The test took more than {settings.timeout:g} seconds.")
            if greenlet.getcurrent() is test:
                raise failure
            # A waiting Playwright call runs its event loop in another greenlet. An exception there would end the
            # loop, and every later call, such as the one that closes the page, would wait for it forever.
            asyncio.get_running_loop().call_soon_threadsafe(test.throw, failure)

        signal.signal(signal.SIGALRM, fail)
        signal.setitimer(signal.ITIMER_REAL, settings.timeout)
    return True


def pytest_timeout_cancel_timer():
    faulthandler.cancel_dump_traceback_later()
    if hasattr(signal, "SIGALRM"):
        signal.setitimer(signal.ITIMER_REAL, 0)
    return True


@pytest.hookimpl(tryfirst=True)
def pytest_runtest_teardown(item):
    """A failure stops the timer, so the clean-up gets one of its own."""
    if SETTINGS in item.stash:
        pytest_timeout_set_timer(item, item.stash[SETTINGS])
