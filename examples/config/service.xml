<?xml version="1.0" encoding="UTF-8"?>
<service-configuration-info xmlns="urn:3gpp:ns:mcpttServiceConfig:1.0">
  <service-configuration-params domain="example.org">
    <off-network>
      <emergency-call><private-cancel-timeout>PT45S</private-cancel-timeout></emergency-call>
      <private-call><max-duration-with-floor-control>PT2M</max-duration-with-floor-control></private-call>
      <num-levels-priority-hierarchy>8</num-levels-priority-hierarchy>
      <transmit-time>
        <time-limit>PT60S</time-limit>
        <time-warning>PT10S</time-warning>
      </transmit-time>
    </off-network>
  </service-configuration-params>
</service-configuration-info>
