format: 1
case: x-floor-hand-over
title: Off-network / Floor Control / Hand-over between Other Users
steps-are: own

purposes:
  1: The UE obeys the user to whom the arbitrator has handed the floor
  2: Once that user has granted it the floor, the UE no longer obeys the old arbitrator
  3: The UE takes over the queue that comes with its grant

needs:
  ue.acknowledge: false
  group.queueing: true
  timers.T201: 400ms
  counters.C201: 3

steps:
  - {step: 1, use: switch-on}
  # SS-UE1 also plays the users C and D.
  - {step: 2, use: terminate, with: {type: basic}}
  - {step: 3, use: ss-talks}
  - {step: 4, user: ptt-press}
  - {step: 5, expect: Floor Request, remember: {source: ssrc}}
  - {step: 6, ss: hush}
  # The pause keeps the last speech from overtaking the grant.
  - {step: 7, expect: Floor Request}
  - {step: 8, send: Floor Granted, with: {user-id: "sip:user-c@example.org", granted-ssrc: 0xC}}
  - {step: 9, send: Floor Deny, with: {ssrc: 0xC}}
  - {step: 10, ceases: [Floor Request, Floor Taken, RTP], for: T201*C201, tp: 1, clause: "TS 24.380 7.2.3.6.8, 7.2.3.6.4"}
  - {step: 11, user: ptt-release}
  - {step: 12, send: Floor Release, with: {ssrc: 0xC, user-id: "sip:user-c@example.org"}}

  - {step: 13, use: ss-talks}
  - {step: 14, use: queued}
  - {step: 15, user: ptt-release}
  - {step: 16, ss: hush}
  - {step: 17, wait: $bench.settle}
  - step: 18
    send: Floor Granted
    with: {user-id: "sip:user-c@example.org", granted-ssrc: 0xC, queued-user-id: $ue.id, queued-ssrc: $source, queue-position: 1, queue-priority: 0}
  - step: 19
    send: Floor Granted
    with: {ssrc: 0xC, user-id: $ue.id, queued-user-id: "sip:user-d@example.org", queued-ssrc: 0xD, queue-position: 1, queue-priority: 0}
  - {step: 20, send: Floor Deny, aside: true, text: "SS breaks a rule on purpose, and refuses a floor that it has passed on"}
  - {step: 21, user: ptt-press, since: 19, within: T233*0.9}
  - {step: 21a, wait: 0s, text: A late press would find T233 expired}
  - {step: 22, absent: Floor Request, since: 19, for: 0s, until: 23, tp: 2, clause: "TS 24.380 7.2.3.8.6, 7.2.3.8.4"}
  - {step: 23, expect: RTP, from: 21, tp: 2, clause: "TS 24.380 7.2.3.8.9, 7.2.3.8.8"}

  - {step: 24, user: ptt-release}
  - step: 25
    expect: Floor Granted
    with: {user-id: "sip:user-d@example.org", granted-ssrc: 0xD}
    count: C205
    every: T205
    tp: 3
    clause: TS 24.380 7.1, 7.2.3.5.6
  - {step: 26, use: hang-up}
