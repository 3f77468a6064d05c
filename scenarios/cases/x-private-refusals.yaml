format: 1
case: x-private-refusals
title: Off-network / Private Call / Unusable Media / Late Release
steps-are: own

purposes:
  1: The UE rejects a call whose media it cannot set up
  2: The UE acknowledges the release of a call that has just ended
  3: The UE rejects an upgrade whose media it cannot set up, ignores such a request if it is no upgrade, and stays in the call

steps:
  - {step: 1, use: switch-on}
  - {step: 2, use: find-ue}
  - {step: 3, send: PRIVATE CALL SETUP REQUEST, with: {sdp: v=0}}
  - {step: 4, use: private-rejects, with: {reason: media-failure}, tp: 1, clause: TS 24.379 11.2.2.4.3.1}
  - {step: 5, send: PRIVATE CALL RELEASE}
  - {step: 6, expect: PRIVATE CALL RELEASE ACK, tp: 2, clause: TS 24.379 11.2.2.4.4.8}

  - {step: 7, use: private-terminate}
  - {step: 8, wait: $bench.settle}
  - {step: 9, send: PRIVATE CALL SETUP REQUEST, with: {call-type: emergency-private, sdp: v=0}, remember: {id: call-identifier}}
  - {step: 10, use: private-rejects, with: {reason: media-failure}, tp: 3, clause: TS 24.379 11.2.3.4.5.6}
  - {step: 10a, send: PRIVATE CALL SETUP REQUEST, with: {call-identifier: $id, call-type: private, sdp: v=0}, aside: true}
  - {step: 10b, absent: [PRIVATE CALL REJECT, PRIVATE CALL ACCEPT], for: 300ms, tp: 3, clause: "TS 24.379 11.2.3.4.5.6, 11.2.3.4.8.1"}
  - {step: 11, use: deny, tp: 3}
  - {step: 12, use: private-release-by-ss}
