"""The kinds of element in a BPMN process."""

from pim.model.graph import Kind

SUBPROCESSES = ("subProcess", "transaction", "adHocSubProcess")
TASKS = (
    *("task", "userTask", "manualTask", "serviceTask", "scriptTask", "businessRuleTask", "sendTask", "receiveTask"),
    *("callActivity", *SUBPROCESSES),
)
GATEWAYS = {
    "exclusiveGateway": Kind.XOR,
    "eventBasedGateway": Kind.XOR,
    "parallelGateway": Kind.AND,
    "inclusiveGateway": Kind.OR,
    "complexGateway": Kind.OR,
}
EVENTS = {
    "startEvent": Kind.START,
    "endEvent": Kind.END,
    "intermediateCatchEvent": Kind.EVENT,
    "intermediateThrowEvent": Kind.EVENT,
    "boundaryEvent": Kind.EVENT,
}
NODES = (*TASKS, *GATEWAYS, *EVENTS)
