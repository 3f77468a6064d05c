format: 1
case: 7.1.4
title: Off-network / Group Call / MCPTT User Acknowledgement Required / With Confirm Indication / MCPTT User Reject / MCPTT User Accept / Client Terminated (CT)
source: title and marked test purposes from TS 36.579-2 clause 7.1.4, Release 15
# These steps and their numbers are ours, not those of TS 36.579-2.
steps-are: derived

purposes:
  1: (standard) When its user accepts an announced call, the UE sends GROUP CALL ACCEPT
  2: (ours) The UE does not accept before its user does
  3: (ours) The UE stays out of a call that its user rejects

needs:
  ue.acknowledge: true

steps:
  - {step: 1, use: switch-on}
  - {step: 2, send: GROUP CALL ANNOUNCEMENT}
  - {step: 3, absent: GROUP CALL ACCEPT, for: 1s, tp: 2, clause: TS 24.379 10.2.2.4.3.3}
  - {step: 4, ss: leave}
  - {step: 5, user: reject-call, since: 2, within: TFG4}
  - {step: 6, wait: $bench.settle}
  - {step: 7, send: GROUP CALL PROBE}
  - step: 8
    absent: [GROUP CALL ACCEPT, GROUP CALL ANNOUNCEMENT]
    since: 2
    for: 1s
    tp: 3
    clause: TS 24.379 10.2.2.4.3.7
  - {step: 9, wait: TFG5, show: {call: S1}}

  - {step: 10, send: GROUP CALL ANNOUNCEMENT}
  - {step: 11, if-shown: {call: [S5, S4]}, lasts: TFG4, tp: 2, clause: TS 24.379 10.2.2.4.3.3}
  - {step: 12, user: accept-call, since: 10, within: TFG4}
  - {step: 13, expect: GROUP CALL ACCEPT, tp: 1, clause: TS 24.379 10.2.2.4.3.4}
  - {step: 14, use: in-call, tp: 1, clause: "TS 24.379 10.2.3.4.4, 10.2.3.4.6"}
  - {step: 15, use: hang-up}
