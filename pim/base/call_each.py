"""A child process of `pim.compiling`: `python -m pim.base.call_each module:function ...`.

It prints a line after each call, which also ends it if its parent has gone.
"""

import gc
import pkgutil
import sys

if __name__ == "__main__":
    gc.disable()  # collecting takes a noticeable part of the compiler's time, and this process is short-lived
    for name in sys.argv[1:]:
        pkgutil.resolve_name(name)()
        print(name, flush=True)
