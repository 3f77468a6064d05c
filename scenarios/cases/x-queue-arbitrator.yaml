format: 1
case: x-queue-arbitrator
title: Off-network / Floor Control / Queue of the Arbitrator
steps-are: own

purposes:
  1: The UE queues requests by priority and then by arrival, each user once, and tells the position
  2: The UE refuses a request when its queue is full
  3: The UE takes a user who withdraws out of the queue
  4: The UE sends a grant C205 times, with the rest of the queue, and meanwhile refuses requests
  5: When T233 runs out, the UE grants the floor to the next user, or else releases it

needs:
  group.queueing: true
  ue.floor-priority: 3
  ue.queue-capacity: 2

blocks:
  asks:
    - send: Floor Request
      with: {user-id: $user, ssrc: $ssrc, floor-priority: $priority, floor-indicator: "1000010000000000"}

steps:
  - {step: 1, use: switch-on}
  # SS-UE1 plays two further users, C and D.
  - {step: 2, assume: T233 >= 1s}
  - {step: 3, use: originate, with: {type: basic}}
  - {step: 4, use: queues-ss, tp: 1}
  - {step: 5, use: queues-ss, tp: 1}
  - {step: 6, use: asks, with: {user: "sip:user-c@example.org", ssrc: 0xC, priority: 2}}
  - step: 7
    expect: Floor Queue Position Info
    with: {queued-user-id: "sip:user-c@example.org", queue-position: 1}
    tp: 1
  - {step: 8, send: Floor Queue Position Request}
  - {step: 9, expect: Floor Queue Position Info, with: {queue-position: 2}, tp: 1, clause: TS 24.380 7.2.3.5.8}
  - {step: 10, use: asks, with: {user: "sip:user-d@example.org", ssrc: 0xD, priority: 0}}
  - step: 11
    expect: Floor Deny
    with: {user-id: "sip:user-d@example.org", reject-cause: 7}
    tp: 2
    clause: TS 24.380 7.2.3.5.4
  - {step: 12, send: Floor Release, text: SS withdraws its request}
  - {step: 13, use: asks, with: {user: "sip:user-d@example.org", ssrc: 0xD, priority: 0}}
  - step: 14
    expect: Floor Queue Position Info
    with: {queued-user-id: "sip:user-d@example.org", queue-position: 2}
    tp: 3
    clause: TS 24.380 7.2.3.5.3

  - {step: 15, user: ptt-release}
  - step: 16
    expect: Floor Granted
    with: {user-id: "sip:user-c@example.org", queued-user-id: "sip:user-d@example.org"}
    count: C205
    every: T205
    tp: 4
    clause: TS 24.380 7.2.3.7.3
  - {step: 17, send: Floor Request, with: {floor-priority: 255}}
  - {step: 18, expect: Floor Deny, tp: 4, clause: TS 24.380 7.2.3.7}
  - step: 19
    expect: Floor Granted
    with: {user-id: "sip:user-d@example.org"}
    since: 16
    after: T205 + T233
    count: C205
    every: T205
    tp: 5
    clause: TS 24.380 7.2.3.7.7

  - {step: 20, use: take}
  - {step: 21, use: queues-ss, tp: 1}
  - {step: 22, use: asks, with: {user: "sip:user-d@example.org", ssrc: 0xD, priority: 0}}
  - step: 23
    expect: Floor Queue Position Info
    with: {queued-user-id: "sip:user-d@example.org", queue-position: 2}
    tp: 1
  - {step: 24, user: ptt-release}
  - step: 25
    expect: Floor Granted
    with: {user-id: $ss.id}
    count: C205
    every: T205
    tp: 4
    clause: TS 24.380 7.2.3.7.3
  - {step: 26, send: Floor Release, with: {user-id: "sip:user-d@example.org", ssrc: 0xD}, text: D withdraws its request}
  - {step: 27, expect: Floor Release, since: 25, after: T205 + T233, tp: 5, clause: TS 24.380 7.2.3.7.6}
  - {step: 28, use: hang-up}
