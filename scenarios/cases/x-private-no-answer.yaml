format: 1
case: x-private-no-answer
title: Off-network / Private Call / Unanswered Request, Upgrade and Release
steps-are: own

purposes:
  1: When TFP9 runs out, the UE gives up a call that rings
  2: With no answer, the UE sends its upgrade CFP1 times, and then takes the call as ended
  3: With no answer, the UE sends PRIVATE CALL RELEASE CFP3 times, and then takes the call as ended

needs:
  ue.allow-private-call: true
  ue.allow-automatic-commencement: true
  ue.allow-manual-commencement: true
  ue.allow-private-emergency: true

steps:
  - {step: 1, use: switch-on}
  - {step: 2, use: private-request, with: {mode: manual}}
  - {step: 3, send: PRIVATE CALL RINGING}
  - {step: 4, wait: TFP1*CFP1 + TFP9}
  - {step: 5, use: private-given-up, tp: 1, clause: TS 24.379 11.2.2.4.2.6}

  - {step: 6, use: private-request, with: {mode: automatic}}
  - {step: 7, use: private-answer}
  - {step: 8, user: upgrade-call, with: {type: emergency}}
  - step: 9
    expect: PRIVATE CALL SETUP REQUEST
    with: {call-type: emergency-private}
    count: CFP1
    every: TFP1
    tp: 2
    clause: TS 24.379 11.2.3.4.5.2
  - {step: 10, use: private-forgotten, tp: 2, clause: "TS 24.379 11.2.2.4.5.8, 11.2.3.4.5.5"}

  - {step: 11, use: private-request, with: {mode: automatic}}
  - {step: 12, use: private-answer}
  - {step: 13, user: release-call}
  - {step: 14, expect: PRIVATE CALL RELEASE, count: CFP3, every: TFP3, tp: 3, clause: TS 24.379 11.2.2.4.5.2}
  - {step: 15, use: private-has-ended, tp: 3, clause: TS 24.379 11.2.2.4.5.3}
