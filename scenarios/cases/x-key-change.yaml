format: 1
case: x-key-change
title: Off-network / Protected Group Call / Change of the Group Key
steps-are: own

purposes:
  1: The UE finds the key of each packet by its MKI, when another member changes to a new key within a call

needs:
  group.protect-floor: true
  group.other-gmks: "0x0A11CE02:202122232425262728292a2b2c2d2e2f:303132333435363738393a3b3c3d3e3f"

# A test key, for a device that has none declared.
prefers:
  group.gmk: 000102030405060708090a0b0c0d0e0f
  group.gmk-id: 0x0A11CE01
  group.gmk-rand: 101112131415161718191a1b1c1d1e1f

steps:
  - {step: 1, use: switch-on}
  - {step: 2, use: originate, with: {type: basic}}
  - {step: 3, send: Floor Request}
  - {step: 4, expect: Floor Deny, tp: 1, clause: TS 24.380 13.3.3}
  - {step: 4a, wait: 300ms}
  - {step: 5, ss: change-key}
  - {step: 6, send: Floor Request}
  - {step: 7, expect: Floor Deny, tp: 1, clause: TS 24.380 13.3.3}
  - {step: 8, use: let-go}
  - {step: 9, use: hang-up}
