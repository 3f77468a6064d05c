format: 1
case: x-floor-rival
title: Off-network / Floor Control / A Rival's Request / No Queueing / A Member's Highest Priority
steps-are: own

purposes:
  1: A request that outranks its own restarts the UE's T201
  2: In a group without queueing, the UE refuses a request that could be queued
  3: The UE keeps the floor against a request above the priority that the group allows its sender

needs:
  ue.acknowledge: false
  ue.floor-priority: 4
  group.queueing: false
  group.user-priorities: "sip:user-c@example.org=2"
  timers.T201: 600ms
  counters.C201: 3

steps:
  - {step: 1, use: switch-on}
  - {step: 2, use: terminate, with: {type: basic}}
  - {step: 3, user: ptt-press}
  - {step: 4, expect: Floor Request}
  - {step: 5, send: Floor Request, with: {floor-priority: 255}, aside: true, count: 2, every: T201/2, text: SS asks with a shorter T201}
  - {step: 6, send: Floor Release, text: SS withdraws its request}
  - {step: 7, expect: Floor Request, after: T201, tp: 1, clause: TS 24.380 7.2.3.6.10}
  - {step: 8, expect: Floor Request}
  - {step: 9, expect: Floor Taken}
  - {step: 10, expect: RTP}

  - {step: 11, send: Floor Request, with: {floor-indicator: "1000010000000000"}}
  - {step: 12, expect: Floor Deny, with: {reject-cause: 1}, tp: 2, clause: TS 24.380 7.2.3.5.4}
  - {step: 13, send: Floor Request, with: {user-id: "sip:user-c@example.org", ssrc: 0xC, floor-priority: 255}}
  - {step: 14, expect: Floor Deny, with: {user-id: "sip:user-c@example.org", reject-cause: 1}, tp: 3, clause: TS 24.380 7.2.1.2}
  - {step: 15, use: let-go}
  - {step: 16, use: hang-up}
