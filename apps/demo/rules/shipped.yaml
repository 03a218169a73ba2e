# yaml-language-server: $schema=http://127.0.0.1:3000/jsonvalidation/schema
name: A shipped order keeps its address
scopes: [order-changes]
status: 409
matchers:
  - { id: cel-matcher, cel: has(body.address) }
rules:
  - id: field-not-equals-rule
    jsonPath: $context.order.state
    value: shipped
    message: This order is already on its way
    messages: { de: Diese Bestellung ist schon unterwegs }
tests:
  - { payload: { address: 2 High Street }, context: { order: { state: shipped } }, expect: fail }
  - { payload: { note: Ring twice }, expect: skip }
