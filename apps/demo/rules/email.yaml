# yaml-language-server: $schema=http://127.0.0.1:3000/jsonvalidation/schema
name: One user for each address
scopes: [invitations]
status: 409
rules:
  - id: cel-rule
    jsonPath: $.email
    cel: context.emailTaken == false
    message: '{value} is taken'
    messages: { de: '{value} ist schon vergeben' }
tests:
  - { payload: { email: a@example.com }, context: { emailTaken: false }, expect: pass }
  - { payload: { email: a@example.com }, context: { emailTaken: true }, expect: fail }
