format: 1
case: x-talk-time
title: Off-network / Floor Control / Talk Time Limit
steps-are: own

purposes:
  1: When T206 and T207 have run out, the UE releases the floor
  2: If a user is queued then, the UE grants the floor to that user

needs:
  group.queueing: true
  ue.floor-priority: 0
  timers.T206: 2s
  timers.T207: 1s

steps:
  - {step: 1, use: switch-on}
  - {step: 2, use: originate, with: {type: basic}}
  - {step: 3, expect: Floor Release, since: 2, after: T206 + T207, tp: 1, clause: "TS 24.380 7.2.3.5.9, 7.2.3.5.11"}
  - {step: 4, ceases: RTP, for: 300ms, tp: 1, clause: TS 24.380 7.2.3.5.11}
  - {step: 5, user: ptt-release}
  # A short burst, whose T206 must not shorten the next.
  - {step: 5a, use: take}
  - {step: 5b, use: let-go}
  - {step: 6, use: take}
  - {step: 7, use: queues-ss}
  - step: 8.1
    expect: Floor Granted
    with: {user-id: $ss.id, granted-ssrc: $ss.ssrc}
    since: 6
    after: T206 + T207
    tp: 2
    clause: TS 24.380 7.2.3.5.5, 7.2.3.5.10
  - {step: 8.2, ss: talk}
  - {step: 8.3, ceases: RTP, for: 300ms, tp: 2, clause: TS 24.380 7.2.3.5.10}
  - {step: 9, user: ptt-release}
  - {step: 10, use: hang-up}
