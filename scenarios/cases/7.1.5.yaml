format: 1
case: 7.1.5
title: Off-network / Group Call / MCPTT User Acknowledgement Required / Without Confirm Indication / MCPTT User Reject / MCPTT User Accept / Client Terminated (CT)
source: title and marked test purposes from TS 36.579-2 clause 7.1.5, Release 15
# These steps and their numbers are ours, not those of TS 36.579-2.
steps-are: derived

purposes:
  1: (standard) In a call that its user has accepted, the UE asks for the floor and obeys floor control
  2: (ours) The UE stays out of a call that its user rejects
  3: (ours) Without Confirm mode indication the UE sends no GROUP CALL ACCEPT

needs:
  ue.acknowledge: true

steps:
  - {step: 1, use: switch-on}
  - {step: 2, send: GROUP CALL ANNOUNCEMENT, with: {confirm-mode-indication: absent}}
  - {step: 3, ss: leave}
  - {step: 4, user: reject-call, since: 2, within: TFG4}
  - {step: 5, wait: $bench.settle}
  - {step: 6, use: not-in-call, tp: 2, clause: TS 24.379 10.2.2.4.3.7}
  - {step: 7, wait: TFG5, show: {call: S1}}

  - {step: 8, send: GROUP CALL ANNOUNCEMENT, with: {confirm-mode-indication: absent}}
  - {step: 9, user: accept-call, since: 8, within: TFG4}
  - {step: 10, absent: GROUP CALL ACCEPT, since: 2, for: 1s, tp: 3, clause: TS 24.379 10.2.2.4.3.5}
  - {step: 11, use: deny, tp: 1}
  - {step: 12, use: hang-up}
