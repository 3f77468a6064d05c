format: 1
case: x-emergency-kept
title: Off-network / Group Call / Upgrade by Permission / Emergency that Finds a Basic Call / Missed END
steps-are: own

purposes:
  1: A user who may change the call type can upgrade, stamped with the present time, although the group allows no new call of that type
  2: A user who starts an emergency call and finds a basic one keeps the emergency
  3: When another user announces its call as basic, the UE stays, and from Release 17 on ends the emergency

needs:
  ue.acknowledge: false
  ue.allow-emergency: true
  ue.allow-imminent-peril-change: true
  group.allow-emergency: true
  group.allow-imminent-peril: false

blocks:
  upgrades:
    - {step: 1, user: upgrade-call, with: {type: imminent-peril}}
    - step: 2
      expect: GROUP CALL ANNOUNCEMENT
      with: {call-type: imminent-peril, last-user-to-change-call-type: $ue.id, last-call-type-change-time: $stamp}
      clause: TS 24.379 10.2.3.4.7.1

steps:
  - {step: 1, use: switch-on}
  - {step: 2, use: terminate, with: {type: basic}}
  - {step: 3, user: upgrade-call, with: {type: imminent-peril}, optional: true}
  - step: 4
    expect: GROUP CALL ANNOUNCEMENT
    with: {call-type: imminent-peril, last-user-to-change-call-type: $ue.id}
    within: 1s
    tp: 1
    clause: TS 24.379 10.2.3.4.7.1
  - {step: 5, use: leave}

  - {step: 6, user: start-call, with: {type: emergency}}
  - {step: 7, expect: GROUP CALL PROBE}
  - step: 8
    send: GROUP CALL ANNOUNCEMENT
    with: {call-start-time: $now - 20, last-call-type-change-time: $now - 20, probe-response: present, confirm-mode-indication: absent}
  - {step: 9, ss: quiet}
  # The UE may announce its type at once. Otherwise the probe brings TFG2 forward.
  - {step: 10, expect: GROUP CALL ANNOUNCEMENT, with: {call-type: emergency}, optional: true, within: 200ms}
  - {step: 11, send: GROUP CALL PROBE}
  - step: 12
    expect: GROUP CALL ANNOUNCEMENT
    with: {call-type: emergency, last-user-to-change-call-type: $ue.id, probe-response: present}
    within: 1s
    tp: 2
    clause: TS 24.379 10.2.3.4.3

  # By the letter the UE is still in T0, where it follows no change. So a new call follows.
  - {step: 12a, use: leave}
  - {step: 12b, use: terminate, with: {type: emergency}}
  - step: 13
    send: GROUP CALL ANNOUNCEMENT
    with: {call-type: basic, last-user-to-change-call-type: "sip:user-c@example.org"}
    text: A third user has ended the emergency, and the UE has missed the END messages
  - {step: 14, from-release: 17, use: in-call, tp: 3, clause: TS 24.379 10.2.3.4.7.2}
  - {step: 15, send: GROUP CALL PROBE}
  - {step: 16, expect: GROUP CALL ANNOUNCEMENT, with: {call-type: any}, within: 1s, tp: 3, clause: TS 24.379 10.2.2.4.2.3}
  - {step: 17, use: leave}

  # The clock of SS-UE1 is an hour ahead in one call. In the next, the UE's stamp must not be that far ahead.
  - {step: 18, send: GROUP CALL ANNOUNCEMENT, with: {call-start-time: $now + 3600, last-call-type-change-time: $now + 3600}}
  - {step: 19, expect: GROUP CALL ACCEPT}
  - {step: 20, use: upgrades, with: {stamp: any}}
  - {step: 21, use: leave}
  - {step: 22, use: terminate, with: {type: basic}}
  - {step: 23, use: upgrades, with: {stamp: {max: $now + 1800}}, tp: 1}
  - {step: 24, use: hang-up}
