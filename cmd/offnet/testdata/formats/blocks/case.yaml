case: described-blocks
steps-are: own
purposes: {1: The UE is in no call}
include: [shared.yaml]
steps:
  - {use: switch-on}
  - {use: shows, with: {state: S1}, tp: 1}
