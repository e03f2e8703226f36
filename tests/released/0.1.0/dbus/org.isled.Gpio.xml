<?xml version="1.0" encoding="UTF-8"?>
<node>
  <!-- OUT9 to OUT16 of an IS31FL3216 as pins, on its Controller object. -->
  <interface name="org.isled.Gpio">
    <!-- Reads an input, or gives the level that an output is set to. -->
    <method name="Get">
      <arg name="channel" type="u" direction="in"/>
      <arg name="level" type="b" direction="out"/>
    </method>

    <!-- Sets an output, and replies once the chip has it. -->
    <method name="Set">
      <arg name="channel" type="u" direction="in"/>
      <arg name="level" type="b" direction="in"/>
    </method>

    <!-- An input settled at a new level. -->
    <signal name="Changed">
      <arg name="channel" type="u"/>
      <arg name="level" type="b"/>
    </signal>

    <!-- The channels in gpio-inputs. -->
    <property name="Inputs" type="au" access="read"/>

    <!-- The channels in gpio-outputs. -->
    <property name="Outputs" type="au" access="read"/>
  </interface>
</node>
