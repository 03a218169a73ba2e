# yaml-language-server: $schema=http://127.0.0.1:3000/jsonvalidation/schema
name: Only the owner or an admin
scopes: [own-order]
rules:
  - id: any-of-rule
    message: This is not your order
    messages: { de: Das ist nicht Ihre Bestellung }
    rules:
      - { id: field-equals-rule, jsonPath: $context.request.user.role, value: admin }
      - id: field-equals-rule
        jsonPath: $context.request.user.id
        valuePath: $context.order.owner
tests:
  - {
      payload: {},
      context: { order: { owner: ada }, request: { user: { id: ada } } },
      expect: pass,
    }
  - {
      payload: {},
      context: { order: { owner: ada }, request: { user: { id: ben } } },
      expect: fail,
    }
  - { name: a guest, payload: {}, context: { order: {} }, expect: fail }
