# Blocks that every case can use: private calls.
blocks:
  # SS-UE1 needs the UE's address to call it. Unless ue.address declares that, it
  # raises an alert and cancels it: the UE answers, and is left as it was.
  find-ue:
    - {if: {ue.address: auto}, send: GROUP EMERGENCY ALERT, text: "SS raises an alert, to learn the UE's address"}
    - {if: {ue.address: auto}, expect: GROUP EMERGENCY ALERT ACK}
    - {if: {ue.address: auto}, send: GROUP EMERGENCY ALERT CANCEL}
    - {if: {ue.address: auto}, expect: GROUP EMERGENCY ALERT CANCEL ACK}

  # The UE calls SS-UE1 in commencement mode $mode.
  private-request:
    - {step: 1, user: start-private-call, with: {mode: $mode}}
    - step: 2
      expect: PRIVATE CALL SETUP REQUEST
      with: {commencement-mode: $mode, call-type: private}
      clause: TS 24.379 11.2.2.4.2.1

  # SS-UE1 accepts the UE's call. The caller has the floor at first, and gives it up.
  private-answer:
    - {step: 1, send: PRIVATE CALL ACCEPT}
    - {step: 2, expect: PRIVATE CALL ACCEPT ACK, clause: TS 24.379 11.2.2.4.2.8}
    - {step: 3, expect: Floor Granted, with: {user-id: $ue.id}, from: 1, within: 1s, remember: {first-talker: user-id}, clause: TS 24.380 7.2.3.2.2}
    - {step: 4, expect: RTP, optional: true, within: 500ms, remember: {speech: ssrc}, clause: TS 24.380 7.2.3.5.2}
    - {step: 4.1, if: {speech: absent}, user: ptt-press, text: A handset may talk only while its button is held}
    - {step: 4.2, if: {speech: absent}, expect: RTP, clause: TS 24.380 7.2.3.5.2}
    - {step: 5, use: let-go}

  # SS-UE1 calls the UE in automatic commencement mode.
  private-terminate:
    - {step: 1, send: PRIVATE CALL SETUP REQUEST}
    - {step: 2, expect: PRIVATE CALL ACCEPT, clause: TS 24.379 11.2.2.4.3.2}
    - {step: 3, send: PRIVATE CALL ACCEPT ACK}

  # SS-UE1 calls the UE in manual commencement mode.
  private-ring:
    - {step: 1, send: PRIVATE CALL SETUP REQUEST, with: {commencement-mode: manual}}
    - {step: 2, expect: PRIVATE CALL RINGING, clause: TS 24.379 11.2.2.4.4.1}

  # The UE asks for an emergency in its private call.
  private-upgrade-request:
    - {step: 1, user: upgrade-call, with: {type: emergency}}
    - {step: 2, expect: PRIVATE CALL SETUP REQUEST, with: {call-type: emergency-private}, clause: TS 24.379 11.2.3.4.5.1}

  # The same, and SS-UE1 accepts.
  private-upgrade:
    - {step: 1, use: private-upgrade-request}
    - {step: 2, send: PRIVATE CALL ACCEPT}
    - {step: 3, expect: PRIVATE CALL ACCEPT ACK, clause: TS 24.379 11.2.3.4.5.3}

  private-release-by-ue:
    - {step: 1, user: release-call}
    - {step: 2, expect: PRIVATE CALL RELEASE, clause: TS 24.379 11.2.2.4.5.1}
    - {step: 3, send: PRIVATE CALL RELEASE ACK}
    - {step: 4, if-shown: {private_call: [P1, P0]}, clause: TS 24.379 11.2.2.4.5.5}

  private-release-by-ss:
    - {step: 1, send: PRIVATE CALL RELEASE}
    - {step: 2, expect: PRIVATE CALL RELEASE ACK, clause: TS 24.379 11.2.2.4.5.4}
    - {step: 3, if-shown: {private_call: [P1, P0]}, clause: TS 24.379 11.2.2.4.5.4}

  # The floor was idle, so a UE that were still in the call would grant it.
  private-has-ended:
    - {step: 1, send: Floor Request}
    - {step: 2, absent: [Floor Granted, Floor Deny, RTP], for: 1s, clause: TS 24.380 7.2.3.9.2}
    - {step: 3, if-shown: {private_call: [P1, P0]}}

  # The UE has given up its call, so a late answer gets no acknowledgement.
  private-given-up:
    - {step: 1, send: PRIVATE CALL ACCEPT, aside: true}
    - {step: 2, absent: [PRIVATE CALL ACCEPT ACK, Floor Granted, RTP], for: 1s}
    - {step: 3, if-shown: {private_call: [P1, P0]}}

  # The UE has ended a call for want of an answer. No step says that its media end,
  # so call control must show it: in P0 a release gets no acknowledgement.
  private-forgotten:
    - {step: 1, wait: TFP7, show: {private_call: P0}}
    - {step: 1a, send: PRIVATE CALL RELEASE}
    - {step: 2, absent: PRIVATE CALL RELEASE ACK, for: 500ms, clause: TS 24.379 11.2.2.4.5.7}

  # The UE rejects a call for $reason, which only a user with that right may hide.
  private-rejects:
    - {step: 0, wait: 0s, text: A late action of the user would leave the answer to TFP2}
    - {step: 1, if: {ue.allow-failure-restriction: true}, expect: PRIVATE CALL REJECT, with: {reason: [$reason, failed]}, within: 1s}
    - {step: 2, if: {ue.allow-failure-restriction: false}, expect: PRIVATE CALL REJECT, with: {reason: $reason}, within: 1s}

  # The user asks for a call in mode $mode and of type $type, and no request may have the values $barred.
  # The UE may refuse, or make another call, which SS-UE1 rejects.
  private-requests-no:
    - {step: 0, absent: PRIVATE CALL SETUP REQUEST, with: $barred, for: 0s, until: 3}
    - {step: 1, user: start-private-call, with: {mode: $mode, type: $type}, optional: true}
    - {step: 2, expect: PRIVATE CALL SETUP REQUEST, optional: true, within: 1s, tp: none, then: [{send: PRIVATE CALL REJECT}]}
    - {step: 3, wait: 500ms}
