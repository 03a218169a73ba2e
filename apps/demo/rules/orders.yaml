# yaml-language-server: $schema=http://127.0.0.1:3000/jsonvalidation/schema
name: Orders
description: An order lists items that are in stock
scopes: [orders]
rules:
  - { id: field-length-rule, jsonPath: $.items, min: 1, max: 100 }
  - id: each-rule
    jsonPath: $.items
    rules:
      - { id: field-type-rule, jsonPath: '@.quantity', type: integer }
      - { id: field-range-rule, jsonPath: '@.quantity', min: 1, max: 100 }
      - { id: in-stock-rule, jsonPath: '@.sku' }
tests:
  - name: in stock
    payload: { items: [{ sku: PEN-1, quantity: 2 }] }
    expect: pass
  - name: sold out
    payload: { items: [{ sku: INK-9, quantity: 1 }] }
    expect: fail
  - name: no items
    payload: { items: [] }
    expect: fail
