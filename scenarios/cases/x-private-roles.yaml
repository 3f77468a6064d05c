format: 1
case: x-private-roles
title: Off-network / Private Call / Answer to the Last Request / The Callee Upgrades / Upgrade that Crosses the Release
steps-are: own

purposes:
  1: A call that is accepted on its last request goes on
  2: The UE rejects the callee's upgrade under the names of the request, and stays the caller
  3: A callee whose upgrade the UE accepts becomes the caller
  4: The UE accepts no upgrade of a call that its user has released

needs:
  ue.allow-private-call: true
  ue.allow-automatic-commencement: true
  timers.TFP1: 400ms
  timers.TFP3: 400ms

steps:
  - {step: 1, use: switch-on}
  - {step: 2, user: start-private-call}
  - {step: 3, expect: PRIVATE CALL SETUP REQUEST, at-least: CFP1}
  - {step: 4, send: PRIVATE CALL ACCEPT}
  - {step: 5, expect: PRIVATE CALL ACCEPT ACK}
  - {step: 6, expect: Floor Granted, from: 4, within: 1s}
  - {step: 7, expect: RTP, optional: true, within: 500ms}
  - {step: 8, wait: TFP1}
  - {step: 9, send: PRIVATE CALL ACCEPT, text: SS has missed the acknowledgement}
  - {step: 10, expect: PRIVATE CALL ACCEPT ACK, tp: 1, clause: "TS 24.379 11.2.2.4.2.8, 11.2.3.4.7A"}

  - step: 11
    send: PRIVATE CALL SETUP REQUEST
    with: {call-type: emergency-private, sdp: v=0}
    aside: true
    text: SS breaks a rule on purpose, and offers no media
  - {step: 12, expect: PRIVATE CALL REJECT, with: {caller-id: $ss.id, callee-id: $ue.id}, tp: 2, clause: TS 24.379 11.2.3.4.5.6}
  - {step: 13, use: private-release-by-ss, tp: 2}

  - {step: 14, use: private-request, with: {mode: automatic}}
  - {step: 15, use: private-answer}
  - {step: 16, send: PRIVATE CALL SETUP REQUEST, with: {call-type: emergency-private}, remember: {id: call-identifier}}
  - {step: 17, expect: PRIVATE CALL ACCEPT, tp: 3, clause: TS 24.379 11.2.3.4.5.6}
  - {step: 18, send: PRIVATE CALL ACCEPT ACK}

  - {step: 19, absent: PRIVATE CALL ACCEPT, for: 0s, until: 25, tp: 4, clause: "TS 24.379 11.2.3.4.7, 11.2.3.4.8.1"}
  - {step: 20, user: release-call}
  - {step: 21, expect: PRIVATE CALL RELEASE, tp: 3, clause: TS 24.379 11.2.2.4.5.1}
  - {step: 22, send: PRIVATE CALL SETUP REQUEST, with: {call-identifier: $id, call-type: emergency-private}, aside: true, text: A late copy of the upgrade}
  - {step: 23, expect: PRIVATE CALL RELEASE, optional: true, within: TFP3}
  - {step: 24, send: PRIVATE CALL RELEASE ACK}
  - {step: 25, wait: 300ms}
