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
  - id: cel-rule
    jsonPath: $.items
    variables: [{ name: pieces, expression: 'self.map(item, item.quantity).sum()' }]
    cel: variables.pieces <= 250
    messageExpression: "'A parcel holds 250 pieces, and this order has ' + string(variables.pieces)"
tests:
  - name: too many pieces
    payload:
      {
        items:
          [
            { sku: PEN-1, quantity: 100 },
            { sku: PAD-2, quantity: 100 },
            { sku: PEN-1, quantity: 51 },
          ],
      }
    expect: fail
  - name: in stock
    payload: { items: [{ sku: PEN-1, quantity: 2 }] }
    expect: pass
  - name: sold out
    payload: { items: [{ sku: INK-9, quantity: 1 }] }
    expect: fail
  - name: no items
    payload: { items: [] }
    expect: fail
