<?xml version="1.0" encoding="UTF-8"?>
<service-configuration-info xmlns="urn:3gpp:ns:mcpttServiceConfig:1.0">
  <service-configuration-params domain="example.org">
    <off-network>
      <emergency-call><private-cancel-timeout>PT45S</private-cancel-timeout></emergency-call>
      <private-call><hang-time>PT15S</hang-time><max-duration-with-floor-control>PT120S</max-duration-with-floor-control></private-call>
      <num-levels-priority-hierarchy>8</num-levels-priority-hierarchy>
      <transmit-time>
        <time-limit>PT60S</time-limit>
        <time-warning>PT10S</time-warning>
      </transmit-time>
      <default-prose-per-packet-priority>
        <mcptt-private-call-signalling>5</mcptt-private-call-signalling>
        <mcptt-private-call-media>5</mcptt-private-call-media>
        <mcptt-emergency-private-call-signalling>2</mcptt-emergency-private-call-signalling>
        <mcptt-emergency-private-call-media>2</mcptt-emergency-private-call-media>
      </default-prose-per-packet-priority>
    </off-network>
  </service-configuration-params>
</service-configuration-info>
