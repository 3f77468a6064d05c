format: 1
case: 7.1.10
title: Off-network / Group Call / Emergency Alert / Emergency Alert Retransmission / Cancel Emergency Alert / Client Terminated (CT)
source: title and marked test purposes from TS 36.579-2 clause 7.1.10, Release 15
# These steps and their numbers are ours, not those of TS 36.579-2.
steps-are: derived

purposes:
  1: (standard) The UE acknowledges an alert
  2: (standard) The UE does not acknowledge a repeat while TFE1 runs
  3: (standard) The UE acknowledges a repeat after TFE1 has run out
  4: (standard; outcome ours) The UE acknowledges the cancellation of the alert

steps:
  - {step: 1, use: switch-on}
  - {step: 2, assume: TFE1 >= 2s}
  - {step: 3, send: GROUP EMERGENCY ALERT}
  - {step: 4, expect: GROUP EMERGENCY ALERT ACK, tp: 1, clause: TS 24.379 12.2.3.3}
  - {step: 5, send: GROUP EMERGENCY ALERT}
  - {step: 6, absent: GROUP EMERGENCY ALERT ACK, for: 1s, tp: 2, clause: TS 24.379 12.2.3.4}
  # The repeat has restarted TFE1.
  - {step: 7, wait: TFE1, show: {peer_alert: none}}
  - {step: 8, send: GROUP EMERGENCY ALERT}
  - {step: 9, expect: GROUP EMERGENCY ALERT ACK, tp: 3, clause: TS 24.379 12.2.3.7}
  - {step: 10, send: GROUP EMERGENCY ALERT CANCEL}
  - {step: 11, expect: GROUP EMERGENCY ALERT CANCEL ACK, tp: 4, clause: TS 24.379 12.2.3.6}
  - {step: 12, if-shown: {peer_alert: none}, tp: 4, clause: TS 24.379 12.2.3.6}
