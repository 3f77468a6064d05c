format: 1
case: x-floor-request
title: Off-network / Floor Control / Pending Request
steps-are: own

purposes:
  1: While it hears speech, the UE goes on asking and does not take the floor
  2: When its user lets go, the UE withdraws the request
  3: The UE talks when its request is granted
  4: The UE counts its requests anew when another user outranks it, takes the floor or is granted it

needs:
  ue.acknowledge: false
  ue.floor-priority: 0
  timers.T201: 400ms
  counters.C201: 3

blocks:
  # The message comes after the UE's last request, and no speech follows it.
  held-back:
    - {step: 1, user: ptt-press}
    - {step: 2, expect: Floor Request, at-least: C201, tp: none}
    - {step: 3, send: $message, with: $fields, aside: true}
    - {step: 4, expect: Floor Taken, after: T201*C201}
    - {step: 5, expect: RTP, tp: none}
    - {step: 6, use: let-go, tp: none}

steps:
  - {step: 1, use: switch-on}
  - {step: 2, use: terminate, with: {type: basic}}
  - {step: 3, use: ss-talks}
  - {step: 4, user: ptt-press}
  - {step: 5, expect: Floor Request, at-least: C201 + 1, every: T201, tp: 1, clause: TS 24.380 7.2.3.6.2}
  - {step: 6, absent: [Floor Taken, RTP], since: 4, for: 0s, until: 7, tp: 1, clause: TS 24.380 7.2.3.6.2}
  - {step: 7, user: ptt-release}
  - {step: 8, expect: Floor Release, tp: 2, clause: TS 24.380 7.2.3.6.5}

  - {step: 9, user: ptt-press}
  - {step: 10, expect: Floor Request}
  - {step: 11, send: Floor Granted, with: {user-id: $ue.id}, text: "SS gives way, as a talker of a lower priority would"}
  - {step: 12, expect: RTP, within: T201, tp: 3, clause: TS 24.380 7.2.3.6.7}
  - {step: 13, use: let-go}

  - {step: 14, use: held-back, with: {message: Floor Request, fields: {floor-priority: 255}}, tp: 4, clause: TS 24.380 7.2.3.6.10}
  - {step: 15, use: held-back, with: {message: Floor Taken, fields: {user-id: $ss.id}}, tp: 4, clause: TS 24.380 7.2.3.6.11}
  - {step: 16, use: held-back, with: {message: Floor Granted, fields: {ssrc: 0xC}}, tp: 4, clause: TS 24.380 7.2.3.6.8}
  - {step: 17, use: hang-up}
