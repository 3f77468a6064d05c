format: 1
case: x-private-callee
title: Off-network / Private Call / True Reason of a Rejection / Callee Ends the Emergency / Queueing
steps-are: own

purposes:
  1: A user who may not hide the reason of a rejection gives the true one, also when a group call begins while the call rings
  2: As callee the UE ends an emergency, and takes an acknowledgement that names only the caller
  3: As caller the UE acknowledges the callee's end of the emergency
  4: Holding the floor, the UE queues or refuses the other user

needs:
  ue.allow-failure-restriction: false
  ue.hide-reject-reason: true
  ue.allow-private-emergency: true
  ue.allow-cancel-private-emergency: true

blocks:
  # The group call needs no answer, so the user's answer can only be for the private call.
  rejects-beside-group-call:
    - {step: 1, use: private-ring, tp: none}
    - {step: 2, send: GROUP CALL ANNOUNCEMENT, with: {confirm-mode-indication: absent}, aside: true}
    - {step: 3, wait: $bench.settle}
    - {step: 4, user: reject-call, since: 1, within: TFP2*0.9}
    - {step: 5, use: private-rejects, with: {reason: reject}, clause: TS 24.379 11.2.2.4.4.7}
    - {step: 6, user: release-call, optional: true}

steps:
  - {step: 1, use: switch-on}
  - {step: 2, use: find-ue}
  - {step: 3, use: private-ring}
  - {step: 4, user: reject-call, since: 3, within: TFP2*0.9}
  - {step: 5, use: private-rejects, with: {reason: reject}, tp: 1, clause: TS 24.379 11.2.2.4.4.7}

  - {step: 6, send: PRIVATE CALL SETUP REQUEST, with: {call-type: emergency-private}}
  - {step: 7, expect: PRIVATE CALL ACCEPT}
  - {step: 8, send: PRIVATE CALL ACCEPT ACK}
  - {step: 9, user: downgrade-call}
  - {step: 10, expect: PRIVATE EMERGENCY CALL CANCEL, tp: 2, clause: "TS 24.379 11.2.3.4.3, 11.2.3.4.6.1"}
  - {step: 11, send: PRIVATE EMERGENCY CALL CANCEL ACK}
  - {step: 12, wait: TFP6*CFP6}
  - {step: 13, use: deny, tp: 2, clause: TS 24.379 11.2.3.4.6.3}

  - {step: 14, use: private-upgrade}
  - {step: 15, send: PRIVATE EMERGENCY CALL CANCEL}
  - {step: 16, expect: PRIVATE EMERGENCY CALL CANCEL ACK, tp: 3, clause: TS 24.379 11.2.3.4.6.5}

  - {step: 17, user: ptt-press}
  - {step: 18, expect: Floor Request}
  - {step: 19, send: Floor Granted, with: {user-id: $ue.id}}
  - {step: 20, expect: RTP}
  # Queueing rests on a group's configuration, which a private call lacks.
  - {step: 21, send: Floor Request, with: {floor-indicator: "1000010000000000"}}
  - step: 22
    tp: 4
    clause: TS 24.380 14.6.2, 7.2.3.5.4
    either:
      - [{expect: Floor Queue Position Info}, {send: Floor Release}]
      - [{expect: Floor Deny}]
  - {step: 23, use: let-go}
  - {step: 24, use: private-release-by-ss}
  - {step: 25, if: {ue.acknowledge: false}, use: rejects-beside-group-call, tp: 1}
