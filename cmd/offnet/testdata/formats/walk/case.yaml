format: 1
case: walk-1-6
title: Off-network / Generated / floor control
source: walk 6 of offnet explore --seed 1
steps-are: own

purposes:
  1: The UE follows the procedures that the steps cite

needs:
  group.emergency-cancel: 255s
  group.max-duration: 65535s
  group.queueing: true
  group.refresh-interval: 10s
  ss.repeats: false
  ss.speech: false
  timers.T203: 4s
  ue.acknowledge: false

# A comment gives the states of a correct UE after the step.
steps:
  - {step: 1, use: switch-on}
  - {step: 2, send: GROUP CALL ANNOUNCEMENT, with: {call-type: emergency, confirm-mode-indication: absent}, text: A new call}  # S3, emergency, O: silence
  - {step: 3, nothing-else: 100ms, except: [GROUP CALL ANNOUNCEMENT], tp: 1, clause: "TS 24.379 10.2.3.4.5, 10.2.2.4.3.3, TS 24.380 7.2.3.2.3"}
  - {step: 4, send: RTP, count: 3, every: 20ms, text: SS talks}  # S3, emergency, O: has no permission
  - {step: 5, nothing-else: 4.68s, except: [GROUP CALL ANNOUNCEMENT], tp: 1, clause: TS 24.380 7.2.3.4.4}  # S3, emergency, O: silence
  - {step: 6, if-shown: {call: S3, call_type: emergency, floor: "O: silence"}, tp: 1, clause: TS 24.380 7.2.3.4.4}
