# yaml-language-server: $schema=http://127.0.0.1:3000/jsonvalidation/schema
name: Page size
scopes: [pages]
status: 400
rules:
  - id: field-range-rule
    jsonPath: $context.request.query.limit
    min: 1
    max: 100
    message: A page holds {min} to {max} orders
    messages: { de: 'Eine Seite fasst {min} bis {max} Bestellungen' }
tests:
  - { payload: {}, context: { request: { query: { limit: 100 } } }, expect: pass }
  - { payload: {}, context: { request: { query: { limit: 101 } } }, expect: fail }
