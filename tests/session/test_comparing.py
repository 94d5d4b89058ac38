from pim.evaluation.comparison import Miner
from pim.evaluation.rivals import RivalFailed, RivalProcess
from pim.model.tree import leaf
from pim.session.comparing import comparison_of
from pim.session.opening import Logs
from pim.session.workspace import Workspace
from tests.examples import log_of


def compared(log):
    workspace = Workspace()
    workspace.logs = Logs(log, log, log)
    comparison, job = comparison_of(workspace, (Miner.default("imf"),))
    job.wait(None)
    return comparison.snapshot()[0]


def test_a_rivals_model_is_shared_with_other_visitors_but_its_crash_is_not(monkeypatch):
    def crash(*_):
        raise RivalFailed("It crashed.")

    log = log_of({"a": 7, "aa": 13})
    monkeypatch.setattr(RivalProcess, "mine", crash)
    assert compared(log).error == "It crashed."
    monkeypatch.setattr(RivalProcess, "mine", lambda *_: (leaf("a"), 0.1))
    assert compared(log).model == leaf("a")
    monkeypatch.setattr(RivalProcess, "mine", crash)
    assert compared(log).model == leaf("a")
