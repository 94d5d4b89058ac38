"""Workspaces as the pages drive them, without the pages."""

from dataclasses import replace

from pim.session import links, notes
from pim.session.scene import current_scene
from pim.session.workspace import Workspace
from tests.ui.screen import csv_of


def read(workspace):
    if workspace.attempt and not workspace.attempt.error:
        workspace.finish_reading()
    return workspace


def follow(link):
    """Return a new visitor who has opened the link, and what they were told about it."""
    workspace = Workspace()
    complaints = workspace.follow(link)
    return read(workspace), complaints


def opened(link):
    workspace, complaints = follow(link)
    assert complaints == []
    return workspace


def upload(workspace, name, traces):
    workspace.upload(name, traces if isinstance(traces, bytes) else csv_of(traces))
    return read(workspace)


def with_log(traces, name="log.csv", **view):
    return change(upload(Workspace(), name, traces), **view)


def change(workspace, **view):
    workspace.show(replace(workspace.view, **view))
    return read(workspace)


def reload(workspace):
    """Return the next session of the same tab, and what it was told."""
    public, private = links.public_and_private(workspace.link)
    later = Workspace()
    notes.recall(later, notes.write(workspace))
    complaints = later.follow(links.completed(public, private))
    return read(later), complaints


def finished_scene(workspace):
    while (scene := current_scene(workspace)).awaited:
        scene.awaited.wait()
    return scene
