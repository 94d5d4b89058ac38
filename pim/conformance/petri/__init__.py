"""Conformance for any model, by a search of its state space.

It is slower than the tree aligner, but takes repeated labels, unstructured BPMN and Petri nets.
"""
