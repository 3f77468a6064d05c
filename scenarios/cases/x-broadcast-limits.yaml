format: 1
case: x-broadcast-limits
title: Off-network / Broadcast Group Call / Maximum Duration / No Answer
steps-are: own

purposes:
  1: When TFB1 runs out, the UE ends its broadcast call
  2: When TFB3 runs out, the UE stops asking its user

needs:
  ue.acknowledge: true
  timers.TFB1: 4s
  timers.TFB2: 1s

steps:
  - {step: 1, use: switch-on}
  - {step: 2, user: start-call, with: {type: broadcast}}
  - {step: 3, expect: GROUP CALL BROADCAST}
  - {step: 4, expect: GROUP CALL BROADCAST, at-least: 2, every: TFB2, tp: 1, clause: TS 24.379 10.3.2.4.9}
  - {step: 5, ss: leave}
  - {step: 6, wait: TFB1 - 2*TFB2}
  - {step: 7, ceases: [GROUP CALL BROADCAST, RTP], for: TFB2, tp: 1, clause: TS 24.379 10.3.2.4.11}

  - {step: 8, send: GROUP CALL BROADCAST}
  - {step: 9, ss: leave}
  - {step: 10, if-shown: {broadcast: B3}, tp: 2}
  - {step: 11, wait: TFB3}
  - {step: 12, check: {broadcast: [B4, B1]}, tp: 2, clause: TS 24.379 10.3.2.4.5}
