format: 1
case: 7.1.7
title: Off-network / Group Call / Emergency Call / Imminent Peril Call / Client Originated (CO)
source: title and marked test purposes from TS 36.579-2 clause 7.1.7, Release 15
# These steps and their numbers are ours, not those of TS 36.579-2.
steps-are: derived

purposes:
  1: (standard) When its user starts an emergency group call, the UE announces it and obeys floor control
  2: (standard) When its user starts an imminent peril group call, the UE announces it and obeys floor control

needs:
  ue.allow-emergency: true
  ue.allow-imminent-peril: true
  group.allow-emergency: true
  group.allow-imminent-peril: true

steps:
  - {step: 1, use: switch-on}
  - {step: 2, use: originate, with: {type: emergency}, tp: 1, clause: TS 24.379 10.2.3.4.2}
  - {step: 3, use: let-go, tp: 1}
  - {step: 4, use: deny, tp: 1}
  - {step: 5, use: leave}

  - {step: 6, use: originate, with: {type: imminent-peril}, tp: 2, clause: TS 24.379 10.2.3.4.2}
  - {step: 7, use: let-go, tp: 2}
  - {step: 8, use: deny, tp: 2}
  - {step: 9, use: hang-up}
