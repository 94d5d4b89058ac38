import random
from xml.etree import ElementTree

from pim.drawing.chevrons import trace_picture
from pim.drawing.labels import shortened


def test_a_shortened_label_keeps_what_tells_it_apart():
    names = ["Pay", "Permit approved by the director", "Permit approved by the clerk", "Reject the request for good"]
    labels = shortened(names, lambda label: len(label) <= 20)
    assert list(labels.values()) == ["Pay", "Permit … director", "Permit … clerk", "Reject the request …"]


def test_shortened_labels_are_distinct_whatever_the_names():
    rng = random.Random(0)
    for _ in range(200):
        names = {"".join(rng.choices(["a", "bb ", "C_", " ", "語"], k=rng.randint(0, 40))) for _ in range(12)}
        labels = shortened(names, lambda label: len(label) <= 16)
        assert len(set(labels.values())) == len(names)
        assert all(label == name or (len(name) > 16 and len(label) <= 21) for name, label in labels.items())


def test_chevrons_of_different_activities_read_differently():
    roles = "SUPERVISOR", "DIRECTOR"
    names = [f"Travel permit request FINAL_APPROVED by the responsible {role} of the department" for role in roles]
    chevrons = ElementTree.fromstring(trace_picture(names, dict.fromkeys(names, "#fff")))
    for chevron, role in zip(chevrons, roles, strict=True):
        lines = [text.text for text in chevron.iter("text")]
        assert len(lines) == 2 and lines[0].startswith("Travel") and role in lines[1]
