format: 1
case: x-repeated-grant
title: Off-network / Floor Control / Repeats of a Grant
steps-are: own

purposes:
  1: A repeat of a grant leaves out a user who has withdrawn meanwhile
  2: When the grantee asks again, the UE repeats the grant at once

needs:
  group.queueing: true
  ue.floor-priority: 0
  timers.T205: 800ms
  timers.T233: 1s
  counters.C205: 3

blocks:
  queues:
    - {send: Floor Request, with: {user-id: $user, ssrc: $ssrc, floor-indicator: "1000010000000000"}}
    - {expect: Floor Queue Position Info, with: {queued-user-id: $user}}

steps:
  - {step: 1, use: switch-on}
  - {step: 2, use: originate, with: {type: basic}}
  - {step: 3, use: queues-ss}
  - {step: 4, use: queues, with: {user: "sip:user-c@example.org", ssrc: 0xC}}
  - {step: 5, user: ptt-release}
  - {step: 6, expect: Floor Granted, with: {user-id: $ss.id, queued-user-id: "sip:user-c@example.org"}}
  - {step: 7, send: Floor Release, with: {user-id: "sip:user-c@example.org", ssrc: 0xC}, text: C withdraws its request}
  - {step: 8, expect: Floor Granted, with: {user-id: $ss.id, queued-user-id: absent}, since: 6, after: T205, tp: 1, clause: "TS 24.380 7.2.3.7.9, 7.2.3.7.3"}
  - {step: 9, send: Floor Request, with: {floor-indicator: "1000010000000000"}, text: "SS has not heard the grant, and asks again"}
  - {step: 10, expect: Floor Granted, with: {user-id: $ss.id}, within: T205/2, tp: 2, clause: TS 24.380 7.2.3.7.10}
  - {step: 11, ss: talk}
  - {step: 12, use: hang-up}
