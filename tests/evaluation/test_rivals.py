import pickle
import subprocess
import sys
from concurrent.futures import CancelledError

import psutil
import pytest

from pim.base.errors import InputError
from pim.evaluation.rivals import RIVALS, RivalFailed, RivalProcess
from tests.examples import log_of, tree_of

VARIANTS = log_of({"abcd": 30, "acbd": 30, "ad": 1}).variants


def workers(parent=None):
    found = (parent or psutil.Process()).children()
    return [child for child in found if child.status() == "zombie" or "pim.evaluation.rivals.worker" in child.cmdline()]


def test_one_child_serves_both_miners_with_their_parameters():
    with RivalProcess() as process:
        assert process.mine(VARIANTS, "imf")[0] == tree_of("→(a,∧(b,c),d)")
        assert process.mine(VARIANTS, "imf", 0)[0] == tree_of("→(a,×(∧(b,c),τ),d)")
        graph, seconds = process.mine(log_of({"abcd": 30, "acbd": 30}).variants, "split_miner")
        assert graph.tree == tree_of("→(a,∧(b,c),d)") and seconds > 0
        with pytest.raises(RivalFailed, match="Split Miner failed on this log: pm4py raised ValueError"):
            process.mine(log_of([""]).variants, "split_miner")
        assert len(workers()) == 1
    assert not workers()


@pytest.mark.slow
def test_the_time_limit_ends_the_child_and_the_next_run_gets_a_new_one():
    with RivalProcess() as process:
        with pytest.raises(RivalFailed, match="IMf did not finish within the time limit"):
            process.mine(VARIANTS, "imf", time_limit=1e-9)
        assert not workers()
        assert process.mine(VARIANTS, "imf")[0].activities == set("abcd")


def test_cancelling_ends_the_child():
    def cancel(_):
        assert workers()
        raise CancelledError

    with pytest.raises(CancelledError):
        RivalProcess(cancel).mine(VARIANTS, "imf")
    assert not workers()


def test_a_child_that_dies_is_reported():
    with pytest.raises(RivalFailed, match="stopped without a result"):
        RivalProcess(lambda _: [child.kill() for child in workers()]).mine(VARIANTS, "imf")


def test_the_child_ends_when_its_parent_is_killed():
    script = (
        "from pim.log.variants import Variants; from pim.evaluation.rivals import RivalProcess;"
        "RivalProcess(lambda _: input('started\\n')).mine(Variants.from_traces({('a',): 1}), 'imf')"
    )
    with subprocess.Popen([sys.executable, "-c", script], stdin=subprocess.PIPE, stdout=subprocess.PIPE) as parent:
        parent.stdout.readline()
        [child] = psutil.Process(parent.pid).children()
        parent.kill()
    for _ in range(600):
        if not psutil.wait_procs([child], 0.1)[1] or child.status() == "zombie":  # not every init reaps
            return
    pytest.fail("the child outlived its parent")


def test_a_parameter_out_of_range_is_refused():
    with pytest.raises(InputError, match="noise threshold of IMf must be a number from 0 to 1"):
        RivalProcess().mine(VARIANTS, "imf", 20)


def test_the_child_loads_no_library_once_a_thread_reads_its_input():
    """On Windows, that would be a deadlock."""
    script = """if True:
        import sys, threading
        from pim.evaluation.rivals import worker

        def report(event, arguments):
            if event == "import" and threading.active_count() > 1:
                print("imported late:", arguments[0], file=sys.stderr, flush=True)

        sys.addaudithook(report)
        worker.main()
    """
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    with subprocess.Popen([sys.executable, "-c", script], **pipes) as child:
        assert pickle.load(child.stdout) == "ready"
        for rival in RIVALS:
            child.stdin.write(pickle.dumps((rival, 0.2, [(tuple("abcbcd"), 3), (tuple("acbd"), 2), (tuple("ae"), 1)])))
            child.stdin.flush()
            assert not isinstance(pickle.load(child.stdout), str)
        assert b"imported late" not in child.communicate()[1]
