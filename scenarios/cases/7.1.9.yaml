format: 1
case: 7.1.9
title: Off-network / Group Call / Emergency Alert / Emergency Alert Retransmission / Cancel Emergency Alert / Client Originated (CO)
source: title and marked test purposes from TS 36.579-2 clause 7.1.9, Release 15
# These steps and their numbers are ours, not those of TS 36.579-2.
steps-are: derived

purposes:
  1: (standard) When its user raises an alert, the UE sends GROUP EMERGENCY ALERT
  2: (standard) When TFE2 runs out, the UE sends the alert again
  3: (standard) When its user cancels the alert, the UE sends GROUP EMERGENCY ALERT CANCEL and stops

needs:
  ue.allow-alert: true
  ue.allow-cancel-alert: true
  group.allow-alert: true

steps:
  - {step: 1, use: switch-on}
  - {step: 2, user: raise-alert}
  - {step: 3, expect: GROUP EMERGENCY ALERT, tp: 1, clause: TS 24.379 12.2.3.1}
  - {step: 4, send: GROUP EMERGENCY ALERT ACK}
  - {step: 5, expect: GROUP EMERGENCY ALERT, since: 3, after: TFE2, tp: 2, clause: TS 24.379 12.2.3.2}
  - {step: 6, if-shown: {alert: E2}, tp: 1, clause: TS 24.379 12.2.3.1}
  - {step: 7, user: cancel-alert}
  - {step: 8, expect: GROUP EMERGENCY ALERT CANCEL, tp: 3, clause: TS 24.379 12.2.3.5}
  - {step: 9, send: GROUP EMERGENCY ALERT CANCEL ACK}
  - {step: 10, ceases: GROUP EMERGENCY ALERT, for: TFE2, tp: 3, clause: TS 24.379 12.2.3.5}
  - {step: 11, if-shown: {alert: E1}, tp: 3, clause: TS 24.379 12.2.3.5}
