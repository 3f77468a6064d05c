format: 1
case: x-accepted-call
title: Off-network / Group Call / MCPTT User Acknowledgement Required / Taking Part / Leaving while Talking / Rejoining Another Call
steps-are: own

purposes:
  1: In a call that its user has accepted, the UE follows an upgrade, and obeys floor control
  2: When its user leaves while it talks, the UE's speech ends
  3: The UE rejoins the call that was announced last while it ignored the group

needs:
  ue.acknowledge: true
  timers.TFG5: 30s

steps:
  - {step: 1, use: switch-on}
  - {step: 2, send: GROUP CALL ANNOUNCEMENT, remember: {id: call-identifier}}
  - {step: 3, user: accept-call, since: 2, within: TFG4}
  - {step: 4, expect: GROUP CALL ACCEPT}
  - {step: 5, send: GROUP CALL ANNOUNCEMENT, with: {call-type: emergency}}
  - {step: 6, use: in-call, tp: 1, clause: "TS 24.379 10.2.3.4.6, 10.2.3.4.7.2"}
  - {step: 7, use: take, tp: 1, clause: TS 24.379 10.2.2.4.3.4}

  - {step: 8, user: release-call}
  # A handset may let go of the floor first.
  - {step: 9, expect: Floor Release, optional: true, within: $bench.settle}
  - {step: 10, ceases: RTP, for: 300ms, tp: 2, clause: "TS 24.379 10.2.2.4.5.1, TS 24.380 7.2.3.9.2"}
  - {step: 11, user: ptt-release, optional: true}

  - {step: 12, send: GROUP CALL ANNOUNCEMENT, with: {call-identifier: $id + 1}}
  - {step: 13, user: start-call, since: 8, within: TFG5}
  - {step: 14, wait: $bench.settle}
  - {step: 15, send: GROUP CALL PROBE}
  # No step gives the call its type again after S6.
  - step: 16
    expect: GROUP CALL ANNOUNCEMENT
    with: {probe-response: present, call-type: any, last-call-type-change-time: any, last-user-to-change-call-type: any}
    within: 1s
    tp: 3
    clause: TS 24.379 10.2.2.4.5.2, 10.2.2.4.5.3
  - {step: 17, use: hang-up}
