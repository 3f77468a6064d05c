format: 1
case: 7.1.13
title: Off-network / Group Call / Broadcast Group Call / MCPTT User Ack Required / MCPTT User Reject / MCPTT User Accept / MCPTT User Releases Call / Client Terminated (CT)
source: title and marked test purposes from TS 36.579-2 clause 7.1.13, Release 15
# These steps and their numbers are ours, not those of TS 36.579-2.
steps-are: derived

purposes:
  1: (standard) The UE asks its user about a new broadcast call
  2: (standard) The UE ignores the repeats of a broadcast call that its user has rejected
  3: (ours) The UE joins a broadcast call that its user accepts
  4: (ours) The UE ignores the repeats of a broadcast call that its user has left

needs:
  ue.acknowledge: true

blocks:
  ignores-repeat:
    - {wait: $bench.settle}
    - {wait: TFB2, text: SS repeats its GROUP CALL BROADCAST}
    - {wait: $bench.display-time}
    # A display cannot tell B4 from B1, but from B1 the repeat would have led to B3.
    - {check: {broadcast: [B4, B1]}, within: 0s, clause: TS 24.379 10.3.2.4.10}
    - {send: GROUP CALL BROADCAST END}

steps:
  - {step: 1, use: switch-on}
  # A listener sends nothing, so all verdicts come from the display.
  - {step: 2, send: GROUP CALL BROADCAST}
  - {step: 3, check: {broadcast: B3}, lasts: TFB3, tp: 1, clause: TS 24.379 10.3.2.4.2}
  - {step: 4, user: reject-call, since: 2, within: TFB3}
  - {step: 5, use: ignores-repeat, tp: 2, clause: TS 24.379 10.3.2.4.4}

  - {step: 6, send: GROUP CALL BROADCAST}
  - {step: 7, check: {broadcast: B3}, lasts: TFB3, tp: 1, clause: TS 24.379 10.3.2.4.2}
  - {step: 8, user: accept-call, since: 6, within: TFB3}
  - {step: 9, send: Floor Granted, text: SS grants the floor to itself}
  - {step: 10, check: {broadcast: B2}, tp: 3, clause: TS 24.379 10.3.2.4.3}
  - {step: 11, user: release-call}
  - {step: 11a, absent: GROUP CALL BROADCAST END, for: 300ms, tp: 4, clause: TS 24.379 10.3.2.4.6}
  - {step: 12, use: ignores-repeat, tp: 4, clause: TS 24.379 10.3.2.4.6}
