format: 1
case: x-max-duration
title: Off-network / Group Call / Maximum Duration
steps-are: own

purposes:
  1: The UE stays in a call until it has reached its maximum duration
  2: When TFG6 runs out, counted from the start time of the call, the UE leaves

needs:
  ue.acknowledge: false
  group.max-duration: 60s

steps:
  - {step: 1, use: switch-on}
  - step: 2
    send: GROUP CALL ANNOUNCEMENT
    with: {call-start-time: $now - 56}
    text: SS announces a call that is 56 s old
  - {step: 3, expect: GROUP CALL ACCEPT}
  - {step: 4, wait: 1500ms}
  - {step: 5, use: in-call, tp: 1, clause: TS 24.379 10.2.2.4.1.2}
  - {step: 6, ss: leave}
  - {step: 7, wait: 4s}
  - {step: 8, use: not-in-call, tp: 2, clause: TS 24.379 10.2.2.4.5.9}
