format: 1
case: 7.1.12
title: Off-network / Group Call / Broadcast Group Call / MCPTT User Ack Not Required / Originator Releases Call / Client Terminated (CT)
source: title and marked test purposes from TS 36.579-2 clause 7.1.12, Release 15
# These steps and their numbers are ours, not those of TS 36.579-2.
steps-are: derived

purposes:
  1: (standard) In a broadcast call of another user, the UE does not ask for the floor
  2: (ours) The UE leaves the call on GROUP CALL BROADCAST END

needs:
  ue.acknowledge: false

steps:
  - {step: 1, use: switch-on}
  - {step: 2, send: GROUP CALL BROADCAST}
  # A UE that had not joined would be silent too, and only its display tells.
  - {step: 3, check: {broadcast: B2}, tp: 1, clause: TS 24.379 10.3.2.4.2}
  - {step: 4, send: Floor Granted, text: SS grants the floor to itself}
  - {step: 5, user: ptt-press}
  - step: 6
    absent: [Floor Request, Floor Taken, Floor Granted, RTP]
    since: 2
    for: 1s
    until: 7
    tp: 1
    clause: TS 24.380 7.2.3.2.9
  - {step: 7, user: ptt-release}
  - {step: 8, use: hears-broadcast, tp: 1, clause: TS 24.379 10.3.2.4.2}
  - {step: 9, send: GROUP CALL BROADCAST END}
  - {step: 10, check: {broadcast: B1}, tp: 2, clause: TS 24.379 10.3.2.4.8}
