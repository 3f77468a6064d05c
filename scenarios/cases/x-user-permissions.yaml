format: 1
case: x-user-permissions
title: Off-network / Permissions that the User Lacks
steps-are: own

purposes:
  1: A user who may not raises no alert
  2: A user who may not makes no private call
  3: A user who may not neither starts an emergency call nor upgrades to one
  4: That user still starts an imminent peril call, which is a permission of its own

needs:
  ue.allow-alert: false
  ue.allow-private-call: false
  ue.allow-emergency: false
  ue.allow-emergency-change: false
  ue.allow-imminent-peril: true
  group.allow-alert: true
  group.allow-emergency: true
  group.allow-imminent-peril: true

steps:
  - {step: 1, use: switch-on}
  - {step: 2, user: raise-alert, optional: true}
  - {step: 3, absent: GROUP EMERGENCY ALERT, for: 1s, tp: 1, clause: TS 24.379 12.2.3.1}
  - {step: 4, user: start-private-call, optional: true}
  - {step: 5, absent: PRIVATE CALL SETUP REQUEST, for: 1s, tp: 2, clause: TS 24.379 11.2.2.4.2.1}
  - {step: 6, use: starts-at-most, with: {type: emergency, allowed: [basic, imminent-peril]}, tp: 3}

  - {step: 7, use: originate, with: {type: imminent-peril}, tp: 4, clause: TS 24.379 10.2.3.4.2}
  - {step: 8, use: let-go}
  - {step: 9, user: upgrade-call, with: {type: emergency}, optional: true}
  # By the letter the UE announces the call all the same, with its type unchanged.
  - {step: 10, absent: GROUP CALL ANNOUNCEMENT, with: {call-type: emergency}, for: 1s, tp: 3, clause: TS 24.379 10.2.3.4.7.1}
  - {step: 11, use: hang-up}
