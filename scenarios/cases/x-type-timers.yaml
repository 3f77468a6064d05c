format: 1
case: x-type-timers
title: Off-network / Group Call / Upgrade within the Same Second / TFG13 after a Merge / Upgrade during the Repeats of an END
steps-are: own

purposes:
  1: The UE follows another user's upgrade, even if its time is no later than the last change
  2: After a merge into an emergency call, the UE ends the emergency when TFG13 runs out
  3: An upgrade ends the repeats of GROUP CALL EMERGENCY END for good

needs:
  ue.acknowledge: false
  ue.allow-emergency-change: true
  group.emergency-cancel: 60s
  timers.TFG11: 4s

steps:
  - {step: 1, use: switch-on}
  - {step: 2, send: GROUP CALL ANNOUNCEMENT, with: {call-start-time: $now - 100, last-call-type-change-time: $now - 100}, remember: {id: call-identifier, changed: last-call-type-change-time}}
  - {step: 3, expect: GROUP CALL ACCEPT}
  - step: 4
    send: GROUP CALL ANNOUNCEMENT
    with: {call-type: imminent-peril, last-call-type-change-time: $changed, last-user-to-change-call-type: "sip:user-c@example.org"}
  - {step: 5, use: in-call, tp: 1, clause: TS 24.379 10.2.3.4.7.2}

  - step: 6
    send: GROUP CALL ANNOUNCEMENT
    with: {call-identifier: $id + 1, call-type: emergency, call-start-time: $now - 100, last-call-type-change-time: $now - 57, confirm-mode-indication: absent}
    text: SS announces another call, whose emergency has 3 s left
  - {step: 7, use: in-call}
  - {step: 8, ss: lapse}
  - {step: 9, wait: 4500ms}
  - {step: 10, use: in-call, tp: 2, clause: "TS 24.379 10.2.3.4.9, 10.2.3.4.8.8"}

  - {step: 11, user: upgrade-call, with: {type: emergency}}
  - {step: 11a, expect: GROUP CALL ANNOUNCEMENT, with: {call-type: emergency, last-user-to-change-call-type: $ue.id}}
  - {step: 12, user: downgrade-call}
  - {step: 13, expect: GROUP CALL EMERGENCY END}
  - {step: 14, user: upgrade-call, with: {type: emergency}, within: TFG11*0.9}
  - {step: 15, expect: GROUP CALL ANNOUNCEMENT, with: {call-type: emergency, last-user-to-change-call-type: $ue.id}}
  - {step: 16, send: GROUP CALL EMERGENCY END}
  - {step: 17, absent: GROUP CALL EMERGENCY END, for: TFG11, tp: 3, clause: TS 24.379 10.2.3.4.7.1}
  - {step: 18, use: hang-up}
