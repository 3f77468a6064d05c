format: 1
case: x-announcements
title: Off-network / Group Call / Periodic Announcements / Leave and Rejoin
steps-are: own

purposes:
  1: When TFG2 runs out, the UE announces the call
  2: While another member announces the call, the UE does not
  3: The UE ignores the announcements of a call that its user has left
  4: When its user calls again in S6, the UE rejoins the call without a probe

needs:
  ue.acknowledge: false

steps:
  - {step: 1, use: switch-on}
  - {step: 2, use: terminate, with: {type: basic}}
  - {step: 3, ss: quiet}
  - step: 4
    expect: GROUP CALL ANNOUNCEMENT
    with: {confirm-mode-indication: absent, probe-response: absent}
    since: 2
    not-before: $group.refresh-interval*2/3
    within: $group.refresh-interval*4/3
    tp: 1
    clause: TS 24.379 10.2.2.4.4.1, 10.2.2.4.1.1.1
  - {step: 5, absent: GROUP CALL ANNOUNCEMENT, for: 0s, until: 6, tp: 2, clause: TS 24.379 10.2.2.4.4.2}
  - {step: 6, send: GROUP CALL ANNOUNCEMENT, count: 8, every: $group.refresh-interval/5, text: "SS announces too often on purpose, so that TFG2 never runs out"}

  - {step: 7, user: release-call}
  - {step: 8, wait: $bench.settle}
  - {step: 9, send: GROUP CALL ANNOUNCEMENT, with: {confirm-mode-indication: present}}
  - {step: 10, send: GROUP CALL PROBE}
  - {step: 11, absent: [GROUP CALL ACCEPT, GROUP CALL ANNOUNCEMENT], for: 500ms, tp: 3, clause: TS 24.379 10.2.2.4.5.2}
  - {step: 12, send: GROUP CALL ANNOUNCEMENT}
  - {step: 13, user: start-call, since: 12, within: TFG5}
  - {step: 14, absent: [GROUP CALL PROBE, Floor Granted], for: 500ms, tp: 4, clause: TS 24.379 10.2.2.4.5.3}
  - {step: 15, send: GROUP CALL PROBE}
  # No step gives the call its type again after S6.
  - step: 15a
    expect: GROUP CALL ANNOUNCEMENT
    with: {probe-response: present, call-type: any, last-call-type-change-time: any, last-user-to-change-call-type: any}
    within: 1s
    tp: 4
    clause: TS 24.379 10.2.2.4.5.3
  - {step: 16, use: hang-up}
