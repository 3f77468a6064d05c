format: 1
case: 7.2.4
title: Off-network / Private Call / On-demand / Manual Commencement Mode / Call Released before establishment completion / Call request Rejected / Call establishment successful / Client Originated (CO)
source: title and marked test purposes from TS 36.579-2 clause 7.2.4, Release 15
# These steps and their numbers are ours, not those of TS 36.579-2.
steps-are: derived

purposes:
  1: (standard) When its user calls in manual commencement mode, the UE sends PRIVATE CALL SETUP REQUEST
  2: (standard) When its user gives up while the call rings, the UE sends PRIVATE CALL RELEASE
  3: (standard; outcome ours) When the ringing call is rejected, the UE gives it up
  4: (ours) The UE waits for a late answer, and acknowledges it
  5: (ours) When its user leaves, the UE releases the call

needs:
  ue.allow-private-call: true
  ue.allow-manual-commencement: true

steps:
  - {step: 1, use: switch-on}
  - {step: 2, use: private-request, with: {mode: manual}, tp: 1}
  - {step: 3, send: PRIVATE CALL RINGING}
  - {step: 4, user: release-call, since: 2, within: TFP9}
  - {step: 5, expect: PRIVATE CALL RELEASE, tp: 2, clause: TS 24.379 11.2.2.4.2.9}
  - {step: 6, send: PRIVATE CALL RELEASE ACK}
  - {step: 7, wait: TFP7, show: {private_call: P0}}

  - {step: 8, use: private-request, with: {mode: manual}, tp: 1}
  - {step: 9, send: PRIVATE CALL RINGING}
  - {step: 10, send: PRIVATE CALL REJECT}
  - {step: 11, use: private-given-up, tp: 3, clause: TS 24.379 11.2.2.4.2.7}
  - {step: 12, wait: TFP7, show: {private_call: P0}}

  - {step: 13, use: private-request, with: {mode: manual}, tp: 1}
  - {step: 14, send: PRIVATE CALL RINGING}
  - {step: 15, wait: TFP1*CFP1, text: The repeats of the request run out}
  - {step: 16, use: private-answer, tp: 4, clause: "TS 24.379 11.2.2.4.2.3, 11.2.2.4.2.5"}
  - {step: 17, use: private-release-by-ue, tp: 5}
  - {step: 18, wait: $bench.settle}
  - {step: 19, use: private-has-ended, tp: 5, clause: TS 24.379 11.2.2.4.5.5}
