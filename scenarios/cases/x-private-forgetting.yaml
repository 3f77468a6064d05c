format: 1
case: x-private-forgetting
title: Off-network / Private Call / End of a Rejected Call / Floor Inactivity
steps-are: own

purposes:
  1: TFP7 after a call was rejected, by either side, the UE has forgotten it
  2: The UE accepts a call whose identifier is 0
  3: When T230 runs out, the UE's floor control ends

needs:
  ue.allow-private-call: true
  ue.allow-automatic-commencement: true
  ue.private-hang-time: 2s
  timers.T230: 2s

steps:
  - {step: 1, use: switch-on}
  - {step: 2, use: find-ue}
  - {step: 3, send: PRIVATE CALL SETUP REQUEST, with: {call-identifier: 0}}
  - {step: 4, expect: PRIVATE CALL ACCEPT, within: 1500ms, tp: 2, clause: TS 24.379 11.2.2.4.3.2}
  - {step: 5, send: PRIVATE CALL ACCEPT ACK}
  - {step: 6, use: ss-talks}
  - {step: 7, wait: 200ms}
  - {step: 8, use: ss-lets-go}
  # The UE may end the call too (TS 24.380 7.2.2).
  - {step: 9, expect: PRIVATE CALL RELEASE, optional: true, within: T230 + 500ms, then: [{send: PRIVATE CALL RELEASE ACK}]}
  - {step: 10, ss: leave}
  - {step: 11, send: Floor Request, aside: true}
  - {step: 12, absent: Floor Granted, for: 500ms, tp: 3, clause: "TS 24.380 7.2.3.4.3, 7.2.3.3.7"}
  - {step: 13, send: PRIVATE CALL RELEASE}
  - {step: 14, expect: PRIVATE CALL RELEASE ACK, optional: true, within: 500ms}

  - {step: 15, use: private-request, with: {mode: automatic}}
  - {step: 16, send: PRIVATE CALL REJECT}
  - {step: 17, use: private-forgotten, tp: 1, clause: TS 24.379 11.2.2.4.2.7}
  - {step: 18, send: PRIVATE CALL SETUP REQUEST, with: {sdp: v=0}, text: "SS breaks a rule on purpose, and offers no media"}
  - {step: 19, expect: PRIVATE CALL REJECT}
  - {step: 20, use: private-forgotten, tp: 1, clause: TS 24.379 11.2.2.4.3.1}
  - {step: 21, use: private-ring}
  - {step: 22, user: reject-call, since: 21, within: TFP2*0.9}
  - {step: 23, expect: PRIVATE CALL REJECT}
  - {step: 24, use: private-forgotten, tp: 1, clause: TS 24.379 11.2.2.4.4.7}
