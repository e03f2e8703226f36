<?xml version="1.0" encoding="UTF-8"?>
<node>
  <!-- Open and short detection of an IS31FL3746A, on its Controller object. -->
  <interface name="org.isled.Diagnostics">
    <!-- Tests the wired channels. Each fault is a channel, its LED, and "open" or "short". -->
    <method name="Diagnose">
      <arg name="faults" type="a(uss)" direction="out"/>
    </method>
  </interface>
</node>
