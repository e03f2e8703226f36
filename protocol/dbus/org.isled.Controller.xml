<?xml version="1.0" encoding="UTF-8"?>
<node>
  <!--
    org.isled.Controller:
    One chip, at /org/isled/controller/NAME. A target may name only its LEDs, and "all" is this
    chip.
  -->
  <interface name="org.isled.Controller">
    <!-- SetColor: Sets the base of the target to one colour. -->
    <method name="SetColor">
      <arg name="target" type="s" direction="in"/>
      <arg name="color" type="s" direction="in"/>
    </method>

    <!--
      SetEffect:
      Sets the base of the target. The keys are spelt as in INI, and may include fade.
    -->
    <method name="SetEffect">
      <arg name="target" type="s" direction="in"/>
      <arg name="effect" type="s" direction="in"/>
      <arg name="keys" type="a{ss}" direction="in"/>
    </method>

    <!--
      Adjust:
      Changes keys of each base that shows on a part of the target, with no restart or jump.
    -->
    <method name="Adjust">
      <arg name="target" type="s" direction="in"/>
      <arg name="keys" type="a{ss}" direction="in"/>
    </method>

    <!-- Play: Starts a layer, or replaces the one of that name. Takes effect and layer keys. -->
    <method name="Play">
      <arg name="layer" type="s" direction="in"/>
      <arg name="target" type="s" direction="in"/>
      <arg name="effect" type="s" direction="in"/>
      <arg name="keys" type="a{ss}" direction="in"/>
    </method>

    <!--
      Draw:
      Like Play, with 3 bytes of sRGB for each LED of the target. Takes layer keys and brightness.
    -->
    <method name="Draw">
      <arg name="layer" type="s" direction="in"/>
      <arg name="target" type="s" direction="in"/>
      <arg name="rgb" type="ay" direction="in">
        <annotation name="org.gtk.GDBus.C.ForceGVariant" value="true"/>
      </arg>
      <arg name="keys" type="a{ss}" direction="in"/>
    </method>

    <!--
      Stop:
      Ends a layer. If the layer is already fading out, cuts the fade short. It is no error if the
      layer is gone.
    -->
    <method name="Stop">
      <arg name="layer" type="s" direction="in"/>
    </method>

    <!--
      StopLayer:
      The same as Stop. The key fade replaces the layer's own fade.
    -->
    <method name="StopLayer">
      <arg name="layer" type="s" direction="in"/>
      <arg name="keys" type="a{ss}" direction="in"/>
    </method>

    <!--
      SetPower:
      Sets Power at once. The light follows over the time of the key fade.
    -->
    <method name="SetPower">
      <arg name="on" type="b" direction="in"/>
      <arg name="keys" type="a{ss}" direction="in"/>
    </method>

    <!--
      SetBrightness:
      Sets Brightness at once. The light follows over the time of the key fade.
    -->
    <method name="SetBrightness">
      <arg name="percent" type="u" direction="in"/>
      <arg name="keys" type="a{ss}" direction="in"/>
    </method>

    <!--
      GetPixels:
      The current picture before Power and Brightness, as 3 bytes of sRGB for each LED. For an
      effect that the chip runs it is an estimate, since the chip's phase cannot be read.
    -->
    <method name="GetPixels">
      <arg name="target" type="s" direction="in"/>
      <arg name="rgb" type="ay" direction="out">
        <annotation name="org.gtk.GDBus.C.ForceGVariant" value="true"/>
      </arg>
    </method>

    <!--
      GetLight:
      Like GetPixels, but after Power, Brightness and the current budget; for previews. A simulated
      chip gives the light that the simulator computes, and an offline chip gives black.
    -->
    <method name="GetLight">
      <arg name="target" type="s" direction="in"/>
      <arg name="rgb" type="ay" direction="out">
        <annotation name="org.gtk.GDBus.C.ForceGVariant" value="true"/>
      </arg>
    </method>

    <!--
      GetStatistics:
      Counters since start: frames, dropped, messages, bytes, errors, recoveries and busy-us (time
      spent in transfers). current-ua estimates the chip's average current now; for an effect that
      the chip runs, at the effect's brightest moment.
    -->
    <method name="GetStatistics">
      <arg name="statistics" type="a{st}" direction="out"/>
    </method>

    <!-- Name: As in its [chip] section. -->
    <property name="Name" type="s" access="read"/>

    <!-- Model: The chip's model, such as is31fl3216 or is31fl3741. -->
    <property name="Model" type="s" access="read"/>

    <!-- Bus: The I2C bus, as configured. Empty for kernel LEDs. -->
    <property name="Bus" type="s" access="read"/>

    <!-- Address: The 7-bit address. 0 for kernel LEDs. -->
    <property name="Address" type="y" access="read"/>

    <!-- Channels: How many outputs the model has. -->
    <property name="Channels" type="u" access="read"/>

    <!-- Devices: For kernel LEDs, each channel's folder, as configured. Empty for a chip on I2C. -->
    <property name="Devices" type="as" access="read"/>

    <!-- Leds: The names of its LEDs. -->
    <property name="Leds" type="as" access="read"/>

    <!-- Capabilities: Any of breathing, frames, line-in, gpio, cascade and diagnostics. -->
    <property name="Capabilities" type="as" access="read"/>

    <!-- Simulated: Whether the chip is simulated. -->
    <property name="Simulated" type="b" access="read"/>

    <!-- MaxCurrent: A channel's peak current at full brightness, in microamps. 0 if unknown. -->
    <property name="MaxCurrent" type="u" access="read"/>

    <!-- CurrentBudget: The limit on the chip's average total current, in microamps; 0 for none. -->
    <property name="CurrentBudget" type="u" access="read"/>

    <!-- State: online, offline or asleep. -->
    <property name="State" type="s" access="read"/>

    <!-- Engine: What animates the LEDs: static (nothing), software (the daemon) or chip. -->
    <property name="Engine" type="s" access="read"/>

    <!--
      EngineReason:
      Why the chip does not run the effect itself. Set while Engine is software, or while line-in is
      suspended.
    -->
    <property name="EngineReason" type="s" access="read"/>

    <!-- LastError: Why the chip is offline; otherwise empty. -->
    <property name="LastError" type="s" access="read"/>

    <!-- Power: False shuts the chip down. Bases and layers are kept. -->
    <property name="Power" type="b" access="readwrite"/>

    <!-- Brightness: 0 to 100, perceptual. -->
    <property name="Brightness" type="u" access="readwrite"/>
  </interface>
</node>
