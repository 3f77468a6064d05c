format: 1
case: x-pre-emption
title: Off-network / Floor Control / Pre-emption by Call Type
steps-are: own

purposes:
  1: The UE gives way to an imminent peril or emergency request of a lower floor priority
  2: In an emergency call the UE refuses a normal request of the highest floor priority
  3: In an emergency call the UE refuses an emergency request too, whatever its floor priority

needs:
  ue.floor-priority: 1

steps:
  - {step: 1, use: switch-on}
  - {step: 2, use: originate, with: {type: basic}}
  - {step: 2a, send: Floor Request, with: {floor-priority: 0, floor-indicator: "0000100000000000"}}
  - {step: 2b, use: hands-over, tp: 1, clause: "TS 24.380 7.2.1.2, 7.2.3.5.7"}
  - {step: 2c, user: ptt-release}
  - {step: 2d, use: ss-lets-go}
  - {step: 2e, use: take}
  - {step: 3, send: Floor Request, with: {floor-priority: 0, floor-indicator: "0001000000000000"}}
  - {step: 4, use: hands-over, tp: 1, clause: "TS 24.380 7.2.1.2, 7.2.3.5.7"}
  - {step: 5, user: ptt-release}
  - {step: 6, send: GROUP CALL ANNOUNCEMENT, with: {call-type: emergency}}
  - {step: 7, use: ss-lets-go}
  - {step: 8, use: take}
  - {step: 9, send: Floor Request, with: {floor-priority: 255, floor-indicator: "1000000000000000"}}
  - {step: 10, expect: Floor Deny, with: {reject-cause: 1}, tp: 2, clause: TS 24.380 7.2.1.2}
  - {step: 10a, send: Floor Request, with: {floor-priority: 255, floor-indicator: "0001000000000000"}}
  - {step: 10b, expect: Floor Deny, with: {reject-cause: 1}, tp: 3, clause: TS 24.380 7.2.1.2}
  - {step: 11, use: let-go, tp: 2}
  - {step: 12, use: hang-up}
