# Blocks that every case can use: group member discovery.
blocks:
  discover:
    about: The UE is switched on, announces itself by group member discovery, and answers a solicitation.
    starts: The UE is off.
    ends: The UE is on.
    steps:
    - {step: 1, user: power-on}
    - {step: 2, expect: Group Member Discovery Announcement, remember: {user: announcer-info}, clause: TS 24.334 10A.2.6.2}
    - {step: 3, send: Group Member Discovery Solicitation, with: {target-user-info: $user}}
    - {step: 4, expect: Group Member Discovery Response, clause: TS 24.334 10A.2.9.2}
