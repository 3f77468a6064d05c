format: 1
case: x-broadcast-talker
title: Off-network / Broadcast Group Call / Second Talk Burst of the Originator
steps-are: own

purposes:
  1: Having let go of the floor in its own broadcast call, the UE asks for it again, takes it and talks

steps:
  - {step: 1, use: switch-on}
  - {step: 2, user: start-call, with: {type: broadcast}}
  - {step: 3, expect: GROUP CALL BROADCAST}
  - {step: 4, expect: Floor Granted, from: 2, within: 1s}
  - {step: 5, expect: RTP, optional: true, within: 500ms, remember: {speech: ssrc}}
  - {step: 6, if: {speech: absent}, user: ptt-press, text: A handset may talk only while its button is held}
  - {step: 7, if: {speech: absent}, expect: RTP}
  - {step: 8, user: ptt-release}
  - {step: 9, expect: Floor Release, with: {floor-indicator: any}}

  - {step: 10, user: ptt-press, since: 3, within: TFB1/2}
  - {step: 11, expect: Floor Request, count: C201, every: T201, tp: 1, clause: "TS 24.380 7.2.3.2.9, 7.2.3.3.2"}
  - {step: 12, expect: Floor Taken, after: T201, tp: 1, clause: TS 24.380 7.2.3.6.6}
  - {step: 13, expect: RTP, from: 10, tp: 1, clause: TS 24.380 7.2.3.5.2}
  - {step: 14, user: release-call}
  - {step: 15, expect: GROUP CALL BROADCAST END}
  - {step: 16, user: ptt-release, optional: true}
