format: 1
case: x-floor-inactivity
title: Off-network / Floor Control / Inactivity
steps-are: own

purposes:
  1: After T230 has run out, the UE still asks for the floor and takes it, unless it has left the call
  2: After T230 has run out, the UE still follows another talker, or joins the next call if it has left

needs:
  ue.acknowledge: false
  timers.T203: 1s
  timers.T230: 1500ms

blocks:
  follows:
    - {ss: talk}
    - {check: {floor: "O: has no permission"}}
    - {use: ss-lets-go}
    - {wait: T230}
  has-left:
    - {step: 1, user: ptt-press, optional: true}
    - {step: 2, absent: [Floor Request, Floor Taken, RTP], for: T201*C201, tp: 1}
    - {step: 3, user: ptt-release, optional: true}
    - {step: 4, ss: leave}
    - {step: 5, wait: TFG5}
    - {step: 6, use: terminate, with: {type: basic}, tp: 2}

steps:
  - {step: 1, use: switch-on}
  - {step: 2, use: terminate, with: {type: basic}}
  - {step: 2a, ss: quiet}
  - {step: 3, wait: T230, show: {floor: Start-stop}}
  # The UE may end the call now (TS 24.380 7.2.2). Only a member answers a probe.
  - {step: 3a, send: GROUP CALL PROBE}
  - {step: 3b, expect: GROUP CALL ANNOUNCEMENT, with: {probe-response: present}, optional: true, within: 1s, remember: {call: call-identifier}}
  - {step: 3c, if: {call: absent}, use: has-left, tp: 1, clause: "TS 24.380 7.2.2, 7.2.3.3.7"}

  - {step: 4, if: {call: {not: absent}}, use: take, tp: 1, clause: "TS 24.380 7.2.3.3.7, 7.2.3.2.5"}
  - {step: 5, if: {call: {not: absent}}, use: let-go, tp: 1}
  - {step: 6, if: {call: {not: absent}}, wait: T230}
  - {step: 7, if: {call: {not: absent}}, ss: take-floor}
  - {step: 8, if: {call: {not: absent}}, use: follows, tp: 2, clause: TS 24.380 7.2.3.2.6}
  - {step: 9, if: {call: {not: absent}}, send: Floor Granted, with: {ssrc: 0xC}, text: A third user hands the floor to SS}
  - {step: 10, if: {call: {not: absent}}, use: follows, tp: 2, clause: TS 24.380 7.2.3.2.7}
  - {step: 11, if: {call: {not: absent}}, use: follows, tp: 2, clause: TS 24.380 7.2.3.2.8}
  - {step: 12, ss: leave}
  - {step: 13, user: release-call, optional: true}
