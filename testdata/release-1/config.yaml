# Every key of version 1, each with a value that differs from its default.
version: 1
channels: unordered
limits:
  bound: 3
  max-states: 500
  timeout: 10m
rules:
  bound-reached: error
  deadlock: warning
  dead-message: note
  multiparty-compatibility: off
names:
  participants: {Seller: Shop}
  messages: {PO: Order}
shared-decisions:
  - ["Seller/In stock?", guess]
pairs:
  - collaboration: guess.bpmn
    choreography: purchase.classic
  - collaboration: [order-shop.bpmn]
    choreography: order-choreography.bpmn
    participant: Shop
    relation: subset
  - collaboration: order.bpmn
    choreography: order-choreography.bpmn
    relation: bisimilar
    select: Ordering
silence:
  - {rule: orphan-message, element: tip, reason: Tips are optional}
  - {xpath: "//bpmn:sendTask[@id='thanks']", file: "un*.bpmn", reason: Nobody needs thanks}
