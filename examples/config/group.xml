<?xml version="1.0" encoding="UTF-8"?>
<group xmlns="urn:oma:xml:poc:list-service" xmlns:cp="urn:ietf:params:xml:ns:common-policy" xmlns:oxe="urn:oma:xml:xdm:extensions" xmlns:gi="urn:3gpp:ns:mcpttGroupInfo:1.0">
  <list-service uri="sip:rescue@example.org">
    <list>
      <entry uri="sip:anna@example.org"><gi:user-priority>3</gi:user-priority></entry>
      <entry uri="sip:ben@example.org"><gi:user-priority>2</gi:user-priority></entry>
    </list>
    <cp:ruleset>
      <cp:rule id="everybody">
        <cp:actions>
          <gi:allow-MCPTT-emergency-call>true</gi:allow-MCPTT-emergency-call>
          <gi:allow-imminent-peril-call>true</gi:allow-imminent-peril-call>
          <gi:allow-MCPTT-emergency-alert>true</gi:allow-MCPTT-emergency-alert>
        </cp:actions>
      </cp:rule>
    </cp:ruleset>
    <gi:off-network-IP-multicast-address>239.255.7.1</gi:off-network-IP-multicast-address>
    <gi:off-network-PDN-type>IPv4</gi:off-network-PDN-type>
    <gi:off-network-in-progress-emergency-state-cancellation-timeout>PT1H</gi:off-network-in-progress-emergency-state-cancellation-timeout>
    <gi:off-network-in-progress-imminent-peril-state-cancellation-timeout>PT30M</gi:off-network-in-progress-imminent-peril-state-cancellation-timeout>
    <gi:off-network-hang-timer>PT20S</gi:off-network-hang-timer>
    <gi:off-network-maximum-duration>PT10M30S</gi:off-network-maximum-duration>
    <gi:off-network-queue-usage>true</gi:off-network-queue-usage>
    <gi:preferred-voice-encodings><gi:encoding name="AMR-WB"/></gi:preferred-voice-encodings>
    <gi:protect-media>false</gi:protect-media>
    <gi:protect-floor-control-signalling>false</gi:protect-floor-control-signalling>
    <gi:off-network-ProSe-layer-2-group-id>0A0B0C</gi:off-network-ProSe-layer-2-group-id>
    <gi:off-network-ProSe-signalling-PPPP>05</gi:off-network-ProSe-signalling-PPPP>
    <gi:off-network-ProSe-media-PPPP>05</gi:off-network-ProSe-media-PPPP>
    <gi:off-network-ProSe-emergency-call-signalling-PPPP>02</gi:off-network-ProSe-emergency-call-signalling-PPPP>
    <gi:off-network-ProSe-emergency-call-media-PPPP>02</gi:off-network-ProSe-emergency-call-media-PPPP>
    <gi:off-network-ProSe-imminent-peril-call-signalling-PPPP>03</gi:off-network-ProSe-imminent-peril-call-signalling-PPPP>
    <gi:off-network-ProSe-imminent-peril-call-media-PPPP>03</gi:off-network-ProSe-imminent-peril-call-media-PPPP>
    <gi:off-network-ProSe-signalling-PQI>37</gi:off-network-ProSe-signalling-PQI>
    <gi:off-network-ProSe-media-PQI>15</gi:off-network-ProSe-media-PQI>
    <gi:off-network-ProSe-emergency-call-signalling-PQI>37</gi:off-network-ProSe-emergency-call-signalling-PQI>
    <gi:off-network-ProSe-emergency-call-media-PQI>15</gi:off-network-ProSe-emergency-call-media-PQI>
    <gi:off-network-ProSe-imminent-peril-call-signalling-PQI>37</gi:off-network-ProSe-imminent-peril-call-signalling-PQI>
    <gi:off-network-ProSe-imminent-peril-call-media-PQI>15</gi:off-network-ProSe-imminent-peril-call-media-PQI>
    <oxe:supported-services>
      <oxe:service enabler="urn:urn-7:3gpp-service.ims.icsi.mcptt">
        <oxe:group-media><gi:mcptt-speech/></oxe:group-media>
      </oxe:service>
    </oxe:supported-services>
  </list-service>
</group>
