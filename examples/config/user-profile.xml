<?xml version="1.0" encoding="UTF-8"?>
<mcptt-user-profile xmlns="urn:3gpp:mcptt:user-profile:1.0" xmlns:cp="urn:ietf:params:xml:ns:common-policy">
  <Common>
    <MCPTTUserID><uri-entry>sip:anna@example.org</uri-entry></MCPTTUserID>
    <MissionCriticalOrganization>Bergrettung Süd</MissionCriticalOrganization>
  </Common>
  <OffNetwork>
    <MCPTTGroupInfo><entry><uri-entry>sip:rescue@example.org</uri-entry></entry></MCPTTGroupInfo>
  </OffNetwork>
  <cp:ruleset>
    <cp:rule id="user">
      <cp:actions>
        <allow-offnetwork>true</allow-offnetwork>
        <allow-private-call>true</allow-private-call>
        <allow-manual-commencement>true</allow-manual-commencement>
        <allow-automatic-commencement>true</allow-automatic-commencement>
        <allow-failure-restriction>true</allow-failure-restriction>
        <allow-emergency-group-call>true</allow-emergency-group-call>
        <allow-emergency-private-call>true</allow-emergency-private-call>
        <allow-cancel-group-emergency>true</allow-cancel-group-emergency>
        <allow-cancel-private-emergency-call>true</allow-cancel-private-emergency-call>
        <allow-imminent-peril-call>true</allow-imminent-peril-call>
        <allow-cancel-imminent-peril>true</allow-cancel-imminent-peril>
        <allow-imminent-peril-change>true</allow-imminent-peril-change>
        <allow-activate-emergency-alert>true</allow-activate-emergency-alert>
        <allow-cancel-emergency-alert>true</allow-cancel-emergency-alert>
        <allow-off-network-group-call-change-to-emergency>true</allow-off-network-group-call-change-to-emergency>
      </cp:actions>
    </cp:rule>
  </cp:ruleset>
</mcptt-user-profile>
