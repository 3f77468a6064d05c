format: 1
case: x-type-unchanged
title: Off-network / Group Call / Announcements that Leave the Call Type as It Is
steps-are: own

purposes:
  1: The UE takes no type from a change that is not later, from a third user's step down to imminent peril, from a call that loses, or from a call that it has ignored

needs:
  ue.acknowledge: false

blocks:
  # SS-UE1 announces a younger call, whose type has changed later.
  other-call:
    - send: GROUP CALL ANNOUNCEMENT
      with:
        call-identifier: $id + 1
        call-type: $type
        call-start-time: $now + 1
        last-call-type-change-time: $changed + 2
        last-user-to-change-call-type: $user
        confirm-mode-indication: absent
      aside: true
  # SS-UE1 announces the UE's call with other values, on purpose.
  same-call:
    - send: GROUP CALL ANNOUNCEMENT
      with: {call-type: $type, last-call-type-change-time: $time, last-user-to-change-call-type: $user}
      aside: true

steps:
  - {step: 1, use: switch-on}
  - {step: 2, send: GROUP CALL ANNOUNCEMENT, with: {call-type: emergency}, remember: {id: call-identifier, changed: last-call-type-change-time}}
  - {step: 3, expect: GROUP CALL ACCEPT}
  - {step: 4, use: same-call, with: {type: basic, time: $changed, user: $ss.id}}
  - {step: 5, use: same-call, with: {type: imminent-peril, time: $changed + 2, user: "sip:user-c@example.org"}}
  - {step: 6, use: in-call, tp: 1, clause: TS 24.379 10.2.3.4.7.2}

  - {step: 7, use: other-call, with: {type: basic, user: $ss.id}}
  - {step: 8, use: other-call, with: {type: basic, user: "sip:user-c@example.org"}}
  - {step: 9, use: other-call, with: {type: emergency, user: "sip:user-c@example.org"}}
  - {step: 10, use: in-call, tp: 1, clause: "TS 24.379 10.2.3.4.7.2, 10.2.3.4.9"}

  - {step: 11, use: hang-up}
  - {step: 12, wait: $bench.settle}
  - {step: 13, send: GROUP CALL ANNOUNCEMENT, with: {confirm-mode-indication: absent}, text: "A basic call, which the UE ignores in S6"}
  - {step: 14, ss: leave}
  - {step: 15, wait: TFG5}
  - {step: 16, use: originate, with: {type: basic}, tp: 1, clause: "TS 24.379 10.2.2.4.5.4, 10.2.3.4.2"}
  - {step: 17, use: let-go}
  - {step: 18, use: hang-up}
