# yaml-language-server: $schema=http://127.0.0.1:3000/jsonvalidation/schema
name: Throwaway mail
type: domain
file: throwaway-mail.txt
---
name: No throwaway addresses
scopes: [invitations]
status: 422
rules:
  - { id: field-type-rule, jsonPath: $.email, type: string }
  - id: field-not-in-rule
    jsonPath: $.email
    list: Throwaway mail
    message: Please use a permanent address
tests:
  - { payload: { email: a@example.com }, expect: pass }
  - { payload: { email: a@mx.Spam.example }, expect: fail }
