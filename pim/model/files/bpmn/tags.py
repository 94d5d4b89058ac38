"""The kinds of element in a BPMN process."""

from pim.model.graph import NodeKind

SUBPROCESSES = ("subProcess", "transaction", "adHocSubProcess")
TASKS = (
    *("task", "userTask", "manualTask", "serviceTask", "scriptTask", "businessRuleTask", "sendTask", "receiveTask"),
    *("callActivity", *SUBPROCESSES),
)
GATEWAYS = {
    "exclusiveGateway": NodeKind.XOR,
    "eventBasedGateway": NodeKind.XOR,
    "parallelGateway": NodeKind.AND,
    "inclusiveGateway": NodeKind.OR,
    "complexGateway": NodeKind.OR,
}
EVENTS = {
    "startEvent": NodeKind.START,
    "endEvent": NodeKind.END,
    "intermediateCatchEvent": NodeKind.EVENT,
    "intermediateThrowEvent": NodeKind.EVENT,
    "boundaryEvent": NodeKind.EVENT,
}
NODES = (*TASKS, *GATEWAYS, *EVENTS)
