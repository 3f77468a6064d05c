# Blocks for on-network cases.
blocks:
  log-in:
    about: The client starts and registers, in place of TS 36.579-1 5.4.2. The SS answers the whole start-up by itself.
    starts: The client is off.
    ends: The client is registered.
    steps:
    - {user: power-on}
    - {user: register}
    - {expect: REGISTER, within: $ss.register-time, text: "UE registers; SS answers 200 OK"}
    - {wait: 10ms, text: The login is complete}
