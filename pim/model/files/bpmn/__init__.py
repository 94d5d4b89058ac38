"""BPMN 2.0 as modelling tools write it. Data, annotations and messages between pools say nothing on order."""
