# Blocks that every case can use: group calls.
blocks:
  switch-on:
    about: The user switches the UE on and starts its MCPTT client.
    starts: The UE is off.
    ends: The UE is on, and in no call.
    steps:
    - {user: power-on}
    - {user: register}

  originate:
    about: The user starts a group call. The UE probes, finds no call, announces its own, and talks.
    starts: The UE is on, and in no call.
    ends: The UE is in its call (S3), and holds the floor.
    parameters:
      type: "the call type: basic, emergency or imminent-peril"
    steps:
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

  terminate:
    about: SS-UE1 starts a group call, and the UE joins it at once.
    starts: The UE is on and in no call, with ue.acknowledge false.
    ends: The UE is in the call (S3), and the floor is idle.
    parameters:
      type: "the call type: basic, emergency or imminent-peril"
    steps:
    - {step: 1, send: GROUP CALL ANNOUNCEMENT, with: {call-type: $type}, remember: {id: call-identifier}}
    - {step: 2, expect: GROUP CALL ACCEPT, clause: TS 24.379 10.2.2.4.3.3}

  in-call:
    about: SS-UE1 probes. Only a member answers, so the answer shows that the UE is in the call, and with the right call type.
    starts: The UE is in a group call with SS-UE1 (S3).
    ends: The same.
    steps:
    - {step: 1, send: GROUP CALL PROBE}
    - step: 2
      expect: GROUP CALL ANNOUNCEMENT
      with: {probe-response: present}
      within: 1s
      clause: TS 24.379 10.2.2.4.2.3

  not-in-call:
    about: SS-UE1 probes, and the UE must not answer.
    starts: The UE is in no group call.
    ends: The same.
    steps:
    - {step: 1, send: GROUP CALL PROBE}
    - {step: 2, absent: [GROUP CALL ANNOUNCEMENT, GROUP CALL ACCEPT], for: 1s, clause: TS 24.379 10.2.2.4.7.1}

  # SS-UE1 goes first: in S6 each announcement restarts TFG5.
  hang-up:
    about: SS-UE1 and the user leave the call.
    starts: The UE is in a group call.
    ends: The UE ignores that call while TFG5 runs (S6).
    steps:
    - {ss: leave}
    - {user: release-call}

  leave:
    about: SS-UE1 and the user leave the call, and TFG5 runs out.
    starts: The UE is in a group call.
    ends: The UE is in no call (S1).
    steps:
    - {ss: leave}
    - {user: release-call}
    - {wait: TFG5, show: {call: S1}}

  starts-at-most:
    about: The user asks for a call that is not allowed. The UE may refuse, or begin a call of an allowed type, which is then ended.
    starts: The UE is on, and in no call.
    ends: The UE is on, and in no call.
    parameters:
      type: the call type that the user asks for
      allowed: the call type that the UE may announce, or a list of them
    steps:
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
