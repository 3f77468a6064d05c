format: 1
case: 7.1.11
title: Off-network / Group Call / Broadcast Group Call / Broadcast Group Call Retransmitting / Broadcast Group Call Release / Client Originated (CO)
source: title and marked test purposes from TS 36.579-2 clause 7.1.11, Release 15
# These steps and their numbers are ours, not those of TS 36.579-2.
steps-are: derived

purposes:
  1: (standard) When its user starts a broadcast call, the UE sends GROUP CALL BROADCAST and holds the floor
  2: (standard) When TFB2 runs out, the UE sends GROUP CALL BROADCAST again
  3: (standard) When its user ends the call, the UE sends GROUP CALL BROADCAST END and stops

steps:
  - {step: 1, use: switch-on}
  - {step: 2, assume: TFB1 > 2*TFB2}
  - {step: 3, user: start-call, with: {type: broadcast}}
  - {step: 4, expect: GROUP CALL BROADCAST, tp: 1, clause: TS 24.379 10.3.2.4.1}
  - {step: 5, expect: Floor Granted, with: {user-id: $ue.id}, from: 3, within: 1s, tp: 1, clause: TS 24.380 7.2.3.2.2}
  - {step: 6, expect: RTP, optional: true, within: 500ms, remember: {speech: ssrc}, tp: 1, clause: TS 24.380 7.2.3.5.2}
  - {step: 6.1, if: {speech: absent}, user: ptt-press, text: A handset may talk only while its button is held}
  - {step: 6.2, if: {speech: absent}, expect: RTP, tp: 1, clause: TS 24.380 7.2.3.5.2}
  - {step: 7, expect: GROUP CALL BROADCAST, from: 3, since: 4, after: TFB2, tp: 2, clause: TS 24.379 10.3.2.4.9}
  - {step: 8, if-shown: {broadcast: B2}, since: 3, lasts: TFB1, tp: 1, clause: TS 24.379 10.3.2.4.1}
  - {step: 9, user: release-call, since: 4, within: TFB1}
  - {step: 10, expect: GROUP CALL BROADCAST END, tp: 3, clause: TS 24.379 10.3.2.4.7}
  - {step: 11, ceases: [GROUP CALL BROADCAST, RTP], for: TFB2, tp: 3, clause: TS 24.379 10.3.2.4.7}
  - {step: 12, if-shown: {broadcast: B1}, tp: 3, clause: TS 24.379 10.3.2.4.7}
