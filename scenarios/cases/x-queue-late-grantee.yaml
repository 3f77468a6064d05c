format: 1
case: x-queue-late-grantee
title: Off-network / Floor Control / A Grantee Who Answers Late
steps-are: own

purposes:
  1: The UE answers the first copy of a request that it queues
  2: When the grantee asks again after the last grant, the UE counts its grants anew
  3: The queue leaves the UE with the floor

needs:
  group.queueing: true
  ue.floor-priority: 0
  timers.T205: 400ms
  timers.T233: 3s
  counters.C205: 3

blocks:
  c-queues:
    - {send: Floor Request, with: {user-id: "sip:user-c@example.org", ssrc: 0xC, floor-indicator: "1000010000000000"}}
    - {expect: Floor Queue Position Info, with: {queued-user-id: "sip:user-c@example.org"}}
  c-withdraws:
    - {send: Floor Release, with: {user-id: "sip:user-c@example.org", ssrc: 0xC}, aside: true}

steps:
  - {step: 1, use: switch-on}
  - {step: 2, use: originate, with: {type: basic}}
  - {step: 3, send: Floor Request, with: {floor-indicator: "1000010000000000"}, aside: true}
  - {step: 4, expect: Floor Queue Position Info, tp: 1, clause: TS 24.380 7.2.3.5.4}
  - {step: 5, use: c-queues}
  - {step: 6, user: ptt-release}
  - {step: 7, expect: Floor Granted, with: {user-id: $ss.id}, count: C205, every: T205}
  - {step: 8, use: c-withdraws}
  - {step: 9, send: Floor Request, with: {floor-indicator: "1000010000000000"}, text: "SS has heard no grant, and asks again while T233 runs"}
  - {step: 10, expect: Floor Granted, with: {user-id: $ss.id}, at-least: 2, every: T205, tp: 2, clause: "TS 24.380 7.2.3.7.4, 7.2.3.7.10, 7.2.3.7.3"}
  - {step: 11, ss: talk}
  - {step: 12, wait: 200ms}
  - {step: 13, use: ss-lets-go}

  - {step: 14, use: take}
  - {step: 15, use: queues-ss}
  - {step: 16, use: c-queues}
  - {step: 17, user: ptt-release}
  - {step: 18, use: hands-over}
  - {step: 19, use: c-withdraws, text: "C leaves the queue, which SS holds now"}
  - {step: 20, use: ss-lets-go}
  - {step: 21, use: take}
  - {step: 22, use: let-go, tp: 3, clause: TS 24.380 7.1}
  - {step: 23, use: hang-up}
