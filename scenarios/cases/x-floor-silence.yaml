format: 1
case: x-floor-silence
title: Off-network / Floor Control / An Arbitrator Who Falls Silent
steps-are: own

purposes:
  1: T203 after a Floor Taken or Floor Deny, the UE forgets the arbitrator, and obeys the next
  2: In the queue, T203 counts from the last speech, and then the UE obeys the next arbitrator

needs:
  ue.acknowledge: false
  group.queueing: true
  ss.speech: false
  timers.T201: 300ms
  timers.T203: 1500ms
  counters.C201: 3

blocks:
  # Another user has the floor now, and the UE has missed its Floor Taken.
  obeys:
    - {step: 1, send: Floor Deny, with: {ssrc: $ssrc}}
    - {step: 2, ceases: [Floor Request, Floor Taken, RTP], for: T201*C201, clause: TS 24.380 7.2.3.6.4}
    - {step: 3, user: ptt-release}

steps:
  - {step: 1, use: switch-on}
  - {step: 2, use: terminate, with: {type: basic}}
  - {step: 2a, ss: take-floor}
  - {step: 2b, send: Floor Release}
  - {step: 3, ss: take-floor, text: "SS gets the floor again, now by Floor Taken"}
  - {step: 4, wait: T203}
  - {step: 5, user: ptt-press}
  - {step: 6, expect: Floor Request}
  - {step: 7, use: obeys, with: {ssrc: 0xC}, tp: 1, clause: "TS 24.380 7.2.3.3.6, 7.2.3.4.4"}
  - {step: 8, wait: T203}
  - {step: 9, user: ptt-press}
  - {step: 10, expect: Floor Request}
  - {step: 11, use: obeys, with: {ssrc: $ss.ssrc}, tp: 1, clause: TS 24.380 7.2.3.4.4}

  - {step: 12, ss: talk}
  - {step: 13, user: ptt-press}
  - {step: 14, expect: Floor Request}
  - {step: 15, ss: hush}
  - {step: 16, expect: Floor Request}
  - {step: 17, send: Floor Queue Position Info}
  - {step: 18, expect: Floor Request, since: 15, after: T203, tp: 2, clause: "TS 24.380 7.2.3.6.2, 7.2.3.8.10"}
  - {step: 19, use: obeys, with: {ssrc: 0xC}, tp: 2, clause: TS 24.380 7.2.3.8.10}
  - {step: 20, use: hang-up}
