<?xml version="1.0" encoding="UTF-8"?>
<testsuites name="offnet" tests="3" failures="0" errors="3">
  <testsuite name="7.1.4" tests="3" failures="0" errors="3" time="1.255" timestamp="2026-12-21T10:23:47">
    <properties>
      <property name="title" value="Off-network / Group Call / MCPTT User Acknowledgement Required / With Confirm Indication / MCPTT User Reject / MCPTT User Accept / Client Terminated (CT)"></property>
      <property name="seed" value="476010667"></property>
      <property name="steps" value="derived from the standard&#39;s test purposes"></property>
      <property name="device" value="Handset, firmware 1.2"></property>
      <property name="firmware" value="1.2"></property>
      <property name="date" value="2026-12-21T10:23:47Z"></property>
    </properties>
    <testcase classname="7.1.4" name="TP 1: (standard) When its user accepts an announced call, the UE sends GROUP CALL ACCEPT">
      <error type="inconclusive" message="the case ended before step 13 was judged; step 1.1: the operator quit"></error>
    </testcase>
    <testcase classname="7.1.4" name="TP 2: (ours) The UE does not accept before its user does">
      <error type="inconclusive" message="the case ended before step 3 was judged; step 1.1: the operator quit"></error>
    </testcase>
    <testcase classname="7.1.4" name="TP 3: (ours) The UE stays out of a call that its user rejects">
      <error type="inconclusive" message="the case ended before step 8 was judged; step 1.1: the operator quit"></error>
    </testcase>
    <system-out>St          Time  Procedure                                  U-S Message                       TP  Verdict&#xA;1.1        1.263  Switch the UE on                                                             -   INCONCLUSIVE&#xA;&#xA;Not run: 17 steps, 1.2 to 15.2&#xA;The bench itself was late by at most 6.5ms.&#xA;TP 1  INCONCLUSIVE  (standard) When its user accepts an announced call, the UE sends GROUP CALL ACCEPT&#xA;TP 2  INCONCLUSIVE  (ours) The UE does not accept before its user does&#xA;TP 3  INCONCLUSIVE  (ours) The UE stays out of a call that its user rejects&#xA;Case 7.1.4: INCONCLUSIVE: step 1.1: the operator quit&#xA;</system-out>
  </testsuite>
</testsuites>
