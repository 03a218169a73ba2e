# yaml-language-server: $schema=http://127.0.0.1:3000/jsonvalidation/schema
name: Delivery from tomorrow on
scopes: [order-changes]
status: 422
matchers:
  - { id: cel-matcher, cel: has(body.deliverOn) }
rules:
  - id: field-date-rule
    jsonPath: $.deliverOn
    operator: '>'
    value: today
    timeZone: Europe/Berlin
    message: We deliver tomorrow at the earliest
tests:
  - { payload: { deliverOn: 2027-01-02 }, now: 2027-01-01T22:59:00Z, expect: pass }
  - { payload: { deliverOn: 2027-01-02 }, now: 2027-01-01T23:00:00Z, expect: fail }
