format: 1
case: x-broadcast-limits
title: Off-network / Broadcast Group Call / Maximum Duration / No Answer
steps-are: own

purposes:
  1: When TFB1 runs out, the UE ends its broadcast call, and from Release 16 on tells the listeners
  2: When TFB3 runs out, the UE stops asking its user, and ignores the repeats
  3: The UE stays in a broadcast call until its END, from Release 16 on even beyond TFB1 while it is repeated

needs:
  ue.acknowledge: true
  timers.TFB1: 4s
  timers.TFB2: 1s

steps:
  - {step: 1, use: switch-on}
  - {step: 2, user: start-call, with: {type: broadcast}}
  - {step: 3, expect: GROUP CALL BROADCAST, remember: {id: call-identifier}}
  - {step: 4, expect: Floor Granted, from: 2, within: 500ms}
  - {step: 5, expect: RTP, optional: true, within: 500ms}
  - {step: 6, expect: GROUP CALL BROADCAST, from: 2, at-least: 2, every: TFB2, tp: 1, clause: TS 24.379 10.3.2.4.9}
  - {step: 7, ss: leave}
  - step: 8
    from-release: 16
    expect: GROUP CALL BROADCAST END
    with: {call-identifier: $id}
    since: 3
    after: TFB1
    tp: 1
    clause: TS 24.379 10.3.2.4.11
  - {step: 9, ceases: [GROUP CALL BROADCAST, RTP], for: TFB2, tp: 1, clause: TS 24.379 10.3.2.4.11}

  # SS-UE1 sends each copy by a step, as an originator with longer timers than the UE's.
  - {step: 10, send: GROUP CALL BROADCAST, remember: {id: call-identifier}}
  - {step: 11, ss: leave}
  - {step: 12, if-shown: {broadcast: B3}, lasts: TFB3*0.9, tp: 2, clause: TS 24.379 10.3.2.4.2}
  - {step: 13, wait: TFB3}
  - {step: 13a, send: GROUP CALL BROADCAST, with: {call-identifier: $id}, aside: true}
  # A display cannot tell B4 from B1, but from B1 the repeat would have led to B3.
  - {step: 14, check: {broadcast: [B4, B1]}, tp: 2, clause: "TS 24.379 10.3.2.4.5, 10.3.2.4.10"}
  - {step: 15, send: GROUP CALL BROADCAST END, with: {call-identifier: $id}, aside: true}

  - {step: 16, send: GROUP CALL BROADCAST, remember: {id: call-identifier}}
  - {step: 17, ss: leave}
  - {step: 18, user: accept-call, since: 16, within: TFB3}
  - {step: 19, wait: TFB2}
  - {step: 20, send: GROUP CALL BROADCAST, with: {call-identifier: $id}, aside: true, count: 4, every: TFB2}
  - {step: 21, from-release: 16, check: {broadcast: B2}, lasts: TFB1*0.9, tp: 3, clause: TS 24.379 10.3.2.4.12}
  - {step: 22, send: GROUP CALL BROADCAST END, with: {call-identifier: $id}, aside: true}
  - {step: 23, check: {broadcast: B1}, tp: 3, clause: "TS 24.379 10.3.2.4.8, 10.3.2.4.13"}
