# yaml-language-server: $schema=http://127.0.0.1:3000/jsonvalidation/schema
name: Users by plan
scopes: [invitations]
status: 422
rules:
  - id: cel-rule
    cel: "context.tenant.users < {'free': 3, 'team': 50}[context.tenant.plan]"
    code: plan-limit
    message: Your plan has no room for another user
    messages: { de: Ihr Tarif erlaubt keine weiteren Benutzer }
tests:
  - { payload: {}, context: { tenant: { plan: free, users: 3 } }, expect: fail }
  - { payload: {}, context: { tenant: { plan: team, users: 3 } }, expect: pass }
