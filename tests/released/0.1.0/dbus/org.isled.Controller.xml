<?xml version="1.0" encoding="UTF-8"?>
<node>
  <!--
    One chip, at /org/isled/controller/NAME. A target may name only its LEDs, and "all" is this
    chip.
  -->
  <interface name="org.isled.Controller">
    <!-- Sets the base of the target to one colour. -->
    <method name="SetColor">
      <arg name="target" type="s" direction="in"/>
      <arg name="color" type="s" direction="in"/>
    </method>

    <!-- Sets the base of the target. The keys are spelt as in INI, and may include fade. -->
    <method name="SetEffect">
      <arg name="target" type="s" direction="in"/>
      <arg name="effect" type="s" direction="in"/>
      <arg name="keys" type="a{ss}" direction="in"/>
    </method>

    <!-- Starts a layer, or replaces the one of that name. Takes effect and layer keys. -->
    <method name="Play">
      <arg name="layer" type="s" direction="in"/>
      <arg name="target" type="s" direction="in"/>
      <arg name="effect" type="s" direction="in"/>
      <arg name="keys" type="a{ss}" direction="in"/>
    </method>

    <!--
      Like Play, with 3 bytes of sRGB for each LED of the target. Takes layer keys and
      brightness.
    -->
    <method name="Draw">
      <arg name="layer" type="s" direction="in"/>
      <arg name="target" type="s" direction="in"/>
      <arg name="rgb" type="ay" direction="in">
        <annotation name="org.gtk.GDBus.C.ForceGVariant" value="true"/>
      </arg>
      <arg name="keys" type="a{ss}" direction="in"/>
    </method>

    <!-- Ends a layer. It is no error if the layer is gone. -->
    <method name="Stop">
      <arg name="layer" type="s" direction="in"/>
    </method>

    <!--
      What shows now, 3 bytes of sRGB an LED, before Power and Brightness. Nominal for a chip-
      run effect.
    -->
    <method name="GetPixels">
      <arg name="target" type="s" direction="in"/>
      <arg name="rgb" type="ay" direction="out">
        <annotation name="org.gtk.GDBus.C.ForceGVariant" value="true"/>
      </arg>
    </method>

    <!--
      The same after Power, Brightness and the current budget, for previews. A simulated chip
      gives its model's light, and an offline chip black.
    -->
    <method name="GetLight">
      <arg name="target" type="s" direction="in"/>
      <arg name="rgb" type="ay" direction="out">
        <annotation name="org.gtk.GDBus.C.ForceGVariant" value="true"/>
      </arg>
    </method>

    <!--
      Counters since start: frames, dropped, messages, bytes, errors, recoveries and busy-us
      (time spent in transfers). current-ua estimates the average current now, at the peak of a
      chip-run effect.
    -->
    <method name="GetStatistics">
      <arg name="statistics" type="a{st}" direction="out"/>
    </method>

    <!-- As in its [chip] section. -->
    <property name="Name" type="s" access="read"/>

    <!-- is31fl3216, is31fl3196a, sn3199 or is31fl3746a. -->
    <property name="Model" type="s" access="read"/>

    <!-- The I2C bus, as configured. -->
    <property name="Bus" type="s" access="read"/>

    <!-- The 7-bit address. -->
    <property name="Address" type="y" access="read"/>

    <!-- How many outputs the model has. -->
    <property name="Channels" type="u" access="read"/>

    <!-- The names of its LEDs. -->
    <property name="Leds" type="as" access="read"/>

    <!-- Any of breathing, frames, line-in, gpio, cascade and diagnostics. -->
    <property name="Capabilities" type="as" access="read"/>

    <!-- Whether a model stands in for the chip. -->
    <property name="Simulated" type="b" access="read"/>

    <!-- A channel's peak at full brightness, in microamps. -->
    <property name="MaxCurrent" type="u" access="read"/>

    <!-- The limit on the chip's average total, in microamps; 0 for none. -->
    <property name="CurrentBudget" type="u" access="read"/>

    <!-- online, offline or asleep. -->
    <property name="State" type="s" access="read"/>

    <!-- What moves the picture: static, software or chip. -->
    <property name="Engine" type="s" access="read"/>

    <!-- Why the chip does not run the effect, while Engine is software or line-in is suspended. -->
    <property name="EngineReason" type="s" access="read"/>

    <!-- Why it is offline; otherwise empty. -->
    <property name="LastError" type="s" access="read"/>

    <!-- False shuts the chip down. Bases and layers are kept. -->
    <property name="Power" type="b" access="readwrite"/>

    <!-- 0 to 100, perceptual. -->
    <property name="Brightness" type="u" access="readwrite"/>
  </interface>
</node>
