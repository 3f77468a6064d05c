format: 1
case: x-group-permissions
title: Off-network / Permissions that the Group Lacks
steps-are: own

purposes:
  1: In a group that allows none, the UE raises no alert
  2: In a group that allows none, the UE starts no imminent peril call

needs:
  ue.allow-alert: true
  ue.allow-imminent-peril: true
  group.allow-alert: false
  group.allow-imminent-peril: false

steps:
  - {step: 1, use: switch-on}
  - {step: 2, user: raise-alert, optional: true}
  - {step: 3, absent: GROUP EMERGENCY ALERT, for: 1s, tp: 1, clause: TS 24.379 12.2.3.1}
  - {step: 4, use: starts-at-most, with: {type: imminent-peril, allowed: [basic, emergency]}, tp: 2}
