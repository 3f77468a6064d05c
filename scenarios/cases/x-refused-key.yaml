format: 1
case: x-refused-key
title: Off-network / Private Call / A Key that Cannot Be Verified
steps-are: own

purposes:
  1: The UE rejects an automatic call whose key it cannot verify
  2: In a manual call with such a key, the UE rings and waits for its user
  3: When its user accepts that call, the UE rejects it

steps:
  - {step: 1, ss: forge-key}
  - {step: 2, use: switch-on}
  - {step: 3, use: find-ue}
  - {step: 4, send: PRIVATE CALL SETUP REQUEST}
  - {step: 5, use: private-rejects, with: {reason: e2e-security-context-failure}, tp: 1, clause: TS 24.379 11.2.2.4.3.2}
  - {step: 6, wait: TFP7}

  - {step: 7, use: private-ring, tp: 2}
  - {step: 8, absent: [PRIVATE CALL REJECT, PRIVATE CALL ACCEPT], since: 7, for: 300ms, tp: 2, clause: TS 24.379 11.2.2.4.4.1}
  - {step: 9, user: accept-call, since: 7, within: TFP2}
  - {step: 10, use: private-rejects, with: {reason: e2e-security-context-failure}, tp: 3, clause: TS 24.379 11.2.2.4.4.3}
