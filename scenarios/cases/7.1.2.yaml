format: 1
case: 7.1.2
title: Off-network / Group Call / Floor Control / Upgrade to Emergency Call / Downgrade from Emergency / Upgrade to Imminent Peril / Downgrade from Imminent Peril / Release Call / Client Terminated (CT)
source: title and marked test purposes from TS 36.579-2 clause 7.1.2, Release 15
# These steps and their numbers are ours, not those of TS 36.579-2.
steps-are: derived

purposes:
  1: (standard) The UE joins a call that is announced with Confirm mode indication, and accepts it
  2: "(standard) The UE obeys floor control: request, grant, release, deny, pre-emption and queueing"
  3: (standard) The UE obeys floor control after an upgrade to an emergency call
  4: (standard) The UE obeys floor control after an upgrade to an imminent peril call
  5: (ours) After GROUP CALL EMERGENCY END the call is a basic one
  6: (ours) After GROUP CALL IMMINENT PERIL END the call is a basic one

needs:
  ue.acknowledge: false
  ue.floor-priority: 0

steps:
  - {step: 1, use: switch-on}
  - {step: 2, use: terminate, with: {type: basic}, tp: 1}
  - {step: 3, if-shown: {call: S3}, tp: 1, clause: TS 24.379 10.2.2.4.3.3}
  - {step: 4, use: floor-control, tp: 2}

  # The Floor Request must carry the bit of the call's type.
  - {step: 5, send: GROUP CALL ANNOUNCEMENT, with: {call-type: emergency}, text: SS upgrades to an emergency call}
  - {step: 6, use: deny, tp: 3, clause: TS 24.379 10.2.3.4.7.2}
  - {step: 7, send: GROUP CALL EMERGENCY END}
  - {step: 8, use: in-call, tp: 5, clause: TS 24.379 10.2.3.4.8.3}

  - step: 9
    send: GROUP CALL ANNOUNCEMENT
    with: {call-type: imminent-peril}
    text: SS upgrades to an imminent peril call
  - {step: 10, use: deny, tp: 4, clause: TS 24.379 10.2.3.4.7.2}
  - {step: 11, send: GROUP CALL IMMINENT PERIL END}
  - {step: 12, use: in-call, tp: 6, clause: TS 24.379 10.2.3.4.8.6}
  - {step: 13, use: hang-up}
