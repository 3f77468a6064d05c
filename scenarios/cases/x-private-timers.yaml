format: 1
case: x-private-timers
title: Off-network / Private Call / Wait for a Manual Answer / Hang Time
steps-are: own

purposes:
  1: The caller waits for a manual answer, from Release 17 on for TFP9 and not TFP2
  2: The floor control of a private call outlasts the hang time of the group

needs:
  ue.allow-private-call: true
  ue.allow-automatic-commencement: true
  ue.allow-manual-commencement: true
  ue.private-hang-time: 600s
  timers.TFP2: 1s
  timers.TFP9: 5s
  timers.T203: 1s
  timers.T230: 1500ms

blocks:
  answers-late:
    - {send: PRIVATE CALL RINGING}
    - {wait: TFP1*CFP1 + TFP2}
    - {use: private-answer}
    - {use: private-release-by-ss}

steps:
  - {step: 1, use: switch-on}
  - {step: 2, use: private-request, with: {mode: manual}, tp: 1}
  - {step: 3, from-release: 17, use: answers-late, tp: 1, clause: TS 24.379 11.2.2.4.2.5}

  - {step: 4, use: private-request, with: {mode: automatic}}
  - {step: 5, use: private-answer}
  - {step: 6, wait: T230}
  - {step: 7, send: Floor Request}
  - {step: 8, use: hands-over, tp: 2, clause: "TS 24.380 11.1.2, 7.2.3.3.5"}
  - {step: 9, use: private-release-by-ss}
