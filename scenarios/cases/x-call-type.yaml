format: 1
case: x-call-type
title: Off-network / Group Call / Call Type Changes of Third Users / Merge by Call Type
steps-are: own

purposes:
  1: The UE follows an upgrade by a third user
  2: The UE takes over a later change to the same type
  3: The UE ignores an earlier announcement of the user who made the last change
  4: The UE merges its call into one of a higher type, although that is younger

needs:
  ue.acknowledge: false

blocks:
  changed-by:
    - {send: GROUP CALL PROBE}
    - expect: GROUP CALL ANNOUNCEMENT
      with: {probe-response: present, last-user-to-change-call-type: $user}
      within: 1s
      clause: TS 24.379 10.2.3.4.7.2

steps:
  - {step: 1, use: switch-on}
  - {step: 2, use: terminate, with: {type: basic}}
  - step: 3
    send: GROUP CALL ANNOUNCEMENT
    with: {call-type: imminent-peril, last-user-to-change-call-type: "sip:user-c@example.org"}
    remember: {changed: last-call-type-change-time}
  - {step: 4, use: changed-by, with: {user: "sip:user-c@example.org"}, tp: 1}
  - step: 5
    send: GROUP CALL ANNOUNCEMENT
    with: {last-call-type-change-time: $changed + 1, last-user-to-change-call-type: "sip:user-d@example.org"}
  - {step: 6, use: changed-by, with: {user: "sip:user-d@example.org"}, tp: 2}
  - step: 7
    send: GROUP CALL ANNOUNCEMENT
    with: {call-type: basic, last-call-type-change-time: $changed - 1, last-user-to-change-call-type: "sip:user-d@example.org"}
    aside: true
  - {step: 8, use: changed-by, with: {user: "sip:user-d@example.org"}, tp: 3}
  - step: 9
    send: GROUP CALL ANNOUNCEMENT
    with: {call-identifier: $id + 1, call-type: emergency, call-start-time: $now + 1}
  - {step: 10, use: changed-by, with: {user: $ss.id}, tp: 4, clause: TS 24.379 10.2.3.4.9}
  - {step: 11, use: hang-up}
