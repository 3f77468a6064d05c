<?xml version="1.0" encoding="UTF-8"?>
<mcptt-user-profile xmlns="urn:3gpp:mcptt:user-profile:1.0" xmlns:cp="urn:ietf:params:xml:ns:common-policy" XUI-URI="sip:anna@example.org" user-profile-index="0">
  <Common index="0">
    <MCPTTUserID><uri-entry>sip:anna@example.org</uri-entry></MCPTTUserID>
    <MissionCriticalOrganization>Bergrettung Süd</MissionCriticalOrganization>
    <UserAlias><alias-entry index="0">Anna</alias-entry></UserAlias>
    <PrivateCall>
      <PrivateCallList>
        <PrivateCallURI index="0"><uri-entry>sip:ben@example.org</uri-entry></PrivateCallURI>
        <PrivateCallProSeUser index="1"><DiscoveryGroupID>0A0B0C</DiscoveryGroupID><User-Info-ID>000000000002</User-Info-ID></PrivateCallProSeUser>
      </PrivateCallList>
      <EmergencyCall>
        <MCPTTPrivateRecipient>
          <entry index="0" entry-info="UsePreConfigured"><uri-entry>sip:ben@example.org</uri-entry></entry>
          <ProSeUserID-entry index="0"><DiscoveryGroupID>0A0B0C</DiscoveryGroupID><User-Info-ID>000000000002</User-Info-ID></ProSeUserID-entry>
        </MCPTTPrivateRecipient>
      </EmergencyCall>
    </PrivateCall>
    <MCPTT-group-call>
      <MaxSimultaneousCallsN6>2</MaxSimultaneousCallsN6>
      <EmergencyCall><MCPTTGroupInitiation><entry index="0" entry-info="UseCurrentlySelectedGroup"><uri-entry>sip:rescue@example.org</uri-entry></entry></MCPTTGroupInitiation></EmergencyCall>
      <ImminentPerilCall><MCPTTGroupInitiation><entry index="0" entry-info="UseCurrentlySelectedGroup"><uri-entry>sip:rescue@example.org</uri-entry></entry></MCPTTGroupInitiation></ImminentPerilCall>
      <EmergencyAlert><entry index="0" entry-info="UseCurrentlySelectedGroup"><uri-entry>sip:rescue@example.org</uri-entry></entry></EmergencyAlert>
      <Priority>3</Priority>
    </MCPTT-group-call>
  </Common>
  <Status>true</Status>
  <OffNetwork index="0">
    <MCPTTGroupInfo><entry index="0"><uri-entry>sip:rescue@example.org</uri-entry></entry></MCPTTGroupInfo>
    <User-Info-ID>000000000001</User-Info-ID>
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
        <allow-private-call-participation>true</allow-private-call-participation>
        <allow-private-call-media-protection>false</allow-private-call-media-protection>
        <allow-private-call-floor-control-protection>false</allow-private-call-floor-control-protection>
      </cp:actions>
    </cp:rule>
  </cp:ruleset>
</mcptt-user-profile>
