format: 1
case: 7.2.3
title: Off-network / Private Call / On-demand / Automatic Commencement Mode / Upgrade to Emergency Call Reject / Downgrade from Emergency Call Failure / Client Originated (CO)
source: title and marked test purposes from TS 36.579-2 clause 7.2.3, Release 15
# These steps and their numbers are ours, not those of TS 36.579-2.
steps-are: derived

purposes:
  1: (standard) When its upgrade is rejected, the UE stays in the private call
  2: (standard) With no answer, the UE sends PRIVATE EMERGENCY CALL CANCEL CFP6 times, TFP6 apart, and then takes the call as ended

needs:
  ue.allow-private-call: true
  ue.allow-automatic-commencement: true
  ue.allow-private-emergency: true

steps:
  - {step: 1, use: switch-on}
  - {step: 2, use: private-request, with: {mode: automatic}}
  - {step: 3, use: private-answer}

  - {step: 4, use: private-upgrade-request}
  - {step: 5, send: PRIVATE CALL REJECT}
  - {step: 6, absent: PRIVATE CALL RELEASE, for: TFP1*CFP1, until: 7, tp: 1, clause: TS 24.379 11.2.3.4.5.4}
  - {step: 7, use: deny, tp: 1}

  - {step: 8, use: private-upgrade}
  - {step: 9, user: downgrade-call}
  - {step: 10, expect: PRIVATE EMERGENCY CALL CANCEL, count: CFP6, every: TFP6, tp: 2, clause: TS 24.379 11.2.3.4.6.2}
  - {step: 11, use: private-forgotten, tp: 2, clause: "TS 24.379 11.2.2.4.5.9, 11.2.3.4.6.4"}
