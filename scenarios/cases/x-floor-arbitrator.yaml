format: 1
case: x-floor-arbitrator
title: Off-network / Floor Control / Whom a Requester Takes as the Arbitrator
steps-are: own

purposes:
  1: The UE takes the arbitrator from the SSRC field of a Floor Taken, not from its header
  2: With no arbitrator known, a grant between two other users does not keep the UE from obeying a third
  3: When the old arbitrator queues the UE after a hand-over, the UE still obeys the new one

needs:
  ue.acknowledge: false
  group.queueing: true
  timers.T201: 400ms
  counters.C201: 3

blocks:
  obeys-deny:
    - {step: 1, send: Floor Deny}
    - {step: 2, ceases: [Floor Request, Floor Taken, RTP], for: T201*C201}
    - {step: 3, user: ptt-release}
    - {step: 4, send: Floor Release}

steps:
  - {step: 1, use: switch-on}
  - {step: 2, use: terminate, with: {type: basic}}
  # SS-UE1 also plays the users C and D.
  - {step: 3, user: ptt-press}
  - {step: 4, expect: Floor Request}
  - {step: 5, send: Floor Taken, with: {ssrc: 0xC}, aside: true, text: "On purpose, header and SSRC field differ"}
  - {step: 6, use: obeys-deny, tp: 1, clause: "TS 24.380 7.2.3.6.11, 7.2.3.6.4"}

  - {step: 7, user: ptt-press}
  - {step: 8, expect: Floor Request}
  - {step: 9, send: Floor Granted, with: {ssrc: 0xC, user-id: "sip:user-d@example.org", granted-ssrc: 0xD}}
  - {step: 10, use: obeys-deny, tp: 2, clause: "TS 24.380 7.2.3.6.8, 7.2.3.6.4"}

  - {step: 11, send: Floor Granted, with: {ssrc: 0xC}, aside: true, text: C hands the floor to SS}
  - {step: 11a, send: Floor Release, with: {ssrc: 0xD, user-id: "sip:user-d@example.org"}, aside: true, text: D withdraws a request}
  - {step: 11b, send: Floor Granted, with: {ssrc: 0xC, user-id: $ue.id}, aside: true, text: "On purpose, C grants the floor to a UE that has not asked"}
  - {step: 12, user: ptt-press, since: 11, within: T203}
  - {step: 13, expect: Floor Request}
  - {step: 14, send: Floor Queue Position Info, with: {ssrc: 0xC, user-id: "sip:user-c@example.org"}}
  - {step: 15, send: Floor Granted, with: {user-id: $ue.id}}
  - {step: 16, use: takes-grant, tp: 3, clause: "TS 24.380 7.2.3.3.4, 7.2.3.4.5, 7.2.3.6.3"}
  - {step: 17, use: let-go}
  - {step: 18, use: hang-up}
