import time
from concurrent.futures import CancelledError

import pytest

from pim.base.errors import InputError
from pim.session.jobs import Job, Jobs


def endless(progress):
    while True:
        progress(0.5)
        time.sleep(0.001)


def test_a_job_reports_progress_and_its_result():
    job = Job(lambda progress: progress(0.25) or "model")
    assert (job.result(), job.fraction, job.done) == ("model", 0.25, True)


def test_what_the_work_raises_reaches_the_caller():
    def refuse(progress):
        raise InputError("No.")

    with pytest.raises(InputError):
        Job(refuse).result()


def test_cancelling_ends_the_work():
    job = Job(endless)
    assert not job.wait(0.01)
    job.cancel()
    with pytest.raises(CancelledError):
        job.result()


def test_the_same_key_finds_the_job_and_another_cancels_it():
    jobs = Jobs()
    first = jobs.run("refining", 99.5, endless)
    assert jobs.run("refining", 99.5, endless) is first
    assert jobs.run("refining", 80, lambda _: "other").result() == "other"
    assert first.wait(60)


def test_jobs_end_when_their_visitor_is_gone():
    jobs = Jobs()
    job = jobs.run("sweep", None, endless)
    del jobs
    assert job.wait(60)
