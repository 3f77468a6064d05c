# Blocks that every case can use: private calls.
blocks:
  find-ue:
    about: SS-UE1 learns the UE's address, which it needs for a private call. Unless ue.address declares it, SS-UE1 raises an alert and cancels it.
    starts: The UE is on.
    ends: The same.
    steps:
    - {if: {ue.address: auto}, send: GROUP EMERGENCY ALERT, text: "SS raises an alert, to learn the UE's address"}
    - {if: {ue.address: auto}, expect: GROUP EMERGENCY ALERT ACK}
    - {if: {ue.address: auto}, send: GROUP EMERGENCY ALERT CANCEL}
    - {if: {ue.address: auto}, expect: GROUP EMERGENCY ALERT CANCEL ACK}

  private-request:
    about: The user calls SS-UE1, and the UE sends its request.
    starts: The UE is on, and in no call.
    ends: The UE waits for the answer (P2).
    parameters:
      mode: "the commencement mode: automatic or manual"
    steps:
    - {step: 1, user: start-private-call, with: {mode: $mode}}
    - step: 2
      expect: PRIVATE CALL SETUP REQUEST
      with: {commencement-mode: $mode, call-type: private}
      clause: TS 24.379 11.2.2.4.2.1

  private-answer:
    about: SS-UE1 accepts the UE's call. The caller has the floor at first, talks, and gives it up.
    starts: The UE waits for the answer (P2).
    ends: The UE is in a private call (P4), and the floor is idle.
    steps:
    - {step: 1, send: PRIVATE CALL ACCEPT}
    - {step: 2, expect: PRIVATE CALL ACCEPT ACK, clause: TS 24.379 11.2.2.4.2.8}
    - {step: 3, expect: Floor Granted, with: {user-id: $ue.id}, from: 1, within: 1s, remember: {first-talker: user-id}, clause: TS 24.380 7.2.3.2.2}
    - {step: 4, expect: RTP, optional: true, within: 500ms, remember: {speech: ssrc}, clause: TS 24.380 7.2.3.5.2}
    - {step: 4.1, if: {speech: absent}, user: ptt-press, text: A handset may talk only while its button is held}
    - {step: 4.2, if: {speech: absent}, expect: RTP, clause: TS 24.380 7.2.3.5.2}
    - {step: 5, use: let-go}

  private-terminate:
    about: SS-UE1 calls the UE in automatic commencement mode, and the UE accepts.
    starts: The UE is in no call, and its address is known.
    ends: The UE is in a private call (P4).
    steps:
    - {step: 1, send: PRIVATE CALL SETUP REQUEST}
    - {step: 2, expect: PRIVATE CALL ACCEPT, clause: TS 24.379 11.2.2.4.3.2}
    - {step: 3, send: PRIVATE CALL ACCEPT ACK}

  private-ring:
    about: SS-UE1 calls the UE in manual commencement mode, and the UE rings.
    starts: The UE is in no call, and its address is known.
    ends: The call waits for the user (P5).
    steps:
    - {step: 1, send: PRIVATE CALL SETUP REQUEST, with: {commencement-mode: manual}}
    - {step: 2, expect: PRIVATE CALL RINGING, clause: TS 24.379 11.2.2.4.4.1}

  private-upgrade-request:
    about: The user upgrades the call, and the UE asks for an emergency private call.
    starts: The UE is in a private call (P4).
    ends: The UE waits for the answer to its upgrade.
    steps:
    - {step: 1, user: upgrade-call, with: {type: emergency}}
    - {step: 2, expect: PRIVATE CALL SETUP REQUEST, with: {call-type: emergency-private}, clause: TS 24.379 11.2.3.4.5.1}

  private-upgrade:
    about: The user upgrades the call, and SS-UE1 accepts.
    starts: The UE is in a private call (P4).
    ends: The call is an emergency private call.
    steps:
    - {step: 1, use: private-upgrade-request}
    - {step: 2, send: PRIVATE CALL ACCEPT}
    - {step: 3, expect: PRIVATE CALL ACCEPT ACK, clause: TS 24.379 11.2.3.4.5.3}

  private-release-by-ue:
    about: The user ends the call, and SS-UE1 acknowledges the release.
    starts: The UE is in a private call (P4).
    ends: The private call has ended (P1).
    steps:
    - {step: 1, user: release-call}
    - {step: 2, expect: PRIVATE CALL RELEASE, clause: TS 24.379 11.2.2.4.5.1}
    - {step: 3, send: PRIVATE CALL RELEASE ACK}
    - {step: 4, if-shown: {private_call: [P1, P0]}, clause: TS 24.379 11.2.2.4.5.5}

  private-release-by-ss:
    about: SS-UE1 ends the call, and the UE acknowledges the release.
    starts: The UE is in a private call (P4).
    ends: The private call has ended (P1).
    steps:
    - {step: 1, send: PRIVATE CALL RELEASE}
    - {step: 2, expect: PRIVATE CALL RELEASE ACK, clause: TS 24.379 11.2.2.4.5.4}
    - {step: 3, if-shown: {private_call: [P1, P0]}, clause: TS 24.379 11.2.2.4.5.4}

  private-has-ended:
    about: SS-UE1 asks for the floor, and the UE must not answer. A UE that was still in the call would grant it.
    starts: A private call has ended, with its floor idle.
    ends: The same.
    steps:
    - {step: 1, send: Floor Request}
    - {step: 2, absent: [Floor Granted, Floor Deny, RTP], for: 1s, clause: TS 24.380 7.2.3.9.2}
    - {step: 3, if-shown: {private_call: [P1, P0]}}

  private-given-up:
    about: SS-UE1 accepts too late, and the UE must not acknowledge that.
    starts: The UE has given up a call that it began.
    ends: The same.
    steps:
    - {step: 1, send: PRIVATE CALL ACCEPT, aside: true}
    - {step: 2, absent: [PRIVATE CALL ACCEPT ACK, Floor Granted, RTP], for: 1s}
    - {step: 3, if-shown: {private_call: [P1, P0]}}

  # No step of the standard says that the media end, so call control must show it.
  private-forgotten:
    about: TFP7 runs out. SS-UE1 then sends a release, which the UE must not acknowledge.
    starts: The UE has ended a private call for want of an answer (P1).
    ends: The UE has forgotten the call (P0).
    steps:
    - {step: 1, wait: TFP7, show: {private_call: P0}}
    - {step: 1a, send: PRIVATE CALL RELEASE}
    - {step: 2, absent: PRIVATE CALL RELEASE ACK, for: 500ms, clause: TS 24.379 11.2.2.4.5.7}

  private-rejects:
    about: The UE rejects the call. With ue.allow-failure-restriction it may give the reason failed instead.
    starts: The UE has just been given cause to reject an incoming call.
    ends: The private call has ended (P1).
    parameters:
      reason: "the reason that the UE must give: reject, media-failure, busy, e2e-security-context-failure or failed"
    steps:
    - {step: 0, wait: 0s, text: A late action of the user would leave the answer to TFP2}
    - {step: 1, if: {ue.allow-failure-restriction: true}, expect: PRIVATE CALL REJECT, with: {reason: [$reason, failed]}, within: 1s}
    - {step: 2, if: {ue.allow-failure-restriction: false}, expect: PRIVATE CALL REJECT, with: {reason: $reason}, within: 1s}

  private-requests-no:
    about: The user asks for a private call that is not allowed. The UE may refuse, or make another call, which SS-UE1 rejects.
    starts: The UE is on, and in no call.
    ends: The UE is in no call.
    parameters:
      mode: "the commencement mode: automatic or manual"
      type: "the call type that the user asks for: basic or emergency"
      barred: "the field values that no request may have, such as {call-type: emergency-private}"
    steps:
    - {step: 0, absent: PRIVATE CALL SETUP REQUEST, with: $barred, for: 0s, until: 3}
    - {step: 1, user: start-private-call, with: {mode: $mode, type: $type}, optional: true}
    - {step: 2, expect: PRIVATE CALL SETUP REQUEST, optional: true, within: 1s, tp: none, then: [{send: PRIVATE CALL REJECT}]}
    - {step: 3, wait: 500ms}
