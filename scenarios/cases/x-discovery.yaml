format: 1
case: x-discovery
title: Off-network / Group Member Discovery / Announcing UE and Discoveree
steps-are: own

purposes:
  1: The UE's announcement has its discovery group and the UTC-based counter
  2: The UE does not answer a solicitation for another discovery group, user or target group
  3: The UE answers a solicitation for its user
  4: The UE answers a solicitation for its layer-2 group

prefers:
  discovery.group-id: 0x000001

steps:
  - {step: 1, user: power-on}
  # No verdict: a device need not have discovery, nor the lab a port for it.
  - step: 2
    text: The UE shows that it takes part in discovery
    expect: Group Member Discovery Announcement
    with: {utc-based-counter-lsb: any}
    remember: {user: announcer-info}
  - {step: 3, expect: Group Member Discovery Announcement, tp: 1, clause: TS 24.334 10A.2.6.2}

  # These come first, since a device may repeat a response for a while.
  - {step: 4, if: {discovery.group-id: {not: 0xFFFFFE}}, send: Group Member Discovery Solicitation, with: {discovery-group-id: 0xFFFFFE, target-user-info: $user}}
  - {step: 5, absent: Group Member Discovery Response, for: 2s, tp: 2, clause: TS 24.334 10A.2.9.2}
  - {step: 6, if: {user: {not: "0xFFFFFFFFFFFE"}}, send: Group Member Discovery Solicitation, with: {target-user-info: 0xFFFFFFFFFFFE}}
  - {step: 7, absent: Group Member Discovery Response, for: 2s, tp: 2, clause: TS 24.334 10A.2.9.2}
  - {step: 8, if: {group.layer2-id: {not: 0xFFFFFE}}, send: Group Member Discovery Solicitation, with: {target-group-info: 0xFFFFFE}}
  - {step: 9, absent: Group Member Discovery Response, for: 2s, tp: 2, clause: TS 24.334 10A.2.9.2}

  - {step: 10, send: Group Member Discovery Solicitation, with: {target-user-info: $user}}
  - {step: 11, expect: Group Member Discovery Response, tp: 3, clause: TS 24.334 10A.2.9.2}
  - {step: 12, wait: 3s}
  - {step: 12.1, absent: Group Member Discovery Response, for: 2s, text: The UE has stopped repeating its response}
  - {step: 13, send: Group Member Discovery Solicitation, with: {target-group-info: $group.layer2-id}}
  - {step: 14, expect: Group Member Discovery Response, tp: 4, clause: TS 24.334 10A.2.9.2}
