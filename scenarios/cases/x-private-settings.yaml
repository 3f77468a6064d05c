format: 1
case: x-private-settings
title: Off-network / Private Call / Mode Not Allowed / Hidden Reason / Location / One Call after Another
steps-are: own

purposes:
  1: A user who may not makes no call in manual commencement mode
  2: The request of a call that is no emergency has no User location
  3: At its user's wish, the UE gives FAILED as the reason of a rejection
  4: A call that has ended leaves room for the next at once

needs:
  ue.allow-private-call: true
  ue.allow-automatic-commencement: true
  ue.allow-manual-commencement: false
  ue.allow-failure-restriction: true
  ue.hide-reject-reason: true
  ue.send-location: true
  ue.max-private-calls: 1

steps:
  - {step: 1, use: switch-on}
  - step: 2
    use: private-requests-no
    with: {mode: manual, type: basic, barred: {commencement-mode: manual}}
    tp: 1
    clause: TS 24.379 11.2.2.4.2.1
  - {step: 3, user: start-private-call}
  - {step: 4, expect: PRIVATE CALL SETUP REQUEST, with: {user-location: absent}, tp: 2, clause: TS 24.379 11.2.2.4.2.1}
  - {step: 5, send: PRIVATE CALL REJECT}
  - {step: 6, use: private-terminate, tp: 4}
  - {step: 7, use: private-release-by-ss}
  - {step: 8, send: PRIVATE CALL SETUP REQUEST, with: {sdp: v=0}, text: "SS breaks a rule on purpose, and offers no media"}
  - {step: 9, expect: PRIVATE CALL REJECT, with: {reason: failed}, tp: 3, clause: TS 24.379 11.2.2.4.3.1}
