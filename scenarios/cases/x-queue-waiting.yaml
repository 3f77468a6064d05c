format: 1
case: x-queue-waiting
title: Off-network / Floor Control / Queued Request
steps-are: own

purposes:
  1: The UE asks for its position until its arbitrator answers it, at most C204 times
  2: When its user withdraws, the UE sends Floor Release
  3: Floor Deny ends the wait in the queue
  4: The UE does not talk on a grant that its user lets pass, and asks anew after T233
  5: When T203 runs out in the queue, the UE asks anew

needs:
  ue.acknowledge: false
  group.queueing: true
  timers.T203: 3s
  timers.T233: 1s

blocks:
  # The arbitrator tells C its position, and E, who is no arbitrator, tells the UE.
  asks-on:
    - {step: 1, user: queue-position}
    - {step: 2, expect: Floor Queue Position Request, clause: TS 24.380 7.2.3.8.11}
    - {step: 3, send: Floor Queue Position Info, with: {queued-user-id: "sip:user-c@example.org", queued-ssrc: 0xC}, aside: true}
    - {step: 4, send: Floor Queue Position Info, with: {ssrc: 0xE, user-id: "sip:user-e@example.org"}, aside: true}
    - {step: 5, expect: Floor Queue Position Request, from: 3, within: T204, clause: "TS 24.380 7.2.3.8.3, 7.2.3.8.12"}
    - {step: 6, send: Floor Queue Position Info}

steps:
  - {step: 1, use: switch-on}
  - {step: 2, use: terminate, with: {type: basic}}
  - {step: 3, use: ss-talks}
  - {step: 4, use: queued}
  - {step: 5, user: queue-position}
  - {step: 6, expect: Floor Queue Position Request, tp: 1, clause: TS 24.380 7.2.3.8.11}
  - {step: 7, send: Floor Queue Position Info}
  - {step: 8, ceases: Floor Queue Position Request, for: T204*C204, tp: 1, clause: TS 24.380 7.2.3.8.3}
  - {step: 9, user: queue-position}
  - {step: 10, expect: Floor Queue Position Request, count: C204, every: T204, tp: 1, clause: TS 24.380 7.2.3.8.12}
  - {step: 11, user: ptt-release}

  - {step: 12, use: queued, tp: 1, clause: TS 24.380 7.2.3.8.13}
  - {step: 12a, if: {counters.C204: {not: 1}}, use: asks-on, tp: 1}
  - {step: 13, user: withdraw-request}
  - {step: 14, expect: Floor Release, tp: 2, clause: TS 24.380 7.2.3.8.5}
  - {step: 15, user: ptt-release}

  - {step: 16, use: queued, tp: 2}
  - {step: 17, send: Floor Deny}
  - {step: 18, user: ptt-release}
  - {step: 19, use: queued, tp: 3, clause: TS 24.380 7.2.3.8.4}

  - {step: 20, user: ptt-release}
  - {step: 21, send: Floor Granted, with: {user-id: $ue.id}}
  - {step: 22, absent: RTP, for: T233, tp: 4, clause: TS 24.380 7.2.3.8.7}
  - {step: 23, use: ss-talks}
  - {step: 24, use: queued, tp: 4}

  - {step: 25, ss: hush}
  - {step: 26, expect: Floor Request, after: T203, tp: 5, clause: TS 24.380 7.2.3.8.10}
  - {step: 27, send: Floor Deny}
  - {step: 28, user: ptt-release}
  - {step: 29, use: hang-up}
