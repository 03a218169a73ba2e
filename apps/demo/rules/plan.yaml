# yaml-language-server: $schema=http://127.0.0.1:3000/jsonvalidation/schema
name: Exempt tenants
type: exact-text
description: Their plan's limit does not apply
---
name: Users by plan
scopes: [invitations]
status: 422
matchers:
  - { id: field-not-in-matcher, jsonPath: $context.request.user.tenant, list: Exempt tenants }
rules:
  - id: table-rule
    when: [{ jsonPath: $context.tenant.plan }]
    then: [{ jsonPath: $context.tenant.users, operator: < }]
    rows:
      - [free, 3]
      - [team, 50]
    otherwise: fail
    code: plan-limit
    message: Your plan has no room for another user
    messages: { de: Ihr Tarif erlaubt keine weiteren Benutzer }
tests:
  - { payload: {}, context: { tenant: { plan: free, users: 3 } }, expect: fail }
  - { payload: {}, context: { tenant: { plan: team, users: 3 } }, expect: pass }
  - payload: {}
    context: { request: { user: { tenant: corner } } }
    lists: { Exempt tenants: [corner] }
    expect: skip
