format: 1
case: 7.2.2
title: Off-network / Private Call / On-demand / Automatic Commencement Mode / No Response to Private Call Setup Accept / Private call setup success / With Floor Control / Upgrade to Emergency Call / Cancellation of Emergency on User request / Client Terminated (CT)
source: title and marked test purposes from TS 36.579-2 clause 7.2.2, Release 15
# These steps and their numbers are ours, not those of TS 36.579-2.
steps-are: derived

purposes:
  1: (standard) The UE accepts a call in automatic commencement mode
  2: (standard) With no acknowledgement, the UE sends PRIVATE CALL ACCEPT CFP4 times, TFP4 apart, and then stops
  3: (ours) After PRIVATE CALL ACCEPT ACK the UE is in the call and obeys floor control
  4: (ours) The UE accepts an upgrade to an emergency call and obeys floor control in it
  5: (ours) The UE acknowledges the end of the emergency
  6: (ours) The UE acknowledges the release of the call

steps:
  - {step: 1, use: switch-on}
  - {step: 2, assume: CFP4 > 1}
  - {step: 3, use: find-ue}
  - {step: 4, send: PRIVATE CALL SETUP REQUEST}
  - {step: 5, expect: PRIVATE CALL ACCEPT, tp: 1, clause: TS 24.379 11.2.2.4.3.2}
  - step: 6
    expect: PRIVATE CALL ACCEPT
    after: TFP4
    count: CFP4 - 1
    every: TFP4
    tp: 2
    clause: TS 24.379 11.2.2.4.3.3
  - {step: 7, if-shown: {private_call: [P1, P0]}, tp: 2, clause: TS 24.379 11.2.2.4.3.5}
  - {step: 8, ss: leave}
  - {step: 9, wait: TFP7, show: {private_call: P0}}

  - {step: 10, use: private-terminate, tp: 1}
  # Before any speech, which would do in place of the acknowledgement.
  - {step: 11, ceases: PRIVATE CALL ACCEPT, for: TFP4*CFP4, tp: 3, clause: TS 24.379 11.2.2.4.3.4}
  - {step: 12, if-shown: {private_call: P4}, tp: 3, clause: TS 24.379 11.2.2.4.3.4}
  - {step: 13, use: deny, tp: 3, clause: TS 24.380 7.2.3.2.4}

  - {step: 14, send: PRIVATE CALL SETUP REQUEST, with: {call-type: emergency-private}}
  - {step: 15, expect: PRIVATE CALL ACCEPT, tp: 4, clause: TS 24.379 11.2.3.4.5.6}
  - {step: 16, send: PRIVATE CALL ACCEPT ACK}
  - {step: 17, use: deny, tp: 4}
  - {step: 18, send: PRIVATE EMERGENCY CALL CANCEL}
  - {step: 19, expect: PRIVATE EMERGENCY CALL CANCEL ACK, tp: 5, clause: TS 24.379 11.2.3.4.6.5}
  - {step: 20, use: deny, tp: 5}
  - {step: 21, use: private-release-by-ss, tp: 6}
  - {step: 22, wait: $bench.settle}
  - {step: 23, use: private-has-ended, tp: 6, clause: TS 24.379 11.2.2.4.5.4}
