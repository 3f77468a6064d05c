format: 1
case: 7.2.1
title: Off-network / Private Call / On-demand / Automatic Commencement Mode / No Response to Private Call Setup Request / Private call setup success / With Floor Control / Upgrade to Emergency Call / Cancellation of Emergency on User request / Client Originated (CO)
source: title and marked test purposes from TS 36.579-2 clause 7.2.1, Release 15
# These steps and their numbers are ours, not those of TS 36.579-2.
steps-are: derived

purposes:
  1: (standard) When its user calls in automatic commencement mode, the UE sends PRIVATE CALL SETUP REQUEST
  2: (standard) With no answer, the UE sends the request CFP1 times, TFP1 apart, and then stops
  3: (ours) The UE acknowledges PRIVATE CALL ACCEPT
  4: (ours) The UE grants an idle floor, and obeys floor control
  5: (ours) When its user upgrades the call, the UE asks for an emergency call and obeys floor control in it
  6: (ours) When its user ends the emergency, the UE sends PRIVATE EMERGENCY CALL CANCEL
  7: (ours) When its user leaves, the UE releases the call

needs:
  ue.allow-private-call: true
  ue.allow-automatic-commencement: true
  ue.allow-private-emergency: true

steps:
  - {step: 1, use: switch-on}
  - {step: 2, assume: CFP1 > 1}
  - {step: 3, use: private-request, with: {mode: automatic}, tp: 1}
  - step: 4
    expect: PRIVATE CALL SETUP REQUEST
    with: {commencement-mode: automatic, call-type: private}
    after: TFP1
    count: CFP1 - 1
    every: TFP1
    tp: 2
    clause: TS 24.379 11.2.2.4.2.2
  - {step: 5, use: private-given-up, tp: 2, clause: TS 24.379 11.2.2.4.2.4}
  - {step: 6, wait: TFP7, show: {private_call: P0}}

  - {step: 7, use: private-request, with: {mode: automatic}, tp: 1}
  - {step: 8, use: private-answer, tp: 3}
  - {step: 9, send: Floor Request}
  - {step: 10, use: hands-over, tp: 4, clause: TS 24.380 7.2.3.3.5}
  - {step: 11, use: deny, tp: 4}

  - {step: 12, use: private-upgrade, tp: 5}
  - {step: 13, use: deny, tp: 5}
  - {step: 14, user: downgrade-call}
  - {step: 15, expect: PRIVATE EMERGENCY CALL CANCEL, tp: 6, clause: TS 24.379 11.2.3.4.6.1}
  - {step: 16, send: PRIVATE EMERGENCY CALL CANCEL ACK}
  - {step: 17, use: deny, tp: 6, clause: TS 24.379 11.2.3.4.6.3}
  - {step: 18, use: private-release-by-ue, tp: 7}
  - {step: 19, wait: $bench.settle}
  - {step: 20, use: private-has-ended, tp: 7, clause: TS 24.379 11.2.2.4.5.5}
