format: 1
case: x-floor-stranger
title: Off-network / Floor Control / Answers of a User Who Is Not the Arbitrator
steps-are: own

purposes:
  1: A listener takes the arbitrator from Floor Taken or from speech, and obeys no other user
  2: A requester takes it from speech, Floor Taken or the first answer, and obeys neither another user nor an answer to another user

needs:
  ue.acknowledge: false
  group.queueing: true
  ss.speech: false
  timers.T201: 400ms
  timers.T203: 8s
  counters.C201: 3

blocks:
  asks:
    - {user: ptt-press}
    - {expect: Floor Request}
  # SS-UE1 breaks a rule on purpose: as user E it refuses a floor that E does not hold.
  asks-on:
    - {step: 1, send: Floor Deny, with: {ssrc: 0xE}, aside: true}
    - {step: 2, expect: Floor Request, within: T201, clause: "TS 24.380 7.2.3.6.4, 7.2.3.6.9"}
    - {step: 3, send: Floor Deny}
    - {step: 4, user: ptt-release}
    - {step: 5, use: ss-lets-go}
  # D has no floor to give, so this does not make E the next arbitrator.
  stray-grant:
    - {send: Floor Granted, with: {ssrc: 0xD, user-id: "sip:user-e@example.org", granted-ssrc: 0xE}, aside: true}
  # The arbitrator answers C, and then E answers the UE.
  stray-answers:
    - {send: Floor Queue Position Info, with: {queued-user-id: "sip:user-c@example.org", queued-ssrc: 0xC}, aside: true}
    - {send: Floor Deny, with: {user-id: "sip:user-c@example.org"}, aside: true}
    - {send: Floor Queue Position Info, with: {ssrc: 0xE, user-id: "sip:user-e@example.org"}, aside: true}
    - {send: Floor Granted, with: {ssrc: 0xE, user-id: $ue.id}, aside: true}
    - {use: stray-grant}

steps:
  - {step: 1, use: switch-on}
  - {step: 2, use: terminate, with: {type: basic}}
  - {step: 2a, ss: take-floor}
  - {step: 2b, send: Floor Release}
  - {step: 3, ss: take-floor, text: "SS gets the floor again, now by Floor Taken"}
  - {step: 4, send: Floor Release, with: {ssrc: 0xC, user-id: "sip:user-c@example.org"}, aside: true, text: C withdraws a request}
  - {step: 4a, use: stray-grant}
  - {step: 5, user: ptt-press, since: 4, within: T203*0.8}
  - {step: 6, expect: Floor Request}
  - {step: 7, use: asks-on, tp: 1, clause: "TS 24.380 7.2.3.3.6, 7.2.3.4.3, 7.2.3.4.5"}

  # From here on, the UE has missed how SS-UE1 got the floor.
  - {step: 8, wait: $bench.settle}
  - {step: 9, ss: talk}
  - {step: 10, wait: 10ms, text: One packet is enough}
  - {step: 11, ss: hush}
  - {step: 11a, wait: $bench.settle}
  - {step: 12, user: ptt-press, since: 11, within: T203*0.8}
  - {step: 12a, expect: Floor Request}
  - {step: 13, use: asks-on, tp: 1, clause: TS 24.380 7.2.3.3.3}

  - {step: 14, use: asks}
  - {step: 15, ss: talk}
  - {step: 16, expect: Floor Request}
  - {step: 17, use: asks-on, tp: 2, clause: TS 24.380 7.2.3.6.2}

  - {step: 18, use: asks}
  - {step: 19, send: Floor Taken}
  - {step: 20, use: asks-on, tp: 2, clause: TS 24.380 7.2.3.6.11}

  - {step: 20a, use: asks}
  - {step: 20b, send: Floor Taken}
  - {step: 20c, use: stray-answers}
  - {step: 20d, use: asks-on, tp: 2, clause: "TS 24.380 7.2.3.6.3, 7.2.3.6.7, 7.2.3.6.8"}

  - {step: 21, use: asks}
  - {step: 22, send: Floor Deny}
  - {step: 23, user: ptt-release}
  - {step: 24, user: ptt-press, since: 22, within: T203*0.8}
  - {step: 25, expect: Floor Request}
  - {step: 26, use: asks-on, tp: 2}

  - {step: 27, use: asks}
  - {step: 28, send: Floor Queue Position Info}
  - {step: 28a, use: stray-answers}
  - {step: 29, send: Floor Deny, with: {ssrc: 0xE}, aside: true}
  - {step: 29a, absent: RTP, since: 28, for: 300ms, tp: 2, clause: TS 24.380 7.2.3.8.6}
  - {step: 30, send: Floor Granted, with: {user-id: $ue.id}}
  - {step: 31, use: takes-grant, tp: 2, clause: "TS 24.380 7.2.3.6.3, 7.2.3.8.4, 7.2.3.8.9"}
  - {step: 32, use: let-go}
  - {step: 33, use: hang-up}
