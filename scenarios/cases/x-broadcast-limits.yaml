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
  - {step: 4, expect: Floor Granted, from: 2, within: 500ms}
  - {step: 5, expect: RTP}
  - {step: 6, expect: GROUP CALL BROADCAST, from: 2, at-least: 2, every: TFB2, tp: 1, clause: TS 24.379 10.3.2.4.9}
  - {step: 7, ss: leave}
  - {step: 8, wait: TFB1 - 2*TFB2}
  - {step: 9, ceases: [GROUP CALL BROADCAST, RTP], for: TFB2, tp: 1, clause: TS 24.379 10.3.2.4.11}

  - {step: 10, send: GROUP CALL BROADCAST}
  - {step: 11, ss: leave}
  - {step: 12, if-shown: {broadcast: B3}, lasts: TFB3*0.9, tp: 2}
  - {step: 13, wait: TFB3}
  - {step: 14, check: {broadcast: [B4, B1]}, tp: 2, clause: TS 24.379 10.3.2.4.5}
