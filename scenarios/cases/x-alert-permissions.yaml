format: 1
case: x-alert-permissions
title: Off-network / Emergency Alert / Emergency Calls that Are Not Allowed
steps-are: own

purposes:
  1: An alert brings no emergency call in a group that allows none
  2: An alert brings no emergency private call of a user who may make none

needs:
  ue.allow-alert: true
  ue.allow-cancel-alert: true
  ue.allow-private-call: true
  ue.allow-automatic-commencement: true
  ue.allow-private-emergency: false
  group.allow-alert: true
  group.allow-emergency: false

steps:
  - {step: 1, use: switch-on}
  - {step: 2, user: raise-alert}
  - {step: 3, expect: GROUP EMERGENCY ALERT}
  - step: 4
    use: private-requests-no
    with: {mode: automatic, type: basic, barred: {call-type: emergency-private}}
    tp: 2
    clause: TS 24.379 11.2.3.4.2
  - {step: 5, use: starts-at-most, with: {type: basic, allowed: [basic, imminent-peril]}, tp: 1}
  - {step: 6, user: cancel-alert}
  - {step: 7, expect: GROUP EMERGENCY ALERT CANCEL}
