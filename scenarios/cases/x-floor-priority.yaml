format: 1
case: x-floor-priority
title: Off-network / Floor Control / Pre-emption by Priority
steps-are: own

purposes:
  1: The UE keeps the floor against a request of its own priority
  2: The UE keeps the floor against a request that is higher only beyond the number of priority levels
  3: The UE's request carries its user's priority

needs:
  ue.floor-priority: 4
  group.priority-levels: 4

steps:
  - {step: 1, use: switch-on}
  - {step: 2, use: originate, with: {type: basic}}
  - {step: 3, send: Floor Request, with: {floor-priority: 4}}
  - {step: 4, expect: Floor Deny, with: {reject-cause: 1}, tp: 1, clause: TS 24.380 7.2.1.2}
  - {step: 5, send: Floor Request, with: {floor-priority: 255}}
  - {step: 6, expect: Floor Deny, with: {reject-cause: 1}, tp: 2, clause: TS 24.380 7.2.1.2}
  - {step: 7, use: let-go}
  - {step: 8, use: ss-talks}
  - {step: 9, user: ptt-press}
  - {step: 10, expect: Floor Request, with: {floor-priority: 4}, tp: 3, clause: TS 24.380 7.2.3.4.2}
  - {step: 11, send: Floor Deny}
  - {step: 12, user: ptt-release}
  - {step: 13, use: hang-up}
