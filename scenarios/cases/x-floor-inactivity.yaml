format: 1
case: x-floor-inactivity
title: Off-network / Floor Control / Inactivity
steps-are: own

purposes:
  1: After T230 has run out, the UE still asks for the floor and takes it
  2: After T230 has run out, the UE still follows another talker

needs:
  ue.acknowledge: false
  timers.T230: 1s

blocks:
  follows:
    - {ss: talk}
    - {check: {floor: "O: has no permission"}, clause: TS 24.380 7.2.3.2}
    - {use: ss-lets-go}
    - {wait: T230}

steps:
  - {step: 1, use: switch-on}
  # Whether a UE may end the call when T230 runs out is unconfirmed. Here it must not.
  - {step: 2, use: terminate, with: {type: basic}}
  - {step: 3, wait: T230, show: {floor: Start-stop}}
  - {step: 4, use: take, tp: 1}
  - {step: 5, use: let-go, tp: 1}
  - {step: 6, wait: T230}
  - {step: 7, send: Floor Taken}
  - {step: 8, use: follows, tp: 2}
  - {step: 9, send: Floor Granted}
  - {step: 10, use: follows, tp: 2}
  - {step: 11, use: follows, tp: 2}
  - {step: 12, use: hang-up}
