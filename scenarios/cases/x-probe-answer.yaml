format: 1
case: x-probe-answer
title: Off-network / Group Call / Joining in Silence / Announcements that Do Not Answer a Probe
steps-are: own

purposes:
  1: Having found a call by its probe, the UE announces it only when TFG2 runs out
  2: The UE answers a probe, unless another member has answered it with the very values of the call

needs:
  ue.acknowledge: false
  timers.TFG1: 2s
  timers.TFG3: 400ms

blocks:
  # SS-UE1 breaks a rule on purpose: it answers its own probe, and with one wrong value.
  answers-despite:
    - {step: 1, send: GROUP CALL PROBE, aside: true}
    - {step: 2, send: GROUP CALL ANNOUNCEMENT, with: $fields, aside: true}
    - {step: 3, expect: GROUP CALL ANNOUNCEMENT, with: {probe-response: present}, from: 1, within: 1s, clause: TS 24.379 10.2.2.4.4.2}

steps:
  - {step: 1, use: switch-on}
  - {step: 2, user: start-call}
  - {step: 3, expect: GROUP CALL PROBE}
  - step: 4
    send: GROUP CALL ANNOUNCEMENT
    with: {call-identifier: 1000, call-start-time: $now - 20, last-call-type-change-time: $now - 10, probe-response: present, confirm-mode-indication: absent}
    remember: {start: call-start-time, changed: last-call-type-change-time}
  - {step: 5, ss: quiet}
  - step: 6
    expect: GROUP CALL ANNOUNCEMENT
    since: 4
    not-before: $group.refresh-interval*2/3
    within: $group.refresh-interval*4/3
    tp: 1
    clause: TS 24.379 10.2.2.4.3.2

  - {step: 7, use: answers-despite, with: {fields: {probe-response: absent}}, tp: 2}
  - {step: 8, use: answers-despite, with: {fields: {probe-response: present, last-call-type-change-time: $changed - 1}}, tp: 2}
  - {step: 9, use: answers-despite, with: {fields: {probe-response: present, last-user-to-change-call-type: "sip:user-c@example.org"}}, tp: 2}
  - {step: 10, use: answers-despite, with: {fields: {probe-response: present, call-type: emergency, last-call-type-change-time: $changed}}, tp: 2}
  - {step: 11, use: answers-despite, with: {fields: {probe-response: present, call-start-time: $start - 1}}, tp: 2, clause: TS 24.379 10.2.2.4.6.1}
  - step: 12
    use: answers-despite
    with: {fields: {probe-response: present, call-identifier: 1001, call-start-time: $start, last-call-type-change-time: $changed, confirm-mode-indication: absent}}
    tp: 2
  - {step: 13, use: deny, text: The call goes on}
  - {step: 14, use: hang-up}
