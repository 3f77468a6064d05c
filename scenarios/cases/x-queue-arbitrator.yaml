format: 1
case: x-queue-arbitrator
title: Off-network / Floor Control / Queue of the Arbitrator
steps-are: own

purposes:
  1: The UE queues each user once, those of one priority by arrival, and tells the position
  2: The UE refuses a request when its queue is full
  3: The UE takes a user who withdraws out of the queue
  4: The UE sends a grant C205 times, with the rest of the queue, and meanwhile refuses requests
  5: When T233 runs out, the UE grants the floor to the next user, or else releases it

needs:
  group.queueing: true
  ue.floor-priority: 3
  ue.queue-capacity: 3

blocks:
  asks:
    - send: Floor Request
      with: {user-id: $user, ssrc: $ssrc, floor-priority: $priority, floor-indicator: "1000010000000000"}
  withdraws:
    - {send: Floor Release, with: {user-id: $user, ssrc: $ssrc}}

steps:
  - {step: 1, use: switch-on}
  # SS-UE1 plays three further users: C, D and E.
  - {step: 2, assume: T233 >= 1s}
  - {step: 3, use: originate, with: {type: basic}}
  - {step: 4, use: queues-ss, tp: 1}
  - {step: 5, use: queues-ss, tp: 1}
  # Clause 7 does not say that a higher priority goes ahead.
  - {step: 6, use: asks, with: {user: "sip:user-c@example.org", ssrc: 0xC, priority: 2}}
  - step: 7
    expect: Floor Queue Position Info
    with: {queued-user-id: "sip:user-c@example.org", queued-ssrc: 0xC, queue-position: {min: $first, max: $first + 1}}
    tp: 1
    clause: TS 24.380 7.2.3.5.4
  # A request is stored before the queue is tested, so the one that fills it may be refused.
  - {step: 8, use: asks, with: {user: "sip:user-d@example.org", ssrc: 0xD, priority: 0}}
  - step: 9
    tp: 1
    clause: TS 24.380 7.2.3.5.4
    either:
      - [{expect: Floor Queue Position Info, with: {queued-user-id: "sip:user-d@example.org", queue-position: $first + 2}}]
      - [{expect: Floor Deny, with: {user-id: "sip:user-d@example.org", reject-cause: 7}}]
  - {step: 10, use: asks, with: {user: "sip:user-e@example.org", ssrc: 0xE, priority: 0}}
  - {step: 11, expect: Floor Deny, with: {user-id: "sip:user-e@example.org", reject-cause: 7}, tp: 2, clause: TS 24.380 7.2.3.5.4}

  - {step: 12, use: withdraws, with: {user: "sip:user-e@example.org", ssrc: 0xE}}
  - {step: 12a, use: withdraws, with: {user: "sip:user-d@example.org", ssrc: 0xD}}
  - {step: 12b, use: withdraws, with: {user: "sip:user-c@example.org", ssrc: 0xC}}
  - {step: 12c, wait: $bench.settle}
  - {step: 13, use: asks, with: {user: "sip:user-d@example.org", ssrc: 0xD, priority: 0}}
  - step: 14
    expect: Floor Queue Position Info
    with: {queued-user-id: "sip:user-d@example.org", queue-position: $first + 1}
    tp: 3
    clause: TS 24.380 7.2.3.5.3
  - {step: 14a, send: Floor Queue Position Request}
  - {step: 14b, expect: Floor Queue Position Info, with: {queue-position: $first}, tp: 1, clause: TS 24.380 7.2.3.5.8}

  - {step: 15, user: ptt-release}
  - step: 16
    expect: Floor Granted
    with: {user-id: $ss.id, granted-ssrc: $ss.ssrc, queued-user-id: "sip:user-d@example.org", queued-ssrc: 0xD}
    count: C205
    every: T205
    tp: 4
    clause: TS 24.380 7.2.3.5.6, 7.2.3.7.3
  - {step: 17, use: asks, with: {user: "sip:user-c@example.org", ssrc: 0xC, priority: 255}}
  - {step: 18, expect: Floor Deny, with: {user-id: "sip:user-c@example.org", reject-cause: 1}, tp: 4, clause: TS 24.380 7.2.3.7.10}
  - step: 19
    expect: Floor Granted
    with: {user-id: "sip:user-d@example.org", granted-ssrc: 0xD}
    since: 16
    after: T205 + T233
    count: C205
    every: T205
    tp: 5
    clause: TS 24.380 7.2.3.7.4, 7.2.3.7.7
  # By 7.2.3.7.5 the floor is idle at once, and by the table in 11.1.2 only after T233.
  - {step: 19a, expect: Floor Release, optional: true, within: T205 + T233}

  - {step: 20, use: take, tp: 5, clause: TS 24.380 7.2.3.7.5}
  - {step: 21, use: queues-ss, tp: 1}
  - {step: 22, use: asks, with: {user: "sip:user-d@example.org", ssrc: 0xD, priority: 0}}
  - step: 23
    expect: Floor Queue Position Info
    with: {queued-user-id: "sip:user-d@example.org", queue-position: $first + 1}
    tp: 1
    clause: TS 24.380 7.2.3.5.4
  - {step: 24, user: ptt-release}
  - {step: 25, expect: Floor Granted, with: {user-id: $ss.id}, count: C205, every: T205, tp: 4, clause: TS 24.380 7.2.3.7.3}
  - {step: 26, use: withdraws, with: {user: "sip:user-d@example.org", ssrc: 0xD}}
  - {step: 27, expect: Floor Release, since: 25, after: T205 + T233, tp: 5, clause: "TS 24.380 7.2.3.7.9, 7.2.3.7.6"}
  - {step: 28, use: hang-up}
