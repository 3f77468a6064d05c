format: 1
case: x-groups
title: Off-network / Group Call / Two Groups / Alert in Another Group / Limit on Calls at Once
steps-are: own

purposes:
  1: An alert in one group does not make a new call of another group an emergency call
  2: The UE is in no more group calls at once than MaxCallN4, and a call for which it had no room does not decide the type of its next

needs:
  ue.acknowledge: false
  ue.allow-alert: true
  ue.allow-cancel-alert: true
  ue.other-groups: "sip:group-b@example.org=same"
  ue.max-group-calls: 1
  group.allow-alert: true
  group.allow-emergency: true

steps:
  - {step: 1, use: switch-on}
  - {step: 2, user: raise-alert, with: {group: "sip:group-b@example.org"}}
  - {step: 3, use: originate, with: {type: basic}, tp: 1, clause: TS 24.379 10.2.3.4.2}
  - {step: 4, use: let-go}
  - {step: 5, user: cancel-alert, with: {group: "sip:group-b@example.org"}}
  - {step: 6, use: leave}

  # The standard does not say which of the two calls gives way.
  - {step: 7, use: terminate, with: {type: basic}}
  - {step: 8, send: GROUP CALL ANNOUNCEMENT, with: {group-id: "sip:group-b@example.org"}, aside: true}
  - {step: 9, wait: $bench.settle}
  - {step: 10, send: GROUP CALL PROBE, with: {group-id: "sip:group-b@example.org"}, aside: true}
  - {step: 11, expect: GROUP CALL ANNOUNCEMENT, with: {group-id: "sip:group-b@example.org"}, optional: true, within: 500ms, remember: {second: call-identifier}}
  - {step: 12, if: {second: absent}, use: in-call, tp: 2, clause: TS 24.379 10.2.2.1}
  - {step: 13, if: {second: {not: absent}}, send: GROUP CALL PROBE}
  - {step: 14, if: {second: {not: absent}}, absent: GROUP CALL ANNOUNCEMENT, with: {group-id: $group.id}, for: 1s, tp: 2, clause: TS 24.379 10.2.2.1}
  - {step: 15, ss: leave}
  - {step: 16, user: power-off}

  - {step: 17, use: switch-on}
  - {step: 18, send: GROUP CALL ANNOUNCEMENT, with: {group-id: "sip:group-b@example.org"}, aside: true}
  - {step: 19, send: GROUP CALL ANNOUNCEMENT, with: {call-type: emergency, confirm-mode-indication: absent}}
  - {step: 20, ss: leave}
  - {step: 21, wait: $bench.settle}
  - {step: 22, user: release-call, with: {group: "sip:group-b@example.org"}, optional: true}
  - {step: 23, user: release-call, optional: true}
  - {step: 24, wait: TFG5}
  - {step: 25, use: originate, with: {type: basic}, tp: 2, clause: TS 24.379 10.2.3.4.2}
  - {step: 26, use: let-go}
  - {step: 27, use: hang-up}
