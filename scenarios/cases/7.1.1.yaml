format: 1
case: 7.1.1
title: Off-network / Group Call / Floor Control / Upgrade to Emergency Call / Downgrade from Emergency / Upgrade to Imminent Peril / Downgrade from Imminent Peril / Release Call / Client Originated (CO)
source: title and marked test purposes from TS 36.579-2 clause 7.1.1, Release 15
# These steps and their numbers are ours, not those of TS 36.579-2.
steps-are: derived

purposes:
  1: (standard) When its user starts a call, the UE probes and, with no answer, announces the call
  2: "(standard) The UE obeys floor control: request, grant, release, deny, pre-emption and queueing"
  3: (standard) When its user upgrades the call to an emergency call, the UE announces that
  4: (standard; outcome ours) The UE obeys floor control in the emergency call
  5: (ours) When its user ends the emergency, the UE sends GROUP CALL EMERGENCY END CFG11 times
  6: (ours) When its user upgrades the call to an imminent peril call, the UE announces that
  7: (ours) The UE obeys floor control in the imminent peril call
  8: (ours) When its user ends the imminent peril, the UE sends GROUP CALL IMMINENT PERIL END CFG12 times
  9: (ours) When its user leaves, the UE takes no more part in the call

needs:
  ue.floor-priority: 0
  ue.allow-emergency-change: true
  ue.allow-imminent-peril-change: true

blocks:
  # The first END starts the timer whatever the limit, so a limit of 1 gives two by the letter.
  once-or-twice:
    - {expect: $message}
    - {expect: $message, optional: true, after: $timer}
    - {absent: $message, for: $timer}

steps:
  - {step: 1, use: switch-on}
  - {step: 2, assume: TFG1 > TFG3}
  - {step: 3, user: start-call}
  - {step: 4, expect: GROUP CALL PROBE, tp: 1, clause: TS 24.379 10.2.2.4.2.1}
  - {step: 5, expect: GROUP CALL PROBE, after: TFG3, tp: 1, clause: TS 24.379 10.2.2.4.2.2}
  - step: 6
    expect: GROUP CALL ANNOUNCEMENT
    with: {call-type: basic, probe-response: absent}
    remember: {confirm: confirm-mode-indication}
    since: 4
    after: TFG1
    tp: 1
    clause: TS 24.379 10.2.2.4.3.1
  - {step: 7, if: {confirm: {not: absent}}, send: GROUP CALL ACCEPT}

  - {step: 8, expect: Floor Granted, with: {user-id: $ue.id}, from: 3, within: 1s, tp: 2, clause: TS 24.380 7.2.3.2.2}
  - {step: 9, expect: RTP, optional: true, within: 500ms, remember: {speech: ssrc}, tp: 2, clause: TS 24.380 7.2.3.5.2}
  - {step: 9.1, if: {speech: absent}, user: ptt-press, text: A handset may talk only while its button is held}
  - {step: 9.2, if: {speech: absent}, expect: RTP, tp: 2, clause: TS 24.380 7.2.3.5.2}
  - {step: 9a, ceases: GROUP CALL PROBE, for: TFG3, tp: 1, clause: TS 24.379 10.2.2.4.3.1}
  - {step: 10, use: let-go, tp: 2}
  - {step: 11, use: floor-control, tp: 2}

  - {step: 12, user: upgrade-call, with: {type: emergency}}
  - step: 13
    expect: GROUP CALL ANNOUNCEMENT
    with: {call-type: emergency, last-user-to-change-call-type: $ue.id}
    within: 1s
    tp: 3
    clause: TS 24.379 10.2.3.4.7.1
  - {step: 14, if-shown: {call_type: emergency}, tp: 3, clause: TS 24.379 10.2.3.4.7.1}
  - {step: 15, use: deny, tp: 4}
  - {step: 16, user: downgrade-call}
  - {step: 17, if: {counters.CFG11: {not: 1}}, expect: GROUP CALL EMERGENCY END, count: CFG11, every: TFG11, tp: 5, clause: "TS 24.379 10.2.3.4.8.1, 10.2.3.4.8.2"}
  - {step: 17a, if: {counters.CFG11: 1}, use: once-or-twice, with: {message: GROUP CALL EMERGENCY END, timer: TFG11}, tp: 5, clause: TS 24.379 10.2.3.4.8.1}
  - {step: 18, use: in-call, tp: 5}

  - {step: 19, user: upgrade-call, with: {type: imminent-peril}}
  - step: 20
    expect: GROUP CALL ANNOUNCEMENT
    with: {call-type: imminent-peril, last-user-to-change-call-type: $ue.id}
    within: 1s
    tp: 6
    clause: TS 24.379 10.2.3.4.7.1
  - {step: 21, use: deny, tp: 7}
  - {step: 22, user: downgrade-call}
  - {step: 23, if: {counters.CFG12: {not: 1}}, expect: GROUP CALL IMMINENT PERIL END, count: CFG12, every: TFG12, tp: 8, clause: "TS 24.379 10.2.3.4.8.4, 10.2.3.4.8.5"}
  - {step: 23a, if: {counters.CFG12: 1}, use: once-or-twice, with: {message: GROUP CALL IMMINENT PERIL END, timer: TFG12}, tp: 8, clause: TS 24.379 10.2.3.4.8.4}
  - {step: 24, use: in-call, tp: 8}

  - {step: 25, use: hang-up}
  - {step: 26, wait: $bench.settle}
  - {step: 27, use: not-in-call, tp: 9, clause: TS 24.379 10.2.2.4.5.1}
  # A TFG2 that was left running shows only now.
  - step: 28
    absent: [GROUP CALL ANNOUNCEMENT, Floor Request, Floor Taken, RTP]
    for: $group.refresh-interval*4/3
    tp: 9
    clause: TS 24.379 10.2.2.4.5.1
