format: 1
case: 7.2.5
title: Off-network / Private Call / On-demand / Manual Commencement Mode / Call Released before establishment completion / User does not answer to Ringing / User Rejects call request / Call establishment successful / Client Terminated (CT)
source: title and marked test purposes from TS 36.579-2 clause 7.2.5, Release 15
# These steps and their numbers are ours, not those of TS 36.579-2.
steps-are: derived

purposes:
  1: (standard) On a call in manual commencement mode, the UE sends PRIVATE CALL RINGING and tells its user
  2: (standard) When the caller releases the ringing call, the UE acknowledges that and gives the call up
  3: (standard; outcome ours) When its user does not answer within TFP2, the UE rejects the call
  4: (ours) When its user rejects the call, the UE sends PRIVATE CALL REJECT
  5: (ours) When its user accepts the call, the UE sends PRIVATE CALL ACCEPT and obeys floor control
  6: (ours) The UE acknowledges the release of the call

steps:
  - {step: 1, use: switch-on}
  - {step: 2, use: find-ue}
  - {step: 3, use: private-ring, tp: 1}
  - {step: 4, check: {private_call: P5}, lasts: TFP2*0.9, tp: 1, clause: TS 24.379 11.2.2.4.4.1}
  - {step: 5, send: PRIVATE CALL RELEASE}
  - {step: 6, expect: PRIVATE CALL RELEASE ACK, tp: 2, clause: TS 24.379 11.2.2.4.4.8}
  - step: 7
    absent: [PRIVATE CALL REJECT, PRIVATE CALL ACCEPT]
    since: 3
    for: TFP2
    tp: 2
    clause: TS 24.379 11.2.2.4.4.8

  - {step: 8, use: private-ring, tp: 1}
  - {step: 9, expect: PRIVATE CALL REJECT, with: {reason: failed}, after: TFP2, tp: 3, clause: TS 24.379 11.2.2.4.4.2}
  - {step: 10, wait: TFP7, show: {private_call: P0}}

  - {step: 11, use: private-ring, tp: 1}
  - {step: 12, user: reject-call, since: 11, within: TFP2*0.9}
  - {step: 13, use: private-rejects, with: {reason: reject}, tp: 4, clause: TS 24.379 11.2.2.4.4.7}
  - {step: 14, wait: TFP7, show: {private_call: P0}}

  - {step: 15, use: private-ring, tp: 1}
  - {step: 16, user: accept-call, since: 15, within: TFP2}
  - {step: 17, expect: PRIVATE CALL ACCEPT, tp: 5, clause: TS 24.379 11.2.2.4.4.3}
  - {step: 18, send: PRIVATE CALL ACCEPT ACK}
  - {step: 19, use: deny, tp: 5, clause: TS 24.379 11.2.2.4.4.5}
  - {step: 20, use: private-release-by-ss, tp: 6}
  - {step: 21, wait: $bench.settle}
  - {step: 22, use: private-has-ended, tp: 6, clause: TS 24.379 11.2.2.4.5.4}
