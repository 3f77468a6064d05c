# Blocks that every case can use: group calls.
blocks:
  switch-on:
    - {user: power-on}
    - {user: register}

  # The UE starts a call of type $type, finds none, announces its own, and talks.
  # Remembers $id and $start.
  originate:
    - {step: 1, user: start-call, with: {type: $type}}
    - {step: 2, expect: GROUP CALL PROBE, clause: TS 24.379 10.2.2.4.2.1}
    - step: 3
      expect: GROUP CALL ANNOUNCEMENT
      with: {call-type: $type, probe-response: absent}
      after: TFG1
      remember: {id: call-identifier, start: call-start-time, confirm: confirm-mode-indication}
      clause: TS 24.379 10.2.2.4.3.1
    - {step: 4, if: {confirm: {not: absent}}, send: GROUP CALL ACCEPT}
    - {step: 5, expect: Floor Granted, with: {user-id: $ue.id}, from: 1, within: 1s, clause: TS 24.380 7.2.3.2.2}
    - {step: 6, expect: RTP, optional: true, within: 500ms, remember: {speech: ssrc}, clause: TS 24.380 7.2.3.5.2}
    - {step: 6.1, if: {speech: absent}, user: ptt-press, text: A handset may talk only while its button is held}
    - {step: 6.2, if: {speech: absent}, expect: RTP, clause: TS 24.380 7.2.3.5.2}

  # SS-UE1 starts a call of type $type, and the UE joins it at once. Remembers $id.
  terminate:
    - {step: 1, send: GROUP CALL ANNOUNCEMENT, with: {call-type: $type}, remember: {id: call-identifier}}
    - {step: 2, expect: GROUP CALL ACCEPT, clause: TS 24.379 10.2.2.4.3.3}

  # Only a member of a call answers a probe, so the answer shows on the wire that
  # the UE is in S3, in the call of SS-UE1, and with its call type.
  in-call:
    - {step: 1, send: GROUP CALL PROBE}
    - step: 2
      expect: GROUP CALL ANNOUNCEMENT
      with: {probe-response: present}
      within: 1s
      clause: TS 24.379 10.2.2.4.2.3

  not-in-call:
    - {step: 1, send: GROUP CALL PROBE}
    - {step: 2, absent: [GROUP CALL ANNOUNCEMENT, GROUP CALL ACCEPT], for: 1s, clause: TS 24.379 10.2.2.4.7.1}

  # Both leave the call. SS-UE1 goes first: in S6 each announcement restarts TFG5.
  hang-up:
    - {ss: leave}
    - {user: release-call}

  # The same, and the UE forgets the call.
  leave:
    - {ss: leave}
    - {user: release-call}
    - {wait: TFG5, show: {call: S1}}

  # The user asks for a call of type $type, and the UE may announce only one of the types $allowed.
  # No step says what it does instead: it may refuse, or begin a call of another type.
  starts-at-most:
    - {step: 0, absent: GROUP CALL ANNOUNCEMENT, with: {call-type: {not: $allowed}}, for: 0s, until: 6, clause: TS 24.379 10.2.3.4.2}
    - {step: 1, user: start-call, with: {type: $type}, optional: true}
    - {step: 2, expect: GROUP CALL PROBE, optional: true, within: 1s, tp: none}
    - {step: 3, expect: GROUP CALL ANNOUNCEMENT, with: {call-type: any}, optional: true, within: TFG1, remember: {announced: call-identifier}, tp: none}
    - {step: 3a, if: {announced: absent}, absent: [Floor Granted, RTP], since: 1, for: 300ms, clause: TS 24.379 10.2.2.4.3.1}
    - {step: 4, expect: Floor Granted, with: {floor-indicator: any}, from: 1, optional: true, within: 500ms, tp: none}
    - {step: 5, expect: RTP, optional: true, within: 500ms, tp: none}
    - {step: 6, wait: 500ms}
    - {step: 7, ss: leave}
    - {step: 8, user: release-call, optional: true}
    - {step: 9, wait: TFG5}
