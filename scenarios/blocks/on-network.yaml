# Blocks for on-network cases.
blocks:
  # Stands for TS 36.579-1 5.4.2. The SS answers the REGISTER and the rest of the
  # client's start-up by itself, and reports the REGISTER when that has ended.
  log-in:
    - {user: power-on}
    - {user: register}
    - {expect: REGISTER, within: $ss.register-time, text: "UE registers; SS answers 200 OK"}
    - {wait: 10ms, text: The login is complete}
