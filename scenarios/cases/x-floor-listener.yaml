format: 1
case: x-floor-listener
title: Off-network / Floor Control / Listener
steps-are: own

purposes:
  1: The UE shows the floor as taken on speech, on Floor Taken and after a hand-over
  2: When T203 runs out, the floor is idle
  3: On the Floor Release of the talker, the floor is idle

needs:
  ue.acknowledge: false

steps:
  - {step: 1, use: switch-on}
  # A listener sends nothing, so all verdicts come from the display.
  - {step: 2, use: terminate, with: {type: basic}}
  - {step: 3, ss: talk}
  - {step: 4, check: {floor: "O: has no permission"}, tp: 1, clause: TS 24.380 7.2.3.3.3}
  - step: 5
    send: Floor Granted
    with: {user-id: "sip:user-c@example.org", granted-ssrc: 0xC}
    text: "SS hands over to a third user, who never talks"
  - {step: 6, wait: T203}
  - {step: 7, check: {floor: "O: silence"}, tp: 2, clause: "TS 24.380 7.2.3.4.5, 7.2.3.4.4"}

  - {step: 8, ss: take-floor}
  - {step: 9, ss: talk}
  - {step: 10, check: {floor: "O: has no permission"}, tp: 1, clause: TS 24.380 7.2.3.3.6}
  - {step: 11, use: ss-lets-go}
  - {step: 12, check: {floor: "O: silence"}, within: T203/4, tp: 3, clause: TS 24.380 7.2.3.4.3}

  - {step: 13, send: Floor Granted, with: {user-id: "sip:user-c@example.org", granted-ssrc: 0xC}, text: The UE has missed how SS got the floor back}
  - {step: 14, wait: T203}
  - {step: 15, check: {floor: "O: silence"}, tp: 2, clause: "TS 24.380 7.2.3.3.4, 7.2.3.4.4"}
  - {step: 16, use: hang-up}
